//! In place of the pool, with the feature `unpooled`: each cell is an allocation of its own, so
//! that a memory checker sees when one is leaked, freed twice or used after it is freed.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

use super::{Count, Pair};

const CELL: Layout = Layout::new::<Pair>();

/// An unused cell whose count is 1.
pub(super) fn take() -> NonNull<Pair> {
    // SAFETY: the layout is not empty, and a pair starts with its count.
    unsafe {
        let Some(cell) = NonNull::new(alloc::alloc(CELL)) else {
            alloc::handle_alloc_error(CELL)
        };
        cell.cast::<Count>().write(Count::one());
        cell.cast()
    }
}

pub(super) fn take_array<const N: usize>() -> [NonNull<Pair>; N] {
    std::array::from_fn(|_| take())
}

pub(super) fn take_many(build: impl FnOnce(&mut Taken)) {
    build(&mut Taken);
}

pub(super) fn give(free: impl FnOnce(&mut Freed)) {
    free(&mut Freed);
}

pub(super) struct Taken;

pub(super) struct Freed;

#[expect(clippy::unused_self, reason = "the pool's interface")]
impl Taken {
    pub fn next(&mut self) -> NonNull<Pair> {
        take()
    }
}

#[expect(clippy::unused_self, reason = "the pool's interface")]
impl Freed {
    /// # Safety
    /// The cell must come from [`take`] and be the caller's alone.
    pub unsafe fn push(&mut self, cell: NonNull<Pair>) {
        // SAFETY: by the caller's promise.
        unsafe { alloc::dealloc(cell.as_ptr().cast(), CELL) };
    }
}

#[cfg(test)]
mod tests {
    use std::mem::ManuallyDrop;

    use super::super::Value;

    #[test]
    #[ignore = "wrong on purpose: `.ci/memcheck` requires that valgrind reports it"]
    fn use_after_free() {
        let list = Value::cons(Value::from(1), Value::nil());
        let dangling = ManuallyDrop::new(Value(list.0));
        drop(list);
        assert_eq!(std::hint::black_box(&dangling).len(), 1);
    }
}
