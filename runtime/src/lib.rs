//! Patterns compiled to plain loops.

pub mod read;
mod value;

pub use value::{flatten, unflatten, Iter, UnflattenError, Value};
