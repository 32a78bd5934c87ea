//! What only the code that `rules!` generates needs.

use std::cell::OnceCell;

use super::{Rewriter, RuleError};
use crate::list::build::Splice;
use crate::Value;

/// What the rules for a term made of it.
pub enum Outcome {
    Unmatched,
    Done(Value),
    /// A new term that is itself to be rewritten, by the caller's loop so that it takes no depth.
    Again(Value),
}

/// Rewrites the root of `term` for as long as `step` hands back another term.
///
/// # Errors
/// Those of `step`.
#[inline]
pub fn settle(
    term: &Value,
    step: impl Fn(&Value) -> Result<Outcome, RuleError>,
) -> Result<Option<Value>, RuleError> {
    let mut latest = None;
    loop {
        match step(latest.as_ref().unwrap_or(term))? {
            Outcome::Unmatched => return Ok(latest),
            Outcome::Done(result) => return Ok(Some(result)),
            Outcome::Again(next) => latest = Some(next),
        }
    }
}

/// A splice in a rule's format, counted against the limit on cells.
#[inline]
pub fn counted_splice<How>(rewriter: Rewriter<'_>, run: impl Splice<How>, tail: Value) -> Value {
    let (list, cells) = run.onto(tail);
    rewriter.built(cells);
    list
}

/// Keeps the terms that transforms compute alive while names borrow from them.
#[derive(Default)]
pub struct Scratch(OnceCell<typed_arena::Arena<Value>>);

impl Scratch {
    pub fn keep(&self, term: Value) -> &Value {
        self.0
            .get_or_init(|| typed_arena::Arena::with_capacity(4))
            .alloc(term)
    }
}
