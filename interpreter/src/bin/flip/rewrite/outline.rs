//! The nodes of one form, numbered breadth first.
//!
//! So a list's children have consecutive numbers, all greater than its own: counting up visits
//! parents first, counting down visits children first, and neither needs a stack.

use std::ops::{Index, IndexMut, Range};

use flipmatch::Value;
use flipmatch::read::{Dialect, Node};

use crate::gap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    pub const ROOT: Self = Self(0);

    fn new(index: usize) -> Self {
        Self(
            index
                .try_into()
                .expect("the reader gives at most 2^31 nodes"),
        )
    }
}

struct Entry<'f> {
    node: Node<'f>,
    parent: NodeId,
    /// Its children end where those of the next entry start.
    first_child: NodeId,
}

pub struct Outline<'f, 't> {
    pub text: &'t str,
    pub dialect: Dialect,
    entries: Vec<Entry<'f>>,
}

impl<'f, 't> Outline<'f, 't> {
    pub fn new(text: &'t str, dialect: Dialect, root: Node<'f>) -> Self {
        let entry = |node, parent| Entry {
            node,
            parent,
            first_child: NodeId::ROOT,
        };
        let mut entries = vec![entry(root, NodeId::ROOT)];
        let mut next = 0;
        while let Some(&Entry { node, .. }) = entries.get(next) {
            entries[next].first_child = NodeId::new(entries.len());
            if node.value().is_pair() {
                let children = node.elements().chain(node.dotted_tail());
                entries.extend(children.map(|child| entry(child, NodeId::new(next))));
            }
            next += 1;
        }
        Self {
            text,
            dialect,
            entries,
        }
    }

    fn entry(&self, id: NodeId) -> &Entry<'f> {
        &self.entries[id.0 as usize]
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..NodeId::new(self.entries.len()).0).map(NodeId)
    }

    /// A list's elements, then its dotted tail.
    pub fn children(
        &self,
        id: NodeId,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<> {
        let next = self.entries.get(id.0 as usize + 1);
        let end = next.map_or(NodeId::new(self.entries.len()), |next| next.first_child);
        (self.entry(id).first_child.0..end.0).map(NodeId)
    }

    pub fn child(&self, id: NodeId, index: usize) -> Option<NodeId> {
        let first = self.entry(id).first_child.0 as usize;
        (index < self.children(id).len()).then(|| NodeId::new(first + index))
    }

    pub fn next_sibling(&self, id: NodeId) -> Option<NodeId> {
        let last = self.children(self.parent(id)?).next_back()?;
        (id != last).then_some(NodeId(id.0 + 1))
    }

    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        (id != NodeId::ROOT).then(|| self.entry(id).parent)
    }

    pub fn previous_sibling(&self, id: NodeId) -> Option<NodeId> {
        (self.entry(self.parent(id)?).first_child != id).then(|| NodeId(id.0 - 1))
    }

    pub fn value(&self, id: NodeId) -> &'f Value {
        self.entry(id).node.value()
    }

    pub fn span(&self, id: NodeId) -> Range<usize> {
        self.entry(id).node.span()
    }

    pub fn spelling(&self, id: NodeId) -> &'t str {
        &self.text[self.span(id)]
    }

    pub fn is_list(&self, id: NodeId) -> bool {
        self.value(id).is_pair() || self.value(id).is_nil()
    }

    pub fn is_quote_mark(&self, id: NodeId) -> bool {
        gap::is_quote_mark(self.spelling(id), self.dialect)
    }

    /// From the node before, or from the start of the list, up to this node.
    pub fn gap_before(&self, id: NodeId) -> Range<usize> {
        let start = match self.previous_sibling(id) {
            Some(previous) => self.span(previous).end,
            None => self.span(self.entry(id).parent).start,
        };
        start..self.span(id).start
    }

    /// From a list's last child to its end.
    pub fn closing_gap(&self, list: NodeId) -> Range<usize> {
        let span = self.span(list);
        let last_child = self.children(list).next_back();
        last_child.map_or(span.start, |child| self.span(child).end)..span.end
    }

    pub fn table<T: Clone>(&self, initial: T) -> ByNode<T> {
        ByNode(vec![initial; self.entries.len()])
    }
}

/// A `T` for each node of an outline.
pub struct ByNode<T>(Vec<T>);

impl<T> Index<NodeId> for ByNode<T> {
    type Output = T;

    fn index(&self, id: NodeId) -> &T {
        &self.0[id.0 as usize]
    }
}

impl<T> IndexMut<NodeId> for ByNode<T> {
    fn index_mut(&mut self, id: NodeId) -> &mut T {
        &mut self.0[id.0 as usize]
    }
}
