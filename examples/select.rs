//! Instruction selection over an IR in an arena, `la_arena`'s: `cargo run --example select`.

use flipmatch::{Term, match_all, match_pat};
use la_arena::{Arena, Idx};

use Node::{Add, Const, Load, Mul, Param, Shl, Sub};

type Id = Idx<Node>;
type Graph = Arena<Node>;

#[derive(Debug, PartialEq, Term)]
enum Node {
    Param(char),
    Const(i64),
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
    Shl(Id, Id),
    Load(Id),
}

/// The exponent of a constant that is a power of two.
fn log2(node: &Node) -> Option<u32> {
    match_pat!(node, Const(n @ 1..) if n.count_ones() == 1 => n.ilog2())
}

/// Covers the tree at `id` with the largest instructions that fit.
fn select(id: Id, graph: &Graph) -> String {
    let each = |id: &Id| select(*id, graph);
    match_pat!(id in graph, {
        Load(Add(#any_order(base, Shl(index, Const(scale @ 1..=3))))) => {
            format!("load[{} + {}*{}]", each(base), each(index), 1 << scale)
        }
        Load(Add(#any_order(base, Const(offset)))) => format!("load[{} + {offset}]", each(base)),
        Load(address) => format!("load[{}]", each(address)),
        Add(#any_order(x, Const(0))) | Mul(#any_order(x, Const(1))) => each(x),
        Add(#any_order(Mul(a, b), c)) => format!("madd({}, {}, {})", each(a), each(b), each(c)),
        Sub(x, x) => "0".into(),
        Mul(#any_order(x, #via(log2, bits))) => format!("shl({}, {bits})", each(x)),
        _ => match &graph[id] {
            Param(name) => name.to_string(),
            Const(n) => n.to_string(),
            Add(a, b) => format!("add({}, {})", each(a), each(b)),
            Sub(a, b) => format!("sub({}, {})", each(a), each(b)),
            Mul(a, b) => format!("mul({}, {})", each(a), each(b)),
            Shl(a, b) => format!("shl({}, {})", each(a), each(b)),
            Load(_) => unreachable!("an arm above takes every load"),
        },
    })
}

/// The parameters that an address depends on.
fn in_addresses(id: Id, graph: &Graph) -> String {
    String::from_iter(match_all!(id in graph, #deep(Load(#deep(Param(name)))) => name))
}

/// `p[i] + x * 8 * p[2] + (x - x)`, for eight-byte elements.
fn sample(graph: &mut Graph) -> Id {
    let [p, i, x] = ['p', 'i', 'x'].map(|name| graph.alloc(Param(name)));
    let [three, eight, sixteen] = [3, 8, 16].map(|n| graph.alloc(Const(n)));
    let scaled = graph.alloc(Shl(i, three));
    let [element, third] = [Add(scaled, p), Add(p, sixteen)].map(|address| {
        let address = graph.alloc(address);
        graph.alloc(Load(address))
    });
    let factor = graph.alloc(Mul(eight, x));
    let product = graph.alloc(Mul(factor, third));
    let (sum, zero) = (graph.alloc(Add(element, product)), graph.alloc(Sub(x, x)));
    graph.alloc(Add(sum, zero))
}

fn main() {
    let mut graph = Graph::new();
    let root = sample(&mut graph);
    println!("{}", select(root, &graph));
    println!("addresses depend on {}", in_addresses(root, &graph));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_the_largest_instructions() {
        let mut graph = Graph::new();
        let root = sample(&mut graph);
        assert_eq!(
            select(root, &graph),
            "add(madd(shl(x, 3), load[p + 16], load[p + i*8]), 0)"
        );
        assert_eq!(in_addresses(root, &graph), "ipp");
    }

    #[test]
    fn only_one_id_twice_cancels() {
        let mut graph = Graph::new();
        let [a, b] = [(); 2].map(|()| graph.alloc(Param('x')));
        let difference = graph.alloc(Sub(a, b));
        assert_eq!(select(difference, &graph), "sub(x, x)");
    }
}
