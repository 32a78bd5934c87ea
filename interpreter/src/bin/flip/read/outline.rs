//! The nodes of one datum, each with its value and its place in the text.
//!
//! A list's children have consecutive numbers, all greater than its own: counting up visits
//! parents first, counting down visits children first, and neither needs a stack.
//!
//! The children are those of [`sealed::parts`]. So the `'` of `'x` is one, `(a . (b))` has two, and
//! a sealed datum's first and last are its opener and its closing bracket.

use std::cell::OnceCell;
use std::ops::{Index, IndexMut, Range};

use flipmatch::Value;

use super::{Ending, Place, Reader, Sink};
use crate::language::lexer::{Lexer, Read, Spelling};
use crate::language::{Language, sealed};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    pub const ROOT: Self = Self(0);
}

fn narrow(number: usize) -> u32 {
    let narrowed = number.try_into();
    narrowed.expect("a text is under 4 GiB, and memory runs out before 2^32 nodes")
}

struct Entry {
    value: Value,
    span: Range<u32>,
    /// While the datum is being read, these count from the other end.
    children: Range<u32>,
}

impl Entry {
    fn leaf(value: Value, span: Range<usize>) -> Self {
        Self {
            value,
            span: narrow(span.start)..narrow(span.end),
            children: 0..0,
        }
    }
}

/// Stores each list's children, last first, as the list closes.
#[derive(Default)]
struct Builder {
    entries: Vec<Entry>,
    /// The parts so far of all that is open.
    parts: Vec<Entry>,
    /// For each open datum: where it starts, and the length of `parts` then.
    open: Vec<(usize, usize)>,
}

impl Sink for Builder {
    #[inline]
    fn atom(&mut self, lexer: &Lexer<'_>, spelling: Spelling) -> Read<()> {
        self.parts
            .push(Entry::leaf(lexer.value(spelling)?, lexer.span()));
        Ok(())
    }

    #[inline]
    fn open(&mut self, lexer: &Lexer<'_>) {
        self.open.push((lexer.start, self.parts.len()));
    }

    fn mark(&mut self, lexer: &Lexer<'_>, span: Range<usize>) {
        self.parts
            .push(Entry::leaf(lexer.mark(&lexer.text[span.clone()]), span));
    }

    fn close(&mut self, ending: Ending, bracket: Range<usize>) {
        let (start, first) = self.open.pop().expect("the reader closes what it opened");
        let span = narrow(start)..narrow(bracket.end);
        if ending == Ending::Irregular {
            let mark = Value::symbol(&sealed::mark_name("("));
            self.parts
                .insert(first, Entry::leaf(mark, start..start + 1));
        }
        if matches!(ending, Ending::Sealed | Ending::Irregular) {
            self.parts.push(Entry::leaf(sealed::end(), bracket));
        }
        let mut last_child = self.entries.len();
        let mut rest = Value::nil();
        if let Some(tail) = self.parts.pop_if(|_| ending != Ending::List) {
            rest = tail.value.clone();
            if rest.is_nil() || rest.is_pair() && !sealed::is_sealed(&rest) {
                // Its children were the last to be stored, and become this list's.
                last_child -= tail.children.len();
            } else {
                self.entries.push(tail);
            }
        }
        for part in self.parts.drain(first..).rev() {
            rest = Value::cons(part.value.clone(), rest);
            self.entries.push(part);
        }
        self.parts.push(Entry {
            value: rest,
            span,
            children: narrow(last_child)..narrow(self.entries.len()),
        });
    }
}

pub struct Outline<'t> {
    pub text: &'t str,
    pub language: &'static Language,
    reader: Reader<'t>,
    builder: Builder,
    parents: OnceCell<Vec<NodeId>>,
}

impl<'t> Outline<'t> {
    /// An outline that is still to [`read`](Self::read) a datum.
    pub fn new(text: &'t str, language: &'static Language) -> Self {
        Self {
            text,
            language,
            reader: Reader::new(text, language),
            builder: Builder::default(),
            parents: OnceCell::new(),
        }
    }

    /// Becomes the outline of the first datum from `place` on, which a reader has found there.
    pub fn read(&mut self, place: Place) -> Read<()> {
        self.parents.take();
        self.builder.entries.clear();
        self.reader.go_to(place);
        self.reader.datum(&mut self.builder)?;
        let Builder { entries, parts, .. } = &mut self.builder;
        entries.append(parts);
        entries.reverse();
        let count = narrow(entries.len());
        for Entry { children, .. } in entries {
            *children = count - children.end..count - children.start;
        }
        Ok(())
    }

    fn entry(&self, id: NodeId) -> &Entry {
        &self.builder.entries[id.0 as usize]
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..narrow(self.builder.entries.len())).map(NodeId)
    }

    /// `root` and all inside it, in the order of the text.
    pub fn preorder(&self, root: NodeId) -> impl Iterator<Item = NodeId> {
        let (mut siblings, mut outer) = (root.0..root.0 + 1, Vec::new());
        std::iter::from_fn(move || {
            while siblings.is_empty() {
                siblings = outer.pop()?;
            }
            let node = NodeId(siblings.next()?);
            let children = self.entry(node).children.clone();
            if !children.is_empty() {
                let later = std::mem::replace(&mut siblings, children);
                outer.extend(Some(later).filter(|later| !later.is_empty()));
            }
            Some(node)
        })
    }

    /// A list's elements, then its dotted tail.
    pub fn children(
        &self,
        id: NodeId,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<> {
        self.entry(id).children.clone().map(NodeId)
    }

    pub fn child(&self, id: NodeId, index: usize) -> Option<NodeId> {
        self.entry(id).children.clone().nth(index).map(NodeId)
    }

    /// The element with this index in the list's value, which goes on into a sealed tail.
    pub fn element(&self, id: NodeId, index: usize) -> Option<NodeId> {
        let count = self.children(id).len().checked_sub(1)?;
        let last = self.child(id, count)?;
        if index >= count && !self.value(id).is_list() && sealed::is_sealed(self.value(last)) {
            self.child(last, index - count)
        } else {
            self.child(id, index)
        }
    }

    pub fn next_sibling(&self, id: NodeId) -> Option<NodeId> {
        let last = self.children(self.parent(id)?).next_back()?;
        (id != last).then_some(NodeId(id.0 + 1))
    }

    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        let parents = self.parents.get_or_init(|| {
            let mut parents = self.table(NodeId::ROOT);
            for list in self.nodes() {
                self.children(list).for_each(|child| parents[child] = list);
            }
            parents.0
        });
        (id != NodeId::ROOT).then(|| parents[id.0 as usize])
    }

    pub fn previous_sibling(&self, id: NodeId) -> Option<NodeId> {
        (self.entry(self.parent(id)?).children.start != id.0).then(|| NodeId(id.0 - 1))
    }

    pub fn value(&self, id: NodeId) -> &Value {
        &self.entry(id).value
    }

    pub fn span(&self, id: NodeId) -> Range<usize> {
        let span = &self.entry(id).span;
        span.start as usize..span.end as usize
    }

    pub fn spelling(&self, id: NodeId) -> &'t str {
        &self.text[self.span(id)]
    }

    pub fn is_list(&self, id: NodeId) -> bool {
        self.value(id).is_pair() || self.value(id).is_nil()
    }

    pub fn is_quote_mark(&self, id: NodeId) -> bool {
        self.value(id).as_symbol().is_some()
            && self.language.quote_name(self.spelling(id)).is_some()
    }

    /// Whether it is the opener or the end of a sealed datum, and so no datum itself.
    pub fn is_seal(&self, id: NodeId) -> bool {
        sealed::is_seal(self.value(id))
    }

    /// From the node before, or from the start of the list, up to this node.
    pub fn gap_before(&self, id: NodeId) -> Range<usize> {
        let start = match self.previous_sibling(id) {
            Some(previous) => self.span(previous).end,
            None => self.span(self.parent(id).unwrap_or(id)).start,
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
        ByNode(vec![initial; self.builder.entries.len()])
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
