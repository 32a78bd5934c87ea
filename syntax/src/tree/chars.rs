//! Sets of characters that are known at compile time.

/// Inclusive ranges in ascending order, no two of which touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CharSet(Vec<(char, char)>);

impl CharSet {
    pub fn range(low: char, high: char) -> Self {
        Self(vec![(low, high)])
    }

    /// All that a text can start with if its first byte is `byte`, in a `str` or in bytes.
    pub fn starting_with(byte: u8) -> Self {
        if byte.is_ascii() {
            Self::range(byte.into(), byte.into())
        } else {
            Self::range('\u{80}', char::MAX)
        }
    }

    pub fn ranges(&self) -> &[(char, char)] {
        &self.0
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::merged([&self.0[..], &other.0].concat())
    }

    fn merged(mut ranges: Vec<(char, char)>) -> Self {
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = u32::from(next.0) <= u32::from(kept.1) + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    pub fn complement(&self) -> Self {
        let mut ranges = Vec::new();
        let mut next = Some('\0');
        for &(low, high) in &self.0 {
            ranges.extend(next.and_then(|from| Some((from, (from..low).next_back()?))));
            next = (high..=char::MAX).nth(1);
        }
        ranges.extend(next.map(|from| (from, char::MAX)));
        Self(ranges)
    }

    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.0
            .iter()
            .all(|a| other.0.iter().all(|b| a.1 < b.0 || b.1 < a.0))
    }

    pub fn is_ascii(&self) -> bool {
        self.0.iter().all(|(_, high)| high.is_ascii())
    }

    /// Whether `memchr` can find its members.
    pub fn is_few(&self) -> bool {
        self.is_ascii() && (1..=3).contains(&self.members().count())
    }

    pub fn members(&self) -> impl Iterator<Item = char> {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }
}

impl FromIterator<char> for CharSet {
    fn from_iter<I: IntoIterator<Item = char>>(members: I) -> Self {
        Self::merged(members.into_iter().map(|member| (member, member)).collect())
    }
}

impl std::fmt::Display for CharSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ranges = self.0.iter().map(|(low, high)| {
            if low == high {
                format!("{low:?}")
            } else {
                format!("{low:?}..={high:?}")
            }
        });
        f.write_str(&ranges.collect::<Vec<_>>().join(" | "))
    }
}
