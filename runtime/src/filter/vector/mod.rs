//! The searches that use the processor's vector units. Each gives `None` where it cannot, and its
//! caller then does the same work in plain Rust.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub use x86::{find_in_class, find_needle, find_run, in_ranges, sift, widest};

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub use absent::{find_in_class, find_needle, find_run, in_ranges, sift, widest};

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
mod absent {
    use crate::filter::class::{ByteClass, Side};
    use crate::filter::needle::Stop;
    use crate::filter::run::RunOf;
    use crate::filter::sieve::Sieve;
    use crate::filter::{Haystack, Hits};

    #[inline]
    pub fn in_ranges(_: &[(u8, u8)], _: &[u8; 16]) -> Option<u16> {
        None
    }

    #[inline]
    pub fn find_in_class(_: &ByteClass, _: Side, _: &[u8]) -> Option<usize> {
        None
    }

    #[inline]
    pub fn find_needle(_: &[u8], _: &[u8], _: [usize; 2]) -> Option<Stop> {
        None
    }

    #[inline]
    pub fn find_run(_: &RunOf, _: Haystack<'_>, _: usize) -> Option<Hits> {
        None
    }

    #[inline]
    pub fn sift(_: &Sieve, _: &[u8], _: std::ops::Range<usize>) -> Option<Hits> {
        None
    }

    #[inline]
    pub fn widest<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
