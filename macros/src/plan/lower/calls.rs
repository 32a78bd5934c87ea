//! Calls of the user's patterns, and the names on them.

use super::Lowering;
use super::names::Bound;
use crate::plan::grammar::advice::{Binding, Chart, Results};
use crate::plan::operand::{Named, Operand, Role, Var};
use crate::plan::step::{Call, OpKind, Step};
use crate::tree::{Binder, Callee, Kind, Pat};

/// What a call has left for its name.
#[derive(Clone, Copy)]
pub struct Yielded {
    from: Var,
    pub value: Var,
    /// Where it is to be kept, and inside a repetition how many earlier rounds have kept there.
    keeping: Option<(Var, Option<Var>)>,
}

impl Lowering<'_> {
    pub(super) fn call(&mut self, pat: &Pat, from: Var) -> (Var, Yielded) {
        let mode = self.mode_of_call();
        let is_kept = self.locals.advice.bindings.get(&pat.id) == Some(&Binding::Kept);
        let keeping = is_kept.then(|| {
            let yields = self.locals.numbered(Role::Yields);
            let count = (self.repetitions_around > 0)
                .then(|| self.compute(Role::Part, |count| OpKind::CountYields { yields, count }));
            (yields, count)
        });
        let (to, value) = (self.beside(from), self.var(Role::Part, 0));
        if let Kind::Call(Callee::Direct { function, .. }, code) = &pat.kind {
            self.op(OpKind::Call {
                at: from,
                function: function.clone(),
                arguments: self.snippet(code),
                mode,
                next: to,
                yielded: value,
            });
            self.blame(pat.span);
        } else if let Kind::Call(callee, code) = &pat.kind {
            let (advice, code) = (&self.locals.advice, self.snippet(code));
            let results = advice.calls.get(&pat.id).cloned().unwrap_or_default();
            let origins = match results {
                Results::Every => Vec::new(),
                _ => advice.caller.origins(callee, &code),
            };
            self.steps.push(Step::Call(Call {
                callee: callee.clone(),
                mode,
                code,
                notation: self.notation(),
                is_awaited: is_kept && !origins.is_empty() && matches!(results, Results::Ends(_)),
                results,
                origins,
                is_pure: matches!(advice.chart, Some(Chart::Callers)),
                from,
                to,
                yielded: value,
                span: pat.span,
                source: pat.text(self.notation()),
            }));
        }
        (
            to,
            Yielded {
                from,
                value,
                keeping,
            },
        )
    }

    pub(super) fn bind_yielded(
        &mut self,
        binder: &Binder,
        call: &Pat,
        yielded: Yielded,
        matched: Operand,
    ) {
        if !binder.is_first() {
            return self.bind(binder, call, matched);
        }
        let value = Operand::Yielded(yielded.value, Box::new(matched.clone()));
        let value = match (self.locals.advice.bindings.get(&call.id), yielded.keeping) {
            (_, Some((yields, count))) => {
                let is_made = matches!(call.kind, Kind::Call(Callee::Direct { .. }, _));
                let made_at = is_made.then_some(yielded.from);
                self.compute(Role::Part, |kept| OpKind::Keep {
                    yields,
                    count,
                    yielded: yielded.value,
                    matched,
                    made_at,
                    kept,
                })
                .into()
            }
            (Some(Binding::LateValue), _) => yielded.value.into(),
            (Some(Binding::Late), _) => value,
            _ => {
                let copy = self.locals.owned(binder.name.clone());
                self.op(OpKind::Copy { value, copy });
                copy.into()
            }
        };
        self.names.push(Bound {
            value,
            ..Bound::value(&binder.name, yielded.value)
        });
    }

    /// Ends an arm that is part of a grammar: offers the end in `positions`, and has `names` take their yields.
    pub(super) fn finish_calls(&mut self, positions: &mut Vec<Var>, names: &mut [Named]) {
        if let Some(Chart::Callers) = self.locals.advice.chart
            && let Some(at) = positions.pop()
        {
            self.op(OpKind::Offer { at });
        }
        for named in names {
            let is_kept = |pat: &Pat| {
                matches!(&pat.kind, Kind::Bind(binder, inner) if binder.name == named.name
                    && self.locals.advice.bindings.get(&inner.id) == Some(&Binding::Kept))
            };
            let mut conditions = self.setting.rule.iter().flat_map(|(_, it)| &it.conditions);
            if self.arm.pattern.contains(&is_kept)
                || conditions.any(|it| it.pattern.contains(&is_kept))
            {
                named.value = Operand::Taken(Box::new(named.value.clone()));
            }
        }
    }
}
