//! The search in repetitions, `#any_order` and the user's own patterns.

use std::rc::Rc;

use super::search::{Flow, Next, Search};
use super::state::{Env, Row};
use crate::pattern::{Call, Pat, Repetition, Var};
use crate::term::Term;

impl Search<'_> {
    /// `rounds` holds, for each round so far, the value of each of the body's names.
    pub fn repeat(
        &self,
        repeat @ (kind, body, names): (Repetition, &[Pat], &[Var]),
        rounds: &[Rc<[Term]>],
        row: &Rc<Row>,
        at: usize,
        env: &Env,
        next: Next,
    ) -> Flow {
        let again = |next: Next| {
            self.level(body, row, at, env.clone(), &mut |end, mut after| {
                let round = names.iter().map(|&var| after.value(var)).collect();
                after.names.truncate(env.names.len());
                self.spend(rounds.len() / 32)?;
                self.repeat(repeat, &[rounds, &[round]].concat(), row, end, &after, next)
            })
        };
        let leave = |next: Next| {
            let env = names
                .iter()
                .enumerate()
                .try_fold(env.clone(), |env, (index, &var)| {
                    env.bind(
                        var,
                        Term::list(rounds.iter().map(|round| round[index].clone())),
                        None,
                    )
                });
            next(at, env.expect("the body's names are new"))
        };
        match kind {
            Repetition::Opt if !rounds.is_empty() => leave(next),
            Repetition::Many1 if rounds.is_empty() => again(next),
            Repetition::Arbno => leave(next).and_then(|()| again(next)),
            _ => again(next).and_then(|()| leave(next)),
        }
    }

    pub fn any_order(
        &self,
        all: &[Pat],
        rest: Option<&Pat>,
        row: &Rc<Row>,
        at: usize,
        env: &Env,
        next: Next,
    ) -> Flow {
        let least = at + all.len();
        let most = if rest.is_some() { usize::MAX } else { least };
        (least..=most.min(row.items.len())).try_for_each(|end| {
            let left: Vec<_> = (at..end).collect();
            self.assign(all, rest, row, &left, env.clone(), &mut |_, env| {
                next(end, env)
            })
        })
    }

    /// Gives each pattern of an `#any_order` one of the elements `left`, and `rest` the others.
    fn assign(
        &self,
        all: &[Pat],
        rest: Option<&Pat>,
        row: &Rc<Row>,
        left: &[usize],
        env: Env,
        next: Next,
    ) -> Flow {
        let Some((first, others)) = all.split_first() else {
            let Some(Pat::Bind(var, _)) = rest else {
                return next(0, env);
            };
            let leftover = Term::list(left.iter().map(|&index| row.items[index].clone()));
            return env
                .bind(*var, leftover, None)
                .map_or(Ok(()), |env| next(0, env));
        };
        left.iter().try_for_each(|&taken| {
            self.one(first, row, taken, env.clone(), &mut |_, env| {
                let left: Vec<_> = left
                    .iter()
                    .copied()
                    .filter(|&index| index != taken)
                    .collect();
                self.spend(left.len() / 16)?;
                self.assign(others, rest, row, &left, env, next)
            })
        })
    }

    pub fn call(&self, call: &Call, row: &Rc<Row>, at: usize, env: &Env, next: Next) -> Flow {
        let definition = &self.case.definitions[call.definition];
        let argument = definition.parameter.zip(call.argument.as_ref());
        let inner = argument.and_then(|(var, count)| {
            Env::default().bind(var, Term::Number(env.count(count)), None)
        });
        let called = (&definition.pattern, &definition.guard);
        self.whole(
            called,
            row,
            at,
            Env {
                notes_misses: env.notes_misses,
                ..inner.unwrap_or_default()
            },
            &mut |end, inner| {
                let env = match call.yielded.zip(definition.yields.as_ref()) {
                    Some((var, args)) => env.clone().bind(var, inner.show(args), None),
                    None => Some(env.clone()),
                };
                env.map_or(Ok(()), |env| next(end, env))
            },
        )
    }
}
