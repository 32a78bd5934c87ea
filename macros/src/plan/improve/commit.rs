//! Keeps only the first result of a choice, where no other could make the rest succeed.
//!
//! The search comes back to a choice only after the rest has failed. That is in vain in two cases:
//!
//! - The rest tests nothing that the choice sets. Then it fails alike for each result.
//! - The results come from left to right, and a gap follows. A later result only starts the gap
//!   later, and the gap from the first result has tried all those positions already.
//!
//! The choice, and the steps up to where either holds, go into a `Once`. If nothing after a choice
//! can fail, it is marked as never resumed where it stands. None of this is done if a step has an
//! effect, or if every result is wanted.
//!
//! For `($ A $ B $)`:
//!
//! ```text
//! before          Scan Gap -> at2  Split(at2) IsAtom(A)    Scan Gap -> at4  Split(at4) IsAtom(B)
//! after   Once {  Scan Gap -> at2  Split(at2) IsAtom(A) }  Scan Gap -> at4  Split(at4) IsAtom(B)
//! ```

use crate::plan::live::Rest;
use crate::plan::operand::{Amount, Var, Vars};
use crate::plan::step::{
    Once, Op, OpKind, Order, Reason, ScanKind, ScanProperty, Step, has_one_result,
};
use crate::plan::{Plan, Wanted};

pub fn plan(plan: &mut Plan) {
    steps(&mut plan.steps, &Rest::default(), plan.wanted);
}

fn steps(steps: &mut Vec<Step>, after: &Rest, wanted: Wanted) {
    let mut rests = after.after_each(steps, wanted);
    let mut index = 0;
    while index < steps.len() {
        let is_open = !steps[index].has_one_result()
            && !steps[index].has_effect()
            && rests[index].may_drop_choices();
        if is_open
            && let Some(length) = committed_length(&steps[index..], &rests[index..])
            && !steps[index..index + length]
                .iter()
                .any(Step::awaits_a_yield)
        {
            let inner = steps.drain(index..index + length).collect();
            steps.insert(
                index,
                Step::Once(Once {
                    steps: inner,
                    reason: Reason::Deduced,
                    exports: Vec::new(),
                }),
            );
            rests.drain(index..index + length - 1);
        }
        // Fewer rounds cannot pass the test for enough of them where the most have failed it.
        if let [Step::Repeat(repeat), next, ..] = &mut steps[index..]
            && repeat.is_checked_by(next)
            && !rests[index + 1].can_fail
        {
            repeat.order = Order::MOST_ONLY;
        }
        let (step, rest) = (&mut steps[index], &rests[index]);
        let inside = rest.inside(step, wanted);
        step.children_mut()
            .into_iter()
            .zip(inside)
            .for_each(|(inner, rest)| self::steps(inner, &rest, wanted));
        if !rest.can_fail {
            match step {
                Step::Alt(alt) => alt.is_exclusive = true,
                Step::Repeat(repeat) if repeat.order == Order::MostFirst => {
                    repeat.order = Order::MOST_ONLY;
                }
                _ => {}
            }
        }
        index += 1;
    }
}

/// How many of `steps`, which start with a choice, need give only their first result.
fn committed_length(steps: &[Step], rests: &[Rest]) -> Option<usize> {
    let mut defined = Vars::new();
    let mut ascending = Vars::from_iter(ascending_position(&steps[0]));
    for (index, (step, rest)) in steps.iter().zip(rests).enumerate() {
        if let Some(op) = step
            .as_op()
            .filter(|op| keeps_order(op, &ascending, &defined))
        {
            ascending.extend(op.outputs().last());
        }
        defined.extend(step.defines());
        // If nothing later can fail, the search never comes back anyway.
        if !rest.can_fail {
            let spares_a_stack = index == 0 && steps.len() > 1 && !matches!(step, Step::Scan(_));
            return spares_a_stack.then_some(1);
        }
        let tested: Vec<_> = defined.intersection(&rest.tested).collect();
        // An element that searches fails where it starts, so for `parse!` a later start fails farther.
        let is_noted = matches!(step.op_kind(), Some(OpKind::Trying { .. }));
        let is_before_gap = |&&at: &&Var| {
            !is_noted
                && ascending.contains(&at)
                && steps.get(index + 1).and_then(gap_start) == Some(at)
                && !rests[index + 1].tested.contains(&at)
        };
        if tested.is_empty() || (tested.len() == 1 && tested.iter().all(is_before_gap)) {
            return Some(index + 1);
        }
    }
    None
}

/// The position of a choice whose results come from left to right.
fn ascending_position(step: &Step) -> Option<Var> {
    match step {
        Step::Scan(scan) if scan.kind.is(ScanProperty::Ascending) => Some(scan.at()),
        Step::Repeat(repeat)
            if repeat.order == Order::FewestFirst && has_one_result(&repeat.body) =>
        {
            Some(repeat.carried[0].last)
        }
        _ => None,
    }
}

/// Whether `op` goes on from an ascending position, and never ends earlier for starting later.
fn keeps_order(op: &Op, ascending: &Vars, defined: &Vars) -> bool {
    use OpKind as K;
    matches!(
        op.kind,
        K::Split { .. }
            | K::Skip { .. }
            | K::StripRun { .. }
            | K::StripValue { .. }
            | K::One { .. }
            | K::Stretch { .. }
    ) && op.subject().is_some_and(|at| ascending.contains(&at))
        && op.other_reads().is_disjoint(defined)
}

/// Where `step` starts, if it matches any segment that ends where the rest needs it to.
fn gap_start(step: &Step) -> Option<Var> {
    match step {
        Step::Scan(scan) if matches!(scan.kind, ScanKind::Gap { .. }) => scan.kind.subject(),
        Step::Op(op) => match op.kind {
            OpKind::End { at, .. }
            | OpKind::Reach { at, .. }
            | OpKind::Last {
                at,
                count: Amount::Fixed(_),
                ..
            } => Some(at),
            _ => None,
        },
        Step::Repeat(repeat)
            if !repeat.needs_a_round && repeat.carried.len() == 1 && repeat.takes_anything() =>
        {
            repeat.carried[0].first.as_var()
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{assert_plan, assert_unchanged, naive, naive_of};
    use crate::tree::input::Macro;

    #[test]
    fn a_scan_before_a_gap_keeps_its_first_result() {
        let mut plan = naive(r#"text($ "a" $ "b" $)"#);
        super::plan(&mut plan);
        assert_plan(
            &plan,
            r#"Once { Scan Gap(start) -> at1 StripValue(at1, "a") -> at2 }
            Scan Gap(at2) -> at3 StripValue(at3, "b") -> at4 End(at4) -> at5 Accept[]"#,
        );
    }

    #[test]
    fn a_choice_whose_names_are_not_tested_keeps_its_first_result() {
        let mut plan = naive("(#deep(?x @ A) B) => x");
        super::plan(&mut plan);
        assert_plan(
            &plan,
            "Enter(subject) -> at1 IsProper(at1) HasLength(at1, 2) Split(at1) -> item2 at2
            Once { Scan Subtrees(item2) -> value3 item4 IsAtom(item4, A) }
            Split(at2) -> item5 at5 IsAtom(item5, B) IsEnd(at5) Accept[item4]",
        );
    }

    #[test]
    fn a_choice_is_resumed_for_a_test_an_effect_or_every_result() {
        assert_unchanged(naive("($ ?x $ ?x $)"), super::plan);
        assert_unchanged(naive("($ A {do count()} $ B $)"), super::plan);
        assert_unchanged(naive_of(Macro::MatchAll, "($ A $ B $) => ()"), super::plan);
    }
}
