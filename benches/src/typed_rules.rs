//! Rules on a boxed enum and on a `Vec`, beside the functions that one would write for each.

use flipmatch::{Rules, Term, rules};

use crate::harness::{Answer, Benchmark, Group, Inputs, Peer, seeded};
use Expr::{Add, Mul, Neg, Num, Var};

#[derive(Clone, Debug, PartialEq, Term)]
enum Expr {
    Num(i64),
    Var(u32),
    Neg(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Op {
    Push(i32),
    Load(u8),
    Add,
    Mul,
    Neg,
    Dup,
    Swap,
    Pop,
}

impl Answer for Expr {
    fn text(&self) -> String {
        format!("{self:?}")
    }
}
impl Answer for Op {
    fn text(&self) -> String {
        format!("{self:?}")
    }
}

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::TypedRules, name, prepare);
    vec![
        add("simplify", || {
            let mut rng = seeded();
            let trees = (0..100).map(|_| tree(&mut rng, 8)).collect();
            Ok(Inputs::new(trees, |tree| Simplify.normalize(tree).ok())
                .against(Peer::Hand, |tree| Some(simplify(tree)))
                .contest())
        }),
        add("peephole", || {
            // The processor learns the branches of a hundred programs, for one side or the other.
            Ok(
                Inputs::new(programs(2000, 200), |code| Peephole.normalize(code).ok())
                    .against(Peer::Hand, |code| Some(peephole(code)))
                    .contest(),
            )
        }),
    ]
}

fn tree(rng: &mut fastrand::Rng, depth: usize) -> Expr {
    let kind = rng.usize(if depth == 0 {
        0..2
    } else if depth < 4 {
        0..8
    } else {
        2..8
    });
    match kind {
        0 => Num(rng.i64(0..6)),
        1 => Var(rng.u32(..4)),
        2 => Neg(tree(rng, depth - 1).into()),
        3..6 => Add(tree(rng, depth - 1).into(), tree(rng, depth - 1).into()),
        _ => Mul(tree(rng, depth - 1).into(), tree(rng, depth - 1).into()),
    }
}

struct Simplify;
rules! {
    impl Rules<Expr> for Simplify {
        transform swap: Add(a, b) => Add(b, a);
        transform turn: Mul(a, b) => Mul(b, a);

        Add(Num(a), Num(b)) => Num(a.wrapping_add(*b));
        Add(x, Num(0)) with Add[swap] => x;
        Add(Neg(a), Neg(b)) => Neg(Add(a, b));
        Mul(Num(a), Num(b)) => Num(a.wrapping_mul(*b));
        Mul(_, Num(0)) with Mul[turn] => Num(0);
        Mul(x, Num(1)) with Mul[turn] => x;
        Neg(Num(a)) => Num(a.wrapping_neg());
        Neg(Neg(x)) => x;
    }
}

/// Each constructor takes its operands unboxed, so a node that folds away is never allocated.
fn simplify(tree: &Expr) -> Expr {
    match tree {
        Num(n) => Num(*n),
        Var(v) => Var(*v),
        Neg(a) => neg(simplify(a)),
        Add(a, b) => add(simplify(a), simplify(b)),
        Mul(a, b) => match (simplify(a), simplify(b)) {
            (Num(a), Num(b)) => Num(a.wrapping_mul(b)),
            (Num(0), _) | (_, Num(0)) => Num(0),
            (Num(1), x) | (x, Num(1)) => x,
            (a, b) => Mul(a.into(), b.into()),
        },
    }
}

fn neg(a: Expr) -> Expr {
    match a {
        Num(a) => Num(a.wrapping_neg()),
        Neg(x) => *x,
        a => Neg(a.into()),
    }
}

fn add(a: Expr, b: Expr) -> Expr {
    match (a, b) {
        (Num(a), Num(b)) => Num(a.wrapping_add(b)),
        (Num(0), x) | (x, Num(0)) => x,
        (Neg(a), Neg(b)) => neg(add(*a, *b)),
        (a, b) => Add(a.into(), b.into()),
    }
}

fn programs(count: usize, length: usize) -> Vec<Vec<Op>> {
    let mut rng = seeded();
    let mut op = || match rng.usize(..12) {
        0..4 => Op::Push(rng.i32(0..4)),
        4..6 => Op::Load(rng.u8(..12)),
        other => [Op::Add, Op::Mul, Op::Neg, Op::Dup, Op::Swap, Op::Pop][other - 6],
    };
    (0..count)
        .map(|_| (0..length).map(|_| op()).collect())
        .collect()
}

struct Peephole;
rules! {
    impl Rules<Vec<Op>> for Peephole {
        [Op::Push(a), Op::Push(b), Op::Add] => [Op::Push(a.wrapping_add(*b))];
        [Op::Push(a), Op::Push(b), Op::Mul] => [Op::Push(a.wrapping_mul(*b))];
        [Op::Push(a), Op::Neg] => [Op::Push(a.wrapping_neg())];
        [Op::Push(0), Op::Add] => [];
        [Op::Push(1), Op::Mul] => [];
        [Op::Push(_) | Op::Load(_) | Op::Dup, Op::Pop] => [];
        [Op::Swap, Op::Swap] => [];
        [Op::Neg, Op::Neg] => [];
    }
}

/// Looks only at the end of what it has written. That is enough for these rules, none of which ends
/// in a `Push`.
fn peephole(code: &[Op]) -> Vec<Op> {
    use Op::{Add, Dup, Load, Mul, Neg, Pop, Push, Swap};
    let mut out = Vec::with_capacity(code.len());
    for &op in code {
        match (&mut out[..], op) {
            ([.., Push(a), Push(b)], Add) => {
                *a = a.wrapping_add(*b);
                out.pop();
            }
            ([.., Push(a), Push(b)], Mul) => {
                *a = a.wrapping_mul(*b);
                out.pop();
            }
            ([.., Push(a)], Neg) => *a = a.wrapping_neg(),
            ([.., Push(0)], Add)
            | ([.., Push(1)], Mul)
            | ([.., Push(_) | Load(_) | Dup], Pop)
            | ([.., Swap], Swap)
            | ([.., Neg], Neg) => _ = out.pop(),
            _ => out.push(op),
        }
    }
    out
}
