//! Symbols, numbers and strings: as Rust spells them, or as a reader dialect does.

use flipmatch::Value;
use flipmatch::read::Dialect;

use super::Scanner;
use super::scanner::{continues_identifier, ends_word, prefix, starts_identifier};
use crate::error::{Checked, Mistake};

/// An atom, and its spelling if a data file could spell it the same way.
pub(super) type Spelled<'t> = (Value, Option<&'t str>);

impl<'t> Scanner<'t> {
    pub(super) fn spelled_atom(&mut self) -> Checked<Spelled<'t>> {
        let start = self.next_token();
        if self.eat("'") {
            return Ok((self.quoted()?, None));
        }
        if self.sees_string() {
            let string = self.string()?;
            let spelling = &self.text[start..self.at];
            if prefix(self.here(), continues_identifier) == "sym" {
                self.eat("sym");
                let name = string.as_str().unwrap_or_default();
                let language = self.syntax.atoms();
                let symbol = language.map_or_else(|| Value::symbol(name), |it| it.symbol(name));
                return Ok((symbol, None));
            }
            return Ok((string, self.spelling(spelling)));
        }
        let word = self.data_word()?;
        Ok((self.read_word(word, start)?, self.spelling(word)))
    }

    fn spelling(&self, text: &'t str) -> Option<&'t str> {
        let only_rust = || text.contains('\\') || text.starts_with('r') && text.contains('"');
        let same_number = || {
            rust_number(text).is_none_or(|number| text.parse::<Value>().is_ok_and(|v| v == number))
        };
        (self.syntax.dialect.is_some() || !only_rust() && same_number()).then_some(text)
    }

    /// What follows a `'`: an atom in which nothing is notation.
    fn quoted(&mut self) -> Checked<Value> {
        let start = self.at;
        if self.here().starts_with(ends_word) || self.here() != self.ahead() {
            return Err(Mistake::new(start, "expected a symbol right after `'`"));
        }
        let word = self.data_word()?;
        self.read_word(word, start)
    }

    fn data_word(&mut self) -> Checked<&'t str> {
        let start = self.next_token();
        let (here, word) = (self.here(), self.word_ahead());
        if here.starts_with("/*") {
            return Err(Mistake::unclosed(start, "comment", "*/"));
        }
        // Whatever is later put after the text, such as a rule's `;`, would become the character.
        if here == "#\\" {
            return Err(Mistake::new(start, "expected a character after `#\\`"));
        }
        let length = if let Some(length) = path_variable(here) {
            length
        } else if let Some(character) = here.strip_prefix("#\\").and_then(|c| c.chars().next()) {
            word.len().max(2 + character.len_utf8())
        } else if opens_bars(word) {
            let unclosed = || {
                Mistake::new(start, "this `|` is never closed")
                    .help("for the symbol `|`, put a space after it")
            };
            closing(here, '|', self.syntax.dialect != Some(Dialect::SmtLib)).ok_or_else(unclosed)?
        } else {
            word.len()
        };
        if length == 0 {
            return Err(self.expected("an element"));
        }
        self.at += length;
        Ok(&here[..length])
    }

    pub(super) fn read_word(&self, word: &str, at: usize) -> Checked<Value> {
        if let Some(language) = self.syntax.atoms() {
            return language.atom(word).map_err(|why| Mistake::new(at, why));
        }
        let bars = opens_bars(word);
        match self.syntax.dialect {
            Some(Dialect::SmtLib) if bars => read(word, Dialect::SmtLib, at),
            _ if bars => read(word, Dialect::Lisp, at),
            Some(dialect) => Ok(read(word, dialect, at)
                .ok()
                .filter(Value::is_atom)
                .unwrap_or_else(|| Value::symbol(word))),
            None => Ok(rust_number(word).unwrap_or_else(|| Value::symbol(word))),
        }
    }

    pub(super) fn sees_string(&self) -> bool {
        let ahead = self.ahead();
        let raw = ahead
            .strip_prefix('r')
            .filter(|_| self.syntax.dialect.is_none());
        raw.map_or(ahead, |raw| raw.trim_start_matches('#'))
            .starts_with('"')
    }

    pub(super) fn string(&mut self) -> Checked<Value> {
        let start = self.next_token();
        let unclosed = || Mistake::unclosed(start, "string", "\"");
        if self.eat("r") {
            let hashes = prefix(self.here(), |c| c == '#');
            let body = &self.here()[hashes.len() + 1..];
            let length = body.find(&format!("\"{hashes}")).ok_or_else(unclosed)?;
            self.at += length + 2 * (hashes.len() + 1);
            return Ok(Value::string(&body[..length]));
        }
        let doubles_quotes = self.syntax.dialect == Some(Dialect::SmtLib);
        loop {
            self.at += closing(self.here(), '"', !doubles_quotes).ok_or_else(unclosed)?;
            if !(doubles_quotes && self.here().starts_with('"')) {
                break;
            }
        }
        let spelled = &self.text[start..self.at];
        match self.syntax.dialect {
            _ if self.syntax.atoms().is_some() => self.read_word(spelled, start),
            Some(dialect) => read(spelled, dialect, start),
            None => unescape(&spelled[1..spelled.len() - 1], start + 1).map(Value::from),
        }
    }
}

fn read(text: &str, dialect: Dialect, at: usize) -> Checked<Value> {
    dialect
        .read(text)
        .map_err(|error| Mistake::new(at, error.kind().to_string()))
}

/// `|a b|` is a quoted symbol, where `|`, `||` and `|=` are operators.
fn opens_bars(word: &str) -> bool {
    word.strip_prefix('|').is_some_and(|rest| {
        rest.contains(|c: char| !c.is_ascii_punctuation()) || rest.len() > 1 && rest.ends_with('|')
    })
}

/// The length of a word such as `${LIBRARY}/part.step`. With nothing after the brace, it is a gap
/// and a braced form.
pub(super) fn path_variable(text: &str) -> Option<usize> {
    let inside = text
        .strip_prefix("${")
        .filter(|inside| inside.starts_with(starts_identifier))?;
    let after = inside
        .trim_start_matches(continues_identifier)
        .strip_prefix('}')?;
    let path = prefix(after, |c| !ends_word(c) || c == '{' || c == '}');
    path.starts_with(['/', '\\'])
        .then(|| text.len() - after.len() + path.len())
}

/// The length of `text` up to and including the mate of the quote it starts with.
fn closing(text: &str, quote: char, backslash_escapes: bool) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    loop {
        match characters.next()? {
            (at, c) if c == quote => return Some(at + 1),
            (_, '\\') if backslash_escapes => drop(characters.next()),
            _ => {}
        }
    }
}

fn unescape(body: &str, start: usize) -> Checked<String> {
    let mut string = String::new();
    let mut rest = body;
    while let Some((plain, escape)) = rest.split_once('\\') {
        string.push_str(plain);
        if escape.starts_with(['\n', '\r']) {
            rest = escape.trim_start();
            continue;
        }
        let (c, after) = escaped(escape).ok_or_else(|| {
            Mistake::new(
                start + body.len() - escape.len() - 1,
                "unknown escape in a string",
            )
            .help("write `\\\\` for a backslash")
        })?;
        string.push(c);
        rest = after;
    }
    Ok(string + rest)
}

fn escaped(text: &str) -> Option<(char, &str)> {
    let code = |digits: &str| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    let (letter, rest) = text.split_at_checked(1)?;
    Some(match letter {
        "n" => ('\n', rest),
        "r" => ('\r', rest),
        "t" => ('\t', rest),
        "0" => ('\0', rest),
        "\\" | "\"" | "'" => (letter.chars().next()?, rest),
        "x" => (code(rest.get(..2)?).filter(char::is_ascii)?, &rest[2..]),
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            (code(&digits.replace('_', ""))?, rest)
        }
        _ => return None,
    })
}

/// A Rust number literal that fits an `i64` or is a finite `f64`.
pub(super) fn rust_number(word: &str) -> Option<Value> {
    let (sign, magnitude) = word
        .strip_prefix('-')
        .map_or(("", word), |rest| ("-", rest));
    if !magnitude.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let digits = magnitude.replace('_', "");
    let whole = digits.strip_suffix("i64").unwrap_or(&digits);
    let (radix, whole) = [(16, "0x"), (8, "0o"), (2, "0b")]
        .into_iter()
        .find_map(|(radix, mark)| Some((radix, whole.strip_prefix(mark)?)))
        .unwrap_or((10, whole));
    if whole.chars().all(|c| c.is_digit(radix)) {
        return i64::from_str_radix(&format!("{sign}{whole}"), radix)
            .ok()
            .map(Value::from);
    }
    let float: f64 = format!("{sign}{}", digits.trim_end_matches("f64"))
        .parse()
        .ok()?;
    float.is_finite().then(|| float.into())
}
