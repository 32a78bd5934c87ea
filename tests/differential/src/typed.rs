//! The model's typed tree as a user would declare it: boxed, and in an arena.

use flipmatch_model::trees::Tree;

/// A case's number, and the function that the macros made of it.
pub type Compiled = (usize, fn(&Tree) -> Vec<String>);

#[must_use]
pub fn result(arm: usize, values: &[String]) -> String {
    format!("{arm}: {}", values.join(", "))
}

#[must_use]
pub fn unless_empty(result: String) -> Vec<String> {
    Vec::from_iter(Some(result).filter(|it| !it.is_empty()))
}

/// A bound value, as the model writes it.
pub trait Shown<Graph> {
    fn shown(&self, graph: &Graph) -> String;
}

impl<G> Shown<G> for i64 {
    fn shown(&self, _: &G) -> String {
        self.to_string()
    }
}

impl<G> Shown<G> for str {
    fn shown(&self, _: &G) -> String {
        self.into()
    }
}

impl<G, T: Shown<G>> Shown<G> for [T] {
    fn shown(&self, graph: &G) -> String {
        self.iter()
            .map(|it| it.shown(graph))
            .collect::<Vec<_>>()
            .join(" ")
    }
}

pub mod boxed {
    use std::rc::Rc;
    use std::sync::Arc;

    pub use Expr::{Add, Call, If, Neg, Num, Var};
    use flipmatch::{Term, match_pat, patterns};

    use super::{Shown, Tree};

    #[derive(Clone, PartialEq, Term)]
    pub enum Expr {
        Num(i64),
        Var(String),
        Neg(Rc<Expr>),
        Add(Box<Expr>, Box<Expr>),
        If(Arc<Expr>, Arc<Expr>, Arc<Expr>),
        Call(Vec<Expr>),
    }

    pub struct NoGraph;

    patterns! {
        pub addend(graph: &NoGraph): Expr -> i64 = Add(#any_order(Num(n), _)) => { let _ = graph; *n };
    }

    #[must_use]
    pub fn reversed(node: &Expr) -> Option<(&Expr, &Expr)> {
        match_pat!(node, Add(a, b) => (&**b, &**a))
    }

    /// # Panics
    /// If an operation has no operand, or more than three.
    #[must_use]
    pub fn built(tree: &Tree) -> (Expr, NoGraph) {
        let one = |tree| built(tree).0;
        let node = match (tree, tree.children()) {
            (Tree::Num(number), _) => Num(*number),
            (Tree::Var(name), _) => Var(name.clone()),
            (Tree::Call(_), all) => Call(all.iter().map(one).collect()),
            (_, [a]) => Neg(one(a).into()),
            (_, [a, b]) => Add(one(a).into(), one(b).into()),
            (_, all) => If(
                one(&all[0]).into(),
                one(&all[1]).into(),
                one(&all[2]).into(),
            ),
        };
        (node, NoGraph)
    }

    #[must_use]
    pub fn children(node: &Expr, _: &NoGraph) -> Vec<Rc<Expr>> {
        let all = match node {
            Num(_) | Var(_) => vec![],
            Neg(a) => vec![&**a],
            Add(a, b) => vec![&**a, b],
            If(a, b, c) => vec![&**a, b, c],
            Call(all) => all.iter().collect(),
        };
        all.into_iter().cloned().map(Rc::new).collect()
    }

    #[must_use]
    pub fn changed(old: &Expr, new: &Expr) -> Vec<String> {
        Vec::from_iter((old != new).then(|| new.shown(&NoGraph)))
    }

    impl Shown<NoGraph> for Rc<Expr> {
        fn shown(&self, graph: &NoGraph) -> String {
            Expr::shown(self, graph)
        }
    }

    impl Shown<NoGraph> for Expr {
        fn shown(&self, graph: &NoGraph) -> String {
            match self {
                Num(number) => format!("#{number}"),
                Var(name) => format!("'{name}"),
                Call(all) => format!("[{}]", all.shown(graph)),
                _ => format!("({})", children(self, graph).shown(graph)),
            }
        }
    }
}

pub mod arena {
    use std::ops::Index;

    pub use Node::{Add, Call, If, Neg, Num, Var};
    use flipmatch::{Term, match_pat, patterns};

    use super::{Shown, Tree};

    #[derive(Clone, Copy, PartialEq)]
    pub struct Id(usize);

    #[derive(Clone, PartialEq, Term)]
    pub enum Node {
        Num(i64),
        Var(Box<str>),
        Neg(Id),
        Add(Id, Id),
        If(Id, Id, Id),
        Call(Vec<Id>),
    }

    pub struct Graph(Vec<Node>);

    impl Index<Id> for Graph {
        type Output = Node;

        fn index(&self, id: Id) -> &Node {
            &self.0[id.0]
        }
    }

    impl Graph {
        fn add(&mut self, tree: &Tree) -> Id {
            let ids = tree
                .children()
                .iter()
                .map(|it| self.add(it))
                .collect::<Vec<_>>();
            let node = match (tree, &ids[..]) {
                (Tree::Num(number), _) => Num(*number),
                (Tree::Var(name), _) => Var(name.as_str().into()),
                (Tree::Call(_), _) => Call(ids),
                (_, &[a]) => Neg(a),
                (_, &[a, b]) => Add(a, b),
                (_, all) => If(all[0], all[1], all[2]),
            };
            Id(self.0.iter().position(|it| *it == node).unwrap_or_else(|| {
                self.0.push(node);
                self.0.len() - 1
            }))
        }
    }

    patterns! {
        pub addend(graph: &'s Graph): Node in graph -> i64 = Add(#any_order(Num(n), _)) => *n;
    }

    #[must_use]
    pub fn reversed(node: &Node) -> Option<(&Id, &Id)> {
        match_pat!(node, Add(a, b) => (b, a))
    }

    #[must_use]
    pub fn built(tree: &Tree) -> (Id, Graph) {
        let mut graph = Graph(Vec::new());
        (graph.add(tree), graph)
    }

    fn operands(node: &Node) -> Vec<Id> {
        match *node {
            Num(_) | Var(_) => vec![],
            Neg(a) => vec![a],
            Add(a, b) => vec![a, b],
            If(a, b, c) => vec![a, b, c],
            Call(ref all) => all.clone(),
        }
    }

    #[must_use]
    pub fn children(id: &Id, graph: &Graph) -> Vec<Id> {
        operands(&graph[*id])
    }

    impl Shown<Graph> for Id {
        fn shown(&self, graph: &Graph) -> String {
            graph[*self].shown(graph)
        }
    }

    impl Shown<Graph> for Node {
        fn shown(&self, graph: &Graph) -> String {
            match self {
                Num(number) => format!("#{number}"),
                Var(name) => format!("'{name}"),
                Call(all) => format!("[{}]", all.shown(graph)),
                _ => format!("({})", operands(self).shown(graph)),
            }
        }
    }
}
