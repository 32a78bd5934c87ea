//! Random cases and subjects, the same for the same seed.
//!
//! Only what the macros accept is generated: marks in range, repeated bodies that consume,
//! alternatives that bind the same names, arms that no earlier arm hides.

mod cases;
mod context;
mod formats;
mod groups;
mod laws;
mod patterns;
mod rules;
mod scope;
mod searches;
mod subjects;

use fastrand::Rng;

use crate::case::Case;
use crate::term::Notation;

pub use searches::aligned_subjects;
pub use subjects::subjects;

/// The cases of one test program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suite {
    Lists,
    Slices,
    Text,
    Rules,
    /// Text, in the shapes that have filters.
    Searches,
}

impl Suite {
    pub const ALL: [Self; 5] = [
        Self::Lists,
        Self::Slices,
        Self::Text,
        Self::Rules,
        Self::Searches,
    ];

    /// How many cases make about `patterns` patterns; a rule set holds several.
    #[must_use]
    pub fn share_of(self, patterns: usize) -> usize {
        match self {
            Self::Rules => patterns.div_ceil(3),
            Self::Searches => patterns.div_ceil(8),
            _ => patterns,
        }
    }

    /// Case number `index`, which does not depend on how many others there are.
    #[must_use]
    pub fn case(self, seed: u64, index: usize) -> Case {
        let mut rng = Rng::with_seed(seed << 32 ^ (self as u64) << 28 ^ index as u64).fork();
        match self {
            Self::Lists => cases::case(&mut rng, Notation::List),
            Self::Slices if !index.is_multiple_of(3) => cases::case(&mut rng, Notation::Items),
            Self::Slices => cases::case(
                &mut rng,
                Notation::Integers(["u8", "u16", "u32"][index / 3 % 3]),
            ),
            Self::Text if index.is_multiple_of(3) => cases::case(&mut rng, Notation::Bytes),
            Self::Text => cases::case(&mut rng, Notation::Str),
            Self::Rules if index % 5 >= 3 => laws::case(&mut rng),
            Self::Rules => rules::case(&mut rng),
            Self::Searches => searches::case(&mut rng, index),
        }
    }
}

trait Dice {
    fn percent(&mut self, chance: u8) -> bool;
    fn pick<T: Clone>(&mut self, from: &[T]) -> T;
}

impl Dice for Rng {
    fn percent(&mut self, chance: u8) -> bool {
        self.u8(..100) < chance
    }

    fn pick<T: Clone>(&mut self, from: &[T]) -> T {
        from[self.usize(..from.len())].clone()
    }
}
