//! Reading and printing S-expressions.
//!
//! `str::parse`, [`read_all`] and `Display` use the Lisp dialect, and are all that most programs
//! need. For tools there are other [`Dialect`]s, a [`Reader`] that gives one form at a time, the
//! place in the text of every [`Node`], and [`decode`] for a file's bytes.
//!
//! ```
//! use flipmatch::read::{decode, Dialect, Reader};
//!
//! let file = decode(b"(pad 1 (at 1.50 0))")?;
//! for form in Reader::new(&file.text, Dialect::KiCad).with_spans() {
//!     let form = form?;
//!     let at = form.root().elements().last().unwrap();
//!     assert_eq!(at.value().to_string(), "(at 1.5 0)");
//!     assert_eq!(&file.text[at.span()], "(at 1.50 0)");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dialect;
mod encoding;
mod error;
mod lexer;
mod location;
mod number;
mod print;
mod quoted;
mod reader;
mod spans;

use std::str::FromStr;

pub use dialect::{Dialect, UnknownDialect};
pub use encoding::{decode, DecodeError, Decoded, Encoding};
pub use error::{ReadError, ReadErrorKind, Unfinished};
pub use location::{Location, Locator};
pub use print::{Printed, Unspellable};
pub use reader::{Forms, Reader};
pub use spans::{Children, Elements, Form, Node};

use crate::Value;

/// Reads every form of `text`, in the Lisp dialect.
///
/// # Errors
/// At the first thing that does not read, with its line, column and cause.
pub fn read_all(text: &str) -> Result<Vec<Value>, ReadError> {
    Dialect::Lisp.read_all(text)
}

impl Value {
    /// See [`read_all`].
    ///
    /// # Errors
    /// At the first thing that does not read.
    pub fn read_all(text: &str) -> Result<Vec<Self>, ReadError> {
        read_all(text)
    }
}

impl FromStr for Value {
    type Err = ReadError;

    /// Reads exactly one form, in the Lisp dialect.
    fn from_str(text: &str) -> Result<Self, ReadError> {
        Dialect::Lisp.read(text)
    }
}

impl Dialect {
    /// Reads the one form of `text`.
    ///
    /// # Errors
    /// If the text does not read, or holds no form or more than one.
    pub fn read(self, text: &str) -> Result<Value, ReadError> {
        Reader::new(text, self).only_form()
    }

    /// Reads every form of `text`.
    ///
    /// # Errors
    /// At the first thing that does not read.
    pub fn read_all(self, text: &str) -> Result<Vec<Value>, ReadError> {
        Reader::new(text, self).collect()
    }
}
