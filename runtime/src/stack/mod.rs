//! Recursion as deep as the input needs: when the stack runs low, go on in another piece of it.
//!
//! A thread notes which addresses are roomy, so the test is one subtraction and one comparison.
//! Any other address is looked into, and a stack whose end is not known counts as low. That covers
//! the stacks of coroutines too.

// The same condition chooses the dependencies, in `Cargo.toml`.
#[cfg_attr(
    not(all(
        target_pointer_width = "64",
        any(target_arch = "x86_64", all(target_arch = "aarch64", unix)),
        any(target_os = "linux", target_os = "macos", windows)
    )),
    path = "portable.rs"
)]
mod pieces;
#[cfg(test)]
mod tests;
mod vast;

use std::cell::Cell;

pub(crate) use vast::with_vast_room;

/// Room that Rust code inside a pattern or rule can count on.
const RESERVE: usize = 128 * 1024;

/// The size of each piece.
pub(crate) const PIECE: usize = 4 * 1024 * 1024;

/// Addresses that have the reserve below them.
#[derive(Clone, Copy)]
struct Roomy {
    floor: usize,
    len: usize,
}

impl Roomy {
    const NOWHERE: Self = Self { floor: 0, len: 0 };

    /// For a target with one stack only, where there is nothing to do but go on.
    const EVERYWHERE: Self = Self {
        floor: 0,
        len: usize::MAX,
    };

    fn in_stack(bottom: usize, top: usize) -> Self {
        let floor = bottom.saturating_add(RESERVE);
        Self {
            floor,
            len: top.saturating_sub(floor),
        }
    }

    #[inline]
    fn holds(self, address: usize) -> bool {
        address.wrapping_sub(self.floor) < self.len
    }
}

thread_local! {
    static ROOMY: Cell<Roomy> = const { Cell::new(Roomy::NOWHERE) };
}

#[inline]
pub(crate) fn address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// Whether to go on in [`grown`].
#[inline]
#[must_use]
pub fn is_low() -> bool {
    !ROOMY.get().holds(address()) && measures_low()
}

#[cold]
#[inline(never)]
fn measures_low() -> bool {
    let roomy = if cfg!(miri) {
        Roomy::EVERYWHERE
    } else {
        pieces::measure()
    };
    let is_roomy = roomy.holds(address());
    if is_roomy {
        ROOMY.set(roomy);
    }
    !is_roomy
}

/// The address below which the caller's stack is low.
#[inline]
pub(crate) fn floor() -> usize {
    if is_low() {
        usize::MAX
    } else {
        ROOMY.get().floor
    }
}

/// Runs `go_on` on another piece of stack.
///
/// # Panics
/// If `go_on` does, or there is no memory for a piece.
#[cold]
#[inline(never)]
pub fn grown<R>(go_on: impl FnOnce() -> R) -> R {
    let (mut go_on, mut result) = (Some(go_on), None);
    on_piece(&mut || result = go_on.take().map(|go_on| go_on()));
    result.expect("a piece runs its work once")
}

/// Runs one level of a recursion, on another piece of stack if this one is low.
#[inline]
pub fn with_room<R>(level: impl FnOnce() -> R) -> R {
    if is_low() {
        grown(level)
    } else {
        level()
    }
}

fn on_piece(go_on: &mut dyn FnMut()) {
    struct Restore(Roomy);

    impl Drop for Restore {
        fn drop(&mut self) {
            ROOMY.set(self.0);
        }
    }

    let _restore = Restore(ROOMY.get());
    pieces::switch(|roomy| {
        ROOMY.set(roomy);
        go_on();
    });
}
