//! Run-time patterns inside compiled ones.

use flipmatch::{Value, list, match_all, match_pat};
use flipmatch_interpreter::{Error, Pattern, catching};

use crate::read;

#[test]
fn as_an_element() {
    let pattern: Pattern = read("(?x $ ?x)");
    let subject = list!(a (b c) (b c b) a (d d));
    let found = match_all!(subject, ($ #with(&pattern) $) => #2.to_string());
    assert_eq!(found, ["((b c b))", "((d d))"]);
}

#[test]
fn as_a_segment_it_is_backtracked_into_in_its_own_order() {
    let subject = list!(a a b . 'end);
    for (pattern, lengths) in [("(a $)", [1, 2, 3]), ("(a #longest($))", [3, 2, 1])] {
        let pattern: Pattern = read(pattern);
        let found =
            match_all!(subject, (??run @ #with(pattern.as_segment()) $ . 'end) => run.len());
        assert_eq!(found, lengths);
    }
}

#[test]
fn it_stays_within_a_subject_that_is_a_segment() {
    let (subject, any) = (list!(a b c d), read::<Pattern>("($)"));
    let front = match_pat!(subject, (??front c d) => front).unwrap();
    assert_eq!(
        match_all!(front, (#with(any.as_segment()) $) => #1.len()),
        [0, 1, 2]
    );
}

#[test]
fn it_can_yield_its_parsing() {
    let pattern: Pattern = read("(?key = ?value)");
    let subject = list!(x y = 2 z);
    let parsing =
        match_pat!(subject, ($ ??found @ #with(pattern.as_segment().parsed()) $) => found.clone());
    let parsing = parsing.unwrap();
    assert_eq!(
        (&parsing["key"], &parsing[0]),
        (&Value::symbol("y"), &list!(y = 2))
    );
}

#[test]
fn its_abort_fails_the_whole_match() {
    let pattern: Pattern = read("(a #fence() b)");
    assert!(match_pat!(list!(c a b), ($ #with(pattern.as_segment()))));
    assert!(!match_pat!(list!(a c a b), ($ #with(pattern.as_segment()))));
}

#[test]
fn its_error_is_caught_by_the_innermost_catching() {
    let pattern = read::<Pattern>("($ $ #fail())").with_step_limit(5);
    let outer = catching(|| catching(|| match_pat!(list!((a b c)), (#with(&pattern)))));
    assert!(matches!(outer, Ok(Err(Error::StepLimit { limit: 5 }))));
}

#[test]
#[should_panic(expected = "failed outside `catching`: `div`")]
fn an_uncaught_error_is_never_no_match() {
    let pattern: Pattern = read("?n if 1 / n > 0");
    let _ = match_pat!(list!(0), (#with(&pattern)));
}
