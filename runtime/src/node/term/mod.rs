//! `Term`: the types that `#deep` walks and that `replace_all!` rebuilds.
//!
//! A walk meets nodes of many types and must pick out those of one. `Any` would bar types that
//! borrow, so each type has a `'static` [`Name`], which gives it back for the one lifetime `'a`
//! that the whole tree shares. Equal names prove equal types, with no `unsafe`.

pub mod derived;
mod parts;
mod pile;
pub mod rebuild;
pub mod walk;

use std::any::Any;

/// A node of a typed tree, which `#deep` can search. Derive it.
///
/// ```
/// use flipmatch::{match_all, Term};
///
/// #[derive(Term)]
/// enum Expr<'a> { Var(&'a str), Call(&'a str, Vec<Expr<'a>>) }
///
/// #[derive(Term)]
/// struct Let<'a> { name: &'a str, value: Option<Box<Expr<'a>>> }
///
/// let value = Expr::Call("max", vec![Expr::Var("a"), Expr::Var("b")]);
/// let binding = Let { name: "top", value: Some(Box::new(value)) };
/// assert_eq!(match_all!(binding, #deep(Expr::Var(name)) => *name), ["a", "b"]);
/// ```
///
/// The search goes into each field that holds a `Term`, through pointers, tuples, `Option` and
/// collections, and with `subject in arena` through ids. `#[term(skip)]` keeps it out of a field.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a node of a tree that can be searched",
    label = "this needs `#[derive(Term)]` on `{Self}`"
)]
pub trait Term {
    /// The type parameters, from which those of a pattern's type are inferred.
    #[doc(hidden)]
    type Parameters: ?Sized;
}

/// Stands for a type, whatever it borrows.
pub trait Name<'a>: 'static {
    type Of: ?Sized;
}

/// Anything that may hold nodes: a [`Node`], a container, or a standard type that holds none.
pub trait Part<'a> {
    type Name: Name<'a, Of = Self>;
    /// The type of the outermost nodes inside.
    type Outermost: ?Sized;
    const IS_LEAF: bool = false;

    /// Hands over the outermost nodes inside, last first.
    fn push<'t>(&'t self, walker: &mut impl Walker<'t, 'a>);
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a node of a tree that can be searched",
    label = "this needs `#[derive(Term)]` on `{Self}`",
    note = "each of its type parameters must be a `Term` too, or a standard type"
)]
pub trait Node<'a>: Part<'a> + Sized {
    /// [`Part::push`] for each field, last first.
    fn push_fields<'t>(&'t self, walker: &mut impl Walker<'t, 'a>);
}

/// A generic node whose fields can hold no node but one of its own type. Whatever its parameters
/// are, it can be searched for that type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a node of a tree that can be searched",
    label = "this needs `#[derive(Term)]` on `{Self}`",
    note = "if it has that, and holds other generic types, each type parameter must be a `Term` too"
)]
pub trait Recursive {
    /// The nodes right below, last first.
    fn push_children<'t>(&'t self, push: &mut impl FnMut(&'t Self));
}

pub trait Walker<'t, 'a> {
    const FOLLOWS_IDS: bool = false;

    fn node<N: Node<'a>>(&mut self, node: &'t N);

    /// The elements of a `Vec` that is too long to hand over at once.
    #[expect(clippy::ptr_arg, reason = "a slice cannot become a trait object")]
    fn elements<E: Part<'a>>(&mut self, elements: &'t Vec<E>);

    /// Hands over the entry of `value`, if that is an id.
    #[inline]
    fn follow<V: 'static>(&mut self, _value: &V) -> bool {
        false
    }
}

/// A proof that `A` and `B` name one type.
trait Same<A, B> {
    fn borrowed<'a, 't>(&self, value: &'t A::Of) -> &'t B::Of
    where
        A: Name<'a>,
        B: Name<'a>;

    fn owned<'a>(&self, value: A::Of) -> B::Of
    where
        A: Name<'a, Of: Sized>,
        B: Name<'a, Of: Sized>;
}

impl<A> Same<A, A> for () {
    #[inline]
    fn borrowed<'a, 't>(&self, value: &'t A::Of) -> &'t A::Of
    where
        A: Name<'a>,
    {
        value
    }

    #[inline]
    fn owned<'a>(&self, value: A::Of) -> A::Of
    where
        A: Name<'a, Of: Sized>,
    {
        value
    }
}

/// An optimized build settles this while compiling.
#[inline]
fn same<A: 'static, B: 'static>() -> Option<&'static dyn Same<A, B>> {
    let proof: &'static dyn Same<A, A> = &();
    (&proof as &dyn Any).downcast_ref().copied()
}

#[inline]
fn cast<'a, 't, A: Node<'a>, B: Node<'a>>(node: &'t A) -> Option<&'t B> {
    Some(same::<A::Name, B::Name>()?.borrowed(node))
}
