//! A value that is either owned or lent, so that rules can reuse the cells that no one else holds.

use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ops::Deref;
use std::ptr::NonNull;

use super::{Pair, Value};

/// A borrowed value by its word, so that the lender need not be in memory.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Lent<'v>(super::Word, PhantomData<&'v Value>);

impl<'v> Lent<'v> {
    #[inline]
    pub fn new(value: &'v Value) -> Self {
        Self(value.0, PhantomData)
    }
}

impl Deref for Lent<'_> {
    type Target = Value;

    #[inline]
    fn deref(&self) -> &Value {
        // SAFETY: both types are a word, and this one names a value that is alive.
        unsafe { NonNull::from(self).cast().as_ref() }
    }
}

/// An argument that a loop of rules walks down.
pub struct Held<'v> {
    /// Is the value, or has it as a part, or is `()` if the value is lent for `'v`.
    owner: Value,
    value: ManuallyDrop<Value>,
    lender: PhantomData<&'v Value>,
}

impl<'v> Held<'v> {
    #[inline]
    #[must_use]
    pub fn lent(value: &'v Value) -> Self {
        Self {
            owner: Value::nil(),
            value: ManuallyDrop::new(Value(value.0)),
            lender: PhantomData,
        }
    }

    #[inline]
    #[must_use]
    pub fn owned(owner: Value) -> Self {
        Self {
            value: ManuallyDrop::new(Value(owner.0)),
            owner,
            lender: PhantomData,
        }
    }

    #[inline]
    #[must_use]
    pub fn get(&self) -> &Value {
        &self.value
    }

    #[inline]
    #[must_use]
    pub fn into_value(self) -> Value {
        if self.owner.ptr_eq(&self.value) {
            self.owner
        } else {
            Value::clone(&self.value)
        }
    }

    /// Its element at `index`. What else it alone held is freed.
    ///
    /// # Panics
    /// If there is no such element.
    #[inline]
    #[must_use]
    pub fn element(self, index: usize) -> Self {
        match self.open(index) {
            Ok((_rest, _, element)) => element,
            Err(shared) => shared.shared_element(index),
        }
    }

    #[inline]
    pub(super) fn shared_element(self, index: usize) -> Self {
        let element = self
            .value
            .iter()
            .nth(index)
            .expect("the pattern has matched");
        Self {
            value: ManuallyDrop::new(Value(element.0)),
            ..self
        }
    }

    /// If no one else can reach the element at `index`: the list with `()` in its place, the pair
    /// that holds that, and the element.
    #[inline]
    pub(super) fn open(self, index: usize) -> Result<(Value, NonNull<Pair>, Self), Self> {
        let pair = (self.owner.ptr_eq(&self.value)).then(|| self.owner.unshared_pair(index));
        let Some(pair) = pair.flatten() else {
            return Err(self);
        };
        // SAFETY: we own the only path to the pair, and its length does not depend on its car.
        let element = unsafe { mem::take(&mut (*pair.as_ptr()).car) };
        Ok((self.owner, pair, Self::owned(element)))
    }
}

impl Value {
    /// The pair at `index`, if it and those before it have one owner each.
    #[inline]
    fn unshared_pair(&self, index: usize) -> Option<NonNull<Pair>> {
        let mut list = self;
        for _ in 0..index {
            list = list.cdr().filter(|_| !list.is_shared())?;
        }
        list.0.as_pair().filter(|_| !list.is_shared())
    }
}
