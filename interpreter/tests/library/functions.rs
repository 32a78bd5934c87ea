use flipmatch::Value;
use flipmatch_interpreter::{Error, Language, Pattern, Syntax};

use crate::read;

fn evaluate(syntax: &Syntax, expr: &str) -> String {
    let format = syntax.format(&format!("{{{expr}}}")).unwrap();
    match read::<Pattern>("_").flip(&Value::nil(), &format) {
        Ok(value) => value.unwrap().to_string(),
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (expr, expected) in cases {
        assert_eq!(evaluate(&Syntax::new(), expr), *expected, "{expr}");
    }
}

#[test]
fn substituting_and_flattening() {
    check(&[
        (
            "subst('(g y), 'x, '(+ x (* x 2) () . x))",
            "(+ (g y) (* (g y) 2) () g y)",
        ),
        ("subst(0, '(f x), '((f x) (f (f x))))", "(0 (f 0))"),
        ("subst(0, '(), '(a ()))", "(a 0)"),
        ("subst(0, 'x, 'x)", "0"),
        ("flatten('(a (b)))", "(L* a L* b R* R*)"),
        ("unflatten('(L* a R*))", "(a)"),
        (
            "unflatten('(L* a))",
            "`unflatten`: the `L*` at index 0 has no `R*`",
        ),
    ]);
}

#[test]
fn arithmetic_is_checked() {
    check(&[
        ("1 + 2 * 3 - -4", "11"),
        (
            "list!({7 / 2} {7 % 2} {7 / 2.0} {pow(2, 10)} {abs(-2.5)} {-(0.0)})",
            "(3 1 3.5 1024 2.5 0.0)",
        ),
        (
            "list!({min(1, 0.5)} {max('a, 'b)} {round(0.1 + 0.2, 3)} {round(-0.01, 1)})",
            "(0.5 b 0.3 0.0)",
        ),
        (
            "9223372036854775807 + 1",
            "`add`: 9223372036854775807 + 1 is not an `i64`",
        ),
        ("1 / 0", "`div`: 1 / 0 is not an `i64`"),
        ("1.0 / 0", "`div`: 1.0 / 0 is not a finite number"),
        ("pow(2, -1)", "`pow`: 2 ^ -1 is not an `i64`"),
        ("'(f x) * 2", "`mul`: expected a number, found `(f …)`"),
        (
            "list!({checked_div(1, 0)} {checked_add('a, 1)} {checked_mul(2, 3)})",
            "(false false 6)",
        ),
    ]);
}

#[test]
fn tests_and_comparisons() {
    for holds in [
        "is_atom('()) && is_nil('()) && is_list('()) && !is_pair('()) && !is_list('(a . b))",
        r#"is_symbol('a) && is_string("a") && !is_symbol("a") && is_empty("")"#,
        "is_int(1) && is_float(1.0) && is_number(1.0) && as_int(1.0).is_none()",
        r#"1 < 1.5 && 2 >= 2 && 'a < 'b && "b" > "a" && 1 != 1.0 && same_number(1, 1.0)"#,
        "!('a < 1) && !('a >= 1) && 9007199254740993 > 9007199254740992",
        "free('x, '(f (g y))) && !free('x, '(f (g x))) && !free('x, '(f . x)) && !free('(g), '((g)))",
        r#"contains('(a b), 'b) && contains("F.Cu", ".") && starts_with('abc, "ab") && !ends_with(1, "1")"#,
        "true || 1 / 0",
    ] {
        assert_eq!(evaluate(&Syntax::new(), holds), "true", "{holds}");
    }
}

#[test]
fn lists_and_text() {
    check(&[
        ("'(a b c).rest().reverse().append('(d))", "(c b d)"),
        (
            r#"list!({first('(a b))} {last('(a b))} {nth('(a b), 1)} {len("né")})"#,
            "(a b b 2)",
        ),
        (
            r#"list!({concat('R, 1)} {concat("R", 'x)} {to_symbol("a")} {to_string(1.5)})"#,
            r#"(R1 "Rx" a "1.5")"#,
        ),
        (
            "nth('(a), 1)",
            "`nth`: expected an index below 1, found `1`",
        ),
        (
            "first('())",
            "`first`: expected a list with an element, found `()`",
        ),
        (
            "normalize(1)",
            "`normalize`: only a rule can re-enter its set",
        ),
    ]);
}

#[test]
fn the_hosts_functions_hide_built_ins_but_not_operators() {
    let syntax = Syntax::new()
        .function("add", .., |arguments| Ok(arguments.len().into()))
        .function("refuse", 0..=1, |_| Err(Error::failed("not today")));
    assert_eq!(evaluate(&syntax, "add(7, 7, 7) + 10"), "13");
    assert_eq!(evaluate(&syntax, "refuse()"), "`refuse`: not today");
    let error = syntax.format("{refuse(1, 2)}").unwrap_err();
    assert_eq!(
        error.message(),
        "`refuse` takes 0 to 1 arguments, and has 2"
    );
}

#[test]
fn a_failing_function_is_an_error_and_ends_the_matches() {
    let mut all = read::<Pattern>("($ ?n $) if 6 / n > 0").match_all(&read("(1 0 2)"));
    assert!(all.next().unwrap().is_ok());
    assert!(matches!(all.next(), Some(Err(Error::Call { function, .. })) if function == "div"));
    assert!(all.next().is_none());
    let out_of_range = read::<Pattern>("(?n {if is_empty(#{n})})").is_match(&read("(5)"));
    assert!(matches!(out_of_range, Err(Error::Mark(_))));
}

#[test]
fn a_language_reads_the_atoms_and_has_its_say_on_operators_and_tails() {
    #[derive(Debug)]
    struct Shouting;

    impl Language for Shouting {
        fn atom(&self, spelling: &str) -> Result<Value, String> {
            let atom = spelling.to_uppercase().parse();
            atom.map_err(|_| "not an atom".to_owned())
        }

        fn symbol(&self, name: &str) -> Value {
            Value::symbol(&name.to_uppercase())
        }

        fn call(&self, function: &str, _: &[Value]) -> Option<Result<Value, Error>> {
            (function == "div").then(|| Ok(Value::symbol("HALF")))
        }

        fn is_tail(&self, rest: &Value) -> bool {
            rest.is_list()
        }
    }

    let syntax = Syntax::new().language(Shouting);
    let matches = |pattern, subject| syntax.pattern(pattern).unwrap().is_match(&read(subject));
    let (pattern, subject) = (r#"(a 'b "c" "d"sym ?e) if e == 'e"#, r#"(A B "C" D E)"#);
    assert!(matches(pattern, subject).unwrap());
    assert!(matches("(a . _)", "(A B)").unwrap());
    assert!(!matches("(a . _)", "(A . B)").unwrap());
    assert!(matches("(a . b)", "(A . B)").unwrap());
    let error = syntax.pattern("(a b])").unwrap_err();
    assert_eq!(error.to_string(), "1:4: not an atom");

    let format = syntax.format("({1 / 2} {1 + 2})").unwrap();
    let built = syntax.pattern("_").unwrap().flip(&Value::nil(), &format);
    assert_eq!(built.unwrap(), Some(read("(HALF 3)")));
}
