//! Room for recursion that is not ours: the `Drop`, `Clone` and `==` of a user's deep tree.
//!
//! Those cannot be told to go on in another piece, so typed rules run in the upper half of a piece
//! so large that the lower half will do for them. Only the pages that are touched take memory.

use std::cell::Cell;

use super::{address, pieces, Roomy, ROOMY};

pub(super) const VAST: usize = if usize::BITS >= 64 {
    512 << 20
} else {
    64 << 20
};

thread_local! {
    static UPPER_HALF: Cell<Roomy> = const { Cell::new(Roomy::NOWHERE) };
}

#[inline]
pub(crate) fn with_vast_room<R>(level: impl FnOnce() -> R) -> R {
    if UPPER_HALF.get().holds(address()) {
        level()
    } else {
        on_vast_piece(level)
    }
}

#[cold]
#[inline(never)]
fn on_vast_piece<R>(go_on: impl FnOnce() -> R) -> R {
    struct Restore(Roomy, Roomy);

    impl Drop for Restore {
        fn drop(&mut self) {
            ROOMY.set(self.0);
            UPPER_HALF.set(self.1);
        }
    }

    let _restore = Restore(ROOMY.get(), UPPER_HALF.get());
    let (mut go_on, mut result) = (Some(go_on), None);
    pieces::switch_to_vast(&mut |roomy| {
        let half = roomy.len / 2;
        ROOMY.set(roomy);
        UPPER_HALF.set(Roomy {
            floor: roomy.floor + half,
            len: half,
        });
        result = go_on.take().map(|go_on| go_on());
    });
    result.expect("a piece runs its work once")
}
