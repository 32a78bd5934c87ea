//! The stated bounds hold, by the count of steps that the `steps` feature keeps.

mod calls;
mod grammars;
mod patterns;

use flipmatch::steps;

/// The result of `search`, which may take a few dozen steps for each of `size` elements.
#[track_caller]
fn linear<R>(size: usize, search: impl FnOnce() -> R) -> R {
    within(60 * size + 200, search)
}

#[track_caller]
fn within<R>(limit: usize, search: impl FnOnce() -> R) -> R {
    let Ok((result, _)) = steps::count(limit, search) else {
        panic!("the search takes more than {limit} steps");
    };
    result
}
