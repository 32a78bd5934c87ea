//! One instruction. Each gives whether the search is still on track.

use flipmatch::{Revisits, Value};

use super::choice::Way;
use super::{Around, Machine};
use crate::context::Context;
use crate::error::Error;
use crate::program::{Op, SlotId};
use crate::state::{Cursor, Round, Run, Slot, after};
use crate::tree::Extent;

const LONG_WAY: usize = 16;

impl Machine {
    pub(super) fn step(&mut self, op: &Op, around: &mut Around<'_, '_>) -> Result<bool, Error> {
        let now = around.context.now();
        match op {
            Op::Skip(count) => return self.skip(*count, around.context),
            Op::Literal(atom) => return Ok(self.cursor.peek() == Some(atom) && self.cursor.skip(1)),
            Op::Take(name) => {
                self.set(*name, Slot::Element(self.cursor.rest.clone()));
                return Ok(self.cursor.skip(1));
            }
            Op::GapLeaving(count) => return self.leave(*count, around.context),
            Op::Again(name, extent) => {
                self.memos.forget(now);
                let name = &self.state[*name];
                return match extent {
                    Extent::Element => Ok(self.take_equal(&self.state.value(name))),
                    Extent::Segment => self.take_run(&self.state.run(name), around.context),
                };
            }
            Op::CompareInAnyOrder { run, name } => {
                self.memos.forget(now);
                return self.is_permutation(*run, *name, around.context);
            }
            Op::Compare { run, name, extent } => {
                self.memos.forget(now);
                let (run, name) = (self.state.run(&self.state[*run]), &self.state[*name]);
                if *extent == Extent::Element {
                    return Ok(run.iter().eq([&self.state.value(name)]));
                }
                let name = self.state.run(name);
                return Ok(run.len == name.len && agree(&name, &run.start, around.context)?);
            }
            Op::Bind {
                run,
                name,
                extent: Extent::Element,
            } => {
                let run = self.closed(*run).clone();
                self.set(*name, Slot::Element(run.start));
                return Ok(run.len == 1);
            }
            Op::Bind { run, name, .. } => self.set(*name, self.state[*run].clone()),
            Op::Save(slot) => self.set(*slot, Slot::At(self.cursor.clone())),
            Op::Close(slot) => self.close(*slot, *slot, now),
            Op::Found { start, into } => self.close(*start, *into, now),

            Op::OrElse(other) => self.offer(*other, Way::Once),
            Op::Prefer(first) => {
                self.offer(self.next, Way::Once);
                self.next = *first;
            }
            Op::Jump(to) => self.next = *to,
            Op::Memo(limit) => return Ok(self.memos.visit(self.next, &self.cursor, *limit, now)),
            Op::Isolate => self.cursor.scope = now,
            Op::Rejoin(start) => self.cursor.scope = self.saved(*start).scope,
            Op::NewOrders {
                extent,
                patterns,
                into,
            } => self.new_orders(*extent, *patterns, *into),
            Op::Order(order, progress) => return Ok(self.follow_order(*order, *progress)),
            Op::Rewind(start) => self.cursor = self.saved(*start).clone(),
            Op::Advanced(start) => {
                return Ok(self.cursor.rest.len() < self.saved(*start).rest.len());
            }
            Op::EndsAt(end) => return Ok(self.saved(*end).rest.len() == self.cursor.rest.len()),

            Op::StartRounds(names) => names
                .iter()
                .for_each(|it| self.set(*it, Slot::Rounds(None))),
            Op::EndRound(names) => names
                .iter()
                .for_each(|&(round, all)| self.collect(round, all)),
            Op::Optional { bound, unbound } => {
                for &name in bound {
                    let (value, previous) = (self.state[name].clone(), None);
                    self.set(name, Slot::Rounds(Some(self.state.rounds.len())));
                    self.state.rounds.push(Round { value, previous });
                }
                for it in unbound {
                    self.set(*it, Slot::Rounds(None));
                }
            }
            _ => return self.step_between_lists(op, around),
        }
        Ok(true)
    }

    fn step_between_lists(&mut self, op: &Op, around: &mut Around<'_, '_>) -> Result<bool, Error> {
        let now = around.context.now();
        match op {
            Op::Enter {
                after,
                list,
                least,
                most,
            } => {
                let fits = |it: &&Value| {
                    (it.is_pair() || it.is_nil()) && (*least..=*most).contains(&it.len())
                };
                let Some(rest) = self.cursor.peek().filter(fits).cloned() else {
                    return Ok(false);
                };
                self.step_over(*after);
                self.cursor = Cursor {
                    rest,
                    floor: 0,
                    scope: now,
                };
                self.set(*list, Slot::At(self.cursor.clone()));
            }
            Op::EnterRest {
                after,
                rest,
                consumes,
            } => {
                let mut beyond = self.cursor.clone();
                let value = self.state.value(&Slot::At(self.cursor.clone()));
                if *consumes {
                    if let Some(language) = &around.program.syntax.language
                        && !matches!(around.program.ops[self.next], Op::Literal(_))
                        && !language.is_tail(&value)
                    {
                        return Ok(false);
                    }
                    beyond.rest = if beyond.floor == 0 {
                        Value::nil()
                    } else {
                        self.skip(self.cursor.remaining(), around.context)?;
                        self.rest().clone()
                    };
                    self.record(*rest, Slot::Value(value.clone()), now);
                }
                self.set(*after, Slot::At(beyond));
                self.focus(Value::cons(value, Value::nil()), now);
            }
            Op::EnterDeep { after, .. } => {
                if let Some(cell) = self.step_over(*after) {
                    self.offer(
                        self.next,
                        Way::Deep {
                            first: Some(cell),
                            waiting: Vec::new(),
                            revisits: Revisits::default(),
                        },
                    );
                }
                return Ok(false);
            }
            Op::EnterVariants { after, .. } => {
                let Some(cell) = self.step_over(*after) else {
                    return Ok(false);
                };
                self.focus(cell, now);
                self.offer(
                    self.next,
                    Way::Variants {
                        tried: 0,
                        search: None,
                    },
                );
            }
            Op::EnterPart(start) => {
                self.cursor = Cursor {
                    rest: self.saved(*start).rest.clone(),
                    floor: self.cursor.rest.len(),
                    scope: now,
                };
            }
            Op::Leave(_) if !self.cursor.rest.is_nil() => return Ok(false),
            Op::Return(_) if self.cursor.remaining() > 0 => return Ok(false),
            Op::Leave(after) | Op::Return(after) => self.cursor = self.saved(*after).clone(),
            _ => return self.step_among_choices(op, around),
        }
        Ok(true)
    }

    /// An instruction that leaves a choice and fails is taken up again by `backtrack`.
    fn step_among_choices(&mut self, op: &Op, around: &mut Around<'_, '_>) -> Result<bool, Error> {
        let now = around.context.now();
        match op {
            Op::Height(slot) => self.set(*slot, Slot::Height(self.choices.len())),
            Op::Commit(gap) => {
                let height = self.height(*gap);
                self.choices[height].way = Way::Closed;
            }
            Op::Fence => self.offer(self.next, Way::Abort),
            Op::CountResult(limit) => {
                self.memos.count(*limit, now);
                let height = self.height(*limit);
                match &mut self.choices[height].way {
                    Way::Limit(left) if *left > 1 => *left -= 1,
                    _ => self.choices.truncate(height),
                }
            }
            Op::Settle(height, limit) => {
                if !self.memos.visit(self.next, &self.cursor, *limit, now) {
                    self.drop_choices_since(*height);
                    return Ok(false);
                }
            }
            Op::Leftover {
                extent,
                picked,
                into,
            } => self.leftover(*extent, picked, *into),
            _ => {
                match op {
                    Op::Gap(_) => {
                        let start = self.cursor.rest.len();
                        self.offer(
                            self.next,
                            Way::Gap {
                                start,
                                since: now,
                                is_spent: false,
                            },
                        );
                    }
                    Op::AnyOrder(_) => self.offer(self.next, Way::Extents { end: None }),
                    Op::Pick { extent, .. } => {
                        self.offer(self.next, Way::Pick(self.closed(*extent).clone()));
                    }
                    Op::Refute(height) => self.drop_choices_since(*height),
                    Op::Abort => self.abort(),
                    Op::Fail => {}
                    _ => return self.step_with_count(op, around),
                }
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn drop_choices_since(&mut self, height: SlotId) {
        self.choices.truncate(self.height(height));
    }

    pub(super) fn skip(&mut self, count: usize, context: &mut Context<'_>) -> Result<bool, Error> {
        let is_walked = count < self.cursor.rest.len() || !self.cursor.rest.is_list();
        if is_walked && count <= self.cursor.remaining() {
            context.spend(count)?;
        }
        Ok(self.cursor.skip(count))
    }

    /// Goes to where `count` elements remain. That is one place wherever in a list the gap starts,
    /// so a long way is walked only once.
    fn leave(&mut self, count: usize, context: &mut Context<'_>) -> Result<bool, Error> {
        let Some(length) = self.cursor.remaining().checked_sub(count) else {
            return Ok(false);
        };
        if length < LONG_WAY {
            return self.skip(length, context);
        }
        if let Some(known) = self.memos.landing(self.next, self.cursor.scope) {
            self.cursor.rest = known.clone();
            return Ok(true);
        }
        self.skip(length, context)?;
        self.memos.land(self.next, &self.cursor);
        Ok(true)
    }

    /// Saves the position after the next element, and gives that element's cell.
    fn step_over(&mut self, after: SlotId) -> Option<Value> {
        let cell = self.cursor.rest.clone();
        self.cursor.skip(1).then(|| {
            self.set(after, Slot::At(self.cursor.clone()));
            cell
        })
    }

    pub(super) fn take_equal(&mut self, value: &Value) -> bool {
        self.cursor.peek() == Some(value) && self.cursor.skip(1)
    }

    pub(super) fn take_run(&mut self, run: &Run, context: &mut Context<'_>) -> Result<bool, Error> {
        let found = run.len <= self.cursor.remaining() && agree(run, &self.cursor.rest, context)?;
        if found {
            self.cursor.rest = after(&self.cursor.rest, run.len).clone();
        }
        Ok(found)
    }

    fn close(&mut self, start: SlotId, into: SlotId, now: u64) {
        let run = Run::between(&self.saved(start).rest, &self.cursor.rest);
        self.record(into, Slot::Run(run), now);
    }

    fn record(&mut self, element: SlotId, matched: Slot, now: u64) {
        if let Some(attempt) = self.attempts.get_mut(element.0) {
            self.overwritten = Some((element, std::mem::replace(attempt, (now, matched.clone()))));
        }
        self.set(element, matched);
    }

    fn collect(&mut self, round: SlotId, all: SlotId) {
        let previous = if let Slot::Rounds(last) = self.state[all] {
            last
        } else {
            None
        };
        self.set(all, Slot::Rounds(Some(self.state.rounds.len())));
        self.state.rounds.push(Round {
            value: self.state[round].clone(),
            previous,
        });
    }
}

/// Whether `list`, which is long enough, starts with the elements of `run`.
fn agree(run: &Run, list: &Value, context: &mut Context<'_>) -> Result<bool, Error> {
    let equal = run
        .iter()
        .zip(list)
        .take_while(|(wanted, found)| wanted == found)
        .count();
    context.spend(equal)?;
    Ok(equal == run.len)
}
