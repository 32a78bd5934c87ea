//! A second pass over the same elements becomes part of the scan.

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
