//! Node patterns beside the best `match`, on a boxed tree and on an arena.

mod arena;
mod boxed;

use crate::harness::{Benchmark, Group, Inputs, Peer, seeded};
use boxed::Expr;

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Trees, name, prepare);
    vec![
        add("20-arms-boxed", || {
            Ok(Inputs::new(trees(4000, 2), boxed::classify)
                .against(Peer::Hand, boxed::classify_by_hand)
                .contest())
        }),
        add("20-arms-arena", || {
            let mut graph = Vec::new();
            let roots = trees(4000, 2)
                .iter()
                .map(|it| arena::add(it, &mut graph))
                .collect();
            let graph = &*graph.leak();
            Ok(Inputs::new(roots, |id| arena::classify(*id, graph))
                .against(Peer::Hand, |id| arena::classify_by_hand(*id, graph))
                .contest())
        }),
        add("deep", || {
            Ok(Inputs::new(trees(200, 12), boxed::divides_by_zero)
                .against(Peer::Hand, boxed::divides_by_zero_by_hand)
                .contest())
        }),
    ]
}

fn trees(count: usize, depth: usize) -> Vec<Expr> {
    let mut rng = seeded();
    (0..count).map(|_| boxed::random(&mut rng, depth)).collect()
}
