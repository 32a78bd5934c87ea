//! Text patterns: `text( … )`, its literals and its sets.

use super::habits::{refuse_habit, refuse_habit_in_set};
use super::{Bracket, CURLY, Fragment, Parser, ROUND, Region, Tokens};
use crate::tree::chars::CharSet;
use crate::tree::{
    Binder, Extent, Growth, Kind, Literal, Notation, Pat, Primitive, Set, SetForm, Wanted,
};
use crate::{Checked, Host};

impl<H: Host> Parser<H> {
    pub(super) fn text_group(
        &mut self,
        span: H::Span,
        tokens: &mut H::Tokens<'_>,
    ) -> Checked<Pat<H>, H> {
        let (mut alternatives, mut largest) = (Vec::new(), 0);
        let counted_before = self.last_id - self.first_id;
        loop {
            let start = tokens.span();
            let elements = self.text_alternative(tokens)?;
            let goes_on = tokens.eat("|");
            if !goes_on && alternatives.is_empty() {
                return self.node(span, Kind::Seq(elements));
            }
            if elements.is_empty() {
                let message = "expected a pattern on each side of `|`; `\"\"` matches nothing";
                return H::refuse(start, message);
            }
            let alternative = self.node(start, Kind::Seq(elements))?;
            // The limit on a pattern's size is for the depth of its code, so only the largest counts.
            let size = self.last_id - self.first_id - counted_before;
            (self.first_id, largest) = (self.first_id + size, size.max(largest));
            alternatives.push(alternative);
            if !goes_on {
                self.first_id -= largest;
                return self.node(span, Kind::Or(alternatives));
            }
        }
    }

    pub(super) fn text_elements(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Vec<Pat<H>>, H> {
        let elements = self.text_alternative(tokens)?;
        tokens.finish("this form takes no alternatives; put them in `( … )`")?;
        Ok(elements)
    }

    fn text_alternative(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Vec<Pat<H>>, H> {
        let mut elements = Vec::new();
        while !tokens.at_end() && !tokens.at("|") {
            if !self.segment_guard(tokens, &mut elements)? {
                let start = tokens.clone();
                let element = self.text_element(tokens);
                if element.is_err() {
                    refuse_habit::<H>(&start, Notation::Text)?;
                }
                elements.push(element?);
            }
        }
        Ok(elements)
    }

    fn text_element(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Pat<H>, H> {
        if let Some(common) = self.common_element(tokens)? {
            return Ok(common);
        }
        let span = tokens.span();
        let kind = if let Some(open) = tokens.opens(Bracket::Round) {
            return self.nested(open, |parser| {
                tokens.within(ROUND, |inside| parser.group(span, inside))
            });
        } else if tokens.eat_word("_") {
            Kind::Any
        } else if tokens.eat("..") {
            Kind::Gap(Growth::ShortestFirst)
        } else if let Some(name) = tokens.variable()? {
            let inner = if tokens.eat("@") {
                self.nested(span, |parser| parser.text_element(tokens))?
            } else {
                self.node(span, Kind::Again(name.clone()))?
            };
            Kind::Bind(Binder::new(name, Extent::Segment), Box::new(inner))
        } else if let Some(listed) = range::<H>(tokens)? {
            let computed = Vec::new();
            Kind::Text(Primitive::Set(SetForm::Any, Set { listed, computed }))
        } else if let Some(literal) = tokens.literal() {
            Kind::Text(Primitive::Literal(literal))
        } else {
            return tokens.error("expected an element of a text pattern; literal text goes in quotes, and a name is `name @ pattern`");
        };
        self.node(span, kind)
    }
}

fn range<H: Host>(tokens: &mut H::Tokens<'_>) -> Checked<Option<CharSet>, H> {
    let mut rest = tokens.clone();
    let Some(low) = rest.character() else {
        return Ok(None);
    };
    if !rest.eat("..=") {
        let dots = rest.clone();
        if rest.eat("..") && rest.character().is_some() {
            return dots.error(
                "a range includes its end, so write `..=`; a gap between characters is `$`",
            );
        }
        return Ok(None);
    }
    let Some(high) = rest.character() else {
        return rest.error("expected the last character of the range, as in `'a'..='z'`");
    };
    if high < low {
        return tokens.error(format!("this range is empty; write `{high:?}..={low:?}`"));
    }
    *tokens = rest;
    Ok(Some(CharSet::range(low, high)))
}

fn members(literal: &Literal) -> CharSet {
    match literal {
        Literal::Str(text) => text.chars().collect(),
        Literal::Bytes(bytes) => bytes.iter().copied().map(char::from).collect(),
    }
}

pub(super) fn set<H: Host>(tokens: &mut H::Tokens<'_>) -> Checked<Set<H>, H> {
    const EXPECTED: &str = "expected a set: `\"abc\"`, `'a'..='z' | '_'`, or `{ … }` around a string or a test of a `char`";
    let (mut listed, mut computed) = (CharSet::default(), Vec::new());
    loop {
        if let Some(range) = range::<H>(tokens)? {
            listed = listed.union(&range);
        } else if let Some(literal) = tokens.literal() {
            listed = listed.union(&members(&literal));
        } else if tokens.opens(Bracket::Curly).is_some() {
            computed.push(tokens.within(CURLY, |inside| inside.code(Fragment::Expression))?);
        } else {
            refuse_habit_in_set::<H>(tokens)?;
            return tokens.error(EXPECTED);
        }
        if !tokens.eat("|") {
            if tokens.at("..") {
                return tokens.error("a range in a set includes its end; write `..=`");
            }
            refuse_habit_in_set::<H>(tokens)?;
            tokens.finish("expected `|` between the parts of a set")?;
            return Ok(Set { listed, computed });
        }
    }
}

pub(super) fn wanted<H: Host>(tokens: &mut H::Tokens<'_>) -> Checked<Wanted<H>, H> {
    let lone_literal = |all: &mut H::Tokens<'_>| Ok(all.literal().filter(|_| all.at_end()));
    match tokens.clone().within(Region::Elements, lone_literal)? {
        Some(literal) => Ok(Wanted::Literal(literal)),
        None => tokens.code(Fragment::Argument).map(Wanted::Computed),
    }
}

pub(super) fn bal<H: Host>(tokens: &mut H::Tokens<'_>) -> Checked<Primitive<H>, H> {
    let span = tokens.span();
    if tokens.at_end() {
        return Ok(Primitive::Bal {
            open: CharSet::range('(', '('),
            close: CharSet::range(')', ')'),
        });
    }
    let (Some(open), true, Some(close), true) = (
        tokens.literal(),
        tokens.eat(","),
        tokens.literal(),
        tokens.at_end(),
    ) else {
        return H::refuse(
            span,
            "`#bal` takes nothing, or the opening and the closing brackets as literals: `#bal(\"([\", \")]\")`",
        );
    };
    let (open, close) = (members(&open), members(&close));
    if !open.is_disjoint(&close) {
        let message = "a character cannot both open and close; match quotes with `#break`";
        return H::refuse(span, message);
    }
    Ok(Primitive::Bal { open, close })
}
