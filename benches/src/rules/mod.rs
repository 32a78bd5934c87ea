//! Rule sets beside the same rules as Rust functions, and in Maude.

mod by_hand;
mod operators;
mod programs;

use anyhow::Result;
use fastrand::Rng;
use flipmatch::{Event, Rules, Value, list, rules};

use crate::harness::{Agreement, Benchmark, Contest, Group, Inputs, Peer, apart, pick, seeded};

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

type Prepare = fn() -> Result<Contest>;

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Rules, name, prepare);
    let mut all = vec![
        add("fib", || {
            let calls = [17, 18].map(|n| list!(fib {numeral(n)}));
            contest(Peano, "PEANO", calls.into(), Some(by_hand::fib))
        }),
        add("reverse", || {
            let calls = [100, 200].map(|length| list!(reverse {chain(length)}));
            contest(Reversal, "REVERSAL", calls.into(), None)
        }),
        add("differentiate", || {
            let mut rng = seeded();
            let calls = (0..100).map(|_| list!(d {formula(&mut rng, 8)}));
            contest(
                Calculus,
                "CALCULUS",
                calls.collect(),
                Some(by_hand::derivative),
            )
        }),
    ];
    all.extend(
        programs::ALL
            .into_iter()
            .chain(operators::ALL)
            .map(|(name, prepare)| add(name, prepare)),
    );
    all
}

/// Each of `calls` is `(f argument)`, and `by_hand` is `f`.
fn contest(
    rules: impl Rules + Sync + 'static,
    module: &'static str,
    calls: Vec<Value>,
    by_hand: Option<fn(&Value) -> Value>,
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
    let mut inputs = Inputs::new(calls, move |call| rules.apply(call).ok());
    if let Some(by_hand) = by_hand {
        inputs = inputs.against(Peer::Hand, move |call| call.iter().nth(1).map(by_hand));
    }
    (inputs.against_maude(module, Agreement::Rewrites(rewrites))).map(Inputs::contest)
}

pub fn numeral(n: usize) -> Value {
    (0..n).fold(Value::symbol("z"), |smaller, _| list!(s ?smaller))
}

fn chain(length: usize) -> Value {
    let mut rng = seeded();
    chain_of((0..length).map(|_| Value::symbol(pick(&mut rng, &["a", "b", "c"]))))
}

fn chain_of(elements: impl Iterator<Item = Value>) -> Value {
    elements.fold(
        Value::symbol("nil"),
        |rest, element| list!(cons ?element ?rest),
    )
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
