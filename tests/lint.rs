//! The warnings of the feature `lint`. One that is not given, or one too many, fails the build.

#![deny(unfulfilled_lint_expectations, unused_variables, deprecated)]

use flipmatch::{Rules, list, match_pat, patterns, replace, rules};

#[test]
fn a_name_that_is_never_used() {
    #[expect(unused_variables)]
    let is_misspelled = match_pat!([1, 2, 3], [first, .., frist] => *first);
    #[expect(unused_variables)]
    let in_a_list = match_pat!(list!(a b), (?x ?y) => x.is_atom());
    assert_eq!((is_misspelled, in_a_list), (Some(1), Some(true)));
}

#[test]
fn a_name_that_a_rule_never_uses() {
    struct Misspelled;
    #[expect(unused_variables)]
    const _: () = {
        rules! { impl Misspelled { (- ?same ?smae) => 0; } }
    };
    struct Meant;
    rules! {
        impl Meant {
            operator +: associative, commutative;
            (+ ?same ?same) => 0;
            (f ?x) where ?y = (+ ?x ?x) => ?y;
        }
    }
    let zero = Some(0);
    assert_eq!(Misspelled.apply(&list!(- a b)).unwrap().as_int(), zero);
    assert_eq!(Meant.apply(&list!(f a)).unwrap().as_int(), zero);
}

#[test]
fn a_range_in_a_string() {
    #[expect(deprecated)]
    let is_word = match_pat!("b", text(#span("a-z")));
    assert!(!is_word);
}

patterns! {
    signed -> usize = text(#any("+-") digits @ #span("-09" | '1'..='8')) => digits.len();
}

#[test]
fn what_only_resembles_them() {
    assert!(match_pat!([1, 2, 1], [same, _ignored, same]));
    assert!(match_pat!("a-z-12", text("a-z" n @ #signed()) if n == 2));
    let mut words = vec![1, 2];
    assert!(replace!(words, [changed, _] => changed = [3]));
}
