//! The library, as a user calls it.

mod editing;
mod embedding;
mod export;
mod formats;
mod functions;
mod hosts;
mod huge;
mod laws;
mod layers;
mod mistakes;
mod patterns;
mod properties;
mod rules;
mod sub_patterns;

use flipmatch::{Rules, Value};
use flipmatch_interpreter::{Format, Pattern, RuleSet};

#[track_caller]
fn read<T: std::str::FromStr<Err: std::fmt::Display>>(text: &str) -> T {
    match text.parse() {
        Ok(read) => read,
        Err(error) => panic!("{text}: {error}"),
    }
}

/// The top-level segments of every match, in order.
#[track_caller]
fn parsings(pattern: &str, subject: &str) -> Vec<String> {
    let all = read::<Pattern>(pattern).match_all(&read(subject));
    all.map(|parsing| parsing.unwrap().to_string()).collect()
}

/// What the format builds from every match, in order.
#[track_caller]
fn built(pattern: &str, subject: &str, format: &str) -> Vec<String> {
    let format: Format = read(format);
    let all = read::<Pattern>(pattern).match_all(&read(subject));
    all.map(|parsing| format.build(&parsing.unwrap()).unwrap().to_string())
        .collect()
}

#[track_caller]
fn normalized(rules: &RuleSet, term: &str) -> String {
    rules.normalize(&read::<Value>(term)).unwrap().to_string()
}
