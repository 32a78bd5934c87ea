//! The instructions that evaluate an expression.

use flipmatch::Value;

use super::choice::Way;
use super::{Around, Machine};
use crate::NESTING_LIMIT;
use crate::error::Error;
use crate::eval::{Attempt, Env, Evaluator};
use crate::is_true;
use crate::program::{Code, Op, SlotId};
use crate::state::{Cursor, Run, Slot, cells};
use crate::tree::{Extent, Term};

impl Machine {
    pub(super) fn step_with_code(
        &mut self,
        op: &Op,
        around: &mut Around<'_, '_>,
    ) -> Result<bool, Error> {
        match op {
            Op::Equal(Extent::Element, code) => {
                let value = self.evaluate(code, around, None)?;
                return Ok(self.take_equal(&value));
            }
            Op::Equal(Extent::Segment, code) | Op::Mark(code) => {
                self.depend_on(code, around);
                let env = self.env(&code.site, around.outer);
                return match Evaluator::new(&env, around.context).run(&code.expr) {
                    // As an element of the pattern, a mark that is out of range matches nothing.
                    Err(Error::Mark(_)) if matches!(op, Op::Mark(_)) => Ok(false),
                    run => self.take_run(&run?, around.context),
                };
            }
            Op::Same(code) => {
                let value = self.evaluate(code, around, None)?;
                let same = |it: &Value| {
                    if it.is_atom() {
                        *it == value
                    } else {
                        it.ptr_eq(&value)
                    }
                };
                return Ok(self.cursor.peek().is_some_and(same) && self.cursor.skip(1));
            }
            Op::Len(code) => {
                let Some(count) = self.count(code, around)? else {
                    return Ok(false);
                };
                return self.skip(count, around.context);
            }
            Op::If(code, name) => {
                let value = self.evaluate(code, around, None)?;
                if !is_true(&value) {
                    return Ok(false);
                }
                if let Some(name) = name {
                    self.set(*name, Slot::Value(value));
                }
            }
            Op::Let(code, name) => {
                let value = self.evaluate(code, around, None)?;
                self.set(*name, Slot::Value(value));
            }
            Op::EnterRewritten { after, term } => {
                self.memos.forget(around.context.now());
                let env = self.env(&term.site, around.outer);
                let term = Evaluator::new(&env, around.context).rewritten(&term.format)?;
                self.set(*after, Slot::At(self.cursor.clone()));
                self.focus(Value::cons(term, Value::nil()), around.context.now());
            }
            Op::Do(code) => drop(self.evaluate(code, around, None)?),
            Op::While(code, gap) => {
                // Failing here also ends other paths, which no memo can stand for.
                self.memos.forget(around.context.now());
                if !is_true(&self.evaluate(code, around, None)?) {
                    if let Some((element, earlier)) = self.overwritten.take() {
                        self.attempts[element.0] = earlier;
                    }
                    self.drop_choices_since(*gap);
                    return Ok(false);
                }
            }
            Op::Retry(..) => {
                let since = around.context.now();
                self.memos.forget(since);
                self.offer(self.next, Way::Retry { since });
            }
            Op::StartLimit(height, code) => {
                let Some(most @ 1..) = self.count(code, around)? else {
                    return Ok(false);
                };
                self.set(*height, Slot::Height(self.choices.len()));
                self.offer(self.next, Way::Limit(most));
            }
            Op::Balanced {
                count,
                list,
                clipped,
            } => {
                let Some(count) = self.count(count, around)? else {
                    return Ok(false);
                };
                return self.balanced(count, *list, clipped, around);
            }
            Op::With {
                extent, pattern, ..
            } => {
                let value = self.evaluate(pattern, around, None)?;
                self.embed(&value, *extent, around)?;
                return Ok(false);
            }
            other => unreachable!("{other:?} holds no expression"),
        }
        Ok(true)
    }

    /// Notes that what happens from here on depends on more than the position.
    fn depend_on(&mut self, code: &Code, around: &Around<'_, '_>) {
        if !matches!(code.expr.term, Term::Constant(_)) {
            self.memos.forget(around.context.now());
        }
    }

    /// `failed_since` is the time when the attempt began that a `{retry if}` is asked about.
    pub(super) fn evaluate(
        &mut self,
        code: &Code,
        around: &mut Around<'_, '_>,
        failed_since: Option<u64>,
    ) -> Result<Value, Error> {
        self.depend_on(code, around);
        let attempt = failed_since.map(|since| Attempt {
            since,
            matched: &self.attempts,
        });
        let env = Env {
            attempt,
            ..self.env(&code.site, around.outer)
        };
        Evaluator::new(&env, around.context).value(&code.expr)
    }

    /// `None` for a negative number or what is no integer, which nothing matches.
    pub(super) fn count(
        &mut self,
        code: &Code,
        around: &mut Around<'_, '_>,
    ) -> Result<Option<usize>, Error> {
        let value = self.evaluate(code, around, None)?;
        Ok(value.as_int().and_then(|count| count.try_into().ok()))
    }

    fn embed(
        &mut self,
        pattern: &Value,
        extent: Extent,
        around: &mut Around<'_, '_>,
    ) -> Result<(), Error> {
        if self.nesting >= NESTING_LIMIT {
            return Err(Error::Nesting);
        }
        let program = around
            .context
            .compile(pattern, extent, &around.program.syntax)?;
        let mut search = Self::in_list(program, &self.cursor.rest, self.cursor.floor);
        search.nesting = self.nesting + 1;
        self.offer(self.next, Way::With(Box::new(search)));
        Ok(())
    }

    fn balanced(
        &mut self,
        count: usize,
        list: SlotId,
        clipped: &[SlotId],
        around: &mut Around<'_, '_>,
    ) -> Result<bool, Error> {
        let list = self.saved(list).rest.clone();
        around.context.spend(list.len())?;
        let Some((start, end)) = bracketed(&list, &self.cursor, count) else {
            return Ok(false);
        };
        for &slot in clipped {
            let clip = match &self.state[slot] {
                Slot::At(open) if open.rest.len() < start.len() => Slot::At(Cursor {
                    rest: start.clone(),
                    ..open.clone()
                }),
                Slot::Run(run) => {
                    let room = run.start.len().saturating_sub(start.len());
                    Slot::Run(Run {
                        len: run.len.min(room),
                        ..run.clone()
                    })
                }
                _ => continue,
            };
            self.set(slot, clip);
        }
        self.cursor.rest = end;
        Ok(true)
    }
}

/// The cell of the `count`th unmatched `L*` before the cursor, and the list after its mate.
fn bracketed(list: &Value, cursor: &Cursor, count: usize) -> Option<(Value, Value)> {
    let holds = |cell: &Value, bracket| cell.car().is_some_and(|it| it.is_symbol_named(bracket));
    let mut open = Vec::new();
    for cell in cells(list).take(list.len() - cursor.rest.len()) {
        if holds(cell, "L*") {
            open.push(cell);
        } else if holds(cell, "R*") {
            open.pop();
        }
    }
    let start = open.get(open.len().checked_sub(count)?)?;
    let mut unmatched = count;
    let mate = cells(&cursor.rest).take(cursor.remaining()).find(|cell| {
        unmatched = unmatched + usize::from(holds(cell, "L*")) - usize::from(holds(cell, "R*"));
        unmatched == 0
    })?;
    Some(((*start).clone(), mate.cdr()?.clone()))
}
