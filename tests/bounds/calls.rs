//! The bounds hold for calls with arguments, across macro calls, and from rules.

use std::borrow::Cow;
use std::cell::Cell;

use flipmatch::{
    Rules, Value, find_all, list, match_all, match_pat, parse, patterns, replace_all, rules,
};

use crate::{linear, within};

fn nested(depth: usize) -> String {
    "(".repeat(depth) + "1" + &")".repeat(depth)
}

/// Neither `Clone` nor `PartialEq`.
struct Signs(&'static str);

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Outer,
    Inner,
}

// Each has two arms that start with the same call, and cannot share it.
patterns! {
    depth(d: usize) -> usize = {
        text("(" n @ #depth(d + 1) ")" "!") => n,
        text("(" n @ #depth(2 * d % 1000 + 1) ")" "?") => n,
        text("(" n @ #depth(d + 1) ")") => n,
        text("1") => d,
    };
    shallow(left: usize) = {
        text({if left > 0} "(" #shallow(left - 1) ")" "!"),
        text({if left > 0} "(" #shallow(left.saturating_sub(1)) ")"),
        text("1"),
    };
    signed(signs: &Signs, level: Level, end: &str) -> usize = {
        text("(" n @ #signed(signs, Level::Inner, ")") #any({signs.0}) {end}) => n + 1,
        text("(" n @ #signed(signs, Level::Inner, &String::from(")")) {end}) => n + 1,
        text("1" {if level == Level::Inner} {end}) => 0,
    };
    tower(signs: &[&str]) = {
        text({if !signs.is_empty()} "(" #tower(&signs[1..]) ")" {signs[0]}),
        text({if !signs.is_empty()} "(" #tower(&signs[1..]) ")"),
        text("1"),
    };
    borrowed(sign: Cow<str>) = text("(" #borrowed(sign.clone()) ")" {sign} | "(" #borrowed(sign.clone()) ")" | "1");
    size(weight: usize) -> usize = {
        (+ ?a @ #size(weight + 1) 0) => a,
        (+ ?a @ #size(weight + 1) ?b @ #size(weight)) => a + b,
        x => weight,
    };
}

#[test]
fn a_call_with_arguments_is_remembered() {
    for count in [30, 2000] {
        let (text, size) = (nested(count), 2 * count);
        let unclosed = &text[..size];
        assert_eq!(
            linear(size, || match_pat!(text, text(n @ #depth(0)) => n)),
            Some(count)
        );
        assert!(!linear(size, || match_pat!(unclosed, text(#depth(0)))));
        assert!(linear(size, || parse!(unclosed, text(#depth(0)) => ()).is_err()));
        assert!(linear(size, || match_pat!(text, text(#shallow(count)))));
        assert!(!linear(
            size,
            || match_pat!(text, text(#shallow(count - 1)))
        ));

        let (signs, ended) = (Signs("+-"), text.clone() + ".");
        let signed =
            |text: &str| match_pat!(text, text(n @ #signed(&signs, Level::Outer, ".")) => n);
        assert_eq!(linear(size, || signed(&ended)), Some(count));
        assert_eq!(linear(size, || signed(unclosed)), None);

        let signs = vec!["!"; count];
        assert!(linear(size, || match_pat!(text, text(#tower(&signs)))));
        assert!(!linear(
            size,
            || match_pat!(text, text(#tower(&signs[1..])))
        ));
        let sign = String::from("!");
        assert!(!linear(
            size,
            || match_pat!(unclosed, text(#borrowed(Cow::Borrowed(&sign))))
        ));
    }
    let sum = (0..500).fold(Value::symbol("x"), |inner, _| list!(+ ?inner x));
    assert_eq!(
        linear(1500, || match_pat!(sum, ?n @ #size(0) => n)),
        Some(500 * 501 / 2)
    );
}

#[test]
fn calls_with_other_arguments_are_told_apart() {
    patterns! {
        run(letters: &[char], least: usize) -> usize = {
            text(#any({letters}) n @ #run(letters, least.saturating_sub(1))) => n + 1,
            text(#any({letters}) "-" n @ #run(&letters[1..], least)) => n + 10,
            text(#any({letters}) "-" n @ #run(&letters[..1], least + 1)) => n + 100,
            text(next @ _ "-" n @ #run(&[next.chars().next().unwrap()], least)) => n + 1000,
            text(#opt("-") {if least == 0}) => letters.len(),
        };
    }
    let (rng, mut matched) = (&mut fastrand::Rng::with_seed(12), 0);
    for _ in 0..3000 {
        let text: String = (0..rng.usize(..9))
            .map(|_| rng.choice(['a', 'b', 'c', '-']).unwrap())
            .collect();
        let (one, other) = (['a', 'b'], ['b', 'c']);
        let every = match_all!(text, text(m @ #run(&one, 2) "c" | m @ #run(&other, 2) n @ #run(&one, 1)) => (m, n));
        let first = match_pat!(text, text(m @ #run(&one, 2) "c" | m @ #run(&other, 2) n @ #run(&one, 1)) => (m, n));
        assert_eq!(first, every.first().copied(), "{text}");
        matched += usize::from(first.is_some());
    }
    assert!(matched > 200, "only {matched} match");
}

#[test]
fn precedence_climbing_takes_polynomial_time() {
    fn level(sign: &str) -> u8 {
        1 + u8::from(sign == "*")
    }
    patterns! {
        ws = text(#many(" "));
        atom -> i64 = { text(#ws() "2" #ws()) => 2, text(#ws() "(" n @ #climb(1) ")" #ws()) => n };
        climb(least: u8) -> i64 =
            text(first @ #atom() #many(sign @ #any("+*") {if level(sign) >= least} more @ #climb(level(sign) + 1))) =>
                sign.iter().zip(more).fold(first, |a, (&sign, b)| if sign == "*" { a * b } else { a + b });
    }
    let text = "2 * ( 2 + 2 * 2 ) + ".repeat(200);
    assert_eq!(
        linear(
            text.len(),
            || match_pat!(text.clone() + "2", text(n @ #climb(1)) => n)
        ),
        Some(2402)
    );
    assert!(!linear(text.len(), || match_pat!(text, text(#climb(1)))));
}

#[test]
fn an_argument_that_cannot_be_cloned_still_serves() {
    patterns! {
        owned(signs: Signs) -> usize = text(all @ #many(#any({signs.0}) | "ab")) => all.len();
        tested<F: Fn(char) -> bool>(test: F) = text(#many(#any({&test})) #opt("!"));
    }
    assert_eq!(
        match_pat!("ab+", text(n @ #owned(Signs("+a")) "+") => n),
        Some(2)
    );
    assert!(match_pat!("ab!", text(#tested(char::is_alphabetic) "b!")));
}

mod library {
    flipmatch::patterns! {
        pub ws = text(#many(" "));
        pub token<T>(#inner -> T) -> T = text(#ws() x @ #inner() #ws()) => x;
        pub count(#item, #between) -> usize = {
            text(#item() #between() more @ #count(#item(), #between())) => more + 1,
            text(#item()) => 1,
        };
    }
}

mod values {
    use super::library::{count, token, ws};

    flipmatch::patterns! {
        pub value -> usize = {
            text(#token("(") n @ #count(#value(), #token(",")) #token(")") #token("!")) => n,
            text(#token("(") n @ #count(#value(), #token(",")) #token(")")) => n,
            text(#ws() #many1('0'..='9') #many(" ")) => 0,
        };
    }
}

#[test]
fn a_pattern_that_is_passed_as_a_function_is_remembered() {
    use values::value;

    for text in [
        nested(300),
        format!("( {} 1 )", "12 , ( 1 ) , ".repeat(300)),
    ] {
        let (limit, unclosed) = (300 * text.len(), &text[..text.len() - 1]);
        let expected = text.matches(',').count() + 1;
        assert_eq!(
            within(
                limit,
                || match_pat!(text, text(n @ #library::token(#value())) => n)
            ),
            Some(expected)
        );
        assert!(!within(
            limit,
            || match_pat!(unclosed, text(#library::token(#value())))
        ));
        assert!(within(limit, || parse!(unclosed, text(#value()) => ()).is_err()));
    }
    // This argument uses a name of its caller.
    let text = format!("a{}b", "a".repeat(300));
    let search = || match_pat!(text, text(first @ _ #library::count(#seq({first} | "aa"), "")));
    assert!(!linear(text.len(), search));
}

#[test]
fn an_argument_with_an_effect_sees_every_path() {
    thread_local!(static PASSES: Cell<usize> = const { Cell::new(0) });
    patterns! {
        counted = text({do PASSES.set(PASSES.get() + 1)});
        outer = text(#library::ws() #library::token(#counted()));
    }
    assert!(!match_pat!("  x", text(#outer())));
    assert!(!match_pat!("  x", text(#library::ws() #library::token(#counted()))));
    assert!(
        !match_pat!("  x", text(#library::ws() #library::token(#seq({do PASSES.set(PASSES.get() + 1)}))))
    );
    assert_eq!(PASSES.take(), 3 * 6);
}

#[test]
fn a_remembered_grammar_reads_a_run_of_blanks_a_few_times() {
    patterns! {
        ws = text(#many(" "));
        // A word can be split anywhere, so no call of this is a plain function.
        datum = text(#ws() (#many1('a'..='z') | "(" #many(#datum()) #ws() ")") #ws());
    }
    let gap = " ".repeat(3000);
    for wrong in [
        "_(_1_,_(_1_)_",
        "_1_x",
        "_(_1_)_)_",
        "_(_ab_(_c_)_d_",
        "_a_?",
    ] {
        let wrong = wrong.replace('_', &gap);
        assert!(!linear(wrong.len(), || match_pat!(wrong, text(#datum()))));
        assert!(!linear(
            wrong.len(),
            || match_pat!(wrong, text(#values::value() #ws()))
        ));
        assert!(linear(wrong.len(), || {
            parse!(wrong, text(#values::value()) => ()).is_err()
        }));
    }
    // Only a later result leaves the blank that this needs.
    assert!(
        match_pat!("(a )  ", text(#datum() " "))
            && match_pat!("(1 )  ", text(#values::value() " "))
    );
}

#[test]
fn the_matches_of_one_call_share_what_they_remember() {
    patterns! {
        group = text("(" #many(#group() | "a" | "ab" | "b") ")");
    }
    let text = "(ab".repeat(2000);
    let found = || find_all!(text, { text(#group()) => 0, text("(") => 1 });
    assert_eq!(linear(text.len(), || found().sum::<usize>()), 2000);
    let replaced = linear(
        text.len(),
        || replace_all!(text, { text(#group()) => text(), text("(") => text("[") }),
    );
    assert_eq!(replaced, "[ab".repeat(2000));
    let _: &(dyn Send + Sync) = &found();
}

#[test]
fn an_argument_may_change_between_matches() {
    patterns! {
        piece = text('a'..='z' | "ab");
        after(skipped: &Cell<usize>) = text(#repeat(skipped.get(), #piece()) #many(#piece()) "!");
    }
    let skipped = Cell::new(99);
    // The first search has failed at the place where the second starts.
    let arms = find_all!("abcdefgh!", {
        text(_ #after(&skipped) "?" | #after(&skipped)) => 'x',
        text(_) => { skipped.set(0); '-' },
    });
    assert_eq!(arms.collect::<String>(), "-x");
}

#[test]
fn a_test_that_changes_its_answer_fails_the_match() {
    thread_local!(static FUEL: Cell<usize> = const { Cell::new(0) });
    fn burns() -> bool {
        FUEL.replace(FUEL.get().saturating_sub(1)) > 0
    }
    patterns! {
        plain -> usize = text(("a" | "aa") {if burns()} #opt(more @ #plain())) => more.unwrap_or(0) + 1;
        from(first: usize) -> usize = text(("a" | "aa") {if burns()} #opt(more @ #from(first + 1)) #opt("!")) => more.unwrap_or(first);
    }
    let results = |search: fn() -> Option<usize>| {
        let with = |fuel| {
            FUEL.set(fuel);
            search()
        };
        let mut all: Vec<_> = (0..40).map(with).collect();
        all.dedup();
        all
    };
    assert_eq!(
        results(|| match_pat!("aaa", text(n @ #plain()) => n)),
        [None, Some(3)]
    );
    assert_eq!(
        results(|| match_pat!("aaa", text(n @ #from(1)) => n)),
        [None, Some(3)]
    );
}

#[test]
fn a_rule_remembers_its_calls() {
    patterns! {
        leaves -> i64 = { (+ ?a @ #leaves() 0) => a, (+ ?a @ #leaves() ?b @ #leaves()) => a + b, x => 1 };
    }
    struct Counting;
    rules! {
        impl Counting {
            (count ?n @ #leaves()) => {n};
            (weigh ?n @ #size(0)) => {i64::try_from(n).unwrap()};
            (check ?term) where #leaves() = ?term => yes;
        }
    }
    let nest = |leaf| (0..200).fold(Value::symbol(leaf), |inner, _| list!(+ ?inner x));
    let (good, bad) = (nest("x"), nest("y"));
    let rewritten = |term: &Value| linear(1000, || Counting.apply(term).unwrap());
    assert_eq!(rewritten(&list!(count ?good)), Value::from(201));
    assert_eq!(rewritten(&list!(weigh ?good)), Value::from(200 * 201 / 2));
    assert_eq!(rewritten(&list!(check ?good)), Value::symbol("yes"));
    for stuck in [list!(count ?bad), list!(weigh ?bad), list!(check ?bad)] {
        assert_eq!(rewritten(&stuck), stuck);
    }
}

#[test]
fn a_test_of_a_settled_yield_or_of_a_text_costs_no_search() {
    patterns! {
        ws = text(#many(" "));
        total -> usize = {
            text(#ws() digits @ #many1('0'..='9') #ws()) => digits.len(),
            text(#ws() "(" #sep(all @ #total(), ",") #ws() ")" #ws()) => all.iter().sum(),
        };
        pieces = text(#many("a" | "aa") #opt("(" #pieces() ")"));
        indent -> usize = text(blanks @ #ws() #ws() "x") => blanks.len();
    }
    let text = format!("( {} 1 ) ", "12 , ( 1 ) , ".repeat(300));
    let size = text.len();
    assert!(linear(
        size,
        || match_pat!(text, text(n @ #total()) if n == 901)
    ));
    assert!(!linear(
        size,
        || match_pat!(text, text(n @ #total()) if n == 0)
    ));
    assert!(linear(size, || {
        parse!(text[..size - 2], text(n @ #total()) if n > 0 => n).is_err()
    }));
    assert!(!linear(
        300,
        || match_pat!("a".repeat(300), text(all @ #pieces() $) if all.len() > 300)
    ));
    // This yield sees who takes a blank.
    assert!(match_pat!("   x", text(n @ #indent()) if n == 1));
}
