//! What follows an `if` or a `let`.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser as _};
use syn::{Pat as RustPat, Result, Token};

use super::code::expression;
use super::cursor::{Cursor, is_joint, is_punct, is_word, starts_with};
use super::rust_pattern::is_variable;
use crate::tree::code::{Binding, Clause};

/// What follows an `if`. Each `let` of a chain is a clause of its own, so chains work in any edition.
pub fn condition(mut cursor: Cursor) -> Result<Vec<Clause>> {
    if !cursor.rest.iter().any(|token| is_word(token, "let")) {
        return Ok(vec![Clause::If(expression(&cursor)?)]);
    }
    let mut clauses = Vec::new();
    loop {
        let tokens = cursor.rest;
        let follows_operand = |index: usize| {
            !matches!(tokens[index - 1], TokenTree::Punct(_)) || is_punct(&tokens[index - 1], '?')
        };
        let end = (1..tokens.len())
            .find(|&index| starts_with(&tokens[index..], "&&") && follows_operand(index));
        let mut link = cursor.take(end.unwrap_or(tokens.len()));
        clauses.push(if link.eat_word("let") {
            Clause::IfLet(binding(link)?)
        } else {
            Clause::If(expression(&link)?)
        });
        if !cursor.eat("&&") {
            return Ok(clauses);
        }
    }
}

pub fn binding(mut cursor: Cursor) -> Result<Binding> {
    let tokens = cursor.rest;
    let ends_range =
        |index: usize| is_punct(&tokens[index - 1], '.') && is_joint(&tokens[index - 1]);
    let Some(equals) =
        (1..tokens.len()).find(|&index| is_punct(&tokens[index], '=') && !ends_range(index))
    else {
        return cursor.error("expected `let name = expr`");
    };
    let pattern = cursor.take(equals);
    let with_type = |input: ParseStream| {
        let pattern = RustPat::parse_multi_with_leading_vert(input)?;
        let annotation: TokenStream = input.fork().parse()?;
        if input.parse::<Option<Token![:]>>()?.is_some() {
            input.parse::<syn::Type>()?;
        }
        Ok((pattern, annotation))
    };
    let Ok((parsed, annotation)) = with_type.parse2(pattern.stream()) else {
        return pattern.error("expected a Rust pattern after `let`");
    };
    let mut names = Vec::new();
    collect_names(&parsed, &mut names);
    cursor.next();
    // `if let` takes bare alternatives, but the `let` that it becomes does not.
    let pattern = match parsed {
        RustPat::Or(_) => quote!((#parsed) #annotation),
        _ => pattern.stream(),
    };
    Ok(Binding {
        pattern,
        names,
        value: expression(&cursor)?,
    })
}

fn collect_names(pattern: &RustPat, names: &mut Vec<Ident>) {
    let inner: Vec<&RustPat> = match pattern {
        RustPat::Ident(bound) => {
            names.extend(is_variable(&bound.ident).then(|| bound.ident.clone()));
            bound.subpat.iter().map(|(_, inner)| &**inner).collect()
        }
        RustPat::Or(or) => or.cases.iter().take(1).collect(),
        RustPat::Paren(inner) => vec![&inner.pat],
        RustPat::Reference(inner) => vec![&inner.pat],
        RustPat::Slice(slice) => slice.elems.iter().collect(),
        RustPat::Struct(fields) => fields.fields.iter().map(|field| &*field.pat).collect(),
        RustPat::Tuple(tuple) => tuple.elems.iter().collect(),
        RustPat::TupleStruct(tuple) => tuple.elems.iter().collect(),
        _ => Vec::new(),
    };
    for pattern in inner {
        collect_names(pattern, names);
    }
}
