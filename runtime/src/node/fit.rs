//! Fitting what a format gives to the type of its field or element.
//!
//! No two impls take the same pair of types, or the compiler could not choose. That is why the
//! pointers are listed: "any pointer but a `Box`" cannot be said.

use std::borrow::Cow;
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
    note = "a matched part is borrowed, so to put it in a format its type needs `#[derive(Clone)]`",
    note = "a format also boxes a value and makes a `String` of a `&str`; splice a run with `..name`"
)]
pub trait Fit<F, Way> {
    fn fit(self) -> F;
}

#[inline]
pub fn fit<F, Way>(value: impl Fit<F, Way>) -> F {
    value.fit()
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
    #[inline]
    fn fit(self) -> T {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<'v, V: ?Sized, F, W> Fit<F, Cloned<W>> for &'v V
where
    F: View<'v, 'v, V, NoArena, W> + Clone + 'v,
{
    #[inline]
    fn fit(self) -> F {
        F::view(self, NoArena).clone()
    }
}

macro_rules! fits {
    ($way:ty: $([$($generics:tt)*] $from:ty => $to:ty, |$value:ident| $made:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Fit<$to, $way> for $from {
            #[inline]
            fn fit(self) -> $to {
                let $value = self;
                $made
            }
        }
    )*};
}

macro_rules! pointers {
    ($($pointer:ident from $($other:ident)*;)*) => {$(
        fits!(Wrapped<Moved>: [T] T => $pointer<T>, |value| $pointer::new(value););
        fits!(Wrapped<Cloned<()>>:
            [T: Clone] &T => $pointer<T>, |value| $pointer::new(value.clone());
        );
        fits!(Wrapped<Converted>:
            [T: Clone] &&T => $pointer<T>, |value| $pointer::new(T::clone(value));
        );
        fits!(Converted:
            $([T: Clone] &$other<T> => $pointer<T>, |value| $pointer::new(T::clone(value));)*
            $([] &$other<str> => $pointer<str>, |text| $pointer::from(&**text);)*
            [] &$pointer<str> => String, |text| String::from(&**text);
            [] &str => $pointer<str>, |text| text.into();
            [] &&str => $pointer<str>, |text| $pointer::from(*text);
            [] String => $pointer<str>, |text| text.into();
            [] &String => $pointer<str>, |text| text.as_str().into();
            [] &str => $pointer<String>, |text| $pointer::new(text.into());
            [T: Clone] &[T] => $pointer<[T]>, |items| items.into();
            ['v, T: ?Sized] &'v $pointer<T> => &'v T, |value| value;
        );
    )*};
}

pointers! {
    Box from Rc Arc;
    Rc from Box Arc;
    Arc from Box Rc;
}

fits!(Converted:
    [] &str => String, |text| text.into();
    [] &&str => String, |text| String::from(*text);
    [] &Cow<'_, str> => String, |text| String::from(&**text);
    ['c] &str => Cow<'c, str>, |text| Cow::Owned(text.into());
    ['c] String => Cow<'c, str>, |text| Cow::Owned(text);
    ['c] &String => Cow<'c, str>, |text| Cow::Owned(text.clone());
    [T: Clone] &[T] => Vec<T>, |items| items.to_vec();
    ['v] &'v String => &'v str, |text| text;
    ['v] &'v PathBuf => &'v Path, |path| path;
    ['v, T: ToOwned + ?Sized] &'v Cow<'_, T> => &'v T, |value| value;
    ['v, T] &'v Vec<T> => &'v [T], |items| items;
    ['v, T, const N: usize] &'v [T; N] => &'v [T], |items| items;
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

#[inline]
pub fn push<T, Way>(out: &mut Vec<T>, item: impl Fit<T, Way>) {
    out.push(item.fit());
}

#[inline]
pub fn push_all<T, Way>(out: &mut Vec<T>, items: impl IntoIterator<Item: Fit<T, Way>>) {
    out.extend(items.into_iter().map(Fit::fit));
}
