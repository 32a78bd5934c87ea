//! Strings and `|symbols|`: their escapes, read and written.

use std::fmt;

use super::error::Fault;
use super::{Dialect, ReadErrorKind, Unfinished};

/// Reads the quoted text that opens at `start`. Puts its contents in `out`, and returns the offset
/// after it. The contents are UTF-8 unless WAT's byte escapes make them otherwise.
pub(super) fn read(
    text: &str,
    start: usize,
    dialect: Dialect,
    out: &mut Vec<u8>,
) -> Result<usize, Fault> {
    let bytes = text.as_bytes();
    let quote = bytes[start];
    let unfinished = if quote == b'"' {
        Unfinished::String
    } else {
        Unfinished::Symbol
    };
    out.clear();
    let mut at = start + 1;
    loop {
        let plain =
            memchr::memchr3(quote, b'\\', b'\r', &bytes[at..]).ok_or(unfinished.at(start))?;
        out.extend_from_slice(&bytes[at..at + plain]);
        at += plain;
        at += match (&bytes[at..], dialect) {
            // A file means the same whichever line ends it was saved with.
            ([b'\r', b'\n', ..], _) => 1,
            ([b'"', b'"', ..], Dialect::SmtLib) => {
                out.push(b'"');
                2
            }
            ([byte @ b'\r', ..], _) | ([byte @ b'\\', ..], Dialect::SmtLib) => {
                out.push(*byte);
                1
            }
            ([b'\\', ..], _) => match unescape(&text[at + 1..], dialect, out) {
                Some(len) => 1 + len,
                None if bytes[at..].contains(&quote) => return Err(ReadErrorKind::BadEscape.at(at)),
                None => return Err(unfinished.at(start)),
            },
            _ => return Ok(at + 1),
        };
    }
}

/// Adds to `out` what the escape at the start of `rest` stands for, and returns its length.
fn unescape(rest: &str, dialect: Dialect, out: &mut Vec<u8>) -> Option<usize> {
    let (byte, len) = match (rest.as_bytes(), dialect) {
        ([], _) => return None,
        ([b'n', ..], _) => (b'\n', 1),
        ([b'r', ..], _) => (b'\r', 1),
        ([b't', ..], _) => (b'\t', 1),
        ([byte @ (b'"' | b'\\'), ..], _) | ([byte @ b'\'', ..], Dialect::Wat) => (*byte, 1),
        // Any other backslash is itself, as in a Windows path.
        (_, Dialect::KiCad) => (b'\\', 0),
        ([b'u', b'{', ..], _) => return Some(2 + code_point(&rest[2..], '}', out)?),
        ([high, low, ..], Dialect::Wat) if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
            (u8::from_str_radix(&rest[..2], 16).ok()?, 2)
        }
        (_, Dialect::Wat) => return None,
        ([b'x', ..], _) => return Some(1 + code_point(&rest[1..], ';', out)?),
        ([b'a', ..], _) => (0x07, 1),
        ([b'b', ..], _) => (0x08, 1),
        ([b'f', ..], _) => (0x0c, 1),
        ([b'v', ..], _) => (0x0b, 1),
        ([byte, ..], _) if byte.is_ascii_punctuation() => (*byte, 1),
        _ => return line_continuation(rest),
    };
    out.push(byte);
    Some(len)
}

/// Hexadecimal digits and then `terminator`.
fn code_point(rest: &str, terminator: char, out: &mut Vec<u8>) -> Option<usize> {
    let digits = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
    rest[digits..].strip_prefix(terminator)?;
    let character = char::from_u32(u32::from_str_radix(&rest[..digits], 16).ok()?)?;
    out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    Some(digits + 1)
}

/// The length of one line end and the blanks around it.
fn line_continuation(rest: &str) -> Option<usize> {
    let line_end = rest.trim_start_matches([' ', '\t']);
    let next_line = line_end
        .strip_prefix("\r\n")
        .or(line_end.strip_prefix(['\n', '\r']))?;
    Some(rest.len() - next_line.trim_start_matches([' ', '\t']).len())
}

/// Writes `text` between two of `quote`, escaped as far as the dialect can.
pub(super) fn write(
    out: &mut impl fmt::Write,
    text: &str,
    quote: char,
    dialect: Dialect,
) -> fmt::Result {
    out.write_char(quote)?;
    for character in text.chars() {
        match (character, dialect) {
            ('"', Dialect::SmtLib) if quote == '"' => out.write_str("\"\""),
            (_, Dialect::SmtLib) => out.write_char(character),
            ('\n', _) => out.write_str(r"\n"),
            ('\r', _) => out.write_str(r"\r"),
            ('\t', _) => out.write_str(r"\t"),
            _ if character == quote || character == '\\' => write!(out, "\\{character}"),
            (_, Dialect::Lisp) if character.is_control() => {
                write!(out, "\\x{:x};", u32::from(character))
            }
            (_, Dialect::Wat) if character.is_ascii_control() => {
                write!(out, "\\{:02x}", u32::from(character))
            }
            _ => out.write_char(character),
        }?;
    }
    out.write_char(quote)
}
