//! Faster ways for a scan to reach the positions where what follows it can match.

use crate::plan::live::Rest;
use crate::plan::operand::{Amount, Chars, Operand, Var};
use crate::plan::step::{ItemTest, Need, Op, OpKind, Scan, ScanKind, Side, Step, reads};
use crate::plan::{Plan, Wanted};
use crate::tree::chars::CharSet;
use crate::tree::{Literal, Notation};

/// Puts steps into the forms that the later passes know.
pub fn reshape(plan: &mut Plan) {
    let read = reads(&plan.steps);
    let defined = plan.steps.iter().flat_map(Step::defines).map(|var| var.id);
    let mut last_id = read
        .iter()
        .map(|var| var.id)
        .max()
        .unwrap_or(0)
        .max(defined.max().unwrap_or(0));
    let is_passed_once = matches!(plan.wanted, Wanted::First | Wanted::Next);
    reshape_steps(&mut plan.steps, is_passed_once, &mut last_id);
}

/// `is_passed_once` if the search never comes back from the end of `steps`.
fn reshape_steps(steps: &mut Vec<Step>, is_passed_once: bool, last_id: &mut u32) {
    for step in steps.iter_mut() {
        let is_final =
            matches!(step, Step::Once(_)) || (is_passed_once && matches!(step, Step::Arms(_)));
        step.children_mut()
            .into_iter()
            .for_each(|inner| reshape_steps(inner, is_final, last_id));
        if let Some(stretch) = as_stretch(step) {
            *step = stretch.into();
        }
    }
    if is_passed_once {
        (0..steps.len()).for_each(|index| skip_first(steps, index, last_id));
    }
}

/// A repetition of one character that gives nothing back is a span.
fn as_stretch(step: &Step) -> Option<OpKind> {
    let Step::Repeat(repeat) = step else {
        return None;
    };
    let ([Step::Op(op)], [carried], true) = (
        &repeat.body[..],
        &repeat.carried[..],
        repeat.is_possessive(),
    ) else {
        return None;
    };
    let (side, set) = match &op.kind {
        OpKind::One { set, side, .. } => (*side, set.clone()),
        OpKind::StripValue {
            value: Operand::Literal(literal),
            ..
        } => match *literal.bytes() {
            [byte] if byte.is_ascii() => (Side::Members, CharSet::starting_with(byte).into()),
            _ => return None,
        },
        _ => return None,
    };
    let need = if repeat.needs_a_round {
        Need::AtLeastOne
    } else {
        Need::Nothing
    };
    let (at, end) = (carried.first.as_var()?, carried.last);
    (op.outputs() == [carried.next]).then_some(OpKind::Stretch {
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

pub fn choose_scans(plan: &mut Plan) {
    share_first_split(&mut plan.steps);
    Chooser {
        notation: plan.notation,
        wanted: plan.wanted,
    }
    .steps(&mut plan.steps, &Rest::default(), true);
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
    /// Unless `may_borrow`, a scan may be kept on a stack, and must not borrow the names of Rust code.
    fn steps(&self, steps: &mut Vec<Step>, after: &Rest, may_borrow: bool) {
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
            step.children_mut()
                .into_iter()
                .zip(inside)
                .for_each(|(inner, rest)| self.steps(inner, &rest, is_plain));
            if let Step::Scan(scan) = step
                && let ScanKind::Gap { from, .. } = scan.kind
            {
                let fused = match self.notation {
                    Notation::Text => {
                        text_scan(scan, from, later, rests.get(index + 1), may_borrow)
                    }
                    _ => self.element_scan(scan, from, later),
                };
                steps.drain(index + 1..=index + fused);
                rests.drain(index..index + fused);
            }
            index += 1;
        }
    }

    /// Makes `scan` do the work of the first of `later`, and says of how many.
    fn element_scan(&self, scan: &mut Scan, from: Var, later: &[Step]) -> usize {
        let op = |index: usize| later.get(index).and_then(Step::as_op);
        let Some(&OpKind::Split { at, item, next }) = op(0)
            .map(|op| &op.kind)
            .filter(|kind| kind.subject() == Some(scan.at()))
        else {
            return 0;
        };
        let is_plain_test = |test: &&Op| {
            test.subject() == Some(item)
                && match &test.kind {
                    OpKind::Destructure { holes, .. } => holes.is_empty(),
                    OpKind::Equals { value: other, .. }
                    | OpKind::SameValue { earlier: other, .. } => other
                        .as_var()
                        .is_some_and(|var| ![at, item, next].contains(&var)),
                    _ => false,
                }
        };
        let test = op(1)
            .filter(is_plain_test)
            .filter(|_| self.notation == Notation::Slice && scan.memo.is_none());
        scan.kind = match test.cloned().map(ItemTest) {
            Some(test) => ScanKind::ElementsWhere {
                from,
                test,
                at,
                item,
                next,
            },
            None => ScanKind::Elements {
                from,
                at,
                item,
                next,
            },
        };
        1 + usize::from(test.is_some())
    }
}

/// As [`Chooser::element_scan`]. `rest` is what follows the first of `later`.
fn text_scan(
    scan: &mut Scan,
    from: Var,
    later: &[Step],
    rest: Option<&Rest>,
    may_borrow: bool,
) -> usize {
    let at = scan.at();
    // A memo must see every position, or the same long leap could be made from each.
    if scan.memo.is_some() {
        return 0;
    }
    let next = later
        .first()
        .and_then(Step::as_op)
        .filter(|op| op.subject() == Some(at) && !op.other_reads().contains(&at));
    let is_usable = |set: &Chars| may_borrow || set.tests.is_empty();
    scan.kind = match next.map(|op| op.kind.clone()) {
        // Every start inside one span ends where the first does.
        Some(OpKind::Stretch {
            set,
            side: Side::Members,
            need: Need::AtLeastOne,
            end,
            ..
        }) if is_usable(&set)
            && rest.is_some_and(|rest| rest.may_drop_choices() && !rest.tested.contains(&at)) =>
        {
            scan.kind = match rare_follower(&set, &later[1..], end).map(Chars::from) {
                Some(followers) => ScanKind::SpansBefore {
                    from,
                    set,
                    followers,
                    at,
                    end,
                },
                None => ScanKind::Spans { from, set, at, end },
            };
            return 1;
        }
        Some(
            OpKind::Stretch {
                set,
                side: Side::Members,
                need: Need::AtLeastOne,
                ..
            }
            | OpKind::One {
                set,
                side: Side::Members,
                ..
            },
        ) if is_usable(&set) => ScanKind::BeforeMembers { from, set, at },
        Some(OpKind::StripValue { value: text, .. }) if is_needle(&text) => {
            ScanKind::BeforeText { from, text, at }
        }
        _ => match first_characters(later, at).map(Chars::from) {
            Some(set) => ScanKind::BeforeMembers { from, set, at },
            None => return 0,
        },
    };
    0
}

fn is_needle(text: &Operand) -> bool {
    match text {
        Operand::Literal(Literal::Str(literal)) => literal.len() > 1,
        _ => text.as_var().is_some(),
    }
}

/// The characters that must follow a span of `set`, if it pays to look for them first. A blank or
/// a letter is likely to be as common as the spans are.
fn rare_follower(set: &Chars, later: &[Step], end: Var) -> Option<CharSet> {
    let listed = set.known()?;
    let is_common = |character: char| character == ' ' || character.is_ascii_lowercase();
    first_characters(later, end).filter(|next| {
        listed.is_ascii()
            && next.is_few()
            && next.is_disjoint(listed)
            && !next.members().any(is_common)
    })
}

/// The characters, one of which must come at `at` for `steps` to succeed or to have an effect.
fn first_characters(steps: &[Step], at: Var) -> Option<CharSet> {
    let (step, later) = steps.split_first()?;
    let union = |all: Vec<Option<CharSet>>| {
        all.into_iter()
            .try_fold(CharSet::default(), |set, more| Some(set.union(&more?)))
    };
    let own = match step {
        Step::Op(op) if op.subject() == Some(at) => match &op.kind {
            OpKind::StripValue {
                value: Operand::Literal(literal),
                ..
            } => literal
                .bytes()
                .first()
                .map(|&byte| CharSet::starting_with(byte)),
            OpKind::One {
                set,
                side: Side::Members,
                ..
            }
            | OpKind::Stretch {
                set,
                side: Side::Members,
                need: Need::AtLeastOne,
                ..
            } => set.known().cloned(),
            OpKind::Stretch {
                set,
                side: Side::Members,
                need: Need::Nothing,
                end,
                ..
            } => set
                .known()
                .and_then(|set| Some(first_characters(later, *end)?.union(set))),
            _ => None,
        },
        Step::Once(once) => first_characters(&once.steps, at),
        Step::Arms(arms) => union(arms.iter().map(|arm| first_characters(arm, at)).collect()),
        Step::Alt(alt) => {
            let of_branch = |branch: &crate::plan::step::Branch| {
                let is_empty =
                    branch.steps.is_empty() && branch.results.first() == Some(&at.into());
                if is_empty {
                    first_characters(later, alt.outputs[0])
                } else {
                    first_characters(&branch.steps, at)
                }
            };
            union(alt.branches.iter().map(of_branch).collect())
        }
        Step::Repeat(repeat) if repeat.carried[0].first == at.into() => {
            let round = first_characters(&repeat.body, repeat.carried[0].current);
            if repeat.needs_a_round {
                round
            } else {
                union(vec![round, first_characters(later, repeat.carried[0].last)])
            }
        }
        _ => None,
    };
    if own.is_some() || step.has_effect() {
        own
    } else {
        first_characters(later, at)
    }
}
