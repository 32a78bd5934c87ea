//! Sequence and commutative matching beside `matchpy`, and a search of one term beside `egg`.

use egg::{EGraph, Pattern, Searcher, SymbolLang};
use fastrand::Rng;
use flipmatch::{Value, list, match_all, match_pat};

use crate::harness::{Benchmark, Group, Inputs, Peer, pick, seeded};

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Terms, name, prepare);
    vec![
        add("sequence-all-ways", || {
            let count = |term: &Value| match_all!(term, (f ??u a ??v b ??w) => (u, v, w)).len();
            Inputs::new(each(|rng| call(rng, "f", 8)), count)
                .against_script(Peer::MatchPy, "all_ways")
                .map(Inputs::contest)
        }),
        add("sequence-repeat", || {
            let has_repeat = |term: &Value| match_pat!(term, (f $ ?x ?y $ ?x ?y $));
            Inputs::new(each(|rng| call(rng, "f", 8)), has_repeat)
                .against_script(Peer::MatchPy, "repeat")
                .map(Inputs::contest)
        }),
        add("commutative-flat", || {
            let has_both = |term: &Value| match_pat!(term, (times #any_order(a b $)));
            Inputs::new(each(|rng| call(rng, "times", 12)), has_both)
                .against_script(Peer::MatchPy, "both_factors")
                .map(Inputs::contest)
        }),
        add("commutative-nested", || {
            Inputs::new(each(sum_of_products), has_common_factor)
                .against_script(Peer::MatchPy, "common_factor")
                .map(Inputs::contest)
        }),
        add("search-one-term", || {
            let pattern: Pattern<SymbolLang> = "(+ (* ?a ?x) (* ?b ?x))".parse()?;
            let mut rng = seeded();
            let terms = (0..16).map(|_| with_graph(arithmetic(&mut rng, 10)));
            let inputs = terms.collect::<anyhow::Result<_>>()?;
            Ok(Inputs::new(inputs, |(term, _)| factorings(term))
                .against(Peer::Egg, move |(_, graph)| pattern.n_matches(graph))
                .contest())
        }),
    ]
}

fn has_common_factor(sum: &Value) -> bool {
    match_pat!(sum, (plus #any_order((times #any_order(?x _)) (times #any_order(?x _)) $)))
}

fn factorings(term: &Value) -> usize {
    match_all!(term, #deep((+ (* ?a ?x) (* ?b ?x))) => (a, b, x)).len()
}

fn each(mut make: impl FnMut(&mut Rng) -> Value) -> Vec<Value> {
    let mut rng = seeded();
    (0..100).map(|_| make(&mut rng)).collect()
}

/// One of the first `choices` letters.
fn letter(rng: &mut Rng, choices: u8) -> Value {
    Value::symbol(&char::from(b'a' + rng.u8(..choices)).to_string())
}

fn call(rng: &mut Rng, head: &str, letters: u8) -> Value {
    let arguments = (0..rng.u8(6..16)).map(|_| letter(rng, letters));
    Value::cons(Value::symbol(head), arguments.collect())
}

fn sum_of_products(rng: &mut Rng) -> Value {
    let products = (0..rng.u8(2..7)).map(|_| list!(times {letter(rng, 26)} {letter(rng, 26)}));
    Value::cons(Value::symbol("plus"), products.collect())
}

/// A left operand is never used twice, so egg, which merges equal subterms, counts as we do.
fn arithmetic(rng: &mut Rng, depth: u8) -> Value {
    if depth == 0 {
        return rng.u64(..1 << 60).into();
    }
    let operator = Value::symbol(pick(rng, &["+", "*"]));
    let left = arithmetic(rng, depth - 1);
    let right = if rng.u8(..4) == 0 {
        letter(rng, 2)
    } else {
        arithmetic(rng, depth - 1)
    };
    list!(?operator ?left ?right)
}

/// egg's graph is built outside the timed passes.
fn with_graph(term: Value) -> anyhow::Result<(Value, EGraph<SymbolLang, ()>)> {
    let mut graph = EGraph::default();
    graph.add_expr(&term.to_string().parse()?);
    graph.rebuild();
    Ok((term, graph))
}
