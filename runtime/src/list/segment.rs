//! A borrowed run of list elements.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::FusedIterator;

use super::Enter;
use crate::position::Sealed;
use crate::{Items, Pairs, Position, Sequence, Value};

/// Consecutive elements of a list, as `??xs` and marks bind them. It copies nothing.
///
/// It prints as a list, and a list pattern can take it as its subject.
///
/// ```
/// use flipmatch::{list, match_pat};
///
/// let call = list!(f 1 2 end);
/// let args = match_pat!(call, (f ??args end) => args).unwrap();
/// assert_eq!((args.len(), args.to_string()), (2, "(1 2)".into()));
/// assert_eq!(args.to_list(), list!(1 2));
/// ```
pub struct Segment<'a, T = Value, I = &'a T> {
    source: Source<'a, T, I>,
    len: usize,
}

enum Source<'a, T, I> {
    List(I),
    /// A node that no list holds, such as a whole subject.
    Lone(&'a T),
}

impl<'a, T, I: Items<'a, T>> Segment<'a, T, I> {
    #[inline]
    pub(crate) fn new(items: I, len: usize) -> Self {
        Self {
            source: Source::List(items),
            len,
        }
    }

    #[inline]
    pub(crate) fn one(node: &'a T) -> Self {
        Self {
            source: Source::Lone(node),
            len: 1,
        }
    }

    /// The list from the first element on, which may run past the segment.
    #[inline]
    pub(crate) fn items(self) -> Option<I> {
        match self.source {
            Source::List(items) => Some(items),
            Source::Lone(_) => None,
        }
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The first element.
    #[inline]
    pub fn first(&self) -> Option<&'a T> {
        self.iter().next()
    }

    /// The element at `index`, counting from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&'a T> {
        self.skip(index)?.first()
    }

    /// The elements in order.
    #[inline]
    pub fn iter(&self) -> Elements<'a, T, I> {
        Elements(*self)
    }
}

impl<'a> Segment<'a> {
    /// The elements as a list, which shares the cells of a segment that runs to its list's end.
    #[inline]
    #[must_use]
    pub fn to_list(&self) -> Value {
        super::build::splice(self, Value::nil())
    }

    /// The list that has exactly these elements, if one exists already.
    #[inline]
    pub(crate) fn as_tail(&self) -> Option<&'a Value> {
        self.items()
            .filter(|tail| tail.len() == self.len && tail.is_list())
    }
}

impl<'a> From<&'a Value> for Segment<'a> {
    /// All the elements of a list.
    fn from(list: &'a Value) -> Self {
        Self::new(list, list.len())
    }
}

impl From<Segment<'_>> for Value {
    fn from(segment: Segment<'_>) -> Self {
        segment.to_list()
    }
}

impl<T, I> Sealed for Segment<'_, T, I> {}

impl<'a, T, I: Items<'a, T>> Sequence for Segment<'a, T, I> {
    type Item = &'a T;
    type Run = Self;
    type Public = Self;

    #[inline]
    fn split(self) -> Option<(&'a T, Self)> {
        crate::steps::add(1);
        let len = self.len.checked_sub(1)?;
        match self.source {
            Source::List(items) => items
                .split()
                .map(|(item, next)| (item, Self::new(next, len))),
            Source::Lone(node) => Some((node, Self { len, ..self })),
        }
    }

    #[inline]
    fn remaining(self) -> usize {
        self.len
    }

    #[inline]
    fn skip(self, count: usize) -> Option<Self> {
        let len = self.len.checked_sub(count)?;
        crate::steps::add(count);
        match self.source {
            Source::List(items) => Some(Self::new(items.skip(count)?, len)),
            Source::Lone(_) => Some(Self { len, ..self }),
        }
    }

    #[inline]
    fn end(self) -> Self {
        match self.source {
            Source::List(items) if items.remaining() == self.len && items.is_proper() => {
                Self::new(items.end(), 0)
            }
            _ => self.skip(self.len).unwrap_or(self),
        }
    }

    #[inline]
    fn until(self, end: Self) -> Self {
        Self {
            len: self.len.saturating_sub(end.len),
            ..self
        }
    }

    const IS_LINKED: bool = true;

    #[inline]
    fn place(self) -> Option<crate::position::Place> {
        let in_list = self.items().map_or(0, Items::remaining);
        Some([std::ptr::from_ref(self.first()?).addr(), self.len, in_list])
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

#[doc(hidden)]
impl<'a, T, I: Items<'a, T>> Position<Segment<'a, T, I>> {
    /// There is no such node for a segment that stops short of its list's end.
    #[inline]
    pub fn tail(self) -> Option<&'a T>
    where
        I: Pairs<'a, T>,
    {
        self.0
            .items()
            .filter(|items| items.remaining() == self.0.len)
            .map(Pairs::tail)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T, I: Items<'a, T>> Enter for Segment<'a, T, I> {
    type Inside = Self;

    #[inline]
    fn inside(self) -> Option<Self> {
        Some(self)
    }

    #[inline]
    fn elements(self) -> Self {
        self
    }
}

/// The elements of a [`Segment`].
pub struct Elements<'a, T = Value, I = &'a T>(Segment<'a, T, I>);

impl<'a, T, I: Items<'a, T>> Iterator for Elements<'a, T, I> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        let (item, rest) = self.0.split()?;
        self.0 = rest;
        Some(item)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len, Some(self.0.len))
    }
}

impl<'a, T, I: Items<'a, T>> ExactSizeIterator for Elements<'a, T, I> {}

impl<'a, T, I: Items<'a, T>> FusedIterator for Elements<'a, T, I> {}

impl<T, I: Copy> Clone for Elements<'_, T, I> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}

impl<'a, T, I: Items<'a, T>> IntoIterator for Segment<'a, T, I> {
    type Item = &'a T;
    type IntoIter = Elements<'a, T, I>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T, I: Items<'a, T>> IntoIterator for &Segment<'a, T, I> {
    type Item = &'a T;
    type IntoIter = Elements<'a, T, I>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T, I: Copy> Clone for Source<'_, T, I> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, I: Copy> Copy for Source<'_, T, I> {}

impl<T, I: Copy> Clone for Segment<'_, T, I> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, I: Copy> Copy for Segment<'_, T, I> {}

impl<'a, T: PartialEq, I: Items<'a, T>> PartialEq for Segment<'a, T, I> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && self.iter().eq(other)
    }
}

impl<'a, T: Eq, I: Items<'a, T>> Eq for Segment<'a, T, I> {}

impl PartialEq<Value> for Segment<'_> {
    fn eq(&self, list: &Value) -> bool {
        list.is_list() && *self == Segment::from(list)
    }
}

impl<'a, T: Hash, I: Items<'a, T>> Hash for Segment<'a, T, I> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len.hash(state);
        self.iter().for_each(|item| item.hash(state));
    }
}

impl<'a, T: fmt::Display, I: Items<'a, T>> fmt::Display for Segment<'a, T, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_list(f, self.iter(), fmt::Display::fmt)
    }
}

impl<'a, T: fmt::Debug, I: Items<'a, T>> fmt::Debug for Segment<'a, T, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_list(f, self.iter(), fmt::Debug::fmt)
    }
}

pub(crate) fn write_list<'a, T: 'a>(
    f: &mut fmt::Formatter<'_>,
    items: impl Iterator<Item = &'a T>,
    write: fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    f.write_str("(")?;
    for (index, item) in items.enumerate() {
        if index > 0 {
            f.write_str(" ")?;
        }
        write(item, f)?;
    }
    f.write_str(")")
}
