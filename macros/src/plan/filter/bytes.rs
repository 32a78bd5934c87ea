//! Sets of bytes, and a guess at how often text holds one.

use std::fmt;

use crate::tree::chars::CharSet;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub const NONE: Self = Self([0; 4]);

    pub fn only(byte: u8) -> Self {
        let mut set = Self::default();
        set.0[usize::from(byte / 64)] = 1 << (byte % 64);
        set
    }

    pub fn range(low: u8, high: u8) -> Self {
        let below = |end: u32, word: u32| match end.saturating_sub(64 * word) {
            64.. => u64::MAX,
            count => (1 << count) - 1,
        };
        let word = |word| below(u32::from(high) + 1, word) & !below(low.into(), word);
        Self([word(0), word(1), word(2), word(3)])
    }

    pub fn union(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        Self([a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3]])
    }

    pub fn complement(self) -> Self {
        Self(self.0.map(|word| !word))
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn members(mut self) -> impl Iterator<Item = u8> {
        let mut word = 0;
        std::iter::from_fn(move || {
            while *self.0.get(word)? == 0 {
                word += 1;
            }
            let bit = self.0[word].trailing_zeros() as usize;
            self.0[word] &= self.0[word] - 1;
            u8::try_from(64 * word + bit).ok()
        })
    }

    pub fn as_ascii(self) -> Option<CharSet> {
        let as_character = |byte: u8| byte.is_ascii().then(|| char::from(byte));
        self.members().map(as_character).collect()
    }

    /// The bytes that a lookup by a byte's two halves cannot tell from these.
    pub fn by_halves(self) -> Self {
        let rows = (0..16).map(|row| (row, self.0[row / 4] >> (row % 4 * 16) & 0xFFFF));
        let columns = rows.clone().fold(0, |all, (_, bits)| all | bits);
        let mut set = Self::default();
        for (row, _) in rows.filter(|&(_, bits)| bits != 0) {
            set.0[row / 4] |= columns << (row % 4 * 16);
        }
        set
    }

    /// The bytes that have all the bits in which these agree.
    pub fn by_mask(self) -> Self {
        let (in_all, in_any) =
            (self.members()).fold((u8::MAX, 0), |(all, any), it| (all & it, any | it));
        let mask = in_all | !in_any;
        (0..=u8::MAX).filter(|byte| byte & mask == in_all).collect()
    }

    /// The share of a text's bytes that are members. A text is taken to be in one script: ASCII,
    /// or the one that the other members belong to.
    pub fn chance(self) -> f64 {
        let [ascii, others] = [[self.0[0], self.0[1], 0, 0], [0, 0, self.0[2], self.0[3]]]
            .map(|half| Self(half).members().map(per_ten_thousand).sum::<u32>());
        f64::from(ascii.min(10_000).max(others.min(8_000))) / 10_000.0
    }

    pub fn ascii_chance(self) -> f64 {
        Self([self.0[0], self.0[1], 0, 0]).chance()
    }

    /// As the runtime reads a list of bytes and ranges: `0-9A-F_`.
    pub fn list(self) -> Vec<u8> {
        let members: Vec<_> = self.members().collect();
        let mut ranges: Vec<_> = members.chunk_by(|a, b| b - a == 1).collect();
        // Anywhere but first, a dash would join its neighbours.
        ranges.sort_by_key(|range| range[0] != b'-');
        let written = |range: &[u8]| match *range {
            [only] => vec![only],
            _ => vec![range[0], b'-', range[range.len() - 1]],
        };
        ranges.into_iter().flat_map(written).collect()
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(members: I) -> Self {
        (members.into_iter().map(Self::only)).fold(Self::default(), Self::union)
    }
}

impl fmt::Display for ByteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.list().escape_ascii())
    }
}

/// A rough count for a mix of prose, source code and logs. Only its order of size matters.
fn per_ten_thousand(byte: u8) -> u32 {
    let of_letter = |letter: u8| match letter {
        b'e' => 750,
        b't' => 560,
        b'a' | b'o' | b'i' | b'n' | b's' | b'r' => 440,
        b'l' | b'h' | b'd' | b'c' | b'u' => 240,
        b'm' | b'p' | b'f' => 150,
        b'g' | b'y' | b'w' | b'b' => 110,
        b'v' | b'k' => 60,
        b'x' => 30,
        _ => 12,
    };
    match byte {
        b' ' => 1500,
        b'a'..=b'z' => of_letter(byte),
        b'A'..=b'Z' => 5 + of_letter(byte.to_ascii_lowercase()) / 16,
        b'\n' => 250,
        b'.' | b',' => 120,
        b'0' | b'1' | b'_' | b'(' | b')' | b'"' | b'\'' | b'-' | 0xC3 => 70,
        b'2'..=b'9' | b':' | b'/' | b'=' | b';' | b'\t' | b'\r' => 35,
        b'!'..=b'~' | 0 => 12,
        // The last bytes of characters. Small letters of Cyrillic, Greek and Latin lie at the ends.
        0x80..=0x8F | 0xB0..=0xBF => 150,
        0x90..=0xAF => 60,
        // The first bytes of Greek, Cyrillic, Hebrew, Arabic, the scripts of India, and kana.
        0xCE..=0xD1 | 0xD7..=0xD9 | 0xE0 | 0xE3 => 2500,
        0xE4..=0xED => 500,
        0xC2..=0xF4 => 20,
        _ => 1,
    }
}

#[cfg(test)]
mod tests {
    use super::ByteSet;

    fn set(members: &[u8]) -> ByteSet {
        members.iter().copied().collect()
    }

    #[test]
    fn a_list_puts_the_dash_where_it_joins_nothing() {
        assert_eq!(set(b"+-abc_").list(), b"-+_a-c");
        assert_eq!(set(b"+-./").list(), b"--/+");
        assert_eq!(set(b",-").list(), b",--");
        assert_eq!(ByteSet::range(0, 255).list(), b"\0-\xFF");
        assert_eq!(ByteSet::range(63, 64), set(b"?@"));
    }

    #[test]
    fn a_cheaper_test_passes_more() {
        assert_eq!(set(b"aR").by_halves(), set(b"abQR"));
        assert_eq!(set(b"aA").by_mask(), set(b"aA"));
        assert_eq!(set(b"12").by_mask(), set(b"0123"));
    }
}
