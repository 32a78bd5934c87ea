//! Removes what no later step reads.
//!
//! Lowering works out every position, name and log, since it cannot know what the rest will use.
//! This pass goes backward with the variables that are still wanted (`live.rs`). It drops the steps
//! that set none of them, the unwanted results of alternatives and the unwanted logs of repetitions,
//! and notes what each `Once` must hand on. A step that can fail or has an effect always stays, so
//! the search takes the same paths.
//!
//! | `(A $)` before | after |
//! |---|---|
//! | `Split`, `IsAtom(A)`, `IsProper`, `End(at2) -> at3`, `Accept[]` | the same without `End` |

use crate::plan::Plan;
use crate::plan::live::{Purpose, after_branch, at_head, before, handed_on, is_needed};
use crate::plan::operand::{Role, Var, Vars};
use crate::plan::step::Step;

pub fn plan(plan: &mut Plan) {
    let live = steps(&mut plan.steps, Vars::new());
    plan.lasting.retain(|memo| live.contains(memo));
    let is_store = |var: &Var| {
        matches!(var.role, Role::Log | Role::Yields)
            || (var.role.is_cache() && !plan.lasting.contains(var))
    };
    plan.locals.stores = live.into_iter().filter(is_store).collect();
}

fn steps(all: &mut Vec<Step>, mut live: Vars) -> Vars {
    for index in (0..all.len()).rev() {
        match &mut all[index] {
            Step::Op(op) if !is_needed(op, &live, Purpose::Running) => {
                all.remove(index);
                continue;
            }
            Step::Once(once) => {
                once.exports = once
                    .steps
                    .iter()
                    .flat_map(Step::defines)
                    .filter(|var| live.contains(var))
                    .collect();
                steps(&mut once.steps, live.clone());
            }
            Step::Alt(alt) => {
                for output in (0..alt.outputs.len())
                    .rev()
                    .filter(|&output| !live.contains(&alt.outputs[output]))
                    .collect::<Vec<_>>()
                {
                    alt.outputs.remove(output);
                    alt.branches
                        .iter_mut()
                        .for_each(|branch| drop(branch.results.remove(output)));
                }
                for branch in 0..alt.branches.len() {
                    let after = after_branch(alt, &alt.branches[branch], &live);
                    steps(&mut alt.branches[branch].steps, after);
                }
            }
            Step::Repeat(repeat) => {
                let handed = handed_on(repeat, &live);
                repeat
                    .carried
                    .retain(|carried| handed.contains(&carried.next));
                let mut after = at_head(repeat, &live, Purpose::Running);
                after.extend(handed);
                steps(&mut repeat.body, after);
            }
            other => other
                .children_mut()
                .into_iter()
                .for_each(|inner| drop(steps(inner, Vars::new()))),
        }
        live = before(&all[index], live, Purpose::Running);
    }
    live
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{assert_plan, assert_unchanged, naive, outline};

    #[test]
    fn drops_the_log_of_a_name_that_nothing_uses() {
        let logs = |arms: &str| {
            let mut plan = naive(arms);
            super::plan(&mut plan);
            (
                outline(&plan).matches("AddRound").count(),
                plan.locals.stores.len(),
            )
        };
        assert_eq!(logs("[#many(#seq(a, b))] => 0"), (0, 0));
        assert_eq!(logs("[#many(#seq(a, b))] => b"), (1, 1));
    }

    #[test]
    fn drops_the_results_of_alternatives_that_nothing_uses() {
        let mut plan = naive("(#or((a ?x), (b ?x)))");
        assert!(outline(&plan).contains("Alt -> value"));
        super::plan(&mut plan);
        assert!(outline(&plan).contains("Alt {"));
    }

    #[test]
    fn keeps_code_that_has_an_effect_or_may_fail() {
        assert_unchanged(
            naive("[x, {do count(x)}, {if let Some(y) = x}]"),
            super::plan,
        );
    }

    #[test]
    fn keeps_a_step_whose_output_the_body_uses() {
        assert_unchanged(naive("(A ??rest) => rest"), super::plan);
    }

    #[test]
    fn drops_a_step_whose_output_nothing_reads() {
        let mut plan = naive("(A $)");
        assert_plan(
            &plan,
            "Enter(subject) -> at1 Split(at1) -> item2 at2 IsAtom(item2, A)
            IsProper(at2) End(at2) -> at3 Accept[]",
        );
        super::plan(&mut plan);
        assert_plan(
            &plan,
            "Enter(subject) -> at1 Split(at1) -> item2 at2 IsAtom(item2, A)
            IsProper(at2) Accept[]",
        );
    }
}
