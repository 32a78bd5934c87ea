//! Keeps a walk of a term within the limits of the run around it.
//!
//! A walk goes through a shared part once for each path to it, which can take exponential time and
//! fire no rule. So it notes where it is now and then. In a tree it is never twice in one place, and
//! pays nothing. Each place that it has noted before costs a cell for every node since the last note.

use std::collections::HashSet;

use super::accounts::ACCOUNTS;

/// Nodes between notes.
const STRIDE: u32 = 256;

#[derive(Clone, Default)]
pub struct Revisits {
    since_note: u32,
    #[expect(
        clippy::box_collection,
        reason = "most walks note nothing, and stay small"
    )]
    noted: Option<Box<HashSet<usize>>>,
}

impl Revisits {
    /// Whether the walk may go on to `node`. If not, the run has ended with an error.
    #[inline]
    pub fn allow<T: ?Sized>(&mut self, node: &T) -> bool {
        self.since_note += 1;
        self.since_note < STRIDE || self.note(std::ptr::from_ref(node).addr())
    }

    #[cold]
    fn note(&mut self, place: usize) -> bool {
        let may_go_on = ACCOUNTS.with(|accounts| {
            accounts.limits.get().is_none()
                || self.noted.get_or_insert_default().insert(place)
                || accounts.spend_on_revisits(STRIDE.into()).is_ok()
        });
        self.since_note = 0;
        may_go_on
    }
}
