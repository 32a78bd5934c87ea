//! Fitting what a format gives to the type of its field or element.
//!
//! No two impls take the same pair of types, or the compiler could not choose. That is why the
//! pointers are listed: "any pointer but a `Box`" cannot be said.

#![expect(clippy::unused_self, reason = "method lookup chooses by its type")]

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::view::{NoArena, View};

pub struct Moved;
pub struct Cloned<Way>(Way);
pub struct Converted;
pub struct Wrapped<Way>(Way);

#[diagnostic::on_unimplemented(
    message = "a format cannot make `{F}` from `{Self}`",
    label = "`{F}` is needed here",
    note = "a format clones or boxes a value and makes a `String` of a `&str`; splice a run with `..name`, and convert anything else yourself"
)]
pub trait Fit<F, Way> {
    /// Kept out of the impls' bounds, so that a missing `Clone` is not taken for a wrong type.
    type Cloned;

    fn fit(self) -> F
    where
        Self::Cloned: Clone;
}

#[inline]
pub fn fit<F, Way>(value: impl Fit<F, Way, Cloned: Clone>) -> F {
    value.fit()
}

/// An argument that stands at the same token for all the parts of a format. A missing `Clone` is
/// reported there, and so once.
pub struct Cloning;

pub trait ClonesMatchedPart<T> {
    fn fit<F, Way>(value: impl Fit<F, Way, Cloned = T>) -> F;
}

impl<T: Clone> ClonesMatchedPart<T> for Cloning {
    #[inline]
    fn fit<F, Way>(value: impl Fit<F, Way, Cloned = T>) -> F {
        value.fit()
    }
}

#[inline]
pub fn fit_part<V: Fit<F, Way>, F, Way, Format>(value: V, _: Format) -> F
where
    Format: ClonesMatchedPart<V::Cloned>,
{
    Format::fit(value)
}

/// As [`fit`], for a constructor that may be generic. The first argument has the compiler settle `F`
/// and the second the rest of `V`, so that the fields of `node` are coerced as they are in Rust.
#[inline]
pub fn fit_node<V: Fit<F, Way, Cloned: Clone>, F, Way>(_: Option<F>, _: Option<V>, node: V) -> F {
    node.fit()
}

/// A field of type `F`. It fits a `V` if there is a way, and otherwise leaves it to Rust's coercions.
pub struct Slot<V, F, Way>(Coercing<F, Way>, PhantomData<fn(V)>);
pub struct Coercing<F, Way>(PhantomData<fn(Way) -> F>);

#[inline]
#[must_use]
pub fn slot<V, F, Way>(_: &V) -> Slot<V, F, Way> {
    Slot(Coercing(PhantomData), PhantomData)
}

impl<V, F, Way> Slot<V, F, Way> {
    /// Stands in a branch that is never taken, to learn `F` before the method `fit` is looked up.
    #[must_use]
    pub fn wanted(&self) -> F {
        crate::__private::impossible()
    }
}

impl<V: Fit<F, Way>, F, Way> Slot<V, F, Way> {
    #[inline]
    pub fn fit<Format: ClonesMatchedPart<V::Cloned>>(&self, value: V, _: Format) -> F {
        Format::fit(value)
    }
}

impl<V, F, Way> Deref for Slot<V, F, Way> {
    type Target = Coercing<F, Way>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<F> Coercing<F, Moved> {
    #[inline]
    pub fn fit(&self, value: F, _: Cloning) -> F {
        value
    }
}

/// `built`, which gets the type of `matched`.
#[inline]
pub fn like<T>(_matched: &T, built: T) -> T {
    built
}

#[inline]
pub fn owned<T: Clone>(node: &T) -> T {
    node.clone()
}

#[diagnostic::do_not_recommend]
impl<T> Fit<T, Moved> for T {
    type Cloned = ();

    #[inline]
    fn fit(self) -> T {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<'v, V: ?Sized, F, W> Fit<F, Cloned<W>> for &'v V
where
    F: View<'v, 'v, V, NoArena, W> + 'v,
{
    type Cloned = F;

    #[inline]
    fn fit(self) -> F
    where
        F: Clone,
    {
        F::view(self, NoArena).clone()
    }
}

macro_rules! fits {
    ($way:ty: $([$($generics:tt)*] $from:ty => $to:ty, $cloned:ty, |$value:ident| $made:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Fit<$to, $way> for $from {
            type Cloned = $cloned;

            #[inline]
            fn fit(self) -> $to
            where
                $cloned: Clone,
            {
                let $value = self;
                $made
            }
        }
    )*};
}

macro_rules! pointers {
    ($($pointer:ident from $($other:ident)*;)*) => {$(
        fits!(Wrapped<Moved>: [T] T => $pointer<T>, (), |value| $pointer::new(value););
        fits!(Wrapped<Cloned<()>>:
            [T] &T => $pointer<T>, T, |value| $pointer::new(value.clone());
        );
        fits!(Wrapped<Converted>:
            [T] &&T => $pointer<T>, T, |value| $pointer::new(T::clone(value));
        );
        fits!(Converted:
            $([T] &$other<T> => $pointer<T>, T, |value| $pointer::new(T::clone(value));)*
            $([] &$other<str> => $pointer<str>, (), |text| $pointer::from(&**text);)*
            [] &$pointer<str> => String, (), |text| String::from(&**text);
            [] &str => $pointer<str>, (), |text| text.into();
            [] &&str => $pointer<str>, (), |text| $pointer::from(*text);
            [] String => $pointer<str>, (), |text| text.into();
            [] &String => $pointer<str>, (), |text| text.as_str().into();
            [] &str => $pointer<String>, (), |text| $pointer::new(text.into());
            [T] &[T] => $pointer<[T]>, T, |items| items.into();
            ['v, T: ?Sized] &'v $pointer<T> => &'v T, (), |value| value;
        );
    )*};
}

pointers! {
    Box from Rc Arc;
    Rc from Box Arc;
    Arc from Box Rc;
}

fits!(Converted:
    [] &str => String, (), |text| text.into();
    [] &&str => String, (), |text| String::from(*text);
    [] &Cow<'_, str> => String, (), |text| String::from(&**text);
    ['c] &str => Cow<'c, str>, (), |text| Cow::Owned(text.into());
    ['c] String => Cow<'c, str>, (), |text| Cow::Owned(text);
    ['c] &String => Cow<'c, str>, (), |text| Cow::Owned(text.clone());
    [T] &[T] => Vec<T>, T, |items| items.to_vec();
    ['v] &'v String => &'v str, (), |text| text;
    ['v] &'v PathBuf => &'v Path, (), |path| path;
    ['v, T: ToOwned + ?Sized] &'v Cow<'_, T> => &'v T, (), |value| value;
    ['v, T] &'v Vec<T> => &'v [T], (), |items| items;
    ['v, T, const N: usize] &'v [T; N] => &'v [T], (), |items| items;
);

/// What `[ … ]` in a format can build from `Source`, an array or `Vec` of `T`.
#[diagnostic::on_unimplemented(
    message = "`[ … ]` in a format cannot make `{Self}`",
    note = "it builds a `Vec`, an array of that length, or another collection"
)]
pub trait Collection<T, Source, Way> {
    fn of(elements: Source) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T, const N: usize> Collection<T, Self, Moved> for [T; N] {
    #[inline]
    fn of(elements: Self) -> Self {
        elements
    }
}

#[diagnostic::do_not_recommend]
impl<T, S: IntoIterator<Item = T>, C> Collection<T, S, Converted> for C
where
    C: IntoIterator<Item = T> + FromIterator<T>,
{
    #[inline]
    fn of(elements: S) -> C {
        C::from_iter(elements)
    }
}

macro_rules! shared_slices {
    ($($pointer:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T, S: IntoIterator<Item = T>> Collection<T, S, Wrapped<Moved>> for $pointer<[T]> {
            #[inline]
            fn of(elements: S) -> Self {
                Self::from_iter(elements)
            }
        }
    )*};
}
shared_slices!(Rc Arc);

#[inline]
pub fn collection<C: Collection<S::Item, S, Way>, S: IntoIterator, Way>(elements: S) -> C {
    C::of(elements)
}

/// As [`collection`]. The first argument has the compiler settle `C`, and so `T`, before the elements.
#[inline]
pub fn array<C, T, const N: usize, Way>(_: Option<C>, elements: [T; N]) -> C
where
    C: Collection<T, [T; N], Way>,
{
    C::of(elements)
}

#[inline]
pub fn push<T, Way>(out: &mut Vec<T>, item: impl Fit<T, Way, Cloned: Clone>) {
    out.push(item.fit());
}

#[inline]
pub fn push_all<T, Way>(
    out: &mut Vec<T>,
    items: impl IntoIterator<Item: Fit<T, Way, Cloned: Clone>>,
) {
    out.extend(items.into_iter().map(Fit::fit));
}
