//! Dropping a value of any length and depth, without recursion and without allocating.

use std::ptr::NonNull;

use super::pool::{self, Freed};
use super::{Boxed, Pair, Word};

/// Gives up one count of `word`, and frees all that nothing else holds. `extern "C"` tells
/// callers that it cannot unwind, which spares them clean-up code.
///
/// # Safety
/// The caller must own that count.
#[inline(never)]
pub(super) unsafe extern "C" fn release(word: Word) {
    // SAFETY: the count is ours to give up, and `word` is dead if it was the last.
    unsafe {
        if was_last_owner(word) {
            free_tree(word);
        }
    }
}

/// # Safety
/// The caller must have given up the last count of `root`.
#[inline(never)] // So that `release` saves no registers when the value lives on.
unsafe extern "C" fn free_tree(root: Word) {
    // SAFETY: a dead pair is ours alone, and so is one count of each of its halves.
    pool::give(|freed| unsafe {
        let Some(mut dead) = free_if_atom(root, freed) else {
            return;
        };
        // Where both halves die, the cdr waits in the pair that held it, whose car is reused to
        // link it to the others that wait.
        let mut waiting = Word::NIL;
        loop {
            let pair = dead.as_ptr();
            match (disown((*pair).car.0, freed), disown((*pair).cdr.0, freed)) {
                (Some(car), Some(_)) => {
                    (*pair).car.0 = waiting;
                    waiting = Word::pair(dead);
                    dead = car;
                }
                (Some(half), None) | (None, Some(half)) => {
                    freed.push(dead);
                    dead = half;
                }
                (None, None) => {
                    freed.push(dead);
                    let Some(holder) = waiting.as_pair() else {
                        return;
                    };
                    waiting = holder.as_ref().car.0;
                    dead = holder.as_ref().cdr.0.as_pair().unwrap_unchecked();
                    freed.push(holder);
                }
            }
        }
    });
}

/// Gives up one count of `word`. If it was the last, frees an atom or returns a pair.
///
/// # Safety
/// The caller must own that count.
#[inline]
unsafe fn disown(word: Word, freed: &mut Freed) -> Option<NonNull<Pair>> {
    // SAFETY: as in `release`.
    unsafe { was_last_owner(word).then(|| free_if_atom(word, freed))? }
}

/// # Safety
/// The caller must own a count of `word`, if it has one, and loses it.
#[inline]
unsafe fn was_last_owner(word: Word) -> bool {
    // SAFETY: the caller's count keeps the block alive until it is given up.
    word.count()
        .is_some_and(|count| unsafe { count.as_ref() }.remove_owner())
}

/// # Safety
/// The caller must have given up the last count of `dead`.
#[inline]
unsafe fn free_if_atom(dead: Word, freed: &mut Freed) -> Option<NonNull<Pair>> {
    if let Some(atom) = dead.as_boxed() {
        // SAFETY: by the caller's promise.
        unsafe { Boxed::free(atom, freed) };
    }
    dead.as_pair()
}
