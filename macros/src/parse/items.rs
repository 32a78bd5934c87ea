//! The input of `patterns!` and `rules!`.

use flipmatch_syntax::forms::Form;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser as _};
use syn::{Error, Result, Token};

use super::code::expression;
use super::cursor::{Cursor, is_punct, is_word, starts_with};
use super::forms::is_form;
use super::{Parser, nodes, notation_of};
use crate::tree::Notation;
use crate::tree::input::{Body, Definition, Implementor, RuleSet, Signature};

/// A definition that has a mistake, with as much of it as a stand-in needs.
pub struct Broken {
    pub error: Error,
    pub signature: Option<Box<Signature>>,
}

pub fn definitions(cursor: Cursor) -> Vec<std::result::Result<Definition, Broken>> {
    const EXPECTED: &str = "expected `name = pattern;`, or in full `pub name(arg: Type): Subject -> Yield = pattern => expr;`";
    let parser = &mut Parser::default();
    let mut all = Vec::new();
    for mut item in cursor.separated(";") {
        let is_equals = |rest: &[TokenTree]| is_punct(&rest[0], '=') && !starts_with(rest, "=>");
        let head = item.take_until(is_equals);
        let Ok(signature) = signature.parse2(head.stream()) else {
            all.push(Err(Broken {
                error: Error::new(head.span(), EXPECTED),
                signature: None,
            }));
            continue;
        };
        all.push(
            definition(parser, signature.clone(), item).map_err(|error| Broken {
                error,
                signature: Some(Box::new(signature)),
            }),
        );
    }
    all
}

fn signature(input: ParseStream) -> Result<Signature> {
    let attributes = syn::Attribute::parse_outer(input)?;
    let (visibility, name, mut generics) = (
        input.parse()?,
        input.parse()?,
        input.parse::<syn::Generics>()?,
    );
    let mut parameters = Vec::new();
    if input.peek(syn::token::Paren) {
        let inside;
        syn::parenthesized!(inside in input);
        let parameter = |input: ParseStream| {
            Ok((
                input.parse()?,
                input.parse::<Token![:]>().and_then(|_| input.parse())?,
            ))
        };
        parameters.extend(inside.parse_terminated(parameter, Token![,])?);
    }
    let subject = input
        .parse::<Option<Token![:]>>()?
        .map(|_| input.parse())
        .transpose()?;
    let arena = input
        .parse::<Option<Token![in]>>()?
        .map(|_| input.parse())
        .transpose()?;
    let yields = input
        .parse::<Option<Token![->]>>()?
        .map(|_| {
            syn::parse2(with_subject_lifetime(
                input.parse::<syn::Type>()?.into_token_stream(),
            ))
        })
        .transpose()?;
    generics.where_clause = input.parse()?;
    Ok(Signature {
        attributes,
        visibility,
        name,
        generics,
        parameters,
        subject,
        arena,
        yields,
    })
}

/// The `impl Type` of `rules!`, and the block after it.
pub fn implementor<'t>(cursor: &Cursor<'t>) -> Result<(Implementor, &'t Group)> {
    let header = |input: ParseStream| {
        let impl_span = input.parse::<Token![impl]>()?.span;
        let (mut generics, self_type) = (input.parse::<syn::Generics>()?, input.parse()?);
        generics.where_clause = input.parse()?;
        Ok(Implementor {
            impl_span,
            generics,
            self_type,
        })
    };
    if let [front @ .., TokenTree::Group(block)] = cursor.rest
        && block.delimiter() == Delimiter::Brace
        && let Ok(implementor) = header.parse2(front.iter().cloned().collect())
    {
        return Ok((implementor, block));
    }
    cursor.error("expected `impl Type { pattern => format; … }`")
}

/// The rules and transforms that parse, and an error for each that does not.
pub fn rule_set(cursor: Cursor) -> (RuleSet, Vec<Error>) {
    let (mut parser, mut set, mut errors) = (Parser::default(), RuleSet::default(), Vec::new());
    for mut item in cursor.separated(";") {
        // Doc comments are for the reader.
        while matches!(item.rest, [hash, TokenTree::Group(group), ..] if is_punct(hash, '#') && group.stream().to_string().starts_with("doc"))
        {
            item.take(2);
        }
        let added = match parser.declaration(&mut item) {
            Ok(None) => parser
                .statement(&mut item)
                .map(|statement| set.add(statement)),
            declared => declared.map(|it| it.into_iter().for_each(|it| set.declare(it))),
        };
        errors.extend(added.err());
    }
    (set, errors)
}

fn definition(parser: &mut Parser, signature: Signature, mut cursor: Cursor) -> Result<Definition> {
    let name = &signature.name;
    if !cursor.eat("=") {
        return Err(Error::new(
            name.span(),
            format!("expected `{name} = pattern;`"),
        ));
    }
    parser.notation = notation_of(&cursor);
    let is_node = nodes::starts_node(&cursor);
    let mut arm = if is_node {
        nodes::head(parser, &mut cursor)?
    } else {
        parser.head(&mut cursor)?
    };
    let arrow = cursor.clone();
    if cursor.eat("=>") {
        arm.body = Body::Rust(expression(&cursor)?);
    } else {
        cursor.finish("expected `;` after the pattern")?;
    }
    let problem = match (&signature.yields, &arm.body) {
        (None, Body::Rust(_)) => {
            return arrow.error(format!(
                "a pattern that yields a value states its type: `{name} -> Type = …`"
            ));
        }
        (Some(_), Body::None) => {
            format!("`{name}` yields a value, so its pattern ends in `=> expr`")
        }
        _ if is_form(&name.to_string(), parser.notation)
            && Form::hidden_by(&name.to_string()).is_none() =>
        {
            format!("`#{name}` is a built-in form; choose another name")
        }
        _ if is_node && signature.subject.is_none() => {
            format!("a node pattern states its subject: `{name}: Type = …`")
        }
        _ if parser.notation == Notation::Slice && signature.subject.is_none() => {
            format!("a slice pattern states its subject: `{name}: [Element] = …`")
        }
        _ => {
            let mut definition = Definition {
                signature,
                notation: parser.notation,
                arm,
            };
            return nodes::define(parser, &mut definition, is_node).map(|()| definition);
        }
    };
    Err(Error::new(name.span(), problem))
}

pub(super) fn label(cursor: &mut Cursor) -> Result<Option<Ident>> {
    match cursor.rest {
        [TokenTree::Ident(label), colon, ..] if is_punct(colon, ':') => {
            cursor.take(2);
            Ok(Some(label.clone()))
        }
        [TokenTree::Ident(_), dash, TokenTree::Ident(_), ..]
            if is_punct(dash, '-') && has_label(cursor) =>
        {
            cursor.error("a label is a Rust identifier; join its words with `_`")
        }
        _ => Ok(None),
    }
}

/// Whether words and a colon come before the pattern.
fn has_label(cursor: &Cursor) -> bool {
    let is_label =
        |token: &&TokenTree| matches!(token, TokenTree::Ident(_)) || is_punct(token, '-');
    (cursor.rest.iter().find(|token| !is_label(token))).is_some_and(|it| is_punct(it, ':'))
}

/// A `with` that follows an operand of a condition, where it cannot be Rust.
pub(super) fn late_word<'t>(cursor: &Cursor<'t>) -> Option<&'t TokenTree> {
    let condition = cursor.clone().take_until_punct("=>").rest;
    let is_late = |pair: &&[TokenTree]| {
        let is_operand = match &pair[0] {
            TokenTree::Ident(word) => super::atoms::variable(word).is_ok() || word == "true",
            token => !matches!(token, TokenTree::Punct(_)),
        };
        is_operand && (is_word(&pair[1], "with") || is_word(&pair[1], "where"))
    };
    condition.windows(2).find(is_late).map(|pair| &pair[1])
}

/// Gives the subject's lifetime to each reference in a yielded type that names none.
fn with_subject_lifetime(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let mut out = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        let (before, after) = (tokens[..index].last(), tokens.get(index + 1));
        match (before, token) {
            (Some(tick), _) if is_punct(tick, '\'') && is_word(token, "_") => out.extend(quote!(s)),
            // The arguments of `fn( … )` and `Fn( … )` have lifetimes of their own.
            (None | Some(TokenTree::Punct(_)), TokenTree::Group(group)) => {
                let mut inner =
                    Group::new(group.delimiter(), with_subject_lifetime(group.stream()));
                inner.set_span(group.span());
                out.extend(quote!(#inner));
            }
            _ if is_punct(token, '&') && !after.is_some_and(|it| is_punct(it, '\'')) => {
                out.extend(quote!(&'s));
            }
            _ => out.extend(quote!(#token)),
        }
    }
    out
}
