//! A repetition of one character is taken in one sweep, and given back only where that can help.
//!
//! ```text
//! #many1('a'..='z') "s"
//!
//! Repeat(start, MostFirst) -> at3 {        One(start, 'a'..='z', Members) -> at1
//!     One(at1, 'a'..='z', Members)    =>   Scan Longest(at1, 'a'..='z', Members, 's') -> at3
//! }                                        StripValue(at3, "s")
//! StripValue(at3, "s")
//! ```
//!
//! The scan gives the ends that the rounds would, in the same order, less some at which the next
//! character makes the rest fail before it has any effect. It takes over the repetition's memo, and
//! stops short of a position in it as the rounds would have.

use crate::plan::filter::{classes, first_characters};
use crate::plan::live::Rest;
use crate::plan::operand::{Chars, Operand};
use crate::plan::step::{Op, OpKind, Order, Repeat, Scan, ScanKind, Side, Step};
use crate::plan::{Plan, Wanted};
use crate::tree::chars::CharSet;

/// Of two runs in a row, the second takes nothing if the first could have taken it all.
///
/// Any end that the second reaches, the first has reached alone before, and the rest has failed
/// there. It would fail again, unless it tests where the two meet.
pub fn absorb(plan: &mut Plan) {
    absorb_in(&mut plan.steps, &Rest::default(), plan.wanted);
}

fn absorb_in(steps: &mut [Step], after: &Rest, wanted: Wanted) {
    let rests = after.after_each(steps, wanted);
    for (index, rest) in rests.iter().enumerate().take(steps.len()) {
        if let [.., Step::Repeat(first), Step::Repeat(second)] = &steps[..=index]
            && let (middle, end) = (first.carried[0].last, second.carried[0].last)
            && second.carried[0].first == middle.into()
            && first.order == Order::MostFirst
            && !second.needs_a_round
            && rest.may_drop_choices()
            && !rest.tested.contains(&middle)
            && let Some((outer, inner)) = members(first).zip(members(second))
            && inner.is_disjoint(&outer.complement())
        {
            steps[index] = OpKind::Copy {
                value: middle.into(),
                copy: end,
            }
            .into();
        }
        let inside = rest.inside(&steps[index], wanted);
        for (inner, rest) in steps[index].children_mut().into_iter().zip(inside) {
            absorb_in(inner, &rest, wanted);
        }
    }
}

fn members(repeat: &Repeat) -> Option<CharSet> {
    let (set, side) = characters(repeat)?;
    set.known().map(|_| classes::possible(&set, side))
}

pub fn sweep(plan: &mut Plan) {
    steps(&mut plan.steps);
}

fn steps(all: &mut Vec<Step>) {
    for index in (0..all.len()).rev() {
        all[index].children_mut().into_iter().for_each(steps);
        if let [Step::Repeat(repeat), later @ ..] = &all[index..]
            && let Some(swept) = swept(repeat, later)
        {
            all.splice(index..=index, swept);
        }
    }
}

/// The characters, if each round of `repeat` takes one of them and binds nothing.
pub fn characters(repeat: &Repeat) -> Option<(Chars, Side)> {
    let ([Step::Op(op)], [carried]) = (&repeat.body[..], &repeat.carried[..]) else {
        return None;
    };
    match &op.kind {
        _ if op.outputs() != [carried.next] => None,
        OpKind::One { set, side, .. } => Some((set.clone(), *side)),
        OpKind::StripValue {
            value: Operand::Literal(literal),
            ..
        } => match *literal.bytes() {
            [byte] if byte.is_ascii() => Some((CharSet::starting_with(byte).into(), Side::Members)),
            _ => None,
        },
        _ => None,
    }
}

fn swept(repeat: &Repeat, later: &[Step]) -> Option<Vec<Step>> {
    let (set, side) = characters(repeat).filter(|_| repeat.order == Order::MostFirst)?;
    let position = &repeat.carried[0];
    let (mut from, at, mut steps) = (position.first.as_var()?, position.last, Vec::new());
    if repeat.needs_a_round {
        let (set, next) = (set.clone(), position.current);
        steps.push(
            OpKind::One {
                at: from,
                set,
                side,
                next,
            }
            .into(),
        );
        from = next;
    }
    let memo = repeat.memo;
    let visit = Op {
        memo,
        ..OpKind::Visit { at: from }.into()
    };
    steps.extend(memo.map(|_| Step::Op(visit)));
    let next = first_characters(later, at).map(Chars::from);
    let kind = ScanKind::Longest {
        from,
        set,
        side,
        most: None,
        next,
        at,
    };
    steps.push(Step::Scan(Scan {
        kind,
        memo,
        source: repeat.source.clone(),
    }));
    Some(steps)
}

#[cfg(test)]
mod tests {
    use super::{absorb, sweep};
    use crate::plan::testing::{assert_plan, assert_unchanged, naive, outline};

    #[test]
    fn a_run_is_given_back_to_what_must_follow() {
        let mut plan = naive(r#"text(#many1('a'..='z') "s")"#);
        sweep(&mut plan);
        assert_plan(
            &plan,
            r#"One(start, 'a'..='z', Members) -> at1
            Scan Longest(at1, 'a'..='z', Members, 's') -> at3
            StripValue(at3, "s") -> at4
            IsEnd(at4)
            Accept[]"#,
        );
    }

    #[test]
    fn a_run_absorbs_a_narrower_one_unless_their_meeting_is_tested() {
        let mut plan = naive(r#"text(#many('a'..='z') #many("b") "c")"#);
        absorb(&mut plan);
        assert!(
            outline(&plan).contains("Copy(at3) -> at6"),
            "{}",
            outline(&plan)
        );
        assert_unchanged(naive(r#"text(#many("b") #many('a'..='z') "c")"#), absorb);
        assert_unchanged(naive(r#"text(x @ #many('a'..='z') #many("b") x)"#), absorb);
    }

    #[test]
    fn a_round_that_binds_a_name_is_kept() {
        assert_unchanged(naive(r#"text(#many(x @ 'a'..='z') "s") => x"#), sweep);
    }
}
