//! Searches by nesting: `#deep` in a tree, `#balanced` in a flattened one.

use smallvec::SmallVec;

use crate::rules::revisits::Revisits;
use crate::{Items, Position, Sequence, Tree};

/// A node and every node inside it, in pre-order.
pub struct Subtrees<'a, T: Tree> {
    root: Option<&'a T>,
    /// Only lists with elements left, so a chain of last elements keeps one entry.
    pending: SmallVec<[T::Items<'a>; 16]>,
    /// The values of objects, each with the number of lists that were pending at its object.
    values: Vec<(usize, &'a T)>,
    revisits: Revisits,
}

#[inline]
pub fn subtrees<T: Tree>(root: &T) -> Subtrees<'_, T> {
    Subtrees {
        root: Some(root),
        pending: SmallVec::new(),
        values: Vec::new(),
        revisits: Revisits::default(),
    }
}

impl<'a, T: Tree> Iterator for Subtrees<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        crate::steps::add(1);
        let node = if let Some(root) = self.root.take() {
            root
        } else if let Some((_, value)) = self.values.pop_if(|it| it.0 == self.pending.len()) {
            value
        } else {
            let (node, siblings) = self.pending.pop()?.split()?;
            self.pending.extend(siblings.split().map(|_| siblings));
            node
        };
        if !self.revisits.allow(node) {
            return None;
        }
        for value in node.object_values().rev() {
            self.values.push((self.pending.len(), value));
        }
        self.pending
            .extend(node.items().filter(|items| items.split().is_some()));
        Some(node)
    }
}

impl<T: Tree> Clone for Subtrees<'_, T> {
    fn clone(&self) -> Self {
        Self {
            root: self.root,
            pending: self.pending.clone(),
            values: self.values.clone(),
            revisits: self.revisits.clone(),
        }
    }
}

/// How an element of a flattened list changes the depth.
fn bracket(node: &impl Tree) -> isize {
    isize::from(node.is_symbol_named("L*")) - isize::from(node.is_symbol_named("R*"))
}

#[doc(hidden)]
impl<'a, T: Tree + 'a, S: Sequence<Item = &'a T>> Position<S> {
    /// In the list that starts here, the bracketed run that lies `levels` levels around `inner`.
    pub fn bracketed(self, inner: Self, levels: usize) -> Option<(Self, Self)> {
        if levels == 0 {
            return Some((inner, inner));
        }
        let before = self.elements().take(self.distance_to(inner));
        let depth_inside: isize = before.clone().map(|(_, node, _)| bracket(node)).sum();
        let depth_outside = depth_inside - isize::try_from(levels).ok()?;

        let (mut depth, mut start) = (0, None);
        for (at, node, _) in before {
            if depth <= depth_outside {
                start = Some(at);
            }
            depth += bracket(node);
        }
        let start = start?;
        let (_, _, end) = inner.elements().find(|(_, node, _)| {
            depth += bracket(*node);
            depth == depth_outside
        })?;
        Some((start, end))
    }
}
