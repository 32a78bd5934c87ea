//! A repetition of one character: taken in one sweep, and given back only where the rest can match.

use super::set::Set;
use super::{Characters, Text};
use crate::filter::class::Side;
use crate::filter::Haystack;
use crate::search::memo::{Seen, Visited};
use crate::{steps, Position};

#[doc(hidden)]
impl<T: Characters + ?Sized> Position<Text<'_, T>> {
    /// The position after up to `most` members of `set`, and how many there are.
    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    fn counted<S: Set>(self, set: S, most: usize) -> (Self, usize) {
        let text = self.0.ahead();
        let (mut at, mut count) = (0, 0);
        if let Some(side) = S::ASCII_SIDE {
            // A sweep is quickest over a whole vector. It counts only while bytes are characters.
            let near = Haystack {
                bytes: text.bytes.get(..most.max(16)).unwrap_or(text.bytes),
                ..text
            };
            let swept = set.find(Side::Others, near).min(most);
            if side == Side::Members || !T::IS_UTF8 || text.bytes[..swept].is_ascii() {
                return (Self(self.0.advanced(steps::passed(swept))), swept);
            }
        }
        while count < most {
            match text.character_at(at) {
                Some((character, width)) if set.contains(character) => at += width,
                _ => break,
            }
            count += 1;
        }
        (Self(self.0.advanced(steps::passed(at))), count)
    }

    /// The position after exactly `count` members of `set`.
    #[inline]
    pub fn skip_members(self, set: impl Set, count: usize) -> Option<Self> {
        let (end, found) = self.counted(set, count);
        (found == count).then_some(end)
    }

    /// The position after the members of `set` that come next, or after `most` of them.
    #[inline]
    #[must_use]
    pub fn past_up_to(self, set: impl Set, most: usize) -> Self {
        self.counted(set, most).0
    }

    /// `end`, then each position before a member of `next` back to this one, and this one.
    #[inline]
    pub fn back_to_members(self, end: Self, next: impl Set) -> impl Iterator<Item = Self> + Clone {
        let mut last = None;
        std::iter::from_fn(move || {
            let length = match last {
                None => self.distance_to(end),
                Some(0) => return None,
                Some(length) => next.find_last(self.0.ahead().cut(length)),
            };
            steps::add(last.map_or(1, |last| last - length));
            last = Some(length);
            Some(Self(self.0.advanced(length)))
        })
    }
}

impl Seen {
    /// The position after the members of `set` that follow `at`, short of any position that has
    /// been visited. Those that it passes are visited from now on.
    #[inline]
    pub fn sweep<'a, T: Characters + ?Sized>(
        &mut self,
        mut at: Position<Text<'a, T>>,
        set: impl Set,
    ) -> Position<Text<'a, T>> {
        // Growing steps read no more of the memo than a multiple of what they read of the text.
        let mut step = 56;
        loop {
            let free = self.unvisited_after(at, step);
            let text = at.0.ahead().cut(free);
            let passed = steps::passed(set.find(Side::Others, text));
            self.visit_after(at, passed);
            at = Position(at.0.advanced(passed));
            if passed < text.bytes.len() || free < step || at.is_end() {
                return at;
            }
            step *= 8;
        }
    }
}

impl Visited {
    /// As [`Seen::sweep`].
    #[inline]
    pub fn sweep<'a, T: Characters + ?Sized>(
        &self,
        mut at: Position<Text<'a, T>>,
        set: impl Set,
    ) -> Position<Text<'a, T>> {
        while let Some(next) = at.strip_any(set).filter(|&next| self.visit(next)) {
            at = next;
        }
        at
    }
}
