//! The escapes in the strings of each Lisp, read and written.

use super::table::Strings;

/// Stands for the backslash of an escape that names no Unicode character, such as `\M-x`. So the
/// escape is kept as it was written.
const KEPT: char = '\u{10ffff}';

/// What `body` spells, or the offset in it of a backslash that starts no escape.
pub fn read(body: &str, style: Strings) -> Result<String, usize> {
    let mut string = String::with_capacity(body.len());
    let mut at = 0;
    while let Some(len) = body[at..].find(['\\', '\r']) {
        string.push_str(&body[at..at + len]);
        at += len + 1;
        if body[..at].ends_with('\r') {
            // A file means the same whichever line ends it was saved with.
            string.extend((!body[at..].starts_with('\n')).then_some('\r'));
        } else {
            let (character, len) = escape(&body[at..], style).ok_or(at - 1)?;
            string.extend(character);
            at += len;
        }
    }
    Ok(string + &body[at..])
}

/// What the text after a backslash starts with, and its length.
fn escape(rest: &str, style: Strings) -> Option<(Option<char>, usize)> {
    use Strings::{Clojure, CommonLisp, Emacs, Guile, Racket, Scheme};

    let first = rest.chars().next()?;
    let one = |character| Some((Some(character), first.len_utf8()));
    let number = |skip: usize, radix, lengths: std::ops::RangeInclusive<usize>| {
        let digits = rest[skip..].chars().take(*lengths.end());
        let len = digits.take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&rest[skip..skip + len], radix).ok();
        let code = code.filter(|_| lengths.contains(&len))?;
        let is_raw_byte = style == Emacs && (128..256).contains(&code) && len <= 3;
        Some(match char::from_u32(code).filter(|_| !is_raw_byte) {
            Some(character) => (Some(character), skip + len),
            None => (Some(KEPT), 0),
        })
    };
    match (first, style) {
        ('\r', CommonLisp) => Some((None, 0)),
        (_, CommonLisp) | ('"' | '\\', _) | ('|' | '\'' | '(', Scheme | Guile | Racket) => {
            one(first)
        }
        ('n', _) => one('\n'),
        ('r', _) => one('\r'),
        ('t', _) => one('\t'),
        ('b', _) => one('\x08'),
        ('f', _) => one('\x0c'),
        ('u', Racket) => number(1, 16, 1..=4),
        ('u', _) => number(1, 16, 4..=4),
        ('0', Scheme | Guile) => one('\0'),
        ('0'..='7', Racket | Emacs | Clojure) => number(0, 8, 1..=3),
        (_, Clojure) => None,
        ('a', _) => one('\x07'),
        ('v', _) => one('\x0b'),
        ('e', Racket | Emacs) => one('\x1b'),
        ('x', Scheme) => (terminated_hex(rest).map(|(character, len)| (Some(character), len)))
            .or_else(|| number(1, 16, 2..=2)),
        ('x', Guile) => number(1, 16, 2..=2).or_else(|| escape(rest, Scheme)),
        ('x', Racket) => number(1, 16, 1..=2),
        ('U', Scheme | Guile) => number(1, 16, 6..=6),
        ('x' | 'U', _) => number(1, 16, 1..=8),
        (' ' | '\t' | '\n' | '\r', Scheme) => {
            let line_end = rest.trim_start_matches([' ', '\t']);
            let next_line = &line_end[line_end_len(line_end)?..];
            let blanks = rest.len() - next_line.trim_start_matches([' ', '\t']).len();
            Some((None, blanks))
        }
        ('\n' | '\r', _) => Some((None, line_end_len(rest)?)),
        (' ', Emacs) => Some((None, 1)),
        ('s', Emacs) => one(' '),
        ('d', Emacs) => one('\x7f'),
        ('C' | '^' | 'M' | 'S' | 'N', Emacs) => Some(control(rest).unwrap_or((Some(KEPT), 0))),
        (_, Emacs) => one(first),
        _ => None,
    }
}

fn line_end_len(text: &str) -> Option<usize> {
    let found = ["\r\n", "\n", "\r"]
        .into_iter()
        .find(|end| text.starts_with(end));
    found.map(str::len)
}

/// `C-x` or `^x`.
fn control(rest: &str) -> Option<(Option<char>, usize)> {
    let key = rest.strip_prefix("C-").or(rest.strip_prefix('^'))?;
    let code = match *key.as_bytes().first()? {
        b'?' => 0x7f,
        letter @ (b'@'..=b'[' | b']'..=b'_' | b'a'..=b'z') => letter & 0x1f,
        _ => return None,
    };
    Some((Some(code.into()), rest.len() - key.len() + 1))
}

/// `x41;`, and its length.
pub fn terminated_hex(text: &str) -> Option<(char, usize)> {
    let digits = text.strip_prefix('x')?;
    let len = digits.bytes().take_while(u8::is_ascii_hexdigit).count();
    digits[len..].strip_prefix(';')?;
    let code = u32::from_str_radix(&digits[..len], 16).ok()?;
    Some((char::from_u32(code)?, len + 2))
}

/// Other control characters stand for themselves, which is the one spelling that all Schemes share.
pub fn write(text: &str, quote: char, style: Strings) -> String {
    let mut written = String::from(quote);
    for character in text.chars() {
        match character {
            _ if character == quote || character == '\\' => written.extend(['\\', character]),
            _ if style == Strings::CommonLisp => written.push(character),
            KEPT => written.push('\\'),
            '\n' => written.push_str(r"\n"),
            '\r' => written.push_str(r"\r"),
            '\t' => written.push_str(r"\t"),
            _ => written.push(character),
        }
    }
    written.push(quote);
    written
}
