//! What a search remembers, so that it never fails the same way twice.

use std::cell::RefCell;

use smallvec::SmallVec;

use crate::{Position, Sequence};

/// The positions at which the search has passed one point of the pattern.
pub struct Seen {
    origin: usize,
    bits: SmallVec<[u64; 8]>,
}

impl Seen {
    #[inline]
    pub fn new<S: Sequence>(origin: Position<S>) -> Self {
        Self {
            origin: origin.remaining(),
            bits: SmallVec::new(),
        }
    }

    #[inline]
    fn bit<S: Sequence>(&self, at: Position<S>) -> Option<(usize, u64)> {
        let index = self.origin.checked_sub(at.remaining())?;
        Some((index / 64, 1 << (index % 64)))
    }

    /// Notes `at`, and says whether it is new.
    #[inline]
    pub fn visit<S: Sequence>(&mut self, at: Position<S>) -> bool {
        crate::steps::add(1);
        let Some((word, bit)) = self.bit(at) else {
            return true;
        };
        if word >= self.bits.len() {
            self.bits.resize(word + 1, 0);
        }
        let word = &mut self.bits[word];
        std::mem::replace(word, *word | bit) & bit == 0
    }

    /// How many positions straight after `at` are new, up to `most`.
    #[inline]
    pub(crate) fn unvisited_after<S: Sequence>(&self, at: Position<S>, most: usize) -> usize {
        let Some(first) = (self.origin + 1).checked_sub(at.remaining()) else {
            return most;
        };
        let mut free = 0;
        while let Some(word) = self.bits.get((first + free) / 64).filter(|_| free < most) {
            let shift = (first + free) % 64;
            match word >> shift {
                0 => free += 64 - shift,
                bits => return most.min(free + bits.trailing_zeros() as usize),
            }
        }
        most
    }

    /// Notes the `count` positions straight after `at`.
    #[inline]
    pub(crate) fn visit_after<S: Sequence>(&mut self, at: Position<S>, count: usize) {
        let Some(first) = (self.origin + 1)
            .checked_sub(at.remaining())
            .filter(|_| count > 0)
        else {
            return;
        };
        let last = first + count - 1;
        if last / 64 >= self.bits.len() {
            self.bits.resize(last / 64 + 1, 0);
        }
        let (from_first, to_last) = (u64::MAX << (first % 64), u64::MAX >> (63 - last % 64));
        match &mut self.bits[first / 64..=last / 64] {
            [front, middle @ .., back] => {
                (*front, *back) = (*front | from_first, *back | to_last);
                middle.fill(u64::MAX);
            }
            only => only[0] |= from_first & to_last,
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.bits.clear();
    }

    /// Unmarks the end of a match, where the next search starts.
    #[inline]
    pub fn forget<S: Sequence>(&mut self, at: Position<S>) {
        if let Some((word, bit)) = self.bit(at) {
            if let Some(word) = self.bits.get_mut(word) {
                *word &= !bit;
            }
        }
    }

    /// Takes `step` as far as it goes, unless it meets the track of an earlier walk to the same end.
    #[inline]
    pub fn walk<S: Sequence>(
        &mut self,
        mut at: Position<S>,
        step: impl Fn(Position<S>) -> Option<Position<S>>,
    ) -> Option<Position<S>> {
        while let Some(next) = step(at) {
            if !self.visit(at) {
                return None;
            }
            at = next;
        }
        Some(at)
    }
}

/// As [`Seen`], in a search with calls. Closures share it, and it takes room only near the positions
/// that it holds, as each call of a recursion has memos of its own.
pub struct Visited {
    is_on: bool,
    /// Each word of bits with its number, the farthest position last.
    words: RefCell<SmallVec<[(usize, u64); 2]>>,
}

impl Visited {
    /// Unless it `is_on`, every position is new.
    #[inline]
    #[must_use]
    pub fn new(is_on: bool) -> Self {
        Self {
            is_on,
            words: RefCell::default(),
        }
    }

    #[inline]
    pub fn visit<S: Sequence>(&self, at: Position<S>) -> bool {
        !self.is_on || self.insert(at.remaining())
    }

    fn insert(&self, remaining: usize) -> bool {
        crate::steps::add(1);
        let (number, bit) = (remaining / 64, 1 << (remaining % 64));
        let mut words = self.words.borrow_mut();
        match words.binary_search_by(|(known, _)| number.cmp(known)) {
            Ok(index) => {
                let word = &mut words[index].1;
                std::mem::replace(word, *word | bit) & bit == 0
            }
            Err(index) => {
                words.insert(index, (number, bit));
                true
            }
        }
    }

    /// As [`Seen::walk`].
    #[inline]
    pub fn walk<S: Sequence>(
        &self,
        mut at: Position<S>,
        step: impl Fn(Position<S>) -> Option<Position<S>>,
    ) -> Option<Position<S>> {
        while let Some(next) = step(at) {
            at = self.visit(at).then_some(next)?;
        }
        Some(at)
    }
}

/// One stretch of positions from which a scan has nothing new to find.
///
/// It does the work of [`Seen`] where the search reaches the scan from left to right.
#[derive(Default)]
pub struct Tried(std::ops::Range<usize>);

impl Tried {
    #[inline]
    pub fn is_new<S: Sequence>(&self, at: Position<S>) -> bool {
        !self.0.contains(&at.remaining())
    }

    /// Notes the positions from `from` up to, and without, `to`.
    #[inline]
    pub fn note<S: Sequence>(&mut self, from: Position<S>, to: Position<S>) {
        if to.is_past(from) {
            self.0 = to.remaining() + 1..from.remaining() + 1;
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.0 = 0..0;
    }
}
