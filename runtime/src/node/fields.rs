//! `#fields`, `#via`, and `text( … )` as a field.

use std::borrow::Borrow;
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::ops::Deref;

use super::view::{Itself, Pointee};
use crate::{Characters, Tree};

pub struct Object;

#[diagnostic::on_unimplemented(
    message = "`#fields` cannot look up this key in `{Self}`",
    note = "it matches a `HashMap`, a `BTreeMap` or a JSON object"
)]
pub trait Map<'m, Key: ?Sized, Way> {
    type Value: 'm;

    fn value(&'m self, key: &Key) -> Option<&'m Self::Value>;
}

#[diagnostic::do_not_recommend]
impl<'m, Q, K, V: 'm, S> Map<'m, Q, Itself> for HashMap<K, V, S>
where
    Q: Eq + Hash + ?Sized,
    K: Eq + Hash + Borrow<Q>,
    S: BuildHasher,
{
    type Value = V;

    #[inline]
    fn value(&self, key: &Q) -> Option<&V> {
        self.get(key)
    }
}

#[diagnostic::do_not_recommend]
impl<'m, Q: Ord + ?Sized, K: Ord + Borrow<Q>, V: 'm> Map<'m, Q, Itself> for BTreeMap<K, V> {
    type Value = V;

    #[inline]
    fn value(&self, key: &Q) -> Option<&V> {
        self.get(key)
    }
}

#[cfg(feature = "serde_json")]
#[diagnostic::do_not_recommend]
impl<Q: Borrow<str> + ?Sized> Map<'_, Q, Itself> for serde_json::Map<String, serde_json::Value> {
    type Value = serde_json::Value;

    #[inline]
    fn value(&self, key: &Q) -> Option<&serde_json::Value> {
        self.get(key.borrow())
    }
}

#[diagnostic::do_not_recommend]
impl<'m, Q: Borrow<str> + ?Sized, T: Tree + 'm> Map<'m, Q, Object> for T {
    type Value = T;

    #[inline]
    fn value(&self, key: &Q) -> Option<&T> {
        self.object_value(key.borrow())
    }
}

#[diagnostic::do_not_recommend]
impl<'m, Q: ?Sized, W, P: Deref<Target: Map<'m, Q, W> + 'm>> Map<'m, Q, Pointee<W>> for P {
    type Value = <P::Target as Map<'m, Q, W>>::Value;

    #[inline]
    fn value(&'m self, key: &Q) -> Option<&'m Self::Value> {
        (**self).value(key)
    }
}

#[inline]
pub fn field<'m, M: Map<'m, Q, W> + ?Sized, Q: ?Sized, W>(
    map: &'m M,
    key: &Q,
) -> Option<&'m M::Value> {
    map.value(key)
}

/// Calls an extractor. A closure gets the type of its parameter from `value`.
#[inline]
pub fn via<'v, T: ?Sized, Parts: Copy>(
    value: &'v T,
    extractor: impl FnOnce(&'v T) -> Option<Parts>,
) -> Option<Parts> {
    extractor(value)
}

#[diagnostic::on_unimplemented(
    message = "`text( … )` cannot match `{Self}`",
    label = "this needs a string, or bytes",
    note = "if `{Self}` is an id, name what it indexes: `subject in arena`"
)]
pub trait Textual<'t, Way> {
    type Whole: Characters + ?Sized + 't;

    fn whole(&'t self) -> &'t Self::Whole;
}

macro_rules! texts {
    ($([$($generics:tt)*] $text:ty => $whole:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Textual<'_, Itself> for $text {
            type Whole = $whole;

            #[inline]
            fn whole(&self) -> &$whole {
                self
            }
        }
    )*};
}

texts! {
    [] str => str;
    [] [u8] => [u8];
    [const N: usize] [u8; N] => [u8];
}

#[diagnostic::do_not_recommend]
impl<'t, W, P: Deref<Target: Textual<'t, W> + 't>> Textual<'t, Pointee<W>> for P {
    type Whole = <P::Target as Textual<'t, W>>::Whole;

    #[inline]
    fn whole(&'t self) -> &'t Self::Whole {
        <P::Target as Textual<'t, W>>::whole(self)
    }
}

#[inline]
pub fn text_of<'t, F: Textual<'t, W> + ?Sized, W>(field: &'t F) -> &'t F::Whole {
    field.whole()
}
