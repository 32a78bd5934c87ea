//! Slice patterns: `[ … ]`.

use proc_macro2::{Delimiter, TokenTree};
use syn::Result;

use super::Parser;
use super::atoms::variable;
use super::cursor::{Cursor, Tokens, as_group, is_punct};
use super::rust_pattern::{Context, is_variable, separated};
use crate::tree::{Binder, Extent, Growth, Kind, Pat};

impl Parser {
    pub(super) fn slice_elements(&mut self, cursor: Cursor) -> Result<Vec<Pat>> {
        let mut elements = Vec::new();
        for mut element in separated(cursor, ',') {
            if self.segment_guard(&mut element, &mut elements)? {
                element.finish("expected `,` between the elements of a slice pattern")?;
            } else {
                elements.push(self.slice_element(&element, Context::Plain)?);
            }
        }
        Ok(elements)
    }

    /// All of `cursor` as one element, or as one field of a Rust pattern.
    pub(super) fn slice_element(&mut self, cursor: &Cursor, context: Context) -> Result<Pat> {
        let tokens = cursor.opened();
        let mut cursor = tokens.cursor();
        let span = cursor.span();
        cursor.eat("|");
        if cursor.is_empty() || cursor.rest.last().is_some_and(|last| is_punct(last, '|')) {
            return cursor.error("expected a pattern");
        }
        let alternatives = separated(cursor.clone(), '|');
        if alternatives.len() == 1 {
            return self.nested(span, |parser| parser.slice_alternative(cursor, context));
        }
        let all = alternatives
            .iter()
            .map(|one| self.slice_element(one, context))
            .collect::<Result<Vec<_>>>()?;
        // Rust's own `|` does as well where nothing is bound.
        if all
            .iter()
            .all(|one| matches!(&one.kind, Kind::Rust(rust) if rust.holes.is_empty()))
        {
            return self.plain_alternatives(span, &all);
        }
        self.node(span, Kind::Or(all))
    }

    fn slice_alternative(&mut self, mut cursor: Cursor, context: Context) -> Result<Pat> {
        let span = cursor.span();
        if let Some(common) = self.common_element(&mut cursor)? {
            cursor.finish("expected `,` between the elements of a slice pattern")?;
            return Ok(common);
        }
        if let Some(bound) = self.slice_name(cursor.clone(), context)? {
            return Ok(bound);
        }
        let kind = match cursor.rest {
            [_] if cursor.at_word("_") => Kind::Any,
            [_, _] if cursor.at("..") => Kind::Gap(Growth::ShortestFirst),
            [only] if context == Context::Plain && as_group(only, Delimiter::Bracket).is_some() => {
                let inside = super::outer_group(&mut cursor)?;
                Kind::List(self.slice_elements(inside.cursor())?, None)
            }
            [TokenTree::Group(group)]
                if group.delimiter() == Delimiter::Parenthesis
                    && is_parenthesized(&Tokens::of(group).cursor()) =>
            {
                return self.slice_element(&Tokens::of(group).cursor(), context);
            }
            _ => Kind::Rust(self.rust_pattern(&cursor, context)?),
        };
        self.node(span, kind)
    }

    /// `name`, `ref name` or `name @ pattern`, if that is what `cursor` holds.
    fn slice_name(&mut self, mut cursor: Cursor, context: Context) -> Result<Option<Pat>> {
        let has_modifier = cursor.eat_word("ref") | cursor.at_word("mut");
        let is_mutable = cursor.eat_word("mut");
        let Some(name) = cursor.word() else {
            return Ok(None);
        };
        let inner = if cursor.eat("@") {
            self.slice_element(&cursor, context)?
        } else if cursor.is_empty() && (has_modifier || is_variable(name)) {
            self.node(name.span(), Kind::Any)?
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
        let bound = self.node(name.span(), Kind::Bind(binder, Box::new(inner)))?;
        // In a slice of `T`, `mut x` binds a `T`.
        if is_mutable && context == Context::Plain && is_element {
            return self.copied(bound).map(Some);
        }
        Ok(Some(bound))
    }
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
        Kind::Limit(_, inner) => takes_one_element(inner),
        _ => pat.is_element(),
    }
}
