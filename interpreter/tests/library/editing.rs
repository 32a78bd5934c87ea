use flipmatch_interpreter::{EditError, RulePart, RuleSet};

use crate::{normalized, read};

const QUOTIENTS: &str = "\
transform flip: (/ ?a ?b) => (/ ?b ?a);
a1: (/ ?a 0) => infinity;
(/ ?a 1) with /[flip] => ?a;
";

#[test]
fn a_rule_goes_where_it_is_put() {
    let mut rules: RuleSet = read(QUOTIENTS);
    let before = rules.clone();
    rules.add_before("a1", "a2: (/ 0 0) => undefined").unwrap();
    rules.add("a3: (/ ?a ?a) => 1; // a comment").unwrap();
    assert_eq!(
        normalized(&rules, "((/ 0 0) (/ 2 0) (/ x x))"),
        "(undefined infinity 1)"
    );
    assert_eq!(normalized(&before, "(/ 0 0)"), "infinity");

    assert_eq!(
        rules.fetch("rule 3").unwrap().to_string(),
        "(/ ?a 1) with /[flip] => ?a;"
    );
    assert_eq!(
        rules.delete("a2").unwrap().part(RulePart::Format),
        Some("undefined")
    );
    rules.delete("a3").unwrap();
    assert_eq!(rules.to_string(), QUOTIENTS);
}

#[test]
fn each_part_can_be_changed_added_and_removed() {
    let mut rules: RuleSet = read(QUOTIENTS);
    for (part, text, expected) in [
        (
            RulePart::Condition,
            "a != 0",
            "a1: (/ ?a 0) if a != 0 => infinity;",
        ),
        (
            RulePart::With,
            "/[flip]",
            "a1: (/ ?a 0) with /[flip] if a != 0 => infinity;",
        ),
        (
            RulePart::Format,
            "(inf ?a) // why",
            "a1: (/ ?a 0) with /[flip] if a != 0 => (inf ?a);",
        ),
        (
            RulePart::Condition,
            "",
            "a1: (/ ?a 0) with /[flip] => (inf ?a);",
        ),
        (RulePart::With, " ", "a1: (/ ?a 0) => (inf ?a);"),
        (RulePart::Pattern, "(over ?a)", "a1: (over ?a) => (inf ?a);"),
    ] {
        rules.change("a1", part, text).unwrap();
        assert_eq!(rules.fetch("a1").unwrap().to_string(), expected);
    }
    rules.change("flip", RulePart::Format, "(/ one 1)").unwrap();
    assert_eq!(normalized(&rules, "((over 2) (/ x y))"), "((inf 2) one)");
}

#[test]
fn a_failed_edit_changes_nothing() {
    let mut rules: RuleSet = read(QUOTIENTS);
    let in_use = EditError::TransformInUse {
        transform: "flip".into(),
        rule: "rule 2".into(),
    };
    assert_eq!(rules.delete("flip").unwrap_err(), in_use);
    assert_eq!(rules.replace("flip", "flip: a => b").unwrap_err(), in_use);
    assert_eq!(
        rules.add_before("a9", "a => b"),
        Err(EditError::UnknownLabel("a9".into()))
    );
    assert_eq!(
        rules.delete("rule 0").unwrap_err(),
        EditError::UnknownLabel("rule 0".into())
    );
    for refused in [
        rules.add("fine: a => b; a1: c => d"),
        rules.add("(f ?x) with f[missing] => ?x"),
        rules.change("rule 2", RulePart::Pattern, "(/ _ 1)"),
        rules.change("a1", RulePart::Pattern, "(f ?x) if x > 0"),
        rules.change("a1", RulePart::Format, "x; y => z"),
        rules.change("a1", RulePart::Format, ""),
    ] {
        assert!(matches!(refused, Err(EditError::Syntax(_))), "{refused:?}");
    }
    assert_eq!(rules.to_string(), QUOTIENTS);
}
