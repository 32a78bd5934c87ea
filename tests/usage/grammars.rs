//! Arms and pattern arguments in `patterns!`.

use flipmatch::{Value, list, match_all, match_pat, patterns};

#[derive(Clone, Debug, PartialEq)]
enum Json {
    Number(f64),
    Array(Vec<Json>),
}

patterns! {
    ws = text(#many(#any(" \t\r\n")));
    token<T>(#inner -> T) -> T = text(#ws() x @ #inner() #ws()) => x;
    list<T>(#item -> T, #between) -> Vec<T> = {
        text(first @ #item() #between() others @ #list(#item(), #between())) => [first].into_iter().chain(others).collect(),
        text(only @ #item()) => vec![only],
    };
    sign(written: &str) = text(#ws() {written} #ws());
    number -> f64 = text(all @ #span('0'..='9') {if let Ok(n) = all.parse()}) => n;
    value -> Json = {
        text(n @ #token(#number())) => Json::Number(n),
        text(#sign("[") #opt(all @ #list(#value(), ",")) #sign("]")) => Json::Array(all.unwrap_or_default()),
    };
}

#[test]
fn a_grammar_passes_patterns_and_literals() {
    let inner = Json::Array(vec![Json::Number(2.0), Json::Array(Vec::new())]);
    let expected = Json::Array(vec![Json::Number(1.0), inner]);
    assert_eq!(
        match_pat!(" [1 , [ 2,[]] ] ", text(v @ #value()) => v),
        Some(expected)
    );
    assert!(!match_pat!("[1,]", text(#value())));
}

#[test]
fn another_macro_call_passes_a_pattern() {
    assert_eq!(
        match_pat!(" 12 ", text(n @ #token(#number())) => n),
        Some(12.0)
    );
    assert_eq!(match_pat!(" + ", text(it @ #token("+")) => it), Some("+"));
    assert_eq!(
        match_pat!(" ab ", text(it @ #token(#many1("a" | "b"))) => it),
        Some("ab")
    );
    let numbers =
        match_pat!("1; 2 ;3", text(all @ #list(#token(#number()), #seq(";" | ","))) => all);
    assert_eq!(numbers, Some(vec![1.0, 2.0, 3.0]));
    let quote = "'";
    assert!(match_pat!("x 'x' ", text(word @ _ #token(#seq({quote} {word} {quote})))));
}

#[test]
fn an_argument_is_backtracked_into_and_may_use_the_callers_names() {
    patterns! {
        twice(#part) = text(#part() #part());
        letters -> &str = text(it @ #token(#many1('a'..='z'))) => it;
        both = text(#twice("a" | "aa"));
        echo = text(first @ _ #twice({first} "-"));
        nest(#part) = text(#part() | "[" #nest(#part()) "]");
        nested = text(#nest('0'..='9'));
    }
    assert_eq!(
        match_all!("abc", text(it @ #letters() $) => it),
        ["abc", "ab", "a"]
    );
    assert_eq!(match_all!("aaa", text(#both()) => ()).len(), 2);
    assert!(match_pat!("xx-x-", text(#echo())) && !match_pat!("xx-y-", text(#echo())));
    assert!(match_pat!("[[7]]", text(#nested())) && match_pat!("[x]", text(#nest(#any("x")))));
}

#[test]
fn lists_and_slices_take_patterns_too() {
    patterns! {
        pair<T>(#part -> T) -> (T, T) = (?a @ #part() ?b @ #part()) => (a, b);
        int -> i64 = ?n if let Some(n) = n.as_int() => n;
        point -> (i64, i64) = ?both @ #pair(#int()) => both;
        padded(#inner): [u8] = [#many(0), #inner(), #many(0)];
        one: [u8] = [#padded(1)];
    }
    let subject: Value = list!(3 4);
    assert_eq!(match_pat!(subject, ?both @ #point() => both), Some((3, 4)));
    assert_eq!(
        match_pat!(subject, ?both @ #pair(#int()) => both),
        Some((3, 4))
    );
    assert!(match_pat!([0, 1, 0], [#one()]) && match_pat!([0, 2, 3], [#padded(#seq(2, 3))]));
}

#[test]
fn arms_are_alternatives_in_order() {
    patterns! {
        size -> usize = {
            text(run @ #span("a")) if run.len() > 2 => 30,
            text("a") => { 10 }
            text("a" "a") => 20,
        };
        either = { text("a"), text("b") };
        stopped = { text("a" #abort()), text("a") };
    }
    assert_eq!(match_all!("aaa", text(n @ #size() $) => n), [30, 10, 20]);
    assert_eq!(match_pat!("aa", text(n @ #size()) => n), Some(20));
    assert!(match_pat!(b"ba", text(#either() #either())) && !match_pat!("a", text(#stopped())));
}
