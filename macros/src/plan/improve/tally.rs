//! In `#any_order`, a pattern need not try every element.
//!
//! If only `m` later patterns care which element it took, they can be in the way of at most `m` of
//! its choices. So when the first `m + 1` have failed, all will.

use crate::plan::live::Rest;
use crate::plan::operand::{Locals, Role, Var};
use crate::plan::step::{OpKind, ScanKind, Step, has_one_result};
use crate::plan::{Plan, Wanted};

pub fn plan(plan: &mut Plan) {
    steps(
        &mut plan.steps,
        &Rest::default(),
        plan.wanted,
        &mut plan.locals,
    );
}

fn steps(steps: &mut Vec<Step>, after: &Rest, wanted: Wanted, locals: &mut Locals) {
    let rests = after.after_each(steps, wanted);
    let tallies: Vec<_> = (0..steps.len())
        .filter_map(|index| Some((index, enough(&steps[index..], after, wanted)?)))
        .collect();
    for (step, rest) in steps.iter_mut().zip(&rests) {
        let inside = rest.inside(step, wanted);
        step.children_mut()
            .into_iter()
            .zip(inside)
            .for_each(|(inner, rest)| self::steps(inner, &rest, wanted, locals));
    }
    for (index, (length, tries)) in tallies.into_iter().rev() {
        let gate = locals.numbered(Role::Gate);
        steps.insert(index + length, OpKind::Tally { gate, count: tries }.into());
        steps.insert(index, Step::Gate(gate));
    }
}

/// If `steps` start with a pattern of an `#any_order`: its number of steps, and of results worth trying.
fn enough(steps: &[Step], after: &Rest, wanted: Wanted) -> Option<(usize, usize)> {
    let is_pattern = |step: &Step| matches!(step, Step::Scan(scan) if matches!(scan.kind, ScanKind::Within { .. }));
    let taken = steps.first().filter(|step| is_pattern(step))?.defines()[0];
    let starts_pattern = |step: &Step| {
        is_pattern(step)
            || matches!(step, Step::Once(once) if once.steps.first().is_some_and(is_pattern))
    };
    let length = 1 + steps[1..].iter().position(starts_pattern)?;
    let mut later = steps[length..].to_vec();
    let rivals = remove_rivalry(&mut later, taken);
    let rest = later
        .iter()
        .rfold(after.clone(), |rest, step| rest.before(step, wanted));
    let is_free = steps[..length].iter().all(|step| {
        !step.has_effect() && step.defines().iter().all(|var| !rest.tested.contains(var))
    });
    (is_free && rest.may_drop_choices() && has_one_result(&steps[1..length]))
        .then_some((length, rivals + 1))
}

/// Removes the tests that an element is not the one `taken`, and counts them.
fn remove_rivalry(steps: &mut Vec<Step>, taken: Var) -> usize {
    let before = steps.len();
    steps.retain(
        |step| !matches!(step.op_kind(), Some(&OpKind::OtherPlace { other, .. }) if other == taken),
    );
    before - steps.len()
        + steps
            .iter_mut()
            .flat_map(Step::children_mut)
            .map(|inner| remove_rivalry(inner, taken))
            .sum::<usize>()
}
