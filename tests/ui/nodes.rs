use flipmatch::{Term, flip, match_pat, patterns, replace};

#[derive(Term)]
enum Expr {
    Num(i64),
    Add(Box<Expr>, Box<Expr>),
    Call(Vec<Expr>),
}
use Expr::{Add, Call, Num};

enum Node {
    Const(i64),
    Neg(usize),
}

fn types(e: &Expr, node: &Node, graph: &[Node]) {
    match_pat!(e, Add(Node::Const(_), _));
    match_pat!(e, Add(Expr::Sum(_), _));
    match_pat!(e, Num("one"));
    match_pat!(e, Add([_], _));
    match_pat!(e, Num(text("a")));
    match_pat!(e, Call(#fields("a": _)));
    match_pat!(e, Add(x, Num(x)));
    match_pat!(node, Node::Neg(Node::Const(0)));
    match_pat!(node, #deep(Node::Const(0)));
    match_pat!(0_usize in graph, #deep(Node::Const(0)));
    flip!(e, Add(a, b) => Add(b, a));
    flip!(e, Num(_) => Num("one"));
}

fn forms(e: &mut Expr, graph: &[Node]) {
    match_pat!(e, Add(#any_order(Num(0), ..)));
    match_pat!(e, Call(args @ ..));
    match_pat!(e, node(..));
    match_pat!(0 in graph, (a b));
    match_pat!(e, node(#fields("a": _, b: _)));
    replace!(0 in graph, Node::Neg(x) => x = 1);
    replace!(e, Add(#via(f, x), _) => x = Num(1));
}

patterns! {
    constant = Num(_);
    sum: Node in graph = Node::Neg(_);
    again: Expr = node(#or(Num(_), #again()));
}

#[derive(Term)]
struct Odd(#[term(ignore)] u8);

fn main() {}
