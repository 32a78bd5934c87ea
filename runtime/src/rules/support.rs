//! What only the code that `rules!` generates needs.

use std::cell::OnceCell;

use super::{Rewriter, RuleError, RuleId};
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

/// The elements of `list`, if it is a proper list of `N`.
#[inline]
#[must_use]
pub fn arguments<const N: usize>(mut list: &Value) -> Option<[&Value; N]> {
    let mut arguments = [list; N];
    for argument in &mut arguments {
        (*argument, list) = list.as_pair()?;
    }
    list.is_nil().then_some(arguments)
}

#[must_use]
pub fn label(labels: &[&str], rule: RuleId) -> String {
    let known = labels.get(usize::from(rule.0));
    known.map_or_else(
        || format!("rule {}", u32::from(rule.0) + 1),
        |&label| label.into(),
    )
}

/// A splice in a rule's format, counted against the limit on cells.
#[inline]
pub fn counted_splice<How>(rewriter: Rewriter<'_>, run: impl Splice<How>, tail: Value) -> Value {
    if rewriter.make_room(run.least_cells(&tail)).is_err() {
        // The run is over, and gives that error whatever is built from here on.
        return tail;
    }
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
