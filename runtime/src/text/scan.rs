//! The scans over text that SNOBOL4's primitives and a `$` before a literal compile to.

use std::sync::OnceLock;

use memchr::memmem;

use super::set::{few, Few, Set};
use super::{Characters, Piece, Text};
use crate::Position;

/// A literal to search for. Its searcher is set up on first use, and allocates nothing.
pub struct Needle {
    text: &'static str,
    finder: OnceLock<memmem::Finder<'static>>,
}

impl Needle {
    #[must_use]
    pub const fn new(text: &'static str) -> Self {
        Self {
            text,
            finder: OnceLock::new(),
        }
    }

    #[inline]
    fn find(&self, haystack: &[u8]) -> Option<usize> {
        self.finder
            .get_or_init(|| memmem::Finder::new(self.text))
            .find(haystack)
    }
}

#[doc(hidden)]
impl<'a, T: Characters + ?Sized> Position<Text<'a, T>> {
    #[inline]
    pub fn strip_any(self, set: impl Set) -> Option<Self> {
        set.strip(self.0).map(Self)
    }

    #[inline]
    pub fn strip_other(self, set: impl Set) -> Option<Self> {
        match set.strip(self.0) {
            Some(_) => None,
            None => self.skip(1),
        }
    }

    /// The position after all the members of `set` that come next.
    #[inline]
    #[must_use]
    pub fn past_members(self, set: impl Set) -> Self {
        Self(self.0.advanced(set.first_other(self.0)))
    }

    /// The position before the next member of `set`, or the end.
    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    #[must_use]
    pub fn past_others(self, set: impl Set) -> Self {
        Self(self.0.advanced(set.first_member(self.0)))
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

    /// The two ends of each longest run of members of `set`.
    #[inline]
    pub fn spans(mut self, set: impl Set) -> impl Iterator<Item = (Self, Self)> + Clone {
        std::iter::from_fn(move || {
            let start = self.past_others(set);
            self = start.strip_any(set)?.past_members(set);
            Some((start, self))
        })
    }

    /// As [`spans`](Self::spans), those that a member of `next` follows. It finds that member and
    /// looks back. `set` is ASCII, and has none of `next`.
    #[inline]
    pub fn spans_before<const N: usize>(
        mut self,
        set: impl Set,
        next: Few<N>,
    ) -> impl Iterator<Item = (Self, Self)> + Clone {
        std::iter::from_fn(move || loop {
            let from = self.0;
            let end = next.find_in_long(from.rest);
            self = Self(from.with_rest(from.rest.get(end + 1..)?));
            let is_other = |&byte: &u8| !set.contains(char::from(byte));
            let start = from.rest[..end]
                .iter()
                .rposition(is_other)
                .map_or(0, |at| at + 1);
            if start < end {
                return Some((Self(from.advanced(start)), Self(from.advanced(end))));
            }
        })
    }

    /// Each position before `needle`, which is not empty.
    #[inline]
    pub fn before_needle(self, needle: &'static Needle) -> impl Iterator<Item = Self> + Clone {
        self.each_found(move |from| {
            let rest = from.0.rest;
            // On a short line, finding the first byte beats starting a vector search.
            if rest.len() < 64 {
                let first = few([*needle.text.as_bytes().first()?]);
                let mut at = 0;
                loop {
                    at += first.find(rest.get(at..)?);
                    if rest[at..].starts_with(needle.text.as_bytes()) {
                        return Some(Self(from.0.advanced(at)));
                    }
                    at += 1;
                }
            }
            Some(Self(from.0.advanced(needle.find(rest)?)))
        })
    }

    /// Each position before `wanted`.
    #[inline]
    pub fn before_piece<P: Piece<T> + ?Sized>(
        self,
        wanted: &P,
    ) -> impl Iterator<Item = Self> + Clone + use<'a, T, P> {
        let wanted: smallvec::SmallVec<[u8; 32]> =
            wanted.with_bytes(smallvec::SmallVec::from_slice);
        self.each_found(move |from| {
            Some(Self(from.0.advanced(memmem::find(from.0.rest, &wanted)?)))
        })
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
