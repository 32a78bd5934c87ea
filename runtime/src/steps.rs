//! Counts the work of searches, with the `steps` feature, so that a test can check how it grows.
//!
//! A step is one element or byte that a search looks at or passes over, or one answer from a memo.
//! The counting is all in this crate's primitives. Generated code is the same with the feature and
//! without it, and without it the primitives count nothing.

#[cfg(feature = "steps")]
pub use counting::{count, OverLimit};

/// Adds to the count of this thread, if there is one.
#[inline]
pub(crate) fn add(steps: usize) {
    #[cfg(feature = "steps")]
    counting::add(steps);
    let _ = steps;
}

/// Counts a scan that has passed so many elements.
#[inline]
pub(crate) fn passed(count: usize) -> usize {
    add(count.wrapping_add(1));
    count
}

/// Counts a search of `range`, which has ended at `index` if it has found anything.
#[inline]
pub(crate) fn found(index: Option<usize>, range: std::ops::Range<usize>) -> Option<usize> {
    passed(index.unwrap_or(range.end).saturating_sub(range.start));
    index
}

#[cfg(feature = "steps")]
mod counting {
    use std::cell::Cell;
    use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};

    thread_local! {
        /// How many more steps are allowed, while [`count`] runs.
        static LEFT: Cell<Option<usize>> = const { Cell::new(None) };
    }

    /// The work needed more steps than [`count`] allowed.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct OverLimit;

    pub fn add(steps: usize) {
        if let Some(left) = LEFT.get() {
            LEFT.set(left.checked_sub(steps));
            if steps > left {
                resume_unwind(Box::new(OverLimit));
            }
        }
    }

    /// Runs `work`, and returns its result with the steps that this thread's searches took meanwhile.
    ///
    /// ```
    /// use flipmatch::{match_pat, steps};
    ///
    /// let line = "a".repeat(1000);
    /// let search = || match_pat!(line, text(#many(#many1("a")) "b" $));
    /// assert!(matches!(steps::count(20_000, search), Ok((false, 1000..))));
    /// assert_eq!(steps::count(100, search), Err(steps::OverLimit));
    /// ```
    ///
    /// # Errors
    /// If they pass `limit`. The work is then stopped by unwinding.
    pub fn count<R>(limit: usize, work: impl FnOnce() -> R) -> Result<(R, usize), OverLimit> {
        let outer = LEFT.replace(Some(limit));
        let result = catch_unwind(AssertUnwindSafe(work));
        let left = LEFT.replace(outer).unwrap_or(0);
        match result {
            Ok(value) => Ok((value, limit - left)),
            Err(payload) if payload.is::<OverLimit>() => Err(OverLimit),
            Err(payload) => resume_unwind(payload),
        }
    }
}
