//! The patterns that go from one position to another.

use super::Lowering;
use crate::plan::follow::{Follow, has_effect};
use crate::plan::operand::{Amount, Operand, Role, Var};
use crate::plan::step::{OpKind, ScanKind, Step};
use crate::tree::code::Count;
use crate::tree::{Growth, Kind, Notation, Pat};

impl Lowering<'_> {
    /// Matches `pat` from `at`, and gives the position after it.
    pub(super) fn pattern(&mut self, pat: &Pat, at: Var, follow: &Follow) -> Var {
        if let Some(end) = self.pattern_with_notes(pat, at, follow) {
            return end;
        }
        if self.notation() != Notation::Text && pat.is_element() {
            let (item, next) = self.split(at);
            self.element(pat, item);
            return next;
        }
        // A `{retry if}` must see every element that the naive search would match.
        let end = self.segment(
            pat,
            at,
            if self.watched.is_empty() {
                follow
            } else {
                &Follow::OPEN
            },
        );
        self.note_site(pat, |this| this.run_site(this.start_of(pat, at), end));
        end
    }

    /// Where `pat` started, if it was reached at `at`. Only `#balanced` reaches back.
    pub(super) fn start_of(&self, pat: &Pat, at: Var) -> Var {
        match (&pat.unnamed().kind, self.matched.get(&pat.unnamed().id)) {
            (Kind::Balanced(_), Some(Operand::Run(from, _))) => *from,
            _ => at,
        }
    }

    fn segment(&mut self, pat: &Pat, at: Var, follow: &Follow) -> Var {
        match &pat.kind {
            Kind::Gap(growth) => return self.gap(pat, *growth, at, follow),
            Kind::Len(count) => {
                let count = self.count(count);
                return self.skip(at, count);
            }
            Kind::EqualRun(code) => {
                let value = self
                    .hoisted
                    .remove(&pat.id)
                    .map_or_else(|| self.code(code), Operand::Var);
                let next = self.advance(at, |next| OpKind::StripValue { at, value, next });
                self.blame(code.span);
                return next;
            }
            Kind::Mark(mark, step) => {
                let mut run = self.mark(mark);
                if let Some(step) = step {
                    let (number, runs) = (self.snippet(step), run);
                    run = self
                        .compute(Role::Part, |run| OpKind::PickMark { number, runs, run })
                        .into();
                }
                return self.strip_run(pat, at, run);
            }
            Kind::Again(name) => {
                return self.strip_run(
                    pat,
                    at,
                    self.bound(name)
                        .map_or(Operand::None, |bound| bound.value.clone()),
                );
            }
            Kind::Not(inner) => {
                let next = self.skip(at, Amount::Fixed(1));
                self.not(|this| _ = this.pattern(inner, at, &Follow::OPEN));
                return next;
            }
            Kind::Bind(binder, inner) if matches!(inner.kind, Kind::Call(..)) => {
                let (end, yielded) = self.call(inner, at);
                self.bind_yielded(binder, inner, yielded, Operand::Run(at, end));
                return end;
            }
            Kind::Bind(binder, inner) => {
                let end = self.pattern(inner, at, follow);
                self.bind(binder, inner, Operand::Run(self.start_of(inner, at), end));
                return end;
            }
            Kind::Call(..) => return self.call(pat, at).0,
            Kind::Balanced(levels) => return self.balanced(pat, levels, at),
            Kind::Text(primitive) => return self.primitive(pat, primitive, at, follow),
            Kind::Seq(elements) => return self.sequence(elements, at, follow),
            Kind::Or(all) => return self.alternatives(pat, all, at, follow),
            Kind::And(all) => return self.all_of(all, at, follow),
            Kind::Repeat(repetition, body) => {
                let end = self.repetition(pat, *repetition, body, at, follow);
                if let Some(run) = self.locals.advice.runs.get(&pat.id).cloned() {
                    self.op(OpKind::WholeRun { at: end, run });
                }
                return end;
            }
            Kind::Counted(times, body) => {
                return self.counted_rounds(pat, (times, body), at, follow);
            }
            Kind::Separated(form) => return self.separated_rounds(pat, form, at, follow),
            Kind::Within(both) => return self.within(both, at, follow),
            Kind::Expect(_, inner) => return self.pattern(inner, at, follow),
            Kind::Peek(peek, inner) => self.peek(*peek, inner, at),
            Kind::AnyOrder(all) => return self.any_order(pat, all, at, follow),
            Kind::Limit(most, inner) => return self.limit(most, inner, at),
            Kind::Guarded(guarded) => return self.pattern(&guarded.segment, at, &Follow::OPEN),
            Kind::Clauses(clauses) => self.clauses(clauses),
            Kind::Tail(inner) => self.tail(inner, at),
            Kind::Fence => self
                .steps
                .push(Step::OnReturn(vec![OpKind::Abort {}.into()])),
            Kind::Abort => self.op(OpKind::Abort {}),
            Kind::Fail => self.op(OpKind::Fail {}),
            // In text, `_` is the only pattern of one element.
            _ => return self.skip(at, Amount::Fixed(1)),
        }
        at
    }

    fn strip_run(&mut self, pat: &Pat, at: Var, run: Operand) -> Var {
        let next = self.advance(at, |next| OpKind::StripRun { at, run, next });
        self.blame(pat.span);
        next
    }

    pub(super) fn expect_proper(&mut self, at: Var) {
        if self.notation() == Notation::List && !self.proper.contains(&at.row) {
            self.op(OpKind::IsProper { at });
            self.proper.push(at.row);
        }
    }

    fn gap(&mut self, pat: &Pat, growth: Growth, at: Var, follow: &Follow) -> Var {
        // Finding the last elements of a list is a walk, which a repetition must not make again.
        let walks_again = self.notation() == Notation::List && self.choices_around > 0;
        match follow.length.fixed() {
            Some(0) => {
                self.expect_proper(at);
                let end = self.advance(at, |end| OpKind::End { at, end });
                self.ends.insert(end);
                end
            }
            Some(count) if !walks_again => match self
                .endings
                .iter()
                .find(|(row, known, _)| (*row, *known) == (at.row, count))
            {
                Some(&(.., later)) => self.advance(at, |next| OpKind::Reach { at, later, next }),
                None => self.last(at, Amount::of(count)),
            },
            _ if growth == Growth::LongestFirst => self.longest(pat, at),
            _ => self.each_position(pat, at),
        }
    }

    pub(super) fn last(&mut self, at: Var, count: Amount) -> Var {
        self.advance(at, |next| OpKind::Last { at, count, next })
    }

    pub(super) fn each_position(&mut self, pat: &Pat, from: Var) -> Var {
        let at = self.beside(from);
        self.scan(ScanKind::Gap { from, at }, pat);
        at
    }

    fn all_of(&mut self, all: &[Pat], at: Var, follow: &Follow) -> Var {
        let follow = if all.iter().any(has_effect) {
            &Follow::OPEN
        } else {
            follow
        };
        let mut first_end = None;
        for one in all {
            let end = self.pattern(one, at, follow);
            if let Some(first) = first_end {
                self.op(OpKind::SamePlace {
                    at: end,
                    other: first,
                });
            }
            first_end = first_end.or(Some(end));
        }
        first_end.unwrap_or(at)
    }

    fn limit(&mut self, most: &Count, inner: &Pat, at: Var) -> Var {
        if most.known() == Some(1) {
            let (steps, end) = self.apart(|this| this.pattern(inner, at, &Follow::OPEN));
            self.once(steps);
            return end;
        }
        let (most, gate) = (self.count(most), self.locals.numbered(Role::Gate));
        let cut = Step::from(OpKind::CutIfPassed { gate, count: most });
        self.steps.extend([Step::Gate(gate), cut.clone()]);
        let end = self.pattern(inner, at, &Follow::OPEN);
        self.op(OpKind::Pass { gate });
        self.steps.push(Step::OnReturn(vec![cut]));
        end
    }

    /// The bracketed run is taken from the segments before it.
    fn balanced(&mut self, pat: &Pat, levels: &Count, at: Var) -> Var {
        let (levels, from, to) = (self.count(levels), self.beside(at), self.beside(at));
        self.op(OpKind::Bracketed {
            start: at.row_start(),
            at,
            levels,
            from,
            to,
        });
        let mut marks: Vec<_> = self
            .matched
            .iter()
            .map(|(node, run)| (*node, run.clone()))
            .collect();
        marks.sort_by_key(|(node, _)| node.0);
        let clip = |this: &mut Self, run: &Operand| match *run {
            Operand::Run(start, end) if start.row == at.row => {
                let [start, end] = [start, end].map(|at| {
                    this.advance(at, |earlier| OpKind::Earlier {
                        at,
                        other: from,
                        earlier,
                    })
                });
                Operand::Run(start, end)
            }
            _ => run.clone(),
        };
        // What matched inside a finished alternative or round is out of reach, and is never read.
        for (node, run) in marks {
            let clipped = clip(self, &run);
            self.matched.insert(node, clipped);
        }
        for index in 0..self.names.len() {
            self.names[index].value = clip(self, &self.names[index].value.clone());
        }
        self.matched.insert(pat.id, Operand::Run(from, to));
        to
    }
}
