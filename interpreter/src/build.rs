//! Putting a format's pieces together. By now every expression in it has been evaluated.

use std::sync::Arc;

use flipmatch::Value;

use crate::context::Context;
use crate::error::Error;
use crate::eval::{Env, Evaluator};
use crate::state::Run;
use crate::tree::Part;

#[derive(Clone)]
pub(crate) enum Piece {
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
}

pub(crate) fn build(
    format: &[Part],
    env: &Env<'_>,
    context: &mut Context<'_>,
) -> Result<Value, Error> {
    let pieces = Evaluator::new(env, context).pieces(format)?;
    context.build(cells_for(&pieces))?;
    Ok(Assembly::default().complete(pieces))
}

/// How many cells it takes to put the pieces together.
pub(crate) fn cells_for(pieces: &[Piece]) -> usize {
    let elements = |(index, piece): (usize, &Piece)| match piece {
        Piece::Run(run) if is_shared(run, pieces.get(index + 1)) => 0,
        Piece::Run(run) => run.len,
        Piece::Dot | Piece::Close { .. } => 0,
        _ => 1,
    };
    let dots = pieces
        .iter()
        .filter(|piece| matches!(piece, Piece::Dot))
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
fn is_shared(run: &Run, next: Option<&Piece>) -> bool {
    matches!(next, Some(Piece::Close { .. })) && run.is_whole_tail()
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
    pub fn complete(&mut self, pieces: Vec<Piece>) -> Value {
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
    pub fn take(&mut self, piece: Piece, next: Option<&Piece>) -> Option<Value> {
        match piece {
            Piece::Literal(value, _) | Piece::Value(value) => self.put(value),
            Piece::Element(cell) => self.items.extend(cell.car().cloned()),
            Piece::Run(run) if is_shared(&run, next) => {
                self.expect_tail();
                self.put(run.start);
            }
            Piece::Run(run) => self.items.extend(run.iter().cloned()),
            Piece::Open => self.open.push((self.items.len(), false)),
            Piece::Dot => self.expect_tail(),
            Piece::Close { quoted: true } => {
                let list = self.close();
                self.put(list);
            }
            Piece::Close { quoted: false } => return Some(self.close()),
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
