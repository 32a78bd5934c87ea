//! Removes the tests whose outcome earlier steps have settled, and the choices that are none.
//!
//! Lowering writes each element of a pattern by itself, so one step often repeats what another
//! has found out. A variable is set once, so what a step learns of it holds in all later steps and
//! in the steps inside those. Only tests that must succeed are dropped, and none has an effect.
//!
//! | pattern | before | after |
//! |---|---|---|
//! | `text($ ";" $)` | `Scan BeforeMembers(';') -> at1`, `StripValue(at1, ";")` | the scan, and `Past(at1, ";")`, which cannot fail |
//! | `text(#break("=") "=" $)` | `Stretch(Others, Stopper) -> at1`, `StripValue(at1, "=")` | `Stretch(Others, Nothing)`: the strip fails at the end anyway |
//! | `[.., A]` | `Last(start, 1) -> at1`, `Split(at1) -> item2 at2`, `IsEnd(at2)` | no `IsEnd` |
//! | a rule's term that only one transform fits | an `Alt` of one branch, which only hands on variables | a `Copy` for each, which takes no code |

use crate::plan::Plan;
use crate::plan::filter::Test;
use crate::plan::operand::{Amount, Chars, Operand, Var};
use crate::plan::step::{Branch, Need, Op, OpKind, ScanKind, Step};
use crate::tree::{Literal, Notation};

#[derive(Clone, PartialEq)]
enum Fact {
    /// So many elements lie after this position.
    Left(Var, isize),
    /// The list of this row does not end in a dotted tail.
    Proper(u32),
    /// This text comes next.
    Ahead(Var, Operand),
}

pub fn plan(plan: &mut Plan) {
    steps(&mut plan.steps, &mut Vec::new(), plan.notation);
}

fn steps(all: &mut Vec<Step>, facts: &mut Vec<Fact>, notation: Notation) {
    drop_stopper_tests(all);
    let known = facts.len();
    all.retain_mut(|step| {
        (step.children_mut().into_iter()).for_each(|inner| steps(inner, facts, notation));
        match step {
            Step::Op(op) => return settle(&mut op.kind, facts, notation),
            Step::Scan(scan) => facts.extend(found_by(&scan.kind)),
            _ => {}
        }
        true
    });
    facts.truncate(known);
    *all = std::mem::take(all)
        .into_iter()
        .flat_map(unwrapped)
        .collect();
}

/// The copies that are all that `step` does, or else `step`.
fn unwrapped(step: Step) -> Vec<Step> {
    let are_copies = |steps: &[Step]| {
        steps.iter().all(|it| {
            matches!(
                it.op_kind(),
                Some(OpKind::Copy {
                    value: Operand::Var(_),
                    ..
                })
            )
        })
    };
    match step {
        Step::Once(once) if are_copies(&once.steps) => once.steps,
        Step::Alt(mut alt) if matches!(&alt.branches[..], [only] if are_copies(&only.steps) && only.results.iter().all(|it| it.as_var().is_some())) =>
        {
            let Branch { mut steps, results } = alt.branches.remove(0);
            steps.extend(
                results
                    .into_iter()
                    .zip(alt.outputs)
                    .map(|(value, copy)| Step::from(OpKind::Copy { value, copy })),
            );
            steps
        }
        _ => vec![step],
    }
}

/// Learns from `op`, or simplifies it. False if it is not needed at all.
fn settle(op: &mut OpKind, facts: &mut Vec<Fact>, notation: Notation) -> bool {
    let moved = |at: Var, by: isize, next: Var| {
        facts.iter().rev().find_map(|fact| match *fact {
            Fact::Left(known, left) if known == at => Some(Fact::Left(next, left.checked_sub(by)?)),
            _ => None,
        })
    };
    let learnt = match *op {
        OpKind::IsProper { at } => Some(Fact::Proper(at.row)),
        OpKind::HasLength { at, count } => {
            isize::try_from(count).ok().map(|left| Fact::Left(at, left))
        }
        OpKind::Last {
            count: Amount::Fixed(count),
            next,
            ..
        } => Some(Fact::Left(next, count)),
        OpKind::Reach { later, next, .. } => moved(later, 0, next),
        OpKind::Split { at, next, .. } => moved(at, 1, next),
        OpKind::Skip {
            at,
            count: Amount::Fixed(count),
            next,
        } => moved(at, count, next),
        OpKind::IsEnd { at } => {
            let is_proper = notation != Notation::List || facts.contains(&Fact::Proper(at.row));
            return !(is_proper && facts.contains(&Fact::Left(at, 0)));
        }
        OpKind::StripValue {
            at,
            ref value,
            next,
        } if facts.contains(&Fact::Ahead(at, value.clone())) => {
            let text = value.clone();
            *op = OpKind::Past { at, text, next };
            None
        }
        _ => None,
    };
    facts.extend(learnt);
    true
}

/// The text that `scan` stops before.
fn found_by(scan: &ScanKind) -> Option<Fact> {
    let only_member = |set: &Chars| match *set.known()?.ranges() {
        [(low, high)] if low == high && low.is_ascii() => {
            Some(Operand::Literal(Literal::Str(low.into())))
        }
        _ => None,
    };
    match scan {
        ScanKind::BeforeMembers { set, at, .. } => Some(Fact::Ahead(*at, only_member(set)?)),
        ScanKind::SpansBefore {
            follower: Test::Class(bytes),
            end,
            ..
        } => Some(Fact::Ahead(*end, only_member(&bytes.as_ascii()?.into())?)),
        _ => None,
    }
}

/// A `#break` need not test that a character follows, if the next step takes one.
fn drop_stopper_tests(steps: &mut [Step]) {
    for index in 1..steps.len() {
        let taken_at = match steps[index].op_kind() {
            Some(
                OpKind::StripValue {
                    at,
                    value: Operand::Literal(_),
                    ..
                }
                | OpKind::One { at, .. },
            ) => *at,
            _ => continue,
        };
        if let Step::Op(Op {
            kind:
                OpKind::Stretch {
                    need: need @ Need::Stopper,
                    end,
                    ..
                },
            ..
        }) = &mut steps[index - 1]
            && *end == taken_at
        {
            *need = Need::Nothing;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::seek;
    use crate::plan::testing::{assert_plan, assert_unchanged, naive};

    #[test]
    fn a_needle_is_not_compared_again() {
        let mut plan = naive(r#"text($ ";" $)"#);
        seek::choose_scans(&mut plan);
        super::plan(&mut plan);
        assert_plan(
            &plan,
            r#"Scan BeforeMembers(start, ';') -> at1 Past(at1, ";") -> at2 End(at2) -> at3 Accept[]"#,
        );
    }

    #[test]
    fn a_literal_whose_first_byte_was_found_is_still_compared() {
        let mut plan = naive(r#"text(#span('a'..='z') "(" $)"#);
        seek::choose_scans(&mut plan);
        assert_unchanged(plan, super::plan);
        let mut plan = naive(r#"text($ #span('a'..='z') "((" $)"#);
        seek::choose_scans(&mut plan);
        assert_unchanged(plan, super::plan);
    }

    #[test]
    fn a_break_leaves_the_end_to_the_literal_after_it() {
        let mut plan = naive(r#"text(#break("=") "=")"#);
        super::plan(&mut plan);
        assert_plan(
            &plan,
            r#"Stretch(start, '=', Others, Nothing) -> at1 StripValue(at1, "=") -> at2 IsEnd(at2) Accept[]"#,
        );
        assert_unchanged(naive(r#"text(#break("=") $)"#), super::plan);
    }

    #[test]
    fn a_commitment_to_nothing_is_nothing() {
        let mut plan = naive("[#limit(1, #seq()), ..]");
        assert_plan(&plan, "Once { } End(start) -> at1 Accept[]");
        super::plan(&mut plan);
        assert_plan(&plan, "End(start) -> at1 Accept[]");
    }

    #[test]
    fn the_last_elements_end_the_list() {
        let mut plan = naive("($ A)");
        super::plan(&mut plan);
        assert_plan(
            &plan,
            "Enter(subject) -> at1 IsProper(at1) Last(at1, 1) -> at2 Split(at2) -> item3 at3 IsAtom(item3, A) Accept[]",
        );
    }

    #[test]
    fn an_end_that_nothing_has_measured_is_tested() {
        assert_unchanged(naive("(A B)"), super::plan);
        assert_unchanged(naive("text(#rtab(2) _)"), super::plan);
    }
}
