//! Work beside a scan becomes part of it, or goes away.
//!
//! | function | does | because |
//! |---|---|---|
//! | [`trail`] | a step back from a list's scan becomes a second position that the scan moves along | both start the same distance apart, and each moves one element a round |
//! | [`open_ends`] | a scan up to the end of the subject stops counting its elements | it stops at the end anyway |
//! | [`keep_while_scanning`] | the scan of `replace_all!` copies each element at which nothing matches | those are just the elements between matches, and no effect can see when they are copied |
//!
//! The first, for `(??front $3 A $)` after `seek` has moved the skip before the scan:
//!
//! ```text
//! Skip(at1, 3) -> at6                         Skip(at1, 3) -> at6
//! Scan Elements(at6) -> at3 item4 at4    =>   Scan ElementsAhead(at6, at1) -> at3 item4 at4 at2
//! IsAtom(item4, A)                            IsAtom(item4, A)
//! Back(at1, at3, 3) -> at2
//! ```

use crate::plan::Plan;
use crate::plan::operand::Vars;
use crate::plan::step::{Op, OpKind, Scan, ScanKind, Step};

/// A list has no links back, so the position a few elements before a scan's is carried along.
pub fn trail(steps: &mut Vec<Step>) {
    for step in steps.iter_mut() {
        step.children_mut().into_iter().for_each(trail);
    }
    for index in (0..steps.len()).rev() {
        // Only `skip_first` steps back, by as much as it moved the start of the scan on.
        let Some(&OpKind::Back {
            at: behind,
            later,
            next: trailing,
            ..
        }) = steps[index].op_kind()
        else {
            continue;
        };
        let scan = steps[..index].iter_mut().find_map(|step| match step {
            Step::Scan(scan) if scan.at() == later => Some(scan),
            _ => None,
        });
        if let Some(scan) = scan
            && let ScanKind::Elements {
                from,
                at,
                item,
                next,
            } = scan.kind
        {
            scan.kind = ScanKind::ElementsAhead {
                from,
                behind,
                at,
                item,
                next,
                trailing,
            };
            steps.remove(index);
        }
    }
}

/// An `#any_order` that reaches to an end of the subject need not count its elements.
pub fn open_ends(plan: &mut Plan) {
    open(&mut plan.steps, &mut Vars::new());
}

fn open(steps: &mut [Step], ends: &mut Vars) {
    for step in steps {
        match step {
            Step::Op(Op {
                kind: OpKind::End { end, .. },
                ..
            }) => _ = ends.insert(*end),
            Step::Scan(Scan {
                kind: ScanKind::Within { to, .. },
                ..
            }) => _ = to.take_if(|to| ends.contains(to)),
            // Branches reuse the names of variables, so each gets a set of its own.
            _ => (step.children_mut().into_iter()).for_each(|inner| open(inner, &mut ends.clone())),
        }
    }
}

/// A search that looks at every element before its match may as well copy them.
pub fn keep_while_scanning(steps: &mut [Step]) {
    if let [Step::Scan(scan), later @ ..] = steps
        && let ScanKind::Elements {
            from,
            at,
            item,
            next,
        } = scan.kind
        && scan.memo.is_none()
        && !later.iter().any(Step::has_effect)
    {
        scan.kind = ScanKind::Keeping {
            from,
            at,
            item,
            next,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::super::seek;
    use super::{keep_while_scanning, open_ends, trail};
    use crate::plan::Plan;
    use crate::plan::testing::{assert_plan, assert_unchanged, naive, naive_of};
    use crate::tree::input::Macro;

    fn sought(mut plan: Plan) -> Plan {
        seek::reshape(&mut plan);
        seek::choose_scans(&mut plan);
        plan
    }

    #[test]
    fn a_step_back_is_carried_along() {
        let mut plan = sought(naive("(??front $3 A $) => front"));
        trail(&mut plan.steps);
        assert_plan(
            &plan,
            "Enter(subject) -> at1
            IsProper(at1)
            HasRoom(at1, 4)
            Skip(at1, 3) -> at6
            Scan ElementsAhead(at6, at1) -> at3 item4 at4 at2
            IsAtom(item4, A)
            End(at4) -> at5
            Accept[at1..at2]",
        );
    }

    #[test]
    fn only_a_scan_to_the_end_stops_counting() {
        let mut plan = naive("[#any_order(0, ..)]");
        open_ends(&mut plan);
        assert_plan(
            &plan,
            "Skip(start, 1) -> at1
            End(at1) -> at2
            Scan Within(start) -> at3 item4 at4
            Destructure(item4, 0)
            Accept[]",
        );
        assert_unchanged(naive("[#any_order(0, ..), 1]"), open_ends);
    }

    #[test]
    fn elements_are_copied_on_the_way_unless_an_effect_could_tell() {
        let keep = |plan: &mut Plan| keep_while_scanning(&mut plan.steps);
        let mut plan = sought(naive_of(Macro::ReplaceAll, "[x, x] => [x]"));
        keep(&mut plan);
        assert_plan(
            &plan,
            "Scan Keeping(at1) -> at2 item3 at3
            Split(at3) -> item4 at4
            SameValue(item4, item3)
            Accept[at2 at4 item3]",
        );
        let noisy = naive_of(Macro::ReplaceAll, "[x, {do f()}, x] => [x]");
        assert_unchanged(sought(noisy), keep);
    }
}
