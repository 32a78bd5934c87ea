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

#[test]
fn a_named_not_looks_past_its_element() {
    let words = flipmatch::list!(a b a c);
    let found = flipmatch::match_all!(words, (??front ?_x @ #not(a b) $) => front.len());
    assert_eq!(found, [1, 2, 3]);
    let found = flipmatch::match_all!([1, 2, 1], [.., x @ #or(9, #not(#seq(1, 2))), ..] => *x);
    assert_eq!(found, [2, 1]);
}

#[test]
fn a_name_on_one_element_of_a_slice_binds_that_element() {
    let found = flipmatch::match_pat!([1, 2], [x @ #and(.., 1), y @ #limit(1, _)] => *x + *y);
    assert_eq!(found, Some(3));
}

#[test]
#[expect(unsafe_code, reason = "a field of a union is read")]
fn an_element_may_be_a_union() {
    union Byte {
        unsigned: u8,
        signed: i8,
    }
    let bytes = [Byte { unsigned: 255 }, Byte { signed: 1 }];
    // SAFETY: every byte is valid as either field.
    let first = unsafe { match_pat!(bytes, [Byte { signed }, Byte { unsigned: 1 }] => *signed) };
    assert_eq!(first, Some(-1));
}

#[test]
fn arbno_collects_segments() {
    let words = flipmatch::list!(a b b a end);
    let rounds = flipmatch::match_pat!(words, (#arbno(??pair @ #seq(_ _)) ?last) if last.is_atom() => pair.len());
    assert_eq!(rounds, Some(2));
    let rounds = flipmatch::match_pat!(words, ($ #arbno(??pair @ #seq(_ _)) _) => pair.len());
    assert_eq!(rounds, Some(2));
}

#[test]
fn a_committed_gap_looks_past_a_name_for_the_position() {
    let words = flipmatch::list!(a b c b d);
    let found = flipmatch::match_all!(words, ($! #tail(?rest) b $) => rest.to_string());
    assert_eq!(found, ["(b c b d)"]);
    let found = flipmatch::match_all!("abcbd", text($! #cursor(at) "b" $) => at);
    assert_eq!(found, [1]);
}

#[test]
fn an_element_name_may_stand_on_parts_that_disagree() {
    assert_eq!(flipmatch::match_pat!([1], [x @ #and($0, _)] => *x), None);
}

#[test]
fn if_let_takes_alternatives() {
    let results = [Ok(1), Err(7), Ok(9)];
    let large =
        flipmatch::match_all!(results, [.., r, {if let Ok(n @ 5..) | Err(n @ 5..) = *r}, ..] => n);
    assert_eq!(large, [7, 9]);
    assert!(flipmatch::match_pat!([2], [n] if let | 1 | 2 = n));
}

#[test]
fn order_does_not_count_for_a_name_on_the_gap_of_any_order() {
    use flipmatch::{list, match_pat};
    let sides = |s: flipmatch::Value| match_pat!(s, ((#any_order(k ??x)) (#any_order(k ??x))));
    assert!(sides(list!((k a b b) (b a k b))));
    assert!(!sides(list!((k a b b) (b a k a))));
    assert!(!sides(list!((k a b) (b a k a))));
    assert!(match_pat!(list!(b a (a b)), (??x (#any_order(??x)))));
    assert!(match_pat!(list!((a b) b a c), ((#any_order(??x)) ??x c)));
    assert!(match_pat!([1, 2, 0, 2, 1], [x @ $2, #any_order(0, x @ ..)]));
    assert!(!match_pat!([f64::NAN, 1.0], [x @ $1, #any_order(x @ ..)]));
}

#[test]
fn find_all_can_take_over_its_variables() {
    fn shifted(numbers: &[i32], by: i32) -> impl Iterator<Item = i32> {
        flipmatch::find_all!(numbers, move [x] if *x > by => x + by)
    }
    assert_eq!(shifted(&[1, 5, 7], 2).collect::<Vec<_>>(), [7, 9]);
}

#[test]
fn a_yielded_reference_borrows_from_the_subject() {
    flipmatch::patterns! {
        word -> &str = text(all @ #span('a'..='z')) => all;
        pair -> (&str, Option<&'_ str>) = text(a @ #word() #opt("=" b @ #word())) => (a, b);
    }
    let found = flipmatch::match_pat!("ab=c", text(both @ #pair()) => both);
    assert_eq!(found, Some(("ab", Some("c"))));
}

#[test]
fn a_step_counts_before_its_code_runs_more_rules() {
    use flipmatch::{Limit, Limits, Rules, list};
    struct Again;
    flipmatch::rules! {
        impl Again {
            again: (re ?a) => {self.normalize(&list!(re ?a))?};
        }
    }
    let limits = Limits {
        steps: 50,
        ..Limits::default()
    };
    let error = Again.with_limits(limits).apply(&list!(re 1)).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Steps(50)));
    assert_eq!(error.last_rules(), ["again"]);

    let limits = Limits {
        depth: 50,
        ..Limits::default()
    };
    let error = Again.with_limits(limits).apply(&list!(re 1)).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Depth(50)));
    assert_eq!(error.last_rules(), ["again"]);
}

#[test]
fn a_name_may_be_collected_under_two_options() {
    let found = |items: &[u8]| flipmatch::match_pat!(items, [#opt(#opt(#many(1, x @ ..), _), 2)] => format!("{x:?}"));
    assert_eq!(found(&[1, 5, 0, 2]).unwrap(), "Some(Some([[5]]))");
    assert_eq!(found(&[]).unwrap(), "None");
}

/// The position after the last gap is never read, and its number was given to a new one.
#[test]
fn a_reshaped_scan_takes_a_number_of_its_own() {
    let pick = |s: &str| {
        flip!(s, {
            text(x @ $ "aba" #seq($! 'a' $ _) $! #any({"cb"}) $) => text(x "!"),
            text(x @ $ $ "ba" 'b' $) => text(x),
        })
    };
    assert_eq!(pick("xabaayc").as_deref(), Some("x!"));
    assert_eq!((pick("xbab").as_deref(), pick("x")), (Some(""), None));
}

/// The gap's memo was borrowed by the closure of the options, and cleared by that of the rest.
#[test]
fn every_match_of_options_with_a_call_and_a_gap() {
    flipmatch::patterns! { run = #seq(a #opt(#run())); }
    let all = flipmatch::match_all!(list!(a b), ($ #or(#many(#run()), $) ??last) => last.len());
    assert_eq!(all, [1, 2, 2, 1, 0, 1, 1, 0, 0, 0]);
}
