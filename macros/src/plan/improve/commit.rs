//! A search that cannot gain from resuming does not resume.
//!
//! Two facts show that it cannot:
//! - Nothing that some steps bind is tested after them. Then the rest fails alike for each result.
//! - A scan is followed by a gap. A later result only starts the gap later, and the gap from the
//!   first result has tried all those positions already.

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
        if is_open && let Some(length) = committed_length(&steps[index..], &rests[index..]) {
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
        let is_before_gap = |&&at: &&Var| {
            ascending.contains(&at)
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
