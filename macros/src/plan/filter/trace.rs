//! From steps to their outline, by following each position back to the one that it came from.

use std::collections::HashMap;
use std::rc::Rc;

use super::classes;
use super::outline::Part;
use crate::plan::literals::Literals;
use crate::plan::operand::{Amount, Operand, Role, Var};
use crate::plan::step::{Alt, Need, OpKind, Repeat, Scan, ScanKind, Step};

/// What the text from `at` on starts with, wherever `steps` succeed or have an effect.
pub fn outline_of(steps: &[Step], at: Var) -> Vec<Part> {
    Moves::of(steps).furthest(at)
}

/// What lies from `at` to the `end` of a round, followed by the next round from its `start`.
pub fn cycle(round: &[Step], start: Var, at: Var, end: Var) -> Vec<Part> {
    let moves = Moves::of(round);
    [moves.reaching(at, end), moves.reaching(start, end)].concat()
}

/// The position at which `steps` begin to read the text.
pub fn start(steps: &[Step]) -> Option<Var> {
    let first = steps
        .iter()
        .find(|step| !matches!(step.op_kind(), Some(OpKind::NewMemo { .. })));
    match first? {
        Step::Op(op) => op.subject().filter(|it| it.role == Role::At),
        Step::Scan(scan) => scan.kind.subject(),
        Step::Repeat(repeat) => repeat.carried[0].first.as_var(),
        other => other.children().into_iter().find_map(|inner| start(inner)),
    }
}

/// The set of literals, one of which `steps` need at `at` before anything else.
pub fn leading_literals(steps: &[Step], at: Var) -> Option<Rc<Literals>> {
    let is_passed = |step: &&Step| {
        step.as_op()
            .is_some_and(|op| op.outputs().is_empty() && !op.has_effect())
    };
    match steps.iter().find(|step| !is_passed(step))? {
        Step::Once(once) => leading_literals(&once.steps, at),
        step => match step.op_kind()? {
            OpKind::Listed { at: from, set, .. } if *from == at => Some(set.clone()),
            _ => None,
        },
    }
}

/// The moves forward that some steps make before their first effect.
#[derive(Default)]
struct Moves {
    /// For a position, the one before it and what lies between.
    links: HashMap<Var, (Var, Vec<Part>)>,
    order: Vec<Var>,
}

impl Moves {
    fn of(steps: &[Step]) -> Self {
        let mut moves = Self::default();
        moves.steps(steps);
        moves
    }

    fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            match step {
                Step::Once(once) => self.steps(&once.steps),
                Step::Alt(alt) => self.alternatives(alt),
                Step::Arms(arms) => self.arms(arms),
                Step::Repeat(repeat) => self.repeat(repeat),
                _ if step.has_effect() => {}
                Step::Op(op) => self.op(&op.kind),
                Step::Scan(Scan {
                    kind:
                        ScanKind::Longest {
                            from,
                            set,
                            side,
                            most,
                            at,
                            ..
                        },
                    ..
                }) => {
                    let run = Part::One(classes::possible(set, *side)).times(0, *most);
                    self.link(*from, *at, vec![run]);
                }
                // Every scan of text without an effect goes forward.
                Step::Scan(scan) => {
                    if let Some(from) = scan.kind.subject() {
                        self.link(from, scan.at(), vec![Part::anything()]);
                    }
                }
                _ => {}
            }
            if step.has_effect() {
                return;
            }
        }
    }

    fn link(&mut self, from: Var, to: Var, between: Vec<Part>) {
        self.links.insert(to, (from, between));
        self.order.push(to);
    }

    /// `to` and each position before it that is known.
    fn back_from(&self, to: Var) -> impl Iterator<Item = Var> {
        std::iter::successors(Some(to), |at| Some(self.links.get(at)?.0))
    }

    fn between(&self, from: Var, to: Var) -> Option<Vec<Part>> {
        let mut way: Vec<_> = self.back_from(to).collect();
        way.truncate(way.iter().position(|&at| at == from)?);
        let parts = way.iter().rev().flat_map(|at| &self.links[at].1);
        Some(parts.cloned().collect())
    }

    fn furthest(&self, from: Var) -> Vec<Part> {
        let mut latest = self.order.iter().rev();
        latest
            .find_map(|&to| self.between(from, to))
            .unwrap_or_default()
    }

    /// What lies from `from` to `to`, the end of a branch or round, or else anything.
    fn reaching(&self, from: Var, to: Var) -> Vec<Part> {
        (self.between(from, to)).unwrap_or_else(|| vec![Part::anything()])
    }

    fn op(&mut self, op: &OpKind) {
        let (at, next, part) = match op {
            OpKind::StripValue {
                at,
                value: Operand::Literal(literal),
                next,
            } => (at, next, Part::Literal(literal.bytes().to_vec())),
            OpKind::Listed { at, set, next, .. } | OpKind::ListedLater { at, set, next, .. } => {
                (at, next, set.outline.clone())
            }
            OpKind::One {
                at,
                set,
                side,
                next,
            } => (at, next, Part::One(classes::possible(set, *side))),
            OpKind::StripCaseless {
                at,
                value: Operand::Literal(literal),
                next,
            } => {
                return self.link(*at, *next, Part::in_any_case(literal));
            }
            OpKind::Exactly {
                at,
                set,
                side,
                count,
                next,
            } => (
                at,
                next,
                Part::One(classes::possible(set, *side)).times(*count, Some(*count)),
            ),
            OpKind::UpTo {
                at,
                set,
                side,
                most,
                end,
            } => (
                at,
                end,
                Part::One(classes::possible(set, *side)).times(0, Some(*most)),
            ),
            OpKind::Stretch {
                at,
                set,
                side,
                need,
                end,
            } => {
                let least = usize::from(*need == Need::AtLeastOne);
                (
                    at,
                    end,
                    Part::One(classes::possible(set, *side)).times(least, None),
                )
            }
            OpKind::Skip {
                at,
                count: Amount::Fixed(count),
                next,
            } => {
                let count = count.unsigned_abs();
                (at, next, Part::any_character().times(count, Some(count)))
            }
            OpKind::StripValue { at, next, .. }
            | OpKind::StripCaseless { at, next, .. }
            | OpKind::StripRun { at, next, .. }
            | OpKind::BeforeUnmatched { at, next, .. }
            | OpKind::Skip { at, next, .. }
            | OpKind::Tab { at, next, .. }
            | OpKind::Last { at, next, .. }
            | OpKind::End { at, end: next }
            | OpKind::Call { at, next, .. } => (at, next, Part::anything()),
            OpKind::Copy {
                value: Operand::Var(at),
                copy,
            } if at.role == Role::At => {
                return self.link(*at, *copy, Vec::new());
            }
            _ => return,
        };
        self.link(*at, *next, vec![part]);
    }

    fn arms(&mut self, arms: &[Vec<Step>]) {
        if let Some(from) = arms.iter().find_map(|arm| start(arm)) {
            let all = arms.iter().map(|arm| outline_of(arm, from)).collect();
            self.link(from, Self::NOWHERE, vec![Part::Or(all)]);
        }
    }

    /// Where a move ends if no step goes on from there.
    const NOWHERE: Var = Var {
        id: u32::MAX,
        ..Var::START
    };

    fn alternatives(&mut self, alt: &Alt) {
        let starts = alt.branches.iter().find_map(|branch| start(&branch.steps));
        let steps_back = |step: &Step| {
            matches!(step.op_kind(), Some(OpKind::Behind { next, .. })
            if alt.branches[0].results.first() == Some(&Operand::Var(*next)))
        };
        // What follows the lengths that a `#behind` tries does not lie ahead.
        let Some(from) = starts.filter(|_| !alt.branches[0].steps.iter().any(steps_back)) else {
            return;
        };
        let to = alt
            .outputs
            .first()
            .copied()
            .filter(|it| it.role == Role::At);
        let has_effect = (alt.branches.iter().flat_map(|it| &it.steps)).any(Step::has_effect);
        let mut all: Vec<_> = (alt.branches.iter())
            .map(|branch| match to.and_then(|_| branch.results[0].as_var()) {
                _ if has_effect || to.is_none() => outline_of(&branch.steps, from),
                Some(end) if branch.steps.is_empty() => self.reaching(from, end),
                Some(end) => Self::of(&branch.steps).reaching(from, end),
                None => vec![Part::anything()],
            })
            .collect();
        all.dedup();
        self.link(
            from,
            to.unwrap_or(Self::NOWHERE),
            if let [only] = &all[..] {
                only.clone()
            } else {
                vec![Part::Or(all)]
            },
        );
    }

    fn repeat(&mut self, repeat: &Repeat) {
        let position = &repeat.carried[0];
        let Some(from) = position.first.as_var() else {
            return;
        };
        let fixed = |amount| match amount {
            Amount::Fixed(count) => usize::try_from(count).ok(),
            Amount::Computed(_) => None,
        };
        // The test for enough rounds comes straight after them.
        let (least, most) = match repeat.bounds() {
            Some((least, most)) => (fixed(least).unwrap_or(0), most.and_then(fixed)),
            None => (usize::from(repeat.needs_a_round), None),
        };
        let parts = if repeat.body.iter().any(Step::has_effect) {
            let first_round = outline_of(&repeat.body, position.current);
            first_round.into_iter().filter(|_| least > 0).collect()
        } else {
            let body = Self::of(&repeat.body).reaching(position.current, position.next);
            vec![Part::Repeat { body, least, most }]
        };
        self.link(from, position.last, parts);
    }
}
