//! Putting a format's pieces together. By now every expression in it has been evaluated.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use flipmatch::Value;

use crate::state::Run;

/// A piece of a format, filled in.
#[derive(Clone)]
pub(crate) enum Filled {
    /// With its spelling, if a data file could spell it the same way.
    Literal(Value, Option<Arc<str>>),
    /// One element, held by its cell.
    Element(Value),
    Value(Value),
    Run(Run),
    Open,
    /// The one element that follows is the list's tail.
    Dot,
    Close {
        quoted: bool,
    },
    Note(Note),
}

/// What only a rule that rewrites its lists heeds.
#[derive(Clone)]
pub(crate) enum Note {
    /// The list that follows is shared, and this is its result once it has one.
    Shared(Rc<OnceCell<Value>>),
    /// That list has ended.
    EndShared(Rc<OnceCell<Value>>),
    /// The list before this was under `#quote`.
    Quoted,
}

/// How many cells it takes to put the pieces together.
pub(crate) fn cells_for(pieces: &[Filled]) -> usize {
    let elements = |(index, piece): (usize, &Filled)| match piece {
        Filled::Run(run) if is_shared(run, pieces.get(index + 1)) => 0,
        Filled::Run(run) => run.len,
        Filled::Dot | Filled::Close { .. } | Filled::Note(_) => 0,
        _ => 1,
    };
    let dots = pieces
        .iter()
        .filter(|piece| matches!(piece, Filled::Dot))
        .count();
    // Neither a tail nor the whole result is held by a cell.
    pieces
        .iter()
        .enumerate()
        .map(elements)
        .sum::<usize>()
        .saturating_sub(dots + 1)
}

/// Whether a run can be the tail of the list that it ends.
fn is_shared(run: &Run, next: Option<&Filled>) -> bool {
    matches!(next, Some(Filled::Close { .. })) && run.is_whole_tail()
}

/// The lists that are being built, one inside another.
#[derive(Default)]
pub(crate) struct Assembly {
    items: Vec<Value>,
    /// For each open list: where its items start, and whether the last of them is its tail.
    open: Vec<(usize, bool)>,
}

impl Assembly {
    /// The value of all the pieces of a format.
    pub fn complete(&mut self, pieces: Vec<Filled>) -> Value {
        let mut pieces = pieces.into_iter();
        while let Some(piece) = pieces.next() {
            if let Some(term) = self.take(piece, pieces.as_slice().first()) {
                self.put(term);
            }
        }
        self.result()
    }

    /// Gives back a list that the piece completes, unless it is quoted. What is to stand for that
    /// list must come next.
    pub fn take(&mut self, piece: Filled, next: Option<&Filled>) -> Option<Value> {
        match piece {
            Filled::Literal(value, _) | Filled::Value(value) => self.put(value),
            Filled::Element(cell) => self.items.extend(cell.car().cloned()),
            Filled::Run(run) if is_shared(&run, next) => {
                self.expect_tail();
                self.put(run.start);
            }
            Filled::Run(run) => self.items.extend(run.iter().cloned()),
            Filled::Open => self.open.push((self.items.len(), false)),
            Filled::Dot => self.expect_tail(),
            Filled::Note(_) => {}
            Filled::Close { quoted: true } => {
                let list = self.close();
                self.put(list);
            }
            Filled::Close { quoted: false } => return Some(self.close()),
        }
        None
    }

    pub fn put(&mut self, value: Value) {
        self.items.push(value);
    }

    pub fn result(&mut self) -> Value {
        self.items.pop().unwrap_or_default()
    }

    fn expect_tail(&mut self) {
        if let Some((_, has_tail)) = self.open.last_mut() {
            *has_tail = true;
        }
    }

    fn close(&mut self) -> Value {
        let (start, has_tail) = self.open.pop().unwrap_or_default();
        let tail = self.items.pop_if(|_| has_tail).unwrap_or_default();
        self.items
            .drain(start..)
            .rfold(tail, |rest, item| Value::cons(item, rest))
    }
}
