//! How a macro finds its subject behind references, boxes and owners: by method lookup.
//!
//! The likely wrong types have the method too. Lookup then stops at them, and the method's bound
//! gives an error that names the right pattern.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::{iter, ops, slice, vec};

use crate::{Characters, Segment, Tree, Value};

pub struct Node;
pub struct Run;
pub struct NoList;

/// A blanket impl on the subject itself would let the compiler go on to further errors.
#[diagnostic::on_unimplemented(
    message = "a list pattern cannot match `{S}`",
    label = "this needs a `Value`, a `Segment` or another tree",
    note = "write `[ … ]` for a slice, `text( … )` for text and `node( … )` for one value, such as a map; unwrap an `Option` first, and collect an iterator"
)]
pub trait IsList<S: ?Sized> {
    type Root<'a>
    where
        S: 'a;

    fn root(subject: &S) -> Self::Root<'_>;
}

#[diagnostic::do_not_recommend]
impl<T> IsList<T> for Node {
    type Root<'a>
        = &'a T
    where
        T: 'a;

    #[inline]
    fn root(subject: &T) -> &T {
        subject
    }
}

#[diagnostic::do_not_recommend]
impl<S: Copy> IsList<S> for Run {
    type Root<'a>
        = S
    where
        S: 'a;

    #[inline]
    fn root(subject: &S) -> S {
        *subject
    }
}

pub trait ListSubject {
    type Kind;

    #[inline]
    fn list_pattern_subject(&self) -> <Self::Kind as IsList<Self>>::Root<'_>
    where
        Self::Kind: IsList<Self>,
    {
        Self::Kind::root(self)
    }
}

impl<T: Tree> ListSubject for T {
    type Kind = Node;
}

impl<T, I> ListSubject for Segment<'_, T, I> {
    type Kind = Run;
}

impl ListSubject for str {
    type Kind = NoList;
}

impl<T> ListSubject for [T] {
    type Kind = NoList;
}

impl<T> ListSubject for Option<T> {
    type Kind = NoList;
}

impl<K, V, S> ListSubject for HashMap<K, V, S> {
    type Kind = NoList;
}

impl<K, V> ListSubject for BTreeMap<K, V> {
    type Kind = NoList;
}

#[diagnostic::on_unimplemented(
    message = "a slice pattern `[ … ]` cannot match `{Self}`",
    label = "this needs an array, a slice or a `Vec`",
    note = "write `( … )` for a list and `text( … )` for text; unwrap an `Option` first, collect an iterator, and make a `VecDeque` contiguous"
)]
pub trait IsSlice {
    type Item;

    fn items(&self) -> &[Self::Item];
}

#[diagnostic::do_not_recommend]
impl<T> IsSlice for [T] {
    type Item = T;

    #[inline]
    fn items(&self) -> &[T] {
        self
    }
}

pub trait SliceSubject {
    #[inline]
    fn slice_pattern_subject(&self) -> &[Self::Item]
    where
        Self: IsSlice,
    {
        self.items()
    }
}

impl<T> SliceSubject for [T] {}
impl SliceSubject for str {}
impl SliceSubject for Value {}
impl<T, I> SliceSubject for Segment<'_, T, I> {}
impl<T> SliceSubject for Option<T> {}
impl<T> SliceSubject for VecDeque<T> {}

#[diagnostic::on_unimplemented(
    message = "a text pattern cannot match `{Self}`",
    label = "this needs a `&str` or a `&[u8]`",
    note = "write `( … )` for a list and `[ … ]` for a slice; unwrap an `Option` first, and collect an iterator"
)]
pub trait IsText {
    type Whole: Characters + ?Sized;

    fn whole(&self) -> &Self::Whole;
}

#[diagnostic::do_not_recommend]
impl IsText for str {
    type Whole = Self;

    #[inline]
    fn whole(&self) -> &Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl IsText for [u8] {
    type Whole = Self;

    #[inline]
    fn whole(&self) -> &Self {
        self
    }
}

pub trait TextSubject {
    #[inline]
    fn text_pattern_subject(&self) -> &Self::Whole
    where
        Self: IsText,
    {
        self.whole()
    }
}

impl TextSubject for str {}
impl TextSubject for [u8] {}
impl TextSubject for [char] {}
impl TextSubject for Value {}
impl<T, I> TextSubject for Segment<'_, T, I> {}
impl<T> TextSubject for Option<T> {}

/// The standard iterators. An impl for every `Iterator` could hide a subject behind its `Deref`.
macro_rules! iterators {
    ($([$($generics:tt)*] $($iterator:ty),*;)*) => {$(
        iterators!(@each [$($generics)*] $($iterator),*);
    )*};
    (@each $generics:tt $($iterator:ty),*) => {$(iterators!(@one $generics $iterator);)*};
    (@one [$($generics:tt)*] $iterator:ty) => {
        impl<$($generics)*> ListSubject for $iterator {
            type Kind = NoList;
        }
        impl<$($generics)*> SliceSubject for $iterator {}
        impl<$($generics)*> TextSubject for $iterator {}
    };
}

iterators! {
    [] std::str::Chars<'_>, std::str::Bytes<'_>, std::str::Lines<'_>, std::str::SplitWhitespace<'_>;
    [] std::str::Split<'_, char>, std::str::Split<'_, &str>, crate::Iter<'_>;
    [T] slice::Iter<'_, T>, vec::IntoIter<T>, ops::Range<T>, ops::RangeInclusive<T>;
    [I] iter::Cloned<I>, iter::Copied<I>, iter::Enumerate<I>, iter::Rev<I>, iter::Skip<I>, iter::Take<I>;
    [I: Iterator] iter::Peekable<I>;
    [I, F] iter::Map<I, F>, iter::Filter<I, F>, iter::FilterMap<I, F>, iter::Chain<I, F>, iter::Zip<I, F>;
}

pub struct ListPattern;
pub struct SlicePattern;
pub struct TextPattern;

#[diagnostic::on_unimplemented(
    message = "`replace!` cannot change `{Self}` by this kind of pattern",
    label = "`( … )` needs a `Value`, `[ … ]` a `Vec`, and `text( … )` a `String` or `Vec<u8>`",
    note = "a change may alter the length, so make it owned first; or build a new one with `flip!`"
)]
pub trait IsEditable<Pattern> {
    type Place;

    fn place(&mut self) -> &mut Self::Place;
}

macro_rules! editable {
    ($([$($generics:tt)*] $place:ty: $pattern:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> IsEditable<$pattern> for $place {
            type Place = Self;

            #[inline]
            fn place(&mut self) -> &mut Self {
                self
            }
        }
    )*};
}

editable! {
    [] Value: ListPattern;
    [T] Vec<T>: SlicePattern;
    [] String: TextPattern;
    [] Vec<u8>: TextPattern;
}

pub trait EditedSubject {
    #[inline]
    fn replace_pattern_place<Pattern>(&mut self) -> &mut <Self as IsEditable<Pattern>>::Place
    where
        Self: IsEditable<Pattern>,
    {
        self.place()
    }
}

impl EditedSubject for Value {}
impl EditedSubject for String {}
impl EditedSubject for str {}
impl<T> EditedSubject for Vec<T> {}
impl<T> EditedSubject for [T] {}
impl<T> EditedSubject for VecDeque<T> {}
impl<T> EditedSubject for Option<T> {}
impl<T, I> EditedSubject for Segment<'_, T, I> {}
