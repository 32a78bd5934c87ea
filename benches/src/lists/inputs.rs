//! The lists to match.

use std::ops::Range;

use fastrand::Rng;
use flipmatch::Value;

use crate::harness::{pick, seeded};

pub const ALPHABET: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// Lists are read from text, so that their cells lie as those of a file do.
fn read_each(count: usize, mut elements: impl FnMut(&mut Rng) -> Vec<String>) -> Vec<Value> {
    let mut rng = seeded();
    let texts = (0..count).map(|_| format!("({})", elements(&mut rng).join(" ")));
    texts
        .map(|text| text.parse().expect("it is a list"))
        .collect()
}

pub fn letters(alphabet: &str, lengths: Range<usize>) -> Vec<Value> {
    let alphabet: Vec<_> = alphabet.chars().collect();
    read_each(1000, |rng| {
        let length = rng.usize(lengths.clone());
        (0..length).map(|_| pick(rng, &alphabet).into()).collect()
    })
}

pub fn numbers() -> Vec<Value> {
    read_each(1000, |rng| {
        let length = rng.usize(5..30);
        (0..length).map(|_| rng.u8(..200).to_string()).collect()
    })
}

/// Association lists, most of which have a `width`.
pub fn properties() -> Vec<Value> {
    let keys = "at size drill layer net width angle font color fill start end mid pts type name id \
                shape ratio offset";
    let mut keys: Vec<_> = keys.split(' ').collect();
    read_each(500, |rng| {
        rng.shuffle(&mut keys);
        let entries = keys[..rng.usize(8..=keys.len())].iter();
        entries
            .map(|key| format!("({key} {})", rng.u16(..)))
            .collect()
    })
}

/// Forms for every arm of the dispatch, and some for none. Each `_` becomes a number.
pub fn forms() -> Vec<Value> {
    let shapes = "quote _, if _ _ _, if _ _, define (f _ _) _, define v _, lambda (x) _ _, \
                  let ((x _)) _, setq v _, begin _ _ _, while _ _, not (not _), not _, + _ 0, \
                  + _ _, - _, - _ _, * 1 _, * _ _, car (cons _ _), cdr (cons _ _), car _, f _ _, \
                  if _, + _ _ _, quote _ . _";
    let shapes: Vec<_> = shapes.split(", ").collect();
    read_each(4000, |rng| {
        vec![pick(rng, &shapes).replace('_', &rng.u8(2..).to_string())]
    })
}

pub fn lets() -> Vec<Value> {
    read_each(1000, |rng| {
        let bindings = (0..rng.usize(1..6)).map(|index| match rng.u8(..40) {
            0 => format!("(v{index})"),
            1..20 => format!("(v{index} (f {index}))"),
            number => format!("(v{index} {number})"),
        });
        vec![format!("let ({}) (g v0) v0", bindings.collect::<String>())]
    })
}
