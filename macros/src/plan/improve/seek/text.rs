//! The scan for a gap in text.

use super::{Context, needle};
use crate::plan::filter::bytes::ByteSet;
use crate::plan::filter::classes::Known;
use crate::plan::filter::{Filter, Test, first_characters};
use crate::plan::operand::{Chars, Var};
use crate::plan::step::{Need, OpKind, ScanKind, Side, Step};

/// A scan for a shorter match is over as soon as a test of the length would be.
const LONG_MATCH: usize = 16;

/// The test that enough text is left after `from`, if that is worth making before a scan.
pub fn room(from: Var, filter: &Filter) -> Option<OpKind> {
    let count = filter.least.min(u16::MAX.into());
    (count >= LONG_MATCH).then_some(OpKind::HasRoom { at: from, count })
}

/// A quicker scan from `from` to `at`, and how many of `later` it does the work of.
pub fn scan(
    from: Var,
    at: Var,
    later: &[Step],
    filter: Option<Filter>,
    context: &Context,
) -> Option<(ScanKind, usize)> {
    if let Some(occurrences) = needle(from, at, later, context) {
        return Some((occurrences, 1));
    }
    let first = later.first().and_then(Step::as_op);
    let first = first.filter(|op| op.subject() == Some(at) && !op.other_reads().contains(&at));
    let (set, end) = match first.map(|op| &op.kind) {
        Some(OpKind::One {
            set,
            side: Side::Members,
            ..
        }) => (Some(set), None),
        Some(OpKind::Stretch {
            set,
            side: Side::Members,
            need: Need::AtLeastOne,
            end,
            ..
        }) => (Some(set), Some(*end)),
        _ => (None, None),
    };
    let set = set
        .filter(|set| context.may_borrow || set.tests.is_empty())
        .cloned();
    let class = filter.as_ref().and_then(Filter::as_class);
    // A set finds its own members as quickly as a filter finds their first bytes.
    let filter = filter.filter(|_| class.is_none() || set.is_none());
    // Every start inside one span ends where the first does.
    let is_start_idle =
        (context.after_first).is_some_and(|it| it.may_drop_choices() && !it.tested.contains(&at));
    if let (Some(set), Some(end), true) = (set.clone(), end, is_start_idle) {
        if let Some(follower) = follower(&set, filter.as_ref(), &later[1..], end) {
            return Some((
                ScanKind::SpansBefore {
                    from,
                    set,
                    follower,
                    at,
                    end,
                },
                1,
            ));
        }
        return Some((
            ScanKind::Spans {
                from,
                set,
                filter,
                at,
                end,
            },
            1,
        ));
    }
    let ascii = class.and_then(ByteSet::as_ascii).map(Chars::from);
    let kind = match (filter, ascii) {
        (Some(filter), None) => ScanKind::Filtered { from, filter, at },
        (_, ascii) => ScanKind::BeforeMembers {
            from,
            set: ascii.or(set)?,
            at,
        },
    };
    Some((kind, 0))
}

/// The landmark of `filter`, if it can stand only just where a span of `set` ends.
fn follower(set: &Chars, filter: Option<&Filter>, later: &[Step], end: Var) -> Option<Test> {
    let members = Known::of(set).filter(|it| !it.is_open)?.members;
    let test = filter?.after_span_of(&members)?;
    (first_characters(later, end)?.is_disjoint(&members)).then(|| test.clone())
}
