//! The search: left to right, shortest first, backtracking into everything, planning nothing.
//!
//! Each function calls `next` once for every way that its pattern matches. Returning `Ok` means
//! "no more ways": the caller goes on with its own.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::misses::is_leaf;
use super::primitives::{bracketed, ends};
use super::state::{Env, Level, Parse, Row, Run};
use crate::case::{Arm, Case, Guard};
use crate::code;
use crate::pattern::{Kind, Pat, Var};
use crate::term::{Notation, Term};

/// Why the search is not going on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// Some form wants no more results; it knows this stop by its number.
    Cut(usize),
    Abort,
    /// The search is too long to wait for, or its result is not defined.
    GiveUp,
}

pub type Flow = Result<(), Stop>;
/// The rest of the match, given where this part ended.
pub type Next<'n> = &'n mut dyn FnMut(usize, Env) -> Flow;

pub struct Search<'c> {
    pub case: &'c Case,
    pub log: RefCell<Vec<Term>>,
    /// The rule being matched, for its transforms.
    pub rule: Cell<Option<&'c Arm>>,
    /// How many calls of `apply` wait for another.
    pub depth: Cell<usize>,
    /// The offset of the farthest element that has failed.
    pub farthest: Cell<usize>,
    fuel: Cell<usize>,
    last_id: Cell<usize>,
    /// The level and number of every counted element that has matched so far, on any path.
    matched: RefCell<Vec<(usize, usize)>>,
}

impl<'c> Search<'c> {
    pub fn new(case: &'c Case, fuel: usize) -> Self {
        Self {
            case,
            log: RefCell::default(),
            rule: Cell::default(),
            depth: Cell::default(),
            farthest: Cell::default(),
            fuel: Cell::new(fuel),
            last_id: Cell::default(),
            matched: RefCell::default(),
        }
    }

    pub fn spend(&self, fuel: usize) -> Flow {
        self.fuel
            .set(self.fuel.get().checked_sub(fuel).ok_or(Stop::GiveUp)?);
        Ok(())
    }

    fn fresh_id(&self) -> usize {
        self.last_id.replace(self.last_id.get() + 1)
    }

    /// Runs `search`, handing it a stop that ends it and nothing outside it.
    pub fn until_cut(&self, search: impl FnOnce(Stop) -> Flow) -> Flow {
        let cut = Stop::Cut(self.fresh_id());
        search(cut).or_else(|stop| if stop == cut { Ok(()) } else { Err(stop) })
    }

    /// A whole pattern and its `if`, with no names in scope but those of `env`.
    pub fn whole(
        &self,
        (pat, guard): (&Pat, &Guard),
        row: &Rc<Row>,
        at: usize,
        env: Env,
        next: Next,
    ) -> Flow {
        self.one(pat, row, at, env, &mut |end, mut env| {
            env.levels = vec![env.left.clone()];
            self.guard(guard, env, &mut |_, env| next(end, env))
        })
    }

    pub fn guard(&self, guard: &Guard, env: Env, next: Next) -> Flow {
        match guard {
            Guard::Code(code) if !env.call(code::holds, code) => {
                if env.notes_misses {
                    self.miss(&env.left.whole.row, env.left.whole.end);
                }
                Ok(())
            }
            Guard::Where(conditions, test) => self.conditions(conditions, test, env, next),
            _ => next(0, env),
        }
    }

    pub fn one(&self, pat: &Pat, row: &Rc<Row>, at: usize, env: Env, next: Next) -> Flow {
        self.spend(1)?;
        if env.notes_misses && is_leaf(pat, &env) {
            return self.leaf(pat, row, at, env, next);
        }
        let mut bind = |var: &Var, value, env: Env| {
            env.bind(*var, value, None)
                .map_or(Ok(()), |env| next(at, env))
        };
        match pat {
            Pat::Let(var, code) => bind(var, Term::Number(env.call(code::number, code)), env),
            Pat::IfLet(var, code) => match env.call(code::maybe, code) {
                Some(number) => bind(var, Term::Number(number), env),
                None => Ok(()),
            },
            Pat::Tail(var) => bind(var, row.from(at), env),
            Pat::Cursor(var) => bind(var, Term::Number(self.offset(&row.items[..at])), env),
            Pat::Do(code) => {
                self.log
                    .borrow_mut()
                    .push(code::entry(code.salt, env.show(&code.args)));
                next(at, env)
            }
            Pat::Bind(var, inner) => self.one(inner, row, at, env, &mut |end, env| {
                let run = extent(inner, row, at, end, &env);
                self.spend(run.items().len() / 64)?;
                let value = if matches!(var.kind, Kind::Segment | Kind::Leftover) {
                    run.term()
                } else {
                    row.items[at].clone()
                };
                env.bind(*var, value, Some(run))
                    .map_or(Ok(()), |env| next(end, env))
            }),
            Pat::Again(var) => self.one(
                &Pat::Bind(*var, Pat::Equal(*var).into()),
                row,
                at,
                env,
                next,
            ),
            Pat::Seq(all) | Pat::Bare(all) => self.level(all, row, at, env, next),
            Pat::Or(all) => all
                .iter()
                .try_for_each(|one| self.one(one, row, at, env.clone(), next)),
            Pat::And(both) => self.one(&both[0], row, at, env, &mut |end, env| {
                self.one(&both[1], row, at, env, &mut |also, env| {
                    if also == end { next(end, env) } else { Ok(()) }
                })
            }),
            Pat::Repeat(kind, body, names) => {
                self.repeat((*kind, body, names), &[], row, at, &env, next)
            }
            Pat::Limit(most, inner) => self.until_cut(|cut| {
                let mut results = 0;
                self.one(inner, row, at, env, &mut |end, env| {
                    next(end, env)?;
                    results += 1;
                    if results == *most { Err(cut) } else { Ok(()) }
                })
            }),
            Pat::Rounds(rounds) => self.rounds(rounds, row, at, &env, next),
            Pat::Either(all, names) => self.either((all, names), row, at, &env, next),
            Pat::Peek(peek) => self.peek(peek, row, at, env, next),
            Pat::Within(both) => self.within(both, row, at, env, next),
            Pat::NoCase(inner) => self.no_case(inner, row, at, env, next),
            Pat::Expect(inner) => self.one(inner, row, at, env, next),
            Pat::Fence => next(at, env).and(Err(Stop::Abort)),
            Pat::Abort => Err(Stop::Abort),
            Pat::AnyOrder(all, rest) => self.any_order(all, rest.as_deref(), row, at, &env, next),
            Pat::Call(call) => self.call(call, row, at, &env, next),
            Pat::Balanced(count) => match bracketed(&row.items, at, *count) {
                Some((start, end)) => next(end, clip(env, Run::between(row, start, end))),
                None => Ok(()),
            },
            Pat::Not(_) | Pat::Deep(_) | Pat::List(..) | Pat::Pair(_) if at == row.items.len() => {
                Ok(())
            }
            Pat::Not(_) | Pat::Deep(_) | Pat::List(..) | Pat::Pair(_) => {
                self.element(pat, row, at, env, &mut |_, env| next(at + 1, env))
            }
            primitive => ends(primitive, self.case.notation, row, at, &env)
                .into_iter()
                .try_for_each(|end| self.spend(1).and_then(|()| next(end, env.clone()))),
        }
    }

    /// The forms that look into the one element at `at`.
    fn element(&self, pat: &Pat, row: &Rc<Row>, at: usize, env: Env, next: Next) -> Flow {
        match (pat, &row.items[at]) {
            (Pat::Not(inner), _) => self.until_cut(|cut| {
                self.one(inner, row, at, env.clone(), &mut |_, _| Err(cut))?;
                next(at, env)
            }),
            (Pat::Deep(inner), item) => {
                self.one(inner, row, at, env.clone(), next)?;
                let Some(list) = row.enter(at, item) else {
                    return Ok(());
                };
                (0..list.items.len())
                    .try_for_each(|index| self.one(pat, &list, index, env.clone(), next))
            }
            (Pat::List(all, tail), item) => self.variants(all.first(), item, &mut |variant| {
                let Some(list) = row.enter(at, variant) else {
                    return Ok(());
                };
                self.level(all, &list, 0, env.clone(), &mut |end, mut env| {
                    env.left.whole = Run::whole(&list);
                    let Some(tail) = tail else {
                        let at_end = end == list.items.len() && list.tail.is_none();
                        if !at_end && env.notes_misses {
                            self.miss(&list, end);
                        }
                        return if at_end { next(at, env) } else { Ok(()) };
                    };
                    let mut left = env.left.clone();
                    left.done.push(Parse::default());
                    self.one(tail, &Row::of([list.from(end)]), 0, env, &mut |_, env| {
                        next(
                            at,
                            Env {
                                left: left.clone(),
                                ..env
                            },
                        )
                    })
                })
            }),
            (Pat::Pair(both), Term::Pair(fields)) => {
                let fields = Row::of(fields.iter().cloned());
                self.one(&both[0], &fields, 0, env, &mut |_, env| {
                    self.one(&both[1], &fields, 1, env, next)
                })
            }
            _ => Ok(()),
        }
    }

    /// A sequence that marks count from 1.
    pub fn level(&self, all: &[Pat], row: &Rc<Row>, at: usize, mut env: Env, next: Next) -> Flow {
        env.levels.push(Level {
            id: self.fresh_id(),
            whole: Run::whole(row),
            done: Vec::new(),
        });
        self.sequence(all, row, at, env, &mut |end, mut env| {
            env.left = env.levels.pop().unwrap_or_default();
            env.left.whole = Run::between(row, at, end);
            next(end, env)
        })
    }

    fn sequence(&self, all: &[Pat], row: &Rc<Row>, at: usize, env: Env, next: Next) -> Flow {
        let Some((first, rest)) = all.split_first() else {
            return next(at, env);
        };
        if !first.is_counted() {
            return self.one(first, row, at, env, &mut |end, env| {
                self.sequence(rest, row, end, env, next)
            });
        }
        let (first, go_on, retry) = match first {
            Pat::Guarded { gap, go_on, retry } => (&**gap, go_on.as_ref(), retry.as_ref()),
            other => (other, None, None),
        };
        let commits = matches!(unnamed(first), Pat::Commit);
        self.until_cut(|cut| {
            self.one(first, row, at, env, &mut |end, mut env| {
                let parse = Parse {
                    run: extent(first, row, at, end, &env),
                    parts: env.left.done[..].into(),
                };
                let level = env.levels.last_mut().expect("a sequence is a level");
                level.done.push(parse);
                let (id, number) = (level.id, level.done.len());
                if go_on.is_some_and(|code| !env.call(code::holds, code)) {
                    return Err(cut);
                }
                self.matched.borrow_mut().push((id, number));
                if !commits && retry.is_none() {
                    return self.sequence(rest, row, end, env, next);
                }

                let before = self.matched.borrow().len();
                self.sequence(rest, row, end, env.clone(), next)?;
                let since = &self.matched.borrow()[before..];
                env.reached = since
                    .iter()
                    .filter(|it| it.0 == id)
                    .map(|it| it.1)
                    .collect();
                let grows = if let Some(code) = retry {
                    env.call(code::holds, code)
                } else {
                    let counted = rest.iter().filter(|it| it.is_counted());
                    let positions =
                        counted.take_while(|it| matches!(it, Pat::Tail(_) | Pat::Cursor(_)));
                    !env.reached.contains(&(number + positions.count() + 1))
                };
                if grows { Ok(()) } else { Err(cut) }
            })
        })
    }

    /// The length of some text in bytes.
    pub fn offset(&self, text: &[Term]) -> usize {
        let width = |item: &Term| match (item, self.case.notation) {
            (Term::Atom(letter), Notation::Str) => letter.len_utf8(),
            _ => 1,
        };
        text.iter().map(width).sum()
    }
}

fn unnamed(pat: &Pat) -> &Pat {
    if let Pat::Bind(_, inner) = pat {
        inner
    } else {
        pat
    }
}

/// What `pat` matched in going from `at` to `end`. Only `#balanced` starts elsewhere.
fn extent(pat: &Pat, row: &Rc<Row>, at: usize, end: usize, env: &Env) -> Run {
    match unnamed(pat) {
        Pat::Balanced(_) => env.left.whole.clone(),
        _ => Run::between(row, at, end),
    }
}

/// Takes the run of a `#balanced` away from the segments and marks before it.
fn clip(mut env: Env, bracketed: Run) -> Env {
    for parse in env
        .levels
        .last_mut()
        .into_iter()
        .flat_map(|level| &mut level.done)
    {
        parse.run.clip(bracketed.start);
    }
    for name in env
        .names
        .iter_mut()
        .filter(|name| name.var.kind == Kind::Segment)
    {
        name.places[0].clip(bracketed.start);
        name.value = name.places[0].term();
    }
    env.left.whole = bracketed;
    env
}
