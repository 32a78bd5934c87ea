//! JSON to a tree. Strings are borrowed with their escapes as written, on every side.

use std::fmt::Write as _;

use flipmatch::{match_pat, patterns};

use crate::harness::{Answer, pick, seeded};

#[derive(Clone, Debug)]
#[expect(dead_code, reason = "the fields are read only to print them")]
pub enum Json<'t> {
    Null,
    Bool(bool),
    Number(f64),
    Text(&'t str),
    Array(Vec<Json<'t>>),
    Object(Vec<(&'t str, Json<'t>)>),
}

impl Answer for Json<'_> {
    fn text(&self) -> String {
        format!("{self:?}")
    }
}

patterns! {
    ws = text(#many(#any(" \t\r\n")));
    token<T>(#inner -> T) -> T = text(#ws() x @ #inner() #ws()) => x;
    digits = text(#many1('0'..='9'));
    number -> f64 = text(
        all @ (#opt("-") ("0" | '1'..='9' #many('0'..='9')) #opt("." #digits()) #opt(#any("eE") #opt(#any("+-")) #digits()))
    ) => all.parse().unwrap_or(f64::NAN);
    string -> &str = text("\"" inside @ #many(#notany("\"\\") | "\\" _) "\"") => inside;
    member -> (&str, Json<'s>) = text(key @ #token(#string()) ":" v @ #value()) => (key, v);
    value -> Json<'s> = {
        text(s @ #token(#string())) => Json::Text(s),
        text(n @ #token(#number())) => Json::Number(n),
        text(#ws() "{" #sep(all @ #member(), ",") #ws() "}" #ws()) => Json::Object(all),
        text(#ws() "[" #sep(all @ #value(), ",") #ws() "]" #ws()) => Json::Array(all),
        text(#token("true")) => Json::Bool(true),
        text(#token("false")) => Json::Bool(false),
        text(#token("null")) => Json::Null,
    };
}

pub fn ours(text: &str) -> Option<Json<'_>> {
    match_pat!(text, text(v @ #value()) => v)
}

peg::parser! {
    pub grammar by_peg() for str {
        pub rule document() -> Json<'input> = quiet! { _ v:value() { v } }
        rule _ = [' ' | '\t' | '\r' | '\n']*
        rule digits() = ['0'..='9']+
        rule number() -> f64 =
            all:$("-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." digits())? (['e' | 'E'] ['+' | '-']? digits())?)
            { all.parse().unwrap_or(f64::NAN) }
        rule string() -> &'input str = "\"" inside:$(([^'"' | '\\']+ / "\\" [_])*) "\"" { inside }
        rule member() -> (&'input str, Json<'input>) = key:string() _ ":" _ v:value() { (key, v) }
        rule value() -> Json<'input> = v:(
            s:string() { Json::Text(s) }
            / n:number() { Json::Number(n) }
            / "{" _ all:(member() ** ("," _)) "}" { Json::Object(all) }
            / "[" _ all:(value() ** ("," _)) "]" { Json::Array(all) }
            / "true" { Json::Bool(true) }
            / "false" { Json::Bool(false) }
            / "null" { Json::Null }
        ) _ { v }
    }
}

/// It dispatches on the first character, and keeps no error.
pub mod by_winnow {
    use winnow::ascii::{digit0, digit1, multispace0};
    use winnow::combinator::{
        alt, delimited, dispatch, fail, opt, peek, preceded, repeat, separated, separated_pair,
        terminated,
    };
    use winnow::error::EmptyError;
    use winnow::prelude::*;
    use winnow::token::{any, one_of, take_till};

    use super::Json;

    type Parsed<T> = Result<T, EmptyError>;

    pub fn document(text: &str) -> Option<Json<'_>> {
        preceded(multispace0, value).parse(text).ok()
    }

    fn number(input: &mut &str) -> Parsed<f64> {
        let whole = alt(('0'.void(), (one_of('1'..='9'), digit0).void()));
        let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
        let all = (opt('-'), whole, opt(('.', digit1)), opt(exponent)).take();
        all.map(|all: &str| all.parse().unwrap_or(f64::NAN))
            .parse_next(input)
    }

    fn string<'t>(input: &mut &'t str) -> Parsed<&'t str> {
        let piece = alt((take_till(1.., ['"', '\\']).void(), ('\\', any).void()));
        delimited('"', repeat::<_, _, (), _, _>(0.., piece).take(), '"').parse_next(input)
    }

    fn value<'t>(input: &mut &'t str) -> Parsed<Json<'t>> {
        let comma = || (',', multispace0);
        let member = || separated_pair(string, (multispace0, ':', multispace0), value);
        let bare = dispatch! { peek(any);
            '"' => string.map(Json::Text),
            '-' | '0'..='9' => number.map(Json::Number),
            '{' => delimited(('{', multispace0), separated(0.., member(), comma()), '}').map(Json::Object),
            '[' => delimited(('[', multispace0), separated(0.., value, comma()), ']').map(Json::Array),
            't' => "true".map(|_| Json::Bool(true)),
            'f' => "false".map(|_| Json::Bool(false)),
            'n' => "null".map(|_| Json::Null),
            _ => fail,
        };
        terminated(bare, multispace0).parse_next(input)
    }
}

const WORDS: [&str; 12] = [
    "id",
    "name",
    "created_at",
    "tags",
    "owner",
    "position",
    "a longer piece of text, as in a description",
    "naïve café",
    r#"say \"when\""#,
    "https://example.org/items/4711?view=full",
    "x",
    "enabled",
];

fn write_value(text: &mut String, rng: &mut fastrand::Rng, depth: usize, indent: &str) {
    let newline = |text: &mut String, depth| {
        if !indent.is_empty() {
            _ = write!(text, "\n{}", indent.repeat(depth));
        }
    };
    // Containers are the kinds below 2.
    let kind = rng.usize(match depth {
        0..2 => 0..2,
        2..5 => 0..10,
        _ => 2..10,
    });
    match kind {
        0 | 1 => {
            text.push(if kind == 0 { '{' } else { '[' });
            for index in 0..rng.usize(2..9) {
                text.push_str(if index == 0 { "" } else { "," });
                newline(text, depth + 1);
                if kind == 0 {
                    _ = write!(
                        text,
                        "\"{}\":{}",
                        pick(rng, &WORDS[..6]),
                        &indent[..indent.len().min(1)]
                    );
                }
                write_value(text, rng, depth + 1, indent);
            }
            newline(text, depth);
            text.push(if kind == 0 { '}' } else { ']' });
        }
        2..=5 => _ = write!(text, "\"{}\"", pick(rng, &WORDS)),
        6 | 7 => _ = write!(text, "{}", rng.i32(-500..100_000)),
        8 => _ = write!(text, "{:.4}", rng.f64() * 180.0),
        _ => text.push_str(pick(rng, &["true", "false", "null"])),
    }
}

/// Half are indented, and half have no blanks.
pub fn documents() -> Vec<String> {
    let rng = &mut seeded();
    let document = |index: usize| {
        let mut text = String::new();
        write_value(&mut text, rng, 0, ["", "  "][index % 2]);
        text
    };
    (0..200).map(document).collect()
}
