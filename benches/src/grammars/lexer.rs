//! A lexer of 40 tokens. Blanks and comments are skipped.

use flipmatch::find_all;
use logos::Logos;

use crate::harness::{pick, seeded};

#[derive(Clone, Copy, Logos)]
#[logos(skip r"[ \t\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
enum Token {
    #[token("else")] Else, #[token("false")] False, #[token("fn")] Fn, #[token("for")] For,
    #[token("if")] If, #[token("in")] In, #[token("let")] Let, #[token("return")] Return,
    #[token("struct")] Struct, #[token("true")] True, #[token("while")] While,
    #[regex("[a-zA-Z_][a-zA-Z0-9_]*")] Name,
    #[regex(r"[0-9]+\.[0-9]+")] Float,
    #[regex("[0-9]+")] Integer,
    #[regex(r#""([^"\\]|\\.)*""#)] Text,
    #[token("==")] Same, #[token("!=")] Differs, #[token("<=")] AtMost, #[token(">=")] AtLeast,
    #[token("&&")] And, #[token("||")] Or, #[token("->")] Arrow, #[token("=")] Assign,
    #[token("<")] Less, #[token(">")] More, #[token("!")] Not, #[token("+")] Plus,
    #[token("-")] Minus, #[token("*")] Star, #[token("/")] Slash, #[token("(")] Open,
    #[token(")")] Close, #[token("{")] OpenBrace, #[token("}")] CloseBrace,
    #[token("[")] OpenBracket, #[token("]")] CloseBracket, #[token(",")] Comma,
    #[token(";")] Semicolon, #[token(":")] Colon, #[token(".")] Dot,
}

fn checksum(tokens: impl Iterator<Item = (Token, usize)>) -> usize {
    tokens.fold(0, |sum, (token, length)| {
        sum.rotate_left(7) ^ token as usize ^ length << 6
    })
}

pub fn by_logos(text: &str) -> usize {
    checksum(
        Token::lexer(text)
            .spanned()
            .filter_map(|(token, span)| Some((token.ok()?, span.len()))),
    )
}

pub fn ours(text: &str) -> usize {
    let token = |token, text: &str| Some((token, text.len()));
    let tokens = find_all!(text, {
        text(#span(" \t\n")) => None,
        text("//" #many(#notany("\n"))) => None,
        text("else" #word_edge()) => token(Token::Else, #0),
        text("false" #word_edge()) => token(Token::False, #0),
        text("fn" #word_edge()) => token(Token::Fn, #0),
        text("for" #word_edge()) => token(Token::For, #0),
        text("if" #word_edge()) => token(Token::If, #0),
        text("in" #word_edge()) => token(Token::In, #0),
        text("let" #word_edge()) => token(Token::Let, #0),
        text("return" #word_edge()) => token(Token::Return, #0),
        text("struct" #word_edge()) => token(Token::Struct, #0),
        text("true" #word_edge()) => token(Token::True, #0),
        text("while" #word_edge()) => token(Token::While, #0),
        text(#any('a'..='z' | 'A'..='Z' | '_') #many(#any('a'..='z' | 'A'..='Z' | '0'..='9' | '_'))) => token(Token::Name, #0),
        text(#many1('0'..='9') "." #many1('0'..='9')) => token(Token::Float, #0),
        text(#many1('0'..='9')) => token(Token::Integer, #0),
        text("\"" #many(#notany("\"\\") | "\\" _) "\"") => token(Token::Text, #0),
        text("==") => token(Token::Same, #0),
        text("!=") => token(Token::Differs, #0),
        text("<=") => token(Token::AtMost, #0),
        text(">=") => token(Token::AtLeast, #0),
        text("&&") => token(Token::And, #0),
        text("||") => token(Token::Or, #0),
        text("->") => token(Token::Arrow, #0),
        text("=") => token(Token::Assign, #0),
        text("<") => token(Token::Less, #0),
        text(">") => token(Token::More, #0),
        text("!") => token(Token::Not, #0),
        text("+") => token(Token::Plus, #0),
        text("-") => token(Token::Minus, #0),
        text("*") => token(Token::Star, #0),
        text("/") => token(Token::Slash, #0),
        text("(") => token(Token::Open, #0),
        text(")") => token(Token::Close, #0),
        text("{") => token(Token::OpenBrace, #0),
        text("}") => token(Token::CloseBrace, #0),
        text("[") => token(Token::OpenBracket, #0),
        text("]") => token(Token::CloseBracket, #0),
        text(",") => token(Token::Comma, #0),
        text(";") => token(Token::Semicolon, #0),
        text(":") => token(Token::Colon, #0),
        text(".") => token(Token::Dot, #0),
    });
    checksum(tokens.flatten())
}

/// `N` is a name, and `V` any value.
const LINES: [&str; 12] = [
    "fn N(N: N, N: N) -> N {",
    "    let N = V + V * (V - V);",
    "    let N = N.N(V, V);",
    "    if N[V] <= V && !N || V != V {",
    "    } else if V == V {",
    "    for N in N.N() {",
    "    while V >= V / V {",
    "        N = V < V;",
    "        return V > -V;",
    "    }",
    "    // The next line keeps the total within its limit.",
    "struct N { N: N }",
];

pub fn programs() -> Vec<String> {
    const NAMES: [&str; 10] = [
        "i",
        "index",
        "total",
        "format_line",
        "items",
        "Reader",
        "left_over",
        "x",
        "result",
        "width2",
    ];
    const VALUES: [&str; 8] = [
        "0",
        "1",
        "4096",
        "2.5",
        "true",
        "false",
        r#""a line\n""#,
        r#""name""#,
    ];
    let rng = &mut seeded();
    let program = |_| {
        let mut text = String::new();
        for _ in 0..200 {
            for character in pick(rng, &LINES).chars() {
                match character {
                    'V' if rng.bool() => text.push_str(pick(rng, &VALUES)),
                    'N' | 'V' => text.push_str(pick(rng, &NAMES)),
                    other => text.push(other),
                }
            }
            text.push('\n');
        }
        text
    };
    (0..40).map(program).collect()
}
