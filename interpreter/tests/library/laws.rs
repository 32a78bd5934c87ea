//! `where`, `pure` and `operator` at run time, and their export.

use flipmatch::{Limit, Limits, Rules, Value, list};
use flipmatch_interpreter::{RulePart, RuleSet};

use crate::{normalized, read};

#[rustfmt::skip]
#[path = "export/lawful.rs"]
mod lawful;

const LAWFUL: &str = "
    pure;
    (or ?p ?q) => (xor ?p ?q (and ?p ?q));
    (and F $) => F;
    (and ?p ?p) => ?p;
    twins: (xor ?p ?p) => F;
    (and ?p (xor ?q ??more)) => (xor (and ?p ?q) (and ?p (xor ??more)));
    same: (same? ?p ?q) where ?type = (xor ?p ?q), F = ?type => yes;
    operator and: associative, commutative, identity T;
    operator xor:associative,commutative,identity F;
    operator set! : commutative, identity (no value);
";

#[test]
fn the_export_has_the_declarations_and_gives_the_same_results() {
    let rules: RuleSet = read(LAWFUL);
    let source = rules.export("Lawful").unwrap();
    assert!(
        source.lines().eq(include_str!("export/lawful.rs").lines()),
        "{source}"
    );
    for (term, normal) in [
        ("(same? (or a (and a b)) a)", "yes"),
        ("(same? (or b a) a)", "(same? (xor a b (and a b)) a)"),
        ("(set! b (no value) a)", "(set! a b)"),
    ] {
        assert_eq!(normalized(&rules, term), normal);
        assert_eq!(lawful::Lawful.normalize(&read(term)), Ok(read(normal)));
    }
}

#[test]
fn a_declaration_changes_the_rules_that_are_there() {
    let mut rules: RuleSet = read("zero: (+ ?a 0) => ?a;");
    rules.add("operator +: commutative;").unwrap();
    assert_eq!(normalized(&rules, "(+ 0 x)"), "x");
    assert!(rules.fetch("operator +").unwrap().is_declaration());
    assert_eq!(
        rules.to_string(),
        "zero: (+ ?a 0) => ?a;\noperator +: commutative;\n"
    );

    let refused = |rules: &mut RuleSet, text| rules.add(text).unwrap_err().to_string();
    assert!(refused(&mut rules, "operator +: associative").contains("has `operator +` already"));
    rules.add("(* ??a 1 ??b) => (* ??a ??b)").unwrap();
    assert!(refused(&mut rules, "operator *: commutative").contains("one segment takes all"));

    rules.delete("operator +").unwrap();
    assert_eq!(normalized(&rules, "(+ 0 x)"), "(+ 0 x)");
}

#[test]
fn the_new_words_can_still_be_symbols_and_labels() {
    let rules = read(
        "pure => a; operator => b; operator? => c; where => d; pure: (f) => e; operator: (g) => h;",
    );
    assert_eq!(
        normalized(&rules, "(pure operator operator? where (f) (g))"),
        "(a b c d e h)"
    );
}

#[test]
fn changing_a_part_keeps_the_where() {
    let mut rules: RuleSet = read(LAWFUL);
    rules
        .change("same", RulePart::Condition, "is_atom(p)")
        .unwrap();
    assert_eq!(
        rules.fetch("same").unwrap().to_string(),
        "same: (same? ?p ?q) where ?type = (xor ?p ?q), F = ?type if is_atom(p) => yes;"
    );
    assert!(rules.change("pure", RulePart::Format, "x").is_err());
}

#[test]
fn shared_work_is_done_once() {
    let rules: RuleSet =
        read("(both z) => done; (both (s ?n)) => (first (both ?n) (both ?n)); (first ?a _) => ?a;");
    let numeral = (0..60).fold(Value::symbol("z"), |n, _| list!(s ?n));
    let tower = (0..60).fold(list!(both ?numeral), |t, _| list!(first ?t ?t));
    assert_eq!(rules.normalize(&tower), Ok(read("done")));
}

#[test]
fn a_deep_where_overflows_nothing() {
    let rules: RuleSet = read("(last z) => z; (last (s ?n)) where ?end = (last ?n) => ?end;");
    let numeral = (0..5_000).fold(Value::symbol("z"), |n, _| list!(s ?n));
    assert_eq!(rules.apply(&list!(last ?numeral)), Ok(read("z")));
}

#[test]
fn a_walk_of_a_shared_part_ends_or_stops_at_the_limits() {
    let rules: RuleSet = "(found #deep(z)) => yes;
                          (flat ?x) => {flatten(x)};
                          (with ?x ?p) => #with(p);
                          (absent ?z ?x) if free(z, x) => yes;
                          (changed ?x ?old ?new) => {subst(new, old, x)};"
        .parse()
        .unwrap();
    let tower = |leaf| (0..60).fold(read(leaf), |t, _| list!(f ?t ?t));
    let (shared, limits) = (
        tower("a"),
        Limits {
            cells: 10_000,
            ..Limits::default()
        },
    );
    let applied = |term| rules.with_limits(limits).apply(&term);
    for term in [
        list!(found ?shared),
        list!(flat ?shared),
        list!(with a ?shared),
    ] {
        assert_eq!(
            applied(term).unwrap_err().limit(),
            Some(Limit::Cells(10_000))
        );
    }
    assert!(applied(list!(absent z ?shared)).unwrap() == read("yes"));
    assert!(applied(list!(changed ?shared a b)).unwrap() == tower("b"));
}

#[test]
fn a_round_of_each_shares_the_lists_that_it_writes_twice() {
    let rules: RuleSet = "(all #many(?x)) => (row #each((one ?x) (one ?x))); (one ?x) => ?x;"
        .parse()
        .unwrap();
    let limits = Limits {
        steps: 3,
        ..Limits::default()
    };
    assert_eq!(
        rules.with_limits(limits).apply(&list!(all a b)),
        Ok(list!(row a a b b))
    );
}

#[test]
fn cancelling_neighbours_builds_no_list_for_each_step() {
    let rules: RuleSet = "operator *: associative, identity e; (* $ o $) => o; (* ?x (- ?x)) => e;"
        .parse()
        .unwrap();
    let inverses = (1..=3000).rev().map(|n| list!(- ?n));
    let word: Value = (1..=3000).map(Value::from).chain(inverses).collect();
    let limits = Limits {
        cells: 10_000,
        ..Limits::default()
    };
    assert_eq!(
        rules.with_limits(limits).apply(&list!(* a ??word b)),
        Ok(list!(* a b))
    );
    assert_eq!(rules.apply(&list!(* ??word o)), Ok(read("o")));
}
