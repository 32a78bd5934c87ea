//! Patterns with gaps, repeated names and search, compiled to plain loops over lists, slices and text.
//!
//! ```
//! use flipmatch::{flip, list, match_pat};
//!
//! let words = list!(A W X Y Z A B C D E B C D);
//! let moved = flip!(words, ($ $3 A $ $1 B $) => (#1 #5 #4 #2 C #7));
//! assert_eq!(moved, Some(list!(A W E B C D X Y Z C C D)));
//!
//! let twice = match_pat!([3, 1, 4, 1, 5], [.., x, between @ .., x, ..] => (*x, between.len()));
//! assert_eq!(twice, Some((1, 1)));
//!
//! let call = match_pat!("y = f(g(x), 2);", text($ name @ #span('a'..='z') "(" args @ #bal() ")" $) => (name, args));
//! assert_eq!(call, Some(("f", "g(x), 2")));
//! ```
//!
//! Start at [`match_pat!`] and [`flip!`]. The reference of the pattern language is `docs/patterns.md`
//! in the repository.
//!
//! | feature | adds |
//! |---|---|
//! | `inspect` | [`expansion!`], the generated code as text |
//! | `trace` | a running account of every search |
//! | `steps` | a count of the work that searches do, for tests |
//! | `lexpr`, `serde_json` | [`Tree`] for that crate's `Value` |
//! | `unpooled` | an allocation for each list cell, for memory checkers and heap profilers |

#[doc(hidden)]
#[path = "generated.rs"]
pub mod __private;
mod count;
mod filter;
mod grammar;
mod leftover;
mod list;
mod macros;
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
pub use rules::{Event, Limit, Limits, Rewritable, Rewriter, RuleError, RuleId, Rules, Runner};
pub use text::{Characters, Piece, Text};
pub use tree::{Items, Pairs, Tree};
pub use value::{flatten, print_flat, unflatten, Iter, UnflattenError, Value};
