//! The Rust patterns that are the elements of a slice pattern.
//!
//! What Rust can match stays as written. Each name, and each form of ours, is cut out and leaves a
//! hole, which generated code binds and then matches in a step of its own.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::Parser as _;
use syn::{Error, Result};

use super::Parser;
use super::cursor::{Cursor, Tokens, as_group, is_punct, is_word};
use super::nodes::as_field;
use super::slice::slice_element;
use crate::tree::{Against, Kind, Pat, RustPattern, Template};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Plain,
    /// Under `&`, where names bind by value and `[ … ]` must stay Rust's own.
    Dereferenced,
}

/// As Rust's naming lints have it: a word that starts in upper case is a constant or a variant.
pub fn is_variable(word: &Ident) -> bool {
    let text = word.to_string();
    !text.starts_with(char::is_uppercase) && text != "true" && text != "false"
}

/// The runs between separators that are not inside the `< … >` of a path.
pub fn separated(mut cursor: Cursor<'_>, separator: char) -> Vec<Cursor<'_>> {
    let mut runs = Vec::new();
    while !cursor.is_empty() {
        let mut depth = 0_usize;
        let length = cursor.rest.iter().position(|token| {
            depth = (depth + usize::from(is_punct(token, '<')))
                .saturating_sub(usize::from(is_punct(token, '>')));
            depth == 0 && is_punct(token, separator)
        });
        runs.push(cursor.take(length.unwrap_or(cursor.rest.len())));
        cursor.next();
    }
    runs
}

fn hole(holes: &mut Vec<Pat>, pattern: Pat) -> Ident {
    let name = Ident::new(&crate::tree::hole(holes.len()), pattern.span);
    holes.push(pattern);
    name
}

fn against(tokens: &[TokenTree]) -> Against {
    let is_text = |token: &TokenTree| matches!(token, TokenTree::Literal(literal) if literal.to_string().ends_with(['"', '#']));
    let may_be_constant = |token: &TokenTree| match token {
        TokenTree::Ident(word) => !word.to_string().contains(char::is_lowercase),
        _ => false,
    };
    if tokens.first().is_some_and(|first| is_punct(first, '&')) {
        Against::Element
    } else if tokens
        .iter()
        .any(|token| is_punct(token, '!') || is_text(token))
        || tokens.last().is_some_and(may_be_constant)
    {
        Against::Slice
    } else {
        Against::Reference
    }
}

pub(super) fn rust_pattern(
    parser: &mut Parser,
    cursor: &Cursor,
    context: Context,
) -> Result<RustPattern> {
    let mut holes = Vec::new();
    let tokens = with_holes(parser, cursor.clone(), context, &mut holes)?;
    // Each field has been read as a pattern already.
    let is_plain = match cursor.rest {
        [TokenTree::Ident(name)] => !is_variable(name),
        [TokenTree::Ident(name), fields] => {
            !is_variable(name) && as_group(fields, Delimiter::Parenthesis).is_some()
        }
        rest => matches!(rest, [TokenTree::Literal(_)]),
    };
    if !is_plain && let Err(error) = syn::Pat::parse_single.parse2(tokens.clone()) {
        let is_inside = cursor
            .rest
            .iter()
            .any(|token| token.span().start() == error.span().start());
        let span = if is_inside {
            error.span()
        } else {
            cursor.span()
        };
        return Err(Error::new(
            span,
            "expected a Rust pattern, with `,` between elements; a value to compare with goes in `{ … }`",
        ));
    }
    Ok(RustPattern {
        template: Template::new(tokens, against(cursor.rest)),
        holes,
    })
}

pub(super) fn plain_alternatives(parser: &mut Parser, span: Span, all: &[Pat]) -> Result<Pat> {
    let templates = all.iter().filter_map(|one| match &one.kind {
        Kind::Rust(rust) => Some(&rust.template),
        _ => None,
    });
    let tokens = templates.clone().map(|template| &template.tokens);
    let template = Template::new(
        quote!((#(#tokens)|*)),
        templates
            .clone()
            .map(|template| template.against)
            .max()
            .unwrap_or(Against::Reference),
    );
    parser.node(
        span,
        Kind::Rust(RustPattern {
            template,
            holes: Vec::new(),
        }),
    )
}

/// `bound`, matched against a copy of the element.
pub(super) fn copied(parser: &mut Parser, bound: Pat) -> Result<Pat> {
    let (span, mut holes) = (bound.span, Vec::new());
    let hole = hole(&mut holes, bound);
    parser.node(
        span,
        Kind::Rust(RustPattern {
            template: Template::new(quote!(&#hole), Against::Reference),
            holes,
        }),
    )
}

fn with_holes(
    parser: &mut Parser,
    mut cursor: Cursor,
    context: Context,
    holes: &mut Vec<Pat>,
) -> Result<TokenStream> {
    if cursor.at("&") {
        let mut tokens = cursor.take(1).stream();
        tokens.extend(cursor.at_word("mut").then(|| cursor.take(1).stream()));
        let inner = field_with_holes(parser, &cursor, Context::Dereferenced, holes)?;
        return Ok(quote!(#tokens #inner));
    }
    let [path @ .., TokenTree::Group(group)] = cursor.rest else {
        return Ok(cursor.stream());
    };
    if path
        .last()
        .is_some_and(|last| is_punct(last, '!') || is_word(last, "const"))
    {
        return Ok(cursor.stream());
    }
    let inside = Tokens::of(group);
    let mut fields = Vec::new();
    for field in separated(inside.cursor(), ',') {
        fields.push(if group.delimiter() == Delimiter::Brace {
            named_field(parser, &field, context, holes)?
        } else {
            field_with_holes(parser, &field, context, holes)?
        });
    }
    let comma = inside
        .cursor()
        .rest
        .last()
        .filter(|last| is_punct(last, ','))
        .cloned();
    let mut rebuilt = Group::new(group.delimiter(), quote!(#(#fields),* #comma));
    rebuilt.set_span(group.span());
    Ok(quote!(#(#path)* #rebuilt))
}

fn named_field(
    parser: &mut Parser,
    field: &Cursor,
    context: Context,
    holes: &mut Vec<Pat>,
) -> Result<TokenStream> {
    let mut pattern = field.clone();
    let name = match field.rest {
        [name, colon, ..] if is_punct(colon, ':') => {
            pattern.take(2);
            name
        }
        [.., name @ TokenTree::Ident(_)] => name,
        _ => return Ok(field.stream()),
    };
    let pattern = field_with_holes(parser, &pattern, context, holes)?;
    Ok(quote!(#name: #pattern))
}

fn field_with_holes(
    parser: &mut Parser,
    field: &Cursor,
    context: Context,
    holes: &mut Vec<Pat>,
) -> Result<TokenStream> {
    let pattern = slice_element(parser, field, context)?;
    let pattern = as_field(parser, pattern)?;
    let by_reference =
        (context == Context::Dereferenced && field.at_word("ref")).then(|| quote!(ref));
    // Edition 2024 allows no `&` or `mut` where names bind by reference, so these get a step of their own.
    let is_own_step = context == Context::Plain && (field.at("&") || field.at_word("mut"));
    Ok(match &pattern.kind {
        Kind::Any | Kind::Gap(_) if !field.at("$") && !field.at("#") => field.stream(),

        Kind::Rust(rust) if !is_own_step && rust.template.is_pattern() => {
            renumbered(rust.template.tokens.clone(), &rust.holes, holes)
        }
        Kind::Bind(binder, inner) if context == Context::Dereferenced && inner.is_gap() => {
            let whole = parser.node(pattern.span, Kind::Any)?;
            let binder =
                crate::tree::Binder::new(binder.name.clone(), crate::tree::Extent::Element);
            let hole = hole(
                holes,
                parser.node(pattern.span, Kind::Bind(binder, Box::new(whole)))?,
            );
            quote!(#by_reference #hole @ ..)
        }
        _ => {
            let is_value = by_reference.is_none()
                && context == Context::Dereferenced
                && !matches!(pattern.kind, Kind::Bind(..));
            let by_reference = by_reference.or_else(|| is_value.then(|| quote!(ref)));
            let hole = hole(holes, pattern);
            quote!(#by_reference #hole)
        }
    })
}

/// `tokens`, with their holes `inner` added to `holes`.
fn renumbered(tokens: TokenStream, inner: &[Pat], holes: &mut Vec<Pat>) -> TokenStream {
    let fresh: Vec<_> = inner
        .iter()
        .map(|pattern| TokenTree::from(hole(holes, pattern.clone())))
        .collect();
    Template::fill(tokens, &fresh)
}
