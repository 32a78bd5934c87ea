//! Sets of bytes, and the search for where one starts or stops.

use super::{vector, Filter, Haystack};

/// The first inclusive range of a list such as `b"0-9A-F_"`, and the rest of the list.
pub(super) const fn split_range(list: &[u8]) -> Option<((u8, u8), &[u8])> {
    match list {
        [low, b'-', high, rest @ ..] => Some(((*low, *high), rest)),
        [only, rest @ ..] => Some(((*only, *only), rest)),
        [] => None,
    }
}

/// Runs `$body` for each byte of a list of ranges. A `const fn` can take no closure.
macro_rules! each_member {
    ($byte:ident in $list:expr => $body:expr) => {{
        let mut list: &[u8] = $list;
        while let Some(((low, high), rest)) = $crate::filter::class::split_range(list) {
            let mut $byte = low as usize;
            while $byte <= high as usize {
                $body;
                $byte += 1;
            }
            list = rest;
        }
    }};
}
pub(super) use each_member;

/// Up to this many ranges, sixteen bytes are compared with each faster than they are looked up.
const MOST_COMPARED: usize = 10;

/// Which side of a class a search wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Members,
    Others,
}

impl Side {
    #[inline]
    pub(crate) const fn opposite(self) -> Self {
        match self {
            Self::Members => Self::Others,
            Self::Others => Self::Members,
        }
    }
}

pub struct ByteClass {
    table: [bool; 256],
    /// For the lower and the upper 128 bytes: by a byte's low four bits, a bit for its next three.
    pub(super) rows: [[u8; 16]; 2],
    ranges: [(u8, u8); MOST_COMPARED],
    range_count: usize,
}

impl ByteClass {
    /// From a list of bytes and ranges, such as `b"0-9A-F_"`.
    #[must_use]
    pub const fn new(mut list: &[u8]) -> Self {
        let mut class = Self {
            table: [false; 256],
            rows: [[0; 16]; 2],
            ranges: [(0, 0); MOST_COMPARED],
            range_count: 0,
        };
        each_member!(byte in list => {
            class.table[byte] = true;
            class.rows[byte / 128][byte % 16] |= 1 << (byte / 16 % 8);
        });
        while let Some((range, rest)) = split_range(list) {
            if class.range_count < MOST_COMPARED {
                class.ranges[class.range_count] = range;
            }
            class.range_count += 1;
            list = rest;
        }
        class
    }

    #[inline]
    #[must_use]
    pub fn has(&self, byte: u8) -> bool {
        self.table[usize::from(byte)]
    }

    /// Whether the last member is a space.
    #[inline]
    pub(crate) fn is_blanks(&self) -> bool {
        matches!(self.ranges.get(..self.range_count), Some([.., (_, b' ')]))
    }

    /// The offset of the first byte on this side, or the length.
    #[expect(clippy::inline_always, reason = "the ranges must fold to constants")]
    #[inline(always)]
    pub(crate) fn find(&self, side: Side, bytes: &[u8]) -> usize {
        // Most runs are short, and end before a call would have paid for itself.
        let Some((near, far)) = bytes.split_first_chunk::<16>() else {
            return self.find_one_by_one(side, bytes);
        };
        let ranges = self.ranges.get(..self.range_count);
        let found = match ranges.and_then(|ranges| vector::in_ranges(ranges, near)) {
            Some(members) if side == Side::Members => members.trailing_zeros() as usize,
            Some(members) => members.trailing_ones() as usize,
            None => self.find_one_by_one(side, near),
        };
        if found < near.len() {
            return found;
        }
        near.len() + self.find_far(side, far)
    }

    fn find_far(&self, side: Side, bytes: &[u8]) -> usize {
        vector::find_in_class(self, side, bytes)
            .unwrap_or_else(|| self.find_one_by_one(side, bytes))
    }

    #[inline]
    pub(crate) fn find_one_by_one(&self, side: Side, bytes: &[u8]) -> usize {
        let is_wanted = |&byte: &u8| self.has(byte) == (side == Side::Members);
        bytes.iter().position(is_wanted).unwrap_or(bytes.len())
    }
}

impl Filter for &ByteClass {
    #[expect(clippy::inline_always, reason = "the ranges must fold to constants")]
    #[inline(always)]
    fn next_from(&mut self, text: Haystack<'_>, from: usize) -> Option<usize> {
        // The way back from a landmark mostly ends at a member.
        if self.has(*text.bytes.get(from)?) {
            return Some(from);
        }
        let found = from + self.find(Side::Members, &text.bytes[from..]);
        (found < text.bytes.len()).then_some(found)
    }
}
