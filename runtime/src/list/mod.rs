//! Lists as a subject: entering one, and stepping through it.

pub mod build;
pub mod column;
pub mod compare;
pub mod edit;
pub mod nested;
pub mod segment;

use std::marker::PhantomData;

use crate::position::Sealed;
use crate::{Items, Pairs, Position, Segment, Sequence, Tree};

/// What is left of a list of `T`.
pub struct List<'a, T, I>(I, PhantomData<&'a T>);

impl<T, I: Copy> Clone for List<'_, T, I> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, I: Copy> Copy for List<'_, T, I> {}

impl<T, I> Sealed for List<'_, T, I> {}

impl<'a, T, I: Items<'a, T>> Sequence for List<'a, T, I> {
    type Item = &'a T;
    type Run = Segment<'a, T, I>;
    type Public = Segment<'a, T, I>;

    #[inline]
    fn split(self) -> Option<(&'a T, Self)> {
        crate::steps::add(1);
        match self.0.split() {
            Some((item, next)) => Some((item, Self(next, PhantomData))),
            None => None,
        }
    }

    #[inline]
    fn remaining(self) -> usize {
        self.0.remaining()
    }

    #[inline]
    fn is_end(self) -> bool {
        self.0.is_end()
    }

    #[inline]
    fn is_proper(self) -> bool {
        self.0.is_proper()
    }

    #[inline]
    fn skip(self, count: usize) -> Option<Self> {
        // A short skip is cheaper to try than to measure; a long one must not walk in vain.
        if count > 8 && count > self.remaining() {
            return None;
        }
        crate::steps::add(count);
        Some(Self(self.0.skip(count)?, PhantomData))
    }

    #[inline]
    fn end(self) -> Self {
        Self(self.0.end(), PhantomData)
    }

    #[inline]
    fn until(self, end: Self) -> Self::Run {
        Segment::new(self.0, self.remaining().saturating_sub(end.remaining()))
    }

    #[inline]
    fn publish(self) -> Self::Public {
        Segment::new(self.0, self.remaining())
    }

    #[inline]
    fn resume(self, public: Self::Public) -> Self {
        Self(public.items().unwrap_or(self.0), PhantomData)
    }
}

#[doc(hidden)]
impl<'a, T, I: Items<'a, T>> Position<List<'a, T, I>> {
    #[inline]
    pub fn tail(self) -> Option<&'a T>
    where
        I: Pairs<'a, T>,
    {
        Some(self.0 .0.tail())
    }
}

/// Something a sub-pattern `( … )` can look into.
pub trait Enter: Copy {
    type Inside: Sequence;

    fn inside(self) -> Option<Self::Inside>;

    fn elements(self) -> <Self::Inside as Sequence>::Run;
}

#[diagnostic::do_not_recommend]
impl<'a, T: Tree> Enter for &'a T {
    type Inside = List<'a, T, T::Items<'a>>;

    #[inline]
    fn inside(self) -> Option<Self::Inside> {
        self.items().map(|items| List(items, PhantomData))
    }

    #[inline]
    fn elements(self) -> Segment<'a, T, T::Items<'a>> {
        enter(self).map_or(Segment::one(self), Position::rest)
    }
}

/// The start of `node`, if it is a list.
#[inline]
pub fn enter<N: Enter>(node: N) -> Option<Position<N::Inside>> {
    node.inside().map(Position)
}

/// The elements of `node`. An atom is its own.
#[inline]
pub fn elements<N: Enter>(node: N) -> <N::Inside as Sequence>::Run {
    node.elements()
}

/// The start of a run that holds only `node`.
#[inline]
pub fn only<T: Tree>(node: &T) -> Position<Segment<'_, T, T::Items<'_>>> {
    Position(Segment::one(node))
}
