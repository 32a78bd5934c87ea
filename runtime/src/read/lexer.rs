//! Text to tokens. Nearly all that differs between dialects is here, in `number` and in `quoted`.

use std::str;

use super::error::Fault;
use super::location::BYTE_ORDER_MARK;
use super::{number, quoted, Dialect, ReadErrorKind, Unfinished};
use crate::Value;

pub(super) enum Token {
    Open {
        close: u8,
    },
    Close(u8),
    Dot,
    /// `'` and its kin, with the symbol that it stands for.
    QuoteMark(&'static &'static str),
    /// `#;`
    SkipForm,
    Atom(Value),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Lexer<'t> {
    pub text: &'t str,
    /// Where the last token starts.
    pub start: usize,
    /// Where the last token ends.
    pub at: usize,
    dialect: Dialect,
    unescaped: Vec<u8>,
}

/// For each byte, whether an atom's scan stops to look at it: blanks, control characters, `also`,
/// and the first bytes of Unicode's other spaces.
const fn stops(also: &[u8]) -> [bool; 256] {
    let mut table = [false; 256];
    (table[0xc2], table[0xe1], table[0xe2], table[0xe3]) = (true, true, true, true);
    let mut index = 0;
    while index <= b' ' as usize {
        table[index] = true;
        if index < also.len() {
            table[also[index] as usize] = true;
        }
        index += 1;
    }
    table
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, dialect: Dialect) -> Self {
        Self {
            text,
            start: 0,
            at: 0,
            dialect,
            unescaped: Vec::new(),
        }
    }

    fn rest(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.at..]
    }

    #[inline]
    pub fn next_token(&mut self) -> Result<Token, Fault> {
        use Dialect::{Lisp, SmtLib, Wat};

        self.skip_blanks_and_comments()?;
        self.start = self.at;
        let (token, len) = match (self.rest(), self.dialect) {
            ([], _) => (Token::End, 0),
            ([b'(', ..], _) => (Token::Open { close: b')' }, 1),
            ([b'[', ..], Lisp) => (Token::Open { close: b']' }, 1),
            ([close @ b')', ..], _) | ([close @ b']', ..], Lisp) => (Token::Close(*close), 1),
            ([b'\'', ..], Lisp) => (Token::QuoteMark(&"quote"), 1),
            ([b'`', ..], Lisp) => (Token::QuoteMark(&"quasiquote"), 1),
            ([b',', b'@', ..], Lisp) => (Token::QuoteMark(&"unquote-splicing"), 2),
            ([b',', ..], Lisp) => (Token::QuoteMark(&"unquote"), 1),
            ([b'#', b'\'', ..], Lisp) => (Token::QuoteMark(&"function"), 2),
            ([b'#', b';', ..], Lisp) => (Token::SkipForm, 2),
            ([b'#', b'\\', ..], Lisp) => return self.character(),
            ([b'"', ..], _) => return self.quoted(Value::string),
            ([b'|', ..], Lisp | SmtLib) => return self.quoted(Value::symbol),
            ([b'$', b'"', ..], Wat) => {
                self.at += 1;
                return self.quoted(|name| Value::symbol(&format!("${name}")));
            }
            _ => return self.bare_atom(),
        };
        self.at += len;
        Ok(token)
    }

    #[inline]
    fn skip_blanks_and_comments(&mut self) -> Result<(), Fault> {
        use Dialect::{KiCad, Lisp, SmtLib, Wat};

        loop {
            let blanks = self
                .rest()
                .iter()
                .take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r'));
            self.at += blanks.count();
            match (self.rest(), self.dialect) {
                ([b';', ..], Lisp | SmtLib) | ([b';', b';', ..], Wat) => self.skip_line(),
                ([b'#', ..], KiCad) if self.is_first_on_line() => self.skip_line(),
                ([b'#', b'|', ..], Lisp) => self.skip_block(b"#|", b"|#")?,
                ([b'(', b';', ..], Wat) => self.skip_block(b"(;", b";)")?,
                // Anywhere between tokens, since files get joined.
                (rest, _) if rest.starts_with(BYTE_ORDER_MARK.as_bytes()) => {
                    self.at += BYTE_ORDER_MARK.len();
                }
                _ => return Ok(()),
            }
        }
    }

    fn is_first_on_line(&self) -> bool {
        let before = self.text[..self.at].trim_end_matches([' ', '\t', '\u{feff}']);
        before.is_empty() || before.ends_with(['\n', '\r'])
    }

    fn skip_line(&mut self) {
        self.at += memchr::memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len());
    }

    fn skip_block(&mut self, open: &[u8], close: &[u8]) -> Result<(), Fault> {
        let start = self.at;
        let mut depth = 0_usize;
        loop {
            if self.rest().starts_with(open) {
                self.at += open.len();
                depth += 1;
            } else if self.rest().starts_with(close) {
                self.at += close.len();
                depth -= 1;
                if depth == 0 {
                    return Ok(());
                }
            } else if self.rest().is_empty() {
                return Err(Unfinished::Comment.at(start));
            } else {
                self.at += 1;
            }
        }
    }

    fn quoted(&mut self, make: impl FnOnce(&str) -> Value) -> Result<Token, Fault> {
        self.at = quoted::read(self.text, self.at, self.dialect, &mut self.unescaped)?;
        Ok(Token::Atom(match str::from_utf8(&self.unescaped) {
            Ok(contents) => make(contents),
            // Bytes that no string can hold keep their spelling, as numbers out of range do.
            Err(_) => Value::symbol(&self.text[self.start..self.at]),
        }))
    }

    /// `#\a`, `#\space` or `#\(`, as the symbol of that spelling.
    fn character(&mut self) -> Result<Token, Fault> {
        self.at += r"#\".len();
        let first = self.text[self.at..]
            .chars()
            .next()
            .ok_or(Unfinished::Prefix.at(self.start))?;
        self.at += first.len_utf8();
        if first.is_alphanumeric() {
            self.skip_atom();
        }
        Ok(Token::Atom(Value::symbol(&self.text[self.start..self.at])))
    }

    #[inline]
    fn bare_atom(&mut self) -> Result<Token, Fault> {
        self.skip_atom();
        match &self.text[self.start..self.at] {
            "" => {
                let stray = self.text[self.at..].chars().next().unwrap_or_default();
                Err(ReadErrorKind::UnexpectedCharacter(stray).at(self.at))
            }
            "." if self.dialect == Dialect::Lisp => Ok(Token::Dot),
            atom => {
                let number = number::parse(atom, self.dialect);
                Ok(Token::Atom(number.unwrap_or_else(|| Value::symbol(atom))))
            }
        }
    }

    #[inline]
    fn skip_atom(&mut self) {
        let stops = match self.dialect {
            Dialect::Lisp => const { &stops(b"()\";[]") },
            Dialect::KiCad => const { &stops(b"()") },
            Dialect::SmtLib => const { &stops(b"()\";|") },
            Dialect::Wat => const { &stops(b"()\";") },
        };
        // Square brackets opened inside an atom are part of it: `data[0]`.
        let mut brackets = 0_usize;
        loop {
            self.at += self
                .rest()
                .iter()
                .take_while(|&&byte| !stops[usize::from(byte)])
                .count();
            match self.rest().first() {
                Some(b'[') => brackets += 1,
                Some(b']') if brackets > 0 => brackets -= 1,
                // A no-break space would silently join what look like two atoms.
                Some(0x80..) if !self.text[self.at..].starts_with(char::is_whitespace) => {}
                _ => return,
            }
            self.at += 1;
        }
    }
}
