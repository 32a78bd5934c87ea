//! Lines and columns, from byte offsets.

use std::fmt;

pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A place in a text. It prints as `line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// Counted from 1. A line ends at LF, CRLF or CR.
    pub line: usize,
    /// Counted in characters, from 1. A byte-order mark takes no room.
    pub column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Turns byte offsets into [`Location`]s. Ascending offsets cost one pass over the text in all.
#[derive(Clone, Debug)]
pub struct Locator<'t> {
    text: &'t str,
    offset: usize,
    location: Location,
}

impl<'t> Locator<'t> {
    /// A locator at the start of `text`.
    #[must_use]
    pub fn new(text: &'t str) -> Self {
        let offset = if text.starts_with(BYTE_ORDER_MARK) {
            BYTE_ORDER_MARK.len()
        } else {
            0
        };
        Self {
            text,
            offset,
            location: Location { line: 1, column: 1 },
        }
    }

    /// Where the byte at `offset` is. Past the end of the text, where the text ends.
    pub fn locate(&mut self, offset: usize) -> Location {
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        let bytes = self.text.as_bytes();
        let end = offset.clamp(self.offset, bytes.len());
        let mut line_start = self.offset;
        for found in memchr::memchr2_iter(b'\n', b'\r', &bytes[self.offset..end]) {
            let at = self.offset + found;
            if !bytes[at..].starts_with(b"\r\n") {
                self.location = Location {
                    line: self.location.line + 1,
                    column: 1,
                };
                line_start = at + 1;
            }
        }
        self.location.column += (line_start..end)
            .filter(|&at| self.text.is_char_boundary(at))
            .count();
        self.offset = end;
        self.location
    }
}
