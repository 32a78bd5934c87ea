//! List patterns: `( … )`.

use proc_macro2::{Delimiter, Group};
use syn::Result;

use super::Parser;
use super::atoms::{Place, atom, eat_alone, name, operator};
use super::cursor::{Cursor, Tokens};
use crate::tree::{Binder, Extent, Growth, Kind, Pat};

pub const MISPLACED_DOT: &str =
    "a dot needs elements before it and exactly one after it, as in `(a b . ?rest)`";

impl Parser {
    pub(super) fn list_elements(&mut self, cursor: &mut Cursor) -> Result<Vec<Pat>> {
        let elements = self.elements_before_dot(cursor, Place::Elsewhere)?;
        cursor.finish("only a list has a dotted tail; move the dot out of this form")?;
        Ok(elements)
    }

    fn elements_before_dot(&mut self, cursor: &mut Cursor, mut place: Place) -> Result<Vec<Pat>> {
        let mut elements = Vec::new();
        while !cursor.is_empty() && operator(cursor) != "." {
            if !self.segment_guard(cursor, &mut elements)? {
                elements.push(self.list_element(cursor, place)?);
            }
            place = Place::Elsewhere;
        }
        Ok(elements)
    }

    fn sub_list(&mut self, group: &Group) -> Result<Kind> {
        let tokens = Tokens::of(group).opened();
        let mut cursor = tokens.cursor();
        let elements = self.elements_before_dot(&mut cursor, Place::FirstInList)?;
        let dot = cursor.clone();
        if !cursor.eat(".") {
            return Ok(Kind::List(elements, None));
        }
        if elements.is_empty() || cursor.is_empty() {
            return dot.error(MISPLACED_DOT);
        }
        let tail = self.list_element(&mut cursor, Place::Elsewhere)?;
        cursor.finish(MISPLACED_DOT)?;
        Ok(Kind::List(elements, Some(Box::new(tail))))
    }

    pub(super) fn list_element(&mut self, cursor: &mut Cursor, place: Place) -> Result<Pat> {
        if let Some(common) = self.common_element(cursor)? {
            return Ok(common);
        }
        let mut span = cursor.span();
        let inner = |parser: &mut Self, cursor: &mut Cursor| {
            parser
                .nested(cursor.span(), |parser| {
                    parser.list_element(cursor, Place::Elsewhere)
                })
                .map(Box::new)
        };
        let kind = if let Some(group) = cursor.group(Delimiter::Parenthesis) {
            self.nested(group.span_open(), |parser| parser.sub_list(group))?
        } else if let Some((name, extent)) = name(cursor)? {
            span = name.span();
            let bound = match extent {
                _ if cursor.eat("@") => inner(self, cursor)?,
                Extent::Element => Box::new(self.node(span, Kind::Any)?),
                Extent::Segment => Box::new(self.node(span, Kind::Gap(Growth::ShortestFirst))?),
            };
            Kind::Bind(Binder::new(name, extent), bound)
        } else if cursor.eat_word("_") || eat_alone(cursor, "&")? {
            Kind::Any
        } else if eat_alone(cursor, "--")? || (operator(cursor) == ".." && cursor.eat("..")) {
            Kind::Gap(Growth::ShortestFirst)
        } else if cursor.eat("~") {
            Kind::Not(inner(self, cursor)?)
        } else if operator(cursor) == "@" {
            return cursor
                .error("`@` follows a name, as in `?x @ pattern`; the symbol is `\"@\"sym`");
        } else {
            Kind::Atom(atom(cursor, place)?)
        };
        self.node(span, kind)
    }
}
