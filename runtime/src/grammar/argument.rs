//! A pattern as the argument of a definition, where the macro cannot put it in place.

use std::marker::PhantomData;

use crate::{Characters, Flow, Matcher, Position, Rest, Sequence, Text};

#[diagnostic::on_unimplemented(
    message = "this parameter takes a pattern, and `{Self}` is none",
    note = "outside the `patterns!` of the callee, a pattern starts with `#`: put it in `#seq( … )`"
)]
pub trait Argument<S: Sequence>: Copy {
    /// What `name @` would bind.
    type Yield;

    fn search(self, at: Position<S>, rest: Rest<'_, S, Self::Yield>) -> Flow;
}

pub struct Given<F, Y>(F, PhantomData<fn() -> Y>);

impl<F: Copy, Y> Clone for Given<F, Y> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<F: Copy, Y> Copy for Given<F, Y> {}

/// The position only tells the closure its types.
#[inline]
pub fn given<S, Y, F>(_: Position<S>, search: F) -> Given<F, Y>
where
    F: Fn(Position<S>, Rest<'_, S, Y>) -> Flow + Copy,
{
    Given(search, PhantomData)
}

impl<S: Sequence, Y, F: Fn(Position<S>, Rest<'_, S, Y>) -> Flow + Copy> Argument<S>
    for Given<F, Y>
{
    type Yield = Y;

    #[inline]
    fn search(self, at: Position<S>, rest: Rest<'_, S, Y>) -> Flow {
        self.0(at, rest)
    }
}

macro_rules! literals {
    ($($literal:ty),*) => {$(
        impl<'s, T: Characters + ?Sized> Argument<Text<'s, T>> for $literal {
            type Yield = &'s T;

            #[inline]
            fn search(self, at: Position<Text<'s, T>>, rest: Rest<'_, Text<'s, T>, &'s T>) -> Flow {
                at.strip(&self).map_or(Flow::Continue(()), |to| rest(to, at.until(to)))
            }
        }
    )*};
}
literals!(&str, char);

#[inline]
pub fn yielding<S: Sequence, A: Argument<S>>(pattern: A) -> impl Matcher<S, A::Yield> {
    move |at, rest: Rest<'_, S, A::Yield>| pattern.search(at, rest)
}

/// For a parameter with no `->`.
#[inline]
pub fn matching<S: Sequence>(pattern: impl Argument<S>) -> impl Matcher<S> {
    move |at, rest: Rest<'_, S>| pattern.search(at, &mut |to, _| rest(to, ()))
}
