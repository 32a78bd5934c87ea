//! Comparing list elements with literals and with Rust values.
//!
//! The `How` parameters only keep blanket impls apart; inference fills them in.

use std::marker::PhantomData;

use crate::{Items, Leftover, Position, Segment, Sequence, Tree, Value};

pub struct AsNode;
pub struct AsAtom;
pub struct Behind<How>(PhantomData<How>);

#[expect(clippy::inline_always, reason = "a literal name must fold to one word")]
#[inline(always)]
pub fn is_symbol<T: Tree>(node: &T, name: &str) -> bool {
    node.is_symbol_named(name)
}

#[inline]
pub fn is_int<T: Tree>(node: &T, number: i64) -> bool {
    node.is_int(number)
}

#[inline]
pub fn is_same<T: Tree>(node: &T, other: &T) -> bool {
    node.is_same(other)
}

#[inline]
pub fn equals<T, How>(node: &T, wanted: &(impl Comparable<T, How> + ?Sized)) -> bool {
    wanted.equals(node)
}

/// What `{expr}` takes in a list pattern.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be compared with a list element",
    note = "`{{expr}}` takes a node of the subject's type, an integer, a float or a string; `{{..expr}}` takes a run of them"
)]
pub trait Comparable<T, How> {
    fn equals(&self, node: &T) -> bool;
}

impl<T: Tree + PartialEq> Comparable<T, AsNode> for T {
    #[inline]
    fn equals(&self, node: &T) -> bool {
        self == node
    }
}

#[diagnostic::do_not_recommend]
impl<T, How, C: Comparable<T, How> + ?Sized> Comparable<T, Behind<How>> for &C {
    #[inline]
    fn equals(&self, node: &T) -> bool {
        C::equals(self, node)
    }
}

macro_rules! atoms {
    ($($($atom:ty)|+ => |$wanted:ident, $node:ident| $test:expr;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl<T: Tree> Comparable<T, AsAtom> for $atom {
            #[inline]
            fn equals(&self, $node: &T) -> bool {
                let $wanted = self;
                $test
            }
        }
    )+)*};
}
atoms! {
    i64 => |n, node| node.is_int(*n);
    i8 | i16 | i32 | u8 | u16 | u32 => |n, node| node.is_int(i64::from(*n));
    isize | usize | u64 | i128 | u128 => |n, node| match i64::try_from(*n) {
        Ok(small) => node.is_int(small),
        Err(_) => node.is_symbol_named(&n.to_string()),
    };
    f64 => |x, node| node.as_float().map(f64::to_bits) == Some(x.to_bits());
    f32 => |x, node| equals(node, &f64::from(*x));
    str | String => |text, node| node.as_str() == Some(text);
}

#[diagnostic::do_not_recommend]
impl<'a, T: Tree + PartialEq, I: Items<'a, T>> Comparable<T, AsAtom> for Segment<'a, T, I> {
    fn equals(&self, node: &T) -> bool {
        let list = super::enter(node);
        list.and_then(|start| start.strip_items(self.iter()))
            .is_some_and(Position::is_end)
    }
}

/// What `{..expr}` takes in a list pattern.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a run of list elements",
    note = "`{{..expr}}` takes a `Segment`, a list `Value`, or a slice, array or `Vec` of elements"
)]
pub trait ComparableRun<T, How> {
    /// Whether `next` gives these elements, one after another.
    fn leads<'n>(&self, next: impl FnMut() -> Option<&'n T>) -> bool
    where
        T: 'n;
}

macro_rules! runs {
    ($([$($generics:tt)*] $run:ty, $node:ty, $how:ty => |$this:ident| $items:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> ComparableRun<$node, $how> for $run {
            #[inline]
            fn leads<'n>(&self, mut next: impl FnMut() -> Option<&'n $node>) -> bool
            where
                $node: 'n,
            {
                let $this = self;
                $items.all(|wanted| next().is_some_and(|node| wanted.equals(node)))
            }
        }
    )*};
}
runs! {
    [] Value, Value, AsNode => |list| super::build::spliced(list);
    ['a, T: Tree + PartialEq, I: Items<'a, T>] Segment<'a, T, I>, T, AsNode => |run| run.iter();
    ['a, T: Tree + PartialEq + 'a, S: Sequence<Item = &'a T>, const N: usize] Leftover<S, N>, T, AsNode => |run| run.iter();
    [T, How, C: Comparable<T, How>] [C], T, (How,) => |run| run.iter();
    [T, How, C: Comparable<T, How>] Vec<C>, T, (How,) => |run| run.iter();
    [T, How, C: Comparable<T, How>] Option<C>, T, (How,) => |run| run.iter();
    [T, How, C: Comparable<T, How>, const N: usize] [C; N], T, (How,) => |run| run.iter();
}

#[diagnostic::do_not_recommend]
impl<T, How, R: ComparableRun<T, How> + ?Sized> ComparableRun<T, Behind<How>> for &R {
    #[inline]
    fn leads<'n>(&self, next: impl FnMut() -> Option<&'n T>) -> bool
    where
        T: 'n,
    {
        R::leads(self, next)
    }
}

#[doc(hidden)]
impl<'a, T: 'a, S: Sequence<Item = &'a T>> Position<S> {
    /// The position after a run equal to the Rust value `wanted`.
    #[inline]
    pub fn strip_value<How>(
        mut self,
        wanted: &(impl ComparableRun<T, How> + ?Sized),
    ) -> Option<Self> {
        let found = wanted.leads(|| {
            let (node, next) = self.split()?;
            self = next;
            Some(node)
        });
        found.then_some(self)
    }

    /// The position after elements equal to `wanted`.
    #[inline]
    pub fn strip_items<'w, W: 'w>(mut self, wanted: impl Iterator<Item = &'w W>) -> Option<Self>
    where
        T: PartialEq<W>,
    {
        if wanted.size_hint().0 > self.remaining() {
            return None;
        }
        for wanted in wanted {
            let (item, next) = self.split()?;
            if item != wanted {
                return None;
            }
            self = next;
        }
        Some(self)
    }
}
