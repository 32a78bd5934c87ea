//! A yield with `?` or `return None` in it is a test: that way of matching fails, and the search goes on.
//!
//! One that reads only pieces of text becomes an `if let`. Any other may move what it reads, which a
//! test cannot. It stays a yield, and is made at once for each way of matching.

use flipmatch_syntax::HostCode as _;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use crate::parse::cursor::{as_group, is_punct, is_word};
use crate::tree::code::{Binding, Clause, Code};
use crate::tree::input::{Arm, Body, Definition, Signature};
use crate::tree::{Kind, Notation, Pat};

const MADE: &str = "__yield";

/// The yield of `arm`, if it may fail.
pub fn failing(arm: &Arm) -> Option<&Code> {
    match &arm.body {
        Body::Rust(code) if may_leave(code.tokens.clone()) => Some(code),
        _ => None,
    }
}

pub fn may_fail(definition: &Definition) -> bool {
    definition.arms.iter().any(|arm| failing(arm).is_some())
}

/// An `Option` of what `code` yields.
pub fn attempt(code: &Code, yields: Option<&syn::Type>) -> TokenStream {
    let (tokens, yields) = (&code.tokens, yields.into_iter());
    quote!(__fm::None #(::<#yields>)* .or_else(|| __fm::Some(#tokens)))
}

/// The yield that `clause` was written as.
pub fn written_as(clause: &Clause) -> Option<&Code> {
    match clause {
        Clause::IfLet(binding) if binding.names.iter().any(|it| it == MADE) => Some(&binding.value),
        _ => None,
    }
}

pub fn into_tests(definition: &mut Definition) {
    let signature = &definition.signature;
    for arm in &mut definition.arms {
        let Some(code) = failing(arm).filter(|code| {
            definition.notation == Notation::Text && reads_only_text(code, arm, signature)
        }) else {
            continue;
        };
        let name = Ident::new(MADE, Span::call_site());
        let test = Clause::IfLet(Binding {
            pattern: quote!(__fm::Some(#name)),
            names: vec![name.clone()],
            value: Code {
                tokens: attempt(code, signature.yields.as_ref()),
                ..code.clone()
            },
        });
        arm.guard.push(test);
        arm.body = Body::Rust(Code::variable(&name));
    }
}

fn reads_only_text(code: &Code, arm: &Arm, signature: &Signature) -> bool {
    let binds_value = |clause: &Clause| match clause {
        Clause::Let(it) | Clause::IfLet(it) => it.names.iter().any(|name| code.mentions(name)),
        Clause::If(_) | Clause::Do(_) => false,
    };
    let holds_value = |pat: &Pat| match &pat.kind {
        Kind::Bind(binder, inner) => {
            code.mentions(&binder.name) && inner.contains(&|it| matches!(it.kind, Kind::Call(..)))
        }
        Kind::Clauses(clauses) => clauses.iter().any(binds_value),
        _ => false,
    };
    !(arm.pattern.contains(&holds_value)
        || arm.guard.iter().any(binds_value)
        || signature
            .parameters
            .iter()
            .any(|(name, _)| code.mentions(name)))
}

/// Whether there is a `?` or `return` outside any closure, function or `async` block. It goes by
/// tokens, so as to see into the arguments of macros.
fn may_leave(tokens: TokenStream) -> bool {
    let all = Vec::from_iter(tokens);
    let (mut rest, mut follows_value) = (&all[..], false);
    while let [token, after @ ..] = rest {
        rest = after;
        match token {
            TokenTree::Group(group) if may_leave(group.stream()) => return true,
            _ if is_word(token, "return") => return true,
            _ if is_punct(token, '?') && follows_value && !starts_with_name(rest) => return true,
            _ if is_word(token, "async") || (is_word(token, "fn") && starts_with_name(rest)) => {
                rest = past(rest, |it| as_group(it, Delimiter::Brace).is_some());
            }
            _ if is_punct(token, '|') && !follows_value => rest = past_closure(rest),
            _ if is_punct(token, '|') && rest.first().is_some_and(|it| is_punct(it, '|')) => {
                rest = &rest[1..];
            }
            _ => {}
        }
        follows_value = !matches!(token, TokenTree::Punct(_)) && !is_word(token, "move");
    }
    false
}

/// After a `?`, that makes it the `?name` or `??name` of a list.
fn starts_with_name(tokens: &[TokenTree]) -> bool {
    let next = tokens.iter().find(|it| !is_punct(it, '?'));
    matches!(next, Some(TokenTree::Ident(word)) if word != "as" && word != "else")
}

fn past(tokens: &[TokenTree], is_last: impl Fn(&TokenTree) -> bool) -> &[TokenTree] {
    tokens
        .iter()
        .position(is_last)
        .map_or(&[], |index| &tokens[index + 1..])
}

/// `tokens` start after its first `|`.
fn past_closure(tokens: &[TokenTree]) -> &[TokenTree] {
    match past(tokens, |it| is_punct(it, '|')) {
        [dash, arrow, rest @ ..] if is_punct(dash, '-') && is_punct(arrow, '>') => {
            past(rest, |it| as_group(it, Delimiter::Brace).is_some())
        }
        body => past(body, |it| is_punct(it, ',') || is_punct(it, ';')),
    }
}

#[cfg(test)]
mod tests {
    fn may_leave(source: &str) -> bool {
        super::may_leave(source.parse().unwrap())
    }

    #[test]
    fn a_question_mark_or_return_leaves() {
        for source in [
            "d.parse().ok()?",
            "f(x?? as u8)",
            "a || b?",
            "vec![x?]",
            "list!(+ ?a {b?})",
            "if x { return None } else { 1 }",
            "f(|a, b| a + b, c?)",
            "{ let f = || 1; x? }",
        ] {
            assert!(may_leave(source), "{source}");
        }
    }

    #[test]
    fn one_in_a_closure_or_a_list_does_not() {
        for source in [
            "list!(+ ?a ??b)",
            "all.map(|it| Some(f(it)?))",
            "f(move |a, b| -> Result<u8, E> { return a? })",
            "{ fn f(x: Option<u8>) -> Option<u8> { Some(x?) } f(y) }",
            "async move { x? }",
        ] {
            assert!(!may_leave(source), "{source}");
        }
    }
}
