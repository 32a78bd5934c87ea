#![deny(unused_variables)]

use flipmatch::match_pat;

fn main() {
    let pair = (Some(1), Some(1));
    match_pat!(pair, (Some(first), Some(frist)) => *first);
    match_pat!(pair, (Some(same), Some(same)));
    match_pat!(pair, (Some(tested), Some(_ignored)) if *tested > 0);
    match_pat!([1, 2], [older, notation]);
}

#[derive(Clone, flipmatch::Term)]
enum Expr {
    Zero,
    Minus(Box<Expr>, Box<Expr>),
}

struct Cancel;
flipmatch::rules! {
    impl Rules<Expr> for Cancel {
        Expr::Minus(same, smae) => Expr::Zero;
    }
}
