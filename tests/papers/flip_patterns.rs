//! FLIP's patterns and formats (sections 1 to 2.1, 3 and 4). A parsing is shown as a list of segments.

use flipmatch::{Flow, Position, Rest, Segment, Value, flip_repeat, match_all, match_pat};

use crate::read;

const WORKSPACE: &str = "(A W X Y Z A B C D E B C D)";

#[test]
fn segments_make_up_the_whole_list() {
    assert_flips!("(A B C D)", ($ B $) => ((#1) (#2) (#3)), "((A) (B) (C D))");
    assert_accepts!(($ B), ["(A B)"], not ["(A B C D)"]);
    assert_flips!("(A B C D)", ($ D) => ((#1) (#2)), "((A B C) (D))");
    assert_flips!("(A B C D)", ($ D $) => ((#1) (#2) (#3)), "((A B C) (D) ())");
    assert_flips!("(A B C D E F G)", ($ $1 D $) => ((#1) (#2) (#3) (#4)), "((A B) (C) (D) (E F G))");
    assert_flips!("(A B C D)", ($ $1 C $) => ((#1) (#2) (#3) (#4)), "((A) (B) (C) (D))");
}

#[test]
fn the_comit_rule() {
    assert_flips!(
        WORKSPACE,
        ($ $3 A $ $1 B $) => ((#1) (#2) (#3) (#4) (#5) (#6) (#7)),
        "((A W) (X Y Z) (A) (B C D) (E) (B) (C D))"
    );
    assert_flips!(WORKSPACE, ($ $3 A $ $1 B $) => (#1 #5 #4 #2 C #7), "(A W E B C D X Y Z C C D)");
}

#[test]
fn forms_match_their_values() {
    let x = read("(A B C)");
    assert_flips!(
        "(W X Y Z (A B C) D)",
        ($ X $ {x} $) => ((#1) (#2) (#3) (#4) (#5)),
        "((W) (X) (Y Z) ((A B C)) (D))"
    );
    // The memo's parsing for this one is of the flat list.
    assert_flips!(
        "(W X Y Z A B C D)",
        ($ X $ {x.car().unwrap()} $) => ((#1) (#2) (#3) (#4) (#5)),
        "((W) (X) (Y Z) (A) (B C D))"
    );
}

#[test]
fn a_value_is_an_item_or_a_segment() {
    let (x, subject) = (read("(A B C)"), "(X A B C D (A B C) (B C D) X Y Z)");
    assert_flips!(subject, ($ {x} $) => ((#1) (#2) (#3)), "((X A B C D) ((A B C)) ((B C D) X Y Z))");
    assert_flips!(subject, ($ {..x} $) => ((#1) (#2) (#3)), "((X) (A B C) (D (A B C) (B C D) X Y Z))");
}

#[test]
fn the_leftmost_parsing_comes_first() {
    let subject = read("(A B C D C D E)");
    let parsings = match_all!(subject, (??before C ??after) => format!("{before} {after}"));
    assert_eq!(parsings, ["(A B) (D C D E)", "(A B C D) (D E)"]);
}

#[test]
fn sub_patterns_keep_their_own_parsing() {
    assert_flips!(
        "(A (B C) D (B E F) G)",
        ($ ($ F $) $) => ((#1) (#2) ((#2.1) (#2.2) (#2.3)) (#3)),
        "((A (B C) D) ((B E F)) ((B E) (F) ()) (G))"
    );
    assert_accepts!(($ (A (B C)) $), ["(X (A (B C)) Y)"], not ["(X A (B C) Y)"]);
    assert_flips!(
        "(A B (C D E) ((F G (M (N O)) P)) I J)",
        ($ (($ ($ (N O) $) $)) $) => (#2.1.2),
        "((M (N O)))"
    );
}

#[test]
fn a_segment_pattern_matches_as_its_elements_do() {
    let subject = "(X A C B D E B Y)";
    assert_flips!(subject, ($ A $ $2 B $) => ((#3 #4) (#6)), "((C B D E) (Y))");
    assert_flips!(subject, ($ A #seq($ $2) B $) => ((#3) (#3.2) (#5)), "((C B D E) (D E) (Y))");
}

#[test]
fn predicates_narrow_a_pattern() {
    let x = read("C");
    assert_flips!(
        "(C A B C D C E F G C H I)",
        ($ $3 ?item @ {x} {if !#2.iter().any(|other| other == item)} $) => ((#1) (#2) (#3) (#4)),
        "((C A B C D C) (E F G) (C) (H I))"
    );
    assert_flips!(
        "(A B C D E F D C B X)",
        ($ $3 $ $3 {if #2 == reversed(#4)} $) => ((#1) (#2) (#3) (#4) (#5)),
        "((A) (B C D) (E F) (D C B) (X))"
    );
    assert_flips!(
        "(A B C D A D B C B D)",
        ($ $1 $ {if #3.len() > 5} #2 $) => ((#1) (#2) (#3) (#4) (#5)),
        "((A) (B) (C D A D B C) (B) (D))"
    );
}

fn reversed(segment: Segment<'_>) -> Value {
    segment
        .iter()
        .fold(Value::nil(), |rest, item| Value::cons(item.clone(), rest))
}

#[test]
fn a_predicate_sees_the_segment_before_it() {
    let subject = "(A B C D C B E D A D X Y)";
    let is_subset =
        |part: Segment, whole: Segment| part.iter().all(|a| whole.iter().any(|b| a == b));
    assert_flips!(
        subject,
        ($ $3 {if is_subset(#2, #1)} $) => ((#1) (#2) (#3)),
        "((A B C D C B E) (D A D) (X Y))"
    );
}

#[test]
fn a_length_can_be_computed() {
    assert_flips!(WORKSPACE, ($ #len(3) A $ #len(1) B $) => (#2 #5), "(X Y Z E)");
    assert_flips!("(A B C D E F)", ($ #len(#1.len())) => ((#1) (#2)), "((A B C) (D E F))");
}

#[test]
fn a_binding_is_not_counted_by_marks() {
    assert_flips!("(A B C D)", ($ {let size = #1.len()} C $) => ({size} #2 #3), "(2 C D)");
}

/// `$n`, written as a user would add it.
fn exactly<'s>(count: usize) -> impl Fn(Position<Segment<'s>>, Rest<'_, Segment<'s>>) -> Flow {
    move |at, rest| {
        at.skip(count)
            .map_or(Flow::Continue(()), |end| rest(end, ()))
    }
}

#[test]
fn a_function_can_take_over_the_match() {
    assert_flips!(
        WORKSPACE,
        ($ #with(exactly(3)) A $ #with(exactly(1)) B $) => (#1 #5 #4 #2 C #7),
        "(A W E B C D X Y Z C C D)"
    );
}

#[test]
fn predicates_can_stand_in_for_fixed_lengths() {
    let lengths = match_pat!(
        read(WORKSPACE),
        ($ {if #1.len() > 3} A $ {if !#3.is_empty()} B $) => [#1.len(), #3.len(), #5.len()]
    );
    assert_eq!(lengths, Some([5, 4, 2]));
}

#[test]
fn a_common_factor_cancels() {
    // The memo prints the marks as (2 2) and (2 -1); its result needs these.
    assert_flips!(
        "(QUOTIENT X (TIMES A B X Y Z))",
        (QUOTIENT $1 (TIMES $ #2 $)) => (TIMES #3.2 #3.-1),
        "(TIMES A B Y Z)"
    );
    assert_accepts!((QUOTIENT $1 (TIMES $ #2 $)), ["(QUOTIENT X (TIMES X))"], not ["(QUOTIENT X (TIMES A B))"]);
}

#[test]
fn flip_removes_one_duplicate_and_flipr_goes_on() {
    let subject = "(A B C D B C E A F)";
    assert_flips!(subject, ($ $1 $ #2 $) => (#1 #2 #3 #5), "(A B C D B C E F)");
    let result = flip_repeat!(read(subject), ($ $1 $ #2 $) => (#1 #2), (#3 #5));
    assert_eq!(result, (3, read("(A B C D E F)")));
}
