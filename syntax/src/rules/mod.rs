//! What a set of rules means beyond each rule alone: its operators, and which work it may share.

mod operators;
mod sharing;

pub use operators::{Operator, Part, arrange};
pub use sharing::{Effects, repeated};
