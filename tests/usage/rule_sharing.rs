//! `where`, and the work that rules share.

use std::cell::Cell;

use flipmatch::{Event, Limit, Limits, RuleError, Rules, Value, list, patterns, rules};

use crate::read;

/// The result of `normalize`, and the labels of the rules that fired.
pub fn watched(set: &impl Rules, term: &Value) -> (Value, Vec<String>) {
    let mut labels = Vec::new();
    let watcher = |event: Event<'_>| {
        if let Event::Step { label, .. } = event {
            labels.push(label.to_owned());
        }
    };
    let result = set.watched(watcher).normalize(term).unwrap();
    assert_eq!(set.normalize(term).as_ref(), Ok(&result));
    (result, labels)
}

/// `leaf` under 2⁶⁰ paths.
fn tower(leaf: &str) -> Value {
    (0..60).fold(read(leaf), |t, _| list!(f ?t ?t))
}

patterns! { any_of_a_list = ($ #with(|at, rest| rest(at, ())) $); }

struct Conditions;
rules! {
    impl Conditions {
        (less ?a ?b) if a < b => true;
        (less _ _) => false;
        (peak (cons ?x nil)) => ?x;
        (peak (cons ?x ?rest)) where ?top = (peak ?rest), true = (less ?x ?top) => ?top;
        (peak (cons ?x _)) => ?x;

        (above ?n ($ ?x $)) where true = (less ?n ?x) => ?x;
        (same_peak ?a ?b) where ?top = (peak ?a), ?top = (peak ?b) if top.is_number() => ?top;
        (inner ?l) where ($ (??found) $) = {l}, (?n) = ({found.len()}) if n.is_int(2) => (??found);
        (called ?l @ #any_of_a_list() ?n) where true = (checked ?n) => ?l;
        (checked ?n) => {n.as_int().map(|_| read("true")).ok_or(RuleError::other("no number"))?};

        (undecided (s ?n)) where yes = (undecided ?n) => yes;
        (undecided (s ?n)) where no = (undecided ?n) => no;
        (asks (s ?n)) if self.apply(&list!(asks ?n))?.is_atom() || self.apply(&list!(asks ?n))?.is_atom() => yes;
    }
}

fn applied(term: &str) -> Result<String, String> {
    let result = Conditions.apply(&read(term));
    result.map(|it| it.to_string()).map_err(|it| it.to_string())
}

#[test]
fn a_where_binds_names_for_the_rest_of_its_rule() {
    assert_eq!(
        applied("(peak (cons 1 (cons 3 (cons 2 nil))))").unwrap(),
        "3"
    );
    assert_eq!(
        applied("(same_peak (cons 2 nil) (cons 1 (cons 2 nil)))").unwrap(),
        "2"
    );
    for stuck in [
        "(same_peak (cons 2 nil) (cons 1 nil))",
        "(same_peak (cons a nil) (cons a nil))",
    ] {
        assert_eq!(applied(stuck).unwrap(), stuck);
    }
}

#[test]
fn the_search_goes_on_when_a_where_fails() {
    assert_eq!(applied("(above 4 (1 3 9 7))").unwrap(), "9");
    assert_eq!(applied("(inner ((a) (b c d) (e f)))").unwrap(), "(e f)");
}

#[test]
fn a_where_passes_on_errors_from_inside_a_called_pattern() {
    assert_eq!(applied("(called (a b) 1)").unwrap(), "(a b)");
    assert_eq!(applied("(called (a b) x)").unwrap_err(), "no number");
}

#[test]
fn conditions_that_fire_no_rule_cannot_escape_the_limits() {
    let numeral = (0..60).fold(read("z"), |n, _| list!(s ?n));
    let limits = Limits {
        cells: 1_000,
        ..Limits::default()
    };
    for call in [list!(undecided ?numeral), list!(asks ?numeral)] {
        let error = Conditions.with_limits(limits).apply(&call).unwrap_err();
        assert_eq!(error.limit(), Some(Limit::Cells(1_000)));
    }
}

macro_rules! counting {
    ($name:ident, $($declarations:tt)*) => {
        #[derive(Default)]
        struct $name {
            ticks: Cell<i64>,
            tests: Cell<u32>,
        }
        rules! {
            impl $name {
                $($declarations)*
                tick: (tick _) => {self.ticks.replace(self.ticks.get() + 1)};
                relay: (relay ?x) => (tick ?x);
                never: (f _ _) if self.tests.replace(self.tests.get() + 1) == u32::MAX => never;
                plain: (plain ?x) => done;
                other: (other ?x) => done;
                twice: (twice ?x) => (pair (other ?x) (plain (plain ?x)) (plain ?x) (plain (plain ?x)));
                both: (both ?x) => (pair (relay ?x) (relay ?x));
                computed: (computed ?x) => (pair (plain {x.len()}) (plain {x.len()}));
                equal: (equal ?x ?x) => yes;
            }
        }
    };
}
counting!(WithEffects,);
counting!(Pure, pure;);

#[test]
fn a_list_written_twice_is_rewritten_once_where_it_first_stands() {
    let (result, labels) = watched(&WithEffects::default(), &list!(twice a));
    assert_eq!(result, list!(pair done done done done));
    assert_eq!(labels, ["twice", "other", "plain", "plain"]);
}

#[test]
fn rust_code_is_shared_only_in_a_pure_set() {
    assert_eq!(
        WithEffects::default().apply(&list!(both a)),
        Ok(list!(pair 0 1))
    );
    assert_eq!(Pure::default().apply(&list!(both a)), Ok(list!(pair 0 0)));
    assert_eq!(
        watched(&WithEffects::default(), &list!(computed a)).1.len(),
        3
    );
    assert_eq!(watched(&Pure::default(), &list!(computed a)).1.len(), 2);

    let call = list!(relay a);
    let term = list!(pair ?call ?call);
    assert_eq!(WithEffects::default().normalize(&term), Ok(list!(pair 0 1)));
    assert_eq!(Pure::default().normalize(&term), Ok(list!(pair 0 0)));
}

#[test]
fn a_shared_part_in_which_no_rule_fires_is_visited_once() {
    let set = WithEffects::default();
    set.normalize(&tower("a")).unwrap();
    assert_eq!(set.tests.get(), 60);

    // Here the lists are not shared, but their tails are.
    let tails = (0..60).fold(list!(a), |t, _| list!((g . ?t) (h . ?t)));
    assert!(set.normalize(&tails).unwrap().ptr_eq(&tails));

    // And here it lies inside a part that has to be visited again.
    let (set, part) = (WithEffects::default(), list!(g (tick a) (f a a)));
    assert_eq!(
        set.normalize(&list!(?part ?part)),
        Ok(list!((g 0 (f a a)) (g 1 (f a a))))
    );
    assert_eq!(set.tests.get(), 1);
}

#[test]
fn a_shared_part_is_rewritten_once_if_its_heads_reach_no_code() {
    let (result, labels) = watched(&WithEffects::default(), &tower("(plain a)"));
    assert_eq!(labels, ["plain"]);
    assert!(result == tower("done"));
}

#[test]
fn a_shared_part_with_effects_stops_at_the_limits() {
    let limits = Limits {
        steps: 1_000,
        ..Limits::default()
    };
    let error = (WithEffects::default()
        .with_limits(limits)
        .normalize(&tower("(tick a)")))
    .unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Steps(1_000)));
}

#[test]
fn a_repeated_name_compares_shared_parts_once() {
    let (one, same, other) = (tower("a"), tower("a"), tower("b"));
    assert_eq!(
        Pure::default().apply(&list!(equal ?one ?same)),
        Ok(read("yes"))
    );
    assert!(list!(?one ?one) != list!(?same ?other));
    assert!(list!(?one ?one) < list!(?same ?other));
}

#[test]
fn a_walk_of_a_shared_part_stops_at_the_limits() {
    patterns! { holds_z = (#deep(z)); }
    struct Walks;
    rules! {
        impl Walks {
            (found #deep(z)) => yes;
            (absent #not(#deep(z))) => yes;
            (called #holds_z()) => yes;
            (printed ?x) if Err::<bool, _>(RuleError::other(x))? => yes;
            (flat ?x) => {x.flatten()};
        }
    }
    let limits = Limits {
        cells: 10_000,
        ..Limits::default()
    };
    let (shared, wide) = (
        tower("a"),
        (0..50_000).map(|n| list!(g ?n)).collect::<Value>(),
    );
    for head in ["found", "absent", "called", "printed", "flat"].map(read) {
        let error = Walks
            .with_limits(limits)
            .apply(&list!(?head(?shared)))
            .unwrap_err();
        assert_eq!(error.limit(), Some(Limit::Cells(10_000)), "{head}");
        assert!(error.to_string().contains("once for each path"), "{error}");
    }
    assert_eq!(
        Walks.with_limits(limits).apply(&list!(absent ?wide)),
        Ok(read("yes"))
    );
    assert!(std::collections::HashSet::from([shared]).contains(&tower("a")));
}

#[test]
fn sorting_compares_shared_parts_once() {
    struct Sum;
    rules! { impl Sum { operator +: associative, commutative; (+ ?x ?x) => ?x; } }
    let (one, same, other) = (tower("a"), tower("a"), tower("b"));
    assert!(Sum.normalize(&list!(+ ?other ?one ?same)).unwrap() == list!(+ ?one ?other));
}

#[test]
fn a_round_of_each_shares_the_lists_that_it_writes_twice() {
    struct Rounds;
    rules! {
        impl Rounds {
            all: (all #many(?x)) => (row (plain c) #each((other ?x) (pair (plain ?x) (plain ?x))) (plain c));
            plain: (plain ?x) => (done ?x);
            other: (other ?x) => ?x;
        }
    }
    let (result, labels) = watched(&Rounds, &list!(all a b));
    assert_eq!(
        result,
        list!(row (done c) a (pair (done a) (done a)) b (pair (done b) (done b)) (done c))
    );
    assert_eq!(labels, ["all", "plain", "other", "plain", "other", "plain"]);
}
