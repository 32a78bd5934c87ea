use flipmatch::Value;
use flipmatch::read::Dialect;
use flipmatch_interpreter::{Format, Pattern, RuleSet, Syntax, SyntaxError};

/// In each text, `^` stands before the place of the mistake.
#[track_caller]
fn check<T: std::str::FromStr<Err = SyntaxError> + std::fmt::Debug>(cases: &[(&str, &str)]) {
    let is_wrong = |&(marked, message): &(&str, &str)| {
        let error = marked.replace('^', "").parse::<T>().unwrap_err();
        let is_right =
            Some(error.offset()) == marked.find('^') && error.to_string().contains(message);
        (!is_right).then(|| format!("{marked}: {error}"))
    };
    let wrong: Vec<_> = cases.iter().filter_map(is_wrong).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn in_patterns() {
    check::<Pattern>(&[
        ("^", "expected a pattern"),
        ("(a ^(b", "never closed"),
        ("(a ^\"b)", "never closed"),
        ("(a ^/* b)", "comment is never closed"),
        ("a ^b", "put parentheses around a list"),
        ("^$", "a whole pattern matches one element"),
        ("(a^, b)", "side by side"),
        ("(^#mnay(a))", "did you mean `many`?"),
        ("(a ^#3)", "count from 1 to 2"),
        ("(^#2 a)", "points forward"),
        ("(a ^#1.1)", "no sub-pattern"),
        ("(?n (a) #{^n}.1)", "only the last step"),
        ("(?x ^??x)", "both an element and a segment"),
        ("(?x @ ^$2)", "write `??x`"),
        ("(#or(?a, ^??a))", "a different kind of thing"),
        ("(#or({let y = 1} a, b)) if ^y", "not bound"),
        ("?x if ^#1", "no elements to count"),
        ("(^#many($))", "can match nothing"),
        ("(#many(?x) ^?x)", "cannot be matched again"),
        ("(#any_order($ a ^$))", "at most one segment"),
        ("($ {if true} {^while true})", "directly after the segment"),
        ("($ {while true} ^{while true})", "one of these already"),
        ("(#opt(^#balanced(1)))", "cannot stand in"),
        ("(?x #opt({let ^x = 1}))", "already bound"),
        ("(^. ?x)", "a dot needs elements before it"),
        ("(#opt(?x)) if list!(^#each(?x))", "cannot stand in `list!`"),
        ("(a {while ^true})", "follows a segment that grows"),
        ("(?count {if ^cuont > 1})", "did you mean `count`?"),
        ("(?x) if ^is_numbr(x)", "did you mean `is_number`?"),
        ("(?x) if ^free(x)", "takes 2 arguments, and has 1"),
        ("(?x) if ^?x", "without `?`"),
        ("(?x) if x ^= 0", "write `==`"),
        ("(?x {if x > 0 ^and x < 9})", "write `&&`"),
        ("(?x) if (x < 0 ^or x > 9)", "write `||`"),
        ("(?x) if (^> x 0)", "between its operands"),
        ("(?x) if x == F.Cu^", "a symbol has a `'` before it"),
        ("(?x) ^where x > 0", "expected `if`"),
        ("(?x) ^=> ?x", "give the format apart"),
        ("(?x) if 0 < x ^< 9", "cannot be chained"),
        ("(?x) if let Some(y) = x ^|| true", "cannot join"),
        ("(#opt(?x)) if ^x.is_some()", "is_empty(x)"),
    ]);
}

#[test]
fn in_rules() {
    check::<RuleSet>(&[
        ("(f ?x) => ^?y;", "not bound"),
        ("(f ?x) ^?x;", "expected `=> format;`"),
        ("a => b c ^=> d;", "end each rule with `;`"),
        ("^; why\na => b;", "a comment starts with `//`"),
        ("a => b; why ^not", "a comment starts with `//`"),
        ("my-rule: ^(f) => b;", "a label has only letters"),
        ("a => ^#\\", "expected a character"),
        ("a => '^#\\", "expected a character"),
        ("r: a => b; ^r: c => d;", "already in use"),
        (
            "transform swap: ?a => ?a; (+ ?a) with +[^sawp] => ?a;",
            "did you mean `swap`?",
        ),
        (
            "transform t: ?a => ?a; (+ ?a) with ^*[t] => ?a;",
            "no list in this pattern starts with `*`",
        ),
        ("^transform t: (f) with f[t] => a;", "in a circle: t -> t"),
        (
            "^transform t: (f) with f[u] => a; transform u: (f (g)) with g[t] => a;",
            "t -> u -> t",
        ),
        (
            "transform t: (f) with f[^nowhere] => a;",
            "there is no transform",
        ),
        ("(#flat(a ^?x)) => a", "holds only atoms and lists"),
        ("?f => {list!(^#with(f))}", "cannot stand in an expression"),
    ]);
}

#[test]
fn a_position_counts_lines_and_characters() {
    let error = "(a // one\r\n  é #9)".parse::<Pattern>().unwrap_err();
    assert_eq!(
        (error.line(), error.column(), error.line_text()),
        (2, 5, "  é #9)")
    );
    let error = Pattern::try_from(&"(a\n  #9)".parse::<Value>().unwrap()).unwrap_err();
    assert_eq!(
        (error.line(), error.column(), error.line_text()),
        (1, 4, "(a #9)")
    );
}

#[test]
fn a_prompt_can_tell_when_to_ask_for_more() {
    let is_incomplete = |text: &str| text.parse::<RuleSet>().unwrap_err().is_incomplete();
    assert!(
        [
            "(f (g",
            "(f .",
            "(#or(",
            "(f ?x)",
            "(f ?x) if",
            "(f ?x) =>",
            "a => {1 +",
            "\"a"
        ]
        .into_iter()
        .all(is_incomplete)
    );
    assert!(!["(f))", "(f) => ?x"].into_iter().any(is_incomplete));
}

#[test]
fn the_notations_of_the_papers_are_pointed_out() {
    let first = |warnings: Vec<SyntaxError>| warnings.first().map(ToString::to_string);
    let of_pattern = |text: &str| first(text.parse::<Pattern>().unwrap().warnings());
    for (text, start) in [
        (
            "($ $1 $ 2 $)",
            "1:9: `$ 2` is a gap and the number 2; write `$ #2` for the mark",
        ),
        ("(a (#opt($ 1)))", "1:12: `$ 1` is a gap"),
        ("(a $N)", "1:4: `$N` is a symbol here; write `?N`"),
        (
            "(a ?xs...)",
            "1:7: the dots are no part of `?xs`; write `??xs`",
        ),
    ] {
        assert!(
            of_pattern(text).is_some_and(|it| it.starts_with(start)),
            "{text}"
        );
    }
    for text in [
        "(.. 2)",
        "($ {2} $ #2 $2 2)",
        "($ 0 $ 1.5 ??x 1)",
        "('$N ?x ..)",
    ] {
        assert_eq!(of_pattern(text), None, "{text}");
    }
    let wat = Syntax::new()
        .dialect(Dialect::Wat)
        .pattern("(local.get $x)");
    assert_eq!(wat.unwrap().warnings(), []);

    let pattern: Pattern = "($ A $)".parse().unwrap();
    let of_format = |text: &str| first(text.parse::<Format>().unwrap().warnings(&pattern));
    assert!(of_format("(3 B 1)").is_some_and(|it| it.contains("write `#3` for the mark")));
    assert_eq!(
        ["(#3 1)", "(size 5 7)", "1"].map(of_format),
        [None, None, None]
    );
}

#[test]
fn what_only_the_interpreter_accepts() {
    for (pattern, subject, format, expected) in [
        ("(x @ a xs @ $ ?_)", "(a b c)", "?x ??xs", "(a b)"),
        ("(?x)", "((a b))", "(??x c)", "(a b c)"),
        ("(#or(a b) $)", "(a b c)", "(#2)", "(c)"),
        ("(#or(#len(-1), a))", "(a)", "(#1)", "(a)"),
        ("(#or(?x b, {let x = 1} a))", "(a)", "?x", "1"),
        (
            "(#with('('?y)) {retry if true} #1.1)",
            "((a) a)",
            "#1.1",
            "(a)",
        ),
        ("(_ #seq(b))", "(a b)", "(#2.0)", "(a b)"),
        ("(??x ??x {while true})", "(a a)", "(??x)", "(a)"),
        ("(_ #or({if len(#..1) == 1}, b))", "(a)", "(#1)", "(a)"),
        (
            "($ {retry if is_none(#2.1)} (a) b)",
            "(c (a) b)",
            "(#1)",
            "(c)",
        ),
    ] {
        assert_eq!(
            crate::built(pattern, subject, format),
            [expected],
            "{pattern}"
        );
    }
}

#[test]
fn a_pattern_is_checked_again_as_a_run() {
    let pattern: Pattern = "?x @ (a #1)".parse().unwrap();
    let error = pattern
        .find_all(&"((a a))".parse().unwrap())
        .next()
        .unwrap()
        .unwrap_err();
    assert!(
        error.to_string().contains("the element that it stands in"),
        "{error}"
    );
}

#[test]
fn transforms_that_use_transforms_are_bounded() {
    let chain = |length: usize, pattern: &str| {
        let link = |n| format!("transform t{n}: {pattern} with f[t{}] => a;", n - 1);
        let links: String = (1..length).map(link).collect();
        format!("transform t0: _ => a; {links}").parse::<RuleSet>()
    };
    let mut rules = chain(8, "(f)").unwrap();
    for too_large in [chain(9, "(f)"), chain(7, "(f (f) (f))")] {
        assert!(
            too_large
                .unwrap_err()
                .message()
                .contains("more than 8 deep, or at more than 256 places")
        );
    }
    let circle = rules
        .replace("t0", "transform t0: (f) with f[t2] => a")
        .unwrap_err();
    assert!(circle.to_string().contains("t0 -> t2 -> t1 -> t0"));
    assert_eq!(
        rules.delete("t0").unwrap_err().to_string(),
        "`t1` still uses the transform `t0`"
    );
}

#[test]
fn the_name_of_a_later_form_is_a_symbol_without_its_bracket() {
    let built = crate::built(
        "(#sep #flat #repeat)",
        "(#sep #flat #repeat)",
        "(#with #flat)",
    );
    assert_eq!(built, ["(#with #flat)"]);
}
