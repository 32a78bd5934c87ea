//! Counting the rounds of `#repeat`.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::{Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

use crate::{Position, Sequence, Value};

/// No subject has so many elements.
const UNLIMITED: usize = usize::MAX;

/// What `#repeat` takes as its count.
#[diagnostic::on_unimplemented(
    message = "the count of `#repeat` must be an integer or a range of integers, not `{Self}`"
)]
pub trait Times {
    /// The least and the most, which may be negative.
    fn bounds(&self) -> Option<(i128, i128)>;
}

/// A bound of a range.
pub trait Bound: Copy {
    fn widened(self) -> i128;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Bound for $integer {
            #[inline]
            fn widened(self) -> i128 {
                i128::try_from(self).unwrap_or(i128::MAX)
            }
        }

        #[diagnostic::do_not_recommend]
        impl Times for $integer {
            #[inline]
            fn bounds(&self) -> Option<(i128, i128)> {
                Some((self.widened(), self.widened()))
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl<B: Bound> Bound for &B {
    #[inline]
    fn widened(self) -> i128 {
        B::widened(*self)
    }
}

macro_rules! times {
    ($([$($generics:tt)*] $times:ty => |$this:pat_param| $bounds:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Times for $times {
            #[inline]
            fn bounds(&self) -> Option<(i128, i128)> {
                let $this = self;
                $bounds
            }
        }
    )*};
}
times! {
    [B: Bound] Range<B> => |range| Some((range.start.widened(), range.end.widened().checked_sub(1)?));
    [B: Bound] RangeInclusive<B> => |range| Some((range.start().widened(), range.end().widened()));
    [B: Bound] RangeFrom<B> => |range| Some((range.start.widened(), i128::MAX));
    [B: Bound] RangeTo<B> => |range| Some((0, range.end.widened().checked_sub(1)?));
    [B: Bound] RangeToInclusive<B> => |range| Some((0, range.end.widened()));
    [] RangeFull => |_| Some((0, i128::MAX));
    [] Value => |value| value.as_int()?.bounds();
    [T: Times + ?Sized] &T => |times| T::bounds(times);
}

/// The least and the most rounds, unless no number of them will do.
#[inline]
pub fn times(times: &impl Times) -> Option<(usize, usize)> {
    let (least, most) = times.bounds()?;
    let least = least.max(0);
    (least <= most).then_some((
        usize::try_from(least).ok()?,
        usize::try_from(most).unwrap_or(UNLIMITED),
    ))
}

/// The most rounds, for a range that includes `end`.
#[inline]
pub fn up_to(end: &impl Times) -> Option<usize> {
    Some(times(&(..=end.bounds()?.1))?.1)
}

/// The most rounds, for a range that leaves out `end`.
#[inline]
pub fn below(end: &impl Times) -> Option<usize> {
    Some(times(&(..end.bounds()?.1))?.1)
}

/// The count after one more round, if one is allowed. With no limit it stops at `least`, since
/// later rounds are all alike, and so a memo need not tell them apart.
#[inline]
#[must_use]
pub fn next_round(count: usize, least: usize, most: usize) -> Option<usize> {
    match most {
        UNLIMITED => Some(count_to(count, least)),
        _ => (count < most).then(|| count + 1),
    }
}

#[inline]
#[must_use]
pub fn count_to(count: usize, least: usize) -> usize {
    count + usize::from(count < least)
}

/// A position, and the counts of the repetitions around it.
type Passing<const N: usize> = (usize, [usize; N]);

/// The positions at which the search has passed one point of the pattern, each with the counts of
/// the `N` repetitions around that point.
pub struct SeenCounted<const N: usize> {
    is_on: bool,
    /// Most searches never reach it, and even to drop an empty set is a call.
    seen: RefCell<Option<BTreeSet<Passing<N>>>>,
}

impl<const N: usize> SeenCounted<N> {
    /// Unless it `is_on`, every position is new.
    #[must_use]
    pub fn new(is_on: bool) -> Self {
        Self {
            is_on,
            seen: RefCell::default(),
        }
    }

    /// Notes `at`, and says whether it is new.
    pub fn visit<S: Sequence>(&self, at: Position<S>, counts: [usize; N]) -> bool {
        crate::steps::add(1);
        !self.is_on
            || self
                .seen
                .borrow_mut()
                .get_or_insert_default()
                .insert((at.remaining(), counts))
    }

    pub fn clear(&mut self) {
        *self.seen.get_mut() = None;
    }

    /// Unmarks all up to the end of a match, where the next search starts.
    #[inline]
    pub fn forget<S: Sequence>(&mut self, at: Position<S>) {
        self.seen.get_mut().take_if(|seen| {
            seen.split_off(&(at.remaining(), [0; N]));
            seen.is_empty()
        });
    }
}
