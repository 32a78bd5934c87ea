//! `rules!`: limits, depth, watchers and Rust code.

use flipmatch::{Event, Limit, Limits, RuleError, Rules, Value, list, rules};

use crate::read;

struct Peano;
rules! {
    impl Peano {
        zero: (+ z ?y) => ?y;
        next: (+ (s ?x) ?y) => (s (+ ?x ?y));
        (count z ?n) => ?n;
        (count (s ?x) ?n) if let Some(n) = n.as_int() => (count ?x {n + 1});
    }
}

struct Runaway;
rules! {
    impl Runaway {
        spin: (spin ?x) => (spin ?x);
        dive: (dive ?x) => (s (dive ?x));
        grow: (grow ??xs) => (grow ??xs ??xs);
        again: (again ?x) => {self.apply(&list!(again ?x))?};
        (divide ?a ?b) => {a.as_int().zip(b.as_int()).and_then(|(a, b)| a.checked_div(b)).ok_or(RuleError::other("no quotient"))?};
    }
}

fn numeral(n: usize) -> Value {
    (0..n).fold(read("z"), |inner, _| list!(s ?inner))
}

#[test]
fn deep_terms_and_deep_recursion_overflow_nothing() {
    let work = || {
        let n = numeral(300_000);
        assert_eq!(
            Peano.normalize(&list!(count (+ ?n ?n) 0)),
            Ok(600_000.into())
        );
    };
    std::thread::Builder::new()
        .stack_size(256 * 1024)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn each_limit_stops_its_runaway_and_names_the_last_rules() {
    let limits = Limits {
        steps: 5_000,
        depth: 1_000,
        cells: 100_000,
    };
    let stopped = |term| Runaway.with_limits(limits).apply(&term).unwrap_err();
    assert_eq!(
        stopped(list!(spin 1)).to_string(),
        "rewriting passed the limit of 5000 steps; last rules fired: spin, spin, spin, spin"
    );
    assert_eq!(stopped(list!(dive 1)).limit(), Some(Limit::Depth(1_000)));
    assert_eq!(stopped(list!(grow 1)).limit(), Some(Limit::Cells(100_000)));
    assert_eq!(stopped(list!(again 1)).limit(), Some(Limit::Depth(1_000)));
}

#[test]
fn one_splice_cannot_leap_past_the_limit_on_cells() {
    struct Endless;
    rules! { impl Endless { (all) => (numbers {..0..i64::MAX}); } }
    let error = Endless.apply(&list!(all)).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Cells(20_000_000)));
    let advice = "lift it with `.with_limits(Limits::NONE)`, or with a larger `Limits::cells`";
    assert!(error.to_string().ends_with(advice), "{error}");
}

#[test]
fn the_default_limits_stop_a_runaway() {
    for term in [list!(spin 1), list!(dive 1), list!(again 1)] {
        assert!(Runaway.apply(&term).unwrap_err().limit().is_some());
    }
}

#[test]
fn rust_code_can_raise_an_error() {
    assert_eq!(Runaway.apply(&list!(divide 6 2)), Ok(3.into()));
    assert_eq!(
        Runaway.apply(&list!(divide 6 0)).unwrap_err().to_string(),
        "no quotient"
    );
}

#[test]
fn a_watcher_sees_steps_and_unmatched_calls() {
    let mut seen = Vec::new();
    let watcher = |event: Event<'_>| {
        seen.push(match event {
            Event::Step {
                label,
                before,
                after,
            } => format!("{label}: {before} => {after}"),
            Event::Unmatched(term) => format!("stuck: {term}"),
        });
    };
    let result = Peano.watched(watcher).apply(&list!(+ (s q) z));
    assert_eq!(result, Ok(list!(s (+ q z))));
    assert_eq!(seen, ["next: (+ (s q) z) => (s (+ q z))", "stuck: (+ q z)"]);
}

#[test]
fn a_set_may_have_fields_and_type_parameters() {
    struct Scaled<F>(F);
    rules! {
        impl<F: Fn(i64) -> i64> Scaled<F> {
            ?n if let Some(n) = n.as_int() => {(self.0)(n)};
            (keep ?x) => #quote(keep ?x ?x);
        }
    }
    assert_eq!(
        Scaled(|n| n * 2).normalize(&list!(f 1 (keep 2))),
        Ok(read("(f 2 (keep 4 4))"))
    );
}
