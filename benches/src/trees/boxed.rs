use flipmatch::{Term, match_pat};

use Expr::{Add, Div, Mul, Neg, Num, Sub, Var};

#[derive(PartialEq, Term)]
pub enum Expr {
    Num(i64),
    Var(u8),
    Neg(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Sub(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
    Div(Box<Expr>, Box<Expr>),
}

pub fn random(rng: &mut fastrand::Rng, depth: usize) -> Expr {
    let (kind, small) = (rng.usize(..if depth == 0 { 2 } else { 7 }), rng.u8(..3));
    let mut below = || Box::new(random(rng, depth - 1));
    match kind {
        0 => Num(small.into()),
        1 => Var(small),
        2 => Neg(below()),
        3 => Add(below(), below()),
        4 => Sub(below(), below()),
        5 => Mul(below(), below()),
        _ => Div(below(), below()),
    }
}

/// The number of the first law that applies, and the constant that it gives. The laws are in the
/// order of a textbook, by kind and not by operator.
pub fn classify(expr: &Expr) -> (u8, i64) {
    match_pat!(expr, {
        Add(Num(a), Num(b)) => (1, a + b),
        Sub(Num(a), Num(b)) => (2, a - b),
        Mul(Num(a), Num(b)) => (3, a * b),
        Neg(Num(a)) => (4, -a),
        Add(#any_order(_, Num(0))) => (5, 0),
        Sub(_, Num(0)) => (6, 0),
        Mul(#any_order(_, Num(1))) => (7, 0),
        Div(_, Num(1)) => (8, 0),
        Mul(#any_order(_, Num(0))) => (9, 0),
        Div(Num(0), _) => (10, 0),
        Sub(x, x) => (11, 0),
        Div(x, x) => (12, 1),
        Add(x, Neg(x)) => (13, 0),
        Neg(Neg(_)) => (14, 0),
        Add(_, Neg(_)) => (15, 0),
        Sub(_, Neg(_)) => (16, 0),
        Mul(Neg(_), Neg(_)) => (17, 0),
        Add(Mul(x, _), Mul(x, _)) => (18, 0),
        Mul(Num(a), Mul(Num(b), _)) => (19, a * b),
        Div(Div(_, _), _) => (20, 0),
        _ => (0, 0),
    })
}

pub fn classify_by_hand(expr: &Expr) -> (u8, i64) {
    match expr {
        Add(left, right) => match (&**left, &**right) {
            (Num(a), Num(b)) => (1, a + b),
            (_, Num(0)) | (Num(0), _) => (5, 0),
            (x, Neg(y)) if *x == **y => (13, 0),
            (_, Neg(_)) => (15, 0),
            (Mul(x, _), Mul(y, _)) if x == y => (18, 0),
            _ => (0, 0),
        },
        Sub(left, right) => match (&**left, &**right) {
            (Num(a), Num(b)) => (2, a - b),
            (_, Num(0)) => (6, 0),
            (x, y) if x == y => (11, 0),
            (_, Neg(_)) => (16, 0),
            _ => (0, 0),
        },
        Mul(left, right) => match (&**left, &**right) {
            (Num(a), Num(b)) => (3, a * b),
            (_, Num(1)) | (Num(1), _) => (7, 0),
            (_, Num(0)) | (Num(0), _) => (9, 0),
            (Neg(_), Neg(_)) => (17, 0),
            (Num(a), Mul(inner, _)) => match **inner {
                Num(b) => (19, a * b),
                _ => (0, 0),
            },
            _ => (0, 0),
        },
        Div(left, right) => match (&**left, &**right) {
            (_, Num(1)) => (8, 0),
            (Num(0), _) => (10, 0),
            (x, y) if x == y => (12, 1),
            (Div(..), _) => (20, 0),
            _ => (0, 0),
        },
        Neg(inner) => match **inner {
            Num(a) => (4, -a),
            Neg(_) => (14, 0),
            _ => (0, 0),
        },
        Num(_) | Var(_) => (0, 0),
    }
}

/// The variable of the first `x / 0`.
pub fn divides_by_zero(expr: &Expr) -> Option<u8> {
    match_pat!(expr, #deep(Div(Var(x @ 1..), Num(0))) => *x)
}

pub fn divides_by_zero_by_hand(expr: &Expr) -> Option<u8> {
    if let Div(left, right) = expr
        && let (Var(x @ 1..), Num(0)) = (&**left, &**right)
    {
        return Some(*x);
    }
    match expr {
        Num(_) | Var(_) => None,
        Neg(inner) => divides_by_zero_by_hand(inner),
        Add(left, right) | Sub(left, right) | Mul(left, right) | Div(left, right) => {
            divides_by_zero_by_hand(left).or_else(|| divides_by_zero_by_hand(right))
        }
    }
}
