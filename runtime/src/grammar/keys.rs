//! Numbers for the arguments of calls, by which a chart tells two calls of one definition apart.
//!
//! Arguments with one key match alike. An argument is known by its value if that can be compared
//! and kept, and otherwise by how it was made.

#![expect(
    clippy::unused_self,
    clippy::unnecessary_wraps,
    reason = "the type of `self` selects between methods of one shape"
)]

use std::any::Any;
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::chart::Chart;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(usize);

impl Key {
    /// For an argument that no test reads.
    pub const UNTESTED: Self = Self(0);

    /// One that [`Keys`] never gives.
    pub(super) fn of_search(number: usize) -> Self {
        Self(usize::MAX - number)
    }
}

/// How a caller has made an argument.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// It is a parameter of the caller's.
    Passed(Key),
    /// From nothing but values with these keys, by the expression with this hash in the function
    /// that holds this static.
    Computed(&'static u8, u64, &'a [Key]),
    /// From something that the search has bound.
    Varying,
}

type Values = Vec<(Box<dyn Any + Send>, Key)>;

#[derive(Default)]
pub(super) struct Keys {
    count: usize,
    /// By their hash.
    values: FxHashMap<u64, Values>,
    computed: FxHashMap<(usize, u64, Key), Key>,
    pairs: FxHashMap<(Key, Key), Key>,
}

fn fresh(count: &mut usize) -> Key {
    *count += 1;
    Key(*count)
}

impl Keys {
    /// One key for all of them, among lists of that length.
    pub fn joined(&mut self, all: &[Key]) -> Key {
        let join = |a, b| *(self.pairs.entry((a, b))).or_insert_with(|| fresh(&mut self.count));
        all.iter().copied().reduce(join).unwrap_or(Key::UNTESTED)
    }

    fn of_origin(&mut self, origin: Origin) -> Key {
        match origin {
            Origin::Passed(key) => key,
            Origin::Computed(site, text, from) => {
                let known = (std::ptr::from_ref(site).addr(), text, self.joined(from));
                *(self.computed.entry(known)).or_insert_with(|| fresh(&mut self.count))
            }
            Origin::Varying => fresh(&mut self.count),
        }
    }

    fn of_value<T: Clone + PartialEq + Send + 'static>(&mut self, value: &T, hash: u64) -> Key {
        let alike = self.values.entry(hash).or_default();
        let known = alike.iter().rfind(|(other, _)| {
            crate::steps::add(1);
            other.downcast_ref() == Some(value)
        });
        if let Some(&(_, key)) = known {
            return key;
        }
        let key = fresh(&mut self.count);
        alike.push((Box::new(value.clone()), key));
        key
    }
}

impl Chart {
    /// The key of an argument. `by_value` gives one if the argument's type allows.
    #[inline]
    pub fn key(&self, origin: Origin, by_value: impl FnOnce() -> Option<Key>) -> Key {
        match origin {
            Origin::Passed(key) => key,
            _ => by_value().unwrap_or_else(|| self.keys().of_origin(origin)),
        }
    }
}

/// Asks what a type can do: where it can, a method here wins over that of [`Unable`]. It is
/// invariant, so that no subtype can stand in.
pub struct Probe<T: ?Sized>(PhantomData<fn(&T) -> &T>);

#[inline]
#[must_use]
pub fn probe<T: ?Sized>() -> Probe<T> {
    Probe(PhantomData)
}

#[inline]
#[must_use]
pub fn probe_of<T: ?Sized>(_: &T) -> Probe<T> {
    probe()
}

impl<T: Clone> Probe<T> {
    #[inline]
    #[must_use]
    pub fn copier(self) -> Option<fn(&T) -> T> {
        Some(T::clone)
    }
}

impl<T: Hash> Probe<T> {
    #[inline]
    pub fn hashed(self, value: &T) -> u64 {
        FxBuildHasher.hash_one(value)
    }
}

/// A type that hides a lifetime, as `Cow<str>` does, makes a function type that is no `fn(T)`.
impl<T: Clone + PartialEq + Send + 'static> Probe<fn(T)> {
    #[inline]
    pub fn value_key(self, chart: &Chart, value: &T, hash: u64) -> Option<Key> {
        Some(chart.keys().of_value(value, hash))
    }
}

pub trait Unable<T: ?Sized>: Sized {
    #[inline]
    fn copier(self) -> Option<fn(&T) -> T>
    where
        T: Sized,
    {
        None
    }

    #[inline]
    fn hashed(self, _: &T) -> u64 {
        0
    }

    #[inline]
    fn value_key<V>(self, _: &Chart, _: &V, _: u64) -> Option<Key> {
        None
    }
}

impl<T: ?Sized> Unable<T> for Probe<T> {}
