use flipmatch::Value;
use flipmatch_interpreter::{Pattern, RuleSet, SyntaxError};

/// In each text, `^` stands before the place of the mistake.
#[track_caller]
fn check<T: std::str::FromStr<Err = SyntaxError> + std::fmt::Debug>(cases: &[(&str, &str)]) {
    for (marked, message) in cases {
        let error = marked.replace('^', "").parse::<T>().unwrap_err();
        assert_eq!(Some(error.offset()), marked.find('^'), "{marked}: {error}");
        assert!(error.to_string().contains(message), "{marked}: {error}");
    }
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
        ("(a ^#3)", "there is no element 3"),
        ("(^#2 a)", "has not been matched"),
        ("(a ^#1.1)", "not a sub-list"),
        ("(?n (a) #{^n}.1)", "only the last step"),
        ("(?x ^??x)", "both an element and a segment"),
        ("(^?x @ $2)", "write `??x`"),
        ("(#or(?a, ^?b))", "do not bind `a` alike"),
        ("(#or({let y = 1} a, b)) if ^y", "not bound"),
        ("?x if ^#1", "nothing to count"),
        ("(^#many($))", "can match nothing"),
        ("(#many(?x) ^?x)", "cannot be repeated"),
        ("(#any_order($ a ^$))", "only one segment"),
        ("($ {if true} ^{while true})", "right after the segment"),
        ("($ {while true} ^{while true})", "one of these already"),
        ("(#opt(^#balanced(1)))", "cannot stand in"),
        ("(?x #opt({let x = ^1}))", "already bound"),
        ("(^. ?x)", "expected `)`"),
        ("(#opt(?x)) if list!(^#each(?x))", "cannot stand in `list!`"),
        ("(a ^{while true})", "must follow `$`"),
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
        ("(f ?x) ^?x;", "expected `=>`"),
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
        ("transform t: (f) with ^f[t] => a;", "cannot use transforms"),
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
