//! Which states of the search are known to fail.
//!
//! A state is an instruction, a scope and a position. The search is depth-first and never loops,
//! so when it comes to a state again, everything after the first visit has been tried. If nothing
//! since then gave a match or looked at a name, a mark or a function, the outcome depended on the
//! state alone, and it was failure. So each record has a time, and such an event outdates them all.

use std::collections::HashMap;

use flipmatch::Value;

use crate::program::{Address, SlotId};
use crate::state::{Count, Cursor};

/// A search that is over by this step is not worth a table.
const FIRST_STEP: u64 = 256;
/// Bounds the table's memory. Forgetting costs time and never changes a result.
const CAPACITY: usize = 1 << 22;
/// An outdated table of this size is dropped, not added to.
const STALE_CAPACITY: usize = 1 << 10;

#[derive(Default)]
pub(super) struct Memos {
    visited: HashMap<(Address, u64, usize), u64>,
    last_visit: u64,
    /// For each gap, the last time that it ran out of lengths.
    gaps: Vec<Exhausted>,
    /// For each gap that needs no search, where it last ended.
    landings: Vec<Option<Cursor>>,
    /// For each repetition, the scope around it and a count: the scope of that round.
    scopes: HashMap<(Address, u64, Count), u64>,
    outdated_at: u64,
    /// When each `#limit` last counted a result. Inside it, a second path to that result counts too.
    counted_at: Vec<u64>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Exhausted {
    pub scope: u64,
    /// The length of the list where the gap started.
    pub length: usize,
    pub since: u64,
}

fn entry<T: Clone + Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    if table.len() <= index {
        table.resize(index + 1, T::default());
    }
    &mut table[index]
}

impl Memos {
    pub fn forget(&mut self, now: u64) {
        self.outdated_at = now;
    }

    pub fn count(&mut self, limit: SlotId, now: u64) {
        *entry(&mut self.counted_at, limit.0) = now;
    }

    /// The scope of the rounds in this state, which is `now` for the first of them.
    pub fn scope(&mut self, state: (Address, u64, Count), now: u64) -> u64 {
        if now < FIRST_STEP {
            return now;
        }
        if self.scopes.len() >= CAPACITY {
            self.scopes = HashMap::new();
        }
        *self.scopes.entry(state).or_insert(now)
    }

    fn holds(&self, since: u64, limit: Option<SlotId>) -> bool {
        let counted_at = limit.and_then(|limit| self.counted_at.get(limit.0));
        since > self.outdated_at && counted_at.is_none_or(|&counted_at| since > counted_at)
    }

    /// Records a visit, and tells whether it is worth going on.
    pub fn visit(&mut self, at: Address, cursor: &Cursor, limit: Option<SlotId>, now: u64) -> bool {
        if now < FIRST_STEP {
            return true;
        }
        let is_stale = self.last_visit <= self.outdated_at;
        if self.visited.len() >= if is_stale { STALE_CAPACITY } else { CAPACITY } {
            self.visited = HashMap::new();
        }
        self.last_visit = now;
        let key = (at, cursor.scope, cursor.rest.len());
        !self
            .visited
            .insert(key, now)
            .is_some_and(|since| self.holds(since, limit))
    }

    /// A gap that has failed at every length fails from every later start too.
    pub fn exhaust(&mut self, gap: Address, exhausted: Exhausted, now: u64) {
        if now >= FIRST_STEP {
            *entry(&mut self.gaps, gap) = exhausted;
        }
    }

    pub fn land(&mut self, gap: Address, end: &Cursor) {
        *entry(&mut self.landings, gap) = Some(end.clone());
    }

    pub fn landing(&self, gap: Address, scope: u64) -> Option<&Value> {
        let end = self.landings.get(gap)?.as_ref()?;
        (end.scope == scope).then_some(&end.rest)
    }

    /// The shortest rest of the list at which a gap may still succeed.
    pub fn shortest_rest(&self, gap: Address, scope: u64, limit: Option<SlotId>) -> usize {
        let known = self
            .gaps
            .get(gap)
            .filter(|it| it.scope == scope && self.holds(it.since, limit));
        known.map_or(0, |known| known.length + 1)
    }
}
