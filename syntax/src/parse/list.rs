//! List patterns: `( … )`.

use super::{Bracket, Parser, Place, ROUND, Region, Tokens};
use crate::check::length::Length;
use crate::forms::Side;
use crate::tree::{Binder, Extent, Growth, Kind, Pat};
use crate::{Checked, Host, HostName};

pub(super) const MISPLACED_DOT: &str =
    "a dot needs elements before it and exactly one after it, as in `(a b . ?rest)`";

/// The tail of a list pattern or format, if it has one.
pub(super) fn dotted_tail<'t, H: Host, T>(
    tokens: &mut H::Tokens<'t>,
    before: &[T],
    read: impl FnOnce(&mut H::Tokens<'t>) -> Checked<T, H>,
) -> Checked<Option<Box<T>>, H> {
    let dot = tokens.span();
    if !tokens.eat(".") {
        return Ok(None);
    }
    if before.is_empty() || tokens.at_end() {
        return H::refuse(dot, MISPLACED_DOT);
    }
    let tail = read(tokens)?;
    tokens.finish(MISPLACED_DOT)?;
    Ok(Some(Box::new(tail)))
}

impl<H: Host> Parser<H> {
    pub(super) fn list_elements(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Vec<Pat<H>>, H> {
        let elements = self.elements_before_dot(tokens, Place::Elsewhere)?;
        tokens.finish("only a list has a dotted tail; move the dot out of this form")?;
        Ok(elements)
    }

    fn elements_before_dot(
        &mut self,
        tokens: &mut H::Tokens<'_>,
        mut place: Place,
    ) -> Checked<Vec<Pat<H>>, H> {
        let mut elements = Vec::new();
        while !tokens.at_end() && !tokens.at_dot() {
            if !self.segment_guard(tokens, &mut elements)? {
                elements.push(self.list_element(tokens, place)?);
            }
            place = Place::Elsewhere;
        }
        Ok(elements)
    }

    pub(super) fn sub_list(&mut self, inside: &mut H::Tokens<'_>) -> Checked<Kind<H>, H> {
        inside.within(Region::Elements, |all| {
            let elements = self.elements_before_dot(all, Place::FirstInList)?;
            let tail =
                dotted_tail::<H, _>(all, &elements, |it| self.list_element(it, Place::Elsewhere))?;
            Ok(Kind::List(elements, tail))
        })
    }

    /// The element after a `@` or a `~`.
    pub(super) fn inner_element(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Pat<H>, H> {
        self.nested(tokens.span(), |parser| {
            parser.list_element(tokens, Place::Elsewhere)
        })
    }

    pub(super) fn list_element(
        &mut self,
        tokens: &mut H::Tokens<'_>,
        place: Place,
    ) -> Checked<Pat<H>, H> {
        let span = tokens.span();
        let kind = if let Some(open) = tokens.opens(Bracket::Round) {
            self.nested(open, |parser| {
                tokens.within(ROUND, |inside| parser.sub_list(inside))
            })?
        } else if let Some((name, extent)) = tokens.name()? {
            return self.named(name, Some(extent), tokens);
        } else if let Some(name) = tokens.bare_name() {
            return self.named(name, None, tokens);
        } else if let Some(common) = self.common_element(tokens)? {
            return Ok(common);
        } else {
            Kind::Atom(tokens.atom(Side::Pattern, place)?)
        };
        self.node(span, kind)
    }

    /// What follows a name. One with no `?` has the extent of its pattern.
    fn named(
        &mut self,
        name: H::Name,
        extent: Option<Extent>,
        tokens: &mut H::Tokens<'_>,
    ) -> Checked<Pat<H>, H> {
        let span = name.span();
        let bound = match extent {
            _ if tokens.eat("@") => self.inner_element(tokens)?,
            Some(Extent::Segment) => self.node(span, Kind::Gap(Growth::ShortestFirst))?,
            _ => self.node(span, Kind::Any)?,
        };
        if name.to_string() == "_" {
            return Ok(bound);
        }
        let extent = extent.unwrap_or_else(|| match Length::of(&bound).fixed() {
            Some(1) => Extent::Element,
            _ => Extent::Segment,
        });
        self.node(span, Kind::Bind(Binder::new(name, extent), Box::new(bound)))
    }
}
