//! Pieces of stack from `stacker`, which serves more targets but makes a new piece for each crossing.

use super::{address, Roomy, PIECE};

pub(super) fn measure() -> Roomy {
    measured().unwrap_or(Roomy::NOWHERE)
}

pub(super) fn switch(go_on: impl FnOnce(Roomy)) {
    // `stacker` knows the size of any piece that it made. Where it can make none, it just calls.
    stacker::grow(PIECE, || go_on(measured().unwrap_or(Roomy::EVERYWHERE)));
}

pub(super) fn switch_to_vast(go_on: &mut dyn FnMut(Roomy)) {
    stacker::grow(super::vast::VAST, || {
        go_on(measured().unwrap_or(Roomy::EVERYWHERE))
    });
}

fn measured() -> Option<Roomy> {
    /// The top of the stack is not known, but the callers' frames lie above this one.
    const CALLERS: usize = 4096;

    let (here, left) = (address(), stacker::remaining_stack()?);
    Some(Roomy::in_stack(
        here.saturating_sub(left),
        here.saturating_add(CALLERS),
    ))
}
