//! Recursion as deep as the input needs: when the stack runs low, go on in a new piece of it.

use std::cell::Cell;

/// Room that Rust code inside a pattern or rule can count on.
pub(crate) const RESERVE: usize = 128 * 1024;

/// The size of each new piece.
pub(crate) const PIECE: usize = 4 * 1024 * 1024;

/// How far the stack may move from where it was last found roomy before it is measured again.
const LEEWAY: usize = 32 * 1024;

thread_local! {
    /// An address with `LEEWAY` more than the reserve beyond it.
    static ROOMY_AT: Cell<usize> = const { Cell::new(0) };
}

#[inline]
pub(crate) fn address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

#[inline]
#[must_use]
pub fn is_low() -> bool {
    address().abs_diff(ROOMY_AT.get()) > LEEWAY && measures_low()
}

#[cold]
fn measures_low() -> bool {
    let left = stacker::remaining_stack().unwrap_or(0);
    if left >= RESERVE + LEEWAY {
        ROOMY_AT.set(address());
    }
    left < RESERVE
}

#[cold]
#[inline(never)]
pub fn grown<R>(go_on: impl FnOnce() -> R) -> R {
    stacker::grow(PIECE, go_on)
}
