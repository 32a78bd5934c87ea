//! Work beside a scan becomes part of it, or goes away.

use crate::plan::operand::Vars;
use crate::plan::step::{OpKind, ScanKind, Step};

/// A list has no links back, so the position a few elements before a scan's is carried along.
pub fn trail(steps: &mut Vec<Step>) {
    for step in steps.iter_mut() {
        step.children_mut().into_iter().for_each(trail);
    }
    for index in (0..steps.len()).rev() {
        let (earlier, [Step::Op(back), ..]) = steps.split_at_mut(index) else {
            continue;
        };
        if back.kind != OpKind::Back {
            continue;
        }
        // Only `skip_first` steps back, by as much as it moved the start of the scan on.
        let scan = earlier.iter_mut().find_map(|step| match step {
            Step::Scan(scan) if back.inputs[1] == scan.outputs[0].into() => Some(scan),
            _ => None,
        });
        if let Some(scan) = scan.filter(|it| it.kind == ScanKind::Elements && it.inputs.len() == 1)
        {
            scan.inputs.push(back.inputs[0].clone());
            scan.outputs.push(back.outputs[0]);
            steps.remove(index);
        }
    }
}

/// An `#any_order` that reaches to one of the `ends` of the subject need not count its elements.
pub fn open_ends(steps: &mut [Step], ends: &mut Vars) {
    for step in steps {
        match step {
            Step::Op(op) if op.kind == OpKind::End => ends.extend(&op.outputs),
            Step::Scan(scan) if scan.kind == ScanKind::Within => {
                if scan.inputs[1].as_var().is_some_and(|to| ends.contains(&to)) {
                    scan.inputs.pop();
                }
            }
            // Branches reuse the names of variables, so each gets a set of its own.
            _ => (step.children_mut().into_iter())
                .for_each(|inner| open_ends(inner, &mut ends.clone())),
        }
    }
}

/// A search that looks at every element before its match may as well copy them.
pub fn keep_while_scanning(steps: &mut [Step]) {
    if let [Step::Scan(scan), later @ ..] = steps
        && scan.kind == ScanKind::Elements
        && scan.memo.is_none()
        && !later.iter().any(Step::has_effect)
    {
        scan.kind = ScanKind::Keeping;
    }
}
