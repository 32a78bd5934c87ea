//! Copying a tree with some of its nodes changed.

#![expect(
    clippy::missing_errors_doc,
    reason = "only generated code calls these, and passes every error on"
)]

use std::borrow::Cow;
use std::collections::VecDeque;
use std::convert::Infallible;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use super::{cast, same, Node};
use crate::stack;

/// What to put for each node.
pub trait Mapper<'a> {
    type Error;

    fn node<N: RebuildFields<'a>>(&mut self, node: &N) -> Result<N, Self::Error>;

    /// What to put for a `pointer` to a part that has other owners too.
    #[inline]
    fn shared<P: Deref + Clone>(
        &mut self,
        _pointer: &P,
        copy: impl FnOnce(&mut Self) -> Result<P, Self::Error>,
    ) -> Result<P, Self::Error> {
        copy(self)
    }
}

#[diagnostic::on_unimplemented(
    message = "a tree of `{Self}` cannot be rebuilt",
    label = "this needs `#[derive(Term)]` on `{Self}`",
    note = "each of its type parameters must be a `Term` too, or a standard type"
)]
pub trait Rebuild<'a>: Sized {
    /// A copy, with what `mapper` gives for each of the outermost nodes inside, in order.
    fn rebuilt<M: Mapper<'a>>(&self, mapper: &mut M) -> Result<Self, M::Error>;
}

#[diagnostic::on_unimplemented(
    message = "a tree of `{Self}` cannot be rebuilt",
    label = "this needs `#[derive(Term)]` on `{Self}`",
    note = "each of its type parameters must be a `Term` too, or a standard type"
)]
pub trait RebuildFields<'a>: Node<'a> {
    /// [`Rebuild::rebuilt`] for each field.
    fn with_fields<M: Mapper<'a>>(&self, mapper: &mut M) -> Result<Self, M::Error>;
}

/// What `change` makes of `node` if that is a `T`, and otherwise `node` with its fields mapped.
#[inline]
pub fn map_node<'a, N: RebuildFields<'a>, T: Node<'a>, M: Mapper<'a>>(
    node: &N,
    mapper: &mut M,
    change: impl FnOnce(&mut M, &T) -> Result<T, M::Error>,
) -> Result<N, M::Error> {
    match (cast(node), same::<T::Name, N::Name>()) {
        (Some(node), Some(back)) => Ok(back.owned(change(mapper, node)?)),
        _ => node.with_fields(mapper),
    }
}

struct Replacer<T, F>(F, PhantomData<fn(&T)>);

impl<'a, T: RebuildFields<'a>, F: FnMut(&T) -> Option<T>> Mapper<'a> for Replacer<T, F> {
    type Error = Infallible;

    #[inline]
    fn node<N: RebuildFields<'a>>(&mut self, node: &N) -> Result<N, Infallible> {
        if stack::is_low() {
            return stack::grown(|| self.node(node));
        }
        map_node(node, self, |this, node| {
            (this.0)(node).map_or_else(|| node.with_fields(this), Ok)
        })
    }
}

/// A copy of `root` with each of the outermost nodes for which `new` gives one replaced.
#[inline]
pub fn replace_nodes<'t, 'a, R: Rebuild<'a>, T: RebuildFields<'a> + 't>(
    root: &R,
    _of_their_type: impl Iterator<Item = &'t T>,
    new: impl FnMut(&T) -> Option<T>,
) -> R {
    let Ok(copy) = root.rebuilt(&mut Replacer(new, PhantomData));
    copy
}

#[inline]
fn each<'t, 'a, T: Rebuild<'a> + 't, M: Mapper<'a>>(
    all: impl ExactSizeIterator<Item = &'t T>,
    mapper: &mut M,
) -> Result<Vec<T>, M::Error> {
    let mut copies = Vec::with_capacity(all.len());
    for part in all {
        copies.push(part.rebuilt(mapper)?);
    }
    Ok(copies)
}

macro_rules! rebuilds {
    ($([$($generics:tt)*] $container:ty, |$this:ident, $mapper:ident| $copy:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Rebuild<'a> for $container {
            #[inline]
            fn rebuilt<M: Mapper<'a>>(&self, $mapper: &mut M) -> Result<Self, M::Error> {
                let $this = self;
                Ok($copy)
            }
        }
    )*};
}

macro_rules! shared_pointers {
    ($($pointer:ident)*) => {$(rebuilds! {
        [T: Rebuild<'a>] $pointer<T>, |this, mapper| {
            let copy = |mapper: &mut M| T::rebuilt(this, mapper).map($pointer::new);
            if $pointer::strong_count(this) > 1 { mapper.shared(this, copy) } else { copy(mapper) }?
        };
        [T: Rebuild<'a>] $pointer<[T]>, |this, mapper| {
            let copy = |mapper: &mut M| each(this.iter(), mapper).map($pointer::from);
            if $pointer::strong_count(this) > 1 { mapper.shared(this, copy) } else { copy(mapper) }?
        };
        [] $pointer<str>, |this, _mapper| this.clone();
    })*};
}
shared_pointers!(Rc Arc);

rebuilds! {
    [T: Rebuild<'a>] Box<T>, |this, mapper| Box::new(T::rebuilt(this, mapper)?);
    [T: Rebuild<'a>] Box<[T]>, |this, mapper| each(this.iter(), mapper)?.into();
    [] Box<str>, |this, _mapper| this.clone();
    [] &str, |this, _mapper| *this;
    [] Cow<'_, str>, |this, _mapper| this.clone();
    [T: Rebuild<'a>] Vec<T>, |this, mapper| each(this.iter(), mapper)?;
    [T: Rebuild<'a>] VecDeque<T>, |this, mapper| each(this.iter(), mapper)?.into();
    [T: Rebuild<'a>] Option<T>, |this, mapper| this.as_ref().map(|it| it.rebuilt(mapper)).transpose()?;
    [T: Rebuild<'a>, const N: usize] [T; N], |this, mapper| {
        let copies = each(this.iter(), mapper)?.try_into();
        copies.unwrap_or_else(|_| unreachable!("each element has one copy"))
    };
}
