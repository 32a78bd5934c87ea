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
//! stops short of a position in it as the rounds would have. A sweep of limited length is cheap to
//! make again, so its memo holds only the ends that it has given, and no count of rounds.
//!
//! [`simplify`] runs before the other passes, and [`sweep`] once memos have been placed.

mod options;
mod simplify;

use crate::plan::filter::first_characters;
use crate::plan::operand::{Amount, Chars, Locals, Operand, Role, Var};
use crate::plan::step::{Op, OpKind, Order, Repeat, Scan, ScanKind, Side, Step};
use crate::plan::{Mode, Plan};
use crate::tree::Notation;
use crate::tree::chars::CharSet;
pub use simplify::simplify;

pub fn sweep(plan: &mut Plan) {
    if plan.notation != Notation::Text {
        return;
    }
    let mut memos = Memos {
        locals: &mut plan.locals,
        replaced: Vec::new(),
    };
    steps(&mut plan.steps, &mut memos);
    plan.lasting.iter_mut().for_each(|memo| memos.update(memo));
    memos.update_all(&mut plan.steps);
    // A search that notes its failures must note the one that ends the run.
    if plan.mode == Mode::Matching {
        options::widen(&mut plan.steps);
    }
}

fn steps(all: &mut Vec<Step>, memos: &mut Memos) {
    for index in (0..all.len()).rev() {
        (all[index].children_mut().into_iter()).for_each(|inner| steps(inner, memos));
        if let [Step::Repeat(repeat), later @ ..] = &all[index..]
            && let Some(swept) = swept(repeat, later).or_else(|| up_to(repeat, later, memos))
        {
            all.splice(index..=index, swept);
        }
    }
}

/// The memos that no longer need to hold counts, each with the plain one that takes its place.
struct Memos<'p> {
    locals: &'p mut Locals,
    replaced: Vec<(Var, Var)>,
}

impl Memos<'_> {
    fn replace(&mut self, counted: Var) -> Var {
        let plain = self.locals.numbered(Role::Seen);
        self.replaced.push((counted, plain));
        plain
    }

    fn update(&self, memo: &mut Var) {
        if let Some(&(_, plain)) = self.replaced.iter().find(|it| it.0 == *memo) {
            *memo = plain;
        }
    }

    fn update_all(&self, steps: &mut [Step]) {
        for step in steps {
            if let Step::Op(Op {
                kind: OpKind::NewMemo { memo, .. },
                ..
            }) = step
            {
                self.update(memo);
            }
            (step.children_mut().into_iter()).for_each(|inner| self.update_all(inner));
        }
    }
}

/// The characters, if each round of `repeat` takes one of them and binds nothing.
pub fn characters(repeat: &Repeat) -> Option<(Chars, Side)> {
    match (&repeat.body[..], &repeat.carried[..]) {
        ([only], [position]) => character(only, position.next),
        _ => None,
    }
}

/// As [`characters`], for a `#repeat`, whose rounds may also take any character at all.
fn counted_characters(repeat: &Repeat) -> Option<(Chars, Side)> {
    let ([_, round] | [_, round, Step::Op(Op { memo: Some(_), .. })], [position, _]) =
        (&repeat.body[..], &repeat.carried[..])
    else {
        return None;
    };
    match (repeat.bounds()?, round.op_kind()?) {
        (
            _,
            &OpKind::Skip {
                count: Amount::Fixed(1),
                next,
                ..
            },
        ) if next == position.next => Some((CharSet::default().into(), Side::Others)),
        _ => character(round, position.next),
    }
}

/// The characters, if `step` goes to `next` over one of them.
fn character(step: &Step, next: Var) -> Option<(Chars, Side)> {
    match step.op_kind().filter(|op| op.outputs() == [next])? {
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

/// For a `#repeat` with a most, and no least.
fn up_to(repeat: &Repeat, later: &[Step], memos: &mut Memos) -> Option<Vec<Step>> {
    let (set, side) = counted_characters(repeat)?;
    let (Amount::Fixed(0), Some(Amount::Fixed(most))) = repeat.bounds()? else {
        return None;
    };
    let (position, most) = (&repeat.carried[0], most.unsigned_abs());
    let (from, at) = (position.first.as_var()?, position.last);
    if repeat.is_possessive() {
        return Some(vec![
            OpKind::UpTo {
                at: from,
                set,
                side,
                most,
                end: at,
            }
            .into(),
        ]);
    }
    let next = first_characters(later, at).map(Chars::from);
    let kind = ScanKind::Longest {
        from,
        set,
        side,
        most: Some(most),
        next,
        at,
    };
    let mut steps = vec![Step::Scan(Scan::new(kind, repeat.source.clone()))];
    if let [
        _,
        _,
        Step::Op(Op {
            kind: OpKind::VisitCounted { counts, .. },
            memo: Some(memo),
            ..
        }),
    ] = &repeat.body[..]
    {
        let (mut memo, mut counts) = (*memo, counts.clone());
        counts.retain(|&count| count != repeat.carried[1].next);
        let visit = if counts.is_empty() {
            memo = memos.replace(memo);
            OpKind::Visit { at }
        } else {
            OpKind::VisitCounted { at, counts }
        };
        steps.push(Step::Op(Op {
            memo: Some(memo),
            ..visit.into()
        }));
    }
    Some(steps)
}

#[cfg(test)]
mod tests {
    use super::sweep;
    use crate::plan::testing::{assert_plan, assert_unchanged, naive};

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
    fn a_limited_run_needs_no_counter() {
        let mut plan = naive(r#"text(#repeat(0..=5, _) "s")"#);
        sweep(&mut plan);
        assert_plan(
            &plan,
            r#"Scan Longest(start, Others, 5, 's') -> at6 StripValue(at6, "s") -> at7 IsEnd(at7) Accept[]"#,
        );
    }

    #[test]
    fn a_round_that_binds_a_name_is_kept() {
        assert_unchanged(naive(r#"text(#many(x @ 'a'..='z') "s") => x"#), sweep);
    }
}
