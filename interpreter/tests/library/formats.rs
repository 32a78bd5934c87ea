use flipmatch::Value;
use flipmatch_interpreter::{Error, Format, Origin, Parsing, Pattern, Traced};

use crate::{built, read};

fn parsing(pattern: &str, subject: &str) -> Parsing {
    read::<Pattern>(pattern)
        .first_match(&read(subject))
        .unwrap()
        .unwrap()
}

#[test]
fn the_comit_rule() {
    let result = built(
        "($ $3 A $ $1 B $)",
        "(A W X Y Z A B C D E B C D)",
        "(#1 #5 #4 #2 C #7)",
    );
    assert_eq!(result, ["(A W E B C D X Y Z C C D)"]);
}

#[test]
fn one_parsing_serves_several_formats() {
    let parsing = parsing("(?f ?l ??xs)", "(f (1 2) a b)");
    for (format, expected) in [
        ("?l", "(1 2)"),
        ("??xs", "(a b)"),
        ("?f ?f", "(f f)"),
        ("((#3) #-3 #0)", "((a b) f f (1 2) a b)"),
        ("({..l} {..f} {len(xs)} 'x \"s\")", "(1 2 f 2 x \"s\")"),
        ("(??xs . ?f)", "(a b . f)"),
    ] {
        assert_eq!(
            read::<Format>(format).build(&parsing).unwrap().to_string(),
            expected
        );
    }
}

#[test]
fn each_walks_rounds_to_the_shortest() {
    let pattern = "(let (#many((?name ?value))) ??body)";
    let format = "((lambda (#each(?name)) ??body) #each(?value))";
    assert_eq!(
        built(pattern, "(let ((a 1) (b 2)) a b)", format),
        ["((lambda (a b) a b) 1 2)"]
    );
    assert_eq!(
        built(
            "((#many(?a)) (#many(?b)))",
            "((1 2 3) (x y))",
            "#each(?a ?b)"
        ),
        ["(1 x 2 y)"]
    );
    assert_eq!(
        built("(#many(?a) #opt(?b))", "(1)", "(??b ??a)"),
        ["(1)", "(1)"]
    );
    let nested = built(
        "(#many((?k #many(?v))))",
        "((a 1 2) (b 3))",
        "#each(#each((?k {v * 2})))",
    );
    assert_eq!(nested, ["((a 2) (a 4) (b 6))"]);
}

#[test]
fn a_format_that_ends_in_the_subjects_tail_shares_it() {
    let parsing = parsing("(_ ??rest)", "(a b c)");
    let result = read::<Format>("(z ??rest)").build(&parsing).unwrap();
    assert!(
        result
            .cdr()
            .unwrap()
            .ptr_eq(parsing.subject().cdr().unwrap())
    );
}

#[test]
fn a_format_that_does_not_fit_says_where() {
    for (format, column) in [
        ("(a ?y)", 4),
        ("(a #3)", 4),
        ("(?xs)", 2),
        ("(#each(?x))", 2),
    ] {
        let format: Format = read(format);
        let early = format.check(&read("(?x ??xs)")).unwrap_err();
        assert_eq!(early.column(), column, "{format}");
        let late = format.build(&parsing("(?x ??xs)", "(1)"));
        assert!(matches!(late, Err(Error::Syntax(late)) if late == early));
    }
    let computed = read::<Format>("#{x}").build(&parsing("(?x)", "(7)"));
    assert_eq!(
        computed.unwrap_err().to_string(),
        "there is no element 7: that level has 1"
    );
}

fn origins(traced: &Traced) -> String {
    match &traced.origin {
        Origin::Subject(path) => format!("{path:?}"),
        Origin::Literal(spelling) => spelling.clone(),
        Origin::Computed => "?".to_owned(),
        Origin::List {
            items,
            tail,
            quoted,
        } => {
            let tail = tail.iter().map(|tail| format!(". {}", origins(tail)));
            let items: Vec<_> = items.iter().map(origins).chain(tail).collect();
            format!("{}({})", if *quoted { "'" } else { "" }, items.join(" "))
        }
    }
}

#[test]
fn a_trace_tells_equal_atoms_apart() {
    let parsing = parsing("(?a (?b ??c) . ?d)", "(1 (1 1 1) . 1)");
    let traced = read::<Format>("(??c 1.50 {a + 1} #quote(?b) ?a . ?d)")
        .trace(&parsing)
        .unwrap();
    assert_eq!(traced.value, read::<Value>("(1 1 1.5 2 (1) 1 . 1)"));
    assert_eq!(
        origins(&traced),
        "([1, 1] [1, 2] 1.50 ? '([1, 0]) [0] . [2])"
    );
}

#[test]
fn a_trace_looks_as_deep_as_the_pattern_and_a_little_further() {
    let subject = "(((((((((a)))))))))";
    let traced = |pattern, format| {
        origins(
            &read::<Format>(format)
                .trace(&parsing(pattern, subject))
                .unwrap(),
        )
    };
    assert_eq!(traced("#deep(?x @ (a))", "?x"), format!("{:?}", [0; 8]));
    assert_eq!(traced("(?x)", "{x.first()}"), "[0, 0]");
    assert_eq!(
        traced(
            "(?x)",
            "{x.first().first().first().first().first().first()}"
        ),
        "?"
    );
}
