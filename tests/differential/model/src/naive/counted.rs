//! The search in `#repeat` and `#sep`, and in alternatives that bind different names.

use std::rc::Rc;

use super::search::{Flow, Next, Search};
use super::state::{Env, Row};
use crate::pattern::{Pat, Rounds, Times, Var};
use crate::term::Term;

/// Each value that a name had, in the order bound.
type Collected = Vec<(usize, Term)>;

/// Takes the names that `after` has and `before` has not, and adds their values to `collected`.
fn collect(before: &Env, after: &mut Env, collected: &Collected) -> Collected {
    let new = after.names.split_off(before.names.len());
    let new = new.into_iter().map(|name| (name.var.id, name.value));
    collected.iter().cloned().chain(new).collect()
}

/// Binds each of `names` to the list of its values.
fn with_lists(env: &Env, names: &[Var], collected: &Collected) -> Env {
    let bind = |env: Env, &var: &Var| {
        let own = collected.iter().filter(|(id, _)| *id == var.id);
        env.bind(var, Term::list(own.map(|(_, value)| value.clone())), None)
    };
    let env = names.iter().try_fold(env.clone(), bind);
    env.expect("the names are new")
}

impl Search<'_> {
    pub fn rounds(&self, rounds: &Rounds, row: &Rc<Row>, at: usize, env: &Env, next: Next) -> Flow {
        let bounds = match &rounds.times {
            Times::Exactly(count) => (env.count(count), env.count(count)),
            Times::AtLeast(least) => (env.count(least), usize::MAX),
            Times::Between(least, most) => (env.count(least), env.count(most)),
        };
        self.further((rounds, bounds), (0, &Vec::new()), row, at, env, next)
    }

    fn further(
        &self,
        all @ (rounds, (least, most)): (&Rounds, (usize, usize)),
        (done, collected): (usize, &Collected),
        row: &Rc<Row>,
        at: usize,
        env: &Env,
        next: Next,
    ) -> Flow {
        self.spend(collected.len() / 32)?;
        let mut round = |from, before| {
            self.one(&rounds.body, row, from, before, &mut |end, mut after| {
                let collected = collect(env, &mut after, collected);
                self.further(all, (done + 1, &collected), row, end, &after, next)
            })
        };
        match &rounds.separator {
            _ if done == most => {}
            Some(separator) if done > 0 => self.one(separator, row, at, env.clone(), &mut round)?,
            _ => round(at, env.clone())?,
        }
        if done < least {
            return Ok(());
        }
        next(at, with_lists(env, &rounds.names, collected))
    }

    pub fn either(
        &self,
        (all, names): (&[Pat], &[Var]),
        row: &Rc<Row>,
        at: usize,
        env: &Env,
        next: Next,
    ) -> Flow {
        all.iter().try_for_each(|one| {
            self.one(one, row, at, env.clone(), &mut |end, mut after| {
                let bound = collect(env, &mut after, &Vec::new());
                next(end, with_lists(&after, names, &bound))
            })
        })
    }
}
