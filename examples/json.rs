//! Checks JSON, and says where it goes wrong: `cargo run --example json [FILE…]`.

use std::process::ExitCode;
use std::{env, fs};

use flipmatch::{ParseError, parse, patterns};

#[derive(Clone, Debug, PartialEq)]
enum Json {
    Null,
    Bool(bool),
    Number(f64),
    String(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

patterns! {
    ws = text(#many(#any(" \t\r\n")));
    token<T>(#inner -> T) -> T = text(#ws() it @ #inner() #ws()) => it;
    digits = text(#expect("a digit", #span('0'..='9')));
    number = text(#opt("-") #expect("a digit", "0" | '1'..='9' #opt(#digits())) #opt("." #digits()) #opt(#any("eE") #opt(#any("+-")) #digits()));

    escape = text("\\" #expect("an escape such as \\n", #any("\"\\/bfnrt") | "u" #repeat(4, #any({char::is_ascii_hexdigit}))));
    character = text(#expect("more of the string", #notany("\"\\" | '\0'..='\x1F') | #escape()));
    string -> String = text("\"" inside @ #many(#character()) "\"") => unescape(inside);

    member -> (String, Json) = text(key @ #expect("a key in quotes", #token(#string())) ":" item @ #value()) => (key, item);
    bare -> Json = {
        text("null") => Json::Null,
        text("true") => Json::Bool(true),
        text("false") => Json::Bool(false),
        text(written @ #number()) => Json::Number(written.parse().unwrap_or(f64::NAN)),
        text(it @ #string()) => Json::String(it),
        text("[" #sep(items @ #value(), ",") #ws() "]") => Json::Array(items),
        text("{" #sep(members @ #member(), ",") #ws() "}") => Json::Object(members),
    };
    value -> Json = text(it @ #expect("a value", #token(#bare()))) => it;
}

/// A lone surrogate becomes U+FFFD.
fn unescape(written: &str) -> String {
    let units = flipmatch::find_all!(written, {
        text("\\u" hex @ $4) => u16::from_str_radix(hex, 16).into_iter().collect(),
        text("\\b") => vec![0x08],
        text("\\f") => vec![0x0C],
        text("\\n") => vec![0x0A],
        text("\\r") => vec![0x0D],
        text("\\t") => vec![0x09],
        text("\\" plain @ _ | plain @ #many1(#notany("\\"))) => plain.encode_utf16().collect(),
    });
    String::from_utf16_lossy(&units.flatten().collect::<Vec<_>>())
}

fn read(source: &str) -> Result<Json, ParseError> {
    parse!(source, text(it @ #value()) => it)
}

/// The error, its line, and a caret under the place.
fn report(source: &str, error: &ParseError) -> String {
    let line = source.lines().nth(error.line() - 1).unwrap_or_default();
    format!("{error}\n  {line}\n  {:>1$}", "^", error.column())
}

fn check(name: &str, source: &str) -> bool {
    let result = read(source);
    match &result {
        Ok(_) => println!("{name}: valid"),
        Err(error) => println!("{name}: {}", report(source, error)),
    }
    result.is_ok()
}

fn main() -> ExitCode {
    let paths: Vec<_> = env::args().skip(1).collect();
    if paths.is_empty() {
        for sample in [
            r#"{"ok": [1, 2.5e3]}"#,
            "[1,\n 2 3]",
            r#"{"a": tru}"#,
            r#"{"a": 1,}"#,
        ] {
            check("sample", sample);
        }
    }
    let mut status = ExitCode::SUCCESS;
    for path in &paths {
        let source = fs::read_to_string(path).inspect_err(|error| eprintln!("{path}: {error}"));
        if !source.is_ok_and(|source| check(path, &source)) {
            status = ExitCode::FAILURE;
        }
    }
    status
}

#[test]
fn builds_a_tree() {
    let items = vec![
        Json::Number(-2500.0),
        Json::Null,
        Json::Bool(true),
        Json::String("\"é\n😀".into()),
    ];
    let source = r#" { "k" : [ -2.5e3, null,true , "\"\u00e9\n\ud83d\ude00" ] } "#;
    assert_eq!(
        read(source),
        Ok(Json::Object(vec![("k".into(), Json::Array(items))]))
    );
}

#[test]
fn says_what_it_expected() {
    let mistakes = [
        ("[1,\n 2 3]", r#"line 2, column 4: expected "," or "]""#),
        ("[1, ]", "line 1, column 5: expected a value"),
        (r#"{"a": tru}"#, "line 1, column 7: expected a value"),
        (r#"{"a": 1,}"#, "line 1, column 9: expected a key in quotes"),
        (
            "{a: 1}",
            r#"line 1, column 2: expected a key in quotes or "}""#,
        ),
        (r#"{"a" 1}"#, r#"line 1, column 6: expected ":""#),
        ("1.e3", "line 1, column 3: expected a digit"),
        (
            r#""\q""#,
            r"line 1, column 3: expected an escape such as \n",
        ),
        (
            r#""\u12g4""#,
            "line 1, column 6: expected a hexadecimal digit",
        ),
        (
            r#""open"#,
            r#"line 1, column 6: expected more of the string or "\"""#,
        ),
        ("[] []", "line 1, column 4: expected the end"),
    ];
    for (source, message) in mistakes {
        assert_eq!(read(source).unwrap_err().to_string(), message);
    }
    let source = "[\"é\",\n \"é\" 3]";
    assert!(report(source, &read(source).unwrap_err()).ends_with("\n   \"é\" 3]\n       ^"));
}

#[test]
fn accepts_what_serde_json_does() {
    const SAMPLE: &str = r#"{"a": [0, -1.5e+3, true, null], "b\n\u00e9": {}, "c": ""}"#;
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut source = SAMPLE.to_owned();
        let at = random.usize(..SAMPLE.len());
        source.replace_range(
            at..at + random.usize(..2),
            &SAMPLE[random.usize(..SAMPLE.len())..][..random.usize(..2)],
        );
        let peer = serde_json::from_str::<serde_json::Value>(&source);
        assert_eq!(read(&source).is_ok(), peer.is_ok(), "{source}");
    }
}
