//! The standard types as parts of a tree.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use super::rebuild::{Mapper, Rebuild};
use super::{Name, Part, Walker};

/// A `Vec` up to this long is handed over at once.
const FEW: usize = 4;

/// The name of the type that `Shape` sketches, with the types that `Inner` names put in.
pub struct Named<Shape: ?Sized, Inner = ()>(PhantomData<Inner>, PhantomData<Shape>);

macro_rules! leaves {
    ($($leaf:ty)*) => {$(
        impl Name<'_> for Named<$leaf> {
            type Of = $leaf;
        }

        impl<'a> Part<'a> for $leaf {
            type Name = Named<Self>;
            type Outermost = Self;
            const IS_LEAF: bool = true;

            #[inline]
            fn push<'t>(&'t self, walker: &mut impl Walker<'t, 'a>) {
                walker.follow(self);
            }
        }

        impl<'a> Rebuild<'a> for $leaf {
            #[inline]
            fn rebuilt<M: Mapper<'a>>(&self, _: &mut M) -> Result<Self, M::Error> {
                Ok(Clone::clone(self))
            }
        }
    )*};
}
leaves!(() bool char f32 f64 String u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl Name<'_> for Named<str> {
    type Of = str;
}

impl<'a> Part<'a> for str {
    type Name = Named<Self>;
    type Outermost = Self;
    const IS_LEAF: bool = true;

    #[inline]
    fn push<'t>(&'t self, _: &mut impl Walker<'t, 'a>) {}
}

macro_rules! containers {
    ($(
        [$($bounds:tt)*] [$($more:tt)*] $container:ty as $shape:ty,
        |$this:ident, $walker:ident| $push:expr;
    )*) => {$(
        impl<'a, T: $($bounds)*, I: Name<'a, Of = T>, $($more)*> Name<'a> for Named<$shape, (I,)> {
            type Of = $container;
        }

        impl<'a, T: Part<'a> + $($bounds)*, $($more)*> Part<'a> for $container {
            type Name = Named<$shape, (T::Name,)>;
            type Outermost = T::Outermost;
            const IS_LEAF: bool = T::IS_LEAF;

            #[inline]
            fn push<'t>(&'t self, $walker: &mut impl Walker<'t, 'a>) {
                let $this = self;
                $push;
            }
        }
    )*};
}

containers! {
    [?Sized + 'a] [] &'a T as &'static (), |this, walker| T::push(this, walker);
    [?Sized + 'a] [] &'a mut T as &'static mut (), |this, walker| T::push(this, walker);
    [?Sized] [] Box<T> as Box<()>, |this, walker| T::push(this, walker);
    [?Sized] [] Rc<T> as Rc<()>, |this, walker| T::push(this, walker);
    [?Sized] [] Arc<T> as Arc<()>, |this, walker| T::push(this, walker);
    [?Sized + ToOwned + 'a] [] Cow<'a, T> as Cow<'static, ()>, |this, walker| T::push(this, walker);
    [] [] Option<T> as Option<()>, |this, walker| push_each(this.iter(), walker);
    [] [] [T] as [()], |this, walker| push_each(this.iter().rev(), walker);
    [] [const N: usize] [T; N] as [(); N], |this, walker| push_each(this.iter().rev(), walker);
    [] [] VecDeque<T> as VecDeque<()>, |this, walker| push_each(this.iter().rev(), walker);
    [] [] Vec<T> as Vec<()>, |this, walker| push_vec(this, walker);
}

#[inline]
pub(super) fn push_each<'t, 'a, T: Part<'a> + ?Sized + 't, W: Walker<'t, 'a>>(
    last_first: impl Iterator<Item = &'t T>,
    walker: &mut W,
) {
    if W::FOLLOWS_IDS || !T::IS_LEAF {
        for part in last_first {
            part.push(walker);
        }
    }
}

#[inline]
fn push_vec<'t, 'a, T: Part<'a>, W: Walker<'t, 'a>>(all: &'t Vec<T>, walker: &mut W) {
    if all.len() <= FEW {
        push_each(all.iter().rev(), walker);
    } else if W::FOLLOWS_IDS || !T::IS_LEAF {
        walker.elements(all);
    }
}

macro_rules! maps {
    ($([$($hasher:ident)?] $map:ty as $shape:ty, [$($keys:tt)*], $($order:ident)?;)*) => {$(
        impl<'a, K, V, I, J, $($hasher: 'static)?> Name<'a> for Named<$shape, (I, J)>
        where
            I: Name<'a, Of = K>,
            J: Name<'a, Of = V>,
        {
            type Of = $map;
        }

        impl<'a, K: Part<'a>, V: Part<'a>, $($hasher: 'static)?> Part<'a> for $map {
            type Name = Named<$shape, (K::Name, V::Name)>;
            type Outermost = V::Outermost;
            const IS_LEAF: bool = V::IS_LEAF;

            #[inline]
            fn push<'t>(&'t self, walker: &mut impl Walker<'t, 'a>) {
                push_each(self.values()$(.$order())?, walker);
            }
        }

        impl<'a, K, V, $($hasher: BuildHasher + Default)?> Rebuild<'a> for $map
        where
            K: Clone + $($keys)*,
            V: Rebuild<'a>,
        {
            fn rebuilt<M: Mapper<'a>>(&self, mapper: &mut M) -> Result<Self, M::Error> {
                let entry = |(key, value): (&K, &V)| Ok((key.clone(), value.rebuilt(mapper)?));
                self.iter().map(entry).collect()
            }
        }
    )*};
}

maps! {
    [S] HashMap<K, V, S> as HashMap<u8, u8, S>, [Eq + Hash],;
    [] BTreeMap<K, V> as BTreeMap<u8, u8>, [Ord], rev;
}

macro_rules! tuples {
    ($(($($part:ident $name:ident $index:tt),*) last $last:ident, [$($reversed:tt)*];)*) => {$(
        impl<'a, $($part, $name: Name<'a, Of = $part>),*> Name<'a> for Named<(), ($($name,)*)> {
            type Of = ($($part,)*);
        }

        impl<'a, $($part: Part<'a>),*> Part<'a> for ($($part,)*) {
            type Name = Named<(), ($($part::Name,)*)>;
            type Outermost = $last::Outermost;
            const IS_LEAF: bool = $($part::IS_LEAF)&&*;

            #[inline]
            fn push<'t>(&'t self, walker: &mut impl Walker<'t, 'a>) {
                $(self.$reversed.push(walker);)*
            }
        }

        impl<'a, $($part: Rebuild<'a>),*> Rebuild<'a> for ($($part,)*) {
            #[inline]
            fn rebuilt<M: Mapper<'a>>(&self, mapper: &mut M) -> Result<Self, M::Error> {
                Ok(($(self.$index.rebuilt(mapper)?,)*))
            }
        }
    )*};
}

tuples! {
    (A I 0, B J 1) last B, [1 0];
    (A I 0, B J 1, C K 2) last C, [2 1 0];
    (A I 0, B J 1, C K 2, D L 3) last D, [3 2 1 0];
}

#[cfg(feature = "serde_json")]
mod json {
    use serde_json::Value;

    use super::super::rebuild::{Mapper, Rebuild, RebuildFields};
    use super::super::{Name, Node, Part, Term, Walker};
    use super::{push_each, Named};

    impl Term for Value {
        type Parameters = ();
    }

    impl Name<'_> for Named<Value> {
        type Of = Value;
    }

    impl<'a> Part<'a> for Value {
        type Name = Named<Self>;
        type Outermost = Self;

        #[inline]
        fn push<'t>(&'t self, walker: &mut impl Walker<'t, 'a>) {
            walker.node(self);
        }
    }

    impl<'a> Node<'a> for Value {
        #[inline]
        fn push_fields<'t>(&'t self, walker: &mut impl Walker<'t, 'a>) {
            match self {
                Value::Array(elements) => Part::push(elements, walker),
                Value::Object(fields) => push_each(fields.values().rev(), walker),
                _ => {}
            }
        }
    }

    impl<'a> Rebuild<'a> for Value {
        fn rebuilt<M: Mapper<'a>>(&self, mapper: &mut M) -> Result<Self, M::Error> {
            mapper.node(self)
        }
    }

    impl<'a> RebuildFields<'a> for Value {
        fn with_fields<M: Mapper<'a>>(&self, mapper: &mut M) -> Result<Self, M::Error> {
            Ok(match self {
                Value::Array(elements) => Value::Array(elements.rebuilt(mapper)?),
                Value::Object(fields) => {
                    let field = |(key, value): (&String, _)| Ok((key.clone(), mapper.node(value)?));
                    Value::Object(fields.iter().map(field).collect::<Result<_, _>>()?)
                }
                atom => atom.clone(),
            })
        }
    }
}
