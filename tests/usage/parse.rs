//! `parse!` and its errors.

use std::cell::Cell;

use flipmatch::{ParseError, parse, patterns};

#[derive(Clone, Debug, PartialEq)]
enum Json {
    Number(u32),
    Array(Vec<Json>),
}

mod tokens {
    flipmatch::patterns! {
        pub ws = text(#opt(#span(" \t\r\n")));
        pub number<T: std::str::FromStr> -> T = text(digits @ #span('0'..='9')) if let Ok(n) = digits.parse() => n;
    }
}

patterns! {
    ws = text(#opt(#span(" \t\r\n")));
    number -> Json = text(digits @ #span('0'..='9')) => Json::Number(digits.parse().unwrap());
    array -> Json = text("[" #ws() #sep(item @ #value(), "," #ws()) "]") => Json::Array(item);
    value -> Json = text(#expect("a value", it @ #number() | it @ #array()) #ws()) => it;
}

fn message<T: std::fmt::Debug>(result: Result<T, ParseError>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn an_error_is_at_the_farthest_failure() {
    let json = |s: &str| parse!(s, text(v @ #value()) => v);
    assert_eq!(
        json("[1, []]"),
        Ok(Json::Array(vec![Json::Number(1), Json::Array(vec![])]))
    );
    let error = json("[1,\n 2 3]").unwrap_err();
    assert_eq!((error.offset(), error.line(), error.column()), (7, 2, 4));
    assert_eq!(error.expected(), [r#"",""#, r#""]""#]);
    assert_eq!(
        error.to_string(),
        r#"line 2, column 4: expected "," or "]""#
    );
    assert_eq!(
        message(json("[1, x]")),
        "line 1, column 5: expected a value"
    );
    assert_eq!(
        message(json("[[x")),
        r#"line 1, column 3: expected a value or "]""#
    );
    assert_eq!(message(json("1 1")), "line 1, column 3: expected the end");
    assert_eq!(message(json("")), "line 1, column 1: expected a value");
}

#[test]
fn a_column_counts_characters_in_a_str_and_bytes_in_bytes() {
    let error = parse!("é\néé!", text(#span("é\n") "?")).unwrap_err();
    assert_eq!((error.offset(), error.line(), error.column()), (7, 2, 3));
    let error = parse!("é\néé!".as_bytes(), text(#many("é" | "\n") "?")).unwrap_err();
    assert_eq!((error.offset(), error.line(), error.column()), (7, 2, 5));
}

#[test]
fn each_element_has_a_name() {
    let quote = '\'';
    let messages = [
        (
            parse!("trux", text("true" | "false")),
            r#"1: expected "true" or "false""#,
        ),
        (
            parse!("x", text('0'..='9' | #any("+-") | "(")),
            r#"1: expected '0'..='9', "+", "-" or "(""#,
        ),
        (parse!("ab", text($ ";")), r#"3: expected ";""#),
        (
            parse!("ab", text($ #find(";") $)),
            r#"3: expected text followed by ";""#,
        ),
        (parse!("a", text(_ _)), "2: expected any character"),
        (
            parse!("ab", text("a" #break(";") $)),
            r#"2: expected text followed by ";""#,
        ),
        (parse!("(a", text("(" #bal() ")")), r#"3: expected ")""#),
        (
            parse!("<b></i>", text("<" tag @ _ "></" tag ">")),
            r#"6: expected "b""#,
        ),
        (parse!("x", text({ quote })), r#"1: expected "'""#),
        (
            parse!("x", text(#span({char::is_whitespace}) | #span({|c| c.is_ascii_digit()}))),
            "1: expected a blank or a digit",
        ),
        (
            parse!("if", text(#not_ahead("if") $)),
            r#"1: expected something other than "if""#,
        ),
        (
            parse!("a;b", text(#within(#break(";"), "a" "=" $) $)),
            r#"2: expected "=""#,
        ),
        (
            parse!("aab", text(#repeat(3, #nocase("A")))),
            r#"3: expected "A""#,
        ),
        (parse!("a", text("a" #fail())), "2: no match"),
        (
            parse!("ab", text("a" (";" | #rpos(0) | #pos(0)) $)),
            r#"2: expected ";", the end or the start"#,
        ),
        (
            parse!("<", text("<" #many(#notany("&>")) ">")),
            r#"2: expected a character other than ("&" | ">") or ">""#,
        ),
        (
            parse!("1", text(#not_ahead(#number()) $)),
            "1: expected something other than number",
        ),
    ];
    for (result, expected) in messages {
        assert_eq!(message(result), format!("line 1, column {expected}"));
    }
}

#[test]
fn blanks_are_named_only_if_nothing_else_would_do() {
    let error = parse!("ab", text("a" " " "b")).unwrap_err();
    assert!(error.expected().is_empty());
    assert_eq!(error.to_string(), r#"line 1, column 2: expected " ""#);
    let late = parse!("  x", text(#expect("a number", #tokens::ws() #tokens::number::<u8>())));
    assert_eq!(message(late), "line 1, column 3: expected a number");
}

#[test]
fn a_message_names_the_blanks_that_are_not_optional() {
    patterns! {
        newline = text("\n" | "\r\n");
        gap = text(#many(" " | #newline()));
        row = text(#sep1(#span('a'..='z'), ",") #many(" ") #newline());
        rows = text(#many(#row()) "." #gap() "!");
    }
    let error = parse!("a,b", text(#sep1(#span('a'..='z'), ",") "\n")).unwrap_err();
    assert_eq!(error.expected(), [r#"",""#]);
    assert_eq!(
        error.to_string(),
        r#"line 1, column 4: expected "," or "\n""#
    );
    assert_eq!(
        message(parse!("a\nb;", text(#rows()))),
        r#"line 2, column 2: expected ",", "\n" or "\r\n""#
    );
    assert_eq!(
        message(parse!("a\n. ?", text(#rows()))),
        r#"line 2, column 3: expected "!""#
    );
    assert_eq!(
        message(parse!("a", text("a" #any(";\n")))),
        r#"line 1, column 2: expected ";" or "\n""#
    );
}

#[test]
fn an_empty_name_hides_all_that_is_under_it() {
    patterns! {
        comment = text("//" #break("\n") | "/*" $! "*/");
        gap = text(#expect("", #many(" " | "\n" | #comment())));
        pair = text("(" #gap() #expect("a number", #number()) #gap() ")");
    }
    let error = parse!("( /* a */ // b\n x", text(#pair())).unwrap_err();
    assert_eq!(error.expected(), ["a number"]);
    assert_eq!(error.to_string(), "line 2, column 2: expected a number");
    assert_eq!(
        message(parse!("(1 /* a", text(#pair()))),
        r#"line 1, column 8: expected "*/""#
    );
}

#[test]
fn a_failed_test_takes_the_name_around_it() {
    let byte = parse!("300", text(#expect("a byte", n @ #span('0'..='9') {if n.len() < 3})));
    assert_eq!(message(byte), "line 1, column 4: expected a byte");
    assert_eq!(
        message(parse!("ab", text(s @ $2) if s.is_empty())),
        "line 1, column 3: expected {if s.is_empty()}"
    );
}

#[test]
fn a_slice_has_an_index() {
    #[derive(Debug)]
    enum Token {
        Open,
        Comma,
        Close,
        Number(u8),
    }
    use Token::{Close, Comma, Number, Open};
    patterns! {
        numbers: [Token] -> Vec<&'s u8> = [Open, #sep(#expect("a number", Number(n)), Comma), Close] => n;
    }
    assert_eq!(
        parse!([Open, Number(1), Close], [n @ #numbers()] => n.len()),
        Ok(1)
    );
    let error = parse!([Open, Number(1), Open], [#numbers()]).unwrap_err();
    assert_eq!((error.offset(), error.line(), error.column()), (2, 1, 3));
    assert_eq!(error.to_string(), "index 2: expected Comma or Close");
    assert_eq!(
        message(parse!([Open, Number(1), Comma], [#numbers()])),
        "index 3: expected a number"
    );
    assert_eq!(
        message(parse!([1, 2], [1, 2, 3, ..])),
        "index 2: expected 3"
    );
}

#[test]
fn arms_share_one_error_and_bodies_may_leave() -> Result<(), Box<dyn std::error::Error>> {
    let command =
        |s: &str| parse!(s, { text("go " n @ #tokens::number::<u8>()) => n, text("go!") => 0 });
    assert_eq!(command("go 7")?, 7);
    assert_eq!(
        message(command("go")),
        r#"line 1, column 1: expected "go " or "go!""#
    );
    assert_eq!(parse!("12", text(n @ $) => n.parse::<u8>()?)?, 12);
    Ok(())
}

#[test]
fn a_statement_runs_as_often_as_in_a_match() {
    let count = Cell::new(0);
    assert!(parse!("ab", text($ {do count.set(count.get() + 1)} "c")).is_err());
    assert_eq!(count.get(), 3);
}

#[test]
fn a_parse_inside_a_test_keeps_its_notes_apart() {
    let outer =
        parse!("abc", text("a" ("b" "x" | rest @ $1 {if parse!(rest, text("b" "y")).is_ok()})));
    assert_eq!(outer.unwrap_err().offset(), 2);
}

#[test]
fn depth_overflows_nothing() {
    let open = "[".repeat(50_000);
    assert_eq!(parse!(open, text(#value())).unwrap_err().offset(), 50_000);
}

#[test]
fn a_name_on_expect_binds_what_its_call_yields() {
    patterns! {
        digit -> u32 = text(d @ '0'..='9') => d.parse().unwrap();
        token<T>(#inner -> T) -> T = text(#ws() x @ #inner() #ws()) => x;
        spaced -> u32 = text(n @ #token(#expect("a digit", #digit()))) => n;
        doubled: [u8] -> u8 = [n] => n * 2;
    }
    let alone = |s: &str| parse!(s, text(n @ #expect("a digit", #digit())) => n);
    assert_eq!(alone("7"), Ok(7));
    assert_eq!(message(alone("x")), "line 1, column 1: expected a digit");

    let in_token = |s: &str| parse!(s, text(n @ #spaced()) => n);
    assert_eq!(in_token(" 7 "), Ok(7));
    assert_eq!(
        message(in_token(" x")),
        "line 1, column 2: expected a digit"
    );

    let from_outside = parse!(" 7", text(n @ #token(#expect("a digit", #digit()))) => n);
    assert_eq!(from_outside, Ok(7));
    let nested = parse!("7", text(n @ #expect("a", #expect("b", #digit()))) => n);
    assert_eq!(nested, Ok(7));
    let in_slice = parse!([4_u8], [n @ #expect("a byte", #doubled())] => n);
    assert_eq!(in_slice, Ok(8));
    let no_yield = parse!("  ", text(blanks @ #expect("blanks", #ws())) => blanks);
    assert_eq!(no_yield, Ok("  "));
}

mod own_parse {
    use flipmatch::*;

    #[derive(Debug, PartialEq)]
    struct ParseError;

    macro_rules! parse {
        ($text:expr) => {
            match_pat!($text, text("a" rest @ ..) => rest).ok_or(ParseError)
        };
    }

    #[test]
    fn hides_ours() {
        assert_eq!(parse!("ab"), Ok("b"));
    }
}
