//! Where each part of a format's result came from.
//!
//! The search holds each element by its cell and does no bookkeeping for this. Paths are found
//! afterwards, by a breadth-first walk of the subject that goes only as far as it must.

use std::collections::HashMap;

use flipmatch::Value;

use crate::build::Filled;
use crate::state::{after, cells};

/// A value that a format built, and where it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Traced {
    /// The value.
    pub value: Value,
    /// Its source.
    pub origin: Origin,
}

/// The source of one part of a format's result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Carried over from the subject, where these indices lead to it. No indices lead to the
    /// subject itself. A dotted tail has the index after the last element.
    Subject(Vec<usize>),
    /// An atom of the format, with its spelling there.
    Literal(String),
    /// Made by an expression, or spelled in a way that only the notation reads, such as `'A`. A part
    /// that an expression takes from more than four lists below the pattern counts as made.
    Computed,
    /// A list that the format built. A spliced segment gives one item for each element.
    List {
        /// Its elements.
        items: Vec<Traced>,
        /// Its dotted tail, which is an atom other than `()`.
        tail: Option<Box<Traced>>,
        /// Whether a rule leaves this list as it is built, as it does under `#quote`.
        quoted: bool,
    },
}

/// How far below what a pattern binds to look for what an expression such as `first(x)` took out.
const BELOW_THE_PATTERN: usize = 4;

/// A list in the subject.
struct Visited<'s> {
    list: &'s Value,
    /// The list that holds it, and its index there.
    parent: Option<(usize, usize)>,
    depth: usize,
}

struct Paths<'s> {
    subject: &'s Value,
    lists: Vec<Visited<'s>>,
    walked: usize,
    /// The search for a new cell fails, and must not cost the whole depth of the subject.
    deepest: usize,
    /// The list and index of each cell walked, by address.
    places: HashMap<*const Value, (usize, usize)>,
    /// The atoms that [`Self::equal_atom`] has already given out.
    given: Vec<(usize, usize)>,
}

fn address(cell: &Value) -> Option<*const Value> {
    cell.car().map(std::ptr::from_ref)
}

impl Paths<'_> {
    fn walk_one_more(&mut self) -> bool {
        let Some(&Visited { list, depth, .. }) = self.lists.get(self.walked) else {
            return false;
        };
        for (index, element) in list.iter().enumerate() {
            let place = (self.walked, index);
            // A list that the subject holds in two places is walked once.
            if *self.places.entry(element).or_insert(place) == place
                && element.is_pair()
                && depth < self.deepest
            {
                self.lists.push(Visited {
                    list: element,
                    parent: Some(place),
                    depth: depth + 1,
                });
            }
        }
        self.walked += 1;
        true
    }

    fn place(&mut self, cell: &Value) -> Option<(usize, usize)> {
        let address = address(cell)?;
        while !self.places.contains_key(&address) && self.walk_one_more() {}
        self.places.get(&address).copied()
    }

    fn path(&self, place: Option<(usize, usize)>) -> Origin {
        let upwards = std::iter::successors(place, |&(list, _)| self.lists[list].parent);
        let mut path: Vec<_> = upwards.map(|(_, index)| index).collect();
        path.reverse();
        Origin::Subject(path)
    }

    /// An element that the pattern bound.
    fn element(&mut self, cell: &Value) -> Traced {
        let value = cell.car().cloned().unwrap_or_default();
        let origin = if value.ptr_eq(self.subject) {
            Origin::Subject(Vec::new())
        } else if let Some(place) = self.place(cell) {
            self.path(Some(place))
        } else if value.is_atom() {
            self.equal_atom(&value)
                .map_or(Origin::Computed, |place| self.path(Some(place)))
        } else {
            return self.value(value);
        };
        Traced { value, origin }
    }

    /// Finds an atom that has no cell in the subject: a dotted tail, or one that a transform moved.
    fn equal_atom(&mut self, atom: &Value) -> Option<(usize, usize)> {
        let equal = self
            .lists
            .iter()
            .enumerate()
            .flat_map(|(number, Visited { list, .. })| {
                let tail = Some(after(list, list.len())).filter(|tail| !tail.is_nil());
                let found = list
                    .iter()
                    .chain(tail)
                    .enumerate()
                    .filter(|(_, it)| *it == atom);
                found.map(move |(index, _)| (number, index))
            });
        let has_cell = |&(list, index): &(usize, usize)| index < self.lists[list].list.len();
        let place = equal.min_by_key(|place| (has_cell(place), self.given.contains(place)))?;
        self.given.push(place);
        Some(place)
    }

    /// A value with no cell of its own. It may still be a list of the subject, or the tail of one.
    fn value(&mut self, value: Value) -> Traced {
        let origin = match self.place(&value) {
            Some((list, 0)) => self.path(self.lists[list].parent),
            Some(_) => self.opened(&value),
            None => Origin::Computed,
        };
        Traced { value, origin }
    }

    /// A list as its elements and its tail.
    fn opened(&mut self, list: &Value) -> Origin {
        let items = cells(list).map(|cell| self.element(cell)).collect();
        let tail = Some(after(list, list.len()))
            .filter(|tail| !tail.is_nil())
            .map(|tail| {
                let place = self
                    .place(list)
                    .map(|(owner, index)| (owner, index + list.len()));
                let origin = if place.is_some() {
                    self.path(place)
                } else {
                    Origin::Computed
                };
                Box::new(Traced {
                    value: tail.clone(),
                    origin,
                })
            });
        Origin::List {
            items,
            tail,
            quoted: true,
        }
    }

    fn list(&mut self, mut items: Vec<Traced>, tail: Option<Traced>, quoted: bool) -> Traced {
        let end = tail
            .as_ref()
            .map(|tail| tail.value.clone())
            .unwrap_or_default();
        let value = Value::prepend(items.iter().map(|item| item.value.clone()), end.clone());
        let tail = match tail {
            Some(Traced {
                origin: Origin::List {
                    items: more, tail, ..
                },
                ..
            }) => {
                items.extend(more);
                tail
            }
            Some(_) if end.is_pair() => {
                let origin = self.opened(&end);
                return self.list(items, Some(Traced { value: end, origin }), quoted);
            }
            tail => tail.filter(|_| !end.is_nil()).map(Box::new),
        };
        // With nothing before the dot, the "list" is its tail.
        match tail {
            Some(tail) if items.is_empty() => *tail,
            tail => Traced {
                value,
                origin: Origin::List {
                    items,
                    tail,
                    quoted,
                },
            },
        }
    }
}

/// `reach` is how many lists deep the match can have gone.
pub(crate) fn trace(pieces: Vec<Filled>, subject: &Value, reach: usize) -> Traced {
    let lists = vec![Visited {
        list: subject,
        parent: None,
        depth: 0,
    }];
    let mut paths = Paths {
        subject,
        lists,
        walked: 0,
        deepest: reach.saturating_add(BELOW_THE_PATTERN),
        places: HashMap::new(),
        given: Vec::new(),
    };
    let mut items = Vec::new();
    let mut open: Vec<(usize, bool)> = Vec::new();
    for piece in pieces {
        match piece {
            Filled::Literal(value, spelling) => {
                let origin =
                    spelling.map_or(Origin::Computed, |text| Origin::Literal(text.to_string()));
                items.push(Traced { value, origin });
            }
            Filled::Element(cell) => items.push(paths.element(&cell)),
            Filled::Value(value) => items.push(paths.value(value)),
            Filled::Run(run) => items.extend(run.cells().map(|cell| paths.element(cell))),
            Filled::Note(_) => {}
            Filled::Open => open.push((items.len(), false)),
            Filled::Dot => open
                .last_mut()
                .into_iter()
                .for_each(|(_, has_tail)| *has_tail = true),
            Filled::Close { quoted } => {
                let (start, has_tail) = open.pop().unwrap_or_default();
                let tail = items.pop_if(|_| has_tail);
                let list = paths.list(items.split_off(start), tail, quoted);
                items.push(list);
            }
        }
    }
    items.pop().unwrap_or(Traced {
        value: Value::nil(),
        origin: Origin::Computed,
    })
}
