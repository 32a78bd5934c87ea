//! Moving the elements out of a field that `[ … ]` has matched.

use std::ops::Deref;

use super::Run;

pub struct Owned<F, E>(Cloned<F, E>);

/// Method lookup comes here for a field that cannot give up its elements, such as an `Rc<[E]>`.
pub struct Cloned<F, E> {
    field: F,
    cloned: fn(&F) -> Vec<E>,
}

impl Run<'_, ()> {
    /// Only generated code knows how to read the field, so it says how to clone the elements.
    #[inline]
    pub fn elements<F, E>(field: F, cloned: fn(&F) -> Vec<E>) -> Owned<F, E> {
        Owned(Cloned { field, cloned })
    }
}

impl<F: IntoIterator<Item = E, IntoIter: DoubleEndedIterator>, E> Owned<F, E> {
    #[inline]
    pub fn each(self) -> F::IntoIter {
        self.0.field.into_iter()
    }
}

impl<F, E> Cloned<F, E> {
    #[inline]
    pub fn each(&self) -> std::vec::IntoIter<E> {
        (self.cloned)(&self.field).into_iter()
    }
}

impl<F, E> Deref for Owned<F, E> {
    type Target = Cloned<F, E>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
