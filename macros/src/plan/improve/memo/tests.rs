use crate::plan::testing::{assert_plan, assert_unchanged, naive, naive_of};
use crate::tree::input::Macro;

#[test]
fn a_repetition_with_a_choice_inside_gets_a_memo() {
    let mut plan = naive(r#"text(#many("a" | "aa") "b" $)"#);
    super::place(&mut plan);
    assert_plan(
        &plan,
        r#"NewMemo(start) -> seen1
            Repeat(start, MostFirst) -> at5 with seen1 {
                Alt -> at4 { StripValue(at1, "a") -> at2 [at2] } { StripValue(at1, "aa") -> at3 [at3] }
            }
            StripValue(at5, "b") -> at6 End(at6) -> at7 Accept[]"#,
    );
}

#[test]
fn a_memo_is_made_afresh_after_a_name_that_the_rest_tests() {
    let mut plan = naive("[.., x, .., 0, .., x, ..]");
    super::place(&mut plan);
    assert_plan(
        &plan,
        "HasRoom(start, 3) Scan Gap(start) -> at1 Split(at1) -> item2 at2
            NewMemo(start) -> seen1
            Scan Gap(at2) -> at3 Split(at3) -> item4 at4 Destructure(item4, 0)
            Scan Gap(at4) -> at5 with seen1 Split(at5) -> item6 at6 SameValue(item6, item2)
            End(at6) -> at7 Accept[]",
    );
}

#[test]
fn a_value_from_outside_the_pattern_lets_a_memo_last() {
    let mut plan = naive_of(Macro::FindAll, "text(#find({needle})) => ()");
    super::place(&mut plan);
    assert_eq!(plan.lasting.len(), 1);
}

#[test]
fn there_is_none_on_a_loop_that_is_reached_once_or_before_an_effect() {
    assert_unchanged(naive("($ A $)"), super::place);
    assert_unchanged(naive("(#many(#many1(A)) {do count()} B)"), super::place);
}
