//! Stops a pattern of an `#any_order` after a few elements have matched it and the rest has failed.
//!
//! Suppose that the rest tests nothing that the pattern binds, and only checks that `m` later
//! patterns take other elements. Any way for the rest to succeed then uses at most `m` of the
//! elements that this pattern matches. Among its first `m + 1`, one is left for it, so if all those
//! have failed, all will.
//!
//! For `(#any_order(_ A $))`, where `m` is 1:
//!
//! ```text
//! before                Scan Within -> at4 …                  Scan Within -> at6 … OtherPlace(at6, at4) IsAtom(A)
//! after   Gate -> gate1 Scan Within -> at4 … Tally(gate1, 2)  Scan Within -> at6 … OtherPlace(at6, at4) IsAtom(A)
//! ```

use crate::plan::live::Rest;
use crate::plan::operand::{Locals, Role, Var};
use crate::plan::step::{OpKind, ScanKind, Step, has_one_result};
use crate::plan::{Plan, Wanted};

pub fn plan(plan: &mut Plan) {
    if !plan.steps.iter().any(|step| step.contains(&is_pattern)) {
        return;
    }
    steps(
        &mut plan.steps,
        &Rest::default(),
        plan.wanted,
        &mut plan.locals,
    );
}

fn is_pattern(step: &Step) -> bool {
    matches!(step, Step::Scan(scan) if matches!(scan.kind, ScanKind::Within { .. }))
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
        // A result counts even if it is plain at once that the later patterns cannot follow it.
        let is_checked = matches!(
            steps[index + length - 1].op_kind(),
            Some(OpKind::LeavesEnough { .. })
        );
        let length = length - usize::from(is_checked);
        steps.insert(index + length, OpKind::Tally { gate, count: tries }.into());
        steps.insert(index, Step::Gate(gate));
    }
}

/// If `steps` start with a pattern of an `#any_order`: its number of steps, and of results worth trying.
fn enough(steps: &[Step], after: &Rest, wanted: Wanted) -> Option<(usize, usize)> {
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

#[cfg(test)]
mod tests {
    use crate::plan::testing::{assert_plan, assert_unchanged, naive, naive_of};
    use crate::tree::input::Macro;

    #[test]
    fn a_pattern_with_one_rival_tries_two_elements() {
        let mut plan = naive("(#any_order(_ A $))");
        super::plan(&mut plan);
        assert_plan(&plan, "Enter(subject) -> at1 IsProper(at1) HasRoom(at1, 2) Skip(at1, 2) -> at2 End(at2) -> at3
            Gate -> gate1 Scan Within(at1, at3) -> at4 item5 at5 Tally(gate1, 2)
            Scan Within(at1, at3) -> at6 item7 at7 OtherPlace(at6, at4) IsAtom(item7, A) Accept[]");
    }

    #[test]
    fn a_pattern_tries_every_element_for_a_test_or_every_result() {
        assert_unchanged(naive("(#any_order(?x ?x $))"), super::plan);
        assert_unchanged(
            naive_of(Macro::MatchAll, "(#any_order(_ A $)) => ()"),
            super::plan,
        );
    }
}
