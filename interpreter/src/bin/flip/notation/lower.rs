//! Puts what a pattern borrows from its file's language into the library's notation.
//!
//! `[?x 1]` for Clojure becomes the dotted list that stands for a [sealed] datum, `#'?f` becomes
//! `(function ?f)`, and an atom such as `?\;` is disguised as a plain word. On the way it notes what
//! could be read two ways. Where the notation and the language want the same text, the notation wins.

use std::borrow::Cow;
use std::fmt::Write;

use flipmatch::read::Dialect;

use crate::language::lexer::{Lexer, Spelling, Token, nested_len};
use crate::language::table::{First, Strings};
use crate::language::{Language, sealed};
use crate::read::{Nowhere, Place, Reader};

/// Starts a word that is the hexadecimal bytes of its true spelling.
const DISGUISE: char = '…';

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Pattern,
    Format,
}

pub struct Lowered {
    pub text: String,
    pub warnings: Vec<String>,
    /// Where each piece starts, in `text` and in what was written.
    pieces: Vec<(usize, usize)>,
}

impl Lowered {
    /// Where in the written text an offset of the lowered text is.
    pub fn written_offset(&self, offset: usize) -> usize {
        let after = self.pieces.partition_point(|&(start, _)| start <= offset);
        let (start, written) = self.pieces[after - 1];
        let next = self.pieces.get(after).map_or(written, |&(_, next)| next);
        next.min(written + offset - start)
    }
}

/// A literal of a lowered text, as it was written.
pub fn restored(word: &str) -> Cow<'_, str> {
    let decode = |digits: &str| {
        let byte = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
        let bytes = (0..digits.len()).step_by(2).map(byte);
        String::from_utf8(bytes.collect::<Option<_>>()?).ok()
    };
    let digits = word.strip_prefix(DISGUISE).filter(|it| !it.is_empty());
    digits.and_then(decode).map_or(word.into(), Cow::Owned)
}

fn disguised(spelling: &str) -> String {
    spelling.bytes().fold(DISGUISE.into(), |mut word, byte| {
        let _ = write!(word, "{byte:02x}");
        word
    })
}

/// `text` is a pattern or a format, or rules, which start with a pattern.
pub fn lower(text: &str, language: &'static Language, side: Side) -> Lowered {
    let mut lowering = Lowering {
        text,
        language,
        side,
        at: 0,
        open: Vec::new(),
        braces: 0,
        is_in_clause: false,
        follows_element: false,
        lowered: Lowered {
            text: String::new(),
            warnings: Vec::new(),
            pieces: Vec::new(),
        },
    };
    while lowering.at < text.len() {
        lowering.piece();
    }
    lowering.put(0, "");
    lowering.lowered
}

#[derive(Clone, Copy)]
enum Open {
    /// With its closing bracket.
    List(char),
    /// The arguments of a form such as `#or`, which commas part.
    Arguments,
    Sealed(char),
    Prefix {
        wanted: u8,
        is_sealed: bool,
    },
}

struct Lowering<'t> {
    text: &'t str,
    language: &'static Language,
    side: Side,
    at: usize,
    open: Vec<Open>,
    braces: usize,
    /// After a pattern's `if` or `with`.
    is_in_clause: bool,
    /// Whether this side has had an element, so that an `if` is no symbol.
    follows_element: bool,
    lowered: Lowered,
}

fn ends_word(character: char) -> bool {
    character.is_whitespace() || "(){},;\"".contains(character)
}

fn starts_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Whether what follows a `{` can only be the contents of a map or a set, and no expression.
fn starts_data(text: &str) -> bool {
    text.trim_start().starts_with([':', '?', '}'])
}

impl<'t> Lowering<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// Writes `new` in place of the next `len` bytes.
    fn put(&mut self, len: usize, new: &str) {
        let Lowered { text, pieces, .. } = &mut self.lowered;
        pieces.push((text.len(), self.at));
        text.push_str(new);
        self.at += len;
    }

    fn copy(&mut self, len: usize) {
        self.put(len, &self.rest()[..len]);
    }

    fn piece(&mut self) {
        let rest = self.rest();
        let first = rest.chars().next().unwrap_or_default();
        let is_code = self.braces > 0 || self.is_in_clause;
        let is_outermost = self.open.is_empty() && self.braces == 0;
        match first {
            '/' if rest.starts_with("//") => self.copy(rest.find('\n').unwrap_or(rest.len())),
            '/' if rest.starts_with("/*") => {
                self.copy(nested_len(rest, "/*", "*/").unwrap_or(rest.len()));
            }
            '"' => self.string(is_code),
            '{' | '}' | ',' if !is_code && self.belongs_to_map(first) => {}
            '{' | '}' => {
                self.braces = self
                    .braces
                    .saturating_add_signed(if first == '{' { 1 } else { -1 });
                self.copy(1);
                if self.braces == 0 {
                    self.end_element();
                }
            }
            '=' if is_outermost && rest.starts_with("=>") => self.change_side(2, Side::Format),
            ';' if is_outermost => self.change_side(1, Side::Pattern),
            '\'' | ',' if !is_code && self.is_lisp_mark() && self.borrowed() => {}
            '\'' => self.quoted_atom(is_code),
            _ if is_code || first.is_whitespace() || matches!(first, ',' | ';') => {
                self.copy(first.len_utf8());
            }
            _ if self.language.is_source() && self.borrowed() => {}
            '(' => {
                self.open.push(Open::List(')'));
                self.copy(1);
            }
            ')' => self.close(),
            _ => self.word(),
        }
    }

    fn previous_word(&self) -> &'t str {
        let before = self.text[..self.at].trim_end();
        before.rsplit(ends_word).next().unwrap_or_default()
    }

    /// Whether the `'` or `,` that comes next stands where the notation has no use for one.
    fn is_lisp_mark(&self) -> bool {
        let (mark, after) = self.rest().split_at(1);
        let starts_element = match self.open.last() {
            None => !self.follows_element,
            Some(Open::Arguments) => false,
            Some(Open::Prefix { .. }) => true,
            Some(_) => {
                self.text[..self.at].ends_with(|c: char| c.is_whitespace() || "([".contains(c))
            }
        };
        self.language.is_source()
            && match mark {
                "'" => after.starts_with('('),
                _ => starts_element && !after.starts_with(char::is_whitespace),
            }
    }

    fn change_side(&mut self, len: usize, side: Side) {
        (self.side, self.is_in_clause, self.follows_element) = (side, false, false);
        self.copy(len);
    }

    fn string(&mut self, is_code: bool) {
        let has_escapes = self.language.strings != Strings::Doubled;
        let mut bytes = self.rest().bytes().enumerate().skip(1);
        let len = loop {
            match bytes.next() {
                Some((at, b'"')) => break at + 1,
                Some((_, b'\\')) if has_escapes => drop(bytes.next()),
                Some(_) => {}
                None => break self.rest().len(),
            }
        };
        let suffix = usize::from(self.rest()[len..].starts_with("sym")) * "sym".len();
        self.copy(len + suffix);
        if !is_code {
            self.end_element();
        }
    }

    /// Lowers a brace or a comma, if it is Clojure's and cannot be the notation's.
    fn belongs_to_map(&mut self, first: char) -> bool {
        match (first, self.open.last()) {
            ('{', _) => return starts_data(&self.rest()[1..]) && self.borrowed(),
            ('}', Some(Open::Sealed('}'))) => self.close(),
            (',', Some(Open::Sealed('}'))) => self.put(1, " "),
            _ => return false,
        }
        true
    }

    fn close(&mut self) {
        let closes = |bracket: &char| self.rest().starts_with(*bracket);
        let end = match self.open.last() {
            Some(Open::Sealed(bracket)) if closes(bracket) => sealed_end(),
            Some(Open::List(bracket)) if closes(bracket) => ")".into(),
            Some(Open::Arguments) if closes(&')') => ")".into(),
            // The library then finds the bracket that is never closed.
            Some(_) => return self.put(1, " "),
            None => ")".into(),
        };
        self.open.pop();
        self.put(1, &end);
        self.end_element();
    }

    /// Closes each prefix whose last datum has just ended.
    fn end_element(&mut self) {
        self.follows_element = true;
        while let Some(Open::Prefix { wanted, is_sealed }) = self.open.last_mut() {
            *wanted -= 1;
            if *wanted > 0 {
                return;
            }
            let end = if *is_sealed { sealed_end() } else { ")".into() };
            self.open.pop();
            self.put(0, &end);
        }
    }

    fn word_len(&self, text: &str) -> usize {
        let is_bracket = |c: char| {
            let classes = &self.language.classes;
            matches!(c, '[' | ']') && classes.first[usize::from(b']')] == First::Close
        };
        let ends = |c| ends_word(c) || self.language.is_source() && is_bracket(c);
        let word = &text[..text.find(ends).unwrap_or(text.len())];
        let arrow = word.find("=>").filter(|_| self.open.is_empty());
        arrow.unwrap_or(word.len())
    }

    fn word(&mut self) {
        let rest = self.rest();
        let first = rest.chars().next().map_or(0, char::len_utf8);
        let len = match rest.as_bytes() {
            [b'#', b'\\', _, ..] => {
                let character = rest[2..].chars().next().map_or(0, char::len_utf8);
                self.word_len(rest).max(2 + character)
            }
            [b'|', next, ..] if !next.is_ascii_whitespace() && !self.language.is_source() => {
                rest[1..].find('|').map_or(1, |len| len + 2)
            }
            _ => self.word_len(rest).max(first),
        };
        let word = &rest[..len];
        self.is_in_clause = self.open.is_empty()
            && self.follows_element
            && self.side == Side::Pattern
            && matches!(word, "if" | "with");
        if let Some(count) = word.strip_prefix('$')
            && count.parse::<u64>().is_ok()
            && self.side == Side::Pattern
            && self.language.base == Dialect::Wat
        {
            self.lowered.warnings.push(format!(
                "in a pattern, `{word}` is a gap of that many elements; write `'{word}` for \
                 WebAssembly's name, or `#len({count})` for the gap"
            ));
        }
        self.copy(len);
        if !(word.starts_with('#') && self.rest().starts_with('(')) {
            self.end_element();
        }
    }

    /// The notation's `'`, and the atom that it protects.
    fn quoted_atom(&mut self, is_code: bool) {
        self.copy(1);
        let rest = self.rest();
        let awkward = self.awkward_atom();
        let word = &rest[..awkward.unwrap_or_else(|| self.word_len(rest))];
        let is_lisp = self.language.base == Dialect::Lisp;
        // In a pattern, the `'` before `?x` or `$` is there to protect it.
        let is_doubtful = match self.side {
            Side::Format => is_lisp && awkward.is_none(),
            Side::Pattern => self.language.is_source() && word.starts_with(char::is_alphabetic),
        };
        if is_doubtful && !is_code && !word.is_empty() {
            let is_plain = word.starts_with(char::is_alphabetic);
            let bare = if is_plain {
                word.to_owned()
            } else {
                format!("\"{word}\"sym")
            };
            self.lowered.warnings.push(format!(
                "`'{word}` is the symbol `{word}` with no quote; write `(quote {word})` for \
                 Lisp's `'{word}`, or `{bare}` for the symbol"
            ));
        }
        match awkward {
            Some(len) => self.put(len, &disguised(word)),
            None => self.copy(word.len()),
        }
        if !is_code {
            self.end_element();
        }
    }

    /// The length of the atom that comes next, if the library would not know where it ends.
    fn awkward_atom(&self) -> Option<usize> {
        let mut lexer = Lexer::new(self.rest(), self.language);
        let is_awkward = matches!(
            lexer.token(),
            Ok(Token::Atom(
                Spelling::Escaped | Spelling::Character | Spelling::Quoted
            ))
        );
        // In `#or(#\a, #\b)` the comma is the notation's.
        let stops = lexer.written().match_indices([',', '}']).map(|(at, _)| at);
        let mut lengths = stops.chain([lexer.at]);
        (is_awkward && lexer.start == 0 && self.language.is_source())
            .then(|| lengths.find(|&len| self.language.lone_atom(&self.rest()[..len]).is_some()))?
    }

    fn is_notation(&self) -> bool {
        let rest = self.rest();
        match rest.as_bytes() {
            [b'?', ..] => starts_name(rest[1..].trim_start_matches(['?', ' '])),
            [b'~', ..] => self.side == Side::Pattern,
            [b'@', ..] => {
                let follows_name = starts_name(self.previous_word().trim_start_matches('?'));
                self.side == Side::Pattern && follows_name
            }
            [b'#', b'{', ..] => !starts_data(&rest[2..]),
            [b'#', ..] => {
                let step = rest[1..].trim_start_matches('.').trim_start_matches('-');
                step.starts_with(|c: char| c.is_ascii_digit() || c == '{' || c == ' ')
            }
            _ => false,
        }
    }

    /// Warns if the notation's `@` comes next, and is spaced as Clojure's is.
    fn doubt_at_sign(&mut self) {
        let touches_next = |after: &str| !after.starts_with(char::is_whitespace);
        if self.rest().strip_prefix('@').is_some_and(touches_next)
            && self.text[..self.at].ends_with(char::is_whitespace)
            && matches!(
                Lexer::new(self.rest(), self.language).token(),
                Ok(Token::Prefix(_))
            )
        {
            let name = self.previous_word();
            self.lowered.warnings.push(format!(
                "in a pattern, `{name} @…` gives a name to what follows; write `{name} #seq(@…)` for \
                 Clojure's `@`, or `{name} @ …` for the name"
            ));
        }
    }

    /// Lowers what comes next, if it is the language's own.
    fn borrowed(&mut self) -> bool {
        if self.is_notation() {
            self.doubt_at_sign();
            return false;
        }
        if let Some(len) = self.awkward_atom() {
            self.put(len, &disguised(&self.rest()[..len]));
            self.end_element();
            return true;
        }
        let mut lexer = Lexer::new(self.rest(), self.language);
        let prefix = |wanted, is_sealed| Open::Prefix { wanted, is_sealed };
        let token = lexer.token().ok().filter(|_| lexer.start == 0);
        let after = &self.rest()[lexer.at..];
        let is_form =
            starts_name(self.rest().trim_start_matches('#')) && after.trim_start().starts_with('(');
        let opener = token.map_or("", |_| lexer.written());
        let closer = sealed::closer(opener).chars().next().unwrap_or_default();
        let open = match token {
            Some(Token::Close) => {
                self.close();
                return true;
            }
            Some(Token::Open) if closer != '}' => {
                let form = self.previous_word().rsplit_once('#');
                self.open.push(match form {
                    Some((_, name)) if closer == ')' && starts_name(name) => Open::Arguments,
                    _ => Open::List(closer),
                });
                self.put(1, "(");
                return true;
            }
            Some(Token::Bracket) if closer != '}' || starts_data(after) => Open::Sealed(closer),
            Some(Token::Quote) => prefix(1, false),
            Some(Token::Prefix(wanted)) if !is_form => prefix(wanted, true),
            Some(Token::Feature) => {
                let mut reader = Reader::new(self.rest(), self.language);
                let (offset, case) = (lexer.at, lexer.case);
                reader.go_to(Place { offset, case });
                let Ok(Some(test)) = reader.datum(&mut Nowhere) else {
                    return false;
                };
                lexer.at = test.end;
                prefix(1, true)
            }
            _ => return false,
        };
        let after = self.rest()[lexer.at..].trim_start();
        if !matches!(open, Open::Sealed(_)) && (after.is_empty() || after.starts_with([')', ','])) {
            return false;
        }
        let mark = lexer.mark(lexer.written());
        let name = mark.as_symbol().filter(|name| sealed::is_reserved(name));
        let word = disguised(name.unwrap_or(lexer.written()));
        self.open.push(open);
        self.put(lexer.at, &format!("({word} "));
        true
    }
}

fn sealed_end() -> String {
    format!(" . {})", disguised(sealed::END))
}
