//! Faults that the macros once had.

use flipmatch::{Rules, flip, list, match_pat, rules};

#[test]
fn a_last_step_of_zero_marks_the_elements_of_that_list() {
    let subject = list!(a (b (c d)) b (c d));
    assert_eq!(flip!(subject, (_ ($) $) => (#2.0)), Some(list!(b (c d))));
    assert_eq!(
        flip!(subject, (_ (_ ?_inner @ ($)) $) => (#2.2.0)),
        Some(list!(c d))
    );
    assert!(match_pat!(subject, (_ ($) #2.0)));
    assert_eq!(
        match_pat!(subject, (_ (_ {let all = #2.0} _) $) => all.len()),
        Some(2)
    );
}

struct Forward;

// The code for the first rule once drew `clippy::needless_question_mark`.
rules! {
    impl Forward {
        (first ?x) => (second ?x);
        (second ?x) => (done ?x);
    }
}

#[test]
fn a_rule_hands_its_result_straight_to_another() {
    assert_eq!(Forward.apply(&list!(first 1)), Ok(list!(done 1)));
}
