//! The pattern language of `flipmatch`: its tree, parser, checker and printer.
//!
//! The macros and the interpreter are its two [`Host`]s. It has no stable interface of its own.

#![expect(
    clippy::missing_errors_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    reason = "only the two hosts use this crate, and every error is the user's first mistake"
)]

pub mod check;
pub mod forms;
mod host;
pub mod parse;
pub mod rules;
pub mod tree;

pub use host::{Checked, Engine, Host, HostCode, HostName, Size};
