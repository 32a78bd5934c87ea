//! What `#[derive(Term)]` calls for each field. It cannot tell what a field's type is, so it asks
//! method lookup: of the methods of one name below, the one behind the most references comes first.

#![expect(
    clippy::missing_errors_doc,
    reason = "only generated code calls these, and passes every error on"
)]

use std::marker::PhantomData;
use std::ops::Deref;

use smallvec::SmallVec;

use super::parts::push_each;
use super::rebuild::{Mapper, Rebuild};
use super::{Node, Part, Term, Walker};

/// Under names that hide none of the user's types.
pub mod prelude {
    pub use super::super::rebuild::{
        Mapper as __Mapper, Rebuild as __Rebuild, RebuildFields as __RebuildFields,
    };
    pub use super::super::{
        Name as __Name, Node as __Node, Part as __Part, Recursive as __Recursive, Term as __Term,
        Walker as __Walker,
    };
    pub use super::{
        last_first as __last_first, Field as __Field, IsClosed as _, IsCollection as _,
        IsLeaf as _, IsMap as _, IsNoId as _, IsNotCopied as _, IsNotWhole as _, IsPart as _,
        IsPointer as _, IsRebuilt as _, IsWhole as _, MayBeId as _, MayHoldIds as _,
    };
}

pub struct Field<'t, F: ?Sized>(pub &'t F);

pub trait IsPart<'t, 'a> {
    fn __walk(&self, walker: &mut impl Walker<'t, 'a>);
}

impl<'t, 'a, F: Part<'a> + ?Sized> IsPart<'t, 'a> for &&&&&Field<'t, F> {
    #[inline]
    fn __walk(&self, walker: &mut impl Walker<'t, 'a>) {
        self.0.push(walker);
    }
}

/// A generic `Term` with a parameter that is none. To pass over it would miss nodes.
pub trait IsClosed<'t, 'a> {
    fn __walk(&self, walker: &mut impl Walker<'t, 'a>);
}

impl<'t, 'a, F: Term> IsClosed<'t, 'a> for &&&&Field<'t, F> {
    fn __walk(&self, _: &mut impl Walker<'t, 'a>) {
        const {
            panic!("a field is a generic `Term` with a type parameter that is no `Term`: derive it for that type, or mark the field `#[term(skip)]`");
        }
    }
}

pub trait IsPointer<'t, 'a> {
    fn __walk(&self, walker: &mut impl Walker<'t, 'a>);
}

impl<'t, 'a, F: Deref<Target: Part<'a>>> IsPointer<'t, 'a> for &&&Field<'t, F> {
    #[inline]
    fn __walk(&self, walker: &mut impl Walker<'t, 'a>) {
        F::deref(self.0).push(walker);
    }
}

pub trait IsCollection<'t, 'a> {
    fn __walk(&self, walker: &mut impl Walker<'t, 'a>);
}

impl<'t, 'a, F, E: Part<'a> + 't> IsCollection<'t, 'a> for &&Field<'t, F>
where
    &'t F: IntoIterator<Item = &'t E>,
{
    #[inline]
    fn __walk(&self, walker: &mut impl Walker<'t, 'a>) {
        push_each(last_first(self.0), walker);
    }
}

pub trait IsMap<'t, 'a> {
    fn __walk(&self, walker: &mut impl Walker<'t, 'a>);
}

impl<'t, 'a, F, K, V: Part<'a> + 't> IsMap<'t, 'a> for &Field<'t, F>
where
    &'t F: IntoIterator<Item = (K, &'t V)>,
{
    #[inline]
    fn __walk(&self, walker: &mut impl Walker<'t, 'a>) {
        push_each(last_first(self.0).map(|(_, value)| value), walker);
    }
}

pub trait IsLeaf<'t, 'a> {
    #[inline]
    fn __walk(&self, _: &mut impl Walker<'t, 'a>) {}
}

impl<'t, F: ?Sized> IsLeaf<'t, '_> for Field<'t, F> {}

#[inline]
pub fn last_first<I: IntoIterator>(all: I) -> impl Iterator<Item = I::Item> {
    std::iter::once(all).flat_map(|all| SmallVec::<[_; 16]>::from_iter(all).into_iter().rev())
}

/// A `Vec` of parts goes to the walker whole. Of any other, the derived code takes each element.
pub trait IsWhole<'t, 'a> {
    fn __walk_whole(&self, walker: &mut impl Walker<'t, 'a>) -> bool;
}

impl<'t, 'a, F: Part<'a>> IsWhole<'t, 'a> for &Field<'t, F> {
    #[inline]
    fn __walk_whole(&self, walker: &mut impl Walker<'t, 'a>) -> bool {
        self.0.push(walker);
        true
    }
}

pub trait IsNotWhole<'t, 'a> {
    #[inline]
    fn __walk_whole(&self, _: &mut impl Walker<'t, 'a>) -> bool {
        false
    }
}

impl<'t, F> IsNotWhole<'t, '_> for Field<'t, F> {}

/// For a field that borrows nothing: it may be an id, or a collection of them.
pub trait MayHoldIds<'t, 'a> {
    fn __follow_ids(&self, walker: &mut impl Walker<'t, 'a>) -> bool;
}

impl<'t, 'a, F: 'static, E: 'static> MayHoldIds<'t, 'a> for &&Field<'t, F>
where
    &'t F: IntoIterator<Item = &'t E>,
{
    #[inline]
    fn __follow_ids(&self, walker: &mut impl Walker<'t, 'a>) -> bool {
        fn each<'t, 'a, E: 'static, W: Walker<'t, 'a>>(
            all: impl IntoIterator<Item = &'t E>,
            walker: &mut W,
        ) -> bool {
            W::FOLLOWS_IDS && last_first(all).fold(false, |_, it| walker.follow(it))
        }
        walker.follow(self.0) || each(self.0, walker)
    }
}

pub trait MayBeId<'t, 'a> {
    fn __follow_ids(&self, walker: &mut impl Walker<'t, 'a>) -> bool;
}

impl<'t, 'a, F: 'static> MayBeId<'t, 'a> for &Field<'t, F> {
    #[inline]
    fn __follow_ids(&self, walker: &mut impl Walker<'t, 'a>) -> bool {
        walker.follow(self.0)
    }
}

pub trait IsNoId<'t, 'a> {
    #[inline]
    fn __follow_ids(&self, _: &mut impl Walker<'t, 'a>) -> bool {
        false
    }
}

impl<'t, F: ?Sized> IsNoId<'t, '_> for Field<'t, F> {}

pub trait IsRebuilt<'a, F> {
    fn __copy<M: Mapper<'a>>(
        &self,
        mapper: &mut M,
        _walk: impl FnOnce(&mut NoNodes<M>),
    ) -> Result<F, M::Error>;
}

impl<'a, F: Rebuild<'a>> IsRebuilt<'a, F> for &Field<'_, F> {
    #[inline]
    fn __copy<M: Mapper<'a>>(
        &self,
        mapper: &mut M,
        _: impl FnOnce(&mut NoNodes<M>),
    ) -> Result<F, M::Error> {
        self.0.rebuilt(mapper)
    }
}

impl<F: Clone> Field<'_, F> {
    /// A clone of a field in which `walk` must find no node, since that would stay as it was.
    #[inline]
    pub fn __copy<'a, M: Mapper<'a>>(
        &self,
        _: &mut M,
        walk: impl FnOnce(&mut NoNodes<M>),
    ) -> Result<F, M::Error> {
        walk(&mut NoNodes(PhantomData));
        Ok(self.0.clone())
    }
}

/// A type derives `Term` whether its fields can be copied or not. Only a use of the copy is an error.
pub trait IsNotCopied<'a, F> {
    fn __copy<M: Mapper<'a>>(
        &self,
        _: &mut M,
        _walk: impl FnOnce(&mut NoNodes<M>),
    ) -> Result<F, M::Error> {
        const { panic!("a tree is rebuilt, so the type of each of its fields needs `#[derive(Clone)]`") }
    }
}

impl<F> IsNotCopied<'_, F> for Field<'_, F> {}

/// A walker that does not compile for a field that can hold a node.
pub struct NoNodes<M>(PhantomData<M>);

impl<'t, 'a, M> Walker<'t, 'a> for NoNodes<M> {
    fn node<N: Node<'a>>(&mut self, _: &'t N) {
        const {
            panic!("a field holds nodes that cannot be rebuilt, as behind `&` or a pointer of your own: use `Box`, `Rc`, `Arc` or `Vec`, or mark the field `#[term(skip)]`");
        }
    }

    fn elements<E: Part<'a>>(&mut self, _: &'t Vec<E>) {}
}
