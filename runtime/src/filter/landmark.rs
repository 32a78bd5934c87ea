//! Looking first for something rare inside a match, and back from there to where it may start.
//!
//! A match holds its landmark after a part that is described as some stretches, each of one class
//! and of limited or unlimited length. Going back from the next landmark over each stretch, as far
//! as it allows, reaches a place before which no match starts. Neither search ever returns to a
//! place that it has passed, so the time stays linear.

use super::class::ByteClass;
use super::{Filter, Haystack};

/// One of the stretches before a landmark.
pub struct Stretch {
    class: ByteClass,
    /// In characters.
    most: usize,
}

impl Stretch {
    #[must_use]
    pub const fn new(list: &[u8]) -> Self {
        Self::up_to(usize::MAX, list)
    }

    #[must_use]
    pub const fn up_to(most: usize, list: &[u8]) -> Self {
        Self {
            class: ByteClass::new(list),
            most,
        }
    }

    /// The earliest place, from `floor` on, at which it can start if it ends at `end`.
    #[inline]
    fn start(&self, text: Haystack<'_>, floor: usize, end: usize) -> usize {
        let mut left = self.most;
        let stop = text.bytes[floor..end].iter().rposition(|&byte| {
            let stops = left == 0 || !self.class.has(byte);
            left = left.wrapping_sub(usize::from(text.starts_character(byte)));
            stops
        });
        stop.map_or(floor, |stop| floor + stop + 1)
    }
}

/// What a landmark costs, as the bytes that it must let the search pass over to pay for itself.
const PRICE: usize = 12;
/// The bytes that landmarks are credited with at first, so that a few close ones do no harm.
const ADVANCE: usize = 32 * PRICE;

#[derive(Clone)]
pub struct Landmark<L, S> {
    marks: L,
    before: &'static [Stretch],
    starts: S,
    /// Starts before this place may reach the landmark last found.
    horizon: usize,
    credit: usize,
}

/// The places of `starts` from which the stretches `before` can lead to a place of `landmark`.
#[inline]
pub fn landmark<L: Filter, S: Filter>(
    starts: S,
    before: &'static [Stretch],
    landmark: L,
) -> Landmark<L, S> {
    Landmark {
        marks: landmark,
        before,
        starts,
        horizon: 0,
        credit: ADVANCE,
    }
}

impl<L: Filter, S: Filter> Filter for Landmark<L, S> {
    #[inline]
    fn next_from(&mut self, text: Haystack<'_>, mut from: usize) -> Option<usize> {
        loop {
            if from >= self.horizon {
                let found = self.marks.next_from(text, from)?;
                let back = |end, stretch: &Stretch| stretch.start(text, from, end);
                let earliest = self.before.iter().rfold(found, back);
                // Once landmarks have cost more than they saved, no more are looked for.
                let credit = (self.credit + (earliest - from)).checked_sub(PRICE);
                (self.credit, self.horizon) = credit.map_or((0, usize::MAX), |it| (it, found + 1));
                from = earliest;
            }
            from = self.starts.next_from(text, from)?;
            if from < self.horizon {
                return Some(from);
            }
        }
    }
}
