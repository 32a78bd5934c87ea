//! How a [`Value`] lies in memory. The `unsafe` code for it is all in this module.
//!
//! A value is one 64-bit word whose low bits say what it is:
//!
//! | bits | value | the rest of the word |
//! |---|---|---|
//! | `000` | pair | the address of a counted [`Pair`] |
//! | `100` | large integer, float, string, long symbol | the address of a counted [`Boxed`] |
//! | `_10` | long symbol of the program's | the address of a `&'static str` |
//! | `_01` | integer of up to 62 bits | the integer |
//! | `011` | symbol of up to 7 bytes | its length and bytes |
//! | `111` | `()` | zero |
//!
//! Whatever fits in the word is always kept there, so such a value equals another only if their
//! words are the same.
//!
//! # Why this is sound
//!
//! 1. Words are made only here, and a word's tag tells the truth. Addresses stay pointers
//!    throughout, so they keep their provenance.
//! 2. A counted block's count is the number of `Value`s that name it. It is freed by whoever gives
//!    up the last one, so a borrow of a `Value` keeps alive everything that it reaches.
//! 3. Apart from its count, a block is written only while one thread owns it alone: before its
//!    first `Value` is handed out, after its last is gone, or while a [`Held`] owns the only path
//!    to it. So values may cross threads.
//! 4. Counts are ordered as `Arc`'s are. An owner that reads a count of 1 with `Acquire` skips the
//!    write: no other `Value` exists from which a clone could be made.
//! 5. No memory access depends on a live pair's `length`.
#![allow(unsafe_code)]

mod boxed;
mod held;
mod pair;
#[cfg_attr(feature = "unpooled", path = "unpooled.rs")]
mod pool;
mod release;
mod spine;
mod word;

use std::sync::atomic::{fence, AtomicU32, Ordering};

use boxed::{Boxed, Content};
pub use held::Held;
pub(crate) use held::Lent;
use pair::Pair;
pub use spine::Spine;
use word::Word;

/// An immutable S-expression: a symbol, an `i64`, an `f64`, a string, `()` or a pair of values.
///
/// Values share structure, so [`cons`](Self::cons), [`car`](Self::car), [`cdr`](Self::cdr),
/// [`len`](Self::len) and `clone` take constant time. No operation recurses on the native stack.
///
/// Equality is structural and keeps kinds apart: `1` is not `1.0`, and a symbol is not a string.
/// Floats compare by their bits.
///
/// ```
/// use flipmatch::Value;
///
/// let tail: Value = (1..=3).map(Value::from).collect();
/// let sum = Value::cons(Value::symbol("+"), tail);
/// assert_eq!(sum.to_string(), "(+ 1 2 3)");
/// assert_eq!(sum.len(), 4);
/// ```
#[repr(transparent)]
pub struct Value(Word);

// SAFETY: points 3 and 4 above.
unsafe impl Send for Value {}
// SAFETY: as for `Send`.
unsafe impl Sync for Value {}

/// What a value is, with its contents.
#[derive(Clone, Copy)]
pub(crate) enum View<'v> {
    Nil,
    Pair,
    Int(i64),
    Float(f64),
    Symbol(&'v str),
    String(&'v str),
}

// These must be inlined for a literal argument to fold to a constant word.
#[allow(clippy::inline_always)]
impl Value {
    /// The empty list, `()`.
    #[inline]
    #[must_use]
    pub const fn nil() -> Self {
        Self(Word::NIL)
    }

    /// The symbol of this name. Any text is a name, and case matters.
    #[inline(always)]
    #[must_use]
    pub fn symbol(name: &str) -> Self {
        match Word::symbol(name) {
            Some(word) => Self(word),
            None => Boxed::symbol(name),
        }
    }

    /// Whether this is the symbol `name`. With a literal of up to 7 bytes it is one comparison.
    #[inline(always)]
    #[must_use]
    pub fn is_symbol_named(&self, name: &str) -> bool {
        match Word::symbol(name) {
            Some(word) => self.0.bits() == word.bits(),
            None => self.as_long_symbol() == Some(name),
        }
    }

    /// Whether this is the integer `n`.
    #[inline(always)]
    #[must_use]
    pub fn is_int(&self, n: i64) -> bool {
        match Word::int(n) {
            Some(word) => self.0.bits() == word.bits(),
            None => self.as_int() == Some(n),
        }
    }

    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    pub const fn small_int(n: i32) -> Self {
        Self(Word::int(n as i64).expect("an `i32` fits in the word"))
    }

    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    pub const fn short_symbol(name: &str) -> Self {
        Self(Word::symbol(name).expect("a short symbol has at most 7 bytes"))
    }

    /// A symbol of any length that allocates nothing and keeps no count.
    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    pub fn static_symbol(name: &'static &'static str) -> Self {
        Self(Word::symbol(name).unwrap_or(Word::static_symbol(name)))
    }
}

impl Value {
    /// The string with this text.
    #[inline]
    #[must_use]
    pub fn string(text: &str) -> Self {
        Boxed::string(text)
    }

    #[inline]
    pub(super) fn int(n: i64) -> Self {
        Word::int(n).map_or_else(|| Boxed::int(n), Self)
    }

    #[inline]
    pub(super) fn float(x: f64) -> Self {
        Boxed::float(x)
    }

    /// Whether this is `()`.
    #[inline]
    #[must_use]
    pub fn is_nil(&self) -> bool {
        self.0.bits() == Word::NIL.bits()
    }

    /// Whether the two are the identical cell, as Lisp's `eq`. `()`, integers of up to 62 bits and
    /// symbols of up to 7 bytes have no cell, and are identical whenever they are equal.
    #[inline]
    #[must_use]
    pub fn ptr_eq(&self, other: &Self) -> bool {
        self.0.bits() == other.0.bits()
    }

    /// The same for values that are `ptr_eq`, and for no others that are alive.
    #[inline]
    pub(crate) fn identity(&self) -> u64 {
        self.0.bits()
    }

    /// Whether another value names the same block.
    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        // SAFETY: `self` keeps the block alive.
        (self.0.count())
            .is_some_and(|count| unsafe { count.as_ref() }.0.load(Ordering::Acquire) != 1)
    }

    /// The order of the two, if their words settle it.
    #[inline]
    pub(super) fn order_in_word(&self, other: &Self) -> Option<std::cmp::Ordering> {
        self.0.order(other.0)
    }

    /// Whether the two could be equal without being identical.
    #[inline]
    pub(super) fn both_point(&self, other: &Self) -> bool {
        Word::both_point(self.0, other.0)
    }

    /// The integer, if this is one.
    #[inline]
    #[must_use]
    pub fn as_int(&self) -> Option<i64> {
        self.0.as_int().or_else(|| match self.content()? {
            Content::Int(n) => Some(n),
            _ => None,
        })
    }

    /// The float, if this is one. An integer is not.
    #[inline]
    #[must_use]
    pub fn as_float(&self) -> Option<f64> {
        match self.content()? {
            Content::Float(x) => Some(x),
            _ => None,
        }
    }

    /// The text, if this is a string. A symbol is not.
    #[inline]
    #[must_use]
    pub fn as_str(&self) -> Option<&str> {
        match self.content()? {
            Content::String(text) => Some(text),
            _ => None,
        }
    }

    /// The name, if this is a symbol.
    #[inline]
    #[must_use]
    pub fn as_symbol(&self) -> Option<&str> {
        self.0.as_short_symbol().or_else(|| self.as_long_symbol())
    }

    #[inline]
    fn as_long_symbol(&self) -> Option<&str> {
        match self.content() {
            Some(Content::Symbol(name)) => Some(name),
            Some(_) => None,
            None => self.0.as_static_symbol(),
        }
    }

    #[inline]
    fn content(&self) -> Option<Content<'_>> {
        // SAFETY: `self` keeps the block alive for as long as it is borrowed.
        self.0.as_boxed().map(|at| unsafe { Boxed::content(at) })
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_> {
        if self.is_pair() {
            View::Pair
        } else if let Some(name) = self.as_symbol() {
            View::Symbol(name)
        } else if let Some(n) = self.as_int() {
            View::Int(n)
        } else if let Some(x) = self.as_float() {
            View::Float(x)
        } else {
            self.as_str().map_or(View::Nil, View::String)
        }
    }
}

impl Clone for Value {
    #[inline]
    fn clone(&self) -> Self {
        if let Some(count) = self.0.count() {
            // SAFETY: `self` keeps the block alive.
            unsafe { count.as_ref() }.add_owner();
        }
        Self(self.0)
    }
}

impl Drop for Value {
    #[inline]
    fn drop(&mut self) {
        if self.0.count().is_some() {
            // SAFETY: `self` owned one count and is not used again.
            unsafe { release::release(self.0) }
        }
    }
}

/// How many values name a block. It is the first field of both kinds of block.
#[repr(transparent)]
struct Count(AtomicU32);

impl Count {
    /// Half the range, so that threads racing past it cannot wrap the count before one aborts.
    const MAX: u32 = u32::MAX / 2;

    const fn one() -> Self {
        Self(AtomicU32::new(1))
    }

    #[inline]
    fn add_owner(&self) {
        if self.0.fetch_add(1, Ordering::Relaxed) > Self::MAX {
            std::process::abort();
        }
    }

    /// Gives up one count, and says whether it was the last. If so the count is left at 1, ready
    /// for the block's next use.
    #[inline]
    fn remove_owner(&self) -> bool {
        if self.0.load(Ordering::Acquire) == 1 {
            return true;
        }
        if self.0.fetch_sub(1, Ordering::Release) != 1 {
            return false;
        }
        fence(Ordering::Acquire);
        self.0.store(1, Ordering::Relaxed);
        true
    }
}
