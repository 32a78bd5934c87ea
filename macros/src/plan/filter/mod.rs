//! Filters for text: what a match must hold and where, and the cheapest way to look for it.
//!
//! There are two steps. [`outline_of`] reads a plan and gives a regular pattern that the text of
//! every match fits. It leaves out what it does not understand, and ends before the first effect,
//! so a place that does not fit is one where the search would fail and leave no trace.
//! [`choose`] then picks the rarest part of that outline, and a test for it:
//!
//! | the pattern | its filter |
//! |---|---|
//! | `"Ann" \| "Bob"` | a sieve: `A`, `n`, `n` or `B`, `o`, `b` at distances 0, 1 and 2 |
//! | `#repeat(8.., 'a'..='z')` | a run of eight of those letters |
//! | `#span('a'..='z') "://"` | a landmark: a sieve for `://`, then back over letters |
//! | dozens of patterns | a table of the first bytes of each, or of its landmark |
//! | thousands of words | the hashes of their first bytes |
//!
//! The runtime's `filter` module runs them.

pub mod bytes;
mod choose;
pub mod classes;
mod outline;
mod trace;

use std::fmt;
use std::rc::Rc;

use super::Mode;
use super::fields::constants;
use super::literals::Literals;
use super::operand::Var;
use super::step::Step;
use crate::tree::chars::CharSet;
use bytes::ByteSet;
pub use outline::{Part, Stretch};
use trace::outline_of;

#[derive(Clone, PartialEq)]
pub struct Filter {
    /// The test of where a match starts.
    pub start: Option<Test>,
    pub landmark: Option<Landmark>,
    /// The fewest bytes of a match.
    pub least: usize,
}

/// Something rare inside a match.
#[derive(Clone, PartialEq)]
pub struct Landmark {
    /// What may lie between the start of the match and it.
    pub before: Vec<Stretch>,
    pub test: Test,
}

#[derive(Clone, PartialEq)]
pub enum Test {
    /// One of these bytes.
    Class(ByteSet),
    Sieve(Sieve),
    /// At least this many characters, all made of these bytes.
    Run {
        bytes: ByteSet,
        least: usize,
    },
    /// The first bytes, which must fit one of these rows. It has more rows than a sieve, and is slower.
    Table(Vec<Vec<ByteSet>>),
    /// The hash of the first bytes of one of these.
    Literals(Rc<Literals>),
}

/// Bytes at fixed distances, which must all fit one row.
#[derive(Clone, PartialEq)]
pub struct Sieve {
    pub lead: Lead,
    /// The fewest bytes from here to the end of a match.
    pub least: usize,
    /// The rarest first.
    pub distances: Vec<usize>,
    pub rows: Vec<Vec<ByteSet>>,
}

/// The part of a sieve that is tried first, as the runtime names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    TwoMasks,
    TwoLookups,
    ThreeLookups,
    None,
}

constants! {
    Filter: |filter| filter;
    Test: |test| test;
}

impl Filter {
    /// The filter for the places `at` from which `steps` may succeed or have an effect.
    pub fn of(steps: &[Step], at: Var) -> Option<Self> {
        choose::filter(&outline_of(steps, at), trace::leading_literals(steps, at))
    }

    /// The test of its landmark, if that lies straight after a span of `set`.
    pub fn after_span_of(&self, set: &CharSet) -> Option<&Test> {
        let landmark = self.landmark.as_ref()?;
        let [Stretch { bytes, most: None }] = landmark.before[..] else {
            return None;
        };
        (bytes.as_ascii()? == *set).then_some(&landmark.test)
    }

    /// The bytes, if all that it does is to look for one of them.
    pub fn as_class(&self) -> Option<ByteSet> {
        match (&self.start, &self.landmark) {
            (Some(Test::Class(bytes)), None) => Some(*bytes),
            _ => None,
        }
    }
}

/// The characters, if they are ASCII, one of which must come at `at` for `steps` to matter.
pub fn first_characters(steps: &[Step], at: Var) -> Option<CharSet> {
    first_of(&outline_of(steps, at))
}

/// As [`first_characters`], for the rest of a round from `at` to `end`, and then the next round.
pub fn first_of_cycle(round: &[Step], start: Var, at: Var, end: Var) -> Option<CharSet> {
    first_of(&trace::cycle(round, start, at, end))
}

fn first_of(parts: &[Part]) -> Option<CharSet> {
    outline::columns(&outline::openings(parts, 1))
        .first()?
        .as_ascii()
}

/// Alternatives, sorted into cases that the first bytes of the text tell apart.
pub struct Cases {
    pub at: Var,
    /// How many alternatives, next to each other, make one case.
    pub size: usize,
    /// For each case, the bytes that it may have at each distance, as far as that is known.
    pub rows: Vec<Vec<ByteSet>>,
}

impl Cases {
    /// Fewer alternatives are quicker to try in turn.
    const FEWEST: usize = 6;
    /// A case is a bit of a word.
    const MOST: usize = 64;
    const DEPTH: usize = 3;

    pub fn of(alternatives: &[&[Step]], mode: Mode) -> Option<Self> {
        // A trace, and a search that notes failures, tell of every alternative.
        if alternatives.len() < Self::FEWEST || mode != Mode::Matching || cfg!(feature = "trace") {
            return None;
        }
        let at = alternatives.iter().find_map(|steps| trace::start(steps))?;
        let size = alternatives.len().div_ceil(Self::MOST);
        let row = |case: &[&[Step]]| {
            let each = |steps: &&[Step]| outline::openings(&outline_of(steps, at), Self::DEPTH);
            outline::columns(&case.iter().flat_map(each).collect::<Vec<_>>())
        };
        let rows: Vec<_> = alternatives.chunks(size).map(row).collect();
        let known = rows.iter().filter(|row| !row.is_empty()).count();
        (2 * known > rows.len()).then_some(Self { at, size, rows })
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(landmark) = &self.landmark {
            write!(f, "{}, then back", landmark.test)?;
            return (self.start.iter()).try_for_each(|start| write!(f, " for {start}"));
        }
        self.start.iter().try_for_each(|start| start.fmt(f))
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Class(bytes) => bytes.fmt(f),
            Self::Run { bytes, least } => write!(f, "{least} of {bytes} in a row"),
            Self::Literals(it) => write!(f, "the first bytes of {} literals", it.all.len()),
            Self::Table(rows) => write!(f, "the first bytes of {} cases", rows.len()),
            Self::Sieve(sieve) => {
                let column = |(index, distance): (usize, &usize)| {
                    let bytes = sieve.rows.iter().flat_map(|row| row[index].members());
                    (*distance, bytes.collect::<ByteSet>())
                };
                let mut columns: Vec<_> = sieve.distances.iter().enumerate().map(column).collect();
                columns.sort_unstable();
                let each = columns.iter().map(|(at, bytes)| format!("{bytes} at {at}"));
                f.write_str(&each.collect::<Vec<_>>().join(", "))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Filter;
    use crate::plan::step::Step;
    use crate::plan::testing::naive;

    /// The filter for the gap that `pattern` starts with.
    fn filter(pattern: &str) -> String {
        let plan = naive(&format!("text($ {pattern} $)"));
        let [Step::Scan(scan), later @ ..] = &plan.steps[..] else {
            panic!("no scan");
        };
        Filter::of(later, scan.at()).map_or("none".into(), |it| it.to_string())
    }

    #[test]
    fn the_rarest_bytes_of_a_literal_are_tested() {
        assert_eq!(
            filter(r#""the Quiz""#),
            "[h] at 1, [Q] at 4, [u] at 5, [z] at 7"
        );
        assert_eq!(
            filter(r#"("Ann" | "Bob")"#),
            "[A-B] at 0, [n-o] at 1, [bn] at 2"
        );
    }

    #[test]
    fn the_first_byte_of_a_longer_character_is_common() {
        let chosen = filter(r#""привет""#);
        assert!(
            !chosen.contains(r"\xd0") && !chosen.contains(r"\xd1"),
            "{chosen}"
        );
    }

    #[test]
    fn a_literal_after_a_span_is_looked_for_first() {
        assert_eq!(
            filter(r#"#span('a'..='z') "://""#),
            "[:] at 0, [/] at 1, [/] at 2, then back for [a-z]"
        );
    }

    #[test]
    fn too_many_alternatives_for_a_sieve_get_a_table() {
        let letters = || "etaoins".chars();
        let pairs = letters()
            .flat_map(|a| letters().map(move |b| format!(r#""{a}{b}" #any("aeo") "{b}{a}""#)));
        let all = pairs.collect::<Vec<_>>().join(" | ");
        let chosen = filter(&format!("(#span('a'..='z') \"@mail\" | \"a:\" | {all})"));
        assert!(chosen.contains("cases, then back"), "{chosen}");
    }

    #[test]
    fn many_of_one_class_are_a_run() {
        assert_eq!(filter(&"'a'..='z' ".repeat(9)), "9 of [a-z] in a row");
    }

    #[test]
    fn nothing_after_an_effect_is_relied_on() {
        assert_eq!(filter(r#""a" {do x()} "QQQ""#), "[a]");
        assert_eq!(filter(r#"("a" {do x()} | "b") "QQQ""#), "[a-b]");
        assert_eq!(filter(r#"#many({do x()} "a") "QQQ""#), "none");
    }

    #[test]
    fn a_test_in_rust_is_passed_over() {
        assert_eq!(filter(r#""a" {if x()} "Q""#), "[a] at 0, [Q] at 1");
    }
}
