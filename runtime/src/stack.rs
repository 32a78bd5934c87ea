//! Recursion as deep as the input needs: when the stack runs low, go on in a new piece of it.

/// Room that Rust code inside a pattern or rule can count on.
pub(crate) const RESERVE: usize = 128 * 1024;

/// The size of each new piece.
pub(crate) const PIECE: usize = 4 * 1024 * 1024;

#[inline]
#[must_use]
pub fn is_low() -> bool {
    stacker::remaining_stack().is_none_or(|left| left < RESERVE)
}

#[cold]
#[inline(never)]
pub fn grown<R>(go_on: impl FnOnce() -> R) -> R {
    stacker::grow(PIECE, go_on)
}
