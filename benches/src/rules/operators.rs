//! Associative and commutative operators, beside Maude's `assoc comm`.

use anyhow::Result;
use fastrand::Rng;
use flipmatch::{Limits, Rules, Value, list, rules};

use super::Prepare;
use crate::harness::{Agreement, Contest, Inputs, seeded};

macro_rules! ring {
    ($name:ident, $($products:tt)*) => {
        struct $name;
        rules! {
            impl $name {
                operator conj: associative, commutative, identity T;
                operator parity: associative, commutative, identity F;

                (conj F $) => F;
                (conj ?p ?p) => ?p;
                (parity ?p ?p) => F;
                $($products)*

                (ring (both ?p ?q)) => (conj (ring ?p) (ring ?q));
                (ring (either ?p ?q)) => (parity (ring ?p) (ring ?q) (conj (ring ?p) (ring ?q)));
                (ring (neg ?p)) => (parity T (ring ?p));
                (ring ?p) => ?p;
            }
        }
    };
}
ring! {
    Ring,
    (conj (parity ?q ??more) ??others)
        => (parity (conj ?q ??others) (conj (parity ??more) ??others));
}
ring! {
    ByFactors,
    (conj ?p (parity ?q ??more)) => (parity (conj ?p ?q) (conj ?p (parity ??more)));
}

struct Polynomial;
rules! {
    impl Polynomial {
        pure;
        operator sum: associative, commutative;
        operator product: associative, commutative, identity one;

        (sum (term ?m ?a) (term ?m ?b)) if let (Some(a), Some(b)) = (a.as_int(), b.as_int())
            => (term ?m {a + b});
        (times (sum ?p ??more) ?q) => (sum (times ?p ?q) (times (sum ??more) ?q));
        (times ?p (sum ?q ??more)) => (sum (times ?p ?q) (times ?p (sum ??more)));
        (times (term ?m ?a) (term ?n ?b)) if let (Some(a), Some(b)) = (a.as_int(), b.as_int())
            => (term (product ?m ?n) {a * b});
        (power 0) => (term one 1);
        (power ?n) if let Some(n) = n.as_int()
            => (times (sum (term one 1) (term x 1) (term y 1) (term z 1)) (power {n - 1}));
    }
}

struct Pairs;
rules! {
    impl Pairs {
        operator sum: associative, commutative, identity zero;

        (sum (neg ?x) ?x) => zero;
        (cancel (pair ?p ?q)) => (sum ?p ?q);
    }
}

pub const ALL: [(&str, Prepare); 5] = [
    ("ring of 6", || ring(Ring, 6, 40)),
    ("ring of 12", || ring(Ring, 12, 6)),
    ("ring by factors", || ring(ByFactors, 6, 40)),
    ("expand", || {
        let calls = [6, 8].map(|n| list!(power ?n));
        contest(Polynomial, "POLYNOMIAL", &["sum", "product"], calls.into())
    }),
    ("cancel", || {
        let calls = [1500, 1499].map(|pairs| list!(cancel {halves(1500, pairs)}));
        contest(Pairs, "PAIRS", &["sum"], calls.into())
    }),
];

fn contest(
    rules: impl Rules + 'static,
    module: &'static str,
    commutative: &'static [&'static str],
    calls: Vec<Value>,
) -> Result<Contest> {
    Inputs::new(calls, move |call| {
        rules.with_limits(Limits::NONE).apply(call).ok()
    })
    .against_maude(module, Agreement::UpToOrder(commutative))
    .map(Inputs::contest)
}

fn ring(rules: impl Rules + 'static, names: usize, count: usize) -> Result<Contest> {
    let mut rng = seeded();
    let calls = (0..count).map(|_| list!(ring {formula(&mut rng, names, 2 * names)}));
    contest(rules, "RING", &["conj", "parity"], calls.collect())
}

fn formula(rng: &mut Rng, names: usize, leaves: usize) -> Value {
    let whole = if leaves == 1 {
        Value::symbol(&format!("p{}", rng.usize(..names)))
    } else {
        let head = Value::symbol(if rng.bool() { "both" } else { "either" });
        list!(?head {formula(rng, names, leaves / 2)} {formula(rng, names, leaves - leaves / 2)})
    };
    if rng.u8(..4) == 0 {
        list!(neg ?whole)
    } else {
        whole
    }
}

/// Two sorted sums of `length` terms, of which `pairs` cancel. Neither side has work to do on them before.
fn halves(length: usize, pairs: usize) -> Value {
    let mut numbers: Vec<_> = (0..2 * length - pairs).collect();
    seeded().shuffle(&mut numbers);
    let sum = |numbers: &[usize], term: fn(usize) -> Value| {
        let mut terms: Vec<_> = numbers.iter().copied().map(term).collect();
        terms.sort();
        list!(sum ??terms)
    };
    let positive = sum(&numbers[..length], |n| list!(v ?n));
    let negative = sum(&numbers[length - pairs..], |n| list!(neg (v ?n)));
    list!(pair ?positive ?negative)
}
