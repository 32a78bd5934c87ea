//! The patterns, formats and rules of [`flipmatch`] as run-time data.
//!
//! The notation is that of the macros' list patterns, and so are the results and their order. In
//! place of Rust code stand calls of named functions, built in or added to a [`Syntax`].
//!
//! ```
//! use flipmatch_interpreter::{Format, Pattern};
//!
//! let pattern: Pattern = "($ (at ?x ?y) $) if x < 0".parse()?;
//! let format: Format = "(#1 (at {-x} ?y) #3)".parse()?;
//! let mirrored = pattern.flip(&"(pad 1 (at -2 5) smd)".parse()?, &format)?;
//! assert_eq!(mirrored, Some("(pad 1 (at 2 5) smd)".parse()?));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Start at [`Pattern`] and [`RuleSet`]. The manual is `docs/run-time.md` in the repository.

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
