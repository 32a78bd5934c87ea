//! Work beside a scan becomes part of it, or goes away.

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
