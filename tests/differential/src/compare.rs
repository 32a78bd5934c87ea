//! Comparing an engine with the model, and reporting where they differ.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use flipmatch_model::case::{Case, Outcome};
use flipmatch_model::generate::{Suite, subjects};
use flipmatch_model::naive;
use flipmatch_model::term::Term;

use crate::growth;
use crate::helpers::LOG;

#[allow(
    clippy::unreadable_literal,
    reason = "the seed is written as it was given"
)]
const SETTINGS: (u64, usize, bool) = include!(concat!(env!("OUT_DIR"), "/settings.rs"));
pub const SEED: u64 = SETTINGS.0;
/// How many patterns each suite compiles.
pub const PATTERNS: usize = SETTINGS.1;
const IS_FULL_RUN: bool = SETTINGS.2;
const SUBJECTS: usize = 100;
const LONG: usize = 300;
const REPORTED: usize = 8;

/// A case's number, and the function that the macros made of it.
pub type Compiled = (usize, fn(&Term) -> Vec<Term>);

#[must_use]
pub fn subjects_of(case: &Case, index: usize) -> Vec<Term> {
    subjects(case, SEED << 32 ^ index as u64, SUBJECTS)
}

/// Checks every compiled case of a suite. Each of `forms` must be spelled in a case that matched.
pub fn check(suite: Suite, cases: &'static [Compiled], forms: &'static str) {
    Tally::run(move |tally| {
        for &(index, compiled) in cases {
            let case = suite.case(SEED, index);
            tally.compare(index, &case, &case.source(), &compiled);
        }
        tally.require(forms);
    });
}

/// Checks the steps of each case that `explained` has a text for, on long subjects.
///
/// # Panics
/// If any takes more than `explain!` says.
pub fn check_bounds(suite: Suite, cases: &[Compiled], explained: &[(usize, &str)]) {
    let (mut checked, mut reports) = (0, Vec::new());
    for &(index, text) in explained {
        let (case, Some(exponent)) = (suite.case(SEED, index), growth::exponent(text)) else {
            continue;
        };
        let short: Vec<_> = subjects_of(&case, index)
            .iter()
            .map(Term::spliced)
            .collect();
        let search = |items: &[Term]| drop(cases[index].1(&Term::list(items.to_vec())));
        if let Err(subject) = growth::check(exponent, &short, &Term::size, &search) {
            reports.push(format!(
                "case {index}: {}\n{text}on the likes of {:?}",
                case.source(),
                Term::list(subject)
            ));
        }
        checked += 1;
    }
    println!(
        "seed {SEED}: {checked} of {} cases have a bound to check",
        cases.len()
    );
    assert!(
        reports.is_empty(),
        "{} cases take too many steps:\n\n{}",
        reports.len(),
        reports.join("\n\n")
    );
    assert!(
        !IS_FULL_RUN || checked * 8 > cases.len(),
        "too few cases have a bound to check"
    );
}

/// What a run of comparisons has seen.
#[derive(Default)]
pub struct Tally {
    cases: usize,
    compared: usize,
    matched: usize,
    long: usize,
    skipped: usize,
    arms: usize,
    /// The arms in which the planner has a free hand.
    without_code: usize,
    /// The sources of the cases that matched some subject.
    exercised: String,
    missing: Vec<&'static str>,
    disagreements: Vec<(usize, String)>,
}

impl Tally {
    /// Runs `comparisons` on a stack deep enough for the naive search, and judges them.
    ///
    /// # Panics
    /// If any disagree, or if they are too weak to mean much.
    pub fn run(comparisons: impl FnOnce(&mut Self) + Send + 'static) {
        let thread = std::thread::Builder::new().stack_size(256 << 20).spawn(|| {
            let mut tally = Self::default();
            comparisons(&mut tally);
            tally
        });
        thread
            .expect("a thread starts")
            .join()
            .expect("the model does not panic")
            .judge();
    }

    /// Runs `engine` on the case's subjects, and keeps the smallest on which it is wrong.
    pub fn compare(
        &mut self,
        index: usize,
        case: &Case,
        source: &str,
        engine: &dyn Fn(&Term) -> Vec<Term>,
    ) {
        self.compare_on(subjects_of(case, index), (index, case), source, engine);
    }

    /// As [`compare`](Self::compare), on these subjects.
    pub fn compare_on(
        &mut self,
        mut subjects: Vec<Term>,
        (index, case): (usize, &Case),
        source: &str,
        engine: &dyn Fn(&Term) -> Vec<Term>,
    ) {
        self.cases += 1;
        self.arms += case.arms.len();
        self.without_code += case.arms.iter().filter(|arm| !arm.has_code()).count();
        let matched_before = self.matched;
        subjects.sort_by_key(Term::size);
        for subject in subjects {
            let Some(expected) = naive::outcome(case, &subject) else {
                self.skipped += 1;
                continue;
            };
            self.compared += 1;
            self.matched += usize::from(!expected.results.is_empty());
            self.long += usize::from(subject.size() > LONG);
            let results = catch_unwind(AssertUnwindSafe(|| engine(&subject)));
            let log = LOG.take();
            let got = results.map(|results| Outcome { results, log });
            if got.as_ref().ok() != Some(&expected) {
                let got = got.map_or_else(|_| "a panic".to_owned(), |got| format!("{got:?}"));
                let report = format!(
                    "case {index}: {source}\n subject: {subject:?}\nexpected: {expected:?}\n     got: {got}"
                );
                self.disagreements.push((source.len(), report));
                break;
            }
        }
        if self.matched > matched_before {
            self.exercised += source;
        }
    }

    /// Counts a case that an engine would not take as a disagreement.
    pub fn refused(&mut self, index: usize, source: &str, error: &dyn Display) {
        self.cases += 1;
        let report = format!("case {index}: {source}\n refused: {error}");
        self.disagreements.push((source.len(), report));
    }

    /// Notes which of these spellings, separated by white space, no matching case has.
    pub fn require(&mut self, forms: &'static str) {
        self.missing = forms
            .split_whitespace()
            .filter(|form| !self.exercised.contains(form))
            .collect();
    }

    fn judge(mut self) {
        let Self {
            cases,
            compared,
            matched,
            long,
            skipped,
            arms,
            without_code,
            ..
        } = self;
        println!(
            "seed {SEED}: {cases} cases, {arms} patterns ({without_code} without Rust code), {compared} subjects ({matched} match, {long} long), {skipped} skipped"
        );
        self.disagreements.sort();
        let shortest: Vec<_> = self
            .disagreements
            .iter()
            .take(REPORTED)
            .map(|(_, report)| report.as_str())
            .collect();
        let wrong = self.disagreements.len();
        assert!(
            wrong == 0,
            "seed {SEED}: {wrong} of {cases} cases disagree; the shortest:\n\n{}\n",
            shortest.join("\n\n")
        );
        // Another seed or a small count may miss a rare form by chance.
        if !IS_FULL_RUN {
            return;
        }
        assert!(matched * 10 > compared * 3, "too few subjects match");
        assert!(
            matched * 10 < compared * 9,
            "too few subjects fail to match"
        );
        assert!(
            without_code * 5 > arms * 2,
            "too few patterns are free of Rust code"
        );
        assert!(skipped * 4 < compared, "too many subjects were skipped");
        assert!(
            self.missing.is_empty(),
            "no case that matched has {:?}",
            self.missing
        );
    }
}
