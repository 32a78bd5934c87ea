//! Where each part of a form was written: twelve bytes a node, in the order of the text.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::error::Fault;
use super::ReadErrorKind;
use crate::Value;

#[derive(Clone, Copy, Debug)]
struct Entry {
    start: u32,
    end: u32,
    /// Twice the number of entries inside this one, plus one if it stands after a dot.
    packed: u32,
}

impl Entry {
    fn inside(self) -> usize {
        self.packed as usize / 2
    }

    fn is_tail(self) -> bool {
        self.packed & 1 == 1
    }
}

/// A top-level form, with the place in the text of all its nodes.
#[derive(Clone, Debug)]
pub struct Form {
    value: Value,
    entries: Vec<Entry>,
}

impl Form {
    /// What was read.
    #[must_use]
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// What was read, without its spans.
    #[must_use]
    pub fn into_value(self) -> Value {
        self.value
    }

    /// The whole form as a node.
    #[must_use]
    pub fn root(&self) -> Node<'_> {
        Node {
            value: &self.value,
            entries: &self.entries,
        }
    }
}

/// An atom or a list, and where it was written.
///
/// `'x` is the list `(quote x)`: its span is that of `'x`, and its first element's is the mark's.
#[derive(Clone, Copy)]
pub struct Node<'f> {
    value: &'f Value,
    /// Its own, and then those inside it.
    entries: &'f [Entry],
}

impl<'f> Node<'f> {
    /// What was read. The reference is into the form's own cells, so its address names the node.
    #[must_use]
    pub fn value(self) -> &'f Value {
        self.value
    }

    /// Its bytes in the text, brackets and quotes included.
    #[must_use]
    pub fn span(self) -> Range<usize> {
        self.entries[0].start as usize..self.entries[0].end as usize
    }

    /// Whether it stands after a dot, so that it is the rest of its list and not an element.
    #[must_use]
    pub fn is_tail(self) -> bool {
        self.entries[0].is_tail()
    }

    /// Whether it is a list written with a quote mark in place of brackets.
    #[must_use]
    pub fn is_quote_shorthand(self) -> bool {
        matches!(self.entries, [list, first, ..] if list.start == first.start)
    }

    /// The nodes directly inside it as they are written: in `(a . (b c))`, `a` and `(b c)`.
    pub fn children(self) -> Children<'f> {
        Children {
            rest: self.value,
            entries: &self.entries[1..],
        }
    }

    /// One node for each item of `value().iter()`: in `(a . (b c))`, `a`, `b` and `c`.
    pub fn elements(self) -> Elements<'f> {
        Elements(self.children())
    }

    /// The atom that a dotted list ends in.
    #[must_use]
    pub fn dotted_tail(self) -> Option<Self> {
        if self.value.is_list() {
            return None;
        }
        let last_child = |node: &Self| node.children().last();
        std::iter::successors(last_child(&self), last_child).last()
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:?}", self.value, self.span())
    }
}

/// From [`Node::children`].
#[derive(Clone, Debug)]
#[must_use = "an iterator does nothing until it is consumed"]
pub struct Children<'f> {
    rest: &'f Value,
    entries: &'f [Entry],
}

impl<'f> Iterator for Children<'f> {
    type Item = Node<'f>;

    #[inline]
    fn next(&mut self) -> Option<Node<'f>> {
        let entry = self.entries.first()?;
        let (entries, after) = self.entries.split_at(1 + entry.inside());
        self.entries = after;
        if entry.is_tail() {
            return Some(Node {
                value: self.rest,
                entries,
            });
        }
        let (value, rest) = self.rest.as_pair()?;
        self.rest = rest;
        Some(Node { value, entries })
    }
}

impl FusedIterator for Children<'_> {}

/// From [`Node::elements`].
#[derive(Clone, Debug)]
#[must_use = "an iterator does nothing until it is consumed"]
pub struct Elements<'f>(Children<'f>);

impl<'f> Iterator for Elements<'f> {
    type Item = Node<'f>;

    #[inline]
    fn next(&mut self) -> Option<Node<'f>> {
        loop {
            let child = self.0.next()?;
            if !child.is_tail() {
                return Some(child);
            }
            self.0 = child.children();
        }
    }
}

impl FusedIterator for Elements<'_> {}

/// What the reader tells of the nodes it meets. They are numbered from 0 as they begin.
pub(super) trait Recorder {
    fn count(&self) -> usize {
        0
    }

    /// A node starts with this token. An atom needs no `end`.
    fn begin(&mut self, _token: Range<usize>) -> Result<(), Fault> {
        Ok(())
    }

    fn end(&mut self, _node: usize, _offset: usize) -> Result<(), Fault> {
        Ok(())
    }

    fn mark_as_tail(&mut self, _node: usize) {}

    fn forget_from(&mut self, _node: usize) {}
}

pub(super) struct NoSpans;

impl Recorder for NoSpans {}

#[derive(Default)]
pub(super) struct Spans(Vec<Entry>);

impl Spans {
    pub fn into_form(self, value: Value) -> Form {
        Form {
            value,
            entries: self.0,
        }
    }
}

fn narrow(number: usize, offset: usize) -> Result<u32, Fault> {
    u32::try_from(number).map_err(|_| ReadErrorKind::TooLarge.at(offset))
}

impl Recorder for Spans {
    fn count(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn begin(&mut self, token: Range<usize>) -> Result<(), Fault> {
        let (start, end) = (
            narrow(token.start, token.start)?,
            narrow(token.end, token.start)?,
        );
        self.0.push(Entry {
            start,
            end,
            packed: 0,
        });
        Ok(())
    }

    #[inline]
    fn end(&mut self, node: usize, offset: usize) -> Result<(), Fault> {
        let inside = self.0.len() - node - 1;
        self.0[node].end = narrow(offset, offset)?;
        self.0[node].packed = narrow(2 * inside, offset)?;
        Ok(())
    }

    fn mark_as_tail(&mut self, node: usize) {
        self.0[node].packed |= 1;
    }

    fn forget_from(&mut self, node: usize) {
        self.0.truncate(node);
    }
}
