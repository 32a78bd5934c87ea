//! The input of `patterns!` and `rules!`.

use std::collections::HashSet;

use flipmatch_syntax::forms::Form;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser as _};
use syn::{Error, Result, Token};

use super::calls::rust_body;
use super::code::expression;
use super::cursor::{Cursor, Tokens, as_group, is_punct, is_word, starts_with};
use super::forms::is_form;
use super::instances::{Instances, Item};
use super::{Parser, nodes, notation_of};
use crate::tree::Notation;
use crate::tree::code::Code;
use crate::tree::input::{Arm, Body, Definition, Implementor, Parameter, RuleSet, Signature};

/// A definition that has a mistake, with as much of it as a stand-in needs.
pub struct Broken {
    pub error: Error,
    pub signature: Option<Box<Signature>>,
}

pub fn definitions<'t>(cursor: Cursor<'t>) -> Vec<std::result::Result<Definition, Broken>> {
    const EXPECTED: &str = "expected `name = pattern;`, or in full `pub name(arg: Type): Subject -> Yield = pattern => expr;`";
    let read_head = |mut item: Cursor<'t>| {
        let head = item.take_until(starts_with_equals);
        match signature.parse2(head.stream()) {
            Ok(signature) => Ok((
                Item {
                    signature,
                    body: item.rest.to_vec(),
                },
                item,
            )),
            Err(_) => Err(Error::new(head.span(), EXPECTED)),
        }
    };
    let (mut heads, mut names) = (Vec::new(), HashSet::new());
    for mut item in cursor.separated(";") {
        while !item.is_empty() {
            let length = run_on_definition(item.rest).unwrap_or(item.rest.len());
            let head = read_head(item.take(length));
            heads.push(head.and_then(|(head, body)| {
                let name = &head.signature.name;
                // Attributes may leave only one of two in the program.
                if head.signature.attributes.iter().any(|it| it.path().is_ident("cfg")) || names.insert(name.clone()) {
                    return Ok((head, body));
                }
                let message = format!("`{name}` is defined already; choose another name, or make the two into arms, `{name} = {{ …, … }}`");
                Err(Error::new(name.span(), message))
            }));
            if !item.is_empty() {
                heads.push(item.error("expected `;` before this definition"));
            }
        }
    }
    let mut instances = Instances::new(heads.iter().flatten().map(|(item, _)| item.clone()));
    let mut parser = Parser::default();
    let mut read = |instances: &mut Instances, item: Item, written: Cursor| {
        let changed = instances.body_of(&item).map(Tokens::of_call);
        let body = changed.as_ref().map_or(written, Tokens::cursor);
        definition(&mut parser, item.signature.clone(), body).map_err(|error| Broken {
            error,
            signature: Some(Box::new(item.signature)),
        })
    };
    let mut all = Vec::new();
    for head in heads {
        all.push(match head {
            Ok((item, written)) => read(&mut instances, item, written),
            Err(error) => Err(Broken {
                error,
                signature: None,
            }),
        });
    }
    while let Some(item) = instances.waiting.pop() {
        let written = Tokens::of_call(item.body.iter().cloned().collect());
        all.push(read(&mut instances, item, written.cursor()));
    }
    all
}

fn starts_with_equals(tokens: &[TokenTree]) -> bool {
    is_punct(&tokens[0], '=') && !starts_with(tokens, "=>")
}

/// Where a second definition starts in `tokens`, if the `;` before it has been left out.
fn run_on_definition(tokens: &[TokenTree]) -> Option<usize> {
    let is_equals = |&at: &usize| starts_with_equals(&tokens[at..]);
    let mut equals = (0..tokens.len()).filter(is_equals);
    let first = equals.next()?;
    equals.find_map(|end| {
        let after_let = tokens[..end].iter().rposition(|it| is_word(it, "let"));
        // The `=` of a `let` is the first after it.
        if after_let.is_some_and(|start| !(start..end).any(|at| is_equals(&at))) {
            return None;
        }
        (first + 2..end).find(|&start| {
            !matches!(tokens[start - 1], TokenTree::Punct(_))
                && !is_word(&tokens[start - 1], "if")
                && !starts_with(&tokens[end..], "==")
                && signature
                    .parse2(tokens[start..end].iter().cloned().collect())
                    .is_ok()
        })
    })
}

/// The input of `argument!`: the position of the call, and the pattern.
pub fn argument(mut cursor: Cursor) -> Result<(TokenStream, Arm, Notation)> {
    let at = cursor.take_until_punct(",").stream();
    cursor.eat(",");
    let parser = &mut Parser::default();
    parser.notation = notation_of(&cursor);
    let mut arm = parser.head(&mut cursor)?;
    cursor.eat("=>");
    arm.body = Body::Rust(expression(&cursor)?);
    Ok((at, arm, parser.notation))
}

fn borrowing_type(input: ParseStream) -> Result<syn::Type> {
    let written = input.parse::<syn::Type>()?.into_token_stream();
    syn::parse2(with_subject_lifetime(written))
}

fn yields(input: ParseStream) -> Result<Option<syn::Type>> {
    let arrow = input.parse::<Option<Token![->]>>()?;
    arrow.map(|_| borrowing_type(input)).transpose()
}

fn parameter(input: ParseStream) -> Result<(Ident, Parameter)> {
    if input.parse::<Option<Token![#]>>()?.is_some() {
        return Ok((input.parse()?, Parameter::Pattern(yields(input)?)));
    }
    let (name, _) = (input.parse()?, input.parse::<Token![:]>()?);
    Ok((name, Parameter::Value(input.parse()?)))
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
        parameters.extend(inside.parse_terminated(parameter, Token![,])?);
    }
    let subject = input
        .parse::<Option<Token![:]>>()?
        .map(|_| borrowing_type(input))
        .transpose()?;
    let arena = input
        .parse::<Option<Token![in]>>()?
        .map(|_| input.parse())
        .transpose()?;
    let yields = yields(input)?;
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

/// The `T` of `Rules<T>`, unless that is the lists' own.
fn rewritten_type(rules: &syn::Type) -> Result<Option<syn::Type>> {
    let refusal = || Error::new_spanned(rules, "expected `Rules<Type>`");
    let syn::Type::Path(path) = rules else {
        return Err(refusal());
    };
    let last = path.path.segments.last().filter(|it| it.ident == "Rules");
    match &last.ok_or_else(refusal)?.arguments {
        syn::PathArguments::None => Ok(None),
        syn::PathArguments::AngleBracketed(it) => syn::parse2(it.args.to_token_stream()).map(Some),
        syn::PathArguments::Parenthesized(_) => Err(refusal()),
    }
}

/// The `impl Type` of `rules!`, and the block after it.
pub fn implementor<'t>(cursor: &Cursor<'t>) -> Result<(Implementor, &'t Group)> {
    let header = |input: ParseStream| {
        let impl_span = input.parse::<Token![impl]>()?.span;
        let (mut generics, mut self_type) = (input.parse::<syn::Generics>()?, input.parse()?);
        let mut term = None;
        if input.parse::<Option<Token![for]>>()?.is_some() {
            term = rewritten_type(&std::mem::replace(&mut self_type, input.parse()?))?;
        }
        generics.where_clause = input.parse()?;
        Ok(Implementor {
            impl_span,
            generics,
            self_type,
            term,
        })
    };
    if let [front @ .., TokenTree::Group(block)] = cursor.rest
        && block.delimiter() == Delimiter::Brace
        && let Ok(implementor) = header.parse2(front.iter().cloned().collect())
    {
        return Ok((implementor, block));
    }
    cursor.error(
        "expected `impl Type { pattern => format; … }`, or `impl Rules<Term> for Type { … }`",
    )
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
        let written = item.clone();
        let added = match parser.declaration(&mut item) {
            Ok(None) => parser
                .statement(&mut item)
                .map(|statement| set.add(statement)),
            declared => declared.map(|it| it.into_iter().for_each(|it| set.declare(it))),
        };
        if added.is_err() && is_typed_rule(&written) {
            let message =
                "this is a pattern of a typed tree; begin the set with `impl Rules<YourType> for`";
            errors.push(Error::new(written.span(), message));
            break;
        }
        errors.extend(added.err());
    }
    (set, errors)
}

/// Whether it starts as `Neg(x)` does, which no rule on lists can.
fn is_typed_rule(item: &Cursor) -> bool {
    let mut pattern = item.clone();
    label(&mut pattern).is_ok()
        && matches!(pattern.rest, [TokenTree::Ident(name), TokenTree::Group(_), ..] if name.to_string().starts_with(char::is_uppercase))
}

fn definition(parser: &mut Parser, signature: Signature, mut cursor: Cursor) -> Result<Definition> {
    let name = &signature.name;
    if !cursor.eat("=") {
        return Err(Error::new(
            name.span(),
            format!("expected `{name} = pattern;`"),
        ));
    }
    let block = match cursor.rest {
        [only] => as_group(only, Delimiter::Brace)
            .map(Tokens::of)
            .filter(|it| are_arms(&it.cursor())),
        _ => None,
    };
    let inside = block.as_ref().map(Tokens::cursor);
    let is_node = nodes::starts_node(inside.as_ref().unwrap_or(&cursor))
        || inside.clone().is_some_and(nodes::has_node_arm);
    let arms = if let Some(mut inside) = inside {
        cursor.take(1);
        parser.notation = notation_of(&inside);
        let mut arms = Vec::new();
        while !inside.is_empty() {
            arms.push(arm(parser, (&signature, is_node), &mut inside, rust_body)?);
            if !inside.eat(",") && matches!(arms[arms.len() - 1].body, Body::None) {
                inside.finish("expected `,` after the pattern")?;
            }
        }
        arms
    } else {
        parser.notation = notation_of(&cursor);
        vec![arm(parser, (&signature, is_node), &mut cursor, |it| {
            expression(&it.take_all())
        })?]
    };
    cursor.finish("expected `;` after the pattern")?;
    let notation = parser.notation;
    let shadowed =
        (signature.parameters.iter()).filter(|(_, it)| matches!(it, Parameter::Pattern(_)));
    if let Some(name) = (shadowed.map(|(name, _)| name).chain([name])).find(|it| {
        is_form(&it.to_string(), notation)
            && (*it != name || Form::hidden_by(&name.to_string()).is_none())
    }) {
        return Err(Error::new(
            name.span(),
            format!("`#{name}` is a built-in form; choose another name"),
        ));
    }
    if notation == Notation::Slice && signature.subject.is_none() {
        let (kind, subject) = if is_node {
            ("node", "Type")
        } else {
            ("slice", "[Element]")
        };
        let message = format!("a {kind} pattern states its subject: `{name}: {subject} = …`");
        return Err(Error::new(name.span(), message));
    }
    let mut definition = Definition {
        signature,
        notation,
        arms,
    };
    nodes::define(parser, &mut definition, is_node).map(|()| definition)
}

/// Whether braces hold arms. In a list pattern they may also be one element, `{expr}`.
fn are_arms(inside: &Cursor) -> bool {
    let mut front = inside.clone();
    front.take_until(|rest| starts_with(rest, "=>") || is_punct(&rest[0], ','));
    inside.at("#")
        || (!inside.is_empty() && notation_of(inside) != Notation::List)
        || (!front.is_empty() && expression(inside).is_err())
}

fn arm(
    parser: &mut Parser,
    (signature, is_node): (&Signature, bool),
    cursor: &mut Cursor,
    body: fn(&mut Cursor) -> Result<Code>,
) -> Result<Arm> {
    let name = &signature.name;
    let mut arm = if is_node {
        nodes::head(parser, cursor)?
    } else {
        parser.head(cursor)?
    };
    match (&signature.yields, cursor.at("=>")) {
        (None, true) => {
            return cursor.error(format!(
                "a pattern that yields a value states its type: `{name} -> Type = …`"
            ));
        }
        (Some(_), false) if cursor.is_empty() || cursor.at(",") => {
            let message = format!("`{name}` yields a value, so its pattern ends in `=> expr`");
            return Err(Error::new(name.span(), message));
        }
        (_, false) => {}
        (Some(_), true) => {
            cursor.eat("=>");
            arm.body = Body::Rust(body(cursor)?);
        }
    }
    Ok(arm)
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

/// Gives the subject's lifetime to each reference in a type that names none.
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
