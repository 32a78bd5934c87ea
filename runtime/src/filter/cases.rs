//! Which of many alternatives can match at a place, judged by its first few bytes.

use super::class::each_member;
use super::{Haystack, Hits, Test};

/// For each of the first `N` bytes, a bit for each case that may have that byte there.
pub struct Cases<const N: usize>([[u64; 256]; N]);

impl<const N: usize> Cases<N> {
    /// From up to 64 rows: for each case, a list of bytes and ranges at each distance.
    /// An empty list stands for any byte, or the end of the text.
    #[must_use]
    pub const fn new(rows: &[[&[u8]; N]]) -> Self {
        let mut tables = [[0; 256]; N];
        let mut distance = 0;
        while distance < N {
            let (mut case, mut open) = (0, 0);
            while case < rows.len() {
                if rows[case][distance].is_empty() {
                    open |= 1 << case;
                }
                each_member!(byte in rows[case][distance] => tables[distance][byte] |= 1 << case);
                case += 1;
            }
            each_member!(byte in b"\0-\xFF" => tables[distance][byte] |= open);
            distance += 1;
        }
        Self(tables)
    }

    /// The numbers of the cases that may match at the start of `bytes`, in order.
    #[inline]
    pub(crate) fn at(&self, bytes: &[u8]) -> Numbers {
        let all = |bytes: &[u8; N]| {
            let tables = self.0.iter().zip(bytes);
            tables.fold(u64::MAX, |all, (table, &byte)| {
                all & table[usize::from(byte)]
            })
        };
        // Past the end any byte will do, as only the open cases can match, and they take all.
        Numbers(match bytes.first_chunk() {
            Some(first) => all(first),
            None => all(&std::array::from_fn(|at| *bytes.get(at).unwrap_or(&0))),
        })
    }
}

/// A place passes if any case may match there.
impl<const N: usize> Test for &Cases<N> {
    #[inline]
    fn hits(self, text: Haystack<'_>, from: usize) -> Hits {
        let Some(bytes) = text.bytes.get(from..) else {
            return Hits::NONE;
        };
        let passes = |bytes: &[u8]| self.at(bytes).0 != 0;
        let mut near_end = bytes.len().saturating_sub(N - 1)..bytes.len();
        let found = (bytes.windows(N).position(passes))
            .or_else(|| near_end.find(|&at| passes(&bytes[at..])));
        Hits::only(found.map(|at| from + at))
    }
}

#[derive(Clone)]
pub struct Numbers(u64);

impl Iterator for Numbers {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        let first = (self.0 != 0).then(|| self.0.trailing_zeros())?;
        self.0 &= self.0 - 1;
        Some(first)
    }
}
