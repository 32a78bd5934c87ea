//! A pattern as the argument of a definition, where the macro cannot put it in place.

use std::marker::PhantomData;

use super::chart::{Called, Chart};
use super::front::Front;
use super::keys::Origin;
use super::walk::Walk;
use super::yields::{eager, Onward};
use crate::{Characters, Flow, Position, Rest, Sequence, Text};

#[diagnostic::on_unimplemented(
    message = "this parameter takes a pattern, and `{Self}` is none",
    note = "outside the `patterns!` of the callee, a pattern starts with `#`: put it in `#seq( … )`"
)]
pub trait Argument<S: Sequence>: Copy {
    /// What `name @` would bind.
    type Yield;

    fn front(self) -> Front;

    /// Gives every result.
    fn search(self, at: Position<S>, rest: Rest<'_, S, Self::Yield>) -> Flow;

    fn walk(self, at: Position<S>, walk: &Walk<'_, S>) -> Option<Self::Yield>;
}

/// As the `first` of a definition.
pub fn first_of<S: Sequence, A: Argument<S>>(
    pattern: A,
    at: Position<S>,
    origins: [Origin; 1],
    next: Front,
    chart: &Chart,
    rest: Onward<'_, S, A::Yield>,
) -> Flow {
    if !chart.remembers() {
        return pattern.search(at, &mut eager(rest));
    }
    let keys = origins.map(|origin| chart.key(origin, || None));
    chart.each_end_with(
        &Called::new(A::walk, &keys, at, next),
        (pattern, pattern),
        rest,
    )
}

/// The functions of an [`Argument`].
pub struct Given<Functions, Y>(Functions, PhantomData<fn() -> Y>);

impl<Functions: Copy, Y> Clone for Given<Functions, Y> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<Functions: Copy, Y> Copy for Given<Functions, Y> {}

/// The position only tells the closures their types.
#[inline]
pub fn given<S, Y, E, F, W>(_: Position<S>, front: E, search: F, walk: W) -> Given<(E, F, W), Y>
where
    E: Fn() -> Front + Copy,
    F: Fn(Position<S>, Rest<'_, S, Y>) -> Flow + Copy,
    W: Fn(Position<S>, &Walk<'_, S>) -> Option<Y> + Copy,
{
    Given((front, search, walk), PhantomData)
}

impl<S: Sequence, Y, E, F, W> Argument<S> for Given<(E, F, W), Y>
where
    E: Fn() -> Front + Copy,
    F: Fn(Position<S>, Rest<'_, S, Y>) -> Flow + Copy,
    W: Fn(Position<S>, &Walk<'_, S>) -> Option<Y> + Copy,
{
    type Yield = Y;

    #[inline]
    fn front(self) -> Front {
        (self.0 .0)()
    }

    #[inline]
    fn search(self, at: Position<S>, rest: Rest<'_, S, Y>) -> Flow {
        (self.0 .1)(at, rest)
    }

    #[inline]
    fn walk(self, at: Position<S>, walk: &Walk<'_, S>) -> Option<Y> {
        (self.0 .2)(at, walk)
    }
}

macro_rules! literals {
    ($($literal:ty),*) => {$(
        impl<'s, T: Characters + ?Sized> Argument<Text<'s, T>> for $literal {
            type Yield = &'s T;

            #[inline]
            fn front(self) -> Front {
                crate::text::Piece::<T>::with_bytes(&self, Front::of_bytes)
            }

            #[inline]
            fn search(self, at: Position<Text<'s, T>>, rest: Rest<'_, Text<'s, T>, &'s T>) -> Flow {
                at.strip(&self).map_or(Flow::Continue(()), |to| rest(to, at.until(to)))
            }

            #[inline]
            fn walk(self, at: Position<Text<'s, T>>, walk: &Walk<'_, Text<'s, T>>) -> Option<&'s T> {
                at.strip(&self).filter(|&to| walk.takes(to)).map(|to| at.until(to))
            }
        }
    )*};
}
literals!(&str, char);

/// Marks a parameter with a `->`, or one that is passed on, for the macro that reads the call.
#[inline]
pub fn yielding<A>(pattern: A) -> A {
    pattern
}

/// For a parameter with no `->`.
#[inline]
pub fn matching<A>(pattern: A) -> Matching<A> {
    Matching(pattern)
}

#[derive(Clone, Copy)]
pub struct Matching<A>(A);

impl<S: Sequence, A: Argument<S>> Argument<S> for Matching<A> {
    type Yield = ();

    #[inline]
    fn front(self) -> Front {
        self.0.front()
    }

    #[inline]
    fn search(self, at: Position<S>, rest: Rest<'_, S>) -> Flow {
        self.0.search(at, &mut |to, _| rest(to, ()))
    }

    #[inline]
    fn walk(self, at: Position<S>, walk: &Walk<'_, S>) -> Option<()> {
        self.0.walk(at, walk).map(drop)
    }
}
