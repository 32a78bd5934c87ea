//! What `[ … ]` matches as a field: a slice, or a collection that only has an index.

use std::fmt;
use std::iter::Map;
use std::ops::{Index, Range, RangeFull};

use crate::position::Sealed;
use crate::{Position, Sequence};

/// Method lookup finds this first: it takes one reference fewer than [`IndexedField`].
pub trait SliceField<'f> {
    type Element;

    fn slice_pattern_field(self) -> Position<&'f [Self::Element]>;
}

impl<'f, T: 'f, C: Index<RangeFull, Output = [T]> + ?Sized> SliceField<'f> for &'f C {
    type Element = T;

    #[inline]
    fn slice_pattern_field(self) -> Position<&'f [T]> {
        Position(&self[..])
    }
}

pub trait IndexedField<'f, C> {
    fn slice_pattern_field(&self) -> Position<Run<'f, C>>;
}

impl<'f, C: Index<usize, Output: Sized>> IndexedField<'f, C> for &'f C
where
    &'f C: IntoIterator<Item = &'f C::Output, IntoIter: ExactSizeIterator>,
{
    #[inline]
    fn slice_pattern_field(&self) -> Position<Run<'f, C>> {
        Position(Run {
            all: self,
            from: 0,
            to: self.into_iter().len(),
        })
    }
}

/// Consecutive elements of a collection that is not a slice, such as a `VecDeque`. It copies nothing.
///
/// ```
/// use std::collections::VecDeque;
///
/// let queue = VecDeque::from([1, 2, 3]);
/// let rest = flipmatch::match_pat!(queue, node([1, rest @ ..]) => rest).unwrap();
/// assert_eq!((rest.len(), rest[0], rest.to_vec()), (2, 2, vec![2, 3]));
/// ```
pub struct Run<'f, C> {
    all: &'f C,
    from: usize,
    to: usize,
}

impl<C> Clone for Run<'_, C> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for Run<'_, C> {}

impl<'f, T: 'f, C: Index<usize, Output = T>> Run<'f, C> {
    /// The number of elements.
    #[inline]
    #[must_use]
    pub fn len(&self) -> usize {
        self.to - self.from
    }

    /// Whether there are none.
    #[inline]
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.from == self.to
    }

    /// The element at `index`, counting from 0.
    #[inline]
    #[must_use]
    pub fn get(&self, index: usize) -> Option<&'f T> {
        (index < self.len()).then(|| &self.all[self.from + index])
    }

    /// The elements in order.
    #[inline]
    pub fn iter(&self) -> <Self as IntoIterator>::IntoIter {
        (*self).into_iter()
    }

    /// Copies of the elements.
    #[must_use]
    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        self.iter().cloned().collect()
    }
}

type Places<'f, C> = std::iter::Zip<std::iter::RepeatN<&'f C>, Range<usize>>;

impl<'f, T: 'f, C: Index<usize, Output = T>> IntoIterator for Run<'f, C> {
    type Item = &'f T;
    type IntoIter = Map<Places<'f, C>, fn((&'f C, usize)) -> &'f T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        let places = std::iter::repeat_n(self.all, self.len()).zip(self.from..self.to);
        places.map(|(all, index)| &all[index])
    }
}

impl<'f, T: 'f, C: Index<usize, Output = T>> IntoIterator for &Run<'f, C> {
    type Item = &'f T;
    type IntoIter = <Run<'f, C> as IntoIterator>::IntoIter;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'f, T: 'f, C: Index<usize, Output = T>> Index<usize> for Run<'f, C> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        assert!(
            index < self.len(),
            "no element {index} in a run of {}",
            self.len()
        );
        &self.all[self.from + index]
    }
}

impl<'f, T: fmt::Debug + 'f, C: Index<usize, Output = T>> fmt::Debug for Run<'f, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<C> Sealed for Run<'_, C> {}

impl<'f, T: 'f, C: Index<usize, Output = T>> Sequence for Run<'f, C> {
    type Item = &'f T;
    type Run = Self;
    type Public = Self;

    #[inline]
    fn split(self) -> Option<(&'f T, Self)> {
        self.get(0).zip(self.skip(1))
    }

    #[inline]
    fn remaining(self) -> usize {
        self.len()
    }

    #[inline]
    fn skip(self, count: usize) -> Option<Self> {
        (count <= self.len()).then(|| Self {
            from: self.from + count,
            ..self
        })
    }

    #[inline]
    fn end(self) -> Self {
        Self {
            from: self.to,
            ..self
        }
    }

    #[inline]
    fn until(self, end: Self) -> Self {
        Self {
            to: end.from.max(self.from),
            ..self
        }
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

/// What generated code asks of a place in a slice.
#[doc(hidden)]
impl<'f, T: 'f, C: Index<usize, Output = T>> Position<Run<'f, C>> {
    #[inline]
    pub fn elements_where(
        self,
        test: impl Fn(&T) -> bool + Copy,
    ) -> impl Iterator<Item = (Self, &'f T, Self)> + Clone {
        self.elements().filter(move |(_, item, _)| test(item))
    }

    #[inline]
    pub fn elements_at_byte(
        self,
        _: u8,
        test: impl Fn(&T) -> bool + Copy,
    ) -> impl Iterator<Item = (Self, &'f T, Self)> + Clone {
        self.elements_where(test)
    }

    #[inline]
    pub fn occurrences<'w, W>(
        self,
        wanted: &'w [W],
    ) -> impl Iterator<Item = (Self, Self)> + Clone + use<'f, 'w, T, C, W>
    where
        T: PartialEq<W>,
    {
        (self.onward()).filter_map(move |at| Some((at, at.strip_slice(wanted)?)))
    }

    #[inline]
    pub fn strip_slice<'w, W: 'w>(self, wanted: impl IntoIterator<Item = &'w W>) -> Option<Self>
    where
        T: PartialEq<W>,
    {
        wanted.into_iter().try_fold(self, |at, wanted| {
            let (item, next) = at.split()?;
            (item == wanted).then_some(next)
        })
    }
}
