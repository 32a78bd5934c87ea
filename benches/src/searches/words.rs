//! Made-up words. The build script writes some of them out as a pattern.

use fastrand::Rng;

#[derive(Clone, Copy)]
pub enum Script {
    Latin,
    Cyrillic,
    Han,
}

/// One of `letters`, the earlier ones more often.
fn letter(rng: &mut Rng, letters: &str) -> char {
    let count = letters.chars().count();
    let index = rng.usize(..count).min(rng.usize(..count));
    letters.chars().nth(index).unwrap_or(' ')
}

pub fn word(rng: &mut Rng, script: Script, syllables: usize) -> String {
    let (consonants, vowels) = match script {
        Script::Latin => ("tnshrdlcmwfgpbvk", "eaoiuy"),
        Script::Cyrillic => ("нтсрвлкмдпзбгчхжш", "оеаиуяыю"),
        Script::Han => {
            let mut ideograph =
                || char::from_u32(0x4E00 + 7 * rng.u32(..2900).min(rng.u32(..2900)));
            return (0..syllables).filter_map(|_| ideograph()).collect();
        }
    };
    let mut word = String::new();
    for _ in 0..syllables {
        word.extend([letter(rng, consonants), letter(rng, vowels)]);
        if rng.u8(..3) == 0 {
            word.push(letter(rng, consonants));
        }
    }
    word
}

/// Words of at least `syllables` syllables, some of them twice.
pub fn dictionary(count: usize, syllables: usize) -> Vec<String> {
    let rng = &mut Rng::with_seed(1970);
    (0..count)
        .map(|index| word(rng, Script::Latin, syllables + index % 3))
        .collect()
}

/// How many words each dictionary has, and their fewest syllables.
pub const LONG_WORDS: (usize, usize) = (2500, 6);
pub const SHORT_WORDS: (usize, usize) = (10_000, 2);
