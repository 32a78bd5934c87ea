//! A test of a few bytes at fixed distances from a place.
//!
//! A match fits one of up to eight rows, each of which lists the bytes that may stand at each
//! distance. A byte is looked up by its two halves, which gives a bit for each row that both fit.
//! Those two tables fill one vector register each, so 32 places take a handful of instructions.

use super::class::each_member;
use super::{vector, Haystack, Hits, Test};

/// The distances that a sieve tests.
pub(super) const PROBES: usize = 4;

/// The test of the byte at one distance.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub distance: usize,
    /// The rows that a byte's low and high halves fit.
    pub low: [u8; 16],
    pub high: [u8; 16],
    /// The bits in which all the bytes of all the rows agree, and their value.
    pub mask: u8,
    pub value: u8,
}

impl Probe {
    const fn new(distance: usize) -> Self {
        Self {
            distance,
            low: [0; 16],
            high: [0; 16],
            mask: u8::MAX,
            value: 0,
        }
    }

    #[inline]
    fn rows(&self, byte: u8) -> u8 {
        self.low[usize::from(byte % 16)] & self.high[usize::from(byte / 16)]
    }
}

/// The cheap part of a sieve that goes first, for as long as it passes few places by itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lead {
    /// The bits that the bytes share, at the first two distances.
    TwoMasks,
    TwoLookups,
    ThreeLookups,
    /// All four lookups at once.
    None,
}

pub struct Sieve {
    pub(super) probes: [Probe; PROBES],
    pub(super) lead: Lead,
    /// The fewest bytes of a match, which is more than any distance.
    pub(super) least: usize,
}

impl Sieve {
    /// `rows` gives a list of bytes and ranges for each of one to four `distances`, rarest first.
    #[expect(clippy::cast_possible_truncation, reason = "a member is a byte")]
    #[must_use]
    pub const fn new<const N: usize>(
        lead: Lead,
        least: usize,
        distances: [usize; N],
        rows: &[[&[u8]; N]],
    ) -> Self {
        let mut probes = [Probe::new(0); PROBES];
        let mut index = 0;
        while index < PROBES {
            let mut probe = Probe::new(distances[index % N]);
            let (mut row, mut in_all, mut in_any) = (0, u8::MAX, 0);
            while row < rows.len() {
                each_member!(byte in rows[row][index % N] => {
                    probe.low[byte % 16] |= 1 << row;
                    probe.high[byte / 16] |= 1 << row;
                    (in_all, in_any) = (in_all & byte as u8, in_any | byte as u8);
                });
                row += 1;
            }
            (probe.mask, probe.value) = (in_all | !in_any, in_all);
            probes[index] = probe;
            index += 1;
        }
        Self {
            probes,
            lead,
            least,
        }
    }

    #[inline]
    pub(super) fn passes(&self, bytes: &[u8], place: usize) -> bool {
        let rows = |probe: &Probe| probe.rows(bytes[place + probe.distance]);
        self.probes.iter().map(rows).fold(u8::MAX, |a, b| a & b) != 0
    }

    /// Where the processor cannot look up a vector of bytes. The masks still compile to vectors.
    #[expect(
        clippy::needless_bitwise_bool,
        reason = "a branch would prevent vectors"
    )]
    pub(super) fn hits_portably(&self, bytes: &[u8], places: std::ops::Range<usize>) -> Hits {
        const CHUNK: usize = 32;
        let [a, b, ..] = &self.probes;
        let may_pass = |from: usize| {
            let [ours, theirs] = [a, b].map(|probe| &bytes[from + probe.distance..][..CHUNK]);
            let pairs = ours.iter().zip(theirs);
            pairs.fold(false, |hit, (x, y)| {
                hit | ((x & a.mask == a.value) & (y & b.mask == b.value))
            })
        };
        let end = places.end;
        let mut chunks = places
            .step_by(CHUNK)
            .map(|from| from..end.min(from + CHUNK));
        Hits::only(chunks.find_map(|mut chunk| {
            (chunk.len() < CHUNK || may_pass(chunk.start))
                .then(|| chunk.find(|&place| self.passes(bytes, place)))?
        }))
    }
}

impl Test for &Sieve {
    #[inline]
    fn hits(self, text: Haystack<'_>, from: usize) -> Hits {
        let places = from..(text.bytes.len() + 1).saturating_sub(self.least);
        if places.is_empty() {
            return Hits::NONE;
        }
        vector::sift(self, text.bytes, places.clone())
            .unwrap_or_else(|| self.hits_portably(text.bytes, places))
    }
}
