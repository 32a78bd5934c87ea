//! The reader and the printer.

mod dialects;
mod encodings;
mod lisp;
mod properties;
mod spans;
