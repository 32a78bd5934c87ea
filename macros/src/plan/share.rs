//! Alternatives share their leading tests.
//!
//! Alternatives that begin with the same step become one [`Decision`], which takes that step once.
//! Trying the decisions in order gives the same answer as trying the alternatives in order, since
//! a shared step has one result and no effect, and an alternative moves up to an earlier decision
//! only past tests that exclude its own: where it can match, those that it overtakes cannot.
//!
//! ```text
//! (if _ _)        Enter, Split ─┬─ IsAtom(if), Split, Split ─┬─ IsEnd          first arm
//! (quote _)                     │                            └─ Split, IsEnd   third arm
//! (if _ _ _)                    └─ IsAtom(quote), Split, IsEnd                 second arm
//! ```

use super::operand::{Operand, Vars};
use super::step::{Op, OpKind, Step, reads};

pub enum Decision<'s> {
    /// What is left of one alternative.
    Rest(&'s [Step]),
    /// A step that all of these begin with.
    Shared(&'s Op, Vec<Decision<'s>>),
}

impl Decision<'_> {
    /// The steps that all its alternatives begin with, and the decisions after those.
    pub fn shared(&self) -> (Vec<Step>, &[Self]) {
        let (mut steps, mut inner) = (Vec::new(), std::slice::from_ref(self));
        while let [Self::Shared(op, next)] = inner {
            steps.push(Step::Op((*op).clone()));
            inner = next;
        }
        (steps, inner)
    }

    pub fn reads(&self) -> Vars {
        match self {
            Self::Rest(steps) => reads(steps),
            Self::Shared(op, inner) => {
                let mut vars = inner.iter().flat_map(Self::reads).collect();
                op.kind.add_reads(&mut vars);
                vars
            }
        }
    }

    /// The arms that it can accept.
    pub fn arms(&self) -> Vec<usize> {
        match self {
            Self::Rest([.., Step::Accept(accept)]) => vec![accept.arm],
            Self::Rest(_) => Vec::new(),
            Self::Shared(_, inner) => {
                let mut arms: Vec<_> = inner.iter().flat_map(Self::arms).collect();
                arms.dedup();
                arms
            }
        }
    }
}

/// From this many literal alternatives of text on, their first bytes are told apart first.
const SWITCH_FROM: usize = 3;

pub fn decisions<'s>(alternatives: &[&'s [Step]]) -> Vec<Decision<'s>> {
    let mut groups: Vec<(Option<&Op>, Vec<&[Step]>)> = Vec::new();
    for &steps in alternatives {
        let first = steps
            .first()
            .and_then(Step::as_op)
            .filter(|op| can_share(op));
        let same = first.and_then(|op| {
            let stop = groups
                .iter()
                .rposition(|(other, _)| !other.is_some_and(|other| excludes(op, other)))?;
            (groups[stop].0 == Some(op)).then_some(stop)
        });
        match same {
            Some(index) => groups[index].1.push(steps),
            None => groups.push((first, vec![steps])),
        }
    }
    let decision = |(first, members): (Option<&'s Op>, Vec<&'s [Step]>)| match first {
        Some(op) if members.len() > 1 => Decision::Shared(
            op,
            decisions(&members.iter().map(|steps| &steps[1..]).collect::<Vec<_>>()),
        ),
        _ => Decision::Rest(members[0]),
    };
    groups.into_iter().map(decision).collect()
}

/// Takes an element that every arm will take before the test that tells the arms apart. The load
/// then overlaps that test, whose outcome the processor cannot guess.
pub fn split_early(arms: &mut [Vec<Step>]) {
    let ops = |steps: &[Step]| -> Vec<Op> {
        let leading = steps.iter().map_while(Step::as_op);
        leading.take_while(|op| can_share(op)).cloned().collect()
    };
    let all: Vec<_> = arms.iter().map(|steps| ops(steps)).collect();
    let Some(first) = all.first() else { return };
    let is_common = |index: &usize| all.iter().all(|it| it.get(*index) == first.get(*index));
    let shared = (0..first.len()).take_while(is_common).count();
    let is_ready = |op: &Op| {
        let mut earlier = first[..shared].iter().flat_map(Op::outputs);
        earlier.any(|var| op.subject() == Some(var))
    };
    let Some(split) = first[shared..]
        .iter()
        .find(|op| matches!(op.kind, OpKind::Split { .. }) && is_ready(op))
    else {
        return;
    };
    let places = all.iter().map(|ops| ops.iter().position(|op| op == split));
    for (steps, place) in arms
        .iter_mut()
        .zip(places.collect::<Option<Vec<_>>>().unwrap_or_default())
    {
        steps[shared..=place].rotate_right(1);
    }
}

/// Puts a test of the first byte before each literal, which the compiler turns into one jump.
pub fn switch_on_first_byte(alternatives: &mut [Vec<Step>]) {
    let test = |steps: &[Step]| match steps.first()?.op_kind()? {
        OpKind::StripValue {
            at,
            value: Operand::Literal(literal),
            ..
        } => Some(OpKind::FirstByte {
            at: *at,
            byte: *literal.bytes().first()?,
        }),
        _ => None,
    };
    if alternatives
        .iter()
        .filter(|steps| test(steps).is_some())
        .count()
        >= SWITCH_FROM
    {
        for steps in alternatives {
            steps.splice(..0, test(steps).map(Step::from));
        }
    }
}

fn can_share(op: &Op) -> bool {
    !op.has_effect()
        && op.memo.is_none()
        && !op.is_trace()
        && !matches!(op.kind, OpKind::NewMemo { .. })
}

fn excludes(one: &Op, other: &Op) -> bool {
    use OpKind as K;
    one.subject() == other.subject()
        && match (&one.kind, &other.kind) {
            (K::IsAtom { atom: a, .. }, K::IsAtom { atom: b, .. }) => a.excludes(b),
            (K::FirstByte { byte: a, .. }, K::FirstByte { byte: b, .. }) => a != b,
            (K::IsAtom { .. }, K::Enter { .. })
            | (K::Enter { .. }, K::IsAtom { .. })
            | (K::IsEnd { .. }, K::Split { .. })
            | (K::Split { .. }, K::IsEnd { .. }) => true,
            _ => false,
        }
}

#[cfg(test)]
mod tests {
    use super::{Decision, decisions, split_early};
    use crate::plan::step::Step;
    use crate::plan::testing::naive;

    fn arms(text: &str) -> Vec<Vec<Step>> {
        match naive(&format!("{{ {text}, _ => 0 }}")).steps.pop() {
            Some(Step::Arms(arms)) => arms,
            _ => panic!("expected several arms"),
        }
    }

    /// The names of the shared steps, and the numbers of the arms.
    fn tree(arms: &[Vec<Step>]) -> String {
        fn show(all: &[Decision]) -> String {
            let one = |decision: &Decision| match decision {
                Decision::Rest(_) => decision.arms()[0].to_string(),
                Decision::Shared(op, inner) => format!(
                    "{} {}",
                    op.kind.show().split('(').next().unwrap(),
                    show(inner)
                ),
            };
            match &all.iter().map(one).collect::<Vec<_>>()[..] {
                [only] => only.clone(),
                all => format!("({})", all.join(" | ")),
            }
        }
        show(&decisions(
            &arms.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        ))
    }

    #[test]
    fn an_arm_overtakes_one_that_it_excludes() {
        let arms = arms("(if _ _) => 1, (quote _) => 2, (if _ _ _) => 3");
        assert_eq!(tree(&arms), "Enter Split (IsAtom Split Split (0 | 2) | 1)");
    }

    #[test]
    fn an_arm_stays_behind_one_that_may_match_first() {
        let arms = arms("(if a) => 1, (_ b) => 2, (if _) => 3");
        assert_eq!(tree(&arms), "Enter Split (0 | 1 | 2)");
    }

    #[test]
    fn rust_code_is_never_shared() {
        let arms = arms("({key} a) => 1, ({key} b) => 2");
        assert_eq!(tree(&arms), "Enter Split (0 | 1)");
    }

    #[test]
    fn an_element_that_every_arm_takes_is_taken_before_they_part() {
        let mut arms = arms("(car _) => 1, (cdr _) => 2");
        assert_eq!(tree(&arms), "Enter Split (0 | 1)");
        split_early(&mut arms);
        assert_eq!(tree(&arms), "Enter Split Split (0 | 1)");
    }
}
