//! Where pairs and small boxed atoms come from.
//!
//! Cells are cut from slabs. Each thread keeps a list of free cells, from any slabs, and works on
//! it without a lock. A list that grows past [`MAX_KEPT`], or whose thread ends, is handed back:
//! each cell goes to its own slab, under one lock, and a slab with all its cells back is freed,
//! but for one spare. A thread that is ending takes cells under the lock, one at a time.
//!
//! A free cell is on exactly one list, so it belongs to that list's thread or to the lock's holder.
//! A slab outlives its cells because it is freed only when its own list holds them all.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Count, Pair};

/// The most free cells that a thread keeps (6 MiB).
const MAX_KEPT: u32 = 1 << 18;

/// Slabs are aligned to this, so a cell's address gives its slab's.
const SLAB_ALIGN: usize = 1 << 15;

/// A little short of the alignment, which leaves the allocator room to put slabs side by side.
const SLAB_CELLS: u32 = 1362;

/// A [`Pair`] that is not in use.
#[repr(C, align(8))]
struct Free {
    /// Always 1.
    count: Count,
    /// The length of the list from here on, so that taking a cell updates no counter.
    len: u32,
    next: FreeList,
    _rest: MaybeUninit<[u8; size_of::<Pair>() - 8 - size_of::<FreeList>()]>,
}

#[derive(Clone, Copy)]
struct FreeList(Option<NonNull<Free>>);

/// A free list being added to, with its length at hand.
pub(super) struct Freed {
    list: FreeList,
    len: u32,
}

#[repr(C)]
struct Slab {
    free: FreeList,
    /// Its neighbours among the slabs that have free cells.
    previous: *mut Slab,
    next: *mut Slab,
    cells: [Free; SLAB_CELLS as usize],
}

const _: () = assert!(size_of::<Free>() == size_of::<Pair>() && size_of::<Slab>() <= SLAB_ALIGN);

/// The slabs that have free cells, doubly linked.
struct Slabs {
    first: *mut Slab,
    /// One with all its cells back, not linked, so that a cell that comes and goes costs no slab.
    spare: *mut Slab,
}

// SAFETY: slab headers, and the cells on their lists, are touched only under the lock.
unsafe impl Send for Slabs {}

static SLABS: Mutex<Slabs> = Mutex::new(Slabs {
    first: ptr::null_mut(),
    spare: ptr::null_mut(),
});

thread_local! {
    /// Has no destructor, so it is always there and costs no check. It is left non-empty only
    /// while `AT_EXIT` is still to run.
    static KEPT: Cell<FreeList> = const { Cell::new(FreeList(None)) };
    static AT_EXIT: AtExit = const { AtExit };
}

struct AtExit;

impl Drop for AtExit {
    fn drop(&mut self) {
        hand_back(KEPT.replace(FreeList(None)));
    }
}

/// An unused cell whose count is 1.
#[inline]
pub(super) fn take() -> NonNull<Pair> {
    let Some(cell) = KEPT.get().0 else {
        return refill_and_take();
    };
    // SAFETY: the cell is on this thread's list.
    keep(unsafe { cell.as_ref() }.next);
    cell.cast()
}

/// As [`take`], `N` times.
#[inline]
pub(super) fn take_array<const N: usize>() -> [NonNull<Pair>; N] {
    let mut list = KEPT.get();
    let mut cells = [NonNull::dangling(); N];
    for cell in &mut cells {
        let Some(free) = list.0 else {
            return take_one_by_one();
        };
        // SAFETY: the cell is on this thread's list.
        list = unsafe { free.as_ref() }.next;
        *cell = free.cast();
    }
    keep(list);
    cells
}

/// Lets `build` take cells with the free list in a register. It must not use the pool otherwise.
#[inline]
pub(super) fn take_many(build: impl FnOnce(&mut Taken)) {
    let mut taken = Taken(KEPT.replace(FreeList(None)));
    build(&mut taken);
    keep(taken.0);
}

/// What is left of a free list that cells are being taken from.
pub(super) struct Taken(FreeList);

impl Taken {
    /// As [`take`].
    #[inline]
    pub fn next(&mut self) -> NonNull<Pair> {
        let Some(cell) = self.0 .0 else {
            let cell = refill_and_take();
            self.0 = KEPT.replace(FreeList(None));
            return cell;
        };
        // SAFETY: the cell is on this thread's list.
        self.0 = unsafe { cell.as_ref() }.next;
        cell.cast()
    }
}

#[cold]
#[inline(never)]
fn take_one_by_one<const N: usize>() -> [NonNull<Pair>; N] {
    std::array::from_fn(|_| take())
}

/// `extern "C"` tells callers that it cannot unwind, which spares them clean-up code.
#[cold]
#[inline(never)]
extern "C" fn refill_and_take() -> NonNull<Pair> {
    if !may_keep() {
        return Slabs::lock().take_cell().cast();
    }
    let used = Slabs::lock().take_cells();
    let cell = used.unwrap_or_else(Slab::allocate);
    // SAFETY: the list that starts at this cell is now this thread's.
    keep(unsafe { cell.as_ref() }.next);
    cell.cast()
}

/// Lets `free` add cells to this thread's list.
#[inline]
pub(super) fn give(free: impl FnOnce(&mut Freed)) {
    let before = KEPT.replace(FreeList(None));
    let mut freed = Freed::onto(before);
    free(&mut freed);
    if before.0.is_some() && freed.len <= MAX_KEPT {
        keep(freed.list);
    } else {
        keep_or_hand_back(freed.list);
    }
}

/// `LocalKey::set` goes through lazy initialization, which is not always optimized away.
#[inline]
fn keep(list: FreeList) {
    KEPT.with(|kept| kept.set(list));
}

#[cold]
#[inline(never)]
fn keep_or_hand_back(list: FreeList) {
    if list.len() <= MAX_KEPT && may_keep() {
        keep(list);
    } else {
        hand_back(list);
    }
}

/// Touching `AT_EXIT` arranges for it to run, and fails once it has.
fn may_keep() -> bool {
    AT_EXIT.try_with(|_| ()).is_ok()
}

fn hand_back(mut list: FreeList) {
    while list.0.is_some() {
        // In batches, so that a large drop does not hold up other threads for long.
        let mut slabs = Slabs::lock();
        for _ in 0..SLAB_CELLS {
            let Some(cell) = list.0 else { break };
            // SAFETY: the cell is on a list that the caller has given up.
            unsafe {
                list = cell.as_ref().next;
                slabs.put_back(cell);
            }
        }
    }
}

impl FreeList {
    #[inline]
    fn len(self) -> u32 {
        // SAFETY: a list is used only by its owner.
        self.0.map_or(0, |cell| unsafe { cell.as_ref() }.len)
    }
}

impl Freed {
    #[inline]
    fn onto(list: FreeList) -> Self {
        Self {
            list,
            len: list.len(),
        }
    }

    /// # Safety
    /// The cell must come from [`take`], have a count of 1 and be the caller's alone.
    #[inline]
    pub unsafe fn push(&mut self, cell: NonNull<Pair>) {
        let cell = cell.cast::<Free>();
        // If this wraps, cells are kept longer than they should be. A slab's list is too short to.
        self.len = self.len.wrapping_add(1);
        // SAFETY: by the caller's promise; `Free` has the size, alignment and count of a `Pair`.
        unsafe {
            (*cell.as_ptr()).len = self.len;
            (*cell.as_ptr()).next = self.list;
        }
        self.list = FreeList(Some(cell));
    }
}

impl Slab {
    const LAYOUT: Layout = match Layout::from_size_align(size_of::<Self>(), SLAB_ALIGN) {
        Ok(layout) => layout,
        Err(_) => panic!("the alignment is a power of two"),
    };

    fn of(cell: NonNull<Free>) -> *mut Self {
        let start = |address| address & !(SLAB_ALIGN - 1);
        cell.as_ptr().map_addr(start).cast()
    }

    /// Makes a slab and returns the list of all its cells.
    fn allocate() -> NonNull<Free> {
        // SAFETY: the layout is a `Slab`'s, and every write is to one of its fields.
        unsafe {
            let Some(block) = NonNull::new(alloc::alloc(Self::LAYOUT)) else {
                alloc::handle_alloc_error(Self::LAYOUT)
            };
            let slab = block.cast::<Self>().as_ptr();
            (&raw mut (*slab).free).write(FreeList(None));
            let first = NonNull::new_unchecked(&raw mut (*slab).cells).cast::<Free>();
            let mut freed = Freed::onto(FreeList(None));
            for index in (0..SLAB_CELLS as usize).rev() {
                let cell = first.add(index);
                (&raw mut (*cell.as_ptr()).count).write(Count::one());
                freed.push(cell.cast());
            }
            first
        }
    }
}

impl Slabs {
    fn lock() -> MutexGuard<'static, Self> {
        SLABS.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// All the free cells of one slab.
    fn take_cells(&mut self) -> Option<NonNull<Free>> {
        // SAFETY: a slab that is linked or spare is alive.
        unsafe {
            let mut slab = self.first;
            if slab.is_null() {
                slab = NonNull::new(std::mem::replace(&mut self.spare, slab))?.as_ptr();
            } else {
                self.unlink(slab);
            }
            (&raw mut (*slab).free).replace(FreeList(None)).0
        }
    }

    fn take_cell(&mut self) -> NonNull<Free> {
        let cell = self.take_cells().unwrap_or_else(Slab::allocate);
        // SAFETY: the list is ours, and all of one slab, which is not linked and has no other.
        unsafe {
            let (slab, rest) = (Slab::of(cell), cell.as_ref().next);
            if rest.0.is_some() {
                (*slab).free = rest;
                self.link(slab);
            }
        }
        cell
    }

    /// # Safety
    /// The cell must be free and the caller's alone.
    unsafe fn put_back(&mut self, cell: NonNull<Free>) {
        let slab = Slab::of(cell);
        // SAFETY: the slab is alive while this cell is out, and is linked if it has free cells.
        unsafe {
            let mut freed = Freed::onto((*slab).free);
            freed.push(cell.cast());
            (*slab).free = freed.list;
            if freed.len == 1 {
                self.link(slab);
            } else if freed.len == SLAB_CELLS {
                self.unlink(slab);
                let unused = std::mem::replace(&mut self.spare, slab);
                if !unused.is_null() {
                    alloc::dealloc(unused.cast(), Slab::LAYOUT);
                }
            }
        }
    }

    /// # Safety
    /// The slab must be alive and not linked.
    unsafe fn link(&mut self, slab: *mut Slab) {
        // SAFETY: linked slabs are alive.
        unsafe {
            (*slab).previous = ptr::null_mut();
            (*slab).next = self.first;
            if !self.first.is_null() {
                (*self.first).previous = slab;
            }
        }
        self.first = slab;
    }

    /// # Safety
    /// The slab must be linked.
    unsafe fn unlink(&mut self, slab: *mut Slab) {
        // SAFETY: linked slabs are alive.
        unsafe {
            let (previous, next) = ((*slab).previous, (*slab).next);
            if previous.is_null() {
                self.first = next;
            } else {
                (*previous).next = next;
            }
            if !next.is_null() {
                (*next).previous = previous;
            }
        }
    }
}
