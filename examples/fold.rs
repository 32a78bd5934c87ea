//! A constant folder on a boxed enum: `cargo run --example fold`.

use flipmatch::{RuleError, Rules, Term, rules};

use Expr::{Add, If, Mul, Neg, Num, Var};

#[derive(Clone, Debug, PartialEq, Term)]
enum Expr {
    Num(i64),
    Var(usize),
    Neg(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
    /// Any number but 0 is true.
    If {
        test: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
}

struct Fold;
rules! {
    impl Rules<Expr> for Fold {
        transform swap: Add(a, b) => Add(b, a);
        transform turn: Mul(a, b) => Mul(b, a);

        Neg(Num(a)) => Num(a.wrapping_neg());
        Add(Num(a), Num(b)) => Num(a.wrapping_add(*b));
        Mul(Num(a), Num(b)) => Num(a.wrapping_mul(*b));

        Neg(Neg(x)) => x;
        Add(x, Num(0)) with Add[swap] => x;
        Add(x, Neg(x)) with Add[swap] => Num(0);
        Mul(x, Num(1)) with Mul[turn] => x;
        Mul(_, Num(0)) with Mul[turn] => Num(0);

        // Constants that a variable keeps apart are brought together.
        Add(Add(x, a @ Num(_)), b @ Num(_)) with Add[swap] => Add(x, Add(a, b));
        Mul(Mul(x, a @ Num(_)), b @ Num(_)) with Mul[turn] => Mul(x, Mul(a, b));

        If { test: Num(0), otherwise, .. } => otherwise;
        If { test: Num(_), then, .. } => then;
        If { then: same, otherwise: same, .. } => same;
    }
}

fn add(a: Expr, b: Expr) -> Expr {
    Add(a.into(), b.into())
}

fn mul(a: Expr, b: Expr) -> Expr {
    Mul(a.into(), b.into())
}

fn choice(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    If {
        test: test.into(),
        then: then.into(),
        otherwise: otherwise.into(),
    }
}

/// `if x - x { 7 } else { 2 + (y * 1 + 2 * 20) }`
fn sample() -> Expr {
    let sum = add(Num(2), add(mul(Var(1), Num(1)), mul(Num(2), Num(20))));
    choice(add(Var(0), Neg(Var(0).into())), Num(7), sum)
}

fn value(expr: &Expr, variables: &[i64]) -> i64 {
    let of = |expr| value(expr, variables);
    match expr {
        Num(number) => *number,
        Var(index) => variables[*index],
        Neg(a) => of(a).wrapping_neg(),
        Add(a, b) => of(a).wrapping_add(of(b)),
        Mul(a, b) => of(a).wrapping_mul(of(b)),
        If {
            test,
            then,
            otherwise,
        } => of(if of(test) == 0 { otherwise } else { then }),
    }
}

fn main() -> Result<(), RuleError> {
    for expr in [sample(), Fold.normalize(&sample())?] {
        println!("{expr:?}\n  gives {}", value(&expr, &[3, 100]));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folds_the_sample() {
        assert_eq!(Fold.normalize(&sample()), Ok(add(Var(1), Num(42))));
    }

    fn random(rng: &mut fastrand::Rng, depth: usize) -> Expr {
        let (kind, small) = (rng.usize(..if depth == 0 { 2 } else { 8 }), rng.u8(..3));
        let mut inner = || random(rng, depth - 1);
        match kind {
            0 => Num(small.into()),
            1 => Var(small.into()),
            2 => Neg(inner().into()),
            3 | 4 => add(inner(), inner()),
            5 | 6 => mul(inner(), inner()),
            _ => choice(inner(), inner(), inner()),
        }
    }

    #[test]
    fn random_expressions_keep_their_value_and_fold_no_further() {
        let (mut rng, mut changed) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..1000 {
            let (expr, variables) = (random(&mut rng, 5), [(); 3].map(|()| rng.i64(-2..9)));
            let folded = Fold.normalize(&expr).unwrap();
            assert_eq!(
                value(&folded, &variables),
                value(&expr, &variables),
                "{expr:?}"
            );
            assert_eq!(Fold.normalize(&folded).unwrap(), folded);
            changed += usize::from(folded != expr);
        }
        assert!(changed > 500, "only {changed} expressions changed");
    }
}
