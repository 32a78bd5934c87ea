//! The worst-case time of a plan, for a subject of `n` elements at all depths.

use std::collections::HashMap;
use std::fmt;

use super::operand::{Amount, Var, Vars};
use super::step::{Op, OpKind, Property, Scan, ScanKind, Step, has_one_result};
use super::{Plan, Wanted};
use crate::tree::Notation;

/// The orders of this many patterns count as a constant.
const FEW_PATTERNS: usize = 5;

/// The exponent of `n`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    Power(u32),
    Exponential,
}

/// How often the search can reach a point.
#[derive(Clone, Copy, Default)]
struct Passes {
    power: u32,
    /// A row whose elements share out one factor of `n`: all their insides add up to `n`.
    spread_over: Option<u32>,
}

struct Estimate {
    notation: Notation,
    worst: Cost,
    parents: HashMap<u32, u32>,
    /// The passes where each memo or gate is made.
    memos: HashMap<Var, Passes>,
    /// The positions that lie a fixed distance from another.
    near: Vec<Var>,
}

pub fn of(plan: &Plan) -> Cost {
    let memos = plan
        .lasting
        .iter()
        .map(|&memo| (memo, Passes::default()))
        .collect();
    let mut estimate = Estimate {
        notation: plan.notation,
        worst: Cost::Power(0),
        parents: HashMap::new(),
        memos,
        near: Vec::new(),
    };
    estimate.steps(&plan.steps, Passes::default());
    estimate.worst
}

/// The number of patterns in `#any_order`s, if it is large and the search may try every order.
///
/// A table of refusals rules out the orders that fail on a pattern's own tests, and no others.
pub fn patterns_in_every_order(plan: &Plan) -> Option<usize> {
    fn count(steps: &[Step], test: &dyn Fn(&Step) -> bool) -> usize {
        let inside = |step: &Step| {
            step.children()
                .into_iter()
                .map(|it| count(it, test))
                .sum::<usize>()
        };
        steps
            .iter()
            .map(|step| usize::from(test(step)) + inside(step))
            .sum()
    }
    fn rivals(steps: &[Step], all: &mut Vars) {
        for step in steps {
            if let Some(&OpKind::OtherPlace { at, other }) = step.op_kind() {
                all.extend([at, other]);
            }
            step.children()
                .into_iter()
                .for_each(|inner| rivals(inner, all));
        }
    }
    let mut patterns = Vars::new();
    rivals(&plan.steps, &mut patterns);
    let learners = count(&plan.steps, &|step| {
        matches!(
            step.op_kind(),
            Some(OpKind::Refusal {
                is_refused: true,
                ..
            })
        )
    });
    let later_tests = count(&plan.steps, &|step| match step {
        Step::Op(op) => {
            op.can_fail()
                && (!op.kind.names().is_empty()
                    || matches!(
                        op.kind,
                        OpKind::SameValue { .. }
                            | OpKind::SameRun { .. }
                            | OpKind::StripRun { .. }
                            | OpKind::SameInAnyOrder { .. }
                    ))
        }
        _ => false,
    });
    let is_pruned = learners >= patterns.len() && later_tests == 0 && plan.wanted != Wanted::All;
    (patterns.len() > FEW_PATTERNS && !is_pruned).then_some(patterns.len())
}

/// Whether it is a test that may read any length of what other steps take.
fn reads_ahead(step: &Step) -> bool {
    let loops = |step: &Step| match step {
        Step::Op(op) => op.kind.is(Property::Walking),
        _ => matches!(step, Step::Scan(_) | Step::Repeat(_) | Step::Call(_)),
    };
    matches!(step, Step::Not(_)) && step.contains(&loops)
}

impl Estimate {
    /// The passes through a loop over `row`, which is entered on each of `passes`.
    fn walk(&mut self, row: u32, memo: Option<Var>, passes: Passes) -> Passes {
        let entries = memo
            .and_then(|memo| self.memos.get(&memo))
            .copied()
            .unwrap_or(passes);
        let mut above = std::iter::successors(self.parents.get(&row), |row| {
            self.parents.get(row).filter(|parent| parent != row)
        });
        let is_shared_out = above.any(|&parent| entries.spread_over == Some(parent));
        let power = entries.power + u32::from(!is_shared_out);
        self.worst = self.worst.max(Cost::Power(power));
        Passes {
            power,
            spread_over: Some(row),
        }
    }

    fn steps(&mut self, steps: &[Step], passes: Passes) -> Passes {
        steps
            .iter()
            .fold(passes, |passes, step| self.step(step, passes))
    }

    fn op(&mut self, op: &Op, passes: Passes) -> Passes {
        let row = op.subject().map_or(0, |var| var.row);
        match op.kind {
            OpKind::Enter { start, .. }
            | OpKind::EnterSlice { start, .. }
            | OpKind::EnterText { start, .. }
            | OpKind::Only { start, .. } => _ = self.parents.insert(start.row, row),
            OpKind::NewMemo { memo, .. } => _ = self.memos.insert(memo, passes),
            OpKind::Last { .. } | OpKind::Back { .. } if self.notation != Notation::List => {}
            OpKind::Skip {
                count: Amount::Fixed(_),
                next,
                ..
            } => self.near.push(next),
            OpKind::Tab { count, .. }
            | OpKind::IsPos { count, .. }
            | OpKind::IsRPos { count, .. }
            | OpKind::Move { count, .. }
                if matches!(count, Amount::Fixed(_)) => {}
            OpKind::Skip { .. } if self.notation == Notation::Slice && !op.is_in_text_field() => {}
            _ if op.other_reads().iter().any(|var| var.role.is_cache()) => {}
            OpKind::Tally { gate, .. } => return self.memos.get(&gate).copied().unwrap_or(passes),
            _ if op.kind.is(Property::Walking) => _ = self.walk(row, op.memo, passes),
            _ => {}
        }
        passes
    }

    fn step(&mut self, step: &Step, passes: Passes) -> Passes {
        match step {
            Step::Op(op) => self.op(op, passes),
            Step::Scan(Scan {
                kind: ScanKind::Subtrees { item, .. } | ScanKind::Nodes { item, .. },
                ..
            }) => {
                // A node lies inside each node above it, so their insides do not add up to `n`.
                self.parents.insert(u32::MAX, item.row);
                Passes {
                    spread_over: None,
                    ..self.walk(u32::MAX, None, passes)
                }
            }
            Step::Scan(Scan {
                kind: ScanKind::Within { to: Some(to), .. },
                ..
            }) if self.near.contains(to) => passes,
            Step::Scan(Scan {
                kind: ScanKind::Longest { most: Some(_), .. },
                ..
            }) => passes,
            Step::Scan(scan) => self.walk(scan.at().row, scan.memo, passes),
            Step::Gate(gate) => {
                self.memos.insert(*gate, passes);
                passes
            }
            Step::Repeat(repeat) if repeat.is_short() => self.steps(&repeat.body, passes),
            Step::Repeat(repeat) => {
                let memo = repeat.any_memo();
                if memo.is_none() && !has_one_result(&repeat.body) {
                    self.worst = Cost::Exponential;
                }
                let mut rounds = self.walk(repeat.carried[0].last.row, memo, passes);
                // A memo holds each position with every count, and a computed one may be up to `n`.
                let is_computed = |amount| matches!(amount, Amount::Computed(_));
                let counts_far = (repeat.bounds())
                    .is_some_and(|(least, most)| is_computed(most.unwrap_or(least)));
                if counts_far && memo.is_some() {
                    rounds.power += 1;
                    self.worst = self.worst.max(Cost::Power(rounds.power));
                }
                // Rounds with one result do not overlap, so their own loops add up to `n`.
                let is_tiled = has_one_result(&repeat.body)
                    && !repeat.looks_around
                    && !repeat.body.iter().any(|inner| inner.contains(&reads_ahead));
                self.steps(
                    &repeat.body,
                    if is_tiled {
                        Passes {
                            power: rounds.power.saturating_sub(1),
                            spread_over: None,
                        }
                    } else {
                        rounds
                    },
                );
                if repeat.is_possessive() {
                    passes
                } else {
                    rounds
                }
            }
            _ => {
                let ends: Vec<_> = step
                    .children()
                    .into_iter()
                    .map(|inner| self.steps(inner, passes))
                    .collect();
                if step.has_one_result() {
                    passes
                } else {
                    ends.into_iter()
                        .max_by_key(|end| end.power)
                        .unwrap_or(passes)
                }
            }
        }
    }
}

impl Cost {
    pub fn times_n(self) -> Self {
        match self {
            Self::Power(power) => Self::Power(power + 1),
            Self::Exponential => self,
        }
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Power(0) => f.write_str("O(1)"),
            Self::Power(1) => f.write_str("O(n)"),
            Self::Power(power) => write!(f, "O(n^{power})"),
            Self::Exponential => f.write_str("exponential"),
        }
    }
}
