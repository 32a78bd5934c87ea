use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Deref;
use std::sync::Arc;

use flipmatch::{find_all, match_all, match_pat};

use super::*;

#[test]
fn a_repeated_name_compares_through_pointers() {
    let zero = add(var("a"), neg(var("a")));
    let x: Option<&Box<Expr>> = match_pat!(zero, Add(x, Neg(x)) => x);
    assert_eq!(x.map(|x| &**x), Some(&var("a")));
    assert!(!match_pat!(add(var("a"), neg(var("b"))), Add(x, Neg(x))));
    assert!(match_pat!(call("f", [var("f")]), Call(name, [Var(name)])));
    assert!(match_pat!(
        add(Num(1), call("f", [Num(1)])),
        Add(x, Call(_, [x]))
    ));
    let (wanted, borrowed) = (var("a"), &var("a"));
    assert!(match_pat!(zero, Add({ wanted }, Neg({ borrowed }))));
}

#[test]
fn arms_are_tried_in_order() {
    let name = |e: &Expr| {
        match_pat!(e, {
            Add(_, Num(0)) => "right zero",
            Neg(Neg(_)) => "twice",
            Add(Num(..=0 | 9), _) => "left",
            Var("x" | "y") => "known",
            Expr::Add(a, b) if a == b => "double",
            whole @ Num(_) if *whole == Num(3) => "three",
            other if matches!(other, Call(..)) => { "call" }
            _ => "other",
        })
    };
    let cases = [
        (add(Num(0), Num(0)), "right zero"),
        (add(Num(9), Num(9)), "left"),
        (add(Num(1), Num(1)), "double"),
        (add(Num(1), Num(2)), "other"),
        (neg(neg(Num(1))), "twice"),
        (var("y"), "known"),
        (Num(3), "three"),
        (call("f", []), "call"),
    ];
    for (subject, expected) in cases {
        assert_eq!(name(&subject), expected, "{subject:?}");
    }
}

struct Spanned<T> {
    line: u32,
    node: T,
}

impl<T> Deref for Spanned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.node
    }
}

#[test]
fn any_chain_of_deref() {
    #[expect(
        clippy::arc_with_non_send_sync,
        reason = "the tree holds every kind of pointer"
    )]
    let node = Arc::new(Box::new(neg(Num(4))));
    let subject = Some(Spanned {
        line: 7,
        node: &node,
    });
    assert_eq!(match_pat!(subject, Some(Neg(Num(n))) => *n), Some(4));
    let both = match_pat!(subject, Some(#and(Spanned { line, .. }, Neg(_))) => *line);
    assert_eq!(both, Some(7));
    let mut pair = (
        Cow::Borrowed("a"),
        Box::new((Box::new(2_u8), Rc::<str>::from("a"))),
    );
    assert!(match_pat!(pair, ("a", (1..=3, "a"))));
    assert!(match_pat!(&mut pair, (text, (_, text))));
    assert!(match_pat!(pair, (Cow::Borrowed(_), ..)));
    assert!(match_pat!(Box::new(5), node(4 | 5)));
    assert!(match_pat!(Some(b"ab".to_vec()), Some(b"ab")));
}

#[test]
fn slices_see_through_pointers_too() {
    let boxed: Vec<_> = [Num(1), add(var("a"), Num(0)), neg(Num(2)), var("a")]
        .map(Box::new)
        .into();
    assert!(match_pat!(boxed, [.., Add(x, Num(0)), .., x]));
    assert!(match_pat!(boxed, [.., Neg(Num(2)), Var("a")]));
    let found = find_all!(boxed, {
        [Num(n), Add(_, Num(0))] => *n,
        [Neg(Num(n)), last @ Var(_)] if **last == var("a") => -n,
    });
    assert_eq!(found.collect::<Vec<_>>(), [1, -2]);
}

#[test]
fn slices_infer_and_borrow_as_match_does() {
    fn first<'e>(all: &[&'e Expr]) -> Option<&'e str> {
        match_pat!(all, [Var(name), ..] => name.as_str())
    }
    fn last(all: [Option<&[u8]>; 1]) -> Option<&u8> {
        match_pat!(all, [Some([.., last])] => last)
    }
    assert_eq!(last([Some(&[1, 2])]), Some(&2));
    assert_eq!(first(&[&var("a")]), Some("a"));
    assert!(!match_pat!([None, None], [Some(1), ..]));
    let parsed: Vec<_> = ["1"].iter().filter_map(|it| it.parse().ok()).collect();
    assert!(match_pat!(parsed, [1_u8]));
    let nested = [Spanned {
        line: 1,
        node: Spanned { line: 2, node: () },
    }];
    assert_eq!(match_pat!(nested, [Spanned { line, .. }] => *line), Some(1));
}

#[test]
fn text_as_a_field() {
    let getter = call("get_width", [Num(1), var("self")]);
    let field = match_pat!(getter, Call(text("get_" field @ $), [.., Var("self"), ..]) => field);
    assert_eq!(field, Some("width"));
    let sum = add(var("a_b_a"), var("b_a"));
    assert_eq!(
        match_all!(sum, Add(Var(text(front @ $ "_" $)), _) => front),
        ["a", "a_b"]
    );
    assert_eq!(
        match_pat!(sum, Add(Var(text($ "_" end @ $)), Var(text(end))) => end),
        Some("b_a")
    );
    let lines = ["f(a) (b", "x(c)(d)", "(é)"].map(String::from);
    let inside = match_all!(lines, [.., text($ "(" x @ #bal() ")" #look("") $), ..] => x);
    assert_eq!(inside, ["a", "c", "d", "é"]);
}

#[test]
fn collections_with_only_an_index() {
    let mut queue = VecDeque::from([2, 3, 1, 2, 3]);
    queue.push_front(1);
    let subject = Some(queue);
    let twice = match_pat!(subject, Some([run @ .., run @ ..]) => run.to_vec());
    assert_eq!(twice, Some(vec![1, 2, 3]));
    assert_eq!(
        match_all!(subject, Some([.., 3, rest @ ..]) => rest.len()),
        [3, 0]
    );
    assert!(match_pat!(subject, Some([#many(1 | 2), #any_order(1, 3), {..[2, 3]}])));
    assert!(match_pat!(Box::new(VecDeque::from([1, 2])), node([#within($2, #seq(1, ..))])));
    let sum: syn::Expr = syn::parse_quote!(f(1, x, 2));
    let last =
        match_pat!(sum, syn::Expr::Call(syn::ExprCall { args: [_, rest @ ..], .. }) => rest.len());
    assert_eq!(last, Some(2));
}

#[test]
fn slices_test_the_fields_of_a_packed_struct() {
    #[repr(C, packed)]
    struct Header {
        kind: u8,
        length: u32,
    }
    const EMPTY: u32 = 0;
    let headers = [(1, 0), (2, 9)].map(|(kind, length)| Header { kind, length });
    let last = match_pat!(headers, [Header { length: EMPTY, .. }, Header { kind, length: 1..=9 | 20 }] => *kind);
    assert_eq!(last, Some(2));
}
