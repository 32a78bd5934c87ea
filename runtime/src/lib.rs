#![cfg_attr(all(doc, not(doctest)), doc = flipmatch_macros::page!("README.md"))]

#[doc(hidden)]
#[path = "generated.rs"]
pub mod __private;
mod count;
mod filter;
mod grammar;
mod leftover;
mod list;
mod macros;
// The workspace runs the examples of the manual, with the crates that they use.
#[cfg(all(doc, not(doctest)))]
pub mod manual;
mod matcher;
mod node;
mod parse;
mod position;
pub mod read;
mod replace;
mod rules;
mod search;
mod slice;
mod stack;
#[cfg(feature = "steps")]
pub mod steps;
#[cfg(not(feature = "steps"))]
mod steps;
mod subject;
mod text;
#[cfg(feature = "trace")]
pub mod trace;
mod tree;
mod value;

pub use flipmatch_macros::Term;
pub use leftover::Leftover;
pub use list::segment::{Elements, Segment};
pub use matcher::{Flow, Matcher, Rest};
pub use node::term::Term;
pub use parse::ParseError;
pub use position::{Position, Sequence};
pub use read::{read_all, ReadError, ReadErrorKind};
#[doc(hidden)]
pub use rules::revisits::Revisits;
pub use rules::{Event, Limit, Limits, Rewritable, Rewriter, RuleError, RuleId, Rules, Runner};
pub use text::{Characters, Piece, Text};
pub use tree::{Items, Pairs, Tree};
pub use value::{flatten, print_flat, unflatten, Iter, UnflattenError, Value};
