//! What a search has recorded: positions, segments and the values of names.

use std::ops::Index;
use std::sync::Arc;

use flipmatch::Value;

use crate::program::{Program, SlotId};
use crate::tree::with_stack;

/// A position in a list. Every cell knows its list's length, so lengths serve as indices.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cursor {
    pub rest: Value,
    /// The length of `rest` when there is nothing left to match.
    pub floor: usize,
    /// Two positions with the same scope and length have the same future, so they share memos.
    pub scope: u64,
}

impl Cursor {
    pub fn remaining(&self) -> usize {
        self.rest.len() - self.floor
    }

    pub fn peek(&self) -> Option<&Value> {
        self.rest.car().filter(|_| self.remaining() > 0)
    }

    pub fn skip(&mut self, count: usize) -> bool {
        let fits = count <= self.remaining();
        if fits {
            self.rest = after(&self.rest, count).clone();
        }
        fits
    }
}

static NIL: Value = Value::nil();

/// The list without its first `count` elements.
pub(crate) fn after(list: &Value, count: usize) -> &Value {
    if count == list.len() && list.is_list() {
        return &NIL;
    }
    (0..count).fold(list, |rest, _| rest.cdr().unwrap_or(rest))
}

/// The tails of a list that start with an element. A cell tells where its element stands.
pub(crate) fn cells(list: &Value) -> impl Iterator<Item = &Value> {
    std::iter::successors(Some(list), |cell| cell.cdr()).take(list.len())
}

/// The first `len` elements of a list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Run {
    pub start: Value,
    pub len: usize,
}

impl Run {
    pub fn between(start: &Value, end: &Value) -> Self {
        Self {
            start: start.clone(),
            len: start.len() - end.len(),
        }
    }

    /// The elements that splicing a value puts in: an atom itself, and a dotted tail last.
    pub fn spliced(value: &Value) -> Self {
        let start = if value.is_list() {
            value.clone()
        } else {
            value
                .iter()
                .chain([after(value, value.len())])
                .cloned()
                .collect()
        };
        Self {
            len: start.len(),
            start,
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = &Value> {
        cells(&self.start).take(self.len)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Value> {
        self.start.iter().take(self.len)
    }

    /// Whether `start` is already this run as a list.
    pub fn is_whole_tail(&self) -> bool {
        self.len == self.start.len() && self.start.is_list()
    }

    pub fn to_list(&self) -> Value {
        if self.is_whole_tail() {
            self.start.clone()
        } else {
            self.iter().cloned().collect()
        }
    }
}

/// What the patterns of an `#any_order` did not take.
#[derive(Debug)]
pub(crate) struct Leftover {
    pub extent: Run,
    /// The lengths of the cells taken.
    pub taken: Vec<usize>,
}

impl Leftover {
    pub fn cells(&self) -> impl Iterator<Item = &Value> {
        self.extent
            .cells()
            .filter(|cell| !self.taken.contains(&cell.len()))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Slot {
    #[default]
    Empty,
    At(Cursor),
    /// One element, held by its cell.
    Element(Value),
    /// A value that is no element of a list.
    Value(Value),
    Run(Run),
    Leftover(Arc<Leftover>),
    /// A collected name: the index of its last round in [`State::rounds`].
    Rounds(Option<usize>),
    Height(usize),
    Orders(flipmatch::__private::Orders),
    Count(Count),
    /// The match of a `#with`.
    Parsing(Arc<Program>, Arc<State>),
}

/// The rounds of a `#repeat` or `#sep`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Count {
    pub done: usize,
    pub least: usize,
    pub most: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Round {
    pub value: Slot,
    pub previous: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub slots: Vec<Slot>,
    pub rounds: Vec<Round>,
}

impl Index<SlotId> for State {
    type Output = Slot;

    fn index(&self, id: SlotId) -> &Slot {
        &self.slots[id.0]
    }
}

impl State {
    pub fn rounds(&self, last: Option<usize>) -> Vec<&Slot> {
        let round = |index: Option<usize>| index.map(|index| &self.rounds[index]);
        let backwards = std::iter::successors(round(last), |later| round(later.previous));
        let mut all: Vec<_> = backwards.map(|round| &round.value).collect();
        all.reverse();
        all
    }

    /// An element as itself; a segment or a collected name as a list.
    pub fn value(&self, slot: &Slot) -> Value {
        match slot {
            Slot::Element(cell) => cell.car().cloned().unwrap_or_default(),
            Slot::Value(value) => value.clone(),
            Slot::At(cursor) if cursor.floor == 0 => cursor.rest.clone(),
            Slot::At(cursor) => cursor
                .rest
                .iter()
                .take(cursor.remaining())
                .cloned()
                .collect(),
            Slot::Run(run) => run.to_list(),
            Slot::Leftover(left) => left.cells().filter_map(Value::car).cloned().collect(),
            Slot::Rounds(last) => with_stack(|| {
                self.rounds(*last)
                    .into_iter()
                    .map(|it| self.value(it))
                    .collect()
            }),
            Slot::Empty
            | Slot::Height(_)
            | Slot::Count(_)
            | Slot::Orders(_)
            | Slot::Parsing(..) => Value::nil(),
        }
    }

    /// The segment of a mark. Unlike a splice, it leaves out the atom that ends a dotted list.
    pub fn marked(&self, slot: &Slot) -> Run {
        let elements = |list: &Value| Run {
            start: list.clone(),
            len: list.len(),
        };
        match slot {
            Slot::At(cursor) => Run {
                start: cursor.rest.clone(),
                len: cursor.remaining(),
            },
            Slot::Value(tail) => elements(tail),
            Slot::Element(cell) => cell
                .car()
                .filter(|it| it.is_pair())
                .map_or_else(|| self.run(slot), elements),
            _ => self.run(slot),
        }
    }

    /// The elements that splicing a slot puts in.
    pub fn run(&self, slot: &Slot) -> Run {
        match slot {
            Slot::Run(run) => run.clone(),
            Slot::Element(cell) if cell.car().is_some_and(|it| it.is_atom() && !it.is_nil()) => {
                Run {
                    start: cell.clone(),
                    len: 1,
                }
            }
            _ => Run::spliced(&self.value(slot)),
        }
    }
}
