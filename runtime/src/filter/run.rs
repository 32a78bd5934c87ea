//! A test for a long run of one class, such as eight letters in a row.

use super::class::ByteClass;
use super::{vector, Haystack, Hits, Test};

pub struct RunOf {
    /// Every byte of every character that the run may hold.
    pub(super) class: ByteClass,
    /// The fewest characters, from 1 to 32.
    pub(super) least: u32,
}

impl RunOf {
    #[must_use]
    pub const fn new(least: u32, list: &[u8]) -> Self {
        Self {
            class: ByteClass::new(list),
            least,
        }
    }

    pub(super) fn hits_one_by_one(&self, text: Haystack<'_>, from: usize) -> Hits {
        let (mut start, mut count) = (from, 0);
        for (place, &byte) in text.bytes.iter().enumerate().skip(from) {
            if !self.class.has(byte) {
                (start, count) = (place + 1, 0);
                continue;
            }
            count += u32::from(text.starts_character(byte));
            if count == self.least {
                return Hits::only(Some(start));
            }
        }
        Hits::NONE
    }
}

impl Test for &RunOf {
    #[inline]
    fn hits(self, text: Haystack<'_>, from: usize) -> Hits {
        vector::find_run(self, text, from).unwrap_or_else(|| self.hits_one_by_one(text, from))
    }
}
