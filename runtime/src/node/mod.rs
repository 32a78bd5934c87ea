//! Typed trees as a subject. A macro sees no types, so these traits let the compiler find the way
//! from a field to what a pattern asks for, and from a format's value to its field.
//!
//! Two devices recur. A trait with a `Way` parameter has one impl for each way, and the compiler
//! takes the one that fits. Where several may fit, method lookup tries them in a fixed order.

pub mod compare;
pub mod edit;
pub mod fields;
pub mod fit;
pub mod indexed;
pub mod term;
pub mod view;
