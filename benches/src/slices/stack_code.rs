//! Optimizing the code of a small stack machine.

use flipmatch::{match_pat, replace_all};

use crate::harness::{Answer, Benchmark, Group, Inputs, Peer, seeded};
use Op::{Add, Dup, Load, Mul, Neg, Pop, Push, Store, Swap};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Op {
    Push(i32),
    Load(u8),
    Store(u8),
    Add,
    Mul,
    Neg,
    Dup,
    Swap,
    Pop,
}

impl Answer for Op {
    fn text(&self) -> String {
        format!("{self:?}")
    }
}

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Slices, name, prepare);
    vec![
        add("peephole", || {
            Ok(Inputs::new(programs(100, 200), |code| peephole(code))
                .against(Peer::Hand, |code| peephole_by_hand(code))
                .contest())
        }),
        add("store-gap-load", || {
            Ok(Inputs::new(programs(1000, 40), |code| reload(code))
                .against(Peer::Hand, |code| reload_by_hand(code))
                .contest())
        }),
    ]
}

fn programs(count: usize, length: usize) -> Vec<Vec<Op>> {
    let mut rng = seeded();
    let mut op = || match rng.usize(..13) {
        0..3 => Push(rng.i32(..).rem_euclid(4)),
        3..5 => Load(rng.u8(..12)),
        5..7 => Store(rng.u8(..12)),
        other => [Add, Mul, Neg, Dup, Swap, Pop][other - 7],
    };
    (0..count)
        .map(|_| (0..length).map(|_| op()).collect())
        .collect()
}

fn peephole(code: &[Op]) -> Vec<Op> {
    replace_all!(code, {
        [Push(a), Push(b), Add] => [Push(a + b)],
        [Push(a), Push(b), Mul] => [Push(a * b)],
        [Push(0), Add] => [],
        [Push(1), Mul] => [],
        [Push(a), Neg] => [Push(-a)],
        [Push(_) | Load(_) | Dup, Pop] => [],
        [Swap, Swap] => [],
        [Neg, Neg] => [],
        [Store(slot), Load(slot)] => [Dup, Store(*slot)],
    })
}

fn peephole_by_hand(mut code: &[Op]) -> Vec<Op> {
    let mut out = Vec::with_capacity(code.len());
    loop {
        code = match code {
            [Push(a), Push(b), Add, rest @ ..] => {
                out.push(Push(a + b));
                rest
            }
            [Push(a), Push(b), Mul, rest @ ..] => {
                out.push(Push(a * b));
                rest
            }
            [Push(a), Neg, rest @ ..] => {
                out.push(Push(-a));
                rest
            }
            [Push(0), Add, rest @ ..]
            | [Push(1), Mul, rest @ ..]
            | [Push(_) | Load(_) | Dup, Pop, rest @ ..]
            | [Swap, Swap, rest @ ..]
            | [Neg, Neg, rest @ ..] => rest,
            [Store(slot), Load(again), rest @ ..] if slot == again => {
                out.extend([Dup, Store(*slot)]);
                rest
            }
            [op, rest @ ..] => {
                out.push(*op);
                rest
            }
            [] => return out,
        }
    }
}

/// The length of the gap between the first store that is loaded again and its load.
fn reload(code: &[Op]) -> Option<usize> {
    match_pat!(code, [.., Store(slot), gap @ .., Load(slot), ..] => gap.len())
}

fn reload_by_hand(mut code: &[Op]) -> Option<usize> {
    while let [op, rest @ ..] = code {
        if let Store(slot) = op
            && let Some(gap) = rest
                .iter()
                .position(|op| matches!(op, Load(at) if at == slot))
        {
            return Some(gap);
        }
        code = rest;
    }
    None
}
