//! The trait through which list patterns see any tree.

#[cfg(feature = "serde_json")]
mod json;
#[cfg(feature = "lexpr")]
mod lexpr;

use crate::Value;

/// A tree that list patterns can match: each node is a list of nodes or an atom.
///
/// Only [`items`](Tree::items) is required. A repeated name also needs `PartialEq`.
///
/// ```
/// use flipmatch::{match_pat, Tree};
///
/// enum Expr { Name(&'static str), Call(Vec<Expr>) }
///
/// impl Tree for Expr {
///     type Items<'a> = &'a [Expr];
///     fn items(&self) -> Option<&[Expr]> {
///         if let Expr::Call(parts) = self { Some(parts) } else { None }
///     }
///     fn as_symbol(&self) -> Option<&str> {
///         if let Expr::Name(name) = self { Some(name) } else { None }
///     }
/// }
///
/// let call = Expr::Call(vec![Expr::Name("max"), Expr::Name("a"), Expr::Name("b")]);
/// assert_eq!(match_pat!(call, (max ??args) => args.len()), Some(2));
/// ```
#[diagnostic::on_unimplemented(
    message = "a list pattern `( … )` cannot match `{Self}`",
    note = "write `node( … )` around a variant with no fields, `[ … ]` for a slice and `text( … )` for text, or implement `flipmatch::Tree`"
)]
pub trait Tree: Sized {
    /// A place in a list: `&'a [Self]` for a tree that keeps its children side by side.
    type Items<'a>: Items<'a, Self>
    where
        Self: 'a;

    /// The elements, if this node is a list.
    fn items(&self) -> Option<Self::Items<'_>>;

    /// The name, if a bare word can match this node.
    fn as_symbol(&self) -> Option<&str> {
        None
    }

    /// The number, if an integer literal can match this node.
    fn as_int(&self) -> Option<i64> {
        None
    }

    /// The number, if a float literal can match this node.
    fn as_float(&self) -> Option<f64> {
        None
    }

    /// The text, if a string literal can match this node.
    fn as_str(&self) -> Option<&str> {
        None
    }

    /// The value under `key`, if this node is an object that has one. `#fields` asks.
    #[inline]
    fn object_value(&self, _key: &str) -> Option<&Self> {
        None
    }

    /// All its values, if this node is an object. `#deep` goes into them.
    #[inline]
    fn object_values(&self) -> impl DoubleEndedIterator<Item = &Self> {
        std::iter::empty()
    }

    /// Override this if comparing is cheaper than [`as_symbol`](Tree::as_symbol).
    #[inline]
    fn is_symbol_named(&self, name: &str) -> bool {
        self.as_symbol() == Some(name)
    }

    /// Override this if comparing is cheaper than [`as_int`](Tree::as_int).
    #[inline]
    fn is_int(&self, number: i64) -> bool {
        self.as_int() == Some(number)
    }

    /// What `#same` tests: by default, one address.
    #[inline]
    fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

/// The elements of a list from some place on. Every method but `skip` takes constant time.
pub trait Items<'a, T: 'a>: Copy {
    /// The first element and the ones after it.
    fn split(self) -> Option<(&'a T, Self)>;

    /// How many elements there are.
    fn remaining(self) -> usize;

    /// The place after the last element of a proper list.
    #[must_use]
    fn end(self) -> Self;

    /// The place `count` elements on.
    #[inline]
    fn skip(mut self, count: usize) -> Option<Self> {
        for _ in 0..count {
            self = self.split()?.1;
        }
        Some(self)
    }

    /// False for a dotted list.
    #[inline]
    fn is_proper(self) -> bool {
        true
    }

    /// Whether this is the end of a proper list.
    #[inline]
    fn is_end(self) -> bool {
        self.remaining() == 0 && self.is_proper()
    }
}

/// [`Items`] made of pairs, where the rest of a list is itself a node.
#[diagnostic::on_unimplemented(
    message = "the rest of a list is not a node of this tree, so a dotted tail or `#tail` cannot match it",
    note = "write `??rest` in its place"
)]
pub trait Pairs<'a, T: 'a>: Items<'a, T> {
    /// The list from here on, or the atom that ends a dotted list.
    fn tail(self) -> &'a T;
}

impl<'a, T> Items<'a, T> for &'a [T] {
    #[inline]
    fn split(self) -> Option<(&'a T, Self)> {
        self.split_first()
    }

    #[inline]
    fn remaining(self) -> usize {
        self.len()
    }

    #[inline]
    fn end(self) -> Self {
        &self[self.len()..]
    }

    #[inline]
    fn skip(self, count: usize) -> Option<Self> {
        self.get(count..)
    }
}

impl Tree for Value {
    type Items<'a> = &'a Value;

    #[inline]
    fn items(&self) -> Option<&Value> {
        (self.is_pair() || self.is_nil()).then_some(self)
    }

    #[inline]
    fn as_symbol(&self) -> Option<&str> {
        self.as_symbol()
    }

    #[inline]
    fn as_int(&self) -> Option<i64> {
        self.as_int()
    }

    #[inline]
    fn as_float(&self) -> Option<f64> {
        self.as_float()
    }

    #[inline]
    fn as_str(&self) -> Option<&str> {
        self.as_str()
    }

    #[expect(clippy::inline_always, reason = "a literal name must fold to one word")]
    #[inline(always)]
    fn is_symbol_named(&self, name: &str) -> bool {
        self.is_symbol_named(name)
    }

    #[inline]
    fn is_int(&self, number: i64) -> bool {
        self.is_int(number)
    }

    #[inline]
    fn is_same(&self, other: &Self) -> bool {
        self.ptr_eq(other)
    }
}

impl<'a> Items<'a, Value> for &'a Value {
    #[inline]
    fn split(self) -> Option<(&'a Value, Self)> {
        self.as_pair()
    }

    #[inline]
    fn remaining(self) -> usize {
        self.len()
    }

    #[inline]
    fn end(self) -> Self {
        const { &Value::nil() }
    }

    #[inline]
    fn is_proper(self) -> bool {
        self.is_list()
    }

    #[inline]
    fn is_end(self) -> bool {
        self.is_nil()
    }
}

impl<'a> Pairs<'a, Value> for &'a Value {
    #[inline]
    fn tail(self) -> &'a Value {
        self
    }
}
