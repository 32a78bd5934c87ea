//! The search that `parse!` runs once it has failed, which notes each element that does not match.
//!
//! It is the same search, with `Trying` before each element and `Matched` after it. Neither can
//! fail or has an effect, so the passes choose as they did for the first, and a yield that was
//! moved there is moved here. A skipped path would have failed no farther than one that is taken.
//! Only the shortcuts that pass over failures, by lengths or by scans, are left out.
//!
//! Nothing is noted inside an element: a call there goes to the plain copy of its definition.

use super::Lowering;
use crate::check::length::Length;
use crate::check::yields;
use crate::plan::Mode;
use crate::plan::expected::Expected;
use crate::plan::follow::Follow;
use crate::plan::operand::{Chars, Operand, Role, Var};
use crate::plan::step::{OpKind, ScanKind, Side};
use crate::tree::chars::CharSet;
use crate::tree::code::Clause;
use crate::tree::{Callee, Direction, Kind, Notation, Pat, Primitive, Wanted};

#[derive(Clone)]
pub struct Notes {
    /// The `#expect`s in force, those of callers included.
    naming: Var,
    /// The innermost `#expect` of this pattern, which also names a test that fails in it.
    name: Option<String>,
}

fn has_test(clauses: &[Clause]) -> bool {
    (clauses.iter()).any(|it| matches!(it, Clause::If(_) | Clause::IfLet(_)))
}

fn is_matcher(pat: &Pat) -> bool {
    matches!(
        pat.kind,
        Kind::Call(Callee::Matcher | Callee::Closure | Callee::Parameter, _)
    )
}

/// Whether `pat` fails as a whole, where it starts.
fn is_leaf(pat: &Pat, notation: Notation) -> bool {
    match &pat.kind {
        Kind::Expect(..) => false,
        _ if notation != Notation::Text && pat.is_element() => true,
        Kind::Bind(_, inner) if is_matcher(inner) => true,
        Kind::Bind(binder, _) => !binder.is_first(),
        Kind::Peek(peek, _) => peek.is_negated || peek.direction == Direction::Behind,
        Kind::Call(..) => is_matcher(pat),
        Kind::Clauses(clauses) => has_test(clauses),
        Kind::Text(Primitive::Cursor(_))
        | Kind::Gap(_)
        | Kind::Seq(_)
        | Kind::Fence
        | Kind::Abort => false,
        Kind::Not(_) | Kind::AnyOrder(_) => true,
        _ => pat.children().is_empty(),
    }
}

impl Lowering<'_> {
    pub(super) fn start_notes(&mut self) {
        if self.setting.mode == Mode::Noting {
            let naming = self.compute(Role::Part, |naming| OpKind::Inherit { naming });
            self.notes = Some(Notes { naming, name: None });
        }
    }

    /// What follows a whole subject. A known length would let a gap pass over failures.
    pub(super) fn end_of_subject(&self) -> Follow {
        match self.notes {
            Some(_) => Follow {
                length: Length::UNKNOWN,
                ..Follow::end()
            },
            None => Follow::end(),
        }
    }

    /// Which copy of a definition to call, once it has been told the names in force.
    pub(super) fn mode_of_call(&mut self) -> Mode {
        let Some(Notes { naming, .. }) = self.notes else {
            return Mode::Matching;
        };
        self.op(OpKind::PassOn { naming });
        Mode::Noting
    }

    /// Adds what `lower` does, as one element at `at`.
    pub(super) fn noted<T>(
        &mut self,
        at: Var,
        expected: impl FnOnce() -> Expected,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let trying = |naming, ticket| OpKind::Trying {
            naming,
            at,
            expected: expected(),
            ticket,
        };
        self.tried(trying, lower)
    }

    fn tried<T>(
        &mut self,
        trying: impl FnOnce(Var, Var) -> OpKind,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let Some(notes) = self.notes.take() else {
            return lower(self);
        };
        let ticket = self.compute(Role::Part, |ticket| trying(notes.naming, ticket));
        let result = lower(self);
        self.op(OpKind::Matched { ticket });
        self.notes = Some(notes);
        result
    }

    /// Adds what `lower` does, under the naming that `kind` makes of the present one.
    fn renamed<T>(
        &mut self,
        name: Option<&String>,
        kind: impl FnOnce(Var, Var) -> OpKind,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let Some(outer) = self.notes.clone() else {
            return lower(self);
        };
        let naming = self.compute(Role::Part, |inner| kind(outer.naming, inner));
        let name = name.or(outer.name.as_ref()).cloned();
        self.notes = Some(Notes { naming, name });
        let result = lower(self);
        self.notes = Some(outer);
        result
    }

    pub(super) fn in_part(&mut self, end: Var, lower: impl FnOnce(&mut Self)) {
        self.renamed(
            None,
            |naming, inner| OpKind::InPart { naming, end, inner },
            lower,
        );
    }

    /// Matches a part that the pattern can do without.
    pub(super) fn optional_part(&mut self, pat: &Pat, at: Var, follow: &Follow) -> Var {
        self.after_optional_start(at, |this| this.pattern(pat, at, follow))
    }

    /// Adds what `lower` does, in a part that the pattern can do without. A message does not ask for a blank at its start.
    pub(super) fn after_optional_start(
        &mut self,
        at: Var,
        lower: impl FnOnce(&mut Self) -> Var,
    ) -> Var {
        if self.notation() != Notation::Text {
            return lower(self);
        }
        self.renamed(
            None,
            |naming, inner| OpKind::Sparing { naming, at, inner },
            lower,
        )
    }

    pub(super) fn guard(&mut self, clauses: &[Clause], end: Option<Var>) {
        match end.filter(|_| has_test(clauses)) {
            Some(end) => self.noted(
                end,
                || Self::test_of(clauses, None),
                |this| this.clauses(clauses),
            ),
            None => self.clauses(clauses),
        }
    }

    fn test_of(clauses: &[Clause], name: Option<String>) -> Expected {
        let written = || {
            clauses
                .iter()
                .map(|it| {
                    yields::written_as(it)
                        .map_or_else(|| format!("{{{it}}}"), |code| format!("{{{code}}}"))
                })
                .collect::<Vec<_>>()
                .join(" ")
        };
        Expected::named(name.unwrap_or_else(written))
    }

    /// Matches `pat`, if it is one that makes a note or changes those inside it.
    pub(super) fn pattern_with_notes(
        &mut self,
        pat: &Pat,
        at: Var,
        follow: &Follow,
    ) -> Option<Var> {
        let (name, notation) = (self.notes.as_ref()?.name.clone(), self.notation());
        if let Kind::Expect(name, inner) = &pat.kind {
            let expecting = |naming, inner| OpKind::Expecting {
                naming,
                at,
                name: name.clone(),
                inner,
            };
            let shown = Some(name).filter(|name| !name.is_empty());
            return Some(self.renamed(shown, expecting, |this| this.pattern(inner, at, follow)));
        }
        if !is_leaf(pat, notation) {
            return None;
        }
        if let Kind::Text(Primitive::Bal { open, close }) = &pat.kind
            && follow.heads.is_within(close)
        {
            self.note_closers(pat, (open, close), at);
        }
        let lower = |this: &mut Self| this.pattern(pat, at, follow);
        Some(match (self.computed_text(pat), &pat.kind) {
            (Some(text), _) => self.tried(
                |naming, ticket| OpKind::TryingText {
                    naming,
                    at,
                    text,
                    ticket,
                },
                lower,
            ),
            (_, Kind::Clauses(clauses)) => self.noted(at, || Self::test_of(clauses, name), lower),
            _ => self.noted(at, || Expected::of(pat, notation), lower),
        })
    }

    /// The text that `pat` looks for, if only the running search knows it.
    fn computed_text(&self, pat: &Pat) -> Option<Operand> {
        match &pat.unnamed().kind {
            _ if self.notation() != Notation::Text => None,
            Kind::EqualRun(code) | Kind::Text(Primitive::Caseless(Wanted::Computed(code))) => {
                Some(self.code(code))
            }
            Kind::Again(name) => Some(self.bound(name)?.value.clone()),
            Kind::Mark(mark, None) => Some(self.mark(mark)),
            _ => None,
        }
    }

    /// A `#bal` before a closing bracket goes straight to it. This notes where else it is missed.
    fn note_closers(&mut self, pat: &Pat, (open, close): (&CharSet, &CharSet), from: Var) {
        self.not(|this| {
            let (opening, either) = (open.clone().into(), open.union(close).into());
            let at = this.beside(from);
            this.scan(
                ScanKind::Balanced {
                    from,
                    opening,
                    either,
                    cache: None,
                    at,
                },
                pat,
            );
            let closer = |this: &mut Self| this.one(at, Chars::from(close.clone()), Side::Members);
            this.noted(at, || Expected::of_characters(close), closer);
            this.op(OpKind::Fail {});
        });
    }
}
