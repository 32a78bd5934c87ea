//! Subjects, bodies and Rust code.

use std::cell::Cell;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use flipmatch::{Value, find_all, flip, list, match_all, match_pat, replace};

use crate::read;

#[test]
fn the_subject_is_evaluated_once_and_may_be_behind_references() {
    let calls = Cell::new(0);
    let make = || {
        calls.set(calls.get() + 1);
        list!(a b)
    };
    assert_eq!(match_pat!(make(), { (b $) => 1, (a $) => 2, _ => 3 }), 2);
    assert_eq!(calls.get(), 1);

    let (mut owned, text) = (make(), String::from("ab"));
    assert!(match_pat!(&&owned, (a b)));
    assert!(match_pat!(&mut owned, (a b)));
    let shared = std::rc::Rc::new(make());
    assert!(match_pat!(shared, (a b)));
    assert!(match_pat!(text, text("a" _)) && match_pat!(&text, text("a" _)));
    assert_eq!(find_all!(make(), (?x) => x.clone()).count(), 2);
}

#[test]
fn control_flow_works_in_a_body() {
    fn first_number(forms: &[Value]) -> Option<i64> {
        for form in forms {
            let number = match_pat!(form, {
                (skip $) => continue,
                (stop $) => break,
                (give ?n) => return n.as_int(),
                ($ = ?n $) => n.as_int()?,
                _ => 0,
            });
            if number > 0 {
                return Some(number);
            }
        }
        match_pat!(forms, [_, ..] => return Some(-1));
        None
    }
    assert_eq!(first_number(&[list!(skip = 1), list!(x = 2)]), Some(2));
    assert_eq!(first_number(&[list!(stop), list!(x = 2)]), Some(-1));
    assert_eq!(first_number(&[list!(give 3)]), Some(3));
    assert_eq!(first_number(&[read("(x = y)"), list!(give 3)]), None);
}

#[test]
fn a_body_can_await() {
    let length = async {
        match_pat!("a=bc", text($ "=" value @ $) => std::future::ready(value.len()).await)
    };
    assert_eq!(
        pin!(length).poll(&mut Context::from_waker(Waker::noop())),
        Poll::Ready(Some(2))
    );
}

#[test]
fn a_block_needs_no_comma_and_an_expression_may_hold_one() {
    let size = match_pat!(list!(b), {
        (a) => { 1 }
        (b) => size_of::<Result<u8, u8>>(),
        _ => 3
    });
    assert_eq!(size, 2);
}

#[test]
fn a_let_can_hold_what_is_not_clone() {
    struct Token(usize);
    let token = match_pat!("ab,c", text(front @ $ {let token = Token(front.len())} "," $) => token);
    assert_eq!(token.map(|token| token.0), Some(2));
}

#[test]
fn names_are_seen_in_format_strings_and_may_be_shadowed() {
    let form = list!(f 2);
    assert_eq!(
        match_pat!(form, (?f ?x) => format!("{f}:{x:>2}")).unwrap(),
        format!("f:{:>2}", read("2"))
    );
    assert_eq!(
        match_pat!(form, (_ ?x) if let Some(x) = x.as_int() && x > 1 => x + 1),
        Some(3)
    );
}

#[test]
fn marks_reach_nested_macros() {
    let form = list!(a b = c);
    assert_eq!(
        match_pat!(form, ($ = $) => list!(#3 (#1))),
        Some(read("(c (a b))"))
    );
    assert_eq!(
        match_pat!(form, ($ = $) => flip!(#1, ($1 $) => (#2 #1))),
        Some(Some(list!(b a)))
    );
}

#[test]
fn find_all_is_lazy() {
    let tested = Cell::new(0);
    let mut found = find_all!([1, 2, 3], [x, {do tested.set(tested.get() + 1)}] => *x);
    assert_eq!((found.next(), tested.get()), (Some(1), 1));
}

#[test]
fn a_format_shares_the_tail_and_replace_leaves_other_holders_alone() {
    let old = list!(a (b c) d);
    let new = flip!(old, (a ??rest) => (z ??rest)).unwrap();
    assert!(new.cdr().unwrap().ptr_eq(old.cdr().unwrap()));

    let mut changed = old.clone();
    assert!(replace!(changed, ($ (b ?x) $) => ?x = x y));
    assert_eq!((changed, old), (list!(a (b x y) d), list!(a (b c) d)));
}

#[test]
fn match_all_gives_results_in_search_order() {
    assert_eq!(
        match_all!([1, 2, 3], [.., a, .., b, ..] => (*a, *b)),
        [(1, 2), (1, 3), (2, 3)]
    );
}
