//! `operator`: normal forms, and rules that match some of the arguments.

use std::cell::Cell;

use fastrand::Rng;
use flipmatch::{Event, Limit, Rules, Value, list, rules};

use crate::read;

struct Ring;
rules! {
    impl Ring {
        pure;
        operator and: associative, commutative, identity T;
        operator xor: associative, commutative, identity F;

        (and F ??others) => F;
        (and ?p ?p) => ?p;
        twins: (xor ?p ?p) => F;
        (and ?p (xor ?q ??more)) => (xor (and ?p ?q) (and ?p (xor ??more)));
        (not ?p) => (xor ?p T);
        (or ?p ?q) => (xor ?p ?q (and ?p ?q));
    }
}

struct Laws;
rules! {
    impl Laws {
        operator ++: associative;
        operator eq: commutative;
        operator opt: identity (no value);
        operator "a long name"sym: commutative, associative, identity 0.5;

        (++ ?x (inverse ?x)) => unit;
        (eq 0 ?x) => (is_zero ?x);
        (quoted ?a ?b) => #quote(eq ?a ?b);
        (call ?f ?a ?b) => (?f ?a ?b);
    }
}

fn assert_normal(set: &impl Rules, cases: &[(&str, &str)]) {
    for (term, normal) in cases {
        assert_eq!(set.normalize(&read(term)), Ok(read(normal)), "{term}");
    }
}

#[test]
fn each_law_has_its_normal_form() {
    assert_normal(
        &Laws,
        &[
            ("(++ c (++ b (++) (++ a)) d)", "(++ c b a d)"),
            ("(++ a)", "a"),
            ("(++)", "(++)"),
            ("(++ b (++ a . x))", "(++ b (++ a . x))"),
            ("(eq b (eq d c) a)", "(eq a b (eq c d))"),
            ("(eq a)", "(eq a)"),
            ("(eq b a . x)", "(eq b a . x)"),
            ("(opt b (no value) (opt d c))", "(opt b (opt d c))"),
            ("(opt (no value) a)", "a"),
            ("(opt)", "(no value)"),
            ("(|a long name| b 0.5 a)", "(|a long name| a b)"),
            ("(quoted x 0)", "(eq 0 x)"),
            ("(call eq b a)", "(eq a b)"),
        ],
    );
}

#[test]
fn a_rule_matches_neighbours_or_any_arguments() {
    assert_normal(
        &Laws,
        &[
            ("(++ a b (inverse b) c)", "(++ a unit c)"),
            ("(++ b (inverse b))", "unit"),
            ("(++ b c (inverse b))", "(++ b c (inverse b))"),
            ("(eq (f) 0)", "(is_zero (f))"),
            ("(eq -1 0)", "(is_zero -1)"),
            ("(eq x y 0)", "(eq 0 x y)"),
        ],
    );
    assert_normal(
        &Ring,
        &[
            ("(xor (and a b) c (and b a))", "c"),
            ("(or a (not a))", "T"),
            ("(and (or a b) (not a) (not b))", "F"),
            (
                "(and (xor a b) (xor b c))",
                "(xor b (and a b) (and a c) (and b c))",
            ),
        ],
    );
}

#[test]
fn a_watcher_sees_the_result_among_the_other_arguments() {
    let mut seen = Vec::new();
    for term in [list!(xor b a c a), list!(xor a a)] {
        let watcher = |event: Event<'_>| match event {
            Event::Step { before, after, .. } => seen.push(format!("{before} => {after}")),
            Event::Unmatched(term) => seen.push(term.to_string()),
        };
        Ring.watched(watcher).apply(&term).unwrap();
    }
    assert_eq!(
        seen,
        [
            "(xor a a b c) => (xor F b c)",
            "(xor b c)",
            "(xor a a) => F"
        ]
    );
}

#[test]
fn a_long_nested_sum_is_made_flat_in_one_go() {
    let nested = (0..100_000).fold(read("F"), |sum, n| list!(xor ?sum ?n));
    let flat = Value::cons(read("xor"), (0..100_000).map(Value::from).collect());
    assert!(Ring.normalize(&nested) == Ok(flat));
}

#[test]
fn shared_lists_that_would_be_too_long_when_flat_pass_the_limit() {
    let limits = flipmatch::Limits {
        cells: 10_000,
        ..Default::default()
    };
    for leaf in ["a", "F"] {
        let tower = (0..60).fold(read(leaf), |t, _| list!(xor ?t ?t));
        let error = Ring.with_limits(limits).normalize(&tower).unwrap_err();
        assert_eq!(error.limit(), Some(Limit::Cells(10_000)));
    }
}

#[derive(Default)]
struct Counting(Cell<usize>);
rules! {
    impl Counting {
        pure;
        operator +: associative, commutative, identity 0;
        operator *: associative, commutative, identity 1;
        (+ (- ?x {if self.tries()}) ?x) => 0;
        (* (- _ {if !self.tries()})) => 0;
        (total ?sum ()) => ?sum;
        (total ?sum (?x ??xs)) => (total (* ?sum ?x) (??xs));
    }
}

impl Counting {
    fn tries(&self) -> bool {
        self.0.set(self.0.get() + 1);
        true
    }
}

#[test]
fn arguments_that_have_failed_are_not_tried_again() {
    let negatives = || (1..=1000).map(|n| list!(- ?n));
    let set = Counting::default();
    let sum = list!(+ {..negatives()} {..501..=1000});
    assert_eq!(set.apply(&sum).unwrap().len(), 501);
    assert!(set.0.get() <= 1000, "{} tries", set.0.get());

    let set = Counting::default();
    assert_eq!(
        set.apply(&list!(total 1 ({..negatives()}))).unwrap().len(),
        1001
    );
    assert!(set.0.get() <= 1100, "{} tries", set.0.get());
}

/// The same rules twice. One that sees the whole list makes a set search it in the plain way.
macro_rules! both_ways {
    ($($rules:tt)*) => {
        struct ByOrder;
        rules! { impl ByOrder { $($rules)* } }
        struct Plainly;
        rules! { impl Plainly { $($rules)* (+ ??all) if all.is_empty() => never; } }
    };
}
both_ways! {
    pure;
    operator +: associative, commutative, identity 0;
    (+ (times ?x ?a) (times ?x ?b)) if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) => (times ?x {a + b});
    (+ ?x ?x) if !x.is_int(7) => (times ?x 2);
    (+ (times ?x 3)) => (+ (- ?x) (left ?x));
    (+ ?x (- ?x)) => 0;
    (+ (left ?x) (right ?y) (- ?y)) if x < y => (- ?x);
    (+ (left ?x) (right ?x) ??others) => (+ ?x ??others);
    (+ (stop ?x) ?x ??others) => (+ (stopped ??others));
    (+ (right ?x) (times ?y _)) where yes = (near ?x ?y) => ?y;
    (near ?x ?x) => yes;
    (total ?sum ()) => ?sum;
    (total ?sum (?x ??xs)) => (total (+ ?x ?sum) (??xs));
    (wrap (+ ?x ??more)) => (+ ?x 1 (wrap (+ ??more)));
}

fn operand(rng: &mut Rng, most: i64) -> Value {
    let n = rng.i64(1..most);
    match rng.u8(..120) {
        0 => list!(stop ?n),
        1..20 => list!(- ?n),
        20..30 => list!(left ?n),
        30..40 => list!(right ?n),
        40..55 => list!(times ?n 1),
        _ => n.into(),
    }
}

fn trail(set: &impl Rules, term: &Value) -> Vec<Value> {
    let mut trail = Vec::new();
    let watcher = |event: Event<'_>| match event {
        Event::Step { before, after, .. } => trail.extend([before.clone(), after.clone()]),
        Event::Unmatched(term) => trail.push(term.clone()),
    };
    let result = set.watched(watcher).normalize(term).unwrap();
    assert_eq!(set.normalize(term), Ok(result));
    trail
}

#[test]
fn searching_by_the_order_takes_the_same_steps_as_searching_plainly() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let most = rng.i64(5..80);
        let mut some = || {
            (0..rng.usize(..30))
                .map(|_| operand(rng, most))
                .collect::<Value>()
        };
        let (a, b, c) = (some(), some(), some());
        let term = list!(+ (total (+ ??a) ?b) (wrap (+ ??c)));
        assert_eq!(
            trail(&ByOrder, &term),
            trail(&Plainly, &term),
            "seed {seed}"
        );
    }
}

macro_rules! words {
    ($name:ident, [$($rules:tt)*] $($last:tt)*) => {
        #[derive(Default)]
        struct $name(Cell<usize>);
        rules! {
            impl $name {
                (* _) if self.0.replace(self.0.get() + 1) == usize::MAX => never;
                $($rules)*
                $($last)*
            }
        }
    };
    ($rules:tt) => {
        words!(NearChanges, $rules);
        words!(FromTheStart, $rules (* ??all) if all.is_empty() => never;);
    };
}
words!([
    pure;
    operator *: associative, identity 0;
    (* $ (stop 1) 1 $) => stopped;
    (* (left ?x) _ (right ?x)) => (- ?x);
    (* ?x (- ?x)) => 0;
    (* (times ?x _)) => (* ?x (left ?x));
    (* (- ?x) ?x) => 0;
]);

#[test]
fn searching_near_each_change_takes_the_same_steps_as_searching_from_the_start() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let word: Value = (0..rng.usize(..40)).map(|_| operand(rng, 3)).collect();
        let term = list!(* ??word);
        assert_eq!(
            trail(&NearChanges::default(), &term),
            trail(&FromTheStart::default(), &term),
            "seed {seed}"
        );
    }
}

#[test]
fn cancelling_neighbours_takes_linear_time() {
    let (set, count) = (NearChanges::default(), 10_000);
    let inverses = (1..=count).rev().map(|n| list!(- ?n));
    let word: Value = (1..=count).map(Value::from).chain(inverses).collect();
    assert_eq!(set.apply(&list!(* a ??word b)), Ok(list!(* a b)));
    assert!(set.0.get() < 5 * count, "{}", set.0.get());
}
