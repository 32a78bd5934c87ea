//! The braced forms.

use super::{Bracket, CURLY, Fragment, Parser, Tokens};
use crate::tree::code::Clause;
use crate::tree::{Extent, Guarded, Kind, Notation, Pat};
use crate::{Checked, Host};

enum Guard {
    While,
    RetryIf,
}

fn guard_words<H: Host>(tokens: &mut H::Tokens<'_>) -> Option<Guard> {
    if tokens.eat_word("while") {
        return Some(Guard::While);
    }
    (tokens.eat_word("retry") && tokens.eat_word("if")).then_some(Guard::RetryIf)
}

impl<H: Host> Parser<H> {
    pub(super) fn braced(&self, inside: &mut H::Tokens<'_>) -> Checked<Kind<H>, H> {
        let clauses = if inside.eat_word("if") {
            inside.condition()?
        } else if inside.eat_word("let") {
            vec![Clause::Let(inside.binding()?)]
        } else if inside.eat_word("do") {
            vec![Clause::Do(inside.code(Fragment::Statements)?)]
        } else if guard_words::<H>(&mut inside.clone()).is_some() {
            return inside
                .error("this goes directly after the segment that it stops, as in `$ {while …}`");
        } else {
            return Ok(match Self::spread(inside)? {
                // In text, `{expr}` is a string of any length.
                (code, Extent::Element) if self.notation != Notation::Text => Kind::Equal(code),
                (code, _) => Kind::EqualRun(code),
            });
        };
        Ok(Kind::Clauses(clauses))
    }

    /// `expr` or `..expr`.
    pub fn spread(inside: &mut H::Tokens<'_>) -> Checked<(H::Code, Extent), H> {
        let extent = if inside.eat("..") {
            Extent::Segment
        } else {
            Extent::Element
        };
        Ok((inside.code(Fragment::Expression)?, extent))
    }

    /// Joins a `{while}` or `{retry if}` to the last of `elements`, if one comes next.
    pub fn segment_guard(
        &mut self,
        tokens: &mut H::Tokens<'_>,
        elements: &mut Vec<Pat<H>>,
    ) -> Checked<bool, H> {
        let mut is_guard = false;
        if tokens.opens(Bracket::Curly).is_some() {
            // Only a look inside: the words are not all that the braces hold.
            let _ = tokens.clone().within(CURLY, |inside| {
                is_guard = guard_words::<H>(inside).is_some();
                Ok(())
            });
        }
        let Some(segment) = elements.pop_if(|last| is_guard && last.is_counted()) else {
            return Ok(false);
        };
        let (span, braces) = (segment.span, tokens.span());
        let mut guarded = match segment.kind {
            Kind::Guarded(guarded) => guarded,
            _ => Box::new(Guarded {
                segment,
                grow_while: None,
                retry_if: None,
            }),
        };
        let earlier = tokens.within(CURLY, |inside| {
            let slot = match guard_words::<H>(inside) {
                Some(Guard::While) => &mut guarded.grow_while,
                _ => &mut guarded.retry_if,
            };
            Ok(slot.replace(inside.code(Fragment::Expression)?))
        })?;
        if earlier.is_some() {
            let message = "the segment has one of these already; join the two with `&&`";
            return H::refuse(braces, message);
        }
        elements.push(self.node(span, Kind::Guarded(guarded))?);
        Ok(true)
    }
}
