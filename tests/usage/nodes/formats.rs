use std::sync::Arc;

use flipmatch::{flip, flip_repeat, replace, replace_all};

use super::*;

#[test]
fn fields_are_cloned_and_boxed() {
    let subject = Box::new(neg(add(var("a"), Num(2))));
    let pushed: Option<Expr> = flip!(subject, Neg(Add(a, b)) => Add(Neg(a), Neg(b)));
    assert_eq!(pushed, Some(add(neg(var("a")), neg(Num(2)))));
    assert_eq!(flip!(subject, Neg(Add(x, _)) => x), Some(var("a")));
    assert_eq!(flip!(subject, #deep(Num(n)) => Num(n + 1)), Some(Num(3)));
    let built = flip!(subject, Neg(Add(Var(name), n)) => Call(name, [n, Var("self"), neg(Num(1)), Var("b".into())]));
    assert_eq!(
        built,
        Some(call("a", [Num(2), var("self"), neg(Num(1)), var("b")]))
    );
}

#[test]
fn a_shared_part_stays_shared() {
    let shared = Rc::new(var("a"));
    let subject = add(Neg(shared.clone()), Num(0));
    let Some(Neg(kept)) = flip!(subject, Add(Neg(x), _) => Neg(x)) else {
        panic!("no match");
    };
    assert!(Rc::ptr_eq(&kept, &shared));
}

#[test]
fn runs_and_text_are_put_in() {
    let subject = call("get_x", [Num(1), neg(Num(2)), neg(Num(3))]);
    let turned = flip!(subject, {
        Num(_) => { Num(0) }
        Call(text("get_" field @ $), [first, rest @ ..]) => Call(field, [..rest, first]),
    });
    assert_eq!(turned, Some(call("x", [neg(Num(2)), neg(Num(3)), Num(1)])));
    let inner = flip!(subject, Call(name, [_, #many(Neg(x))]) => Call(name, [..x]));
    assert_eq!(inner, Some(call("get_x", [Num(2), Num(3)])));
    assert_eq!(
        flip!(subject, Call(_, [_, _, last @ ..]) => Call("f", last)),
        Some(call("f", [neg(Num(3))]))
    );
}

#[derive(Clone, Debug, PartialEq)]
struct Item {
    name: Arc<str>,
    value: Option<Box<Expr>>,
    sizes: [u8; 2],
}

#[test]
fn structs() {
    let item = Item {
        name: "a".into(),
        value: Some(Box::new(neg(Num(1)))),
        sizes: [1, 2],
    };
    let changed = flip!(item, Item { name, value: Some(Neg(x)), sizes: [a, b] } => Item { name, value: Some(x), sizes: [b, a] });
    assert_eq!(
        changed,
        Some(Item {
            value: Some(Box::new(Num(1))),
            sizes: [2, 1],
            ..item.clone()
        })
    );
    let renamed = flip!(item, whole @ Item { .. } => Item { name: "b", ..whole });
    assert_eq!(
        renamed,
        Some(Item {
            name: "b".into(),
            ..item
        })
    );
}

#[test]
fn slice_formats_fit_the_parts_of_the_match() {
    let code = [add(Num(1), Num(0)), var("a"), neg(Num(2))];
    let changed = replace_all!(code, {
        [Add(x, Num(0))] => [x],
        [Var(name), Neg(x)] => [Call(name, [x, Neg(Var("b"))])],
    });
    assert_eq!(changed, [Num(1), call("a", [Num(2), neg(var("b"))])]);
}

#[test]
fn slice_formats_still_coerce_and_infer() {
    enum Step<'a> {
        Run(fn(u8) -> Option<u8>, Option<&'a [u8]>),
        Show(Box<dyn ToString>, String, [fn(u8) -> Option<u8>; 1]),
    }
    let bytes = vec![1];
    let steps = [Step::Run(Some, None)];
    let built = flip!(steps, [Step::Run(..)] => [Step::Run(Some, Some(&bytes)), Step::Show(Box::new(1), "a".into(), [Some])]);
    let Some([Step::Run(first, Some([1])), Step::Show(shown, text, [last])]) = built.as_deref()
    else {
        panic!("not built");
    };
    assert_eq!(
        (first(1), shown.to_string() + text, last(2)),
        (Some(1), "1a".into(), Some(2))
    );
}

#[test]
fn every_outermost_match_is_replaced() {
    let subject = call(
        "f",
        [neg(neg(neg(neg(Num(1))))), add(neg(neg(Num(2))), Num(0))],
    );
    let once = replace_all!(subject, Neg(Neg(x)) => x);
    assert_eq!(once, call("f", [neg(neg(Num(1))), add(Num(2), Num(0))]));
}

#[test]
fn a_spine_is_unrolled() {
    let sum = add(Num(1), add(Num(2), Num(3)));
    assert_eq!(
        flip_repeat!(sum, Add(a, b) => a, b),
        (2, vec![Num(1), Num(2), Num(3)])
    );
    let countdown = flip_repeat!(Num(2), Num(n @ 1..) => Neg(Num(n)), Num(n - 1));
    assert_eq!(countdown, (2, vec![neg(Num(2)), neg(Num(1)), Num(0)]));
}

#[test]
fn named_parts_change_in_place() {
    let shared = Rc::new(add(var("a"), Num(1)));
    let mut subject = call("f", [Num(0), Num(1), Neg(shared.clone())]);
    let changed = replace!(subject, Call(name, [front @ .., Neg(Add(#any_order(Num(n), _)))])
        => name = "g", front = [..front, Num(2)], n = n + 1);
    assert!(changed);
    assert_eq!(
        subject,
        call("g", [Num(0), Num(1), Num(2), neg(add(var("a"), Num(2)))])
    );
    assert_eq!(*shared, add(var("a"), Num(1)));
    assert!(replace!(&mut subject, #deep(sum @ Add(x, _)) => sum = x));
    assert_eq!(subject, call("g", [Num(0), Num(1), Num(2), neg(var("a"))]));
    assert!(!replace!(subject, Neg(x) => x = Num(0)));

    let mut zero = add(var("a"), neg(var("a")));
    assert!(replace!(zero, { Neg(x) => x = Num(0), Add(x, Neg(x)) => x = Var("b") }));
    assert_eq!(zero, add(var("b"), neg(var("b"))));
}
