//! Long texts to search, each with a few of the things that are looked for.

use fastrand::Rng;

use super::words::{Script, word};
use crate::harness::{pick, seeded};

const TEXTS: usize = 4;
const BYTES: usize = 64 << 10;

/// Lines from `line`, about one in twenty of which ends in one of `planted`.
fn texts(planted: &[&str], mut line: impl FnMut(&mut Rng) -> String) -> Vec<String> {
    let rng = &mut seeded();
    let text = |_| {
        let mut text = String::new();
        while text.len() < BYTES {
            text += &line(rng);
            if !planted.is_empty() && rng.u8(..20) == 0 {
                text += " ";
                text += pick(rng, planted);
            }
            text += "\n";
        }
        text
    };
    (0..TEXTS).map(text).collect()
}

fn any_word(rng: &mut Rng, script: Script) -> String {
    let syllables = pick(rng, &[1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4]);
    word(rng, script, syllables)
}

pub fn prose(script: Script, planted: &[&str]) -> Vec<String> {
    let (blank, stop) = match script {
        Script::Han => ("", "。"),
        Script::Latin | Script::Cyrillic => (" ", "."),
    };
    texts(planted, |rng| {
        let words: Vec<_> = (0..rng.usize(3..14))
            .map(|_| any_word(rng, script))
            .collect();
        let sentence = words.join(blank) + stop;
        let mut letters = sentence.chars();
        let capital = letters.next().into_iter().flat_map(char::to_uppercase);
        capital.chain(letters).collect()
    })
}

pub fn code(planted: &[&str]) -> Vec<String> {
    texts(planted, |rng| {
        let [a, b, c] = [(); 3].map(|()| any_word(rng, Script::Latin));
        let (indent, number) = ("    ".repeat(rng.usize(..4)), rng.u32(..300));
        match rng.u8(..5) {
            0 => format!("{indent}{a} = {b}.{c}({number})"),
            1 => format!("{indent}if {a}_{b} < {number}.5:"),
            2 => format!("{indent}# {a} {b} {c}"),
            3 => format!("{indent}{a}[\"{b}\"] = {}", c.to_uppercase()),
            _ => format!("{indent}return {a}({b}, {c})"),
        }
    })
}
