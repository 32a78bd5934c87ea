//! The text to scan. A little of it is not ASCII.

use fastrand::Rng;

use crate::harness::{pick, seeded};

const WORDS: &[&str] = &[
    "a",
    "of",
    "to",
    "in",
    "is",
    "it",
    "the",
    "and",
    "for",
    "was",
    "not",
    "that",
    "with",
    "from",
    "this",
    "list",
    "rule",
    "each",
    "which",
    "their",
    "match",
    "place",
    "first",
    "search",
    "before",
    "string",
    "second",
    "pattern",
    "element",
    "between",
    "position",
    "structure",
    "expression",
];
const NAMES: &[&str] = &[
    "i",
    "n",
    "len",
    "out",
    "node",
    "index",
    "count",
    "buffer",
    "offset",
    "max_depth",
    "next_token",
    "read_header",
    "bytes_written",
];
const TOWNS: &[&str] = &[
    "Ely",
    "Leeds",
    "Zürich",
    "Toulouse",
    "San Antonio",
    "Kuala Lumpur",
];

pub fn each(count: usize, mut make: impl FnMut(&mut Rng) -> String) -> Vec<String> {
    let mut rng = seeded();
    (0..count).map(|_| make(&mut rng)).collect()
}

/// 32 texts of about 4 kB.
fn pages(mut line: impl FnMut(&mut Rng) -> String) -> Vec<String> {
    each(32, |rng| {
        let mut page = String::new();
        while page.len() < 4000 {
            page += &line(rng);
            page.push('\n');
        }
        page
    })
}

pub fn words(rng: &mut Rng, most: usize, separator: &str) -> String {
    let words = (0..rng.usize(1..=most)).map(|_| pick(rng, WORDS));
    words.collect::<Vec<_>>().join(separator)
}

pub fn town(rng: &mut Rng) -> &'static str {
    pick(rng, TOWNS)
}

/// The common log format. One line in 50 is something else.
pub fn log_lines() -> Vec<String> {
    each(2000, |rng| {
        if rng.u8(..50) == 0 {
            return words(rng, 12, " ");
        }
        format!(
            "10.{}.{}.{} - {} [{:02}/Oct/2024:13:{:02}:36 +0000] \"{} /{}.html HTTP/1.1\" {} {}",
            rng.u8(..),
            rng.u8(..),
            rng.u8(..),
            pick(rng, &["-", "-", "admin", "rené"]),
            rng.u8(1..32),
            rng.u8(..60),
            pick(rng, &["GET", "GET", "POST", "DELETE"]),
            words(rng, 6, "/"),
            pick(rng, &[200, 200, 304, 404]),
            rng.u16(..),
        )
    })
}

pub fn tables() -> Vec<String> {
    pages(|rng| {
        format!(
            "{},{},\"{}\",{}.{:02},{},{}",
            rng.u16(..),
            town(rng),
            words(rng, 6, ", "),
            rng.u8(..),
            rng.u8(..100),
            pick(rng, &["", "yes", "no"]),
            words(rng, 5, " "),
        )
    })
}

/// Lines of a few words and then some settings.
pub fn settings() -> Vec<String> {
    pages(|rng| {
        let mut parts = vec![words(rng, 5, " ")];
        for _ in 0..rng.u8(1..6) {
            let value = if rng.bool() {
                rng.u16(..).to_string()
            } else {
                words(rng, 4, "/")
            };
            parts.push(format!("{}={value}", pick(rng, NAMES)));
        }
        parts.join(" ")
    })
}

pub fn prose() -> Vec<String> {
    pages(|rng| {
        let (first, second) = (words(rng, 9, " "), words(rng, 9, " "));
        format!("In {} {first}, {second}.", town(rng))
    })
}

pub fn sources() -> Vec<String> {
    pages(|rng| match rng.u8(..5) {
        0 => format!("    // {} {}", words(rng, 8, " "), town(rng)),
        1 => format!("    if {} > MAX_{} {{", code(rng, 2), rng.u8(..)),
        _ => format!("        let {} = {};", pick(rng, NAMES), code(rng, 3)),
    })
}

fn code(rng: &mut Rng, depth: u8) -> String {
    let name = pick(rng, NAMES);
    match rng.u8(..if depth == 0 { 2 } else { 7 }) {
        0 => name.into(),
        1 => rng.u8(..).to_string(),
        2 => format!("self.{name}()"),
        3 => format!("({} + {name})", code(rng, depth - 1)),
        4 => format!("{name}({})", code(rng, depth - 1)),
        _ => format!("{name}({}, {})", code(rng, depth - 1), code(rng, depth - 1)),
    }
}
