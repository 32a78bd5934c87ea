//! Node patterns on typed trees.

mod arenas;
mod deep;
mod formats;
mod forms;
mod pointers;

use std::rc::Rc;

use flipmatch::Term;

use Expr::{Add, Call, Neg, Num, Var};

#[derive(Clone, Debug, PartialEq, Term)]
enum Expr {
    Num(i64),
    Var(String),
    Add(Box<Expr>, Box<Expr>),
    Neg(Rc<Expr>),
    Call(String, Vec<Expr>),
}

fn var(name: &str) -> Expr {
    Var(name.into())
}

fn add(left: Expr, right: Expr) -> Expr {
    Add(Box::new(left), Box::new(right))
}

fn neg(inner: Expr) -> Expr {
    Neg(Rc::new(inner))
}

fn call(name: &str, arguments: impl Into<Vec<Expr>>) -> Expr {
    Call(name.into(), arguments.into())
}
