//! The elements of slice patterns and formats: `[ … ]`.

use flipmatch_syntax::parse::refuse_habit;
use proc_macro2::{Delimiter, TokenTree};
use syn::Result;

use super::atoms::variable;
use super::code::expression_before_comma;
use super::cursor::{Cursor, Tokens, is_punct};
use super::rust_pattern::{
    Context, copied, is_variable, plain_alternatives, rust_pattern, separated,
};
use super::{Parser, nodes};
use crate::tree::format::{Piece, PieceKind};
use crate::tree::{Binder, Extent, Growth, Kind, Notation, Pat, Rust};

pub(super) fn slice_elements(parser: &mut Parser, cursor: Cursor) -> Result<Vec<Pat>> {
    let mut elements = Vec::new();
    for mut element in separated(cursor, ',') {
        if parser.segment_guard(&mut element, &mut elements)? {
            element.finish("expected `,` between the elements of a slice pattern")?;
        } else {
            elements.push(slice_element(parser, &element, Context::Plain)?);
        }
    }
    Ok(elements)
}

/// All of `cursor` as one element, or as one field of a Rust pattern.
pub(super) fn slice_element(parser: &mut Parser, cursor: &Cursor, context: Context) -> Result<Pat> {
    let tokens = cursor.opened();
    let mut cursor = tokens.cursor();
    let span = cursor.span();
    cursor.eat("|");
    if cursor.is_empty() || cursor.rest.last().is_some_and(|last| is_punct(last, '|')) {
        return cursor.error("expected a pattern");
    }
    let alternatives = separated(cursor.clone(), '|');
    if alternatives.len() == 1 {
        let element = parser.nested(span, |parser| {
            slice_alternative(parser, cursor.clone(), context)
        });
        return element.or_else(|error| habit(cursor, error));
    }
    let all = alternatives
        .iter()
        .map(|one| slice_element(parser, one, context))
        .collect::<Result<Vec<_>>>()?;
    // Rust's own `|` does as well where nothing is bound.
    if all
        .iter()
        .all(|one| matches!(&one.kind, Kind::Rust(rust) if rust.holes.is_empty() && rust.template.is_pattern()))
    {
        return plain_alternatives(parser, span, &all);
    }
    parser.node(span, Kind::Or(all))
}

/// The error of an element, or a better one if a habit from elsewhere explains it.
fn habit(mut element: Cursor, error: syn::Error) -> Result<Pat> {
    while !element.is_empty() {
        refuse_habit::<Rust>(&element, Notation::Slice)?;
        element.next();
        // Anywhere but first, it calls a macro or ends `$!`.
        element.eat("!");
    }
    Err(error)
}

fn slice_alternative(parser: &mut Parser, mut cursor: Cursor, context: Context) -> Result<Pat> {
    let span = cursor.span();
    if let Some(common) = parser.common_element(&mut cursor)? {
        cursor.finish("expected `,` between the elements of a slice pattern")?;
        return Ok(common);
    }
    if cursor.at_word("box") {
        return cursor.error("a pattern sees through a `Box` by itself; remove `box`");
    }
    if let Some(bound) = slice_name(parser, cursor.clone(), context)? {
        return Ok(bound);
    }
    if context == Context::Plain
        && let Some(element) = nodes::element(parser, &cursor)?
    {
        return Ok(element);
    }
    let kind = match cursor.rest {
        [_] if cursor.at_word("_") => Kind::Any,
        [_, _] if cursor.at("..") => Kind::Gap(Growth::ShortestFirst),
        [TokenTree::Group(group)]
            if context == Context::Plain && group.delimiter() == Delimiter::Bracket =>
        {
            Kind::List(slice_elements(parser, Tokens::of(group).cursor())?, None)
        }
        [TokenTree::Group(group)]
            if group.delimiter() == Delimiter::Parenthesis
                && is_parenthesized(&Tokens::of(group).cursor()) =>
        {
            return slice_element(parser, &Tokens::of(group).cursor(), context);
        }
        _ => Kind::Rust(rust_pattern(parser, &cursor, context)?),
    };
    parser.node(span, kind)
}

/// `name`, `ref name` or `name @ pattern`, if that is what `cursor` holds.
fn slice_name(parser: &mut Parser, mut cursor: Cursor, context: Context) -> Result<Option<Pat>> {
    let has_modifier = cursor.eat_word("ref") | cursor.at_word("mut");
    let is_mutable = cursor.eat_word("mut");
    let Some(name) = cursor.word() else {
        return Ok(None);
    };
    let inner = if cursor.eat("@") {
        slice_element(parser, &cursor, context)?
    } else if cursor.is_empty() && (has_modifier || is_variable(name)) {
        parser.node(name.span(), Kind::Any)?
    } else {
        return Ok(None);
    };
    variable(name)?;
    let is_element = takes_one_element(&inner);
    let extent = if is_element {
        Extent::Element
    } else {
        Extent::Segment
    };
    let binder = Binder {
        is_mutable,
        ..Binder::new(name.clone(), extent)
    };
    let bound = parser.node(name.span(), Kind::Bind(binder, Box::new(inner)))?;
    // In a slice of `T`, `mut x` binds a `T`.
    if is_mutable && context == Context::Plain && is_element {
        return copied(parser, bound).map(Some);
    }
    Ok(Some(bound))
}

pub(super) fn slice_piece(parser: &mut Parser, cursor: &mut Cursor) -> Result<Piece> {
    let mut after = cursor.clone();
    // A mark that starts a longer expression is Rust code.
    let form = if cursor.at("#") {
        parser.common_piece(&mut after)?
    } else {
        None
    };
    let piece = match form {
        Some(piece) if after.is_empty() || after.at(",") => {
            *cursor = after;
            piece
        }
        _ => {
            let extent = if cursor.eat("..") {
                Extent::Segment
            } else {
                Extent::Element
            };
            let mut code = expression_before_comma(cursor)?;
            let mut tokens = code.written.clone().into_iter();
            if let (Some(TokenTree::Group(group)), None) = (tokens.next(), tokens.next())
                && group.delimiter() == Delimiter::Brace
                && let Ok((inner, inner_extent)) = Parser::spread(&mut Tokens::of(&group).cursor())
            {
                if inner_extent == Extent::Segment {
                    cursor.eat(",");
                    return Ok(Piece {
                        span: inner.span,
                        kind: PieceKind::Computed(inner, inner_extent),
                    });
                }
                code = inner;
            }
            Piece {
                span: code.span,
                kind: PieceKind::Computed(code, extent),
            }
        }
    };
    cursor.eat(",");
    Ok(piece)
}

/// Whether `( … )` around these tokens only groups them, and is no tuple.
fn is_parenthesized(inside: &Cursor) -> bool {
    let is_rest = inside.rest.len() == 2 && inside.at("..");
    !inside.is_empty() && !is_rest && !inside.rest.iter().any(|token| is_punct(token, ','))
}

/// Whether a name on `pat` binds `&T`, and not `&[T]`.
fn takes_one_element(pat: &Pat) -> bool {
    match &pat.kind {
        Kind::Not(_) => true,
        Kind::Or(all) => all.iter().all(takes_one_element),
        Kind::And(all) => all.iter().any(takes_one_element),
        Kind::Limit(_, inner) | Kind::Expect(_, inner) => takes_one_element(inner),
        _ => pat.is_element(),
    }
}
