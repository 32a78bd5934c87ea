#[derive(Clone)]
enum Expr {
    Num(i64),
    Neg(Box<Expr>),
}

struct Simplify;
flipmatch::rules! { impl Rules<Expr> for Simplify { Expr::Neg(Expr::Neg(x)) => x; } }

fn main() {}
