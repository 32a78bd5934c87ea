//! Why a text does not read.

use std::error::Error;
use std::fmt;

use super::{Location, Locator};

/// Where and why a text does not read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    kind: ReadErrorKind,
    offset: usize,
    location: Location,
}

/// The cause of a [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The input ended inside a form. The error is placed where the unfinished part starts.
    UnexpectedEnd(Unfinished),
    /// A closing bracket with no list to close.
    UnmatchedClose(char),
    /// A list was opened with one kind of bracket and closed with the other.
    WrongClose {
        /// The bracket that would close the list.
        expected: char,
    },
    /// A quote mark or `#;` with only a closing bracket after it.
    MissingForm,
    /// A dot that is not between a list's elements and its one tail.
    MisplacedDot,
    /// A backslash that starts no escape of the dialect's.
    BadEscape,
    /// A character that may stand only in a string or a comment.
    UnexpectedCharacter(char),
    /// One form was wanted, and there is none.
    Empty,
    /// One form was wanted, and there is more.
    TrailingInput,
    /// Spans were asked for beyond 4 GiB of text, or for a form of 2³¹ nodes.
    TooLarge,
}

/// What the input ended inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unfinished {
    /// A list.
    List,
    /// A string.
    String,
    /// A symbol between bars.
    Symbol,
    /// A block comment.
    Comment,
    /// A quote mark, `#;` or `#\`, with nothing after it.
    Prefix,
}

/// An error before its line and column are worked out, which takes a pass over the text.
#[derive(Clone, Copy)]
pub(super) struct Fault {
    kind: ReadErrorKind,
    offset: usize,
}

impl ReadErrorKind {
    pub(super) fn at(self, offset: usize) -> Fault {
        Fault { kind: self, offset }
    }
}

impl Unfinished {
    pub(super) fn at(self, offset: usize) -> Fault {
        ReadErrorKind::UnexpectedEnd(self).at(offset)
    }
}

impl Fault {
    pub fn locate(self, text: &str) -> ReadError {
        let Self { kind, offset } = self;
        ReadError {
            kind,
            offset,
            location: Locator::new(text).locate(offset),
        }
    }
}

impl ReadError {
    /// The cause.
    #[must_use]
    pub fn kind(&self) -> ReadErrorKind {
        self.kind
    }

    /// The line, counted from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.location.line
    }

    /// The column, counted in characters from 1.
    #[must_use]
    pub fn column(&self) -> usize {
        self.location.column
    }

    /// The place as a byte offset into the text.
    #[must_use]
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Whether the input ended inside a form, so that a prompt should ask for another line.
    #[must_use]
    pub fn is_incomplete(&self) -> bool {
        matches!(self.kind, ReadErrorKind::UnexpectedEnd(_))
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "line {}, column {}: {}",
            self.line(),
            self.column(),
            self.kind
        )
    }
}

impl Error for ReadError {}

impl fmt::Display for ReadErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnexpectedEnd(Unfinished::List) => "this list is never closed",
            Self::UnexpectedEnd(Unfinished::String) => "this string is never closed",
            Self::UnexpectedEnd(Unfinished::Symbol) => "this `|` is never closed",
            Self::UnexpectedEnd(Unfinished::Comment) => "this comment is never closed",
            Self::UnexpectedEnd(Unfinished::Prefix) => {
                "the input ends with nothing after this mark"
            }
            Self::UnmatchedClose(bracket) => return write!(f, "this `{bracket}` closes no list"),
            Self::WrongClose { expected } => {
                return write!(f, "expected `{expected}` to close the list")
            }
            Self::MissingForm => "the list ends with no form after this mark",
            Self::MisplacedDot => "a dot needs elements before it and exactly one after it",
            Self::BadEscape => r"not a valid escape; a backslash itself is written `\\`",
            Self::UnexpectedCharacter(space) if space.is_whitespace() => {
                return write!(f, "{space:?} looks like a space but is not one; retype it")
            }
            Self::UnexpectedCharacter(character) => {
                return write!(f, "unexpected character {character:?}")
            }
            Self::Empty => "expected a form, found none",
            Self::TrailingInput => "expected one form, found more; `read_all` reads several",
            Self::TooLarge => "too large: spans reach 4 GiB of text and 2^31 nodes a form",
        })
    }
}
