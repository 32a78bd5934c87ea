use std::collections::{BTreeMap, HashMap};

use flipmatch::{Flow, Position, Rest, explain, match_all, match_pat, patterns};
use serde_json::{Value, json};

use super::*;

#[test]
fn fields_in_any_order() {
    struct Three(u8, u8, u8);
    for sum in [add(Num(0), var("a")), add(var("a"), Num(0))] {
        let x = match_pat!(sum, Add(#any_order(Num(0), x)) => &**x);
        assert_eq!(x, Some(&var("a")));
    }
    let orders = match_all!(Three(1, 2, 3), Three(#any_order(a, b, c)) => a * 10 + b * 3 + c);
    assert_eq!(orders, [19, 21, 26, 30, 35, 37]);
}

#[test]
fn either_both_and_not() {
    let sum = add(neg(Num(2)), Num(3));
    assert_eq!(
        match_pat!(sum, Add(#or(Num(n), Neg(Num(n))), #not(Num(0))) => *n),
        Some(2)
    );
    assert!(match_pat!(sum, Add(#and(Neg(_), #not(Neg(Neg(_)))), _)));
    assert!(match_pat!(sum, Neg(_) | Add(_, Num(3))));
}

patterns! {
    constant: Expr -> i64 = Num(n) => *n;
    folded: Expr -> i64 = node(#or(n @ #constant(), n @ #sum())) => n;
    sum: Expr -> i64 = Add(a @ #folded(), b @ #folded()) => a + b;
    named(wanted: &str): Expr = Var({wanted});
    variable: Expr -> &str = #deep(Var(name)) => name;
    digits = text(#span('0'..='9'));
}

#[test]
fn definitions_take_one_node() {
    let subject = neg(add(Num(1), add(Num(2), Num(3))));
    assert_eq!(
        match_pat!(subject, Neg(total @ #folded()) => total),
        Some(6)
    );
    assert_eq!(
        match_pat!(Box::new(Num(1)), node(n @ #constant()) => n),
        Some(1)
    );
    let subject = call("f1", [var("a"), neg(var("b")), Num(4)]);
    let found = match_all!(subject, Call(text("f" #digits()), [.., name @ #variable(), .., n @ #constant()]) => (name, n));
    assert_eq!(found, [("a", 4), ("b", 4)]);
    let field: Option<&Rc<Expr>> = match_pat!(subject, Call(_, [_, Neg(x @ #named("b")), _]) => x);
    assert!(field.is_some());
    assert!(!match_pat!(subject, Call(_, [_, Neg(#or(#named("a"), Num(_))), _])));
    let is_double = |e: Expr| match_pat!(e, Add(n @ #folded(), n @ #folded()));
    assert!(is_double(add(Num(3), add(Num(1), Num(2)))) && !is_double(add(Num(3), Num(2))));
    assert_eq!(match_all!(subject, #deep(node(n @ #constant())) => n), [4]);
}

#[test]
fn matchers_take_one_node() {
    fn even<'s>(at: Position<&'s [Expr]>, rest: Rest<'_, &'s [Expr], i64>) -> Flow {
        match at.split() {
            Some((Num(n), next)) if n % 2 == 0 => rest(next, n / 2),
            _ => Flow::Continue(()),
        }
    }
    assert_eq!(
        match_pat!(neg(Num(6)), Neg(half @ #with(even)) => half),
        Some(3)
    );
    assert!(!match_pat!(neg(Num(5)), Neg(#with(even))));
}

impl Expr {
    fn as_difference(&self) -> Option<(&Self, &Self)> {
        match_pat!(self, Add(a, Neg(b)) => (&**a, &**b))
    }

    fn as_number(&self) -> Option<i64> {
        match_pat!(self, Num(n) => *n)
    }
}

#[test]
fn extractors() {
    let subject = neg(add(var("a"), neg(Num(2))));
    let found = match_pat!(subject, Neg(#via(Expr::as_difference, Var(name), #via(Expr::as_number, n @ 1..))) => (name, n));
    assert_eq!(found, Some((&"a".to_owned(), 2)));
    let twice = add(Num(2), Num(2));
    assert!(match_pat!(twice, Add(#via(Expr::as_number, n), #via(|e| e.as_number(), n))));
    assert!(
        match_pat!(twice, Add(#via(|e: &Expr| e.as_number().map(|n| (n, n < 0)), n, false), Num(n)))
    );
    assert!(!match_pat!(add(Num(2), Num(3)), Add(#via(Expr::as_number, n), Num(n))));
    assert_eq!(
        match_all!([Num(1), var("a")], [.., #via(Expr::as_number, n), ..] => n),
        [1]
    );
}

#[test]
fn maps() {
    let names = HashMap::from([("a".to_owned(), Num(1)), ("b".to_owned(), neg(Num(1)))]);
    assert!(match_pat!(names, node(#fields("a": x, "b": Neg(x)))));
    assert!(!match_pat!(names, node(#fields("a": _, "c": _))));
    let (sizes, key) = (Some(Box::new(BTreeMap::from([(1, "one"), (2, "two")]))), 2);
    assert_eq!(
        match_pat!(sizes, Some(#fields(1: "one", {key}: name)) => *name),
        Some("two")
    );
}

#[test]
fn json_objects() {
    let map = json!({"features": [
        {"kind": "park", "area": 120, "inside": {"kind": "pond", "area": 4}},
        [{"kind": "park", "area": 7}],
    ], "name": "town"});
    let parks = match_all!(map, #deep(#fields("kind": park, "area": ?area)) => area);
    assert_eq!(parks, [120, 7]);
    assert_eq!(
        match_all!(map, #deep(?n) if n.is_number() => n),
        [120, 4, 7]
    );
    assert!(match_pat!(map, #fields("features": (_ (#fields("area": 7))), "name": "town")));
    assert_eq!(
        match_all!(map, #deep(Value::String(text("p" rest @ $))) => rest),
        ["ond", "ark", "ark"]
    );
    let name =
        match_pat!(map, Value::Object(#fields("name": Value::String(name))) => name.as_str());
    assert_eq!(name, Some("town"));
}

mod own_names {
    flipmatch::patterns! {
        deep: [u8] = [1, 2];
        via(a: u8, b: u8): [u8] = [{a}, {b}];
        fields(first: u8): [u8] = [{first}, _];
    }

    #[test]
    fn a_pattern_of_the_users_may_have_the_name_of_a_form() {
        assert!(flipmatch::match_pat!([1, 2, 3, 4], [#deep(), #fields(3)]));
        assert!(flipmatch::match_pat!([1, 2], [#via(1, 2)]));
    }
}

#[test]
fn explained() {
    let plan = explain!(Add(#any_order(#deep(Var(text("a" $))), x)));
    assert!(
        plan.starts_with("Add(#any_order(#deep(Var(text(\"a\" $))), x))"),
        "{plan}"
    );
    assert!(plan.contains("pre-order"), "{plan}");
}
