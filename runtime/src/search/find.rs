//! The iterator of `find_all!`.

use crate::{Position, Sequence};

/// Where the search after the match `start..end` begins: one element on, if the match was empty.
#[inline]
pub fn after_match<S: Sequence>(start: Position<S>, end: Position<S>) -> Option<Position<S>> {
    if end.is_past(start) {
        Some(end)
    } else {
        start.skip(1)
    }
}

/// Calls `search` from each place where the last call left off. `memos` lasts from call to call.
#[inline]
pub fn find_all<S: Sequence, Memos, T>(
    first: Option<Position<S>>,
    memos: impl FnOnce(Position<S>) -> Memos,
    mut search: impl FnMut(Position<S>, &mut Memos) -> Option<(Option<Position<S>>, T)>,
) -> impl Iterator<Item = T> {
    // Made in place by the first search, they are not copied along with the iterator.
    let (mut make, mut memos) = (Some(memos), None);
    let mut from = first;
    // In place in its consumer's loop, the search keeps its state in registers.
    std::iter::from_fn(
        #[inline]
        move || {
            let start = from.take()?;
            if let Some(make) = make.take() {
                memos = Some(make(start));
            }
            let found;
            (from, found) = search(start, memos.as_mut()?)?;
            Some(found)
        },
    )
}
