//! Interlisp's MATCH. Where the manual gives a translation and no subject, the subjects are ours.

use flipmatch::{Value, flip, list, match_pat, replace};

use crate::read;

#[test]
fn second_and_last() {
    assert_accepts!((& 'A -- 'B), ["(X A B)", "(X A B Y B)"], not ["(A B)", "(X A B Y)"]);
}

#[test]
fn memb_assoc_and_last() {
    assert_accepts!(($! 'A $), ["(A)", "(X A Y)"], not ["()", "(X (A))"]);
    assert_accepts!((-- 'A --), ["(A)", "(X A Y)"], not ["()", "(X (A))"]);
    assert_accepts!(($! ('A $) $), ["((B 1) (A 2))"], not ["((B A) A)"]);
    assert_accepts!((-- 'A), ["(A X A)"], not ["(A X)"]);
}

#[test]
fn the_subject_is_evaluated_once() {
    let mut calls = 0;
    let mut subject = || {
        calls += 1;
        read("(A B C)")
    };
    assert!(match_pat!(subject(), ('A 'B --)));
    assert_eq!(calls, 1);
}

/// MATCH leaves these checks out unless asked, and so takes `(A . B)` for a list.
#[test]
fn lists_are_always_checked() {
    assert_accepts!(('A & --), ["(A B)"], not ["(A . B)", "(A)"]);
    assert_accepts!((('A --) --), ["((A))", "((A B) C)"], not ["(A)", "A"]);
    assert_accepts!((($1 $1 --) --), ["((A B))"], not ["((A))", "(A B)"]);
}

#[test]
fn element_patterns() {
    assert_accepts!(((A B) 1 "s"), [r#"((A B) 1 "s")"#], not ["((A B) 1 s)"]);
    assert_accepts!(((& &) (-- 'A)), ["((X Y) (Z A))"], not ["((X) (A))", "((X Y) (A Z))"]);
    assert_accepts!((#or('A, ('B --))), ["(A)", "((B C))"], not ["(B)"]);
}

fn reverse<'a>(items: impl IntoIterator<Item = &'a Value>) -> Value {
    items
        .into_iter()
        .fold(Value::nil(), |rest, item| Value::cons(item.clone(), rest))
}

#[test]
fn equal_and_identical_values() {
    let x = read("(A B)");
    assert_accepts!(({x} {reverse(&x)}), ["((A B) (B A))"], not ["((A B) (A B))"]);
    assert!(match_pat!(list!(?x), (#same(x))));
    assert!(!match_pat!(read("((A B))"), (#same(x))));
}

#[test]
fn predicates_on_elements() {
    assert_accepts!((?n {if n.is_number()}), ["(3)", "(0.5)"], not ["(A)"]);
    assert_accepts!((?n {if n.as_int() == Some(3)}), ["(3)"], not ["(4)"]);
    assert_accepts!((?call @ ('A --) {if call.len() == 2}), ["((A B))"], not ["((A))", "((B A))"]);
    assert_accepts!(((-- 'A --) --), ["((X A) Y)"], not ["(A Y)"]);
}

#[test]
fn an_element_as_the_value() {
    // MATCH cannot tell this success from a failure.
    assert_eq!(
        match_pat!(read("(A () B)"), ('A ?it --) => it.clone()),
        Some(Value::nil())
    );
    assert_flips!("(X A (B C) D)", ($! 'A ?it @ ('B --) --) => {it}, "(B C)");
}

#[test]
fn negation() {
    let x = read("X");
    assert_accepts!((~'A), ["(B)"], not ["(A)", "()"]);
    assert_accepts!((~{x}), ["(Y)"], not ["(X)"]);
    assert_accepts!((~(-- 'A --)), ["((B C))", "(A)"], not ["((B A C))"]);
}

#[test]
fn one_kind_of_segment_never_resumes() {
    let (first, later) = ("(X A B C)", "(X Y Z A M O A B C)");
    assert_accepts!(($! 'A 'B $), [first], not [later]);
    assert_accepts!((-- 'A 'B $), [first, later], not ["(A X B)"]);
}

#[test]
fn both_kinds_agree_where_resuming_cannot_help() {
    let (accepted, rejected) = (["(X A 1 2 3)", "(A A 1 2)"], ["(A A 1)", "(1 2 3 4)"]);
    assert_accepts!(($! 'A $3 $), accepted, not rejected);
    assert_accepts!((-- 'A $3 --), accepted, not rejected);
    let (accepted, rejected) = (["(B A A X B)"], ["(B A A)"]);
    assert_accepts!(($! 'A $! 'B $), accepted, not rejected);
    assert_accepts!((-- 'A -- 'B --), accepted, not rejected);
}

#[test]
fn a_value_as_a_segment() {
    let run = read("(A B C)");
    assert_accepts!((-- {..run} --), ["(X A B C Y)"], not ["(X (A B C) Y)"]);
}

#[test]
fn tails() {
    assert_accepts!(($2 . 'A), ["(X Y . A)"], not ["(X Y A)", "(X . A)"]);
    assert_accepts!(($ . 'A), ["(X Y Z . A)"], not ["(X Y A)"]);
    assert_accepts!(($1 . 'A), ["(X . A)"], not ["(X A)"]);
    assert_flips!("(A . B)", ('A . ?tail @ 'B) => {tail}, "B");
    assert_flips!("(A B)", ('A #tail(?tail) 'B) => {tail}, "(B)");
}

#[test]
fn a_predicate_on_a_segment() {
    assert_accepts!((??front {if front.len() > 2} 'D $), ["(A B C D E)"], not ["(A B D E)"]);
}

#[test]
fn assignments() {
    assert_flips!("(A B C D E)", ($2 ??y @ $3) => (??y), "(C D E)");
    assert_flips!("(A B C D E)", ($! #tail(?y) 'C 'D $) => {y}, "(C D E)");
}

/// In MATCH the second `Y` would be the value from before the match.
#[test]
fn a_name_is_bound_at_once() {
    assert_accepts!((?y {y} --), ["(A A B C)"], not ["(A B C)"]);
}

#[test]
fn place_markers() {
    assert_accepts!((?n {if let Some(n) = n.as_int()} {n + 1}), ["(2 3)"], not ["(2 4)", "(A 1)"]);
    assert_accepts!((?x ?x --), ["(A A)", "(() () B)"], not ["(A B)", "(())"]);
}

#[test]
fn replacing_an_element() {
    // The manual calls it the third element; the pattern names the one after the C.
    let (mut x, y) = (read("(A B C D E)"), read("(NEW)"));
    assert!(replace!(x, ($! 'C ?old $1) => ?old = {y}));
    assert_eq!(x, read("(A B C (NEW) E)"));
}

#[test]
fn replacing_a_segment_waits_for_the_whole_match() {
    let (mut x, new) = (read("(A B C D E F)"), read("(1 2 3)"));
    assert!(!replace!(x, ('A $! 'D) => #2 = {..new}));
    assert_eq!(x, read("(A B C D E F)"));
    assert!(replace!(x, ('A $! 'D $) => #2 = {..new}));
    assert_eq!(x, read("(A 1 2 3 D E F)"));
    // MATCH would have changed this list as well.
    assert_eq!(new, read("(1 2 3)"));
}

#[test]
fn finding_a_value_and_storing_one() {
    let (wanted, new) = (read("B"), read("Z"));
    assert_flips!("(A B C)", ($! ?found @ {wanted} $) => {found}, "B");
    let mut x = read("(A B C B)");
    assert!(replace!(x, ($! {wanted} $) => #2 = {new}));
    assert_eq!(x, read("(A Z C B)"));
}

#[test]
fn reconstruction() {
    let (x, expected) = (read("(X Y Z A B A)"), Some(read("(Z Y X)")));
    assert_eq!(
        match_pat!(x, (??front @ $! 'A --) => reverse(front)),
        expected
    );
    assert_eq!(flip!(x, ($! 'A --) => {reverse(#1)}), expected);
}

#[test]
fn reconstruction_in_place() {
    let mut x = read("(X A Y Z)");
    assert!(replace!(x, (?first 'A ??rest) => #0 = (?first ??rest)));
    assert_eq!(x, read("(X Y Z)"));
}

#[test]
fn the_closing_examples() {
    assert_accepts!(('A 'B -- 'C $3 --), ["(A B X C 1 2 3)"], not ["(A B C 1 2)", "(A C 1 2 3)"]);
    assert_flips!("((A B) C D E)", (('A 'B) 'C ?y $) => {y}, "D");
    assert_accepts!((('A 'B) 'C $1 $), ["((A B) C D)"], not ["((A B X) C D)", "((A B) C)"]);

    let (first, later, neither) = ("(X A Y B C X)", "(X A B Y B C X)", "(X A B C Y)");
    assert_accepts!((?x 'A $! 'B 'C ?x $), [first], not [later, neither]);
    assert_accepts!((?x 'A -- 'B 'C ?x $), [first, later], not [neither]);
}
