//! Slices as a subject: stepping, and scanning in chunks.

use crate::filter::needle::find_items;
use crate::position::Sealed;
use crate::text::set::few;
use crate::{Position, Sequence};

impl<T> Sealed for &[T] {}

impl<'a, T> Sequence for &'a [T] {
    type Item = &'a T;
    type Run = Self;
    type Public = Self;

    #[inline]
    fn split(self) -> Option<(&'a T, Self)> {
        crate::steps::add(1);
        self.split_first()
    }

    #[inline]
    fn remaining(self) -> usize {
        self.len()
    }

    #[inline]
    fn skip(self, count: usize) -> Option<Self> {
        crate::steps::add(1);
        self.get(count..)
    }

    #[inline]
    fn end(self) -> Self {
        &self[self.len()..]
    }

    #[inline]
    fn until(self, end: Self) -> Self {
        &self[..self.len().saturating_sub(end.len())]
    }

    #[inline]
    fn place(self) -> Option<crate::position::Place> {
        Some([self.as_ptr().addr(), self.len(), 0])
    }

    #[inline]
    fn publish(self) -> Self {
        self
    }

    #[inline]
    fn resume(self, public: Self) -> Self {
        public
    }
}

#[inline]
pub fn slice<T>(items: &[T]) -> Position<&[T]> {
    Position(items)
}

/// Elements tested together, so that the test compiles to vector instructions.
const CHUNK: usize = 32;

/// The index of the first `N` elements that pass `test`, which must be cheap and have no effects.
#[inline]
fn find<T, const N: usize>(items: &[T], test: impl Fn(&[T; N]) -> bool) -> Option<usize> {
    let fits = |window: &[T]| window.first_chunk().is_some_and(&test);
    let mut passed = 0;
    if size_of::<T>() <= 8 && !std::mem::needs_drop::<T>() {
        // A window is slower to try by itself, so fewer are left to be.
        let size = if N == 1 { CHUNK } else { CHUNK / 2 };
        while let Some(chunk) = items[passed..].get(..size + N - 1) {
            if (0..size).fold(false, |hit, at| hit | fits(&chunk[at..])) {
                break;
            }
            passed += size;
        }
    }
    Some(passed + items[passed..].windows(N).position(fits)?)
}

/// What an integer literal can match.
#[diagnostic::on_unimplemented(message = "an integer cannot match `{Self}`")]
pub trait Integer: Sized {
    /// The items, if `memchr` can search them.
    #[inline]
    fn as_bytes(_: &[Self]) -> Option<&[u8]> {
        None
    }
}

impl Integer for u8 {
    #[inline]
    fn as_bytes(items: &[u8]) -> Option<&[u8]> {
        Some(items)
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(impl Integer for $integer {})*};
}
integers!(u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
impl<T: Integer> Integer for &T {}
impl<T: Integer> Integer for &mut T {}

#[doc(hidden)]
impl<'a, T> Position<&'a [T]> {
    /// Each element ahead that passes `test`, between its two positions.
    #[inline]
    pub fn elements_where(
        self,
        test: impl Fn(&T) -> bool + Copy,
    ) -> impl Iterator<Item = (Self, &'a T, Self)> + Clone {
        self.found_by(move |rest| find(rest, |[item]| test(item)))
    }

    /// As `elements_where`, for `N` elements side by side that pass all of their `tests`.
    #[inline]
    pub fn windows_where<const N: usize, const TESTS: usize>(
        self,
        tests: impl Fn(&[T; N]) -> [bool; TESTS] + Copy,
    ) -> impl Iterator<Item = (Self, &'a [T; N], Self)> + Clone {
        // With `&&`, each test would be a branch to guess wrong.
        let test = move |window: &_| tests(window).into_iter().fold(true, |all, it| all & it);
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let at = &rest[crate::steps::found(find(rest, test), 0..rest.len())?..];
            let (window, after) = at.split_first_chunk()?;
            rest = &at[1..];
            Some((Self(at), window, Self(after)))
        })
    }

    /// As `elements_where`, for a test that is the literal `byte`.
    #[inline]
    pub fn elements_at_byte(
        self,
        byte: u8,
        test: impl Fn(&T) -> bool + Copy,
    ) -> impl Iterator<Item = (Self, &'a T, Self)> + Clone
    where
        T: Integer,
    {
        self.found_by(move |rest| match T::as_bytes(rest) {
            Some(bytes) => Some(few([byte]).first_in(bytes)),
            None => find(rest, |[item]| test(item)),
        })
    }

    #[inline]
    fn found_by(
        self,
        find: impl Fn(&[T]) -> Option<usize> + Copy,
    ) -> impl Iterator<Item = (Self, &'a T, Self)> + Clone {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let at = &rest[crate::steps::found(find(rest), 0..rest.len())?..];
            let item;
            (item, rest) = at.split_first()?;
            Some((Self(at), item, Self(rest)))
        })
    }

    /// The two ends of each copy of `wanted`, overlapping ones too.
    #[inline]
    pub fn occurrences<'w, W>(
        self,
        wanted: &'w [W],
    ) -> impl Iterator<Item = (Self, Self)> + Clone + use<'a, 'w, T, W>
    where
        T: PartialEq<W>,
    {
        let mut rest = Some(self.0);
        std::iter::from_fn(move || {
            let at = &rest?[find_items(rest?, wanted)?..];
            rest = at.get(1..);
            Some((Self(at), Self(&at[wanted.len()..])))
        })
    }

    /// The position after a copy of `wanted`.
    #[inline]
    pub fn strip_slice<W>(self, wanted: &[W]) -> Option<Self>
    where
        T: PartialEq<W>,
    {
        let (front, rest) = self.0.split_at_checked(wanted.len())?;
        (front == wanted).then_some(Self(rest))
    }

    /// An empty result, with room for `room` elements.
    #[inline]
    #[must_use]
    pub fn output(self, room: usize) -> Vec<T> {
        Vec::with_capacity(room)
    }
}
