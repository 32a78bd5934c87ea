//! Keeps an `#any_order` from trying the orders that cannot work.
//!
//! It notes each element that a pattern has refused. A pattern may then take an element only if the
//! later patterns could still each have one that they have not refused. Every dead end teaches it
//! another refusal, so there are no more dead ends than patterns times elements.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use smallvec::{smallvec, SmallVec};

use crate::steps;

/// Patterns and elements are numbered from 0. A clone shares what is learnt.
#[derive(Clone, Debug)]
pub struct Orders(Option<Arc<Mutex<Table>>>);

#[derive(Debug)]
struct Table {
    elements: usize,
    /// A row of bits for each pattern.
    refused: SmallVec<[u64; 16]>,
    /// The element of each pattern: taken, or only set aside for it.
    seats: SmallVec<[usize; 16]>,
    /// Whether some pattern has refused every element.
    is_hopeless: bool,
}

const NO_SEAT: usize = usize::MAX;

impl Orders {
    /// Unless it `is_on`, it rules out nothing.
    #[must_use]
    pub fn new(patterns: usize, elements: usize, is_on: bool) -> Self {
        let table = || Table {
            elements,
            refused: smallvec![0; patterns * elements.div_ceil(64)],
            seats: smallvec![NO_SEAT; patterns],
            is_hopeless: false,
        };
        Self(is_on.then(|| Arc::new(Mutex::new(table()))))
    }

    fn table(&self) -> Option<MutexGuard<'_, Table>> {
        Some(
            self.0
                .as_ref()?
                .lock()
                .unwrap_or_else(PoisonError::into_inner),
        )
    }

    /// Call it with `true` before the tests of `pattern`, and with `false` once they have passed.
    /// They must not depend on what the other patterns have taken.
    pub fn set_refused(&self, pattern: usize, element: usize, is_refused: bool) {
        if let Some(mut table) = self.table() {
            let (index, shift) = (table.word(pattern, element), element % 64);
            let word = &mut table.refused[index];
            *word = *word & !(1 << shift) | u64::from(is_refused) << shift;
        }
    }

    /// Gives `pattern` the element, and says whether the later patterns may all find others.
    #[must_use]
    pub fn leaves_enough(&self, pattern: usize, element: usize) -> bool {
        let Some(mut table) = self.table() else {
            return true;
        };
        table.seats[pattern] = element;
        table.seats[pattern + 1..].fill(NO_SEAT);
        let count = table.seats.len();
        !table.is_hopeless
            && (pattern + 1..count).all(|later| {
                let mut is_fixed: SmallVec<[bool; 16]> =
                    (0..count).map(|it| it <= pattern).collect();
                table.is_hopeless = table.next_candidate(later, 0).is_none();
                table.seat(later, &mut is_fixed)
            })
    }
}

impl Table {
    fn word(&self, pattern: usize, element: usize) -> usize {
        pattern * self.elements.div_ceil(64) + element / 64
    }

    /// Finds `pattern` an element, moving the patterns that are not fixed out of its way.
    fn seat(&mut self, pattern: usize, is_fixed: &mut [bool]) -> bool {
        is_fixed[pattern] = true;
        let mut from = 0;
        while let Some(element) = self.next_candidate(pattern, from) {
            let holder = self.seats.iter().position(|&seat| seat == element);
            if holder.is_none_or(|holder| !is_fixed[holder] && self.seat(holder, is_fixed)) {
                self.seats[pattern] = element;
                return true;
            }
            from = element + 1;
        }
        false
    }

    fn next_candidate(&self, pattern: usize, mut from: usize) -> Option<usize> {
        while from < self.elements {
            steps::add(1);
            let open = !self.refused[self.word(pattern, from)] >> (from % 64);
            if open != 0 {
                let element = from + open.trailing_zeros() as usize;
                return (element < self.elements).then_some(element);
            }
            from = (from / 64 + 1) * 64;
        }
        None
    }
}
