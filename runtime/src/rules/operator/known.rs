//! Long argument lists that a run has lately found to be in normal form.
//!
//! It is only a cache: a list that is not found is sorted and searched again, with the same result.

use std::cell::RefCell;
use std::ptr;

use crate::Value;

/// Shorter lists are searched again sooner than they are looked up.
pub(super) const LEAST_LENGTH: usize = 12;

const SLOT_BITS: u32 = 7;

/// The rules of one operator of one set, which the lists are normal for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Searcher {
    set: usize,
    function: usize,
}

impl Searcher {
    #[inline]
    pub fn new<S: ?Sized>(set: &S, function: *const ()) -> Self {
        Self {
            set: ptr::from_ref(set).addr(),
            function: function.addr(),
        }
    }
}

/// Each list is held, so that its address is not used for another.
#[derive(Default)]
pub(in crate::rules) struct Known(RefCell<Vec<Option<(Searcher, Value)>>>);

fn slot(list: &Value) -> usize {
    (list.identity().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SLOT_BITS)) as usize
}

impl Known {
    pub(super) fn holds(&self, searcher: Searcher, arguments: &Value) -> bool {
        let slots = self.0.borrow();
        matches!(slots.get(slot(arguments)), Some(Some((by, list))) if *by == searcher && list.ptr_eq(arguments))
    }

    /// Also notes all but the first, which is what a rule that takes one argument leaves.
    pub(super) fn note(&self, searcher: Searcher, arguments: &Value) {
        if arguments.len() < LEAST_LENGTH {
            return;
        }
        let mut slots = self.0.borrow_mut();
        slots.resize(1 << SLOT_BITS, None);
        for list in [arguments].into_iter().chain(arguments.cdr()) {
            slots[slot(list)] = Some((searcher, list.clone()));
        }
    }
}
