//! A form as it is being rewritten: nodes of the old text, and what has been built around them.

use anyhow::{Result, ensure};
use flipmatch::Value;
use flipmatch_interpreter::{Origin, Traced};

use crate::language::sealed;
use crate::notation;
use crate::read::{NodeId, Outline};

/// A format that uses a part twice doubles the text at each level of nested matches.
const GROWTH_LIMIT: usize = 1 << 28;

/// How many nodes of a match, nearest first, a computed value is compared with.
const SEARCH_LIMIT: usize = 64;

/// How many lists deep the atoms of a computed value are compared with them too.
const SEARCH_DEPTH: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// A node, exactly as it is written.
    Old(NodeId),
    /// An index into [`Draft::pieces`].
    New(u32),
}

/// An element of a list, or its dotted tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Item {
    pub part: Part,
    /// The node that it is or stands in for. It takes that node's spacing and comments.
    pub slot: Option<NodeId>,
}

impl Item {
    pub fn old(node: NodeId) -> Self {
        Self {
            part: Part::Old(node),
            slot: Some(node),
        }
    }

    pub fn new(part: Part) -> Self {
        Self { part, slot: None }
    }
}

pub struct Piece {
    pub value: Value,
    pub makeup: Makeup,
    /// Roughly how long its text is.
    size: usize,
}

pub enum Makeup {
    /// An atom as the format spells it.
    Spelled(String),
    /// A quote mark of the format's, such as `#'`.
    QuoteMark(String),
    Printed,
    List(List),
}

pub struct List {
    /// The last is a dotted tail if the value has one.
    pub items: Vec<Item>,
    /// The old list that lends it brackets and layout.
    pub mould: Option<NodeId>,
}

pub struct Draft<'f, 't> {
    pub outline: &'f Outline<'t>,
    pub pieces: Vec<Piece>,
}

impl<'f, 't> Draft<'f, 't> {
    pub fn new(outline: &'f Outline<'t>) -> Self {
        Self {
            outline,
            pieces: Vec::new(),
        }
    }

    pub fn value(&self, part: Part) -> &Value {
        match part {
            Part::Old(node) => self.outline.value(node),
            Part::New(index) => &self.pieces[index as usize].value,
        }
    }

    pub fn makeup(&self, part: Part) -> Option<&Makeup> {
        match part {
            Part::Old(_) => None,
            Part::New(index) => Some(&self.pieces[index as usize].makeup),
        }
    }

    pub fn as_list(&self, part: Part) -> Option<&List> {
        match self.makeup(part)? {
            Makeup::List(list) => Some(list),
            _ => None,
        }
    }

    pub fn as_list_mut(&mut self, part: Part) -> Option<&mut List> {
        let Part::New(index) = part else { return None };
        match &mut self.pieces[index as usize].makeup {
            Makeup::List(list) => Some(list),
            _ => None,
        }
    }

    fn size(&self, part: Part) -> usize {
        match part {
            Part::Old(node) => self.outline.span(node).len(),
            Part::New(index) => self.pieces[index as usize].size,
        }
    }

    fn add(&mut self, value: Value, makeup: Makeup, size: usize) -> Part {
        let index = self
            .pieces
            .len()
            .try_into()
            .expect("memory runs out before 2^32 pieces");
        self.pieces.push(Piece {
            value,
            makeup,
            size,
        });
        Part::New(index)
    }

    fn printed(&mut self, value: &Value) -> Item {
        Item::new(self.add(value.clone(), Makeup::Printed, 1))
    }

    /// `(items… . tail)`. A tail that is a list gives its elements.
    pub fn list(
        &mut self,
        mut items: Vec<Item>,
        tail: Option<Item>,
        mould: Option<NodeId>,
    ) -> Result<Part> {
        // The library hands over a sealed tail as more elements.
        let is_mark = |item: &Item| sealed::opener(self.value(item.part)).is_some();
        let ends_sealed = tail.is_some_and(|tail| sealed::is_end(self.value(tail.part)));
        let mark = ends_sealed
            .then(|| items.iter().rposition(is_mark))
            .flatten();
        let tail = match mark.filter(|&index| index > 0) {
            Some(index) => Some(Item::new(self.list(items.split_off(index), tail, None)?)),
            None => tail,
        };
        let rest = tail
            .map(|tail| self.value(tail.part).clone())
            .unwrap_or_default();
        let value = Value::prepend(
            items.iter().map(|item| self.value(item.part).clone()),
            rest.clone(),
        );
        match tail {
            Some(tail) if items.is_empty() => return Ok(tail.part),
            Some(tail) if rest.is_pair() && !sealed::is_sealed(&rest) => {
                items.extend(self.items(tail.part));
            }
            Some(tail) if !rest.is_nil() => items.push(tail),
            _ => {}
        }
        let size = items
            .iter()
            .map(|item| self.size(item.part) + 1)
            .fold(1, usize::saturating_add);
        ensure!(
            size / 16 <= self.outline.text.len().max(GROWTH_LIMIT / 16),
            "the result would be over {} MiB and 16 times the size of the file",
            GROWTH_LIMIT >> 20
        );
        Ok(self.add(value, Makeup::List(List { items, mould }), size))
    }

    /// The elements and dotted tail of a part. A printed list is taken apart for the purpose.
    fn items(&mut self, part: Part) -> Vec<Item> {
        if let Part::New(index) = part
            && let Piece {
                value,
                makeup: Makeup::Printed,
                ..
            } = &self.pieces[index as usize]
            && value.is_pair()
        {
            let value = value.clone();
            let items = sealed::parts(&value)
                .map(|child| self.printed(child))
                .collect();
            self.pieces[index as usize].makeup = Makeup::List(List { items, mould: None });
        }
        (0..).map_while(|index| self.item(part, index)).collect()
    }

    fn item(&self, part: Part, index: usize) -> Option<Item> {
        match part {
            Part::Old(node) => self.outline.child(node, index).map(Item::old),
            Part::New(_) => self.as_list(part)?.items.get(index).copied(),
        }
    }

    /// What a path of [`Origin::Subject`] leads to.
    pub fn follow(&mut self, subject: Item, path: &[usize]) -> Item {
        path.iter()
            .fold(subject, |list, &index| self.element(list.part, index))
    }

    /// As [`Outline::element`].
    fn element(&mut self, list: Part, index: usize) -> Item {
        if let Part::Old(node) = list
            && let Some(element) = self.outline.element(node, index)
        {
            return Item::old(element);
        }
        if self.as_list(list).is_none() {
            self.items(list);
        }
        let items = self.as_list(list).map_or(&[][..], |list| &list.items);
        match *items {
            [ref before @ .., tail]
                if index >= before.len()
                    && !self.value(list).is_list()
                    && sealed::is_sealed(self.value(tail.part)) =>
            {
                self.element(tail.part, index - before.len())
            }
            _ => items[index],
        }
    }

    /// An atom of a format, or a value that it computed from `subject`.
    pub fn leaf(&mut self, traced: &Traced, subject: Item) -> Item {
        let value = &traced.value;
        if let Origin::Literal(spelling) = &traced.origin {
            let language = self.outline.language;
            let makeup = (notation::quote_mark(language, spelling).map(Makeup::QuoteMark))
                .or_else(|| notation::spelling(language, spelling, value).map(Makeup::Spelled));
            let makeup = makeup.unwrap_or(Makeup::Printed);
            return Item::new(self.add(value.clone(), makeup, spelling.len()));
        }
        let near = self.nearest_parts(subject);
        self.computed(value, &near, 0)
    }

    /// Functions and transforms hand on parts of the match without saying so: `{max(a, b)}`,
    /// `{reverse(xs)}`. An equal atom is taken for the source, to keep its spelling. A list must
    /// be the very same, or it would bring along comments that are not about it, and near the top.
    fn computed(&mut self, value: &Value, near: &[Item], depth: usize) -> Item {
        let may_adopt = depth <= 1 || value.is_atom() && !value.is_nil();
        let find = |is_source: fn(&Value, &Value) -> bool| {
            near.iter()
                .find(|item| may_adopt && is_source(self.value(item.part), value))
        };
        match find(Value::ptr_eq).or_else(|| find(|a, b| a.is_atom() && a == b)) {
            Some(&found) if value.is_pair() => found,
            Some(found) => Item::new(found.part),
            None if value.is_atom() || depth == SEARCH_DEPTH => self.printed(value),
            None => {
                let items = sealed::parts(value).map(|part| self.computed(part, near, depth + 1));
                let list = List {
                    items: items.collect(),
                    mould: None,
                };
                let size = self.size(near[0].part);
                Item::new(self.add(value.clone(), Makeup::List(list), size))
            }
        }
    }

    fn nearest_parts(&self, subject: Item) -> Vec<Item> {
        let mut parts = vec![subject];
        let mut next = 0;
        while let Some(&Item { part, .. }) = parts.get(next) {
            let room = SEARCH_LIMIT - parts.len();
            parts.extend((0..room).map_while(|index| self.item(part, index)));
            next += 1;
        }
        parts
    }
}
