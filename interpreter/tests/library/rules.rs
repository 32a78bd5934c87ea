use flipmatch::{Event, Limit, Limits, Rules, Value};
use flipmatch_interpreter::{Error, LiveRules, RuleSet, Syntax};

use crate::{normalized, read};

const ALGEBRA: &str = "
    transform swap: (+ ?a ?b) => (+ ?b ?a);
    transform unit: ?a => (* 1 ?a);
    transform turn: (* ?a ?b) => (* ?b ?a);

    a1: (+ ?a 0) with +[swap] => ?a;
    a2: (+ ?a ?b) if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) => {a + b};
    a3: (+ (* ?a ?x) (* ?b ?x)) with *[turn, unit] => (* (+ ?a ?b) ?x);
";

#[test]
fn transforms_let_one_rule_stand_for_many() {
    let rules = read(ALGEBRA);
    for (term, expected) in [
        ("(+ 0 x)", "x"),
        ("(+ (* 2 x) (* x 3))", "(* 5 x)"),
        ("(+ x x)", "(* 2 x)"),
        ("(f (+ (+ 1 -1) y) (+ x y))", "(f y (+ x y))"),
    ] {
        assert_eq!(normalized(&rules, term), expected);
    }
}

#[test]
fn the_leftmost_sub_pattern_varies_slowest() {
    let rules = read(
        "transform turn: (* ?a ?b) => (* ?b ?a);
         (+ (* ?a _) (* ?b _)) with *[turn] if a + b > 20 => #quote(?a ?b);",
    );
    assert_eq!(normalized(&rules, "(+ (* 1 30) (* 2 40))"), "(1 40)");
    assert_eq!(normalized(&rules, "(+ (* 1 30) (* 2 4))"), "(30 2)");
}

#[test]
fn a_transform_at_the_root_reaches_other_heads_in_order() {
    let rules = read(
        "transform unit: ?a => (* 1 ?a);
         (g 1) => early;  (* ?k (g _)) with *[unit] => ?k;  (g _) => late;",
    );
    assert_eq!(normalized(&rules, "((g 1) (g 2))"), "(early 1)");
}

#[test]
fn only_the_lists_that_a_format_builds_are_rewritten() {
    let rules: RuleSet = read(
        "(a) => done;  x => done;
         (f ?y) => ((a) #quote(a) #quote((a)) ?y {y} {list!(a)} x {apply(y)} {normalize('(g x))});",
    );
    let result = rules.apply(&read("(f (a))")).unwrap();
    assert_eq!(
        result.to_string(),
        "(done (a) (done) (a) (a) (a) x done (g done))"
    );
}

#[test]
fn a_list_of_statements_is_a_set() {
    let statements = "((transform swap: (+ ?a ?b) => (+ ?b ?a))
                       (zero: (+ ?a 0) with +[swap] => ?a)
                       ((+ ?a ?b) if is_int(a) && is_int(b) => {a + b}))";
    let rules = RuleSet::try_from(&read::<Value>(statements)).unwrap();
    assert_eq!(normalized(&rules, "(+ (+ 1 -1) x)"), "x");
    assert_eq!(
        RuleSet::try_from(&read::<Value>("((a => b) (c => ?d))"))
            .unwrap_err()
            .line(),
        2
    );
}

#[test]
fn a_watcher_sees_steps_and_unmatched_calls() {
    let rules: RuleSet = read("zero: (+ z ?y) => ?y;  (+ (s ?x) ?y) => (s (+ ?x ?y));");
    let mut events = Vec::new();
    let watcher = |event: Event<'_>| {
        events.push(match event {
            Event::Step {
                label,
                before,
                after,
            } => format!("{label}: {before} {after}"),
            Event::Unmatched(term) => format!("none: {term}"),
        });
    };
    rules
        .watched(watcher)
        .normalize(&read("(+ (+ (s z) q) r)"))
        .unwrap();
    assert_eq!(
        events,
        [
            "rule 2: (+ (s z) q) (s (+ z q))",
            "zero: (+ z q) q",
            "rule 2: (+ (s q) r) (s (+ q r))",
            "none: (+ q r)",
        ]
    );
}

#[test]
fn each_limit_stops_a_runaway_set() {
    let limits = Limits {
        steps: 10_000,
        depth: 100,
        cells: 100_000,
    };
    for (rules, limit) in [
        ("r: (f ?x) => (f ?x)", Limit::Steps(10_000)),
        ("r: (f ?x) => (g (f ?x))", Limit::Depth(100)),
        ("r: (f ?x) => (g {apply(#0)})", Limit::Depth(100)),
        ("r: (f ??x) => (f ??x ??x)", Limit::Cells(100_000)),
        ("r: (f ?x) => (f {append(x, x)})", Limit::Cells(100_000)),
    ] {
        let error = read::<RuleSet>(rules)
            .with_limits(limits)
            .apply(&read("(f (a))"))
            .unwrap_err();
        assert_eq!(error.limit(), Some(limit), "{rules}");
    }
}

#[test]
fn an_error_names_its_rule() {
    let rules: RuleSet = read("half: (h ?n) => {n / 2};  (s $ $ $ $) if len(#2) < 0 => none;");
    let error = rules.apply(&read("(h x)")).unwrap_err();
    assert_eq!(
        error.to_string(),
        "in `half`: `div`: expected a number, found `x`"
    );
    let error = rules
        .with_step_limit(100)
        .apply(&read("(s 1 2 3 4 5 6 7 8)"))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "in `rule 2`: the search passed its limit of 100 steps"
    );
}

#[test]
fn a_function_can_learn_which_rule_calls_it() {
    let syntax =
        Syntax::new().function_with_caller("who", 0, |caller, _| Ok(caller.unwrap().into()));
    let rules = syntax.rules("one: a => {who()};  b => {who()};").unwrap();
    assert_eq!(normalized(&rules, "(a b)"), r#"("one" "rule 2")"#);
}

#[test]
fn statements_can_be_read_apart_from_their_set() {
    let statements = Syntax::new()
        .statements("r: (f ?x) with f[elsewhere] => ?x; r: a => b")
        .unwrap();
    let heads: Vec<_> = statements.iter().map(|rule| rule.head().cloned()).collect();
    assert_eq!(heads, [Some(Value::symbol("f")), None]);
}

#[test]
fn a_trace_is_one_step() {
    let rules: RuleSet = read(ALGEBRA);
    let (rule, traced) = rules.trace(&read("(+ x x)")).unwrap().unwrap();
    assert_eq!(
        (rule.label(), traced.value),
        (Some("a3"), read("(* (+ 1 1) x)"))
    );
    assert!(rules.trace(&read("(+ x y)")).unwrap().is_none());
}

/// The result of `(go)` when its rule pauses, the set is edited, and the run resumes.
fn resumed(at: Option<&'static str>, edit: fn(&mut RuleSet)) -> String {
    let live = LiveRules::default();
    let handle = live.clone();
    let syntax = Syntax::new().function("pause", 0, move |_| {
        handle.edit(edit);
        Err(Error::Resume(at.map(str::to_owned)))
    });
    let rules = "(go) => (got (f));  stop: (f) => {pause()};  (f) => next;  last: (f) => last;";
    live.set(syntax.rules(rules).unwrap().with_step_limit(1000));
    live.apply(&read("(go)"))
        .map_or_else(|error| error.to_string(), |term| term.to_string())
}

#[test]
fn a_paused_run_resumes_in_the_edited_set() {
    assert_eq!(resumed(None, |_| ()), "(got next)");
    assert_eq!(resumed(Some("last"), |_| ()), "(got last)");
    assert_eq!(resumed(None, |set| drop(set.delete("stop"))), "(got next)");
    assert_eq!(
        resumed(None, |set| set.add_before("rule 3", "(f) => new").unwrap()),
        "(got new)"
    );
    assert_eq!(
        resumed(None, |set| set.add("(got ?x) => ?x").unwrap()),
        "next"
    );
    assert_eq!(
        resumed(Some("lost"), |_| ()),
        "in `stop`: there is no rule `lost` to resume at"
    );
    assert_eq!(
        resumed(Some("stop"), |_| ()),
        "in `stop`: the search passed its limit of 1000 steps"
    );
}
