//! `replace!` in a typed tree.

use std::marker::PhantomData;
use std::ops::Range;

use super::term::rebuild::{replace_nodes, Rebuild, RebuildFields};

/// One change to a tree of type `R`. It borrows nothing from that tree.
pub type Change<'c, R> = Box<dyn FnOnce(&mut R) + 'c>;

/// Gives `set` the types of its parameters.
#[inline]
pub fn setter<R: ?Sized, F, S: Fn(&mut R, F)>(_root: &R, set: S) -> S {
    set
}

#[inline]
pub fn change<'c, R: ?Sized, F: 'c>(set: impl Fn(&mut R, F) + 'c, new: F) -> Change<'c, R> {
    Box::new(move |root| set(root, new))
}

/// Makes changes that are given in the order of the pattern. The last goes first, so that none
/// moves the place of another.
pub fn make_changes<R: ?Sized>(root: &mut R, changes: Option<Vec<Change<'_, R>>>) -> bool {
    let Some(changes) = changes else { return false };
    changes.into_iter().rev().for_each(|change| change(root));
    true
}

pub fn splice_field<T>(field: &mut Vec<T>, old: Range<usize>, new: Vec<T>) {
    field.splice(old, new);
}

#[inline]
#[must_use]
pub fn type_of_nodes<'t, T: 't>(_: impl Iterator<Item = &'t T>) -> PhantomData<T> {
    PhantomData
}

/// Changes the node that has this number in pre-order, in a copy of `root` that takes its place.
pub fn change_node<'a, R: Rebuild<'a>, T: Rebuild<'a> + RebuildFields<'a>>(
    root: &mut R,
    _: PhantomData<T>,
    number: usize,
    change: impl FnOnce(&mut T),
) {
    let (mut change, mut numbers) = (Some(change), 0..);
    *root = replace_nodes(root, std::iter::empty(), |node: &T| {
        let change = change.take_if(|_| numbers.next() == Some(number))?;
        let mut copy = replace_nodes(node, std::iter::empty(), |_: &T| None);
        change(&mut copy);
        Some(copy)
    });
}
