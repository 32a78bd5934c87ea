//! Elements side by side, and the forms that reach from one element to the next.

use super::Lowering;
use crate::check::length::Length;
use crate::plan::follow::Follow;
use crate::plan::operand::{Amount, Operand, Role, Var};
use crate::plan::step::{OpKind, Step, has_one_result};
use crate::tree::code::Target;
use crate::tree::{Growth, Guarded, Kind, NodeId, Notation, Pat, Primitive};

/// A `$!` whose next element has yet to match.
struct Commitment {
    gate: Var,
    /// The indices of its `Gate` and of its `OnReturn`.
    opened_at: usize,
    returns_at: usize,
}

fn commits(pat: &Pat) -> bool {
    match &pat.unnamed().kind {
        Kind::Guarded(guarded) => commits(&guarded.segment),
        kind => matches!(kind, Kind::Gap(Growth::Committed)),
    }
}

/// Whether a `$!` before it commits once it has matched. What only binds the position does not.
fn settles_commitment(pat: &Pat) -> bool {
    pat.is_counted()
        && !matches!(
            pat.unnamed().kind,
            Kind::Tail(_) | Kind::Text(Primitive::Cursor(_))
        )
}

/// Whether matching it may cost more than checking a length first.
fn is_costly(pat: &Pat) -> bool {
    pat.contains(&|inner| {
        Length::of(inner).fixed().is_none()
            || matches!(inner.kind, Kind::Deep(_) | Kind::AnyOrder(_))
    })
}

impl Lowering<'_> {
    pub(super) fn sequence(&mut self, elements: &[Pat], mut at: Var, follow: &Follow) -> Var {
        // `follows[i]` is what must come from the start of element `i`.
        let mut follows = vec![follow.clone()];
        for element in elements.iter().rev() {
            follows.push(follows[follows.len() - 1].before(element));
        }
        follows.reverse();

        let (mut is_measured, mut commitment) = (false, None);
        for (index, element) in elements.iter().enumerate() {
            let is_free = commitment.is_none() && self.watched.is_empty();
            if is_free && !is_measured && self.choices_around == 0 && is_costly(element) {
                self.measure(&elements[index..], at, &follows[index..]);
                is_measured = true;
            }
            let is_committing =
                commits(element) && elements[index + 1..].iter().any(settles_commitment);
            let follow = if is_free && !is_committing {
                &follows[index + 1]
            } else {
                &Follow::OPEN
            };
            if element.is_gap() && follow.length.fixed().is_none() && self.may_hoist {
                self.hoist(element, elements.get(index + 1));
            }
            let opened = is_committing.then(|| self.open_gate());
            let end = self.counted(element, at, follow);
            if settles_commitment(element) {
                commitment
                    .take()
                    .into_iter()
                    .for_each(|earlier| self.commit(&earlier, opened.is_none()));
            }
            if let Some((gate, opened_at)) = opened {
                commitment = Some(Commitment {
                    gate,
                    opened_at,
                    returns_at: self.steps.len(),
                });
                let cut = OpKind::CutIfPassed {
                    gate,
                    count: Amount::Fixed(1),
                };
                self.steps.push(Step::OnReturn(vec![cut.into()]));
            }
            at = end;
        }
        at
    }

    fn open_gate(&mut self) -> (Var, usize) {
        let gate = self.locals.numbered(Role::Gate);
        self.steps.push(Step::Gate(gate));
        (gate, self.steps.len() - 1)
    }

    /// The element after a `$!` has matched. If it has one result, a plain `Once` does it all.
    fn commit(&mut self, commitment: &Commitment, may_reshape: bool) {
        let (gap, next) = (
            &self.steps[commitment.opened_at + 1..commitment.returns_at],
            &self.steps[commitment.returns_at + 1..],
        );
        if may_reshape && has_one_result(next) && !gap.iter().any(Step::has_effect) {
            self.steps.remove(commitment.returns_at);
            let steps = self.steps.split_off(commitment.opened_at + 1);
            self.steps.pop();
            self.once(steps);
        } else {
            self.op(OpKind::Pass {
                gate: commitment.gate,
            });
        }
    }

    /// Fails at once if the rest of the list is too short, and finds its last elements only once.
    fn measure(&mut self, elements: &[Pat], at: Var, follows: &[Follow]) {
        let length = follows[0].length;
        if self.notation() == Notation::Text || self.notes.is_some() {
            return;
        }
        if follows[0].is_closed {
            self.expect_proper(at);
        }
        let is_lone_gap = elements[0].is_gap() && follows[1].length.fixed().is_some();
        if length.fixed().is_some() {
            self.op(OpKind::HasLength {
                at,
                count: length.least,
            });
        } else if length.least > 1 && !is_lone_gap {
            self.op(OpKind::HasRoom {
                at,
                count: length.least,
            });
        }
        let last_gap = (1..elements.len())
            .find(|&index| elements[index].is_gap() && follows[index + 1].length.fixed().is_some());
        if let Some(count @ 1..) = last_gap.and_then(|index| follows[index + 1].length.fixed())
            && self.notation() == Notation::List
            && follows[0].is_closed
        {
            let ending = self.last(at, Amount::of(count));
            self.endings.push((at.row, count, ending));
        }
    }

    /// Evaluates before a scan the `{expr}` that it looks for, or the key of the sub-list.
    fn hoist(&mut self, gap: &Pat, next: Option<&Pat>) {
        let Some(mut wanted) = next.map(Pat::unnamed).filter(|_| self.choices_around == 0) else {
            return;
        };
        if let Kind::List(elements, _) = &wanted.kind
            && let Some(key) = elements.first().filter(|_| self.setting.rule.is_none())
        {
            wanted = key.unnamed();
        }
        let code = match &wanted.kind {
            Kind::Equal(code) => code,
            Kind::EqualRun(code) if self.notation() == Notation::Text => code,
            _ => return,
        };
        let binds_a_name = |pat: &Pat| matches!(&pat.kind, Kind::Bind(binder, _) if code.mentions.contains_key(&binder.name.to_string()));
        if code.marks.is_empty() && !gap.contains(&binds_a_name) {
            let value = self.evaluate(code);
            self.hoisted.insert(wanted.id, value);
        }
    }

    /// Matches an element, and notes for marks what it matched.
    fn counted(&mut self, element: &Pat, at: Var, follow: &Follow) -> Var {
        let gate = matches!(element.kind, Kind::Guarded(_)).then(|| self.open_gate().0);
        let end = self.pattern(element, at, follow);
        if !element.is_counted() {
            return end;
        }
        let run = Operand::Run(self.start_of(element, at), end);
        if let (Kind::Guarded(guarded), Some(gate)) = (&element.kind, gate) {
            self.matched.insert(element.id, run.clone());
            self.guards(guarded, gate);
        }
        self.record(element.id, run);
        if self.traces() {
            self.op(OpKind::TraceElement {
                start: at.row_start(),
                from: at,
                to: end,
                element: element.text(self.notation()),
            });
        }
        end
    }

    pub(super) fn record(&mut self, node: NodeId, run: Operand) {
        let slots: Vec<_> = self
            .watched
            .iter()
            .filter(|(watched, _)| *watched == node)
            .map(|&(_, slot)| slot)
            .collect();
        for slot in slots {
            self.op(OpKind::Note {
                slot,
                run: run.clone(),
            });
        }
        self.matched.insert(node, run);
    }

    fn guards(&mut self, guarded: &Guarded, gate: Var) {
        if let Some(code) = &guarded.grow_while {
            self.op(OpKind::CutUnless {
                gate,
                code: self.snippet(code),
            });
        }
        let Some(code) = &guarded.retry_if else {
            return;
        };
        let known = self.watched.len();
        for mark in &code.marks {
            if let Target::Later(node) = mark.target
                && !self.watched[known..]
                    .iter()
                    .any(|(watched, _)| *watched == node)
            {
                let slot = self.compute(Role::Reached, |slot| OpKind::Watch { slot });
                self.watched.push((node, slot));
            }
        }
        let cut = OpKind::CutUnless {
            gate,
            code: self.snippet(code),
        };
        self.steps.push(Step::OnReturn(vec![cut.into()]));
    }
}
