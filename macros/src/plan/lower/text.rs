//! The primitives of text patterns.

use quote::quote;

use super::Lowering;
use super::names::Bound;
use crate::plan::expected::Expected;
use crate::plan::follow::Follow;
use crate::plan::operand::{Chars, Operand, Role, Var};
use crate::plan::step::{Need, OpKind, ScanKind, Side, Sign};
use crate::tree::chars::CharSet;
use crate::tree::code::{Code, Count};
use crate::tree::{Kind, Notation, Occurrence, Pat, PlaceForm, Primitive, Set, SetForm, Wanted};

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
                let value = Operand::Literal(literal.clone());
                let next = self.advance(at, |next| OpKind::StripValue { at, value, next });
                self.blame(pat.span);
                next
            }
            Primitive::Set(form, set) => self.set_form(pat, *form, set, at),
            Primitive::CaselessSet(form, set) => self.caseless_set(pat, *form, set, at),
            Primitive::Caseless(wanted) => {
                let value = self.wanted(wanted);
                let next = self.advance(at, |next| OpKind::StripCaseless { at, value, next });
                self.blame(pat.span);
                next
            }
            Primitive::WordEdge => {
                self.op(OpKind::IsWordEdge { at });
                at
            }
            Primitive::Place(form, count) => self.place_form(pat, *form, count, at),
            Primitive::Bal { open, close } => {
                let (opening, either) = (open.clone().into(), open.union(close).into());
                let (next, cache) = (self.beside(at), None);
                if follow.heads.is_within(close) {
                    self.op(OpKind::BeforeUnmatched {
                        at,
                        opening,
                        either,
                        cache,
                        next,
                    });
                } else {
                    self.scan(
                        ScanKind::Balanced {
                            from: at,
                            opening,
                            either,
                            cache,
                            at: next,
                        },
                        pat,
                    );
                }
                next
            }
            Primitive::Cursor(binder) => {
                let offset = self.compute(Role::Part, |offset| OpKind::Offset { at, offset });
                match self.bound(&binder.name).map(|bound| bound.value.clone()) {
                    Some(earlier) if binder.occurrence == Occurrence::Later => {
                        self.op(OpKind::SameValue {
                            value: offset.into(),
                            earlier,
                        });
                    }
                    _ => self.names.push(Bound::value(&binder.name, offset)),
                }
                at
            }
            Primitive::Find(wanted) => {
                let value = match wanted {
                    Wanted::Computed(code) if self.may_hoist && self.choices_around == 0 => {
                        self.evaluate(code).into()
                    }
                    _ => self.wanted(wanted),
                };
                let found = self.each_position(pat, at);
                self.advance(found, |next| OpKind::StripValue {
                    at: found,
                    value,
                    next,
                });
                self.blame(pat.span);
                found
            }
            Primitive::Look(wanted) => {
                self.op(OpKind::LiesAhead {
                    at,
                    text: self.wanted(wanted),
                    cache: None,
                });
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
        let set = Chars {
            listed: set.listed.clone(),
            tests: set.computed.iter().map(|code| self.snippet(code)).collect(),
        };
        let (side, need) = match form {
            SetForm::Any => return self.one(at, set, Side::Members),
            SetForm::NotAny => return self.one(at, set, Side::Others),
            SetForm::Span => (Side::Members, Need::AtLeastOne),
            SetForm::Break => (Side::Others, Need::Stopper),
            SetForm::BreakX => {
                let found = self.each_position(pat, at);
                self.one(found, set, Side::Members);
                return found;
            }
        };
        self.advance(at, |end| OpKind::Stretch {
            at,
            set,
            side,
            need,
            end,
        })
    }

    /// One alternative for a `str` and one for bytes, of which the compiler keeps one.
    fn caseless_set(&mut self, pat: &Pat, form: SetForm, set: &Set, at: Var) -> Var {
        let readings = [
            (true, set.listed.in_any_case(), quote!(any_case)),
            (
                false,
                set.listed.in_any_ascii_case(),
                quote!(any_ascii_case),
            ),
        ];
        let tried = readings.map(|(is_str, listed, fold)| {
            let folded = |code: &Code| {
                let (tokens, typed) = (
                    &code.tokens,
                    code.is_untyped_closure().then(|| quote!(__fm::predicate)),
                );
                Code {
                    tokens: quote!(__fm::#fold(&#typed(#tokens))),
                    ..code.clone()
                }
            };
            let computed = set.computed.iter().map(folded).collect();
            self.attempt(|this| {
                if is_str {
                    this.op(OpKind::IsStr { at });
                } else {
                    this.not(|this| this.op(OpKind::IsStr { at }));
                }
                vec![
                    this.set_form(pat, form, &Set { listed, computed }, at)
                        .into(),
                ]
            })
        });
        let end = self.beside(at);
        self.choose(tried.into(), vec![end], true, String::new());
        end
    }

    pub(super) fn one(&mut self, at: Var, set: Chars, side: Side) -> Var {
        self.advance(at, |next| OpKind::One {
            at,
            set,
            side,
            next,
        })
    }

    fn place_form(&mut self, pat: &Pat, form: PlaceForm, written: &Count, at: Var) -> Var {
        let count = if matches!(form, PlaceForm::Move | PlaceForm::Step) {
            self.amount(written, Sign::Signed)
        } else {
            self.count(written)
        };
        match form {
            PlaceForm::Tab => return self.advance(at, |next| OpKind::Tab { at, count, next }),
            PlaceForm::RTab => return self.last(at, count),
            PlaceForm::Move if written.known().is_some() => return self.skip(at, count),
            PlaceForm::Move => return self.advance(at, |next| OpKind::Move { at, count, next }),
            PlaceForm::Step => {
                let end = self.beside(at);
                self.scan(
                    ScanKind::Strides {
                        from: at,
                        stride: count,
                        at: end,
                    },
                    pat,
                );
                return end;
            }
            PlaceForm::Pos => self.op(OpKind::IsPos { at, count }),
            PlaceForm::RPos => self.op(OpKind::IsRPos { at, count }),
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
        let expected = || Expected::any_of(all, Notation::Text);
        Some(self.noted(at, expected, |this| this.one(at, set.into(), Side::Members)))
    }
}
