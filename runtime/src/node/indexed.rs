//! What `[ … ]` matches as a field: a slice, or a collection that only has an index.

use std::fmt;
use std::iter::Map;
use std::marker::PhantomData;
use std::ops::{Deref, Index, Range, RangeFull};

use super::view::{Itself, Pointee};
use crate::position::Sealed;
use crate::{Position, Sequence};

/// A slice or an array, behind any pointers.
pub trait Contiguous<'f, Way> {
    type Element: 'f;

    fn as_slice(&'f self) -> &'f [Self::Element];
}

impl<'f, T: 'f> Contiguous<'f, Itself> for [T] {
    type Element = T;

    #[inline]
    fn as_slice(&self) -> &[T] {
        self
    }
}

impl<'f, T: 'f, const N: usize> Contiguous<'f, Itself> for [T; N] {
    type Element = T;

    #[inline]
    fn as_slice(&self) -> &[T] {
        self
    }
}

impl<'f, W, P: Deref<Target: Contiguous<'f, W> + 'f> + ?Sized> Contiguous<'f, Pointee<W>> for P {
    type Element = <P::Target as Contiguous<'f, W>>::Element;

    #[inline]
    fn as_slice(&'f self) -> &'f [Self::Element] {
        <P::Target as Contiguous<'f, W>>::as_slice(self)
    }
}

/// A collection with an index and a length, behind any pointers.
#[diagnostic::on_unimplemented(
    message = "`[ … ]` cannot match `{Self}`",
    label = "this needs a slice, an array, a `Vec` or another collection with an index",
    note = "if `{Self}` is an id, name what it indexes: `subject in arena`"
)]
pub trait Indexed<'f, Way> {
    type Collection: 'f;

    fn run(&'f self) -> Run<'f, Self::Collection>;
}

#[diagnostic::do_not_recommend]
impl<'f, C: Index<usize, Output: Sized> + 'f> Indexed<'f, Itself> for C
where
    &'f C: IntoIterator<IntoIter: ExactSizeIterator>,
{
    type Collection = C;

    #[inline]
    fn run(&'f self) -> Run<'f, C> {
        let (from, to) = (0, self.into_iter().len());
        Run {
            all: self,
            from,
            to,
        }
    }
}

#[diagnostic::do_not_recommend]
impl<'f, W, P: Deref<Target: Indexed<'f, W> + 'f> + ?Sized> Indexed<'f, Pointee<W>> for P {
    type Collection = <P::Target as Indexed<'f, W>>::Collection;

    #[inline]
    fn run(&'f self) -> Run<'f, Self::Collection> {
        <P::Target as Indexed<'f, W>>::run(self)
    }
}

/// A field on its way to its first element. Each type derefs to the next, and method lookup takes
/// the first `start` that fits. The first keeps the lifetime of a field that is a reference.
pub struct Borrowed<'f, F: ?Sized, Way>(Owned<'f, F, Way>);
pub struct Owned<'f, F: ?Sized, Way>(Sliced<'f, F, Way>);
pub struct Sliced<'f, F: ?Sized, Way>(Other<'f, F, Way>);
pub struct Other<'f, F: ?Sized, Way> {
    field: &'f F,
    way: PhantomData<Way>,
}

#[inline]
pub fn elements_of<F: ?Sized, Way>(field: &F) -> Borrowed<'_, F, Way> {
    let way = PhantomData;
    Borrowed(Owned(Sliced(Other { field, way })))
}

macro_rules! derefs {
    ($($level:ident $next:ident),*) => {$(
        impl<'f, F: ?Sized, W> Deref for $level<'f, F, W> {
            type Target = $next<'f, F, W>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
    )*};
}
derefs!(Borrowed Owned, Owned Sliced, Sliced Other);

impl<'r, F: Contiguous<'r, W> + ?Sized, W> Borrowed<'_, &'r F, W> {
    #[inline]
    #[must_use]
    pub fn start(&self) -> Position<&'r [F::Element]> {
        Position(F::as_slice(self.field))
    }
}

impl<'f, F: Contiguous<'f, W> + ?Sized, W> Owned<'f, F, W> {
    #[inline]
    #[must_use]
    pub fn start(&self) -> Position<&'f [F::Element]> {
        Position(F::as_slice(self.field))
    }
}

impl<'f, T, F: Index<RangeFull, Output = [T]> + ?Sized> Sliced<'f, F, ()> {
    #[inline]
    #[must_use]
    pub fn start(&self) -> Position<&'f [T]> {
        Position(&self.field[..])
    }
}

impl<'f, F: ?Sized, W> Other<'f, F, W> {
    #[inline]
    #[must_use]
    pub fn start<C: 'f>(&self) -> Position<Run<'f, C>>
    where
        F: Indexed<'f, W, Collection = C>,
    {
        Position(self.field.run())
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
    pub fn to_vec(self) -> Vec<T>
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

#[doc(hidden)]
impl<S: Sequence<Run = S>> Position<S> {
    /// The start of the elements up to `end`, as a subject of their own.
    #[inline]
    #[must_use]
    pub fn slice_until(self, end: Self) -> Self {
        Self(self.until(end))
    }
}
