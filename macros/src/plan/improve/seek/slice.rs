//! The scan for a gap in a slice.

use super::{Context, element_scan, needle};
use crate::plan::operand::Var;
use crate::plan::step::{ItemTest, OpKind, ScanKind, Step, reads};

/// The test of a longer window would rarely get to its end.
const LONGEST_WINDOW: usize = 4;

/// As [`super::text::scan`].
pub fn scan(from: Var, at: Var, later: &[Step], context: &Context) -> Option<(ScanKind, usize)> {
    let Some(elements @ ScanKind::Elements { item, next, .. }) = element_scan(from, at, later)
    else {
        // The scan borrows its needle, which the user's code would then not be free to change.
        let has_code = |step: &Step| {
            matches!(
                step.op_kind(),
                Some(OpKind::If { .. } | OpKind::IfLet { .. } | OpKind::Let { .. })
            )
        };
        let is_free = context.may_borrow && !later.iter().any(|step| step.contains(&has_code));
        return needle(from, at, later, context)
            .filter(|_| is_free)
            .map(|kind| (kind, 1));
    };
    let Some(test) = plain_test(later.get(1), item, &[at, item, next]) else {
        return Some((elements, 1));
    };
    let window = window(from, at, later, context);
    Some(window.unwrap_or((
        ScanKind::ElementsWhere {
            from,
            test,
            at,
            item,
            next,
        },
        2,
    )))
}

/// `step`, if it tests `item` and needs nothing that the scan `sets`.
fn plain_test(step: Option<&Step>, item: Var, sets: &[Var]) -> Option<ItemTest> {
    let test = step?.as_op().filter(|it| it.subject() == Some(item))?;
    let is_plain = match &test.kind {
        OpKind::Destructure { holes, .. } => holes.is_empty(),
        OpKind::Equals { value: other, .. } | OpKind::SameValue { earlier: other, .. } => {
            other.as_var().is_some_and(|var| !sets.contains(&var))
        }
        _ => false,
    };
    is_plain.then(|| ItemTest(test.clone()))
}

/// The scan that takes the elements side by side in `later`, up to the last with a plain test.
fn window(from: Var, at: Var, later: &[Step], context: &Context) -> Option<(ScanKind, usize)> {
    let read_beyond = context.read_beyond?;
    let (mut items, mut tests) = (Vec::new(), Vec::new());
    let (mut end, mut taken, mut longest) = (at, 0, None);
    while let Some(ScanKind::Elements { item, next, .. }) = element_scan(from, end, &later[taken..])
    {
        // The positions inside a window are not given.
        let is_read = |end| read_beyond.contains(&end) || reads(&later[taken + 1..]).contains(&end);
        if items.len() == LONGEST_WINDOW || (end != at && is_read(end)) {
            break;
        }
        items.push(item);
        (end, taken) = (next, taken + 1);
        // All of a window's tests are made, and a comparison may be dear.
        let is_cheap = |test: &ItemTest| matches!(test.0.kind, OpKind::Destructure { .. });
        if let Some(test) = plain_test(later.get(taken), item, &[]).filter(is_cheap) {
            tests.push(test);
            taken += 1;
            let (tests, items) = (tests.clone(), items.clone());
            longest = (items.len() > 1).then_some((
                ScanKind::WindowsWhere {
                    from,
                    tests,
                    at,
                    items,
                    next,
                },
                taken,
            ));
        }
    }
    longest
}
