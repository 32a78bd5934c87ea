use flipmatch::match_pat;

use super::boxed::Expr;
use Node::{Add, Div, Mul, Neg, Num, Sub, Var};

#[derive(PartialEq)]
pub enum Node {
    Num(i64),
    Var(u8),
    Neg(usize),
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
}

/// Keeps each node once, so that equal trees have one id.
pub fn add(expr: &Expr, graph: &mut Vec<Node>) -> usize {
    let mut id = |below: &Expr| add(below, graph);
    let node = match expr {
        Expr::Num(n) => Num(*n),
        Expr::Var(name) => Var(*name),
        Expr::Neg(inner) => Neg(id(inner)),
        Expr::Add(left, right) => Add(id(left), id(right)),
        Expr::Sub(left, right) => Sub(id(left), id(right)),
        Expr::Mul(left, right) => Mul(id(left), id(right)),
        Expr::Div(left, right) => Div(id(left), id(right)),
    };
    graph.iter().position(|it| *it == node).unwrap_or_else(|| {
        graph.push(node);
        graph.len() - 1
    })
}

pub fn classify(id: usize, graph: &[Node]) -> (u8, i64) {
    match_pat!(id in graph, {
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

pub fn classify_by_hand(id: usize, graph: &[Node]) -> (u8, i64) {
    match graph[id] {
        Add(left, right) => match (&graph[left], &graph[right]) {
            (Num(a), Num(b)) => (1, a + b),
            (_, Num(0)) | (Num(0), _) => (5, 0),
            (_, Neg(y)) if left == *y => (13, 0),
            (_, Neg(_)) => (15, 0),
            (Mul(x, _), Mul(y, _)) if x == y => (18, 0),
            _ => (0, 0),
        },
        Sub(left, right) => match (&graph[left], &graph[right]) {
            (Num(a), Num(b)) => (2, a - b),
            (_, Num(0)) => (6, 0),
            _ if left == right => (11, 0),
            (_, Neg(_)) => (16, 0),
            _ => (0, 0),
        },
        Mul(left, right) => match (&graph[left], &graph[right]) {
            (Num(a), Num(b)) => (3, a * b),
            (_, Num(1)) | (Num(1), _) => (7, 0),
            (_, Num(0)) | (Num(0), _) => (9, 0),
            (Neg(_), Neg(_)) => (17, 0),
            (Num(a), Mul(inner, _)) => match graph[*inner] {
                Num(b) => (19, a * b),
                _ => (0, 0),
            },
            _ => (0, 0),
        },
        Div(left, right) => match (&graph[left], &graph[right]) {
            (_, Num(1)) => (8, 0),
            (Num(0), _) => (10, 0),
            _ if left == right => (12, 1),
            (Div(..), _) => (20, 0),
            _ => (0, 0),
        },
        Neg(inner) => match graph[inner] {
            Num(a) => (4, -a),
            Neg(_) => (14, 0),
            _ => (0, 0),
        },
        Num(_) | Var(_) => (0, 0),
    }
}
