use std::collections::BTreeMap;
use std::ops::Deref;

use flipmatch::{find_all, match_all, match_pat, replace_all};

use super::*;

#[test]
fn pre_order() {
    let many: Vec<_> = (3..12).map(Num).collect();
    let subject = add(neg(Num(1)), call("f", [Num(2), call("g", many), Num(12)]));
    assert_eq!(
        match_all!(subject, #deep(Num(n)) => *n),
        (1..=12).collect::<Vec<_>>()
    );
    assert_eq!(match_all!(subject, node(#deep(_)) => ()).len(), 16);
    assert_eq!(
        match_all!(subject, Add(_, #deep(Call(name, _))) => name),
        ["f", "g"]
    );
    assert!(match_pat!(add(neg(var("a")), var("a")), Add(#deep(x), x)));
    assert!(match_pat!([subject], [#deep(Call("g", [#deep(Num(3)), ..]))]));
}

#[test]
fn find_all_gives_the_outermost_matches() {
    let subject = [neg(neg(Num(1))), add(Num(2), neg(Num(3)))];
    let found = find_all!(subject, { Neg(x) => format!("{x:?}"), Num(n) => n.to_string() });
    assert_eq!(found.collect::<Vec<_>>(), ["Neg(Num(1))", "2", "Num(3)"]);
}

/// It knows nothing of `Term`.
#[derive(Clone, Debug, PartialEq)]
struct Span(u32);

#[derive(Clone, Debug, PartialEq, Term)]
enum Stmt {
    Let {
        at: Span,
        value: Option<Box<Spanned<Expr>>>,
    },
    Block(Vec<(Span, Stmt)>, BTreeMap<String, Expr>),
    Hidden(#[term(skip)] Expr),
}

#[derive(Clone, Debug, PartialEq, Term)]
struct Spanned<T>(Span, T);

#[test]
fn from_one_type_to_another() {
    let program = |name: &str| {
        let value = Some(Box::new(Spanned(Span(1), neg(var(name)))));
        let inner = vec![
            (Span(2), Stmt::Let { at: Span(3), value }),
            (Span(4), Stmt::Hidden(var("a"))),
        ];
        vec![Stmt::Block(
            inner,
            BTreeMap::from([("k".into(), var(name)), ("l".into(), var("b"))]),
        )]
    };
    let subject = program("a");
    assert_eq!(
        match_all!(subject, #deep(Var(name)) => name),
        ["a", "a", "b"]
    );
    assert_eq!(
        match_all!(subject, #deep(Stmt::Let { at, .. }) => at.0),
        [3]
    );
    assert_eq!(replace_all!(subject, Var("a") => Var("z")), program("z"));
}

#[derive(Clone, Debug, PartialEq, Term)]
enum Word<'a> {
    Plain(&'a str),
    Fixed(&'static str),
    Quoted(Box<Line<'a>>),
}

#[derive(Clone, Debug, PartialEq, Term)]
struct Line<'a>(Vec<Word<'a>>);

#[derive(Term)]
struct Two<'a, 'b, T: Copy, const N: usize>(&'a Word<'b>, &'a [T; N]);

#[test]
fn types_that_borrow() {
    fn words<'a>(line: &Line<'a>) -> Vec<&'a str> {
        match_all!(line, #deep(Word::Plain(word)) => *word)
    }
    let text = String::from("a b");
    let inner = Line(vec![Word::Plain(&text[2..]), Word::Fixed("c")]);
    let line = Line(vec![Word::Plain(&text[..1]), Word::Quoted(Box::new(inner))]);
    assert_eq!(words(&line), ["a", "b"]);
    assert_eq!(
        words(&replace_all!(line, Word::Fixed(word) => Word::Plain(word))),
        ["a", "b", "c"]
    );
    assert!(match_pat!(Two(&line.0[1], &[1, 2]), #deep(Word::Fixed("c"))));
}

#[derive(Clone, Debug, PartialEq, Term)]
enum Tree<T> {
    Leaf(T),
    Fork(Box<Tree<T>>, Vec<Self>),
}

#[test]
fn generic_types() {
    use Tree::{Fork, Leaf};
    fn leaves<T>(tree: &Tree<T>) -> Vec<&T> {
        match_all!(tree, #deep(Leaf(value)) => value)
    }
    fn fork<T>(a: T, b: T) -> Tree<T> {
        Fork(Box::new(Leaf(a)), vec![Leaf(b)])
    }
    assert_eq!(leaves(&fork(Span(1), Span(2))), [&Span(1), &Span(2)]);
    assert_eq!(
        match_all!(Box::new(fork(Span(1), Span(2))), #deep(Leaf(Span(n))) => *n),
        [1, 2]
    );
    assert!(match_pat!(fork(1_u64, 0), #deep(Leaf(0))));
    assert_eq!(
        match_all!(fork(Num(1), neg(Num(2))), #deep(Num(n)) => *n),
        [1, 2]
    );
    assert_eq!(
        replace_all!(fork(1_u8, 0), Leaf(n @ 1..) => Leaf(n + 1)),
        fork(2, 0)
    );
}

struct Handle<T>(Box<T>);

impl<T> Deref for Handle<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

#[derive(Term)]
struct Foreign(
    Vec<Handle<Expr>>,
    #[expect(
        clippy::linkedlist,
        reason = "a container that the library does not know"
    )]
    std::collections::LinkedList<Expr>,
);

#[test]
fn pointers_and_collections_of_the_users() {
    let subject = Foreign(vec![Handle(Box::new(Num(1)))], [Num(2), Num(3)].into());
    assert_eq!(match_all!(subject, #deep(Num(n)) => *n), [1, 2, 3]);
}

#[test]
fn any_depth() {
    const DEPTH: i64 = 50_000;
    let subject = (1..=DEPTH).fold(Num(0), |sum, n| add(sum, Num(n)));
    assert_eq!(
        match_all!(subject, #deep(Num(n)) => *n),
        (0..=DEPTH).collect::<Vec<_>>()
    );
    let copy = replace_all!(subject, Num(0) => Var("zero"));
    assert!(match_pat!(copy, #deep(Add(Var("zero"), Num(1)))));
    // The derived `Drop` would recurse.
    std::mem::forget((subject, copy));
}
