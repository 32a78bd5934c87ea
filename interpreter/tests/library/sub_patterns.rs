//! Patterns and formats taken from the subject, after sections 2.2 and 3.1 of the FLIP memo.

use flipmatch_interpreter::{Error, Pattern, RuleSet};

use crate::{built, parsings, read};

fn workspace(pattern: &str) -> String {
    format!("(A B C {pattern} FOO D X A (B C D B) (B C D B A) X Y)")
}

#[test]
fn as_an_element() {
    let pattern = "($ $1 FOO $ #with(first(#2)) $)";
    let format = "(#4) (#5.1) (#5.2) (#5.3) (#6)";
    let own_level = built(pattern, &workspace("($1 $ #.1)"), format);
    assert_eq!(own_level, ["((D X A) (B) (C D) (B) ((B C D B A) X Y))"]);
    let top_level = built(pattern, &workspace("($1 $ {first(#1)})"), format);
    assert_eq!(top_level, ["((D X A (B C D B)) (B) (C D B) (A) (X Y))"]);
}

#[test]
fn as_a_segment() {
    let pattern = "($ $1 FOO $ #with(..first(#2)) $)";
    let format = "(#4) (#5.1) (#5.2) (#5.3) (#6)";
    let own_level = built(pattern, &workspace("($1 $ #.1)"), format);
    assert_eq!(own_level, ["((D) (X) (A (B C D B) (B C D B A)) (X) (Y))"]);
    let top_level = built(pattern, &workspace("($1 $ {first(#1)})"), format);
    assert_eq!(top_level[0], "(() (D) (X) (A) ((B C D B) (B C D B A) X Y))");
}

#[test]
fn the_search_goes_back_into_a_sub_pattern() {
    let all = parsings("(?p #with(..p) b $)", "((a $) a b b)");
    assert_eq!(all, ["[(a $)] [a] [b] [b]", "[(a $)] [a b] [b] []"]);
}

#[test]
fn a_bad_or_endless_sub_pattern_is_an_error() {
    let pattern: Pattern = read("(?p #with(..p))");
    let bad = pattern.is_match(&read("((#or()) a)")).unwrap_err();
    assert_eq!(
        bad.to_string(),
        "`#with`: `(#or ())` is not a pattern: 1:7: expected patterns with commas between them"
    );
    let endless = pattern.is_match(&read("((#with(..first(#1))) a)"));
    assert!(matches!(endless, Err(Error::Nesting)), "{endless:?}");
}

#[test]
fn a_value_spells_the_later_forms_too() {
    let pattern: Pattern = read("(?p #with(..p))");
    let matches = |subject| pattern.is_match(&read(subject)).unwrap();
    assert!(matches("((#repeat(2, a) #ahead(b) _) a a b)"));
    assert!(!matches("((#repeat(2, a) #ahead(b) _) a a c)"));
}

#[test]
fn a_format_is_taken_from_a_value() {
    let pattern = "(?f QUOTIENT $1 (TIMES $ #3 ??rest))";
    let subject = "((TIMES #4.2 ??rest) QUOTIENT X (TIMES A B X Y Z))";
    assert_eq!(
        built(pattern, subject, "(IS #with(f))"),
        ["(IS (TIMES A B Y Z))"]
    );
    assert_eq!(
        built(pattern, subject, "(IS #with(..f))"),
        ["(IS TIMES A B Y Z)"]
    );
    let rounds = built(
        "(#many((?f ?x)))",
        "(((?x ?x) a) ({x} b))",
        "#each(#with(..f) ?x)",
    );
    assert_eq!(rounds, ["(a a a b b)"]);
}

#[test]
fn a_bad_or_endless_computed_format_is_an_error() {
    let error = |subject| {
        let built = read::<Pattern>("(?f)").flip(&read(subject), &read("#with(f)"));
        built.unwrap_err().to_string()
    };
    assert!(error("((a $))").starts_with("`#with`: `(a $)` is not a format: 1:4"));
    assert_eq!(error("((?y))"), "`y` is not bound");
    assert_eq!(error("((#with(f)))"), Error::Nesting.to_string());
    let export = read::<RuleSet>("(?f) => #with(f)").export("Set");
    assert!(
        export
            .unwrap_err()
            .to_string()
            .contains("takes a format from a value")
    );
}
