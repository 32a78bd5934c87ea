//! The farthest place at which an element fails, as `parse!` reports it.

use std::rc::Rc;

use super::search::{Flow, Next, Search};
use super::state::{Env, Row};
use crate::pattern::{Direction, Pat};

/// Whether `pat` fails as a whole, where it starts.
pub fn is_leaf(pat: &Pat, env: &Env) -> bool {
    match pat {
        // The outer brackets.
        Pat::List(..) => !env.levels.is_empty(),
        Pat::Bind(var, _) => env.binding(*var).is_some(),
        Pat::Peek(peek) => peek.is_negated || peek.direction == Direction::Behind,
        Pat::Not(_) | Pat::Pair(_) | Pat::AnyOrder(..) => true,
        Pat::Seq(_) | Pat::Call(_) | Pat::Fence | Pat::Abort => false,
        other => other.children().is_empty(),
    }
}

impl Search<'_> {
    pub fn miss(&self, row: &Row, at: usize) {
        let offset = row.origin + self.offset(&row.items[..at]);
        self.farthest.set(self.farthest.get().max(offset));
    }

    pub fn leaf(&self, pat: &Pat, row: &Rc<Row>, at: usize, mut env: Env, next: Next) -> Flow {
        let mut has_matched = false;
        env.notes_misses = false;
        let flow = self.one(pat, row, at, env, &mut |end, mut env| {
            (has_matched, env.notes_misses) = (true, true);
            next(end, env)
        });
        if !has_matched {
            self.miss(row, at);
        }
        flow
    }
}
