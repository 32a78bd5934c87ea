//! [`Value`], the cons list that list patterns match and formats build.

mod cell;
mod compare;
mod convert;
mod flatten;
mod walk;

use std::iter::FusedIterator;

pub use cell::{Held, Spine, Value};
pub(crate) use cell::{Lent, View};
pub use flatten::{flatten, print_flat, unflatten, UnflattenError};
pub(crate) use walk::{Step, Walk};

impl Value {
    /// The first element, if this is a pair.
    #[inline]
    #[must_use]
    pub fn car(&self) -> Option<&Self> {
        self.as_pair().map(|(car, _)| car)
    }

    /// What follows the first element, if this is a pair.
    #[inline]
    #[must_use]
    pub fn cdr(&self) -> Option<&Self> {
        self.as_pair().map(|(_, cdr)| cdr)
    }

    /// Whether this is anything but a pair. As in Lisp, `()` is an atom.
    #[inline]
    #[must_use]
    pub fn is_atom(&self) -> bool {
        !self.is_pair()
    }

    /// Whether this is an integer or a float.
    #[inline]
    #[must_use]
    pub fn is_number(&self) -> bool {
        self.as_int().is_some() || self.as_float().is_some()
    }

    /// The list after `count` elements, or its end if it has fewer.
    #[inline]
    pub(crate) fn after(&self, count: usize) -> &Self {
        let mut elements = self.iter();
        elements.by_ref().take(count).for_each(drop);
        elements.rest()
    }

    /// The elements of a list. A dotted tail is not one, and an atom has none.
    #[inline]
    pub fn iter(&self) -> Iter<'_> {
        Iter { rest: self }
    }
}

impl Default for Value {
    /// The empty list.
    #[inline]
    fn default() -> Self {
        Self::nil()
    }
}

/// The elements of a list, from [`Value::iter`].
#[derive(Clone, Debug)]
#[must_use = "an iterator does nothing until it is consumed"]
pub struct Iter<'v> {
    rest: &'v Value,
}

impl<'v> Iter<'v> {
    /// The list from the next element on. After the last, it is `()` or the dotted tail.
    #[inline]
    #[must_use]
    pub fn rest(&self) -> &'v Value {
        self.rest
    }
}

impl<'v> Iterator for Iter<'v> {
    type Item = &'v Value;

    #[inline]
    fn next(&mut self) -> Option<&'v Value> {
        let (car, cdr) = self.rest.as_pair()?;
        self.rest = cdr;
        Some(car)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.rest.len(), Some(self.rest.len()))
    }

    #[inline]
    fn count(self) -> usize {
        self.rest.len()
    }
}

impl ExactSizeIterator for Iter<'_> {}

impl FusedIterator for Iter<'_> {}

impl<'v> IntoIterator for &'v Value {
    type Item = &'v Value;
    type IntoIter = Iter<'v>;

    #[inline]
    fn into_iter(self) -> Iter<'v> {
        self.iter()
    }
}
