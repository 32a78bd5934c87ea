//! Removes what no later step reads.

use crate::plan::Plan;
use crate::plan::live::{Purpose, after_branch, at_head, before, handed_on, is_needed};
use crate::plan::operand::{Role, Var, Vars};
use crate::plan::step::Step;

pub fn plan(plan: &mut Plan) {
    let live = steps(&mut plan.steps, Vars::new());
    plan.lasting.retain(|memo| live.contains(memo));
    let is_store =
        |var: &Var| var.role == Role::Log || (var.role.is_cache() && !plan.lasting.contains(var));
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
    use crate::plan::testing::{assert_plan, assert_unchanged, naive};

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
