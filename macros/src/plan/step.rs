//! The search as data.
//!
//! A list of steps runs in order. When a step fails, the search goes back to the latest step that
//! has another result.

use proc_macro2::Span;

use super::fields::Field;
use super::grammar::advice::Results;
use super::grammar::arguments::Origin;
pub use super::op::{Need, Nesting, Op, OpKind, Pattern, Property, Side, Sign};
use super::operand::{Amount, Operand, Rust, Var, Vars};
pub use super::scan::{ItemTest, Needle, Recall, Scan, ScanKind, ScanProperty};
use crate::tree::{Callee, Notation};

#[derive(Clone)]
pub enum Step {
    Op(Op),
    Scan(Scan),
    Once(Once),
    /// Succeeds if these steps cannot.
    Not(Vec<Step>),
    Alt(Alt),
    Repeat(Repeat),
    Call(Call),
    /// A point that later steps can cut back to, dropping every choice made since.
    Gate(Var),
    /// Succeeds; these steps run when the search comes back.
    OnReturn(Vec<Step>),
    /// Alternatives that each end in `Accept`.
    Arms(Vec<Vec<Step>>),
    Accept(Accept),
}

/// Only the first result of `steps`.
#[derive(Clone)]
pub struct Once {
    pub steps: Vec<Step>,
    pub reason: Reason,
    /// The variables that later steps read.
    pub exports: Vec<Var>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// The pattern says so.
    Asked,
    /// No other result could make the rest succeed.
    Deduced,
}

#[derive(Clone)]
pub struct Alt {
    pub branches: Vec<Branch>,
    pub outputs: Vec<Var>,
    /// Whether no later branch is worth trying once one has succeeded.
    pub is_exclusive: bool,
    pub source: String,
}

#[derive(Clone)]
pub struct Branch {
    pub steps: Vec<Step>,
    /// One for each output.
    pub results: Vec<Operand>,
}

#[derive(Clone)]
pub struct Repeat {
    pub order: Order,
    pub needs_a_round: bool,
    /// The position, then the rounds of each collected name.
    pub carried: Vec<Carried>,
    pub body: Vec<Step>,
    /// The length of every round, if that is fixed.
    pub stride: Option<usize>,
    /// Whether a round may look at what other rounds take.
    pub looks_around: bool,
    pub memo: Option<Var>,
    pub source: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    MostFirst,
    FewestFirst,
    /// If the body has one result, stopping early cannot help.
    MostOnly {
        otherwise_fewest_first: bool,
    },
}

#[derive(Clone)]
pub struct Carried {
    pub first: Operand,
    /// At the start of a round.
    pub current: Var,
    /// At its end.
    pub next: Var,
    pub last: Var,
}

#[derive(Clone)]
pub struct Call {
    pub callee: Callee,
    pub mode: super::Mode,
    pub code: Rust,
    /// Of the pattern around it, which in a typed tree may be text.
    pub notation: Notation,
    pub results: Results,
    /// How its arguments were made, unless it gives every result.
    pub origins: Vec<Origin>,
    /// Whether it makes a yield that the match may need as it returns. It must not be left before then.
    pub is_awaited: bool,
    /// Whether the search may take it that the callee has no effect.
    pub is_pure: bool,
    pub from: Var,
    pub to: Var,
    pub yielded: Var,
    pub span: Span,
    pub source: String,
}

#[derive(Clone)]
pub struct Accept {
    pub arm: usize,
    pub values: Vec<Operand>,
}

impl Order {
    pub const MOST_ONLY: Self = Self::MostOnly {
        otherwise_fewest_first: false,
    };
}

impl Repeat {
    /// The count of a `#repeat`, or whether a `#sep` has begun.
    pub fn counter(&self) -> Option<&Carried> {
        self.carried.get(1).filter(|it| it.last.role.is_counter())
    }

    /// The least and the most rounds of a `#repeat`.
    pub fn bounds(&self) -> Option<(Amount, Option<Amount>)> {
        match self.body.first()?.op_kind()? {
            OpKind::NextRound { least, most, .. } => Some((*least, Some(*most))),
            OpKind::CountTo { least, .. } => Some((*least, None)),
            _ => None,
        }
    }

    /// Whether the pattern limits the rounds, and each has one result.
    pub fn is_short(&self) -> bool {
        matches!(self.bounds(), Some((_, Some(Amount::Fixed(_))))) && has_one_result(&self.body)
    }

    /// Whether `step` is the test that there were enough rounds.
    pub fn is_checked_by(&self, step: &Step) -> bool {
        let counted = self.counter().map(|counter| counter.last);
        matches!(step.op_kind(), Some(OpKind::Enough { count, .. }) if Some(*count) == counted)
    }

    /// Its own memo, or else the one that ends each round.
    pub fn any_memo(&self) -> Option<Var> {
        let last = self.body.last().filter(|step| {
            matches!(
                step.op_kind(),
                Some(OpKind::Visit { .. } | OpKind::VisitCounted { .. })
            )
        });
        self.memo.or_else(|| last?.memo())
    }

    pub fn is_possessive(&self) -> bool {
        matches!(self.order, Order::MostOnly { .. }) && has_one_result(&self.body)
    }

    /// Whether each round takes one element, whatever it is.
    pub fn takes_anything(&self) -> bool {
        matches!(&self.body[..], [Step::Op(op)] if matches!(op.kind, OpKind::Skip { count: Amount::Fixed(1), .. }))
    }

    pub fn is_fewest_first(&self) -> bool {
        matches!(
            self.order,
            Order::FewestFirst
                | Order::MostOnly {
                    otherwise_fewest_first: true
                }
        )
    }
}

pub fn reads(steps: &[Step]) -> Vars {
    let mut vars = Vars::new();
    for step in steps {
        step.add_reads(&mut vars);
    }
    vars
}

pub fn has_one_result(steps: &[Step]) -> bool {
    steps.iter().all(Step::has_one_result)
}

impl Step {
    /// Whether the search never comes back to it.
    pub fn has_one_result(&self) -> bool {
        match self {
            Self::Op(_) | Self::Once(_) | Self::Not(_) => true,
            Self::Alt(alt) => {
                alt.is_exclusive
                    && alt
                        .branches
                        .iter()
                        .all(|branch| has_one_result(&branch.steps))
            }
            Self::Repeat(repeat) => repeat.is_possessive(),
            Self::Scan(_)
            | Self::Call(_)
            | Self::Gate(_)
            | Self::OnReturn(_)
            | Self::Arms(_)
            | Self::Accept(_) => false,
        }
    }

    pub fn memo(&self) -> Option<Var> {
        match self {
            Self::Op(Op { memo, .. })
            | Self::Scan(Scan { memo, .. })
            | Self::Repeat(Repeat { memo, .. }) => *memo,
            _ => None,
        }
    }

    pub fn as_op(&self) -> Option<&Op> {
        if let Self::Op(op) = self {
            Some(op)
        } else {
            None
        }
    }

    pub fn op_kind(&self) -> Option<&OpKind> {
        self.as_op().map(|op| &op.kind)
    }

    pub fn children(&self) -> Vec<&Vec<Self>> {
        match self {
            Self::Once(Once { steps, .. })
            | Self::Not(steps)
            | Self::OnReturn(steps)
            | Self::Repeat(Repeat { body: steps, .. }) => vec![steps],
            Self::Alt(alt) => alt.branches.iter().map(|branch| &branch.steps).collect(),
            Self::Arms(arms) => arms.iter().collect(),
            Self::Op(_) | Self::Scan(_) | Self::Call(_) | Self::Gate(_) | Self::Accept(_) => {
                Vec::new()
            }
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Vec<Self>> {
        match self {
            Self::Once(Once { steps, .. })
            | Self::Not(steps)
            | Self::OnReturn(steps)
            | Self::Repeat(Repeat { body: steps, .. }) => vec![steps],
            Self::Alt(alt) => alt
                .branches
                .iter_mut()
                .map(|branch| &mut branch.steps)
                .collect(),
            Self::Arms(arms) => arms.iter_mut().collect(),
            Self::Op(_) | Self::Scan(_) | Self::Call(_) | Self::Gate(_) | Self::Accept(_) => {
                Vec::new()
            }
        }
    }

    /// Whether `test` holds of this step or of one inside it.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        // Most steps are of this kind, and the search below is slow in an unoptimized build.
        if let Self::Op(_) = self {
            return test(self);
        }
        let holds_one = |steps: &Vec<Self>| steps.iter().any(|step| step.contains(test));
        test(self) || self.children().into_iter().any(holds_one)
    }

    pub fn awaits_a_yield(&self) -> bool {
        self.contains(&|step| matches!(step, Self::Call(call) if call.is_awaited))
    }

    pub fn has_effect(&self) -> bool {
        self.contains(&|step| match step {
            Self::Op(op) => op.has_effect(),
            Self::Scan(scan) => {
                matches!(
                    scan.kind,
                    ScanKind::Strides {
                        stride: Amount::Computed(_) | Amount::Fixed(..0),
                        ..
                    }
                )
            }
            Self::Call(call) => !call.is_pure,
            Self::Gate(_) | Self::OnReturn(_) => true,
            _ => false,
        })
    }

    /// The variables that it sets for the steps after it.
    pub fn defines(&self) -> Vec<Var> {
        match self {
            Self::Op(op) => op.outputs(),
            Self::Scan(scan) => scan.kind.outputs(),
            Self::Alt(alt) => alt.outputs.clone(),
            Self::Once(once) => once.steps.iter().flat_map(Self::defines).collect(),
            Self::Repeat(repeat) => repeat.carried.iter().map(|carried| carried.last).collect(),
            Self::Call(call) => vec![call.to, call.yielded],
            Self::Gate(gate) => vec![*gate],
            Self::Not(_) | Self::OnReturn(_) | Self::Arms(_) | Self::Accept(_) => Vec::new(),
        }
    }

    /// Every variable that it or a step inside it reads.
    pub fn add_reads(&self, vars: &mut Vars) {
        match self {
            Self::Op(op) => return op.kind.add_reads(vars),
            Self::Accept(accept) => accept.values.add_vars(vars),
            Self::Scan(scan) => {
                scan.kind.add_reads(vars);
                if let ScanKind::Keeping { item, .. } = scan.kind {
                    vars.insert(item);
                }
            }
            Self::Alt(alt) => alt.branches.iter().for_each(|it| it.results.add_vars(vars)),
            Self::Repeat(repeat) => {
                for carried in &repeat.carried {
                    carried.first.add_vars(vars);
                    vars.insert(carried.next);
                }
            }
            Self::Call(call) => {
                call.code.add_vars(vars);
                vars.insert(call.from);
            }
            Self::Once(_) | Self::Not(_) | Self::Gate(_) | Self::OnReturn(_) | Self::Arms(_) => {}
        }
        self.children()
            .into_iter()
            .flatten()
            .for_each(|step| step.add_reads(vars));
    }
}
