//! Filters: quick ways past the places in a text at which no match can start.
//!
//! The planner chooses a filter and writes down its bytes. A filter may report a place that is no
//! match, since the pattern is still tried there, but it never passes over one that is.

pub mod cases;
pub mod class;
pub mod landmark;
pub mod needle;
pub mod run;
pub mod sieve;
#[cfg(test)]
mod tests;
pub(crate) mod vector;

/// The text that a filter searches.
#[derive(Clone, Copy)]
pub struct Haystack<'a> {
    pub(crate) bytes: &'a [u8],
    /// Whether a character may take several bytes.
    pub(crate) is_utf8: bool,
}

impl Haystack<'_> {
    #[inline]
    pub(crate) fn starts_character(self, byte: u8) -> bool {
        !self.is_utf8 || byte & 0xC0 != 0x80
    }

    /// The character that starts at `offset`, and its width.
    #[inline]
    pub(crate) fn character_at(self, offset: usize) -> Option<(char, usize)> {
        let first = *self.bytes.get(offset)?;
        if first.is_ascii() || !self.is_utf8 {
            return Some((first.into(), 1));
        }
        let low_bits = |index: usize| Some(u32::from(self.bytes.get(offset + index)? & 0x3F));
        let two = u32::from(first & 0x1F) << 6 | low_bits(1)?;
        let (code, width) = match first {
            ..0xE0 => (two, 2),
            0xE0..0xF0 => (two << 6 | low_bits(2)?, 3),
            _ => ((two & 0x1FF) << 12 | low_bits(2)? << 6 | low_bits(3)?, 4),
        };
        Some((char::from_u32(code)?, width))
    }

    /// The text up to `length` bytes, or up to the start of the character that this would split.
    #[inline]
    pub(crate) fn cut(self, mut length: usize) -> Self {
        while (self.bytes.get(length)).is_some_and(|&byte| !self.starts_character(byte)) {
            length -= 1;
        }
        let bytes = self.bytes.get(..length).unwrap_or(self.bytes);
        Self { bytes, ..self }
    }
}

/// The first few places that pass a test, as one bit for each offset from `base`.
#[derive(Clone, Copy, Default)]
pub struct Hits {
    base: usize,
    bits: u64,
}

impl Hits {
    pub(crate) const NONE: Self = Self { base: 0, bits: 0 };

    #[inline]
    pub(crate) fn new(base: usize, bits: u64) -> Self {
        Self { base, bits }
    }

    #[inline]
    pub(crate) fn only(place: Option<usize>) -> Self {
        place.map_or(Self::NONE, |base| Self { base, bits: 1 })
    }

    #[inline]
    pub(crate) fn first(self) -> Option<usize> {
        (self.bits != 0).then(|| self.base + self.bits.trailing_zeros() as usize)
    }

    #[inline]
    fn first_from(self, from: usize) -> Option<usize> {
        let passed = u32::try_from(from.saturating_sub(self.base)).ok()?;
        let bits = self.bits & u64::MAX.checked_shl(passed)?;
        Self { bits, ..self }.first()
    }
}

/// A test of the bytes at a place, which it can make at many places at once.
pub trait Test: Copy {
    /// The first places from `from` on that pass, with none left out between them.
    fn hits(self, text: Haystack<'_>, from: usize) -> Hits;
}

/// The places in one text at which a match may start.
pub trait Filter: Clone {
    /// The first from `from` on. `from` never falls from one call to the next.
    fn next_from(&mut self, text: Haystack<'_>, from: usize) -> Option<usize>;
}

/// The places that pass a [`Test`].
#[derive(Clone, Copy)]
pub struct Passing<T> {
    test: T,
    known: Hits,
}

#[inline]
pub fn passing<T: Test>(test: T) -> Passing<T> {
    Passing {
        test,
        known: Hits::NONE,
    }
}

impl<T: Test> Filter for Passing<T> {
    #[inline]
    fn next_from(&mut self, text: Haystack<'_>, from: usize) -> Option<usize> {
        self.known.first_from(from).or_else(|| {
            self.known = self.test.hits(text, from);
            self.known.first()
        })
    }
}

/// Every place before the end.
#[derive(Clone, Copy)]
pub struct Anywhere;

impl Filter for Anywhere {
    #[inline]
    fn next_from(&mut self, text: Haystack<'_>, from: usize) -> Option<usize> {
        (from < text.bytes.len()).then_some(from)
    }
}
