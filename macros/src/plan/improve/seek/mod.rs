//! A gap goes straight to the positions at which what follows it can match.
//!
//! The naive search tries the rest of the pattern after a gap at every position. This pass gives
//! the gap a scan that passes over positions quickly, and often does the next step's work too:
//!
//! ```text
//! [.., 0, ..]
//!
//! Scan Gap(start) -> at1
//! Split(at1) -> item2 at2        =>    Scan ElementsWhere(start, Destructure(item2, 0)) -> at1 item2 at2
//! Destructure(item2, 0)
//! ```
//!
//! That is sound because a scan leaves out only positions at which the search would fail before it
//! has any effect, and gives the others in the same order.
//!
//! | after the gap | the scan |
//! |---|---|
//! | any element of a list or slice | `Elements`, or `ElementsWhere` if a plain test of a slice's element follows, or `WindowsWhere` if several do |
//! | a run that Rust code gives | `Occurrences` |
//! | a span of text | `Spans`, which tries only the first start in each span, as all end alike; or `SpansBefore`, which finds a rare end first |
//! | other text | `BeforeMembers` or `Filtered`, as [`crate::plan::filter`] chooses |
//!
//! [`reshape`] runs before memos are placed, and [`choose_scans`] after. A scan with a memo is left
//! to visit every position: the memo ends it only at a position that an earlier scan has visited.

mod slice;
mod text;

use super::runs;
use crate::plan::filter::Filter;
use crate::plan::live::Rest;
use crate::plan::operand::{Amount, Operand, Var, Vars};
use crate::plan::step::{Need, Needle, OpKind, ScanKind, Step, reads};
use crate::plan::{Plan, Wanted};
use crate::tree::Notation;

/// Puts steps into the forms that the later passes know.
pub fn reshape(plan: &mut Plan) {
    let mut last_id = highest_id(&plan.steps);
    let ends_search = matches!(plan.wanted, Wanted::First | Wanted::Next);
    reshape_steps(&mut plan.steps, ends_search, &mut last_id);
}

/// Of any variable that `steps` read or set, at any depth.
fn highest_id(steps: &[Step]) -> u32 {
    let own = steps.iter().flat_map(Step::defines).chain(reads(steps));
    let inner = steps.iter().flat_map(Step::children);
    let ids = own.map(|var| var.id).chain(inner.map(|it| highest_id(it)));
    ids.max().unwrap_or(0)
}

/// `ends_search` if the search never comes back from the end of `steps`.
fn reshape_steps(steps: &mut Vec<Step>, ends_search: bool, last_id: &mut u32) {
    for step in steps.iter_mut() {
        let is_final =
            matches!(step, Step::Once(_)) || (ends_search && matches!(step, Step::Arms(_)));
        step.children_mut()
            .into_iter()
            .for_each(|inner| reshape_steps(inner, is_final, last_id));
        if let Some(stretch) = as_stretch(step) {
            *step = stretch.into();
        }
        if let Step::Once(once) = step
            && let [only @ Step::Op(_)] = &once.steps[..]
        {
            *step = only.clone();
        }
    }
    if ends_search {
        (0..steps.len()).for_each(|index| skip_first(steps, index, last_id));
    }
}

/// A repetition of one character that gives nothing back is a span.
fn as_stretch(step: &Step) -> Option<OpKind> {
    let Step::Repeat(repeat) = step else {
        return None;
    };
    let (set, side) = runs::characters(repeat).filter(|_| repeat.is_possessive())?;
    let need = if repeat.needs_a_round {
        Need::AtLeastOne
    } else {
        Need::Nothing
    };
    let (at, end) = (repeat.carried[0].first.as_var()?, repeat.carried[0].last);
    Some(OpKind::Stretch {
        at,
        set,
        side,
        need,
        end,
    })
}

/// `$ $3 A` skips three elements, scans for `A`, and only then finds where the three began.
fn skip_first(steps: &mut Vec<Step>, index: usize, last_id: &mut u32) {
    let end = steps.len() - usize::from(matches!(steps.last(), Some(Step::Accept(_))));
    let Some([Step::Scan(scan), Step::Op(skip), later @ ..]) = steps.get_mut(index..end) else {
        return;
    };
    let (
        &ScanKind::Gap { from, at: between },
        &OpKind::Skip {
            at,
            count: count @ Amount::Fixed(_),
            next: found,
        },
    ) = (&scan.kind, &skip.kind)
    else {
        return;
    };
    if at != between || reads(later).contains(&between) || later.iter().any(Step::has_effect) {
        return;
    }
    *last_id += 1;
    let skipped = Var {
        id: *last_id,
        ..between
    };
    skip.kind = OpKind::Skip {
        at: from,
        count,
        next: skipped,
    };
    scan.kind = ScanKind::Gap {
        from: skipped,
        at: found,
    };
    let back = OpKind::Back {
        at: from,
        later: found,
        count,
        next: between,
    };
    steps.swap(index, index + 1);
    steps.insert(end, back.into());
}

struct Chooser {
    notation: Notation,
    wanted: Wanted,
}

/// What the choice of a scan depends on, besides the steps after it.
struct Context<'r> {
    /// False where a scan may be kept on a stack, and must not borrow the names of Rust code.
    may_borrow: bool,
    after_scan: &'r Rest,
    /// The rest after the step that follows the scan.
    after_first: Option<&'r Rest>,
    /// What is read after the steps that the scan is one of, where that is known.
    read_beyond: Option<&'r Vars>,
}

pub fn choose_scans(plan: &mut Plan) {
    share_first_split(&mut plan.steps);
    // Only the windows of a slice ask what is read later.
    let read_beyond = (plan.notation == Notation::Slice).then(Vars::new);
    Chooser {
        notation: plan.notation,
        wanted: plan.wanted,
    }
    .steps(
        &mut plan.steps,
        &Rest::default(),
        true,
        read_beyond.as_ref(),
    );
}

/// If every arm of a `find_all!` takes an element first, the scan can hand it over.
fn share_first_split(steps: &mut Vec<Step>) {
    let [Step::Scan(_), Step::Arms(arms)] = &mut steps[..] else {
        return;
    };
    let first = |arm: &[Step]| {
        arm.first()?
            .as_op()
            .filter(|op| matches!(op.kind, OpKind::Split { .. }))
            .cloned()
    };
    if let Some(split) = arms
        .first()
        .and_then(|arm| first(arm))
        .filter(|split| arms.iter().all(|arm| first(arm).as_ref() == Some(split)))
    {
        for arm in arms {
            arm.remove(0);
        }
        steps.insert(1, Step::Op(split));
    }
}

impl Chooser {
    fn steps(
        &self,
        steps: &mut Vec<Step>,
        after: &Rest,
        may_borrow: bool,
        read_beyond: Option<&Vars>,
    ) {
        let mut rests = after.after_each(steps, self.wanted);
        let mut index = 0;
        while index < steps.len() {
            let (front, later) = steps.split_at_mut(index + 1);
            let step = &mut front[index];
            let inside = rests[index].inside(step, self.wanted);
            let is_plain = matches!(step, Step::Once(_) | Step::Not(_) | Step::Arms(_));
            // What follows a `Once` may still test where its scan stopped.
            let inside = if let Step::Once(_) = step {
                vec![Rest {
                    tested: rests[index].tested.clone(),
                    ..Rest::default()
                }]
            } else {
                inside
            };
            let read_later = read_beyond
                .filter(|_| is_plain)
                .map(|it| it | &reads(later));
            for (inner, rest) in step.children_mut().into_iter().zip(inside) {
                self.steps(inner, &rest, is_plain, read_later.as_ref());
            }
            if let Step::Scan(scan) = step
                && let ScanKind::Gap { from, at } = scan.kind
            {
                let context = Context {
                    may_borrow,
                    after_scan: &rests[index],
                    after_first: rests.get(index + 1),
                    read_beyond,
                };
                let notation = from.notation_in(self.notation);
                let mut room = None;
                let chosen = match (notation, scan.memo) {
                    (Notation::Text, None) => {
                        let filter = Filter::of(later, at);
                        room = filter.as_ref().and_then(|it| text::room(from, it));
                        text::scan(from, at, later, filter, &context)
                    }
                    (Notation::Text, Some(_)) => None,
                    (Notation::Slice, None) => slice::scan(from, at, later, &context),
                    _ => element_scan(from, at, later).map(|kind| (kind, 1)),
                };
                if let Some((kind, taken)) = chosen {
                    scan.kind = kind;
                    steps.drain(index + 1..=index + taken);
                    rests.drain(index..index + taken);
                }
                if let Some(room) = room {
                    steps.insert(index, room.into());
                    rests.insert(index, Rest::default());
                    index += 1;
                }
            }
            index += 1;
        }
    }
}

/// The scan from `from` to `at` that also takes the element there, if the first of `later` does.
fn element_scan(from: Var, at: Var, later: &[Step]) -> Option<ScanKind> {
    match *later.first()?.op_kind()? {
        OpKind::Split {
            at: split,
            item,
            next,
        } if split == at => Some(ScanKind::Elements {
            from,
            at,
            item,
            next,
        }),
        _ => None,
    }
}

/// The scan for a run that Rust code gives, if that is the first of `later` and stays the same.
fn needle(from: Var, at: Var, later: &[Step], context: &Context) -> Option<ScanKind> {
    let op = later
        .first()?
        .as_op()
        .filter(|op| op.subject() == Some(at))?;
    let OpKind::StripValue { value, next, .. } = op.kind.clone() else {
        return None;
    };
    let is_steady = match value {
        // Only an effect, or the body run for an earlier result, could change what the code gives.
        Operand::Code(_) => context.after_scan.may_drop_choices() && !value.vars().contains(&at),
        _ => value.as_var().is_some(),
    };
    let needle = Needle {
        value,
        span: op.span,
    };
    is_steady.then_some(ScanKind::Occurrences {
        from,
        needle,
        at,
        next,
    })
}

#[cfg(test)]
mod tests {
    use super::{choose_scans, reshape};
    use crate::plan::testing::{assert_plan, assert_unchanged, naive, naive_of};
    use crate::tree::input::Macro;

    #[track_caller]
    fn assert_chosen(pattern: &str, expected: &str) {
        let mut plan = naive(pattern);
        reshape(&mut plan);
        choose_scans(&mut plan);
        assert_plan(&plan, expected);
    }

    #[test]
    fn a_scan_of_a_slice_takes_and_tests_its_element() {
        assert_chosen(
            "[.., 0, ..]",
            "Scan ElementsWhere(start, Destructure(item2, 0)) -> at1 item2 at2
            End(at2) -> at3
            Accept[]",
        );
    }

    #[test]
    fn plain_tests_side_by_side_are_one_window() {
        assert_chosen(
            "[.., 0, _, 2, ..]",
            "HasRoom(start, 3)
            Scan WindowsWhere(start, [Destructure(item2, 0) Destructure(item4, 2)]) -> at1 item2 item3 item4 at4
            End(at4) -> at5
            Accept[]",
        );
    }

    #[test]
    fn text_too_short_for_a_long_match_is_not_scanned() {
        assert_chosen(
            r#"text($ "Q" $20 $)"#,
            r#"HasRoom(start, 21)
            Scan BeforeMembers(start, 'Q') -> at1
            StripValue(at1, "Q") -> at2
            Skip(at2, 20) -> at3
            End(at3) -> at4
            Accept[]"#,
        );
    }

    #[test]
    fn a_fixed_skip_goes_before_the_scan() {
        assert_chosen(
            "(??front $3 A $) => front",
            "Enter(subject) -> at1
            IsProper(at1)
            HasRoom(at1, 4)
            Skip(at1, 3) -> at6
            Scan Elements(at6) -> at3 item4 at4
            IsAtom(item4, A)
            End(at4) -> at5
            Back(at1, at3, 3) -> at2
            Accept[at1..at2]",
        );
    }

    #[test]
    fn a_span_is_tried_once_unless_its_start_is_tested() {
        assert_chosen(
            r#"text($ #many1('a'..='z') "://" $)"#,
            r#"Scan SpansBefore(start, 'a'..='z', [:] at 0, [/] at 1, [/] at 2) -> at1 at4
            StripValue(at4, "://") -> at5
            End(at5) -> at6
            Accept[]"#,
        );
        assert_chosen(
            "text($ x @ #span('a'..='z') {if x.len() == 2} $)",
            "Scan BeforeMembers(start, 'a'..='z') -> at1
            Stretch(at1, 'a'..='z', Members, AtLeastOne) -> at2
            If({at1..at2})
            End(at2) -> at3
            Accept[]",
        );
    }

    #[test]
    fn a_needle_is_evaluated_once_unless_an_effect_may_change_it() {
        let mut plan = naive_of(Macro::FindAll, "text({needle}) => ()");
        choose_scans(&mut plan);
        assert_plan(
            &plan,
            "Scan Occurrences(at1, {}) -> at2 at3 Accept[at2 at3]",
        );
        let changing = naive_of(Macro::FindAll, "text({needle} {do needle.pop()}) => ()");
        assert_unchanged(changing, choose_scans);
    }
}
