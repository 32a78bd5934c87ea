//! Where only the first result of some alternatives is wanted, each of them keeps only its own first.
//!
//! The first result of all is the first of the first alternative that has any, so nothing is lost.
//! The alternatives then have one result each, and need no stack of choices between them.
//!
//! For `text(($ "a" | "b") $)`, after `commit`:
//!
//! ```text
//! before   Once { Alt {        Scan Gap  StripValue("a")   | StripValue("b") } }
//! after    Once { Alt { Once { Scan Gap  StripValue("a") } | StripValue("b") } }
//! ```

use crate::plan::Plan;
use crate::plan::step::{Once, Reason, Step};

pub fn plan(plan: &mut Plan) {
    steps(&mut plan.steps);
}

fn steps(all: &mut [Step]) {
    for step in all {
        if let Step::Once(once) = step {
            keep_first(&mut once.steps);
        }
        (step.children_mut().into_iter()).for_each(|inner| steps(inner));
    }
}

/// Changes the alternatives that end `steps`, of which only the first result is wanted.
fn keep_first(steps: &mut [Step]) {
    let is_sure = |step: &Step| step.as_op().is_some_and(|op| !op.can_fail());
    let is_call = |step: &Step| matches!(step, Step::Call(_));
    let Some(last) = steps.iter_mut().rfind(|step| !is_sure(step)) else {
        return;
    };
    if last.has_effect() || last.contains(&is_call) {
        return;
    }
    let Step::Alt(alt) = last else {
        return;
    };
    alt.is_exclusive = true;
    for branch in &mut alt.branches {
        keep_first(&mut branch.steps);
        if let Some(choice) = branch.steps.iter().position(|it| !it.has_one_result()) {
            let once = Once {
                steps: branch.steps.split_off(choice),
                reason: Reason::Deduced,
                exports: Vec::new(),
            };
            branch.steps.push(Step::Once(once));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::commit;
    use crate::plan::Plan;
    use crate::plan::step::Step;
    use crate::plan::testing::{assert_unchanged, naive};

    fn committed(pattern: &str) -> Plan {
        let mut plan = naive(pattern);
        commit::plan(&mut plan);
        plan
    }

    #[test]
    fn alternatives_that_end_a_match_have_one_result() {
        let holds_choices = |plan: &Plan| {
            let is_open = |step: &Step| matches!(step, Step::Alt(_)) && !step.has_one_result();
            plan.steps.iter().any(|step| step.contains(&is_open))
        };
        let mut plan = committed(r#"text(($ "a" | ("b" | $ "c")) $)"#);
        assert!(holds_choices(&plan));
        super::plan(&mut plan);
        assert!(!holds_choices(&plan));
    }

    #[test]
    fn a_later_test_or_an_effect_keeps_every_result() {
        assert_unchanged(committed(r#"text(($ "a" | "b") "c" $)"#), super::plan);
        assert_unchanged(committed(r#"text(($ {do f()} "a" | "b") $)"#), super::plan);
    }
}
