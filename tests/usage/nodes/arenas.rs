use std::ops::Index;

use flipmatch::{Term, find_all, flip, match_all, match_pat, patterns};

use Node::{Call, Const, Iadd};

#[derive(Clone, Debug, PartialEq, Term)]
enum Node {
    Const(i64),
    Iadd(usize, usize),
    Call(Vec<usize>),
}

fn graph() -> Vec<Node> {
    vec![
        Const(0),
        Const(5),
        Iadd(1, 0),
        Const(5),
        Iadd(1, 3),
        Call(vec![2, 4, 2]),
    ]
}

#[test]
fn ids_lead_to_their_entries() {
    fn left(id: usize, graph: &[Node]) -> Option<&usize> {
        match_pat!(id in graph, Node::Iadd(x, Node::Const(0)) => x)
    }
    let mut graph = graph();
    assert_eq!((left(2, &graph), left(4, &graph)), (Some(&1), None));
    assert!(match_pat!(graph[2] in graph, Iadd(#any_order(Const(0), Const(_)))));
    assert!(match_pat!(5 in &mut graph, Call([x, .., Iadd(1, _), .., x])));
    assert!(match_pat!([1_usize, 2] in graph, [x, Iadd(x, _)]));
}

#[test]
fn a_repeated_name_compares_ids() {
    assert!(!match_pat!(4 in graph(), Iadd(x, x)));
    assert!(match_pat!(4 in graph(), Iadd(Const(n), Const(n))));
}

#[test]
fn searches_follow_ids() {
    let graph = graph();
    assert_eq!(
        match_all!(5_usize in graph, #deep(Const(n)) => *n),
        [5, 0, 5, 5, 5, 0]
    );
    let sums = find_all!(5_usize in graph, Iadd(_, Const(n)) => *n);
    assert_eq!(sums.collect::<Vec<_>>(), [0, 5, 0]);
}

#[test]
fn a_format_gives_a_node() {
    let graph = graph();
    let simpler =
        |id: usize| flip!(id in graph, { Iadd(x, Const(0)) => x, Iadd(x, y) => Call([y, x]) });
    assert_eq!(
        [2, 4, 0].map(simpler),
        [Some(Const(5)), Some(Call(vec![3, 1])), None]
    );
}

patterns! {
    constant: Node -> i64 = Const(n) => *n;
    total(graph: &'s [Node]): Node in graph -> i64 = Iadd(a @ #constant(), b @ #constant()) => a + b;
}

#[test]
fn a_definition_is_given_the_arena() {
    let graph = graph();
    assert_eq!(
        match_pat!(4 in graph, node(n @ #total(&graph)) => n),
        Some(10)
    );
    let totals = match_all!(5 in graph, Call([.., node(n @ #total(&graph)), ..]) => n);
    assert_eq!(totals, [5, 10, 5]);
}

#[derive(Clone, Copy)]
struct Name(usize);
#[derive(Clone, Copy)]
struct Id(usize);

#[derive(Term)]
enum Syntax {
    Word(Name),
    Pair([Id; 2], Option<Id>),
}

struct Module {
    names: Vec<String>,
    nodes: Vec<Syntax>,
}

impl Index<Name> for Module {
    type Output = str;

    fn index(&self, name: Name) -> &str {
        &self.names[name.0]
    }
}

impl Index<Id> for Module {
    type Output = Syntax;

    fn index(&self, id: Id) -> &Syntax {
        &self.nodes[id.0]
    }
}

#[test]
fn one_arena_with_ids_of_two_types() {
    use Syntax::{Pair, Word};
    let module = Module {
        names: vec!["get_x".into(), "y".into()],
        nodes: vec![
            Word(Name(0)),
            Word(Name(1)),
            Pair([Id(0), Id(1)], Some(Id(0))),
        ],
    };
    let field = match_pat!(Id(2) in module, Pair([Word(text("get_" field @ $)), Word("y")], Some(_)) => field);
    assert_eq!(field, Some("x"));
    assert_eq!(
        match_all!(Id(2) in module, #deep(Word(name)) => name.0),
        [0, 1, 0]
    );
}
