//! Reading and printing S-expressions.

mod dialect;
mod print;

pub use dialect::{Dialect, UnknownDialect};
