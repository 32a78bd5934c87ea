//! Pairs: building them and looking into them.

use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use super::pool;
use super::{Count, Value, Word};

#[repr(C, align(8))]
pub(super) struct Pair {
    count: Count,
    length: PackedLength,
    pub car: Value,
    pub cdr: Value,
}

const _: () = assert!(size_of::<Pair>() == 24);

/// Twice a list's length, plus one if it ends in anything but `()`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
struct PackedLength(u32);

impl PackedLength {
    #[inline]
    fn checked_longer(self, by: usize) -> Option<Self> {
        let added = u32::try_from(by).ok()?.checked_mul(2)?;
        self.0.checked_add(added).map(Self)
    }

    #[inline]
    fn longer(self, by: usize) -> Self {
        self.checked_longer(by)
            .expect("a list holds fewer than 2^31 elements")
    }

    #[inline]
    fn one_shorter(self) -> Self {
        Self(self.0.wrapping_sub(2))
    }
}

impl Value {
    /// The pair of `car` and `cdr`: the list `cdr` with `car` in front.
    ///
    /// # Panics
    /// If the list would have 2³¹ elements.
    #[inline]
    #[must_use]
    pub fn cons(car: Self, cdr: Self) -> Self {
        let length = cdr.length().longer(1);
        // SAFETY: the cell is fresh from the pool.
        unsafe { Pair::fill(pool::take(), length, car, cdr) }
    }

    /// `items` in front of `tail`, which is shared.
    ///
    /// # Panics
    /// If the list would have 2³¹ elements.
    #[inline]
    #[must_use]
    pub fn prepend_array<const N: usize>(items: [Self; N], tail: Self) -> Self {
        Self::array_with_cells(items, tail).0
    }

    /// As `prepend_array`, with the pair that holds each item.
    #[expect(clippy::inline_always, reason = "the items must stay in registers")]
    #[inline(always)]
    pub(super) fn array_with_cells<const N: usize>(
        items: [Self; N],
        tail: Self,
    ) -> (Self, [NonNull<Pair>; N]) {
        let end = tail.length();
        // The length is checked once, before any cell is taken.
        end.longer(N);
        let cells = pool::take_array::<N>();
        let items = ManuallyDrop::new(items);
        let (mut list, mut length) = (tail, end);
        for index in (0..N).rev() {
            length = PackedLength(length.0 + 2);
            // SAFETY: each cell is fresh from the pool, and each item is moved out once.
            list = unsafe { Pair::fill(cells[index], length, Self(items[index].0), list) };
        }
        (list, cells)
    }

    /// `items` in front of `tail`, which is shared. One pass, if the iterator knows its length.
    ///
    /// # Panics
    /// If the list would have 2³¹ elements.
    #[inline]
    #[must_use]
    pub fn prepend(items: impl IntoIterator<Item = Self>, tail: Self) -> Self {
        let items = items.into_iter();
        let end = tail.length();
        let expected = items.size_hint().0;
        let mut length = end.checked_longer(expected).unwrap_or(end);
        // `list` always ends in `()`, so it can be dropped if the iterator panics.
        let mut list = Self::nil();
        let mut hole = &raw mut list;
        let mut len = 0;
        for item in items {
            let cell = pool::take();
            // SAFETY: the cell is fresh, and `hole` is the `()` that ends a list nobody else sees.
            unsafe {
                hole.write(Pair::fill(cell, length, item, Self::nil()));
                hole = &raw mut (*cell.as_ptr()).cdr;
            }
            length = length.one_shorter();
            len += 1;
        }
        let whole = end.longer(len);
        // SAFETY: as above; the first `len` pairs of `list` were made here.
        unsafe {
            hole.write(tail);
            if len != expected {
                Pair::set_lengths(list.0, whole, len);
            }
        }
        list
    }

    /// Copies of the first `count` elements, or of all if there are fewer, in front of `tail`.
    #[inline]
    pub(crate) fn front_onto(&self, count: usize, tail: Self) -> Self {
        let (end, mut from) = (tail.length(), self);
        let mut length = end.longer(count.min(self.len()));
        let mut list = Self::nil();
        let mut hole = &raw mut list;
        // SAFETY: each cell is fresh, and `hole` is the `()` that ends a list nobody else sees.
        pool::take_many(|cells| unsafe {
            while length != end {
                let Some(pair) = from.pair() else { break };
                let cell = cells.next();
                hole.write(Pair::fill(cell, length, pair.car.clone(), Self::nil()));
                hole = &raw mut (*cell.as_ptr()).cdr;
                (from, length) = (&pair.cdr, length.one_shorter());
            }
            hole.write(tail);
        });
        list
    }

    /// Whether this is a pair: a list of at least one element.
    #[inline]
    #[must_use]
    pub fn is_pair(&self) -> bool {
        self.0.as_pair().is_some()
    }

    /// The [`car`](Self::car) and [`cdr`](Self::cdr), if this is a pair.
    #[inline]
    #[must_use]
    pub fn as_pair(&self) -> Option<(&Self, &Self)> {
        self.pair().map(|pair| (&pair.car, &pair.cdr))
    }

    /// The number of elements, in constant time. A dotted tail is not one, and an atom has none.
    #[inline]
    #[must_use]
    #[allow(clippy::len_without_is_empty)] // It would be true of every atom; there is `is_nil`.
    pub fn len(&self) -> usize {
        (self.length().0 / 2) as usize
    }

    /// Whether this is a proper list: `()`, or pairs that end in `()`. Takes constant time.
    #[inline]
    #[must_use]
    pub fn is_list(&self) -> bool {
        self.length().0 & 1 == 0
    }

    #[inline]
    fn length(&self) -> PackedLength {
        match self.pair() {
            Some(pair) => pair.length,
            None => PackedLength(u32::from(!self.is_nil())),
        }
    }

    #[inline]
    fn pair(&self) -> Option<&Pair> {
        // SAFETY: `self` keeps the pair alive for as long as it is borrowed.
        self.0.as_pair().map(|at| unsafe { at.as_ref() })
    }
}

impl Pair {
    /// # Safety
    /// `cell` must be fresh from the pool, which leaves its count at 1.
    #[inline]
    unsafe fn fill(cell: NonNull<Self>, length: PackedLength, car: Value, cdr: Value) -> Value {
        let pair = cell.as_ptr();
        // SAFETY: the cell is the caller's alone.
        unsafe {
            (&raw mut (*pair).length).write(length);
            (&raw mut (*pair).car).write(car);
            (&raw mut (*pair).cdr).write(cdr);
        }
        Value(Word::pair(cell))
    }

    /// Corrects the shapes of the first `len` pairs of `list`.
    ///
    /// # Safety
    /// Those pairs must be the caller's alone.
    unsafe fn set_lengths(mut list: Word, mut length: PackedLength, len: usize) {
        for _ in 0..len {
            let Some(mut at) = list.as_pair() else { break };
            // SAFETY: by the caller's promise.
            let pair = unsafe { at.as_mut() };
            pair.length = length;
            length = length.one_shorter();
            list = pair.cdr.0;
        }
    }
}
