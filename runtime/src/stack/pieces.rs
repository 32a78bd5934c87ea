//! Pieces of stack that are kept between uses, so that a crossing costs about as much as a call.

use std::cell::{Cell, RefCell};
use std::sync::{Mutex, MutexGuard, PoisonError};

use corosensei::stack::{DefaultStack, Stack};

use super::{Roomy, PIECE};

/// A recursion that needs a new piece although it had these has filled them first, which takes as
/// long as mapping one.
const MOST_SPARE: usize = 2;

#[derive(Default)]
struct Spare(Vec<DefaultStack>);

thread_local! {
    static OWN_STACK: Cell<Option<Roomy>> = const { Cell::new(None) };
    static SPARE_VAST: Cell<Option<(DefaultStack, usize)>> = const { Cell::new(None) };
static SPARE: RefCell<Spare> = const { RefCell::new(Spare(Vec::new())) };
    #[cfg(test)]
    pub(super) static MAPPED: Cell<usize> = const { Cell::new(0) };
}

/// For threads that are ending, whose own spares may be gone.
static SHARED_SPARE: Mutex<Spare> = Mutex::new(Spare(Vec::new()));

fn shared_spare() -> MutexGuard<'static, Spare> {
    SHARED_SPARE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn with_spare<R>(work: impl Fn(&mut Spare) -> R) -> R {
    let own = SPARE.try_with(|spare| work(&mut spare.borrow_mut()));
    own.unwrap_or_else(|_| work(&mut shared_spare()))
}

/// The roomy part of the stack that the thread started with.
pub(super) fn measure() -> Roomy {
    OWN_STACK.get().unwrap_or_else(|| {
        let roomy =
            own_stack().map_or(Roomy::NOWHERE, |(bottom, top)| Roomy::in_stack(bottom, top));
        OWN_STACK.set(Some(roomy));
        roomy
    })
}

pub(super) fn switch(go_on: impl FnOnce(Roomy)) {
    let mut piece = with_spare(|spare| spare.0.pop()).unwrap_or_else(new_piece);
    let top = piece.base().get();
    corosensei::on_stack(&mut piece, || go_on(Roomy::in_stack(top - PIECE, top)));
    let piece = Cell::new(Some(piece));
    with_spare(|spare| {
        if spare.0.len() < MOST_SPARE {
            spare.0.extend(piece.take());
        }
    });
}

pub(super) fn switch_to_vast(go_on: &mut dyn FnMut(Roomy)) {
    let (mut piece, size) = SPARE_VAST
        .try_with(Cell::take)
        .ok()
        .flatten()
        .unwrap_or_else(|| {
            // A machine with little address space to give gets as much as it will.
            let sizes = std::iter::successors(Some(super::vast::VAST), |size| Some(size / 2));
            (sizes.take_while(|&size| size > PIECE))
                .find_map(|size| Some((DefaultStack::new(size).ok()?, size)))
                .unwrap_or_else(|| (new_piece(), PIECE))
        });
    let top = piece.base().get();
    corosensei::on_stack(&mut piece, || go_on(Roomy::in_stack(top - size, top)));
    _ = SPARE_VAST.try_with(|spare| spare.set(Some((piece, size))));
}

fn new_piece() -> DefaultStack {
    #[cfg(test)]
    MAPPED.set(MAPPED.get() + 1);
    DefaultStack::new(PIECE).expect("there is no memory for more stack")
}

/// The lowest and highest address of the thread's stack.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn own_stack() -> Option<(usize, usize)> {
    let mut attributes = std::mem::MaybeUninit::uninit();
    let (mut bottom, mut size) = (std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read and destroyed only once the first call has filled them.
    let status = unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        let status =
            libc::pthread_attr_getstack(attributes.as_ptr(), &raw mut bottom, &raw mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        status
    };
    (status == 0).then(|| (bottom.addr(), bottom.addr() + size))
}

#[cfg(target_os = "macos")]
#[allow(unsafe_code)]
fn own_stack() -> Option<(usize, usize)> {
    // SAFETY: both calls only read about a thread that is running.
    let (top, size) = unsafe {
        let thread = libc::pthread_self();
        (
            libc::pthread_get_stackaddr_np(thread).addr(),
            libc::pthread_get_stacksize_np(thread),
        )
    };
    Some((top.checked_sub(size)?, top))
}

#[cfg(windows)]
#[allow(unsafe_code)]
fn own_stack() -> Option<(usize, usize)> {
    #[link(name = "kernel32")]
    extern "system" {
        fn GetCurrentThreadStackLimits(bottom: *mut usize, top: *mut usize);
    }

    /// The guard pages and what the system sets aside to report an overflow.
    const UNUSABLE: usize = 32 * 1024;

    let (mut bottom, mut top) = (0, 0);
    // SAFETY: the call writes one address through each pointer.
    unsafe { GetCurrentThreadStackLimits(&raw mut bottom, &raw mut top) };
    Some((bottom.checked_add(UNUSABLE)?, top))
}
