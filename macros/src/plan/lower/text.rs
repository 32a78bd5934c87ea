//! The primitives of text patterns.

use super::Lowering;
use super::names::Bound;
use crate::plan::follow::Follow;
use crate::plan::operand::{Operand, Role, Var};
use crate::plan::step::{Need, OpKind, ScanKind, Side};
use crate::tree::chars::CharSet;
use crate::tree::code::Count;
use crate::tree::{Kind, Occurrence, Pat, PlaceForm, Primitive, Set, SetForm, Wanted};

fn listed(set: &CharSet) -> Operand {
    Operand::Set(set.clone(), Vec::new())
}

/// The characters of a pattern that matches just one of them.
fn one_character(pat: &Pat) -> Option<CharSet> {
    match &pat.kind {
        Kind::Seq(all) if all.len() == 1 => one_character(&all[0]),
        Kind::Text(Primitive::Set(SetForm::Any, set)) if set.computed.is_empty() => {
            Some(set.listed.clone())
        }
        Kind::Text(Primitive::Literal(literal)) => match literal.bytes() {
            &[byte] if byte.is_ascii() => Some(CharSet::starting_with(byte)),
            _ => None,
        },
        _ => None,
    }
}

impl Lowering<'_> {
    pub(super) fn primitive(
        &mut self,
        pat: &Pat,
        primitive: &Primitive,
        at: Var,
        follow: &Follow,
    ) -> Var {
        match primitive {
            Primitive::Literal(literal) if literal.bytes().is_empty() => at,
            Primitive::Literal(literal) => {
                let next =
                    self.advance(OpKind::StripValue, at, [Operand::Literal(literal.clone())]);
                self.blame(pat.span);
                next
            }
            Primitive::Set(form, set) => self.set_form(pat, *form, set, at),
            Primitive::Place(form, count) => self.place_form(pat, *form, count, at),
            Primitive::Bal { open, close } if follow.heads.is_within(close) => self.advance(
                OpKind::BeforeUnmatched,
                at,
                [listed(open), listed(&open.union(close))],
            ),
            Primitive::Bal { open, close } => {
                let end = self.beside(at);
                self.scan(
                    ScanKind::Balanced,
                    vec![at.into(), listed(open), listed(&open.union(close))],
                    vec![end],
                    pat,
                );
                end
            }
            Primitive::Cursor(binder) => {
                let offset = self.compute(OpKind::Offset, [at.into()], Role::Part);
                match self.bound(&binder.name).map(|bound| bound.value.clone()) {
                    Some(earlier) if binder.occurrence == Occurrence::Later => {
                        self.test(OpKind::SameValue, [offset.into(), earlier]);
                    }
                    _ => self.names.push(Bound::value(&binder.name, offset)),
                }
                at
            }
            Primitive::Find(wanted) => {
                let mut wanted = self.wanted(wanted);
                if matches!(wanted, Operand::Code(_)) && self.may_hoist && self.choices_around == 0
                {
                    wanted = self.compute(OpKind::Evaluate, [wanted], Role::Part).into();
                }
                let found = self.each_position(pat, at);
                self.advance(OpKind::StripValue, found, [wanted]);
                self.blame(pat.span);
                found
            }
            Primitive::Look(wanted) => {
                self.test(OpKind::LiesAhead, [at.into(), self.wanted(wanted)]);
                at
            }
        }
    }

    fn wanted(&self, wanted: &Wanted) -> Operand {
        match wanted {
            Wanted::Literal(literal) => Operand::Literal(literal.clone()),
            Wanted::Computed(code) => self.code(code),
        }
    }

    fn set_form(&mut self, pat: &Pat, form: SetForm, set: &Set, at: Var) -> Var {
        let set = Operand::Set(
            set.listed.clone(),
            set.computed.iter().map(|code| self.snippet(code)).collect(),
        );
        let kind = match form {
            SetForm::Any => OpKind::One(Side::Members),
            SetForm::NotAny => OpKind::One(Side::Others),
            SetForm::Span => OpKind::Stretch(Side::Members, Need::AtLeastOne),
            SetForm::Break => OpKind::Stretch(Side::Others, Need::Stopper),
            SetForm::BreakX => {
                let found = self.each_position(pat, at);
                self.advance(OpKind::One(Side::Members), found, [set]);
                return found;
            }
        };
        self.advance(kind, at, [set])
    }

    fn place_form(&mut self, pat: &Pat, form: PlaceForm, count: &Count, at: Var) -> Var {
        let operand = if matches!(form, PlaceForm::Move | PlaceForm::Step) {
            self.signed_count(count)
        } else {
            self.count(count)
        };
        match form {
            PlaceForm::Tab => return self.advance(OpKind::Tab, at, [operand]),
            PlaceForm::RTab => return self.advance(OpKind::Last, at, [operand]),
            PlaceForm::Move => {
                return self.advance(
                    if count.known().is_some() {
                        OpKind::Skip
                    } else {
                        OpKind::Move
                    },
                    at,
                    [operand],
                );
            }
            PlaceForm::Step => {
                let end = self.beside(at);
                self.scan(ScanKind::Strides, vec![at.into(), operand], vec![end], pat);
                return end;
            }
            PlaceForm::Pos => self.test(OpKind::IsPos, [at.into(), operand]),
            PlaceForm::RPos => self.test(OpKind::IsRPos, [at.into(), operand]),
        }
        at
    }

    /// Alternatives that are different single characters are one set.
    pub(super) fn alternative_characters(&mut self, all: &[Pat], at: Var) -> Option<Var> {
        let add = |set: CharSet, one| {
            one_character(one)
                .filter(|more| more.is_disjoint(&set))
                .map(|more| set.union(&more))
        };
        let set = all.iter().try_fold(CharSet::default(), add)?;
        Some(self.advance(OpKind::One(Side::Members), at, [listed(&set)]))
    }
}
