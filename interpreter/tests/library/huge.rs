//! Large input on a small stack. Step limits stand in for clocks.

use flipmatch::{Rules, Value};
use flipmatch_interpreter::{Error, Format, NESTING_LIMIT, Pattern, RuleSet};

use crate::read;

const SIZE: usize = 100_000;

fn on_small_stack(test: fn()) {
    std::thread::Builder::new()
        .stack_size(256 * 1024)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

fn many(symbol: &str, count: usize) -> Value {
    std::iter::repeat_n(Value::symbol(symbol), count).collect()
}

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), core.to_owned(), close.repeat(depth)].concat()
}

#[test]
fn a_search_without_names_or_calls_fails_in_linear_steps() {
    on_small_stack(|| {
        let subject = many("A", SIZE / 5);
        for text in [
            "($ A $ A $ A $ B $)",
            "($ _ $ _ $ ~A $)",
            "($ A $ ~A)",
            "($ A $ . B)",
            "(#many(#or(A, #seq(A A))) ~A $)",
            "(#many(#many1(A)) ~A $)",
            "(#arbno($ A) #longest($) ~A)",
        ] {
            let pattern = read::<Pattern>(text).with_step_limit(100 * subject.len() as u64);
            assert!(matches!(pattern.is_match(&subject), Ok(false)), "{text}");
        }
        let runs = read::<Pattern>("(A $ B)").with_step_limit(100 * subject.len() as u64);
        assert_eq!(runs.find_all(&subject).count(), 0);
    });
}

#[test]
fn any_order_tries_no_order_that_cannot_work() {
    let numbers = "1 2 3 4 5 6 7 8 9 10 11";
    let (first, absent) = (
        read(&format!("(gnd {numbers})")),
        read(&format!("(0 {numbers})")),
    );
    for last in [
        "gnd",
        "#deep(gnd)",
        "~#or(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11)",
    ] {
        let text = format!("(#any_order(?a ?b ?c ?d ?e ?f ?g ?h ?i ?j ?k {last}))");
        let pattern = read::<Pattern>(&text).with_step_limit(20_000);
        let built = read::<Format>("(?a ?k)");
        let found = pattern.first_match(&first).unwrap().unwrap();
        assert_eq!(built.build(&found).unwrap(), read("(1 11)"), "{last}");
        assert!(matches!(pattern.is_match(&absent), Ok(false)), "{last}");
    }
}

#[test]
fn a_runaway_search_is_an_error() {
    let pattern = read::<Pattern>("(??a ??b ??c ??a ??b ??c ~A)").with_step_limit(50_000);
    assert!(matches!(
        pattern.is_match(&many("A", 500)),
        Err(Error::StepLimit { limit: 50_000 })
    ));
}

#[test]
fn the_limit_is_for_each_match() {
    let pattern = read::<Pattern>("($ A $)").with_step_limit(100);
    assert_eq!(
        pattern
            .match_all(&many("A", 500))
            .map(Result::unwrap)
            .count(),
        500
    );
}

#[test]
fn long_and_deep_subjects() {
    on_small_stack(|| {
        let long = many("A", SIZE);
        let copied = read::<Pattern>("(#many(?x))").flip(&long, &read("#each(?x)"));
        assert_eq!(copied.unwrap(), Some(long));

        let deep: Value = read(&nest("(s ", "(leaf 7)", ")", SIZE));
        let pattern: Pattern = read("?t @ #deep((leaf ?n)) if free('x, t)");
        let parsing = pattern.first_match(&deep).unwrap().unwrap();
        assert_eq!(
            read::<Format>("?n").trace(&parsing).unwrap().value,
            Value::from(7)
        );
    });
}

#[test]
fn deep_recursion_in_rules() {
    on_small_stack(|| {
        for (depth, step) in [
            (SIZE, "(inc (n ?x))"),
            (SIZE / 10, "{apply(list!(n ?x)) + 1}"),
        ] {
            let rules = format!("(n z) => 0;  (n (s ?x)) => {step};  (inc ?k) => {{k + 1}};");
            let term = read(&format!("(n {})", nest("(s ", "z", ")", depth)));
            assert_eq!(read::<RuleSet>(&rules).normalize(&term), Ok(depth.into()));
        }
    });
}

#[test]
fn nesting_works_up_to_its_limit_and_is_an_error_beyond() {
    on_small_stack(|| {
        for (before, open, core, close, after) in [
            ("", "(", "a", ")", ""),
            ("(", "#or(b, ", "a", ")", ")"),
            ("(", "#seq(", "a", ")", ")"),
            ("(", "#many1(", "?x", ")", ")"),
            ("(", "#any_order(", "a", ")", ")"),
            ("(", "?x @ ", "a", "", ")"),
            ("(", "~", "a", "", ")"),
            ("(a {if ", "!", "1", "", "})"),
            ("(a {if ", "abs(", "1", ")", "})"),
            ("(a {if ", "", "1", " + 1", "})"),
            ("(a {if ", "", "1", ".abs()", "})"),
            ("(a {if list!", "(", "1", ")", "})"),
        ] {
            let text = |depth| [before, &nest(open, core, close, depth), after].concat();
            let subject = read(&if before.is_empty() {
                text(NESTING_LIMIT - 4)
            } else {
                "(a)".into()
            });
            let pattern: Pattern = read(&text(NESTING_LIMIT - 4));
            assert!(pattern.is_match(&subject).unwrap(), "{open}{close}");
            let error = text(SIZE).parse::<Pattern>().unwrap_err();
            assert_eq!(error.message(), "this nests more than 128 levels deep");
        }
        let deep: Value = read(&nest("(", "a", ")", SIZE));
        assert!(Pattern::try_from(&deep).is_err() && Format::try_from(&deep).is_err());
    });
}
