use flipmatch::{Rules, Term, rules};

use Expr::{Add, Neg, Num};

#[derive(Clone, PartialEq, Term)]
enum Expr {
    Num(i64),
    Neg(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
}

struct Mistakes;
rules! {
    impl Rules<Expr> for Mistakes {
        transform swap: Add(a, b) => Add(b, a);
        Add(x, Num(0)) with Add[swop] => x;
        Neg(Neg(x)) with Add[swap] => x;
        [x] => x;
        Neg(x) where Num(0) => x;
        Neg(Num(n)) Num(-n);
        any: Add(x, _) => x;
        hidden: Add(y, _) => y;
    }
}

struct Declared;
rules! { impl Rules<Expr> for Declared { operator Add: commutative; } }

struct Runs;
rules! {
    impl Rules<Vec<Expr>> for Runs {
        Neg(x) => x;
        [all @ ..] where [] = [..all] => [];
        [Num(_)] where [] = [] => [#1];
        [#behind(Num(0)), Num(1)] => [];
    }
}

struct WrongField;
rules! { impl Rules<Expr> for WrongField { Neg(Num(n)) => Neg(n); Add(x, _) => Num(Neg(x)); } }

fn main() {
    // A set with a mistake adds no error where it is used.
    _ = Mistakes.normalize(&Add(Num(0).into(), Neg(Num(1).into()).into()));
}
