//! The forms that count or separate rounds, look around a place, or change how their inside is read.

use super::{Parser, Region, Tokens};
use crate::forms::Form;
use crate::tree::code::{Count, Most, Times};
use crate::tree::{Direction, Kind, Literal, Notation, Pat, Peek, Repetition, Separated};
use crate::{Checked, Host};

const REPEAT_USAGE: &str =
    "expected a count and a pattern, as in `#repeat(3, pattern)` or `#repeat(2..=4, pattern)`";

impl<H: Host> Parser<H> {
    pub(super) fn counted(
        &mut self,
        span: H::Span,
        inside: &mut H::Tokens<'_>,
    ) -> Checked<Kind<H>, H> {
        if inside.at_end() || inside.clone().literal().is_some() {
            return inside.error(REPEAT_USAGE);
        }
        let times = inside.within(Region::Argument(Notation::List), Self::times)?;
        if !inside.eat(",") {
            return inside.error(REPEAT_USAGE);
        }
        let body = Box::new(self.body(span, inside)?);
        Ok(match times {
            Times::Range(Count::Fixed(0), Most::Unlimited) => Kind::Repeat(Repetition::Many, body),
            Times::Range(Count::Fixed(1), Most::Unlimited) => Kind::Repeat(Repetition::Many1, body),
            _ => Kind::Counted(times, body),
        })
    }

    fn times(tokens: &mut H::Tokens<'_>) -> Checked<Times<H>, H> {
        let span = tokens.span();
        let least = if tokens.at("..") {
            Count::Fixed(0)
        } else {
            tokens.count_before_dots()?
        };
        if matches!(least, Count::Fixed(..0)) {
            return H::refuse(span, "expected a number that is not negative");
        }
        let most = if tokens.eat("..=") {
            Most::UpTo(tokens.count()?)
        } else if !tokens.eat("..") {
            match &least {
                Count::Computed(code) => return Ok(Times::Computed(code.clone())),
                Count::Fixed(_) => Most::UpTo(least.clone()),
            }
        } else if tokens.at_end() {
            Most::Unlimited
        } else {
            match tokens.count()? {
                Count::Fixed(end) => Most::UpTo(Count::Fixed(end - 1)),
                Count::Computed(end) => Most::Below(end),
            }
        };
        match most {
            Most::UpTo(Count::Fixed(most)) if most < least.known().unwrap_or(0).cast_signed() => {
                H::refuse(
                    span,
                    "this range is empty; write the least first and include the most, as in `2..=4`",
                )
            }
            _ => Ok(Times::Range(least, most)),
        }
    }

    pub(super) fn separated(
        &mut self,
        form: Form,
        inside: &mut H::Tokens<'_>,
    ) -> Checked<Kind<H>, H> {
        let usage = format!("`#{}(item, separator)`", form.name());
        let [item, separator] = self.two(&usage, inside)?;
        let needs_one = form == Form::Sep1;
        Ok(Kind::Separated(Box::new(Separated {
            item,
            separator,
            needs_one,
        })))
    }

    pub(super) fn peek(
        &mut self,
        form: Form,
        span: H::Span,
        inside: &mut H::Tokens<'_>,
    ) -> Checked<Kind<H>, H> {
        let direction = match form {
            Form::Ahead | Form::NotAhead => Direction::Ahead,
            _ => Direction::Behind,
        };
        let is_negated = matches!(form, Form::NotAhead | Form::NotBehind);
        let inner = Box::new(self.body(span, inside)?);
        Ok(Kind::Peek(
            Peek {
                direction,
                is_negated,
            },
            inner,
        ))
    }

    pub(super) fn expectation(&mut self, inside: &mut H::Tokens<'_>) -> Checked<Kind<H>, H> {
        let span = inside.span();
        let Some(Literal::Str(name)) = inside.literal() else {
            return H::refuse(
                span,
                "expected the name as a string literal, as in `#expect(\"a number\", pattern)`",
            );
        };
        if !inside.eat(",") {
            return inside.error("expected `,` and the pattern that this names");
        }
        Ok(Kind::Expect(name, Box::new(self.argument(inside)?)))
    }

    pub(super) fn caseless(
        &mut self,
        span: H::Span,
        inside: &mut H::Tokens<'_>,
    ) -> Checked<Pat<H>, H> {
        let mut inner = self.body(span, inside)?;
        inner.ignore_case();
        Ok(inner)
    }

    fn body(&mut self, span: H::Span, inside: &mut H::Tokens<'_>) -> Checked<Pat<H>, H> {
        if inside.at_end() {
            return inside.error("expected a pattern");
        }
        self.group(span, inside)
    }

    pub(super) fn two(
        &mut self,
        usage: &str,
        inside: &mut H::Tokens<'_>,
    ) -> Checked<[Pat<H>; 2], H> {
        let region = Region::Argument(self.notation);
        let mut next = |inside: &mut H::Tokens<'_>| {
            if inside.at_end() {
                return inside.error(format!("expected two patterns, as in {usage}"));
            }
            let pattern = inside.within(region, |it| self.argument(it))?;
            inside.eat(",");
            Ok(pattern)
        };
        let both = [next(inside)?, next(inside)?];
        inside.finish(&format!(
            "{usage} takes two patterns; a group of elements is `#seq( … )`"
        ))?;
        Ok(both)
    }
}
