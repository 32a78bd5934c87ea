use std::collections::HashMap;

use flipmatch::{Value, flip, match_pat};

enum Expr {
    Nil,
    Num(i64),
    Add(Box<Expr>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
}
use Expr::{Add, Call, Nil, Num};

fn wrappers(e: &Expr, map: &HashMap<String, u8>, value: &Value) {
    match_pat!(e, Nil);
    match_pat!(map, #fields("a": 1));
    match_pat!(value, (a, b) => (a, b));
    match_pat!(value, (define, ?name));
}

fn fields(e: &Expr) {
    match_pat!(e, Add(_));
    match_pat!(e, Add(x) => x);
    match_pat!(e, Add(box x, _) => x);
}

fn formats(e: &Expr, all: &[Expr]) {
    flip!(e, Call(f, [a, b]) => Add(f, Add(a, b)));
    flip!(e, Add(a, _) => Num(a));
    flip!(all, [Add(a, b)] => [Add(b, a)]);
    flip!(all, [Add(a, _)] => [Num(a)]);
}

fn main() {
    let _ = Nil;
}
