//! Runs of one character, put in the simplest form that has the same first result.

use super::{characters, counted_characters};
use crate::plan::filter::{classes, first_of_cycle};
use crate::plan::live::Rest;
use crate::plan::operand::{Amount, Operand, Role, Var};
use crate::plan::step::{OpKind, Order, Repeat, Step};
use crate::plan::{Plan, Wanted};
use crate::tree::Notation;
use crate::tree::chars::CharSet;

pub fn simplify(plan: &mut Plan) {
    if plan.notation == Notation::Text {
        split_counts(&mut plan.steps);
        settle(&mut plan.steps, &Rest::default(), plan.wanted);
    }
}

fn split_counts(steps: &mut Vec<Step>) {
    for index in (0..steps.len()).rev() {
        steps[index]
            .children_mut()
            .into_iter()
            .for_each(split_counts);
        if let [Step::Repeat(repeat), later @ ..] = &steps[index..]
            && let Some(split) = split_count(repeat, later.first())
        {
            let checks = usize::from(later.first().is_some_and(|it| repeat.is_checked_by(it)));
            steps.splice(index..=index + checks, split);
        }
    }
}

/// A `#repeat` takes its least number of characters in one step, and then any others.
fn split_count(repeat: &Repeat, next: Option<&Step>) -> Option<Vec<Step>> {
    let (set, side) = counted_characters(repeat)?;
    let (Amount::Fixed(least), most) = repeat.bounds()? else {
        return None;
    };
    let more = match most {
        Some(Amount::Fixed(most)) if most >= least => Some(most - least),
        Some(_) => return None,
        None => None,
    };
    let [position, counter] = &repeat.carried[..] else {
        return None;
    };
    let (mut rest, mut steps) = (repeat.clone(), Vec::new());
    if next.is_some_and(|it| repeat.is_checked_by(it)) {
        // The counter's last value is no longer read, so its number is free.
        let middle = Var {
            role: Role::At,
            id: counter.last.id,
            ..position.last
        };
        let next = if more == Some(0) {
            position.last
        } else {
            middle
        };
        let (at, count) = (position.first.as_var()?, least.unsigned_abs());
        steps.push(
            OpKind::Exactly {
                at,
                set,
                side,
                count,
                next,
            }
            .into(),
        );
        rest.carried[0].first = next.into();
    }
    match more {
        Some(0) if !steps.is_empty() => return Some(steps),
        Some(more) => {
            let (count, next) = (counter.current, counter.next);
            let (least, most) = (Amount::Fixed(0), Amount::Fixed(more));
            rest.body[0] = OpKind::NextRound {
                count,
                least,
                most,
                next,
            }
            .into();
        }
        None => {
            rest.body.remove(0);
            rest.carried.truncate(1);
        }
    }
    steps.push(Step::Repeat(rest));
    Some(steps)
}

fn settle(steps: &mut [Step], after: &Rest, wanted: Wanted) {
    let rests = after.after_each(steps, wanted);
    for index in 0..steps.len() {
        absorb(&mut steps[..=index], &rests[index]);
        end_at_word_edge(steps, index);
        if let [Step::Repeat(repeat), later @ ..] = &mut steps[index..] {
            let checks = usize::from(later.first().is_some_and(|it| repeat.is_checked_by(it)));
            if !rests[index + checks].can_fail && repeat.order != Order::FewestFirst {
                keep_for_next_round(repeat);
            }
        }
        let inside = rests[index].inside(&steps[index], wanted);
        for (inner, rest) in steps[index].children_mut().into_iter().zip(inside) {
            settle(inner, &rest, wanted);
        }
    }
}

/// If `steps` end in two runs, the second takes nothing where the first could have taken it all.
///
/// Any end that the second reaches, the first has reached alone before, and the rest has failed
/// there. It would fail again, unless it tests where the two meet.
fn absorb(steps: &mut [Step], rest: &Rest) {
    if let [.., Step::Repeat(first), last] = steps
        && let Step::Repeat(second) = last
        && let (middle, end) = (first.carried[0].last, second.carried[0].last)
        && second.carried[0].first == middle.into()
        && first.order == Order::MostFirst
        && !second.needs_a_round
        && rest.may_drop_choices()
        && !rest.tested.contains(&middle)
        && let Some((outer, inner)) = members(first).zip(members(second))
        && inner.is_disjoint(&outer.complement())
    {
        *last = OpKind::Copy {
            value: middle.into(),
            copy: end,
        }
        .into();
    }
}

/// No word has an edge between two of its letters, so a run of them has nothing to give back to one.
fn end_at_word_edge(steps: &mut [Step], index: usize) {
    let of_words: CharSet = ('0'..='z')
        .filter(|it| it.is_ascii_alphanumeric() || *it == '_')
        .collect();
    let is_of_words = |set: &CharSet| set.is_disjoint(&of_words.complement());
    let (earlier, [Step::Repeat(run), next, ..]) = steps.split_at_mut(index) else {
        return;
    };
    let follows_a_letter = match earlier.last().and_then(Step::op_kind) {
        Some(
            OpKind::Exactly {
                set, side, next, ..
            }
            | OpKind::One {
                set, side, next, ..
            },
        ) => run.carried[0].first == (*next).into() && is_of_words(&classes::possible(set, *side)),
        _ => false,
    };
    if next.op_kind()
        == Some(&OpKind::IsWordEdge {
            at: run.carried[0].last,
        })
        && (run.needs_a_round || follows_a_letter)
        && run.order == Order::MostFirst
        && members(run).is_some_and(|set| is_of_words(&set))
    {
        run.order = Order::MOST_ONLY;
    }
}

/// Where nothing after `repeat` can fail, a run in it gives back only for the sake of more rounds.
/// It need not, if neither the rest of its round nor the next can start with one of its characters.
fn keep_for_next_round(repeat: &mut Repeat) {
    // A test that takes no text might pass at a shorter run, and end the last round there.
    let only_takes = |step: &Step| match step {
        Step::Repeat(run) => characters(run).is_some() && run.order != Order::FewestFirst,
        _ => matches!(
            step.op_kind(),
            Some(
                OpKind::NextRound { .. }
                    | OpKind::CountTo { .. }
                    | OpKind::One { .. }
                    | OpKind::Exactly { .. }
                    | OpKind::StripValue {
                        value: Operand::Literal(_),
                        ..
                    }
            )
        ),
    };
    if !repeat.body.iter().all(only_takes) {
        return;
    }
    let (start, end) = (repeat.carried[0].current, repeat.carried[0].next);
    for index in 0..repeat.body.len() {
        if let Step::Repeat(run) = &repeat.body[index]
            && let Some(next) = first_of_cycle(&repeat.body, start, run.carried[0].last, end)
            && members(run).is_some_and(|set| set.is_disjoint(&next))
            && let Step::Repeat(run) = &mut repeat.body[index]
        {
            run.order = Order::MOST_ONLY;
        }
    }
}

fn members(repeat: &Repeat) -> Option<CharSet> {
    let (set, side) = characters(repeat)?;
    set.known().map(|_| classes::possible(&set, side))
}

#[cfg(test)]
mod tests {
    use super::simplify;
    use crate::plan::testing::{assert_plan, assert_unchanged, naive, naive_of, outline};
    use crate::tree::input::Macro;

    fn found(pattern: &str) -> crate::plan::Plan {
        naive_of(Macro::FindAll, &format!("text({pattern}) => ()"))
    }

    fn simplified(pattern: &str) -> String {
        let mut plan = found(pattern);
        simplify(&mut plan);
        outline(&plan)
    }

    #[test]
    fn the_least_rounds_are_one_step() {
        let mut plan = naive("text(#repeat(3, 'a'..='z'))");
        simplify(&mut plan);
        assert_plan(
            &plan,
            "Exactly(start, 'a'..='z', Members, 3) -> at6 IsEnd(at6) Accept[]",
        );
        let more = simplified("#repeat(3..=5, 'a'..='z')");
        assert!(
            more.contains("Members, 3)") && more.contains(", 0, 2)") && !more.contains("Enough"),
            "{more}"
        );
    }

    #[test]
    fn a_run_absorbs_a_narrower_one_unless_their_meeting_is_tested() {
        assert!(simplified(r#"#many('a'..='z') #many("b") "c""#).contains("Copy"));
        assert_unchanged(found(r#"#many("b") #many('a'..='z') "c""#), simplify);
        assert_unchanged(found(r#"x @ #many('a'..='z') #many("b") x"#), simplify);
    }

    #[test]
    fn only_letters_of_a_word_keep_all_before_its_edge() {
        assert!(simplified("#many1('a'..='z') #word_edge()").contains("MostOnly"));
        assert_unchanged(found("#many('a'..='z') #word_edge()"), simplify);
        assert_unchanged(found("#many1('a'..='z' | '-') #word_edge()"), simplify);
    }

    #[test]
    fn a_run_keeps_what_the_next_round_cannot_use() {
        assert!(simplified("#repeat(2.., 'A'..='Z' #many('a'..='z'))").contains("MostOnly"));
        assert_unchanged(found("#repeat(2.., 'a'..='c' #many('a'..='z'))"), simplify);
        assert_unchanged(
            found("#repeat(2.., 'A'..='Z' #many('a'..='z')) 'x'"),
            simplify,
        );
    }
}
