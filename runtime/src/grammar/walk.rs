//! One run of a definition, which offers its ends to its caller or makes the yield for one of them.

use std::cell::Cell;

use super::chart::Chart;
use super::front::{Front, NeededBlanks};
use super::keys::Key;
use super::yields::{Onward, Yield, Yields};
use crate::{steps, Flow, Position, Sequence};

/// The search of one definition, with its arguments. It offers its ends to the [`Walk`] until that
/// takes one, and then returns its yield if that is wanted.
pub type Walker<A, S, Y> = fn(A, Position<S>, &Walk<'_, S>) -> Option<Y>;

/// What a walk shares with the calls that end it.
pub(super) struct Run<'r, S> {
    pub chart: &'r Chart,
    pub number: usize,
    pub next: NeededBlanks,
    pub goal: Goal<'r, S>,
    /// The end at which it has stopped.
    pub taken: Cell<Option<Position<S>>>,
}

pub(super) enum Goal<'r, S> {
    /// To hand each end to the rest of the match.
    Each(&'r dyn Fn(Position<S>) -> Flow),
    /// To make the yield for this end.
    Yield(Position<S>),
}

pub struct Walk<'w, S> {
    pub(super) run: &'w Run<'w, S>,
    /// One for each argument.
    pub(super) keys: &'w [Key],
}

impl<'w, S: Sequence> Walk<'w, S> {
    #[inline]
    #[must_use]
    pub fn chart(&self) -> &'w Chart {
        self.run.chart
    }

    #[inline]
    #[must_use]
    pub fn key(&self, parameter: usize) -> Key {
        self.keys[parameter]
    }

    /// What follows the call.
    #[inline]
    #[must_use]
    pub fn next(&self) -> Front {
        self.run.next.front()
    }

    #[inline]
    #[must_use]
    pub fn wants_yield(&self) -> bool {
        matches!(self.run.goal, Goal::Yield(_))
    }

    #[inline]
    #[must_use]
    pub fn yields<T, Y>(&self) -> Yields<T, Y> {
        Yields::new(self.wants_yield())
    }

    /// Whether the run stops with this end.
    #[must_use]
    pub fn takes(&self, to: Position<S>) -> bool {
        steps::add(1);
        let Run { goal, taken, .. } = self.run;
        let is_taken = taken.get().is_some()
            || match goal {
                Goal::Each(rest) => crate::stack::with_room(|| rest(to)).is_break(),
                Goal::Yield(end) => to.is_at(*end),
            };
        taken.set(is_taken.then_some(to));
        is_taken
    }

    /// Makes a call that nothing follows. `rest` hears only of the end at which the run stops.
    pub fn pass_on<A, Y>(
        &self,
        walker: Walker<A, S, Y>,
        (keys, arguments): (&[Key], A),
        from: Position<S>,
        rest: Onward<'_, S, Y>,
    ) -> Flow {
        let run = self.run;
        if !(run.chart).is_new_tail(run.number, walker as usize, keys, from.remaining()) {
            return Flow::Continue(());
        }
        let value = walker(arguments, from, &Walk { run, keys });
        run.taken.get().map_or(Flow::Continue(()), |to| {
            rest(to, value.map_or(Yield::Missing, Yield::Made))
        })
    }
}
