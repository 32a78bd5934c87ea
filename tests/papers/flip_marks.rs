//! FLIP's marks (section 2.1).

use flipmatch::match_pat;

use crate::read;

#[test]
fn a_mark_finds_a_repeated_segment() {
    assert_flips!(
        "(A B C D E B F)",
        ($ $1 $ #2 $) => ((#1) (#2) (#3) (#4) (#5)),
        "((A) (B) (C D E) (B) (F))"
    );
    assert_flips!(
        "(A B C A C B A C D)",
        ($ $2 $ #2 $) => ((#1) (#2) (#3) (#4) (#5)),
        "((A B C) (A C) (B) (A C) (D))"
    );
    assert_flips!(
        "(A B C B D C E)",
        ($ $1 $2 #2 $) => ((#1) (#2) (#3) (#4) (#5)),
        "((A B) (C) (B D) (C) (E))"
    );
}

#[test]
fn a_mark_is_a_segment_unless_it_is_put_in_a_list() {
    let subject = "(A B C D E A B E F (A B) (B D))";
    assert_flips!(
        subject,
        ($ $2 $ #2 $) => ((#1) (#2) (#3) (#4) (#5)),
        "(() (A B) (C D E) (A B) (E F (A B) (B D)))"
    );
    assert_flips!(
        subject,
        ($ $2 $ (#2) $) => ((#1) (#2) (#3) (#4) (#5)),
        "(() (A B) (C D E A B E F) ((A B)) ((B D)))"
    );
}

#[test]
fn a_mark_goes_into_a_sub_pattern() {
    // The memo leaves out the last `$`, which the Y needs.
    let subject = "(X Y Z (A B) (B C D) E F G B Y)";
    assert_flips!(subject, ($ ($1 $2 $) $ #2.1 $) => (#2 #4), "((B C D) B)");
    assert!(!match_pat!(read(subject), ($ ($1 $2 $) $ #2.1)));
}

#[test]
fn a_mark_counts_back_or_is_computed() {
    let subject = "(A B C D E B F)";
    assert_flips!(subject, ($ $1 $ #-2 $) => (#3), "(C D E)");
    assert_flips!(subject, ($ $1 $ #{1 + 1} $) => (#3), "(C D E)");
}

/// Asserts the value that each mark has at the place the memo calls α.
macro_rules! assert_marks {
    ($([$($mark:tt)*] => $expected:expr,)*) => {
        let subject = read("(A B C (D E F) G H (I J K L (M N (O P Q))))");
        $(
            let value = match_pat!(
                subject,
                (.. #len(1) (_ .. F) .. (_ .. #len(2) (.. (_ P {let value = $($mark)*} Q))) ..) => value.to_list()
            );
            assert_eq!(value, Some(read($expected)), stringify!($($mark)*));
        )*
    };
}

#[test]
fn the_table_of_marks_from_the_top() {
    assert_marks! {
        [#2] => "(C)",
        [#-3] => "(C)",
        [#3] => "((D E F))",
        [#3.1] => "(D)",
        [#-2.2] => "(E)",
        [#-2.-1] => "(F)",
        [#5.2] => "(J)",
        [#5.4.2.2] => "(P)",
    }
}

/// A whole level is its elements here, where FLIP wraps them in one more list.
#[test]
fn the_table_of_marks_from_this_level_and_above() {
    assert_marks! {
        [#..-1] => "(M N)",
        [#..0] => "(M N (O P Q))",
        [#....1] => "(A B)",
        [#....0] => "(A B C (D E F) G H (I J K L (M N (O P Q))))",
        [#....-1] => "(G H)",
        [#.1] => "(O)",
        [#.-1] => "(P)",
        [#.0] => "(O P Q)",
    }
}

/// FLIP meets these errors as it runs.
#[test]
fn the_marks_that_the_table_calls_errors_do_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/papers/refused/marks.rs");
}
