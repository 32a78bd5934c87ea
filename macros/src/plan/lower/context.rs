//! The forms that look around a place, or match a part as a subject of its own.

use std::collections::BTreeSet;

use super::Lowering;
use crate::check::length::{Length, Unit};
use crate::plan::follow::{Follow, has_effect};
use crate::plan::operand::{Role, Var};
use crate::plan::step::OpKind;
use crate::tree::{Direction, Notation, Pat, Peek};

impl Lowering<'_> {
    pub(super) fn peek(&mut self, peek: Peek, inner: &Pat, at: Var) {
        let look = |this: &mut Self| {
            this.choices_around += 1;
            match peek.direction {
                Direction::Ahead => _ = this.pattern(inner, at, &Follow::OPEN),
                Direction::Behind => this.behind(inner, at),
            }
            this.choices_around -= 1;
        };
        if peek.is_negated {
            return self.not(look);
        }
        let (steps, ()) = self.apart(look);
        if crate::plan::step::has_one_result(&steps) {
            self.steps.extend(steps);
        } else {
            self.once(steps);
        }
    }

    fn behind(&mut self, inner: &Pat, at: Var) {
        // The subject may count characters or bytes, and only the right length can end at `at`.
        let bytes = Length::in_unit(inner, Unit::Bytes);
        let mut lengths = BTreeSet::from([Length::in_unit(inner, Unit::Characters).least]);
        lengths.extend(bytes.least..=bytes.most.unwrap_or(0));
        let step_back = |this: &mut Self, count| {
            let start = (this.notation() == Notation::Slice).then(|| at.row_start());
            this.advance(at, |next| OpKind::Behind {
                at,
                start,
                count,
                next,
            })
        };
        if let (Some(&count), 1) = (lengths.first(), lengths.len()) {
            let from = step_back(self, count);
            self.pattern(inner, from, &Follow::OPEN);
            return;
        }
        let attempt = |count| self.attempt(|this| vec![step_back(this, count).into()]);
        let tried = lengths.into_iter().map(attempt).collect();
        let from = self.beside(at);
        self.choose(tried, vec![from], false, String::new());
        let end = self.pattern(inner, from, &Follow::OPEN);
        self.op(OpKind::SamePlace { at: end, other: at });
    }

    pub(super) fn within(&mut self, [part, inner]: &[Pat; 2], from: Var, follow: &Follow) -> Var {
        let follow = if has_effect(inner) {
            &Follow::OPEN
        } else {
            follow
        };
        let to = self.pattern(part, from, follow);
        let mut start = self.var(Role::At, 0);
        start.row = start.id;
        if from.is_in_text_field() {
            start = self.locals.text_field();
        }
        self.op(OpKind::EnterPart { from, to, start });
        self.in_part(to, |this| {
            let end = this.pattern(inner, start, &this.end_of_subject());
            this.expect_end(end);
        });
        to
    }
}
