use std::sync::{Arc, Mutex};

use flipmatch::Value;
use flipmatch::read::Dialect;
use flipmatch_interpreter::{Error, Format, Pattern, Syntax};

use crate::{built, parsings, read};

#[track_caller]
fn check(cases: &[(&str, &str, &[&str])]) {
    for (pattern, subject, expected) in cases {
        assert_eq!(
            parsings(pattern, subject),
            *expected,
            "{pattern} on {subject}"
        );
    }
}

#[test]
fn segments_are_tried_shortest_first() {
    check(&[
        ("($ $)", "(a b)", &["[] [a b]", "[a] [b]", "[a b] []"]),
        (
            "(#longest($) ..)",
            "(a b)",
            &["[a b] []", "[a] [b]", "[] [a b]"],
        ),
        ("(-- $2 &)", "(a b c d)", &["[a] [b c] [d]"]),
        ("(?n #len(n) $)", "(2 a b c)", &["[2] [a b] [c]"]),
        ("(?n #len(n) $)", "(-1 a)", &[]),
        ("(?n #len(n) $)", "(x a)", &[]),
        ("(?n #{n})", "(0 0)", &[]),
        ("($! a _)", "(a b a c)", &[]),
        ("($! a $)", "(b a a)", &["[b] [a] [a]"]),
        (
            "($! ($ a $) $)",
            "((a a) (a))",
            &["[] [(a a)] [(a)]", "[] [(a a)] [(a)]"],
        ),
        ("(a $!)", "(a b c)", &["[a] [b c]"]),
    ]);
}

#[test]
fn a_pattern_without_a_dot_matches_only_proper_lists() {
    check(&[
        ("($)", "(a . b)", &[]),
        ("($)", "a", &[]),
        ("()", "()", &[""]),
        ("?x", "a", &["[a]"]),
        ("(a . ?rest)", "(a b c)", &["[a] [b c]"]),
        ("($ . b)", "(a . b)", &["[a] []"]),
    ]);
    assert_eq!(
        built("(_ . ?t)", "(a b . c)", "(#0) (#2) {..t}"),
        ["((a b) (b) b c)"]
    );
    assert_eq!(built("(a #tail(?t) $)", "(a b c)", "?t"), ["(b c)"]);
}

#[test]
fn names_and_marks_match_something_equal() {
    check(&[
        ("($ ?x $ ?x $)", "(a b c b)", &["[a] [b] [c] [b] []"]),
        ("(??x ??x)", "(a b a b)", &["[a b] [a b]"]),
        ("($2 $ #1)", "(a b c a b)", &["[a b] [c] [a b]"]),
        (
            "((_ $) #1.2 #-2.1)",
            "((a b c) b c a)",
            &["[(a b c)] [b c] [a]"],
        ),
        (
            "(_ (_ #.1 #..1 #2.1))",
            "(a (b b a b))",
            &["[a] [(b b a b)]"],
        ),
        ("(?n _ _ #{n})", "(3 a b b)", &["[3] [a] [b] [b]"]),
        ("(?n _ _ #{n})", "(9 a b b)", &[]),
        (
            "(?n {n + 1} {..list!(x ?n)})",
            "(1 2 x 1)",
            &["[1] [2] [x 1]"],
        ),
    ]);
}

#[test]
fn same_asks_for_the_identical_cell() {
    let (pattern, list) = (read::<Pattern>("(?x #same(x))"), read::<Value>("(a b)"));
    assert!(
        pattern
            .is_match(&[list.clone(), list].into_iter().collect())
            .unwrap()
    );
    assert!(!pattern.is_match(&read("((a b) (a b))")).unwrap());
}

#[test]
fn groups_are_backtracked_into() {
    check(&[
        (
            "(#or(a, a b, $) $)",
            "(a b)",
            &["[a] [b]", "[a b] []", "[] [a b]", "[a] [b]", "[a b] []"],
        ),
        (
            "(#and($ b, a $) $)",
            "(a b b)",
            &["[a b] [b]", "[a b b] []"],
        ),
        ("($ ~a $)", "(a b a)", &["[a] [b] [a]"]),
        (
            "($ #not(a b) $)",
            "(a b a)",
            &["[a] [b] [a]", "[a b] [a] []"],
        ),
        (
            "(#many(a) $)",
            "(a a)",
            &["[a a] []", "[a] [a]", "[] [a a]"],
        ),
        ("(#many1(a) $)", "(a a)", &["[a a] []", "[a] [a]"]),
        ("(#arbno(a) $)", "(a b)", &["[] [a b]", "[a] [b]"]),
        ("(#opt(a b) $)", "(a b)", &["[a b] []", "[] [a b]"]),
        ("(#limit(2, $) $)", "(a b c)", &["[] [a b c]", "[a] [b c]"]),
        ("($ a #fence() b $)", "(a c a b)", &[]),
        ("($ #or(b #abort(), a) $)", "(a b a)", &["[] [a] [b a]"]),
        ("(?n #many(#len(n)) $)", "(0 a)", &["[0] [] [a]"]),
        (
            "(??s #many1(??s))",
            "(a a a a)",
            &["[a] [a a a]", "[a a] [a a]"],
        ),
        ("($ ?x @ #1 $)", "(a a a a)", &["[a] [a] [a a]"]),
        ("(#or(?x {let y = x} {y}, ?x b))", "(a b)", &["[a b]"]),
        ("(#or(#fail(), a))", "(a)", &["[a]"]),
    ]);
}

#[test]
fn any_order_deep_and_balanced() {
    let pairs = built("(#any_order(?a ?b ??rest))", "(1 2 3)", "?a ?b ??rest");
    assert_eq!(
        pairs,
        [
            "(1 2 3)", "(1 3 2)", "(2 1 3)", "(2 3 1)", "(3 1 2)", "(3 2 1)"
        ]
    );
    assert_eq!(
        built("(#any_order(_ #or(a, b) a))", "(a c b)", "#0"),
        ["(a c b)"]
    );
    assert_eq!(
        built("#deep((f ?x))", "(f (g (f 1) (f 2)))", "?x"),
        ["(g (f 1) (f 2))", "1", "2"]
    );
    let flat = "(L* A L* M L* N O R* R* P R*)";
    assert_eq!(
        parsings("($ N #balanced(2) $)", flat),
        ["[L* A] [] [L* M L* N O R* R*] [P R*]"]
    );
}

#[test]
fn tests_steer_a_segment() {
    check(&[
        (
            "(??x {while len(x) < 2} $)",
            "(a b c)",
            &["[] [a b c]", "[a] [b c]"],
        ),
        ("($ {retry if is_none(#2)} a b $)", "(x a c a b)", &[]),
        (
            "($ {retry if is_none(#2)} a b $)",
            "(x y a b)",
            &["[x y] [a] [b] []"],
        ),
        (
            "(#arbno(_) {while len(#1) < 2} $)",
            "(a b c)",
            &["[] [a b c]", "[a] [b c]"],
        ),
        (
            "(#many(_) {retry if len(#1) > 2} $)",
            "(a b c)",
            &["[a b c] []", "[a b] [c]"],
        ),
        ("(?n {let n = n + 1} ?n)", "(1 2)", &["[1] [2]"]),
        (
            "($ ?n {if n > 1} {let m = n * 2} {m} $)",
            "(1 2 4)",
            &["[1] [2] [4] []"],
        ),
        (
            "($ ?x $) if let Some(n) = x.as_int() && n > 1",
            "(a 1 2)",
            &["[a 1] [2] []"],
        ),
    ]);
    let swapped = "(?a ?b) if let (Some(a), Some(b)) = (as_int(b), as_int(a))";
    assert_eq!(built(swapped, "(1 2)", "?a ?b #0"), ["(2 1 1 2)"]);
}

#[test]
fn do_runs_wherever_the_naive_search_passes() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let syntax = Syntax::new().function("note", 1, move |arguments| {
        log.lock().unwrap().push(arguments[0].to_string());
        Ok(Value::nil())
    });
    let pattern = syntax.pattern("($ {do note(#1)} x y z)").unwrap();
    assert!(!pattern.is_match(&read("(a b)")).unwrap());
    assert_eq!(*seen.lock().unwrap(), ["()", "(a)", "(a b)"]);
}

#[test]
fn runs_are_leftmost_and_do_not_overlap() {
    let runs = |pattern, list| -> Vec<_> {
        read::<Pattern>(pattern)
            .find_all(&read(list))
            .map(|it| it.unwrap()[0].to_string())
            .collect()
    };
    assert_eq!(runs("(?x ?x)", "(a a a b b (c c))"), ["(a a)", "(b b)"]);
    assert_eq!(runs("(#many(a))", "(b a)"), ["()", "(a)", "()"]);
    assert_eq!(runs("(a #fence() b)", "(a b a c a b)"), ["(a b)"]);
    let replaced =
        read::<Pattern>("(?x ?x)").replace_all(&read("(a b b c c d . e)"), &read("(two ?x)"));
    assert_eq!(replaced.unwrap(), read::<Value>("(a two b two c d . e)"));
}

#[test]
fn flip_repeat_keeps_and_goes_on() {
    let pattern: Pattern = read("($ $1 $ #2 $)");
    let unique = pattern.flip_repeat(&read("(A B A C C)"), &read("(#1 #2)"), &read("(#3 #5)"));
    assert_eq!(unique.unwrap(), (2, read("(A B C)")));
    let endless =
        pattern
            .with_step_limit(1000)
            .flip_repeat(&read("(A A)"), &read("()"), &read("#0"));
    assert!(matches!(endless, Err(Error::StepLimit { limit: 1000 })));
}

#[test]
fn a_parsing_is_indexed_by_name_and_mark() {
    let pattern: Pattern = read("(?f #many((?k ??v)) ??rest) if let Some(f) = len(rest)");
    let parsing = pattern
        .first_match(&read("(f (a 1 2) (b) z)"))
        .unwrap()
        .unwrap();
    assert_eq!(parsing.names(), ["f", "k", "v", "rest"]);
    let indexed = [
        &parsing["f"],
        &parsing["k"],
        &parsing["v"],
        &parsing[-1],
        &parsing[1],
    ];
    assert_eq!(
        indexed.map(Value::to_string),
        ["1", "(a b)", "((1 2) ())", "(z)", "(f)"]
    );
    assert_eq!(&parsing[0], parsing.subject());
    assert_eq!(
        (parsing.get("x"), parsing.mark(&[4]), parsing.mark(&[])),
        (None, None, None)
    );
}

#[test]
fn a_value_spells_a_pattern_and_a_format() {
    let pattern = r#"($ #or(a, 'b) ?n {if is_int(n) && n > 1} "s" |odd one| '$ . ?tail)"#;
    let pattern = Pattern::try_from(&read::<Value>(pattern)).unwrap();
    let format = Format::try_from(&read::<Value>("(#2 {n + 1} . ?tail)")).unwrap();
    let result = pattern.flip(&read(r#"(x b 2 "s" |odd one| $ . z)"#), &format);
    assert_eq!(result.unwrap(), Some(read("(b 3 . z)")));
}

#[test]
fn a_dialect_decides_what_an_atom_is() {
    for (dialect, text) in [
        (Dialect::KiCad, "(tedit 5E12 0603 *.Cu ${DIR}/part.step)"),
        (Dialect::SmtLib, r#"(|a b| "say ""x""")"#),
        (Dialect::Wat, "(local.get $x 0xFF)"),
        (Dialect::Lisp, r"(set! null? 1+ #t #\()"),
    ] {
        let pattern = Syntax::new().dialect(dialect).pattern(text).unwrap();
        assert!(
            pattern.is_match(&dialect.read(text).unwrap()).unwrap(),
            "{text}"
        );
    }
    assert_eq!(
        parsings(r#"(0xFF 1_000 "set!"sym)"#, "(255 1000 set!)").len(),
        1
    );
}

#[test]
fn mark_zero_leaves_out_a_dotted_tail() {
    assert_eq!(built("(a b . _)", "(a b . c)", "(#0)"), ["(a b)"]);
}

#[test]
fn a_segment_that_while_refuses_has_not_matched() {
    let pattern = "(??front {retry if is_some(#2)} ??back {while len(front) > 0})";
    assert!(built(pattern, "(a)", "(??front)").is_empty());
}
