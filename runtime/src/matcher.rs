//! Patterns that are functions: `#with`, and what `patterns!` defines.

use std::ops::ControlFlow;

use crate::{Position, Sequence};

/// What the rest of a match says: `Continue` to ask for another way, `Break` to stop searching.
pub type Flow = ControlFlow<()>;

/// The rest of a match. It takes the position where a matcher ended and the value it yields.
pub type Rest<'r, S, Y = ()> = &'r mut dyn FnMut(Position<S>, Y) -> Flow;

/// A pattern of your own, for `#with(matcher)`. Any function of the right shape is one.
///
/// `S` is [`Text`](crate::Text), `&[T]` or [`Segment`](crate::Segment). `name @ #with(…)` binds the
/// `Y` that the matcher yields or, if that is `()`, what it matched.
///
/// ```
/// use flipmatch::{match_all, Flow, Position, Rest, Text};
///
/// /// SPITBOL's BREAKX: up to each of these characters in turn.
/// fn breakx<'s>(set: &'static str) -> impl Fn(Position<Text<'s>>, Rest<'_, Text<'s>>) -> Flow {
///     move |mut at, rest| {
///         while let Some((character, next)) = at.split() {
///             if set.contains(character) {
///                 rest(at, ())?;
///             }
///             at = next;
///         }
///         Flow::Continue(())
///     }
/// }
///
/// assert_eq!(match_all!("a,b,c", text(front @ #with(breakx(",")) $) => front), ["a", "a,b"]);
/// ```
pub trait Matcher<S: Sequence, Y = ()> {
    /// Calls `rest` once for each way to match from `at`, best first.
    ///
    /// When `rest` returns `Break`, return that at once; `?` does. Return `Continue` when no way is
    /// left. A `Break` of your own fails the whole match, as `#abort()` does.
    fn search(&self, at: Position<S>, rest: Rest<'_, S, Y>) -> Flow;
}

impl<S: Sequence, Y, F: Fn(Position<S>, Rest<'_, S, Y>) -> Flow> Matcher<S, Y> for F {
    #[inline]
    fn search(&self, at: Position<S>, rest: Rest<'_, S, Y>) -> Flow {
        self(at, rest)
    }
}

/// Finds the matcher behind any number of references, by method lookup.
pub trait Run<S: Sequence, Y>: Matcher<S, Y> {
    #[inline]
    fn search_as_matcher(&self, at: Position<S>, rest: Rest<'_, S, Y>) -> Flow {
        self.search(at, rest)
    }
}

impl<S: Sequence, Y, M: Matcher<S, Y> + ?Sized> Run<S, Y> for M {}

/// Runs a closure written inside `#with`, whose parameter types follow from `at`.
#[inline]
pub fn search_with<S: Sequence, Y>(
    at: Position<S>,
    matcher: impl FnOnce(Position<S>, Rest<'_, S, Y>) -> Flow,
    rest: Rest<'_, S, Y>,
) -> Flow {
    matcher(at, rest)
}

/// Chooses what `name @ #pattern()` binds: the inherent method wins if nothing was yielded.
pub struct Yielded<Y>(pub Y);

impl Yielded<()> {
    #[inline]
    pub fn or_matched<E>(self, extent: E) -> E {
        extent
    }
}

pub trait YieldedValue<Y>: Sized {
    fn or_matched<E>(self, extent: E) -> Y;
}

impl<Y> YieldedValue<Y> for Yielded<Y> {
    #[inline]
    fn or_matched<E>(self, _: E) -> Y {
        self.0
    }
}

/// Lets alternatives that call patterns share one copy of what follows them.
#[inline]
pub fn join<T>(
    alternatives: impl FnOnce(&mut dyn FnMut(T) -> Flow) -> Flow,
    mut rest: impl FnMut(T) -> Flow,
) -> Flow {
    alternatives(&mut rest)
}

/// Which a repetition tries first: another round, or what follows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prefer {
    More,
    Fewer,
}

/// Repeats a body that calls patterns. Each round waits inside its callee, on a stack that grows.
pub fn repeat<T: Copy>(
    prefer: Prefer,
    start: T,
    round: &impl Fn(T, &mut dyn FnMut(T) -> Flow) -> Flow,
    rest: &mut impl FnMut(T) -> Flow,
) -> Flow {
    if prefer == Prefer::Fewer {
        rest(start)?;
    }
    at_least_once(prefer, start, round, rest)?;
    match prefer {
        Prefer::More => rest(start),
        Prefer::Fewer => Flow::Continue(()),
    }
}

/// As [`repeat`], without the way that takes no round.
pub fn at_least_once<T: Copy>(
    prefer: Prefer,
    start: T,
    round: &impl Fn(T, &mut dyn FnMut(T) -> Flow) -> Flow,
    rest: &mut impl FnMut(T) -> Flow,
) -> Flow {
    round(start, &mut |next| {
        if crate::stack::is_low() {
            return crate::stack::grown(|| repeat(prefer, next, round, rest));
        }
        repeat(prefer, next, round, rest)
    })
}

/// Calls the rest of the match from inside a pattern that may have recursed deeply.
#[inline]
pub fn proceed<S, Y>(rest: Rest<'_, S, Y>, at: Position<S>, yielded: Y) -> Flow {
    if crate::stack::is_low() {
        return crate::stack::grown(|| rest(at, yielded));
    }
    rest(at, yielded)
}

/// The one result of a definition that has no other: where it ended, and what it yields.
pub type Found<S, Y> = Option<(Position<S>, Y)>;

#[inline]
pub fn proceed_if<S, Y>(rest: Rest<'_, S, Y>, found: Found<S, Y>) -> Flow {
    found.map_or(Flow::Continue(()), |(at, yielded)| {
        proceed(rest, at, yielded)
    })
}
