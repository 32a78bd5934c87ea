//! What only the code that `rules!` generates needs.

use std::cell::OnceCell;

use super::{Rewriter, RuleError, RuleId};
use crate::list::build::Splice;
use crate::{Leftover, Segment, Sequence, Value};

pub type Rewritten<T> = Result<T, RuleError>;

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

#[inline]
#[must_use]
pub fn has_head(term: &Value, heads: &[&str]) -> bool {
    (term.car().and_then(Value::as_symbol)).is_some_and(|head| heads.contains(&head))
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

/// What an `#any_order` left of a list, to be spliced. At a list's end it shares the cells after
/// the last element that was taken.
pub struct Others<S, const TAKEN: usize>(pub Leftover<S, TAKEN>);

impl<'a, S, const TAKEN: usize> Splice<Self> for Others<S, TAKEN>
where
    S: Sequence<Item = &'a Value, Run = Segment<'a>>,
{
    #[inline]
    fn onto(self, tail: Value) -> (Value, usize) {
        let (count, tail) = self
            .copied(&tail)
            .map_or((self.0.len(), tail), |(count, shared)| {
                (count, shared.clone())
            });
        (
            Value::prepend(self.0.iter().take(count).cloned(), tail),
            count,
        )
    }

    #[inline]
    fn least_cells(&self, tail: &Value) -> usize {
        self.copied(tail).map_or(self.0.len(), |(count, _)| count)
    }

    fn add_to(self, out: &mut Vec<Value>) {
        out.extend(self.0.iter().cloned());
    }
}

impl<'a, S: Sequence<Item = &'a Value, Run = Segment<'a>>, const TAKEN: usize> Others<S, TAKEN> {
    /// How many come before the cells that can be shared, and those cells.
    #[inline]
    fn copied(&self, tail: &Value) -> Option<(usize, &'a Value)> {
        let shared = self.0.after_taken().filter(|_| tail.is_nil())?.as_tail()?;
        Some((self.0.len().checked_sub(shared.len())?, shared))
    }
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
