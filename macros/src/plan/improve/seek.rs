//! Faster ways for a scan to reach the positions where what follows it can match.

use crate::plan::live::Rest;
use crate::plan::operand::{Operand, Var};
use crate::plan::step::{Need, Op, OpKind, Scan, ScanKind, Side, Step, reads};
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
            *step = Step::Op(stretch);
        }
    }
    if is_passed_once {
        (0..steps.len()).for_each(|index| skip_first(steps, index, last_id));
    }
}

/// A repetition of one character that gives nothing back is a span.
fn as_stretch(step: &Step) -> Option<Op> {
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
    let (side, set) = match (&op.kind, &op.inputs[1..]) {
        (OpKind::One(side), [set]) => (*side, set.clone()),
        (OpKind::StripValue, [Operand::Literal(literal)]) => match *literal.bytes() {
            [byte] if byte.is_ascii() => (
                Side::Members,
                Operand::Set(CharSet::starting_with(byte), Vec::new()),
            ),
            _ => return None,
        },
        _ => return None,
    };
    let need = if repeat.needs_a_round {
        Need::AtLeastOne
    } else {
        Need::Nothing
    };
    (op.outputs == [carried.next]).then(|| {
        Op::new(
            OpKind::Stretch(side, need),
            vec![carried.first.clone(), set],
            vec![carried.last],
        )
    })
}

/// `$ $3 A` skips three elements, scans for `A`, and only then finds where the three began.
fn skip_first(steps: &mut Vec<Step>, index: usize, last_id: &mut u32) {
    let end = steps.len() - usize::from(matches!(steps.last(), Some(Step::Accept(_))));
    let Some([Step::Scan(scan), Step::Op(skip), later @ ..]) = steps.get_mut(index..end) else {
        return;
    };
    let between = scan.outputs[0];
    let read = reads(later);
    let is_fixed_skip = skip.kind == OpKind::Skip
        && skip.subject() == Some(between)
        && matches!(skip.inputs[1], Operand::Number(_));
    if scan.kind != ScanKind::Gap
        || !is_fixed_skip
        || read.contains(&between)
        || later.iter().any(Step::has_effect)
    {
        return;
    }
    *last_id += 1;
    let (from, found, skipped) = (
        scan.inputs[0].clone(),
        skip.outputs[0],
        Var {
            id: *last_id,
            ..between
        },
    );
    let back = Op::new(
        OpKind::Back,
        vec![from.clone(), found.into(), skip.inputs[1].clone()],
        vec![between],
    );
    (skip.inputs[0], skip.outputs[0]) = (from, skipped);
    (scan.inputs[0], scan.outputs[0]) = (skipped.into(), found);
    steps.swap(index, index + 1);
    steps.insert(end, Step::Op(back));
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
            .filter(|op| op.kind == OpKind::Split)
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
                && scan.kind == ScanKind::Gap
            {
                let fused = match self.notation {
                    Notation::Text => text_scan(scan, later, rests.get(index + 1), may_borrow),
                    _ => self.element_scan(scan, later),
                };
                steps.drain(index + 1..=index + fused);
                rests.drain(index..index + fused);
            }
            index += 1;
        }
    }

    /// Makes `scan` do the work of the first of `later`, and says of how many.
    fn element_scan(&self, scan: &mut Scan, later: &[Step]) -> usize {
        let at = scan.outputs[0];
        let op = |index: usize| later.get(index).and_then(Step::as_op);
        let Some(split) = op(0).filter(|op| op.kind == OpKind::Split && op.subject() == Some(at))
        else {
            return 0;
        };
        scan.outputs.extend(&split.outputs);
        let is_plain_test = |test: &&Op| {
            let is_invariant = |input: &Operand| {
                input
                    .as_var()
                    .is_some_and(|var| !scan.outputs.contains(&var))
            };
            matches!(
                test.kind,
                OpKind::Destructure(_) | OpKind::Equals | OpKind::SameValue
            ) && test.outputs.is_empty()
                && test.subject() == Some(split.outputs[0])
                && test.inputs[1..].iter().all(is_invariant)
        };
        let test = op(1)
            .filter(is_plain_test)
            .filter(|_| self.notation == Notation::Slice && scan.memo.is_none());
        scan.kind = test
            .cloned()
            .map_or(ScanKind::Elements, ScanKind::ElementsWhere);
        1 + usize::from(test.is_some())
    }
}

/// As [`Chooser::element_scan`]. `rest` is what follows the first of `later`.
fn text_scan(scan: &mut Scan, later: &[Step], rest: Option<&Rest>, may_borrow: bool) -> usize {
    let at = scan.outputs[0];
    // A memo must see every position, or the same long leap could be made from each.
    if scan.memo.is_some() {
        return 0;
    }
    let is_invariant = |input: &Operand| {
        !input.vars().contains(&at)
            && (may_borrow || !matches!(input, Operand::Set(_, tests) if !tests.is_empty()))
    };
    let next = later
        .first()
        .and_then(Step::as_op)
        .filter(|op| op.subject() == Some(at) && op.inputs[1..].iter().all(is_invariant));
    let mut fused = 0;
    let (kind, wanted) = match next.map(|op| (op, &op.kind, &op.inputs[1..])) {
        // Every start inside one span ends where the first does.
        Some((op, OpKind::Stretch(Side::Members, Need::AtLeastOne), [set]))
            if rest.is_some_and(|rest| rest.may_drop_choices() && !rest.tested.contains(&at)) =>
        {
            scan.outputs.push(op.outputs[0]);
            if let Some(next) = rare_follower(set, &later[1..], op.outputs[0]) {
                scan.kind = ScanKind::SpansBefore;
                scan.inputs
                    .extend([set.clone(), Operand::Set(next, Vec::new())]);
                return 1;
            }
            fused = 1;
            (ScanKind::Spans, set.clone())
        }
        Some((
            _,
            OpKind::Stretch(Side::Members, Need::AtLeastOne) | OpKind::One(Side::Members),
            [set],
        )) => (ScanKind::BeforeMembers, set.clone()),
        Some((_, OpKind::StripValue, [text @ Operand::Var(_)])) => {
            (ScanKind::BeforeText, text.clone())
        }
        Some((_, OpKind::StripValue, [text @ Operand::Literal(Literal::Str(literal))]))
            if literal.len() > 1 =>
        {
            (ScanKind::BeforeText, text.clone())
        }
        _ => match first_characters(later, at) {
            Some(set) => (ScanKind::BeforeMembers, Operand::Set(set, Vec::new())),
            None => return 0,
        },
    };
    scan.kind = kind;
    scan.inputs.push(wanted);
    fused
}

/// The characters that must follow a span of `set`, if it pays to look for them first. A blank or
/// a letter is likely to be as common as the spans are.
fn rare_follower(set: &Operand, later: &[Step], end: Var) -> Option<CharSet> {
    let Operand::Set(listed, tests) = set else {
        return None;
    };
    let is_common = |character: char| character == ' ' || character.is_ascii_lowercase();
    first_characters(later, end).filter(|next| {
        tests.is_empty()
            && listed.is_ascii()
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
        Step::Op(op) if op.subject() == Some(at) => match (&op.kind, &op.inputs[1..]) {
            (OpKind::StripValue, [Operand::Literal(literal)]) => literal
                .bytes()
                .first()
                .map(|&byte| CharSet::starting_with(byte)),
            (
                OpKind::One(Side::Members) | OpKind::Stretch(Side::Members, Need::AtLeastOne),
                [Operand::Set(set, tests)],
            ) if tests.is_empty() => Some(set.clone()),
            (OpKind::Stretch(Side::Members, Need::Nothing), [Operand::Set(set, tests)])
                if tests.is_empty() =>
            {
                first_characters(later, op.outputs[0]).map(|next| next.union(set))
            }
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
