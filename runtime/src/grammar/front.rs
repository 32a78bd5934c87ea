//! Whether a definition's later results could be of use to a caller in another macro call.
//!
//! The definition's macro works out what those results give back, and the caller's macro what its
//! pattern takes next. Both are constants, so the compiler settles the question.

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

    #[must_use]
    pub const fn or(self, other: Self) -> Self {
        Self {
            blanks: self.blanks | other.blanks,
            needed: self.needed | other.needed,
            is_clear: self.is_clear || other.is_clear,
        }
    }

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
