//! What the rest of a search depends on.

use super::Wanted;
use super::operand::Vars;
use super::step::{Alt, Branch, Op, Property, Repeat, Step};

/// What a variable is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To decide whether the search succeeds.
    Deciding,
    /// For that, or to hand over a result.
    Running,
}

pub fn is_needed(op: &Op, after: &Vars, purpose: Purpose) -> bool {
    let is_visible = purpose == Purpose::Running && op.kind.is(Property::Visible);
    op.can_fail()
        || op.has_effect()
        || is_visible
        || op.outputs().iter().any(|output| after.contains(output))
}

pub fn before_all(steps: &[Step], after: &Vars, purpose: Purpose) -> Vars {
    steps
        .iter()
        .rfold(after.clone(), |live, step| before(step, live, purpose))
}

/// What is wanted before `step`, when `live` is wanted after it.
pub fn before(step: &Step, mut live: Vars, purpose: Purpose) -> Vars {
    let mut reads = Vars::new();
    match step {
        Step::Op(op) if !is_needed(op, &live, purpose) => {}
        Step::Accept(_) if purpose == Purpose::Deciding => {}
        Step::Once(once) => return before_all(&once.steps, &live, purpose),
        Step::Not(_) | Step::OnReturn(_) | Step::Arms(_) => {
            step.children()
                .into_iter()
                .for_each(|steps| reads.extend(before_all(steps, &Vars::new(), purpose)));
        }
        Step::Alt(alt) => {
            return alt
                .branches
                .iter()
                .flat_map(|branch| {
                    before_all(&branch.steps, &after_branch(alt, branch, &live), purpose)
                })
                .collect();
        }
        Step::Repeat(repeat) => {
            reads = at_head(repeat, &live, purpose);
            repeat.carried[0].first.add_vars(&mut reads);
        }
        _ => step.add_reads(&mut reads),
    }
    for var in step.defines() {
        live.remove(&var);
    }
    live.extend(reads);
    live.extend(step.memo().filter(|_| purpose == Purpose::Running));
    live
}

pub fn after_branch(alt: &Alt, branch: &Branch, after: &Vars) -> Vars {
    let mut live = after.clone();
    for (output, result) in alt.outputs.iter().zip(&branch.results) {
        if live.remove(output) {
            result.add_vars(&mut live);
        }
    }
    live
}

/// What a round must hand on: its end, and the logs that are wanted `after` the repetition.
pub fn handed_on(repeat: &Repeat, after: &Vars) -> Vars {
    let wanted = repeat
        .carried
        .iter()
        .enumerate()
        .filter(|(index, carried)| *index == 0 || after.contains(&carried.last));
    wanted.map(|(_, carried)| carried.next).collect()
}

/// What later rounds and later steps want, besides what the rounds hand on.
pub fn at_head(repeat: &Repeat, after: &Vars, purpose: Purpose) -> Vars {
    let mut live = before_all(&repeat.body, &handed_on(repeat, after), purpose);
    live.extend(after);
    for carried in &repeat.carried {
        live.remove(&carried.current);
        live.remove(&carried.last);
    }
    live
}

/// Which of the paths that reach some steps matter to them.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Demand {
    #[default]
    FirstSuccess,
    EverySuccess,
    /// They have an effect.
    EveryPath,
}

/// All that the planner needs to know of the steps after some point.
#[derive(Clone, Default)]
pub struct Rest {
    /// The variables that decide whether they succeed.
    pub tested: Vars,
    pub can_fail: bool,
    pub demand: Demand,
    pub has_choice: bool,
}

impl Rest {
    pub fn before(&self, step: &Step, wanted: Wanted) -> Self {
        let accepts = step.contains(&|inner| matches!(inner, Step::Accept(_)));
        let demand = match wanted {
            _ if step.has_effect() => Demand::EveryPath,
            Wanted::Asked if accepts => Demand::EveryPath,
            Wanted::All if accepts => Demand::EverySuccess,
            _ => Demand::FirstSuccess,
        };
        let can_fail = match step {
            Step::Op(op) => op.can_fail(),
            Step::Accept(_) => demand != Demand::FirstSuccess,
            _ => true,
        };
        Self {
            tested: before(step, self.tested.clone(), Purpose::Deciding),
            can_fail: self.can_fail || can_fail,
            demand: self.demand.max(demand),
            has_choice: self.has_choice
                || step.contains(&|inner| {
                    matches!(inner, Step::Scan(_) | Step::Alt(_) | Step::Repeat(_))
                }),
        }
    }

    /// The rest after each of `steps`, when `self` follows them.
    pub fn after_each(&self, steps: &[Step], wanted: Wanted) -> Vec<Self> {
        let mut rests = vec![self.clone()];
        for step in steps.iter().skip(1).rev() {
            rests.push(rests[rests.len() - 1].before(step, wanted));
        }
        rests.reverse();
        rests
    }

    /// The rest after each list of steps inside `step`, when `self` follows `step`.
    ///
    /// A `Once` ends with its first result, so what follows it does not count.
    pub fn inside(&self, step: &Step, wanted: Wanted) -> Vec<Self> {
        match step {
            Step::Alt(alt) => alt
                .branches
                .iter()
                .map(|branch| Self {
                    tested: after_branch(alt, branch, &self.tested),
                    ..self.clone()
                })
                .collect(),
            Step::Repeat(repeat) => {
                let mut tested = at_head(repeat, &self.tested, Purpose::Deciding);
                tested.extend(handed_on(repeat, &self.tested));
                vec![Self {
                    tested,
                    ..self.before(step, wanted)
                }]
            }
            _ => vec![Self::default(); step.children().len()],
        }
    }

    /// Whether another result of an earlier choice matters only if it makes the rest succeed.
    pub fn may_drop_choices(&self) -> bool {
        self.demand == Demand::FirstSuccess
    }

    pub fn has_effect(&self) -> bool {
        self.demand == Demand::EveryPath
    }
}
