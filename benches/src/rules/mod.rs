//! Rule sets beside the same rules as Rust functions, and in Maude.

mod by_hand;

use anyhow::Result;
use fastrand::Rng;
use flipmatch::{Event, Rules, Value, list, rules};

use crate::harness::{Benchmark, Contest, Group, Inputs, Peer, apart, pick, seeded};

pub struct Peano;
rules! {
    impl Peano {
        (plus z ?y) => ?y;
        (plus (s ?x) ?y) => (s (plus ?x ?y));
        (fib z) => z;
        (fib (s z)) => (s z);
        (fib (s (s ?n))) => (plus (fib (s ?n)) (fib ?n));
    }
}

struct Reversal;
rules! {
    impl Reversal {
        (append nil ?y) => ?y;
        (append (cons ?h ?t) ?y) => (cons ?h (append ?t ?y));
        (reverse nil) => nil;
        (reverse (cons ?h ?t)) => (append (reverse ?t) (cons ?h nil));
    }
}

struct Calculus;
rules! {
    impl Calculus {
        transform swap: (add ?a ?b) => (add ?b ?a);
        transform turn: (mul ?a ?b) => (mul ?b ?a);

        (d x) => one;
        (d (add ?u ?v)) => (add (d ?u) (d ?v));
        (d (mul ?u ?v)) => (add (mul (d ?u) ?v) (mul ?u (d ?v)));
        (d (neg ?u)) => (neg (d ?u));
        (d (sin ?u)) => (mul (cos ?u) (d ?u));
        (d (cos ?u)) => (neg (mul (sin ?u) (d ?u)));
        (d (exp ?u)) => (mul (exp ?u) (d ?u));
        (d _) => zero;
        (add ?u zero) with add[swap] => ?u;
        (mul _ zero) with mul[turn] => zero;
        (mul ?u one) with mul[turn] => ?u;
        (neg zero) => zero;
        (neg (neg ?u)) => ?u;
    }
}

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Rules, name, prepare);
    vec![
        add("fib", || {
            let calls = [17, 18].map(|n| list!(fib {numeral(n)}));
            contest(Peano, "PEANO", calls.into(), by_hand::fib)
        }),
        add("reverse", || {
            let calls = [100, 200].map(|length| list!(reverse {chain(length)}));
            contest(Reversal, "REVERSAL", calls.into(), by_hand::reverse)
        }),
        add("differentiate", || {
            let mut rng = seeded();
            let calls = (0..100).map(|_| list!(d {formula(&mut rng, 8)}));
            contest(Calculus, "CALCULUS", calls.collect(), by_hand::derivative)
        }),
    ]
}

/// Each of `calls` is `(f argument)`, and `by_hand` is `f`.
fn contest(
    rules: impl Rules + Sync + 'static,
    module: &'static str,
    calls: Vec<Value>,
    by_hand: impl Fn(&Value) -> Value + 'static,
) -> Result<Contest> {
    let rewrites = apart(|| {
        let mut rewrites = 0;
        for call in &calls {
            let count =
                |event: Event<'_>| rewrites += u64::from(matches!(event, Event::Step { .. }));
            rules.watched(count).apply(call)?;
        }
        Ok(rewrites)
    })?;
    Inputs::new(calls, move |call| rules.apply(call).ok())
        .against(Peer::Hand, move |call| call.iter().nth(1).map(&by_hand))
        .against_maude(module, rewrites)
        .map(Inputs::contest)
}

pub fn numeral(n: usize) -> Value {
    (0..n).fold(Value::symbol("z"), |smaller, _| list!(s ?smaller))
}

fn chain(length: usize) -> Value {
    let mut rng = seeded();
    (0..length).fold(Value::symbol("nil"), |rest, _| {
        let letter = Value::symbol(pick(&mut rng, &["a", "b", "c"]));
        list!(cons ?letter ?rest)
    })
}

/// A formula that no rule simplifies, so that Maude has no work to do on it before `d`.
fn formula(rng: &mut Rng, depth: u8) -> Value {
    if depth == 0 {
        return Value::symbol(pick(rng, &["x", "x", "a", "b"]));
    }
    let head = pick(rng, &["add", "add", "mul", "mul", "sin", "cos", "exp"]);
    let arity = if matches!(head, "add" | "mul") { 2 } else { 1 };
    let arguments = (0..arity).map(|_| formula(rng, depth - 1)).collect();
    Value::cons(Value::symbol(head), arguments)
}
