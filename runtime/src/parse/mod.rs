//! Where and why a `parse!` failed.

pub mod misses;

use std::fmt;

/// Why [`parse!`](crate::parse!) failed: the farthest place at which an element did not match, and
/// what would have matched there.
///
/// ```
/// let error = flipmatch::parse!("(1\n2;", text("(" #sep(#span('0'..='9'), "\n" | ",") ")")).unwrap_err();
/// assert_eq!((error.offset(), error.line(), error.column()), (4, 2, 2));
/// assert_eq!(error.to_string(), r#"line 2, column 2: expected "," or ")""#);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    offset: usize,
    /// `None` in a slice.
    place: Option<LineAndColumn>,
    expected: Vec<String>,
    /// What the message lists: those, and the blanks that are not optional.
    named: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineAndColumn {
    line: usize,
    column: usize,
}

impl ParseError {
    /// The place, as a byte offset into text or an index into a slice.
    #[must_use]
    pub fn offset(&self) -> usize {
        self.0.offset
    }

    /// The line, from 1. A line ends at `\n`, and a slice is one line.
    #[must_use]
    pub fn line(&self) -> usize {
        self.0.place.map_or(1, |place| place.line)
    }

    /// The column, from 1, in characters of a `str`, or else in bytes or elements.
    #[must_use]
    pub fn column(&self) -> usize {
        self.0.place.map_or(self.0.offset + 1, |place| place.column)
    }

    /// What would have matched there, in the order tried and without blanks. A literal is in quotes.
    #[must_use]
    pub fn expected(&self) -> &[String] {
        &self.0.expected
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.place {
            Some(LineAndColumn { line, column }) => write!(f, "line {line}, column {column}: ")?,
            None => write!(f, "index {}: ", self.0.offset)?,
        }
        match &self.0.named[..] {
            [] => f.write_str("no match"),
            [only] => write!(f, "expected {only}"),
            [others @ .., last] => write!(f, "expected {} or {last}", others.join(", ")),
        }
    }
}

impl std::error::Error for ParseError {}
