//! The search in the forms that look around a place, or change how their inside is read.

use std::rc::Rc;

use super::search::{Flow, Next, Search};
use super::state::{Env, Row};
use crate::pattern::{Direction, Pat, Peek};

/// No generated `#behind` is longer.
const FARTHEST_BACK: usize = 40;

impl Search<'_> {
    pub fn peek(&self, peek: &Peek, row: &Rc<Row>, at: usize, env: Env, next: Next) -> Flow {
        let starts = match peek.direction {
            Direction::Ahead => at..=at,
            Direction::Behind => at.saturating_sub(FARTHEST_BACK)..=at,
        };
        let mut first = None;
        self.until_cut(|cut| {
            starts.rev().try_for_each(|start| {
                self.one(&peek.inner, row, start, env.clone(), &mut |end, env| {
                    if peek.direction == Direction::Behind && end != at {
                        return Ok(());
                    }
                    first = Some(env);
                    Err(cut)
                })
            })
        })?;
        match (first, peek.is_negated) {
            (Some(env), false) => next(at, env),
            (None, true) => next(at, env),
            _ => Ok(()),
        }
    }

    pub fn within(
        &self,
        [outer, inner]: &[Pat; 2],
        row: &Rc<Row>,
        at: usize,
        env: Env,
        next: Next,
    ) -> Flow {
        self.one(outer, row, at, env, &mut |end, env| {
            let part = Rc::new(Row {
                items: row.items[at.min(end)..at.max(end)].into(),
                origin: row.origin + self.offset(&row.items[..at.min(end)]),
                ..Row::default()
            });
            self.spend(part.items.len() / 64)?;
            self.one(inner, &part, 0, env, &mut |reached, env| {
                if reached == part.items.len() {
                    next(end, env)
                } else {
                    if env.notes_misses {
                        self.miss(&part, reached);
                    }
                    Ok(())
                }
            })
        })
    }

    pub fn no_case(&self, inner: &Pat, row: &Rc<Row>, at: usize, mut env: Env, next: Next) -> Flow {
        let outside = std::mem::replace(&mut env.ignores_case, true);
        self.one(inner, row, at, env, &mut |end, mut env| {
            env.ignores_case = outside;
            next(end, env)
        })
    }
}
