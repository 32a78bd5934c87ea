//! A running account of each search, with the `trace` feature.
//!
//! The account goes to standard error unless [`capture`] is collecting it. Without the feature,
//! the macros generate no trace of it.

use std::cell::RefCell;
use std::io::Write;
use std::mem::ManuallyDrop;

thread_local! {
    /// Empty outside [`capture`]. With no destructor it is still there in those of other locals.
    static CAPTURED: ManuallyDrop<RefCell<Option<Vec<String>>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
}

fn replace_captured(lines: Option<Vec<String>>) -> Option<Vec<String>> {
    CAPTURED.with(|captured| captured.replace(lines))
}

/// Runs `work`, and returns its result with the lines that this thread traced meanwhile.
///
/// ```
/// let (found, lines) = flipmatch::trace::capture(|| flipmatch::match_pat!([1, 2], [.., 2]));
/// assert!(found);
/// assert_eq!(lines.last().unwrap(), "  matched");
/// ```
pub fn capture<R>(work: impl FnOnce() -> R) -> (R, Vec<String>) {
    struct Restore(Option<Vec<String>>);

    impl Drop for Restore {
        fn drop(&mut self) {
            replace_captured(self.0.take());
        }
    }

    let _outer = Restore(replace_captured(Some(Vec::new())));
    let result = work();
    (result, replace_captured(None).unwrap_or_default())
}

#[doc(hidden)]
pub fn line(line: std::fmt::Arguments<'_>) {
    CAPTURED.with(|captured| match &mut *captured.borrow_mut() {
        Some(lines) => lines.push(line.to_string()),
        // A closed standard error is no reason to stop the match.
        None => drop(writeln!(std::io::stderr(), "{line}")),
    });
}

#[doc(hidden)]
pub fn note(text: &str) {
    line(format_args!("{text}"));
}

#[doc(hidden)]
pub fn element(element: &str, from: usize, to: usize) {
    line(format_args!("  {element} takes {from}..{to}"));
}
