//! Definitions take at most cubic time, and linear time if the next token settles them.

use std::cell::Cell;

use flipmatch::{Value, find_all, list, match_all, match_pat, parse, patterns};

use crate::{linear, within};

/// What a whole pattern makes of a text, in linear time.
macro_rules! parsed {
    ($text:expr, $($arm:tt)+) => {{
        let text: &str = &$text;
        linear(text.len(), || match_pat!(text, $($arm)+))
    }};
}

thread_local! {
    static CLONES: Cell<usize> = const { Cell::new(0) };
}

#[derive(Debug, PartialEq)]
enum Json {
    Number(f64),
    Text(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Clone for Json {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        match self {
            Self::Number(number) => Self::Number(*number),
            Self::Text(text) => Self::Text(text.clone()),
            Self::Array(all) => Self::Array(all.clone()),
            Self::Object(all) => Self::Object(all.clone()),
        }
    }
}

/// How deep the first elements nest. It takes the value apart, as a drop would recurse.
fn depth(mut json: Json) -> usize {
    let mut depth = 0;
    while let Json::Array(all) = json {
        depth += 1;
        json = all.into_iter().next().unwrap_or(Json::Number(0.0));
    }
    assert_eq!(CLONES.get(), 0);
    depth
}

patterns! {
    ws = text(#many(#any(" \t\r\n")));
    token<T>(#inner -> T) -> T = text(#ws() x @ #inner() #ws()) => x;
    digits = text(#many1('0'..='9'));
    number -> f64 = text(all @ (#opt("-") #digits() #opt("." #digits())) {if let Ok(n) = all.parse()}) => n;
    string -> String = text("\"" inside @ #many(#notany("\"\\") | "\\" _) "\"") => inside.to_owned();
    member -> (String, Json) = text(key @ #token(#string()) ":" v @ #value()) => (key, v);
    value -> Json = {
        text(n @ #token(#number())) => Json::Number(n),
        text(s @ #token(#string())) => Json::Text(s),
        text(#token("[") #opt(first @ #value() #many(#token(",") more @ #value())) #token("]")) =>
            Json::Array(first.into_iter().chain(more.into_iter().flatten()).collect()),
        text(#ws() "{" #ws() #many(all @ #member() #opt(",")) #ws() "}" #ws()) => Json::Object(all),
    };
}

#[test]
fn json_is_read_and_refused_in_linear_time() {
    let array = Json::Array(vec![Json::Number(-1.5), Json::Text("a".into())]);
    let object = Json::Object(vec![("k".into(), array)]);
    assert_eq!(
        parsed!(r#" { "k" : [ -1.5 , "a" ] } "#, text(v @ #value()) => v),
        Some(object)
    );

    let items = r#" { "k" : [ 12.5 , [ ] , "x" ] } ,"#.repeat(300);
    assert!(parsed!(format!("[{items} 1 ]"), text(#value())));
    for wrong in [
        format!("[{items} 1 "),
        format!("[{items} ]"),
        format!("[{items} 1 ] x"),
    ] {
        assert!(!parsed!(wrong, text(#value())));
        assert!(!parsed!(wrong, text(#ws() #value() #ws())));
        assert!(!parsed!(wrong, text(#many(#value() ";"))));
        assert!(linear(wrong.len(), || {
            match_all!(wrong, text(v @ #value()) => v).is_empty()
        }));
        assert!(linear(wrong.len(), || parse!(wrong, text(#value()) => ()).is_err()));
    }
}

#[test]
fn long_runs_of_blanks_are_read_once() {
    let gap = " ".repeat(5000);
    for wrong in ["[_1_,_[_]_", "_1_x", "_[_1_]_]_", "_{_\"k\"_:_1_,_x"] {
        let wrong = wrong.replace('_', &gap);
        assert!(!parsed!(wrong, text(#value())));
        assert!(!parsed!(wrong, text(#ws() #value() #ws())));
        assert!(!parsed!(wrong, text(#many(" ") #value() #opt(#span(" ")) ";")));
    }
}

#[test]
fn a_deep_tree_that_ends_in_blanks_is_built_once() {
    let text = "[ ".repeat(10_000) + &"] ".repeat(10_000);
    assert_eq!(parsed!(text, text(v @ #value()) => depth(v)), Some(10_000));
    assert_eq!(
        parsed!(text, text(#ws() v @ #value() #ws()) => depth(v)),
        Some(10_000)
    );
    // Only a later result leaves the blank that this needs.
    assert_eq!(
        parsed!(text, text(v @ #value() " ") => depth(v)),
        Some(10_000)
    );
    assert!(!parsed!(text + "x", text(#value() $1 $1 "y")));
}

#[test]
fn blanks_on_both_sides_of_everything() {
    patterns! {
        ws = text(#many(" "));
        operand = text(#ws() (#many1('0'..='9') | "(" #ws() #sum() #ws() ")") #ws());
        sum = text(#ws() #operand() #many(#ws() #any("+-") #ws() #operand()) #ws());
        chain = text(#ws() #operand() #opt(#ws() "+" #ws() #chain()) #ws());
    }
    for count in [12, 3000] {
        let text = "1 + ".repeat(count);
        assert!(!parsed!(text, text(#sum())) && !parsed!(text, text(#chain())));
        assert!(
            parsed!(text.clone() + "( 2 ) ", text(#sum())) && parsed!(text + "2 ", text(#chain()))
        );
    }
}

#[test]
fn comments_are_blanks_too() {
    patterns! {
        ws = text(#many(#any(" \n") | "//" #break("\n") | "/*" $! "*/"));
        operand = text(#ws() (#span({char::is_alphabetic}) | "(" #quotient() ")") #ws());
        quotient = text(#operand() #many(#ws() "/" #ws() #operand()) #ws());
    }
    let text = "é /* / */ /* b */ / // c\n // d\n ".repeat(500);
    assert!(!parsed!(text, text(#quotient())));
    assert!(parsed!(text + "(z)", text(#quotient())));
}

#[test]
fn a_comment_costs_nothing_more_however_it_is_spelled() {
    macro_rules! check {
        ($sample:literal, $($comment:tt)+) => {{
            patterns! {
                ws = text(#many(" " | "\n" | $($comment)+));
                list = text("[" #ws() #sep(#span('0'..='9'), #ws() "," #ws()) #ws() "]");
            }
            for gap in [" ".repeat(3000), $sample.repeat(500)] {
                for (form, is_list) in [("[_!", false), ("[_1_,_2_!", false), ("[_1_,_2_]", true), ("[_]", true)] {
                    let text = form.replace('_', &gap);
                    assert_eq!(linear(text.len(), || parse!(text, text(#list())).is_ok()), is_list);
                }
            }
        }};
    }
    check!("# ,1]\n", "#" #many(#notany("\n")) ("\n" | #rpos(0)));
    check!("# ,1]\n", "#" (#break("\n") | #rtab(0)));
    check!("# ,1]\n", "#" #many(#notany("\n")) #not_ahead(#notany("\n")));
    check!("# ,1]\n", "#" #limit(1, #many(#notany("\n"))));
    check!("/* ]* */", "/*" #many(#not("*/")) "*/");
    check!("<!-- ]--->", "<!--" #many(#not("-->")) "-->");
}

#[test]
fn alternatives_that_start_alike_read_their_start_once() {
    patterns! {
        e = text(#t() "+" #e() | #t());
        t = text("(" #e() ")" | "1");
        sum -> i64 = {
            text(a @ #term() "+" b @ #sum()) => a + b,
            text(left @ #term() "-" right @ #sum()) => left - right,
            text(only @ #term()) => only,
        };
        term -> i64 = { text("(" n @ #sum() ")") => n, text("1") => 1 };
        // Neither of these can share a start, so their calls are remembered.
        list -> usize = text(#many(some @ #item() ",") last @ #item()) => some.iter().sum::<usize>() + last;
        item -> usize = { text("(" n @ #list() ")") => n, text("1") => 1 };
        peeked = text(#and(#nest(), #nest()) | #not(#nest()) #fail());
        nest = text(#limit(1, "(" #opt(#peeked() "!") #peeked() ")") | "1");
    }
    for count in [24, 2000] {
        let nested = "(".repeat(count) + "1" + &")".repeat(count);
        let unclosed = &nested[..2 * count];
        assert!(parsed!(nested, text(#e())) && !parsed!(unclosed, text(#e())));
        assert_eq!(parsed!(nested, text(n @ #sum()) => n), Some(1));
        assert_eq!(parsed!(nested, text(n @ #list()) => n), Some(1));
        assert!(parsed!(nested, text(#peeked())) && !parsed!(unclosed, text(#peeked())));
        assert!(!parsed!(unclosed, text(#sum())) && !parsed!(unclosed, text(#list())));
        let long = "1+".repeat(count);
        assert!(!parsed!(long, text(#e())) && !parsed!(long, text(#sum() ";" $)));
        assert_eq!(
            parsed!(long + "1", text(n @ #sum()) => n),
            i64::try_from(count + 1).ok()
        );
    }
}

#[test]
fn right_recursion_takes_linear_time() {
    patterns! {
        run = text("a" #opt(#run()));
        even = text("a" #odd() | "");
        odd = text("a" #even());
        length -> usize = text(("a" | "aa") #opt(more @ #length())) => more.unwrap_or(0) + 1;
    }
    let letters = "a".repeat(20_000);
    assert!(parsed!(letters, text(#run())) && parsed!(letters, text(#even())));
    assert!(parsed!(letters, text(#run() "aaa")) && !parsed!(letters, text(#run() "ab")));
    assert!(!parsed!(letters.clone() + "a", text(#even())));
    assert!(!parsed!(letters.clone() + "b", text(#length())));
    assert_eq!(parsed!(letters, text(n @ #length() "a") => n), Some(19_999));
}

#[test]
fn words_that_can_be_split_anywhere_fail_in_polynomial_time() {
    patterns! {
        ws = text(#many(" "));
        datum = text(#ws() (#many1('a'..='z') | "(" #many(#datum()) #ws() ")") #ws());
        word = text(#many1('a'..='z'));
    }
    let text = "(define (square x) (times x x)) ".repeat(100);
    assert!(within(
        200 * text.len(),
        || !match_pat!(format!("({text}"), text(#datum()))
    ));
    assert!(within(
        200 * text.len(),
        || !match_pat!("some words ".repeat(300), text(#many(#word() #ws()) "."))
    ));
    assert_eq!(
        linear(text.len(), || find_all!(text, text(#word()) => ()).count()),
        600
    );
}

#[test]
fn an_ambiguous_grammar_takes_cubic_time() {
    patterns! {
        tree -> usize = { text("a" l @ #tree() r @ #tree()) => l.max(r) + 1, text("a") => 0 };
        gaps = text("a" $ #opt(#gaps()) $ #opt(#gaps()) "a");
        run -> usize = #seq(a #opt(??left @ #run() ??right @ #run())) => left.unwrap_or(0) + right.unwrap_or(0) + 1;
        bits: [u8] = [0, #many(#bits()), #opt(1)];
    }
    for size in [21_usize, 101] {
        let (limit, text) = (3 * size.pow(3), "a".repeat(size));
        assert_eq!(
            within(limit, || match_pat!(text, text(n @ #tree()) => n)),
            Some(size / 2)
        );
        assert!(within(limit, || !match_pat!(text, text(#tree() "a"))));
        assert!(within(limit, || !match_pat!(text, text(#gaps() "b" $))));
        let symbols: Value = (0..size).map(|_| Value::symbol("a")).collect();
        assert_eq!(
            within(limit, || match_pat!(symbols, (??n @ #run()) => n)),
            Some(size)
        );
        assert!(within(limit, || !match_pat!(symbols, (#run() b $))));
        assert!(within(
            limit,
            || !match_pat!(vec![0_u8; size], [#bits(), 2, ..])
        ));
    }
}

#[test]
fn nested_lists_are_entered_once_by_each_definition() {
    patterns! {
        size -> usize = { (+ ?a @ #size() 0) => a, (+ ?a @ #size() ?b @ #size()) => a + b, x => 1 };
    }
    let nest = |leaf| (0..500).fold(leaf, |inner, _| list!(+ ?inner x));
    let (good, bad) = (nest(Value::symbol("x")), nest(Value::symbol("y")));
    assert_eq!(
        linear(1500, || match_pat!(good, ?n @ #size() => n)),
        Some(501)
    );
    assert!(!linear(1500, || match_pat!(bad, #size())));
}

mod statements {
    flipmatch::patterns! {
        pub ws = text(#many(" "));
        pub block -> usize = text(#ws() "{" #many(all @ #super::expressions::sum() ";") #ws() "}" #ws()) => all.iter().sum();
    }
}

mod expressions {
    use super::statements::{block, ws};

    flipmatch::patterns! {
        pub sum -> usize = { text(a @ #term() "+" b @ #sum()) => a + b, text(a @ #term()) => a };
        term -> usize = { text(#ws() "1" #ws()) => 1, text(#ws() n @ #block()) => n };
    }
}

#[test]
fn definitions_that_call_each_other_across_modules_are_remembered_too() {
    let text = "{ 1 + 1 ; ".repeat(300) + "1" + &" ; }".repeat(300);
    let limit = 200 * text.len();
    assert_eq!(
        within(
            limit,
            || match_pat!(text, text(n @ #statements::block()) => n)
        ),
        Some(601)
    );
    assert!(within(
        limit,
        || !match_pat!(text[..text.len() - 1], text(#statements::block()))
    ));
}

#[test]
fn a_callee_with_an_effect_sees_every_path() {
    thread_local!(static PASSES: Cell<usize> = const { Cell::new(0) });
    patterns! {
        ws = text(#many(" "));
        counted = text({do PASSES.set(PASSES.get() + 1)});
    }
    patterns! {
        outer = text(#ws() #ws() #counted());
    }
    assert!(!match_pat!("  x", text(#ws() #ws() #counted())));
    assert_eq!(PASSES.take(), 6);
    assert!(!match_pat!("  x", text(#outer())));
    assert_eq!(PASSES.take(), 6);
}
