//! Rules, transforms and declarations.

use super::{Bracket, Parser, Place, Region, SQUARE, Tokens, notation_of};
use crate::forms::Side;
use crate::rules::Operator;
use crate::tree::arms::{Arm, Body, Condition, Declaration, Statement, With};
use crate::tree::format::{Piece, PieceKind};
use crate::tree::{Atom, Notation};
use crate::{Checked, Host};

const LAWS: [&str; 3] = ["associative", "commutative", "identity"];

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
        let pattern = self.pattern_before(tokens, &["if", "with", "where"])?;
        let mut with = Vec::new();
        if tokens.eat_word("with") {
            with = tokens.within(Region::Transforms, Self::with)?;
        }
        let (at_where, mut conditions) = (tokens.span(), Vec::new());
        if tokens.eat_word("where") {
            if is_transform {
                let message =
                    "a transform rewrites nothing, so it has no `where`; move this to the rule";
                return H::refuse(at_where, message);
            }
            conditions.push(self.condition(tokens)?);
            while tokens.eat(",") {
                conditions.push(self.condition(tokens)?);
            }
            if tokens.clone().eat_word("with") {
                return tokens.error("`with` goes before the `where`");
            }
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
            conditions,
            arm: Arm {
                pattern,
                guard,
                body: Body::Format(format),
            },
        })
    }

    fn condition(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Condition<H>, H> {
        const EXPECTED: &str = "expected `pattern = format`, as in `where ?top = (peak ?rest)`";
        if tokens.at_end() || tokens.at("=>") {
            return tokens.error(EXPECTED);
        }
        let pattern = self.pattern_before(tokens, &["=", "if"])?;
        if tokens.at("=>") || !tokens.eat("=") || tokens.at_end() || tokens.at("=>") {
            return tokens.error(EXPECTED);
        }
        let format = self.piece_before(tokens, &["if", "with"])?;
        Ok(Condition { pattern, format })
    }

    fn piece_before(
        &mut self,
        tokens: &mut H::Tokens<'_>,
        words: &'static [&'static str],
    ) -> Checked<Piece<H>, H> {
        tokens.within(Region::Pattern(words), |it| {
            self.list_piece(it, Place::Elsewhere)
        })
    }

    /// `pure` or an operator, without its `;`, if that comes next. Either word can also start a rule.
    pub fn declaration(
        &mut self,
        tokens: &mut H::Tokens<'_>,
    ) -> Checked<Option<Declaration<H>>, H> {
        let mut ahead = tokens.clone();
        let declaration = if ahead.clone().label().is_ok_and(|label| label.is_some()) {
            None
        } else if ahead.eat_word("pure") {
            (ahead.at_end() && !ahead.at("=>")).then_some(Declaration::Pure)
        } else if ahead.eat_word("operator") && !Self::goes_on_as_rule(&ahead) {
            Some(Declaration::Operator(self.operator(&mut ahead)?))
        } else {
            None
        };
        if declaration.is_some() {
            *tokens = ahead;
        }
        Ok(declaration)
    }

    /// Whether the word `operator` was a rule's pattern, or the start of it.
    fn goes_on_as_rule(tokens: &H::Tokens<'_>) -> bool {
        let mut ahead = tokens.clone();
        let has_laws = ahead.operator_head().is_ok_and(|head| head.is_some())
            && LAWS.iter().any(|law| ahead.eat_word(law));
        let mut ahead = tokens.clone();
        let goes_on = ["=>", "-", "."].iter().any(|it| ahead.eat(it))
            || ["if", "with", "where"].iter().any(|it| ahead.eat_word(it));
        !has_laws && goes_on && !ahead.at(":")
    }

    fn operator(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Operator<H>, H> {
        let span = tokens.span();
        let head = tokens.operator_head()?;
        let Some(Atom::Symbol(head)) = head.as_ref().map(H::atom) else {
            let message =
                "expected a symbol and its laws, as in `operator +: associative, identity 0;`";
            return H::refuse(span, message);
        };
        let mut operator = Operator {
            head: head.clone(),
            span,
            is_associative: false,
            is_commutative: false,
            identity: None,
        };
        loop {
            let span = tokens.span();
            let was_said = if tokens.eat_word("associative") {
                std::mem::replace(&mut operator.is_associative, true)
            } else if tokens.eat_word("commutative") {
                std::mem::replace(&mut operator.is_commutative, true)
            } else if tokens.eat_word("identity") {
                operator.identity.replace(self.identity(tokens)?).is_some()
            } else {
                return tokens.error("expected `associative`, `commutative` or `identity e`");
            };
            if was_said {
                return H::refuse(span, "the operator has this law already; remove this one");
            }
            let has_comma = tokens.eat(",");
            if tokens.at_end() {
                return Ok(operator);
            } else if !has_comma {
                return tokens.error("expected `,` before another law, or `;`");
            }
        }
    }

    fn identity(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Piece<H>, H> {
        if tokens.at_end() || tokens.at(",") {
            return tokens.error("expected the identity itself, as in `identity 0`");
        }
        let identity = self.piece_before(tokens, &[])?;
        let is_literal =
            |it: &&Piece<H>| matches!(it.kind, PieceKind::Atom(_) | PieceKind::List(_));
        match identity.all().into_iter().find(|it| !is_literal(it)) {
            Some(other) => H::refuse(
                other.span,
                "an identity is always the same; write an atom, or a list of them",
            ),
            None => Ok(identity),
        }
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
            Some(name) if !matches!(&*name.to_string(), "if" | "with" | "where") => {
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
