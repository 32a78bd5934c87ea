//! A file's bytes to text, and back.

use std::borrow::Cow;
use std::error::Error;
use std::{fmt, str};

use super::location::BYTE_ORDER_MARK;
use super::{Location, Locator};

/// How a file's text is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// UTF-8 with no byte-order mark.
    #[default]
    Utf8,
    /// UTF-8 after a byte-order mark.
    Utf8WithMark,
    /// Little-endian UTF-16 after a byte-order mark.
    Utf16Le,
    /// Big-endian UTF-16 after a byte-order mark.
    Utf16Be,
}

impl Encoding {
    /// The bytes of a file that holds `text`, mark included. This undoes [`decode`] byte for byte.
    #[must_use]
    pub fn encode(self, text: &str) -> Vec<u8> {
        let units = BYTE_ORDER_MARK.encode_utf16().chain(text.encode_utf16());
        match self {
            Self::Utf8 => text.into(),
            Self::Utf8WithMark => [BYTE_ORDER_MARK, text].concat().into(),
            Self::Utf16Le => units.flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => units.flat_map(u16::to_be_bytes).collect(),
        }
    }
}

/// A file's text, from [`decode`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded<'b> {
    /// The text, without its byte-order mark. UTF-8 is not copied.
    pub text: Cow<'b, str>,
    /// How it was stored.
    pub encoding: Encoding,
}

/// The text of a file in UTF-8, or in UTF-16 with a byte-order mark.
///
/// # Errors
/// For any other encoding. None is guessed at.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
    let (text, encoding) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(DecodeError::Utf32),
        [0xff, 0xfe, rest @ ..] => (utf16(rest, u16::from_le_bytes)?, Encoding::Utf16Le),
        [0xfe, 0xff, rest @ ..] => (utf16(rest, u16::from_be_bytes)?, Encoding::Utf16Be),
        [0xef, 0xbb, 0xbf, rest @ ..] => (utf8(rest)?, Encoding::Utf8WithMark),
        [0, ..] | [_, 0, ..] => return Err(DecodeError::ZeroBytes),
        _ => (utf8(bytes)?, Encoding::Utf8),
    };
    Ok(Decoded { text, encoding })
}

fn utf8(bytes: &[u8]) -> Result<Cow<'_, str>, DecodeError> {
    str::from_utf8(bytes).map(Cow::Borrowed).map_err(|error| {
        let (good, bad) = bytes.split_at(error.valid_up_to());
        DecodeError::NotUtf8 {
            location: end_of(&String::from_utf8_lossy(good)),
            byte: bad[0],
        }
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>, DecodeError> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let broken = |text: &str| DecodeError::BrokenUtf16 {
        location: end_of(text),
    };
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| broken(&text))?);
    }
    if odd_byte.is_empty() {
        Ok(text.into())
    } else {
        Err(broken(&text))
    }
}

fn end_of(text: &str) -> Location {
    Locator::new(text).locate(text.len())
}

/// Why bytes are not text that [`decode`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// A byte that UTF-8 does not allow, as in a file saved in a legacy code page.
    NotUtf8 {
        /// Where the first such byte is.
        location: Location,
        /// The byte.
        byte: u8,
    },
    /// UTF-16 with half a character in it.
    BrokenUtf16 {
        /// Where the half character is.
        location: Location,
    },
    /// The byte-order mark of UTF-32.
    Utf32,
    /// A zero in the first two bytes: UTF-16 or UTF-32 with no mark, or not text at all.
    ZeroBytes,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotUtf8 { location: Location { line, column }, byte } => write!(
                f,
                "line {line}, column {column}: byte {byte:#04X} is not UTF-8; if the file is in a \
                 legacy encoding such as Windows-1252, save it as UTF-8"
            ),
            Self::BrokenUtf16 { location: Location { line, column } } => write!(
                f,
                "line {line}, column {column}: half a UTF-16 character; the file is damaged or cut short"
            ),
            Self::Utf32 => f.write_str("the file is in UTF-32; save it as UTF-8"),
            Self::ZeroBytes => f.write_str(
                "the file is binary, or in UTF-16 with no byte-order mark; if it is text, save it as UTF-8",
            ),
        }
    }
}

impl Error for DecodeError {}
