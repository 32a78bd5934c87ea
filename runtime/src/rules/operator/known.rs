//! Long argument lists that a run has lately found to be in normal form.
//!
//! It is only a cache: a list that is not found is sorted and searched again, with the same result.

use std::cell::RefCell;
use std::ptr;

use super::operands::Entry;
use crate::Value;

/// Shorter lists are searched again sooner than they are looked up.
pub(super) const LEAST_LENGTH: usize = 12;

const LEAST_ROOM: usize = 16;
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

#[derive(Default)]
pub(in crate::rules) struct Known {
    /// Each list is held, so that its address is not used for another.
    slots: RefCell<Vec<Option<(Searcher, Value)>>>,
    /// Empty vectors that lists before have worked in.
    spare: RefCell<Vec<Vec<Entry>>>,
}

fn slot(list: &Value) -> usize {
    (list.identity().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SLOT_BITS)) as usize
}

impl Known {
    #[inline]
    pub(super) fn take_spare(&self) -> Vec<Entry> {
        (self.spare.borrow_mut().pop()).unwrap_or_else(|| Vec::with_capacity(LEAST_ROOM))
    }

    #[inline]
    pub(super) fn keep_spare(&self, mut entries: Vec<Entry>) {
        entries.clear();
        self.spare.borrow_mut().push(entries);
    }

    #[inline]
    pub(super) fn holds(&self, searcher: Searcher, arguments: &Value) -> bool {
        let slots = self.slots.borrow();
        matches!(slots.get(slot(arguments)), Some(Some((by, list))) if *by == searcher && list.ptr_eq(arguments))
    }

    /// Also notes all but the first, which is what a rule that takes one argument leaves.
    pub(super) fn note(&self, searcher: Searcher, arguments: &Value) {
        let mut slots = self.slots.borrow_mut();
        if slots.is_empty() {
            slots.resize(1 << SLOT_BITS, None);
        }
        for list in [arguments].into_iter().chain(arguments.cdr()) {
            slots[slot(list)] = Some((searcher, list.clone()));
        }
    }
}
