//! Seeing through pointers and ids.

use std::ops::{Deref, DerefMut, Index};
use std::rc::Rc;
use std::sync::Arc;

pub struct Itself;
pub struct Pointee<Way>(Way);
pub struct Entry<ArenaWay, Way>(ArenaWay, Way);
pub struct Unshared<Way>(Way);

/// The context of a match with no `in`.
pub struct NoArena;

/// What a field of type `F` leads to. It is borrowed for `'f`, and the result for `'o`.
///
/// The target is `Self`, so that the compiler waits until the pattern has said what that is.
#[diagnostic::on_unimplemented(
    message = "this pattern matches `{Self}`, and here the subject holds `{F}`",
    label = "no pointer or id leads from `{F}` to `{Self}`",
    note = "if `{F}` is an id, name what it indexes: `subject in arena`"
)]
pub trait View<'f, 'o, F: ?Sized, Context, Way> {
    fn view(field: &'f F, context: Context) -> &'o Self;
}

#[diagnostic::do_not_recommend]
impl<'f: 'o, 'o, T: ?Sized, C> View<'f, 'o, T, C, Itself> for T {
    #[inline]
    fn view(field: &'f T, _: C) -> &'o T {
        field
    }
}

#[diagnostic::do_not_recommend]
impl<'f, 'o, T, F, C, W> View<'f, 'o, F, C, Pointee<W>> for T
where
    F: Deref<Target: 'f> + ?Sized,
    T: View<'f, 'o, F::Target, C, W> + ?Sized,
{
    #[inline]
    fn view(field: &'f F, context: C) -> &'o T {
        T::view(&**field, context)
    }
}

#[diagnostic::do_not_recommend]
impl<'f, 'o, 'c, T, F: Clone, A, V, W> View<'f, 'o, F, &'c A, Entry<V, W>> for T
where
    A: Arena<F, V, Node: 'c> + ?Sized,
    T: View<'c, 'o, A::Node, &'c A, W> + ?Sized,
{
    #[inline]
    fn view(id: &'f F, arena: &'c A) -> &'o T {
        T::view(arena.node(id.clone()), arena)
    }
}

#[inline]
pub fn view<'f, 'o, T, F: ?Sized, W>(field: &'f F) -> &'o T
where
    T: View<'f, 'o, F, NoArena, W> + ?Sized,
{
    T::view(field, NoArena)
}

#[inline]
pub fn view_in<'f, 'o, T, F: ?Sized, C, W>(field: &'f F, arena: C) -> &'o T
where
    T: View<'f, 'o, F, C, W> + ?Sized,
{
    T::view(field, arena)
}

/// [`View`], for a pattern that may have been meant as a list.
#[diagnostic::on_unimplemented(
    message = "with its commas this pattern matches a tuple, and here the subject holds `{F}`",
    label = "no pointer leads from `{F}` to `{Self}`",
    note = "the elements of a list stand side by side, so for a list remove the commas; for a slice write `[ … ]`"
)]
pub trait Tuple<'f, F: ?Sized, Way> {
    fn of(field: &'f F) -> &'f Self;
}

#[diagnostic::do_not_recommend]
impl<'f, T: View<'f, 'f, F, NoArena, W>, F: ?Sized, W> Tuple<'f, F, W> for T {
    #[inline]
    fn of(field: &'f F) -> &'f T {
        T::view(field, NoArena)
    }
}

#[inline]
pub fn view_tuple<'f, T: Tuple<'f, F, W>, F: ?Sized, W>(field: &'f F) -> &'f T {
    T::of(field)
}

/// What `Id` indexes, behind any of the standard pointers. `Deref` would not do for those: a `Vec`
/// and its slice both take an index.
pub trait Arena<Id, Way> {
    type Node: ?Sized;

    fn node(&self, id: Id) -> &Self::Node;
}

impl<Id, A: Index<Id> + ?Sized> Arena<Id, Itself> for A {
    type Node = A::Output;

    #[inline]
    fn node(&self, id: Id) -> &A::Output {
        &self[id]
    }
}

macro_rules! arenas_behind {
    ($($pointer:ty),*) => {$(
        impl<Id, W, A: Arena<Id, W> + ?Sized> Arena<Id, Pointee<W>> for $pointer {
            type Node = A::Node;

            #[inline]
            fn node(&self, id: Id) -> &A::Node {
                A::node(self, id)
            }
        }
    )*};
}
arenas_behind!(&A, &mut A, Box<A>, Rc<A>, Arc<A>, std::cell::Ref<'_, A>);

/// Borrows a value, or passes on a reference with its own lifetime.
pub trait NodeSubject {
    #[inline]
    fn node_pattern_subject(&self) -> &Self {
        self
    }

    #[inline]
    fn node_pattern_place(&mut self) -> &mut Self {
        self
    }
}

impl<T: ?Sized> NodeSubject for T {}

/// A value, or what it refers to.
#[doc(hidden)]
#[macro_export]
macro_rules! __referent {
    ($subject:expr) => {
        *{
            use $crate::__private::NodeSubject as _;
            $subject.node_pattern_subject()
        }
    };
}

/// For the forms that do not say what type they match: the entry of an id, or else the field.
pub struct Lookup<'f, 'c, F: ?Sized, A: ?Sized>(AsItIs<'f, F>, &'c A);
pub struct AsItIs<'f, F: ?Sized>(&'f F);

#[inline]
pub fn lookup<'f, 'c, F: ?Sized, A: ?Sized>(field: &'f F, arena: &'c A) -> Lookup<'f, 'c, F, A> {
    Lookup(AsItIs(field), arena)
}

pub trait IsId<'c, Way> {
    type Node: ?Sized;

    fn entry(&self) -> &'c Self::Node;
}

impl<'c, F: Clone, W, A: Arena<F, W> + ?Sized> IsId<'c, W> for Lookup<'_, 'c, F, A> {
    type Node = A::Node;

    #[inline]
    fn entry(&self) -> &'c A::Node {
        self.1.node(self.0 .0.clone())
    }
}

impl<'f, F: ?Sized, A: ?Sized> Deref for Lookup<'f, '_, F, A> {
    type Target = AsItIs<'f, F>;

    #[inline]
    fn deref(&self) -> &AsItIs<'f, F> {
        &self.0
    }
}

impl<'f, F: ?Sized> AsItIs<'f, F> {
    #[inline]
    #[must_use]
    pub fn entry(&self) -> &'f F {
        self.0
    }
}

/// `None`, as an `Option` of a reference to the type that a pattern matches.
#[doc(hidden)]
#[macro_export]
macro_rules! __pattern_type {
    ($pattern:pat) => {
        match $crate::__private::None {
            none @ $crate::__private::Some(&$pattern) => none,
            _ => $crate::__private::None,
        }
    };
}

/// `field`, seen through pointers as the type that a pattern matches.
///
/// Slice patterns use this where no arena is named. Unlike [`View`] it is the compiler's own
/// coercion, so as in `match` it infers an unknown type and keeps the lifetime of an inner `&`.
#[doc(hidden)]
#[macro_export]
macro_rules! __pointee {
    ($field:expr, $pattern:pat) => {
        'typed: {
            if let $crate::__private::Some(never @ &$pattern) = $crate::__private::None {
                break 'typed never;
            }
            $field
        }
    };
}

#[inline]
pub fn coerced<'f, T: ?Sized>(_: Option<&T>, field: &'f T) -> &'f T {
    field
}

#[inline]
#[must_use]
pub fn as_str(field: &str) -> &str {
    field
}

/// A field that meets a string literal. If its type is not known yet it is a `&str`, as in `match`.
pub struct MaybeStr<'f, F: ?Sized>(AsItIs<'f, F>);

#[inline]
pub fn maybe_str<F: ?Sized>(field: &F) -> MaybeStr<'_, F> {
    MaybeStr(AsItIs(field))
}

impl<'s> MaybeStr<'_, &'s str> {
    #[inline]
    #[must_use]
    pub fn entry(&self) -> &'s str {
        self.0 .0
    }
}

impl<'f, F: ?Sized> Deref for MaybeStr<'f, F> {
    type Target = AsItIs<'f, F>;

    #[inline]
    fn deref(&self) -> &AsItIs<'f, F> {
        &self.0
    }
}

/// As [`View`], to change the target. A shared one is copied first.
#[diagnostic::on_unimplemented(
    message = "`replace!` cannot change a `{Self}` behind `{F}`",
    note = "it goes through `&mut`, `Box` and any `DerefMut`, and through `Rc` and `Arc` of what is `Clone`"
)]
pub trait ViewMut<'f, F: ?Sized, Way> {
    fn view_mut(field: &'f mut F) -> &'f mut Self;
}

#[diagnostic::do_not_recommend]
impl<'f, T: ?Sized> ViewMut<'f, T, Itself> for T {
    #[inline]
    fn view_mut(field: &'f mut T) -> &'f mut T {
        field
    }
}

#[diagnostic::do_not_recommend]
impl<'f, T, F, W> ViewMut<'f, F, Pointee<W>> for T
where
    F: DerefMut<Target: 'f> + ?Sized,
    T: ViewMut<'f, F::Target, W> + ?Sized,
{
    #[inline]
    fn view_mut(field: &'f mut F) -> &'f mut T {
        T::view_mut(&mut **field)
    }
}

macro_rules! unshared {
    ($($pointer:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'f, T, F: Clone, W> ViewMut<'f, $pointer<F>, Unshared<W>> for T
        where
            T: ViewMut<'f, F, W> + ?Sized,
        {
            #[inline]
            fn view_mut(field: &'f mut $pointer<F>) -> &'f mut T {
                T::view_mut($pointer::make_mut(field))
            }
        }
    )*};
}
unshared!(Rc Arc);

#[inline]
pub fn view_mut<'f, T: ViewMut<'f, F, W> + ?Sized, F: ?Sized, W>(field: &'f mut F) -> &'f mut T {
    T::view_mut(field)
}
