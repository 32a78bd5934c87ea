use flipmatch::{Term, patterns, rules};

patterns! {
    digit -> u8 = { text("0") => 0, text("1") => 1 }
    sign = text("-") pub number -> u8 = text(#sign() n @ #digit()) => n;
    sign = text("+");
}

#[derive(Clone, Term)]
enum Expr {
    Nil,
    Neg(Box<Expr>),
}
use Expr::Neg;

struct Untyped;
rules! { impl Untyped { Neg(Neg(x)) => x; Neg(x) => x; } }

struct Marked;
rules! { impl Rules<Expr> for Marked { Neg(Neg(?x)) => x; } }

struct Tests;
rules! {
    impl Tests {
        (f ?a) where a.is_number() => 1;
        (g ?a) if ?a > 0 => 1;
    }
}

fn main() {
    let _ = Neg(Box::new(Expr::Nil));
}
