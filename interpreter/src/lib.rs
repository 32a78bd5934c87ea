#![doc = include_str!("../README.md")]
//!
//! Start at [`Pattern`] and [`RuleSet`].

// In layers. A module imports from those above it here, and from none below; a test sees to it.

mod error;

// What the text of a pattern is read against.
mod builtin;
mod function;
mod language;
mod syntax;

// Text to tree.
mod parse;
mod tree;

// Tree to instructions.
mod compile;
mod filter;
mod program;

// What a search records, and what is made of that.
mod build;
mod context;
mod eval;
mod marks;
mod parsing;
mod provenance;
mod state;

mod machine;

// What users hold.
mod embed;
mod format;
mod pattern;
mod read;
mod rules;

mod export;

pub use builtin::functions::{is_true, subst, truth};
pub use embed::{Embedded, Parsed, catching};
pub use error::{Error, SyntaxError};
pub use export::ExportError;
#[doc(hidden)]
pub use filter::{Filter, ListFilter};
pub use format::Format;
pub use function::Arity;
pub use language::Language;
pub use parsing::Parsing;
pub use pattern::{Matches, Pattern, Runs};
pub use provenance::{Origin, Traced};
pub use rules::{EditError, LiveRules, Rule, RulePart, RuleSet};
pub use syntax::Syntax;

/// How deep the text of a pattern may nest, and how deep patterns may call others through `#with`.
pub const NESTING_LIMIT: usize = 128;

/// The steps that a search may take to its next match, unless it is given another limit.
pub const DEFAULT_STEP_LIMIT: u64 = 100_000_000;

#[cfg(doctest)]
#[doc = include_str!("../../docs/run-time.md")]
struct Manual;
