//! Knows the commonest Rust expressions without `syn`, which is slow in a macro's unoptimized build.

use proc_macro2::{Delimiter, Group, TokenTree};

use crate::parse::cursor::{Cursor, Tokens};

/// True only for an expression: one of paths, literals, tuples, calls, fields and arithmetic.
pub fn is_simple(mut cursor: Cursor) -> bool {
    expression(&mut cursor) && cursor.is_empty()
}

fn expression(cursor: &mut Cursor) -> bool {
    loop {
        while eat_sign(cursor, "*&-!") {}
        if !operand(cursor) {
            return false;
        }
        if !eat_sign(cursor, "+-*/%") {
            return true;
        }
    }
}

fn eat_sign(cursor: &mut Cursor, signs: &str) -> bool {
    matches!(cursor.rest, [TokenTree::Punct(sign), ..] if signs.contains(sign.as_char()))
        && cursor.next().is_some()
}

fn operand(cursor: &mut Cursor) -> bool {
    let mut is_sound = match cursor.next() {
        Some(TokenTree::Literal(_)) => true,
        Some(TokenTree::Group(tuple)) => is_list(tuple),
        word => {
            let mut is_path = is_name(word);
            while is_path && cursor.eat("::") {
                is_path = is_name(cursor.next());
            }
            is_path
        }
    };
    while is_sound {
        if let Some(arguments) = cursor.group(Delimiter::Parenthesis) {
            is_sound = is_list(arguments);
        } else if eat_sign(cursor, ".") {
            is_sound = is_name(cursor.next());
        } else {
            break;
        }
    }
    is_sound
}

#[rustfmt::skip]
fn is_name(token: Option<&TokenTree>) -> bool {
    let Some(TokenTree::Ident(word)) = token else {
        return false;
    };
    // Bytes are compared in place, where each string would be a call.
    !matches!(
        word.to_string().as_bytes(),
        b"_" | b"abstract" | b"as" | b"async" | b"await" | b"become" | b"box" | b"break"
            | b"const" | b"continue" | b"do" | b"dyn" | b"else" | b"enum" | b"extern" | b"final"
            | b"fn" | b"for" | b"gen" | b"if" | b"impl" | b"in" | b"let" | b"loop"
            | b"macro" | b"match" | b"mod" | b"move" | b"mut" | b"override" | b"priv" | b"pub"
            | b"ref" | b"return" | b"static" | b"struct" | b"trait" | b"try" | b"type" | b"typeof"
            | b"unsafe" | b"unsized" | b"use" | b"virtual" | b"where" | b"while" | b"yield"
    )
}

fn is_list(group: &Group) -> bool {
    let inside = Tokens::of(group);
    let mut cursor = inside.cursor();
    while !cursor.is_empty() {
        if !(expression(&mut cursor) && (eat_sign(&mut cursor, ",") || cursor.is_empty())) {
            return false;
        }
    }
    group.delimiter() == Delimiter::Parenthesis
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_simple_is_an_expression_to_syn() {
        let words = [
            "a", "b", "1", "\"s\"", "if", "_", "+", "-", "*", "&", "!", ".", "..", "::", ",", "=",
            "()", "(a, -1)", "(a,)", "(,)", "(a b)", "[a]", "{a}",
        ];
        let (mut rng, mut simple) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let text: Vec<_> = (0..rng.usize(..6))
                .map(|_| words[rng.usize(..words.len())])
                .collect();
            let tokens: proc_macro2::TokenStream = text.join(" ").parse().unwrap();
            if is_simple(Tokens::of_call(tokens.clone()).cursor()) {
                assert!(syn::parse2::<syn::Expr>(tokens).is_ok(), "{text:?}");
                simple += 1;
            }
        }
        assert!(simple > 1000, "{simple}");
    }
}
