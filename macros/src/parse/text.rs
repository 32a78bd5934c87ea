//! Text patterns: `text( … )`, its literals and its sets.

use proc_macro2::{Delimiter, Span};
use syn::{Lit, Result};

use super::Parser;
use super::atoms::variable;
use super::code::{expression, unbraced_expression};
use super::cursor::{Cursor, Tokens, is_punct};
use crate::tree::chars::CharSet;
use crate::tree::{Binder, Extent, Growth, Kind, Literal, Pat, Primitive, Set, SetForm, Wanted};

impl Parser {
    pub(super) fn text_group(&mut self, span: Span, mut cursor: Cursor) -> Result<Pat> {
        let has_bar = cursor.rest.iter().any(|token| is_punct(token, '|'));
        let mut alternatives = Vec::new();
        loop {
            let tokens = cursor.take_until_punct("|");
            if has_bar && tokens.is_empty() {
                return tokens
                    .error("expected a pattern on each side of `|`; `\"\"` matches nothing");
            }
            let start = if has_bar { tokens.span() } else { span };
            let elements = self.text_elements(tokens)?;
            alternatives.push(self.node(start, Kind::Seq(elements))?);
            if !cursor.eat("|") {
                break;
            }
        }
        if has_bar {
            self.node(span, Kind::Or(alternatives))
        } else {
            Ok(alternatives.remove(0))
        }
    }

    pub(super) fn text_elements(&mut self, mut cursor: Cursor) -> Result<Vec<Pat>> {
        let mut elements = Vec::new();
        while !cursor.is_empty() {
            if !self.segment_guard(&mut cursor, &mut elements)? {
                elements.push(self.text_element(&mut cursor)?);
            }
        }
        Ok(elements)
    }

    fn text_element(&mut self, cursor: &mut Cursor) -> Result<Pat> {
        if let Some(common) = self.common_element(cursor)? {
            return Ok(common);
        }
        let span = cursor.span();
        let kind = if let Some(group) = cursor.group(Delimiter::Parenthesis) {
            return self.nested(group.span_open(), |parser| {
                parser.group(span, Tokens::of(group).cursor())
            });
        } else if cursor.eat_word("_") {
            Kind::Any
        } else if cursor.eat("..") {
            Kind::Gap(Growth::ShortestFirst)
        } else if let Some(name) = cursor.word() {
            variable(name)?;
            let inner = if cursor.eat("@") {
                self.nested(span, |parser| parser.text_element(cursor))?
            } else {
                self.node(span, Kind::Again(name.clone()))?
            };
            Kind::Bind(Binder::new(name.clone(), Extent::Segment), Box::new(inner))
        } else if let Some(listed) = range(cursor)? {
            Kind::Text(Primitive::Set(
                SetForm::Any,
                Set {
                    listed,
                    computed: Vec::new(),
                },
            ))
        } else if let Some(literal) = literal(cursor) {
            Kind::Text(Primitive::Literal(literal))
        } else if cursor.at("+") || cursor.at("*") || cursor.at("?") {
            return cursor.error("repetition is a form; write `#many1( … )`, `#many( … )` or `#opt( … )` around the element");
        } else if cursor.clone().group(Delimiter::Bracket).is_some() {
            return cursor
                .error("one character of a set is `#any( … )`, as in `#any('a'..='z' | '_')`");
        } else if cursor.at(",") {
            return cursor.error("the elements of a text pattern stand side by side; remove the comma, or write `\",\"`");
        } else {
            return cursor.error("expected an element of a text pattern; literal text goes in quotes, and a name is `name @ pattern`");
        };
        self.node(span, kind)
    }
}

pub fn literal(cursor: &mut Cursor) -> Option<Literal> {
    let of_bytes = |bytes: Vec<u8>| {
        if bytes.is_ascii() {
            Literal::Str(bytes.into_iter().map(char::from).collect())
        } else {
            Literal::Bytes(bytes)
        }
    };
    let literal = match cursor
        .literal()
        .filter(|literal| literal.suffix().is_empty())?
    {
        Lit::Str(text) => Literal::Str(text.value()),
        Lit::Char(character) => Literal::Str(character.value().into()),
        Lit::ByteStr(bytes) => of_bytes(bytes.value()),
        Lit::Byte(byte) => of_bytes(vec![byte.value()]),
        _ => return None,
    };
    cursor.next();
    Some(literal)
}

fn character(cursor: &mut Cursor) -> Option<char> {
    let character = match cursor.literal()? {
        Lit::Char(character) => character.value(),
        Lit::Byte(byte) => byte.value().into(),
        _ => return None,
    };
    cursor.next();
    Some(character)
}

fn range(cursor: &mut Cursor) -> Result<Option<CharSet>> {
    let mut rest = cursor.clone();
    let Some(low) = character(&mut rest) else {
        return Ok(None);
    };
    if !rest.eat("..=") {
        let dots = rest.clone();
        if rest.eat("..") && character(&mut rest).is_some() {
            return dots.error(
                "a range includes its end, so write `..=`; a gap between characters is `$`",
            );
        }
        return Ok(None);
    }
    let Some(high) = character(&mut rest) else {
        return rest.error("expected the last character of the range, as in `'a'..='z'`");
    };
    if high < low {
        return cursor.error(format!("this range is empty; write `{high:?}..={low:?}`"));
    }
    *cursor = rest;
    Ok(Some(CharSet::range(low, high)))
}

fn members(literal: &Literal) -> CharSet {
    match literal {
        Literal::Str(text) => text.chars().collect(),
        Literal::Bytes(bytes) => bytes.iter().copied().map(char::from).collect(),
    }
}

pub fn set(cursor: &Cursor) -> Result<Set> {
    const EXPECTED: &str = "expected a set: `\"abc\"`, `'a'..='z' | '_'`, or `{ … }` around a string or a test of a `char`";
    let tokens = cursor.opened();
    let mut cursor = tokens.cursor();
    let mut set = Set::default();
    loop {
        if let Some(range) = range(&mut cursor)? {
            set.listed = set.listed.union(&range);
        } else if let Some(literal) = literal(&mut cursor) {
            set.listed = set.listed.union(&members(&literal));
        } else if let Some(group) = cursor.group(Delimiter::Brace) {
            set.computed.push(expression(&Tokens::of(group).cursor())?);
        } else {
            return cursor.error(EXPECTED);
        }
        if !cursor.eat("|") {
            if cursor.at("..") {
                return cursor.error("a range in a set includes its end; write `..=`");
            }
            cursor.finish("expected `|` between the parts of a set")?;
            return Ok(set);
        }
    }
}

pub fn wanted(cursor: &Cursor) -> Result<Wanted> {
    let tokens = cursor.opened();
    let mut rest = tokens.cursor();
    match literal(&mut rest) {
        Some(literal) if rest.is_empty() => Ok(Wanted::Literal(literal)),
        _ => unbraced_expression(cursor).map(Wanted::Computed),
    }
}

pub fn bal(cursor: &Cursor) -> Result<Primitive> {
    if cursor.is_empty() {
        return Ok(Primitive::Bal {
            open: CharSet::range('(', '('),
            close: CharSet::range(')', ')'),
        });
    }
    let tokens = cursor.opened();
    let mut rest = tokens.cursor();
    let (Some(open), true, Some(close), true) = (
        literal(&mut rest),
        rest.eat(","),
        literal(&mut rest),
        rest.is_empty(),
    ) else {
        return cursor.error("`#bal` takes nothing, or the opening and the closing brackets as literals: `#bal(\"([\", \")]\")`");
    };
    let (open, close) = (members(&open), members(&close));
    if !open.is_disjoint(&close) {
        return cursor.error("a character cannot both open and close; match quotes with `#break`");
    }
    Ok(Primitive::Bal { open, close })
}
