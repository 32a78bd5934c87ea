//! The search for a run that is known only at run time.
//!
//! `find_all!` begins a new search after each match, so there is no time to study the needle. Two
//! of its elements are tested at many places at once, and it is compared where both fit.

use memchr::memmem;

use super::vector;

/// Where a search for the two bytes stopped.
pub enum Stop {
    Found(usize),
    /// No earlier place matches.
    GaveUp(usize),
}

pub fn find_bytes(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    let Some(&first) = needle.first() else {
        return Some(0);
    };
    // The first byte of a longer character says little, as its script has few.
    let distances = [
        usize::from(first >= 0xC0 && needle.len() > 2),
        needle.len() - 1,
    ];
    match vector::find_needle(haystack, needle, distances).unwrap_or(Stop::GaveUp(0)) {
        Stop::Found(place) => Some(place),
        Stop::GaveUp(from) => Some(from + memmem::find(&haystack[from..], needle)?),
    }
}

/// Elements tested together, so that the test compiles to vector instructions.
const CHUNK: usize = 64;

#[expect(
    clippy::needless_bitwise_bool,
    reason = "a branch would prevent vectors"
)]
#[inline]
pub fn find_items<T: PartialEq<W>, W>(items: &[T], needle: &[W]) -> Option<usize> {
    let places = (items.len() + 1).checked_sub(needle.len())?;
    let difference = |at: usize| items[at..].iter().zip(needle).position(|(a, b)| a != b);
    if needle.is_empty() || size_of::<T>() > 8 || std::mem::needs_drop::<T>() {
        return (0..places).find(|&at| difference(at).is_none());
    }
    vector::widest(|| {
        let (mut from, mut distances) = (0, [0, needle.len() - 1]);
        loop {
            let [ours, theirs] = distances.map(|it| &items[from + it..places + it]);
            let [first, second] = distances.map(|it| &needle[it]);
            let fits = |(a, b): (&T, &T)| (a == first) & (b == second);
            let passed = |size: usize, from: usize| {
                let pairs = ours[from..]
                    .chunks_exact(size)
                    .zip(theirs[from..].chunks_exact(size));
                let is_clear =
                    |(a, b): &(&[T], &[T])| !a.iter().zip(*b).fold(false, |hit, it| hit | fits(it));
                from + size * pairs.take_while(is_clear).count()
            };
            let near = passed(CHUNK / 8, passed(CHUNK, 0));
            from += near + ours[near..].iter().zip(&theirs[near..]).position(fits)?;
            // An element that has just told the two apart is likely to do so again.
            match difference(from) {
                Some(distance) => distances = [distance, distances[0]],
                None => return Some(from),
            }
            from += 1;
        }
    })
}
