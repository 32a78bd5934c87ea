//! Whether a definition's later results could be of use to a caller in another macro call.
//!
//! The definition's macro works out what those results give back, and the caller's macro what its
//! pattern takes next. Where both are constants, the compiler settles the question.

/// Inclusive ranges of ASCII characters. Zero stands for itself and for all that lie past ASCII.
type Ranges = &'static [(u8, u8)];

const fn bits(mut ranges: Ranges) -> u128 {
    let mut bits = 0;
    while let [(low, high), rest @ ..] = ranges {
        bits |= (u128::MAX << *low) & (u128::MAX >> (127 - *high));
        ranges = rest;
    }
    bits
}

/// How a match of some pattern can start: with optional blanks, then a character that it needs.
///
/// A blank is any character that the pattern would match as well without.
#[derive(Clone, Copy)]
pub struct Front {
    blanks: u128,
    needed: u128,
    /// Whether it can match blanks alone, so that what follows it counts too.
    is_clear: bool,
}

impl Front {
    /// Nothing is known.
    pub const ANY: Self = Self::new(&[], &[(0, 127)], false);
    /// The end of the subject.
    pub const END: Self = Self::new(&[], &[], false);

    #[must_use]
    pub const fn new(blanks: Ranges, needed: Ranges, is_clear: bool) -> Self {
        Self {
            blanks: bits(blanks),
            needed: bits(needed),
            is_clear,
        }
    }

    #[inline]
    #[must_use]
    pub const fn or(self, other: Self) -> Self {
        Self {
            blanks: self.blanks | other.blanks,
            needed: self.needed | other.needed,
            is_clear: self.is_clear || other.is_clear,
        }
    }

    #[inline]
    #[must_use]
    pub const fn is_clear(self) -> bool {
        self.is_clear
    }

    #[inline]
    #[must_use]
    pub const fn then(self, next: Self) -> Self {
        if self.is_clear {
            Self {
                is_clear: next.is_clear,
                ..self.or(next)
            }
        } else {
            self
        }
    }

    /// That of one of the arguments of a call.
    #[inline]
    #[must_use]
    pub const fn nth(passed: &[Self], index: usize) -> Self {
        if index < passed.len() {
            passed[index]
        } else {
            Self::ANY
        }
    }

    /// That of a literal.
    pub(super) fn of_bytes(bytes: &[u8]) -> Self {
        let bit = |&byte: &u8| 1 << if byte.is_ascii() { byte } else { 0 };
        Self {
            blanks: 0,
            needed: bytes.first().map_or(0, bit),
            is_clear: bytes.is_empty(),
        }
    }

    #[inline]
    pub(super) fn needed_blanks(self) -> NeededBlanks {
        let [_, a, b, c, d, ..] = (self.needed << 7).to_le_bytes();
        NeededBlanks(u32::from_le_bytes([a, b, c, d]))
    }

    /// For a caller whose tests may care who takes a blank.
    #[must_use]
    pub const fn without_blanks(self) -> Self {
        Self {
            blanks: 0,
            needed: self.blanks | self.needed,
            ..self
        }
    }

    /// Whether a pattern that starts so gains nothing from a result that gives back some `blanks`,
    /// and perhaps after them some text that starts with one of `others`.
    #[inline]
    #[must_use]
    pub const fn refuses(self, given_back: GivenBack) -> bool {
        self.needed & given_back.blanks == 0 && (self.needed | self.blanks) & given_back.others == 0
    }
}

/// All that a remembered call knows of what follows it: a bit for each of the characters from 1 to
/// the space that it may need. Knowing more would give each caller entries of its own in the chart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NeededBlanks(u32);

impl NeededBlanks {
    #[inline]
    pub(super) fn front(self) -> Front {
        Front {
            blanks: u128::MAX,
            needed: !(u128::from(!self.0) << 1),
            is_clear: false,
        }
    }
}

/// What lies between the end of any later result of a definition and the end of its first.
#[derive(Clone, Copy)]
pub struct GivenBack {
    blanks: u128,
    others: u128,
}

impl GivenBack {
    #[must_use]
    pub const fn new(blanks: Ranges, others: Ranges) -> Self {
        Self {
            blanks: bits(blanks),
            others: bits(others),
        }
    }
}
