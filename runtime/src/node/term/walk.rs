//! `#deep`: the nodes of one type in a tree, in pre-order, from a stack of its own.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::Deref;

use smallvec::SmallVec;

use super::pile::{Pile, Taken, WAITING};
use super::{cast, Node, Part, Recursive, Term, Walker};
use crate::node::view::{Arena, NoArena, View};
use crate::rules::revisits::Revisits;

/// The ids that a walk follows.
pub trait Ids<'t, 'a>: Copy {
    const EXIST: bool;

    fn follow<V: 'static>(self, value: &V, walker: &mut impl Walker<'t, 'a>) -> bool;
}

#[derive(Clone, Copy)]
pub struct NoIds;

impl<'t, 'a> Ids<'t, 'a> for NoIds {
    const EXIST: bool = false;

    #[inline]
    fn follow<V: 'static>(self, _: &V, _: &mut impl Walker<'t, 'a>) -> bool {
        false
    }
}

pub struct IdsOf<'t, A: ?Sized, Id, Way>(&'t A, PhantomData<fn(Id, Way)>);

impl<A: ?Sized, Id, W> Clone for IdsOf<'_, A, Id, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: ?Sized, Id, W> Copy for IdsOf<'_, A, Id, W> {}

impl<'t, 'a, A, Id: Clone + 'static, W> Ids<'t, 'a> for IdsOf<'t, A, Id, W>
where
    A: Arena<Id, W, Node: Part<'a> + 't> + ?Sized,
{
    const EXIST: bool = true;

    #[inline]
    fn follow<V: 'static>(self, value: &V, walker: &mut impl Walker<'t, 'a>) -> bool {
        let id = (value as &dyn Any).downcast_ref::<Id>();
        id.map(|id| self.0.node(id.clone()).push(walker)).is_some()
    }
}

/// A node of another type than the one sought, or a `Vec` from some index on.
trait Open<'t, W> {
    fn open(&'t self, from: usize, walk: &mut W);
}

impl<'t, 'a, N: Node<'a>, T: Node<'a>, I: Ids<'t, 'a>> Open<'t, Walk<'t, 'a, T, I>> for N {
    fn open(&'t self, _: usize, walk: &mut Walk<'t, 'a, T, I>) {
        self.push_fields(walk);
    }
}

impl<'t, 'a, E: Part<'a>, T: Node<'a>, I: Ids<'t, 'a>> Open<'t, Walk<'t, 'a, T, I>> for Vec<E> {
    fn open(&'t self, from: usize, walk: &mut Walk<'t, 'a, T, I>) {
        if from + 1 < self.len() {
            walk.push_other(self, from + 1);
        }
        self[from].push(walk);
    }
}

pub struct Walk<'t, 'a, T, I> {
    waiting: Pile<'t, T>,
    /// What each marker in `waiting` stands for.
    others: SmallVec<[(&'t dyn Open<'t, Self>, usize); WAITING]>,
    revisits: Revisits,
    ids: I,
    borrows: PhantomData<fn(&'a ()) -> &'a ()>,
}

impl<'t, 'a, T: Node<'a>, I: Ids<'t, 'a>> Walk<'t, 'a, T, I> {
    #[inline]
    fn new(root: &'t (impl Part<'a> + ?Sized), ids: I) -> Self {
        let mut walk = Self {
            waiting: Pile::new(),
            others: SmallVec::new(),
            revisits: Revisits::default(),
            ids,
            borrows: PhantomData,
        };
        root.push(&mut walk);
        walk
    }

    #[inline]
    fn push_other(&mut self, part: &'t dyn Open<'t, Self>, from: usize) {
        self.others.push((part, from));
        self.waiting.push_marker();
    }
}

impl<T, I: Copy> Clone for Walk<'_, '_, T, I> {
    fn clone(&self) -> Self {
        Self {
            waiting: self.waiting.clone(),
            others: self.others.clone(),
            revisits: self.revisits.clone(),
            ..*self
        }
    }
}

impl<'t, 'a, T: Node<'a>, I: Ids<'t, 'a>> Walker<'t, 'a> for Walk<'t, 'a, T, I> {
    const FOLLOWS_IDS: bool = I::EXIST;

    #[inline]
    fn node<N: Node<'a>>(&mut self, node: &'t N) {
        match cast(node) {
            Some(sought) => self.waiting.push(sought),
            None => self.push_other(node, 0),
        }
    }

    #[inline]
    fn elements<E: Part<'a>>(&mut self, elements: &'t Vec<E>) {
        self.push_other(elements, 0);
    }

    #[inline]
    fn follow<V: 'static>(&mut self, value: &V) -> bool {
        self.ids.follow(value, self)
    }
}

/// A walk that can leave out what lies below a node.
pub trait Nodes<'t> {
    type Node: 't;

    /// The next node, without what lies below it.
    fn take(&mut self) -> Option<&'t Self::Node>;

    /// Puts next what lies below `node`.
    fn enter(&mut self, node: &'t Self::Node);
}

impl<'t, 'a, T: Node<'a>, I: Ids<'t, 'a>> Nodes<'t> for Walk<'t, 'a, T, I> {
    type Node = T;

    #[inline]
    fn take(&mut self) -> Option<&'t T> {
        loop {
            if let Taken::Node(node) = self.waiting.pop(|it| self.revisits.allow(it))? {
                return Some(node);
            }
            let (part, from) = self.others.pop()?;
            if from == 0 && !self.revisits.allow(part) {
                return None;
            }
            part.open(from, self);
        }
    }

    #[inline]
    fn enter(&mut self, node: &'t T) {
        node.push_fields(self);
    }
}

/// It holds its one function, and asks no trait of `T`, so a missing derive is one error.
pub struct OwnWalk<'t, T> {
    waiting: Pile<'t, T>,
    revisits: Revisits,
    enter: fn(&'t T, &mut Pile<'t, T>),
}

impl<'t, T: Recursive> OwnWalk<'t, T> {
    #[inline]
    fn new(root: &'t T) -> Self {
        let mut waiting = Pile::new();
        waiting.push(root);
        Self {
            waiting,
            revisits: Revisits::default(),
            enter: |node, waiting| node.push_children(&mut |child| waiting.push(child)),
        }
    }
}

impl<T> Clone for OwnWalk<'_, T> {
    fn clone(&self) -> Self {
        Self {
            waiting: self.waiting.clone(),
            revisits: self.revisits.clone(),
            ..*self
        }
    }
}

impl<'t, T> Nodes<'t> for OwnWalk<'t, T> {
    type Node = T;

    #[inline]
    fn take(&mut self) -> Option<&'t T> {
        match self.waiting.pop(|it| self.revisits.allow(it))? {
            Taken::Node(node) => Some(node),
            Taken::Marker => None,
        }
    }

    #[inline]
    fn enter(&mut self, node: &'t T) {
        (self.enter)(node, &mut self.waiting);
    }
}

/// Every node of a walk.
#[derive(Clone)]
pub struct PreOrder<'t, W>(W, PhantomData<&'t ()>);

impl<'t, W: Nodes<'t>> Iterator for PreOrder<'t, W> {
    type Item = &'t W::Node;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let node = Nodes::take(&mut self.0)?;
        self.0.enter(node);
        Some(node)
    }
}

impl<'t, W: Nodes<'t>> PreOrder<'t, W> {
    /// What `found` gives for each node, leaving out all below a node for which it gives something.
    #[inline]
    pub fn outermost<A: Copy, R, F: FnMut(&'t W::Node, A) -> Option<R>>(
        self,
        arena: A,
        mut found: F,
    ) -> impl Iterator<Item = R> + use<'t, W, A, R, F> {
        let mut walk = self.0;
        std::iter::from_fn(move || loop {
            let node = walk.take()?;
            match found(node, arena) {
                None => walk.enter(node),
                result => return result,
            }
        })
    }
}

/// The start of a search from `R` for nodes of type `T`. Method lookup takes the first that fits:
///
/// 1. `T` has the type parameters of the root's nodes, which tells the compiler what they are.
/// 2. It has others.
/// 3. The root is no [`Part`], so it can only be searched for its own type.
pub struct Below<'t, R: ?Sized, T, I>(OtherParameters<'t, R, T, I>);
pub struct OtherParameters<'t, R: ?Sized, T, I>(NoPart<'t, R, T>, I);
pub struct NoPart<'t, R: ?Sized, T>(&'t R, PhantomData<T>);

#[inline]
pub fn nodes<'t, R: ?Sized, T>(root: &'t R, _target: Option<&T>) -> Below<'t, R, T, NoIds> {
    Below(OtherParameters(NoPart(root, PhantomData), NoIds))
}

#[diagnostic::on_unimplemented(
    message = "with `in`, `#deep` starts at an id, and `{Self}` is no index of `{A}`",
    note = "the search follows the fields of the type that it starts at"
)]
pub trait IdOf<A: ?Sized, Way>: Clone + 'static {
    type Node: ?Sized;

    fn entry<'t>(&self, arena: &'t A) -> &'t Self::Node;
}

#[diagnostic::do_not_recommend]
impl<Id: Clone + 'static, W, A: Arena<Id, W> + ?Sized> IdOf<A, W> for Id {
    type Node = A::Node;

    #[inline]
    fn entry<'t>(&self, arena: &'t A) -> &'t A::Node {
        arena.node(self.clone())
    }
}

#[inline]
pub fn nodes_in<'t, Id: IdOf<A, W>, A: ?Sized, W, T>(
    root: &Id,
    arena: &'t A,
    _target: Option<&T>,
) -> Below<'t, Id::Node, T, IdsOf<'t, A, Id, W>> {
    let root = NoPart(root.entry(arena), PhantomData);
    Below(OtherParameters(root, IdsOf(arena, PhantomData)))
}

impl<'t, 'a, R: Part<'a, Outermost: Term> + ?Sized, T, I: Ids<'t, 'a>> Below<'t, R, T, I>
where
    T: Term<Parameters = <R::Outermost as Term>::Parameters> + Node<'a>,
{
    #[inline]
    pub fn pre_order(&self) -> PreOrder<'t, Walk<'t, 'a, T, I>> {
        PreOrder(Walk::new(self.0 .0 .0, self.0 .1), PhantomData)
    }
}

impl<'t, 'a, R: Part<'a> + ?Sized, T, I: Ids<'t, 'a>> OtherParameters<'t, R, T, I> {
    #[inline]
    pub fn pre_order(&self) -> PreOrder<'t, Walk<'t, 'a, T, I>>
    where
        T: Node<'a>,
    {
        PreOrder(Walk::new(self.0 .0, self.1), PhantomData)
    }

    /// For a pattern that names no type: the nodes of the root's own.
    #[inline]
    pub fn own_pre_order(&self) -> PreOrder<'t, Walk<'t, 'a, T, I>>
    where
        R: Part<'a, Outermost = T>,
        T: Node<'a>,
    {
        self.pre_order()
    }
}

impl<'t, R: ?Sized, T> NoPart<'t, R, T> {
    #[inline]
    #[must_use]
    pub fn pre_order<W>(&self) -> PreOrder<'t, OwnWalk<'t, T>>
    where
        T: Root<'t, R, W>,
    {
        PreOrder(T::walk(self.0), PhantomData)
    }
}

impl<'t, Same> NoPart<'t, Same, Same> {
    #[inline]
    #[must_use]
    pub fn own_pre_order(&self) -> PreOrder<'t, OwnWalk<'t, Same>>
    where
        Same: Recursive,
    {
        PreOrder(OwnWalk::new(self.0), PhantomData)
    }
}

#[diagnostic::on_unimplemented(
    message = "cannot search the tree of `{R}` for nodes of `{Self}`",
    label = "this needs `#[derive(Term)]` on each type on the way",
    note = "to go from a generic type to another type, its type parameters must be `Term`s too, or standard types"
)]
pub trait Root<'t, R: ?Sized, Way>: Sized {
    fn walk(root: &'t R) -> OwnWalk<'t, Self>;
}

#[diagnostic::do_not_recommend]
impl<'t, R: ?Sized, W, T: Recursive + View<'t, 't, R, NoArena, W>> Root<'t, R, W> for T {
    #[inline]
    fn walk(root: &'t R) -> OwnWalk<'t, T> {
        OwnWalk::new(T::view(root, NoArena))
    }
}

impl<'t, R: ?Sized, T, I> Deref for Below<'t, R, T, I> {
    type Target = OtherParameters<'t, R, T, I>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'t, R: ?Sized, T, I> Deref for OtherParameters<'t, R, T, I> {
    type Target = NoPart<'t, R, T>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
