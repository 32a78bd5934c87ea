//! Yields that wait until the match has succeeded, so that none is cloned or made in vain.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use smallvec::SmallVec;

use super::chart::{Called, Chart};
use crate::matcher::Found;
use crate::{Flow, Position, Sequence};

/// The yield of one result of a call.
pub enum Yield<S, Y> {
    Made(Y),
    /// That of the first way in which the call gets to this position.
    Unmade(Called<'static, (), S, Y>, Position<S>),
    /// The call puts it here as it returns, if the rest of the match has stopped the search.
    Awaited(Rc<Cell<Option<Y>>>),
    /// No one wants it, it has been taken, or a test has changed its answer.
    Missing,
}

/// The rest of a match that tests no yield.
pub type Onward<'r, S, Y> = &'r mut dyn FnMut(Position<S>, Yield<S, Y>) -> Flow;

/// A name binds what a call matched if it yields nothing: this method wins over that of [`OrMatched`].
impl<S> Yield<S, ()> {
    #[inline]
    #[expect(clippy::unused_self, reason = "the type of `self` selects the method")]
    pub fn or_matched<E>(self, extent: E) -> Yield<S, E> {
        Yield::Made(extent)
    }
}

pub trait OrMatched: Sized {
    #[inline]
    #[must_use]
    fn or_matched<E>(self, _: E) -> Self {
        self
    }
}

impl<S, Y> OrMatched for Yield<S, Y> {}

/// The position only says what the subject is.
#[inline]
pub fn made<S, Y>(_: Position<S>, value: Y) -> Yield<S, Y> {
    Yield::Made(value)
}

/// `rest`, for a search that makes each yield.
#[inline]
pub fn eager<S, Y>(rest: Onward<'_, S, Y>) -> impl FnMut(Position<S>, Y) -> Flow + use<'_, S, Y> {
    |to, value| rest(to, Yield::Made(value))
}

/// Hands the rest of the match the one result that it can use, if there is one.
#[inline]
pub fn hand_over<S, Y>(found: Found<S, Y>, rest: Onward<'_, S, Y>) -> Flow {
    crate::matcher::proceed_if(&mut eager(rest), found)
}

/// The yields of one call in a pattern: one, or one for each round of a repetition.
pub struct Yields<S, Y> {
    slots: RefCell<SmallVec<[Yield<S, Y>; 1]>>,
    is_wanted: bool,
}

impl<S, Y> Yields<S, Y> {
    #[inline]
    #[must_use]
    pub fn new(is_wanted: bool) -> Self {
        let slots = RefCell::default();
        Self { slots, is_wanted }
    }
}

impl<S: Sequence, Y> Yields<S, Y> {
    #[inline]
    pub fn count(&self) -> usize {
        self.slots.borrow().len()
    }

    /// Keeps `value` after the first `count`. The search has backed out of any others.
    #[inline]
    pub fn keep(&self, count: usize, value: Yield<S, Y>) -> Kept<'_, Y> {
        let mut slots = self.slots.borrow_mut();
        slots.truncate(count);
        let index = slots.len();
        slots.extend(self.is_wanted.then_some(value));
        Kept {
            yields: self,
            index,
        }
    }
}

/// [`Yields`] without its kind of subject, which may differ between alternatives.
trait Source<Y> {
    fn take(&self, index: usize, chart: &Chart) -> Option<Y>;
}

impl<S: Sequence, Y> Source<Y> for Yields<S, Y> {
    fn take(&self, index: usize, chart: &Chart) -> Option<Y> {
        let kept = std::mem::replace(&mut self.slots.borrow_mut()[index], Yield::Missing);
        match kept {
            Yield::Made(value) => Some(value),
            Yield::Unmade(call, to) => call.make((), chart, to),
            Yield::Awaited(slot) => slot.take(),
            Yield::Missing => None,
        }
    }
}

/// Stands for a yield while the search goes on.
pub struct Kept<'k, Y> {
    yields: &'k dyn Source<Y>,
    index: usize,
}

impl<Y> Clone for Kept<'_, Y> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<Y> Copy for Kept<'_, Y> {}

/// What a name holds in place of yields.
pub trait Take {
    type Value;

    /// It fails only if a test has changed its answer.
    fn take_from(self, chart: &Chart) -> Option<Self::Value>;
}

#[inline]
pub fn take<T: Take>(held: T, chart: &Chart) -> Option<T::Value> {
    held.take_from(chart)
}

impl<Y> Take for Kept<'_, Y> {
    type Value = Y;

    #[inline]
    fn take_from(self, chart: &Chart) -> Option<Y> {
        self.yields.take(self.index, chart)
    }
}

impl<T: Take> Take for Option<T> {
    type Value = Option<T::Value>;

    #[inline]
    fn take_from(self, chart: &Chart) -> Option<Self::Value> {
        self.map_or(Some(None), |held| held.take_from(chart).map(Some))
    }
}

impl<T: Take> Take for Vec<T> {
    type Value = Vec<T::Value>;

    #[inline]
    fn take_from(self, chart: &Chart) -> Option<Self::Value> {
        self.into_iter().map(|held| held.take_from(chart)).collect()
    }
}
