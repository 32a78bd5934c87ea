//! What the rest of a search depends on.
//!
//! A variable is live at a point if a later step reads it for something that counts. What counts
//! is a [`Purpose`]: a name that only the body uses cannot make the match fail, so it is live for
//! running but not for deciding. The passes rest on that difference: two paths that agree on every
//! variable that is live for deciding both succeed or both fail.
//!
//! It is worked out backward. A step's outputs die at it and its inputs come alive, unless it
//! cannot fail, has no effect and sets nothing live. Each variable is set once, so a repetition
//! needs no fixed point: only what it carries from round to round changes.
//!
//! | in `[.., x, .., y, .., x, ..] => y`, after | live for deciding | also for running |
//! |---|---|---|
//! | `y` | `x`, and the position after `y` | `y` |
//! | the second `x` is compared | nothing | `y` |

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
    let kill = |live: &mut Vars| {
        for var in step.defines() {
            live.remove(&var);
        }
    };
    match step {
        Step::Op(op) if !is_needed(op, &live, purpose) => {}
        Step::Accept(_) if purpose == Purpose::Deciding => {}
        Step::Once(once) => return before_all(&once.steps, &live, purpose),
        Step::Not(_) | Step::OnReturn(_) | Step::Arms(_) => {
            kill(&mut live);
            for steps in step.children() {
                live.extend(before_all(steps, &Vars::new(), purpose));
            }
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
            let reads = at_head(repeat, &live, purpose);
            kill(&mut live);
            live.extend(reads);
            repeat.carried[0].first.add_vars(&mut live);
        }
        _ => {
            kill(&mut live);
            step.add_reads(&mut live);
        }
    }
    if purpose == Purpose::Running
        && let Some(memo) = step.memo()
    {
        live.insert(memo);
    }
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

/// What a round must hand on: its end, its count, and the logs that are wanted `after` the repetition.
pub fn handed_on(repeat: &Repeat, after: &Vars) -> Vars {
    let wanted = repeat
        .carried
        .iter()
        .enumerate()
        .filter(|(index, carried)| {
            *index == 0 || carried.last.role.is_counter() || after.contains(&carried.last)
        });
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
                    matches!(
                        inner,
                        Step::Scan(_) | Step::Alt(_) | Step::Repeat(_) | Step::Call(_)
                    )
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

#[cfg(test)]
mod tests {
    use super::{Demand, Purpose, Rest, before_all};
    use crate::plan::Plan;
    use crate::plan::fields::Field;
    use crate::plan::operand::Vars;
    use crate::plan::step::{OpKind, Step};
    use crate::plan::testing::{naive, naive_of};
    use crate::tree::input::Macro;

    /// The index of the step after the `nth` element is taken.
    fn after_element(plan: &Plan, nth: usize) -> usize {
        let is_split =
            |(_, step): &(_, &Step)| matches!(step.op_kind(), Some(OpKind::Split { .. }));
        plan.steps
            .iter()
            .enumerate()
            .filter(is_split)
            .nth(nth)
            .unwrap()
            .0
            + 1
    }

    #[test]
    fn a_name_that_only_the_body_uses_decides_nothing() {
        let plan = naive("[.., x, .., y, .., x, ..] => y");
        let live = |purpose| {
            Vec::from_iter(before_all(
                &plan.steps[after_element(&plan, 1)..],
                &Vars::new(),
                purpose,
            ))
            .show()
        };
        assert_eq!(live(Purpose::Deciding), "[at4 item2]");
        assert_eq!(live(Purpose::Running), "[at4 item2 item4]");
    }

    #[test]
    fn a_later_round_keeps_alive_what_it_tests() {
        let plan = naive("[x, #many(x)]");
        let live = before_all(
            &plan.steps[after_element(&plan, 0)..],
            &Vars::new(),
            Purpose::Deciding,
        );
        assert_eq!(Vec::from_iter(live).show(), "[at1 item1]");
    }

    #[test]
    fn the_rest_says_which_paths_matter() {
        let rest = |of, arms: &str| {
            let plan = naive_of(of, arms);
            let rest =
                &Rest::default().after_each(&plan.steps, plan.wanted)[after_element(&plan, 0) - 1];
            (rest.demand, rest.can_fail)
        };
        assert!(rest(Macro::MatchPat, "[.., x, ..] => x") == (Demand::FirstSuccess, false));
        assert!(rest(Macro::MatchPat, "[.., x, 0, ..] => x") == (Demand::FirstSuccess, true));
        assert!(rest(Macro::MatchAll, "[.., x, ..] => x") == (Demand::EverySuccess, true));
        assert!(rest(Macro::MatchPat, "[.., x, {do f(x)}, ..]") == (Demand::EveryPath, false));
    }
}
