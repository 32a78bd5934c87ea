//! Patterns compiled to plain loops.

pub mod read;
mod value;

pub use read::{read_all, ReadError, ReadErrorKind};
pub use value::{flatten, unflatten, Iter, UnflattenError, Value};
