//! Recognizes the sentences of a recursive grammar: `cargo run --example sentences [adcdb …]`.
//!
//! The grammar is from section 10.2 of R. E. Griswold's *Models of String Pattern Matching*.

use std::env;

use flipmatch::{match_pat, patterns};

patterns! {
    s = text("a" #s() | #t() "b" | "c");
    t = text("d" #s() "d" | "e" | "f");
}

fn is_sentence(line: &str) -> bool {
    match_pat!(line, text(#s()))
}

fn main() {
    let mut lines: Vec<String> = env::args().skip(1).collect();
    if lines.is_empty() {
        lines.extend(["c", "aaeb", "adfbdb", "ab", "dcd"].map(String::from));
    }
    for line in lines {
        let verdict = if is_sentence(&line) {
            "accepted"
        } else {
            "rejected"
        };
        println!("{verdict}  {line}");
    }
}

#[test]
fn accepts_just_what_the_grammar_derives() {
    const LONGEST: usize = 6;
    let mut derived = Vec::new();
    let mut pending = ["c", "eb", "fb"].map(String::from).to_vec();
    while let Some(sentence) = pending.pop() {
        if sentence.len() <= LONGEST {
            pending.extend([format!("a{sentence}"), format!("d{sentence}db")]);
            derived.push(sentence);
        }
    }

    let mut lines = vec![String::new()];
    while let Some(line) = lines.pop() {
        assert_eq!(is_sentence(&line), derived.contains(&line), "{line}");
        if line.len() < LONGEST {
            lines.extend(('a'..='f').map(|letter| format!("{line}{letter}")));
        }
    }
}

#[test]
fn follows_deep_nesting() {
    let nested = format!("{}c{}", "d".repeat(50_000), "db".repeat(50_000));
    assert!(is_sentence(&nested));
    assert!(!is_sentence(&nested[1..]));
}
