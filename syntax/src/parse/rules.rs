//! Rules and transforms.

use super::{Bracket, Parser, Place, Region, SQUARE, Tokens, notation_of};
use crate::forms::Side;
use crate::tree::arms::{Arm, Body, Statement, With};
use crate::tree::{Atom, Notation};
use crate::{Checked, Host};

impl<H: Host> Parser<H> {
    /// A rule or a transform, without its `;`.
    pub fn statement(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Statement<H>, H> {
        let transform = Self::transform_name(tokens)?;
        let is_transform = transform.is_some();
        let label = match transform {
            None => tokens.label()?,
            name => name,
        };
        if notation_of::<H>(tokens) != Notation::List {
            return tokens.error(
                "rules rewrite lists: write `( … )`; `replace_all!` rewrites slices and text",
            );
        }
        let pattern = self.pattern_before(tokens, &["if", "with"])?;
        let mut with = Vec::new();
        if tokens.eat_word("with") {
            with = tokens.within(Region::Transforms, Self::with)?;
        }
        if let Some(with) = with.first().filter(|_| is_transform) {
            let message = "transforms are not composed; list this one in the rule's `with`";
            return H::refuse(with.span, message);
        }
        let guard = Self::guard(tokens)?;
        if !tokens.eat("=>") {
            return tokens.error("expected `=> format;`");
        }
        let format = tokens.within(Region::Format, |format| self.whole_format(format))?;
        Ok(Statement {
            label,
            is_transform,
            with,
            arm: Arm {
                pattern,
                guard,
                body: Body::Format(format),
            },
        })
    }

    /// Takes `transform name:`. Without a name, `transform` is a symbol or a label.
    fn transform_name(tokens: &mut H::Tokens<'_>) -> Checked<Option<H::Name>, H> {
        let mut ahead = tokens.clone();
        if !ahead.eat_word("transform") {
            return Ok(None);
        }
        if let Some(name) = ahead.label()? {
            *tokens = ahead;
            return Ok(Some(name));
        }
        match ahead.word() {
            Some(name) if !matches!(&*name.to_string(), "if" | "with") => {
                ahead.error(format!("expected `transform {name}: pattern => format;`"))
            }
            _ => Ok(None),
        }
    }

    fn with(tokens: &mut H::Tokens<'_>) -> Checked<Vec<With<H>>, H> {
        let mut all = vec![Self::head_and_transforms(tokens)?];
        while tokens.eat(",") {
            all.push(Self::head_and_transforms(tokens)?);
        }
        Ok(all)
    }

    fn head_and_transforms(tokens: &mut H::Tokens<'_>) -> Checked<With<H>, H> {
        let span = tokens.span();
        let head = tokens.atom(Side::Pattern, Place::Head);
        let (Ok(Atom::Symbol(head)), Some(_)) =
            (head.as_ref().map(H::atom), tokens.opens(Bracket::Square))
        else {
            let message = "expected a head and its transforms, as in `with +[swap, unit]`";
            return H::refuse(span, message);
        };
        let names = |all: &mut H::Tokens<'_>| {
            let mut names = Vec::new();
            while !all.at_end() && !all.at("]") {
                let span = all.span();
                match all.word() {
                    Some(name) if all.eat(",") || all.at_end() || all.at("]") => names.push(name),
                    _ => return H::refuse(span, "expected the name of a transform"),
                }
            }
            Ok(names)
        };
        Ok(With {
            head: head.clone(),
            span,
            transforms: tokens.within(SQUARE, |inside| inside.within(Region::Elements, names))?,
        })
    }
}
