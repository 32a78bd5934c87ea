//! The scans over text that SNOBOL4's primitives and a `$` before a literal compile to.

use smallvec::SmallVec;

use super::set::Set;
use super::{Characters, Piece, Text};
use crate::filter::cases::{Cases, Numbers};
use crate::filter::class::Side;
use crate::filter::{needle, Filter};
use crate::{steps, Position};

#[doc(hidden)]
impl<'a, T: Characters + ?Sized> Position<Text<'a, T>> {
    #[inline]
    pub fn strip_any(self, set: impl Set) -> Option<Self> {
        steps::add(1);
        Some(Self(self.0.advanced(set.strip(self.0.ahead())?)))
    }

    #[inline]
    pub fn strip_other(self, set: impl Set) -> Option<Self> {
        steps::add(1);
        match set.strip(self.0.ahead()) {
            Some(_) => None,
            None => self.skip(1),
        }
    }

    /// The position after all the members of `set` that come next.
    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    #[must_use]
    pub fn past_members(self, set: impl Set) -> Self {
        Self(
            self.0
                .advanced(steps::passed(set.find(Side::Others, self.0.ahead()))),
        )
    }

    /// The position before the next member of `set`, or the end.
    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    #[must_use]
    pub fn past_others(self, set: impl Set) -> Self {
        Self(
            self.0
                .advanced(steps::passed(set.find(Side::Members, self.0.ahead()))),
        )
    }

    /// The numbers of the alternatives that may match here, in order.
    #[inline]
    #[must_use]
    pub fn cases<const N: usize>(self, cases: &Cases<N>) -> Numbers {
        cases.at(self.0.rest)
    }

    /// This position, inside a loop over many cases. If the compiler knew that it stays the same, it
    /// would start the work of every case before the loop, which mostly runs once.
    #[inline]
    #[must_use]
    pub fn anew(self) -> Self {
        Self(self.0.with_rest(std::hint::black_box(self.0.rest)))
    }

    /// Each position that `find` reports, searching on from one character after the last.
    #[inline]
    fn each_found(
        self,
        find: impl Fn(Self) -> Option<Self> + Clone,
    ) -> impl Iterator<Item = Self> + Clone {
        let (mut from, mut started) = (self, false);
        std::iter::from_fn(move || {
            if std::mem::replace(&mut started, true) {
                from = from.skip(1)?;
            }
            from = find(from)?;
            Some(from)
        })
    }

    /// Each position before a member of `set`.
    #[inline]
    pub fn before_members(self, set: impl Set) -> impl Iterator<Item = Self> + Clone {
        self.each_found(move |from| Some(from.past_others(set)).filter(|at| !at.is_end()))
    }

    /// Each position from here on that `filter` lets through.
    #[inline]
    pub fn candidates<F: Filter>(self, filter: F) -> Candidates<'a, T, F> {
        Candidates {
            start: self,
            from: 0,
            filter,
        }
    }

    /// The two ends of each longest run of members of `set`.
    #[inline]
    pub fn spans(mut self, set: impl Set) -> impl Iterator<Item = (Self, Self)> + Clone {
        std::iter::from_fn(move || {
            let start = self.past_others(set);
            self = start.past_members(set);
            self.is_past(start).then_some((start, self))
        })
    }

    /// As [`spans`](Self::spans), those at whose end `follower` passes. `set` is ASCII.
    #[inline]
    pub fn spans_before(
        self,
        set: impl Set,
        mut follower: impl Filter,
    ) -> impl Iterator<Item = (Self, Self)> + Clone {
        let (text, mut from, mut floor) = (self.0.ahead(), 0, 0);
        let is_other = move |&byte: &u8| !set.contains(char::from(byte));
        std::iter::from_fn(move || loop {
            let end = steps::found(follower.next_from(text, from), from..text.bytes.len())?;
            from = end + 1;
            if !is_other(text.bytes.get(end)?) {
                continue;
            }
            let start = text.bytes[floor..end]
                .iter()
                .rposition(is_other)
                .map_or(floor, |at| floor + at + 1);
            floor = from;
            if start < end {
                return Some((Self(self.0.advanced(start)), Self(self.0.advanced(end))));
            }
        })
    }

    /// The two ends of each copy of `wanted`, overlapping ones too.
    #[inline]
    pub fn occurrences<P: Piece<T> + ?Sized>(
        self,
        wanted: &P,
    ) -> impl Iterator<Item = (Self, Self)> + Clone + use<'a, T, P> {
        let wanted: SmallVec<[u8; 32]> = wanted.with_bytes(SmallVec::from_slice);
        let length = wanted.len();
        let starts = self.each_found(move |from| {
            Some(Self(from.0.advanced(steps::found(
                needle::find_bytes(from.0.rest, &wanted),
                0..from.remaining(),
            )?)))
        });
        starts.map(move |at| (at, Self(at.0.advanced(length))))
    }

    /// This position and each `stride` characters on, or back.
    #[inline]
    pub fn strides(self, stride: isize) -> impl Iterator<Item = Self> + Clone {
        std::iter::successors(Some(self), move |at| {
            at.moved(stride).filter(|_| stride != 0)
        })
    }

    /// The end of each non-empty text from here whose brackets balance, shortest first.
    #[inline]
    pub fn balanced(self, open: impl Set, either: impl Set) -> impl Iterator<Item = Self> + Clone {
        self.balanced_by(open, either, move |inside| inside.closer(open, either))
    }

    #[inline]
    pub(super) fn balanced_by(
        mut self,
        open: impl Set,
        either: impl Set,
        closer: impl Fn(Self) -> Self + Clone,
    ) -> impl Iterator<Item = Self> + Clone {
        std::iter::from_fn(move || {
            self = match self.strip_any(open) {
                Some(inside) => closer(inside).skip(1)?,
                None => self.strip_other(either)?,
            };
            Some(self)
        })
    }

    /// The position before the first closing bracket that nothing from here on opens, or the end.
    #[inline]
    pub(super) fn closer(self, open: impl Set, either: impl Set) -> Self {
        let (mut at, mut depth) = (self, 0_usize);
        loop {
            at = at.past_others(either);
            if let Some(next) = at.strip_any(open) {
                (at, depth) = (next, depth + 1);
            } else if let Some(next) = at.strip_any(either).filter(|_| depth > 0) {
                (at, depth) = (next, depth - 1);
            } else {
                return at;
            }
        }
    }

    /// The end of the longest balanced text from here, if a closing bracket follows it.
    ///
    /// It is the only end from [`balanced`](Self::balanced) at which one can follow.
    #[inline]
    pub fn before_unmatched(self, open: impl Set, either: impl Set) -> Option<Self> {
        Some(self.closer(open, either)).filter(|closer| closer.is_past(self) && !closer.is_end())
    }
}

/// The positions that a filter lets through.
pub struct Candidates<'a, T: ?Sized, F> {
    start: Position<Text<'a, T>>,
    /// The offset from `start` at which to go on.
    from: usize,
    filter: F,
}

impl<T: ?Sized, F: Clone> Clone for Candidates<'_, T, F> {
    #[inline]
    fn clone(&self) -> Self {
        let filter = self.filter.clone();
        Self { filter, ..*self }
    }
}

impl<'a, T: Characters + ?Sized, F: Filter> Iterator for Candidates<'a, T, F> {
    type Item = Position<Text<'a, T>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let text = self.start.0.ahead();
        loop {
            let found = self.filter.next_from(text, self.from);
            let found = steps::found(found, self.from..text.bytes.len())?;
            self.from = found + 1;
            if text.starts_character(*text.bytes.get(found)?) {
                return Some(Position(self.start.0.advanced(found)));
            }
        }
    }
}

impl<'a, T: Characters + ?Sized, F: Filter> Candidates<'a, T, F> {
    /// Each candidate that is a member of `set` and the end of its run, where the search goes on.
    #[inline]
    pub fn spans(
        mut self,
        set: impl Set,
    ) -> impl Iterator<Item = (Position<Text<'a, T>>, Position<Text<'a, T>>)> + Clone {
        std::iter::from_fn(move || loop {
            let start = self.next()?;
            let end = start.past_members(set);
            if end.is_past(start) {
                self.from = self.start.distance_to(end);
                return Some((start, end));
            }
        })
    }
}
