//! Going back to the newest choice that has another way.

use std::sync::Arc;

use flipmatch::{Revisits, Value};

use super::memo::Exhausted;
use super::{Around, Machine};
use crate::error::Error;
use crate::eval::Evaluator;
use crate::filter::Filter;
use crate::is_true;
use crate::program::{Address, Code, Gap, Op, SlotId, Variants};
use crate::state::{Cursor, Run, Slot};
use crate::tree::with_stack;

pub(super) struct Choice {
    pub way: Way,
    /// For every way but `Once`, the instruction before this one made the choice.
    pub resume: Address,
    pub cursor: Cursor,
    pub trail: usize,
    pub rounds: usize,
}

pub(super) enum Way {
    Once,
    /// A gap that may grow no more.
    Closed,
    Abort,
    /// How many more results a `#limit` may give.
    Limit(usize),
    /// The cursor is at the next end to try; `start` is the list's length where the gap began.
    Gap {
        start: usize,
        since: u64,
        is_spent: bool,
    },
    Retry {
        since: u64,
    },
    /// The element itself, then lists whose elements are yet to be visited.
    Deep {
        first: Option<Value>,
        waiting: Vec<Value>,
        revisits: Revisits,
    },
    Variants {
        tried: usize,
        search: Option<Box<Machine>>,
    },
    /// The end of the last extent that an `#any_order` tried.
    Extents {
        end: Option<Cursor>,
    },
    /// The elements not yet tried.
    Pick(Run),
    With(Box<Machine>),
}

impl Machine {
    /// Gives whether there was a way left.
    pub(super) fn backtrack(&mut self, around: &mut Around<'_, '_>) -> Result<bool, Error> {
        while let Some(mut choice) = self.choices.pop() {
            around.context.spend(1)?;
            for (id, old) in self.trail.drain(choice.trail..).rev() {
                self.state.slots[id.0] = old;
            }
            self.state.rounds.truncate(choice.rounds);
            self.next = choice.resume;
            if let Way::Once = choice.way {
                self.cursor = choice.cursor;
                return Ok(true);
            }
            let mut found = Vec::new();
            if self.next_way(&mut choice, &mut found, around)? {
                self.choices.push(choice);
                for (id, slot) in found {
                    self.set(id, slot);
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves the cursor to a choice's next way. What it adds to `found` goes into the slots once
    /// the choice is back on the stack, so that it is undone.
    fn next_way(
        &mut self,
        choice: &mut Choice,
        found: &mut Vec<(SlotId, Slot)>,
        around: &mut Around<'_, '_>,
    ) -> Result<bool, Error> {
        let Choice {
            way,
            cursor,
            resume,
            ..
        } = choice;
        match (way, &around.program.ops[*resume - 1]) {
            (
                Way::Gap {
                    start,
                    since,
                    is_spent,
                },
                Op::Gap(gap),
            ) => {
                if !*is_spent && self.grow(gap, cursor, around)? {
                    *is_spent = !cursor.skip(1);
                    return Ok(true);
                }
                let known = self.memos.shortest_rest(*resume, cursor.scope, gap.limit);
                if *start >= known {
                    let exhausted = Exhausted {
                        scope: cursor.scope,
                        length: *start,
                        since: *since,
                    };
                    self.memos.exhaust(*resume, exhausted, around.context.now());
                }
            }
            (Way::Retry { since }, Op::Retry(code, gap)) => {
                let grows = is_true(&self.evaluate(code, around, Some(*since))?);
                if !grows {
                    self.drop_choices_since(*gap);
                }
            }
            (
                Way::Deep {
                    first,
                    waiting,
                    revisits,
                },
                Op::EnterDeep { filter, .. },
            ) => {
                return self.descend(first, waiting, revisits, filter, around);
            }
            (Way::Variants { tried, search }, Op::EnterVariants { form, .. }) => {
                return self.transform(form, tried, search, cursor, around);
            }
            (Way::Extents { end }, Op::AnyOrder(form)) => {
                let Some(extent) = form.next_extent(cursor, end, around.context)? else {
                    return Ok(false);
                };
                self.cursor = end.clone().unwrap_or_default();
                found.push((form.extent, Slot::Run(extent)));
                found.push((form.after, Slot::At(self.cursor.clone())));
                return Ok(true);
            }
            (
                Way::Pick(untried),
                Op::Pick {
                    earlier, picked, ..
                },
            ) => {
                let Some(cell) = self.pick(untried, earlier) else {
                    return Ok(false);
                };
                found.push((*picked, Slot::Element(cell.clone())));
                self.focus(cell, around.context.now());
                return Ok(true);
            }
            (
                Way::With(search),
                Op::With {
                    pattern, parsing, ..
                },
            ) => {
                if !self.resume_embedded(search, pattern, around)? {
                    return Ok(false);
                }
                self.cursor = Cursor {
                    rest: search.rest().clone(),
                    ..cursor.clone()
                };
                let state = Arc::new(search.state.clone());
                found.push((*parsing, Slot::Parsing(search.program.clone(), state)));
                return Ok(true);
            }
            (Way::Abort, _) => self.abort(),
            _ => {}
        }
        Ok(false)
    }

    /// Moves `end`, and the cursor with it, to the next place where what follows a gap may match.
    fn grow(
        &mut self,
        gap: &Gap,
        end: &mut Cursor,
        around: &mut Around<'_, '_>,
    ) -> Result<bool, Error> {
        let needed = gap.leaves.max(usize::from(gap.next.is_some()));
        let known = self.memos.shortest_rest(self.next, end.scope, gap.limit);
        let shortest = known.max(end.floor.saturating_add(needed));
        let mut rest = &end.rest;
        if let Some(filter) = &gap.next {
            while let Some((element, next)) = rest.as_pair()
                && rest.len() >= shortest
                && !filter.admits(element)
            {
                rest = next;
            }
        }
        around.context.spend(end.rest.len() - rest.len())?;
        if rest.len() < shortest {
            return Ok(false);
        }
        end.rest = rest.clone();
        self.cursor = end.clone();
        if gap.isolates {
            self.cursor.scope = around.context.now();
        }
        Ok(true)
    }

    fn descend(
        &mut self,
        first: &mut Option<Value>,
        waiting: &mut Vec<Value>,
        revisits: &mut Revisits,
        filter: &Filter,
        around: &mut Around<'_, '_>,
    ) -> Result<bool, Error> {
        loop {
            let is_first = first.is_some();
            let Some(cell) = first.take().or_else(|| waiting.pop()) else {
                return Ok(false);
            };
            let Some((element, siblings)) = cell.as_pair() else {
                continue;
            };
            around.context.spend(1)?;
            if !revisits.allow(element) {
                return Ok(false);
            }
            if !is_first && siblings.is_pair() {
                waiting.push(siblings.clone());
            }
            if element.is_pair() {
                waiting.push(element.clone());
            }
            if filter.admits(element) {
                self.focus(cell, around.context.now());
                return Ok(true);
            }
        }
    }

    /// Goes to the next result of the transforms on the element at `term`.
    fn transform(
        &mut self,
        form: &Variants,
        tried: &mut usize,
        search: &mut Option<Box<Self>>,
        term: &Cursor,
        around: &mut Around<'_, '_>,
    ) -> Result<bool, Error> {
        let (Some(rules), Some(term)) = (around.context.rules, term.peek()) else {
            return Ok(false);
        };
        while let Some((program, format)) = (form.transforms)
            .get(*tried)
            .and_then(|name| rules.transform(name))
        {
            if program.filter.admits(term) && !format.cannot_be(&form.head, form.arity) {
                let start = || Box::new(Self::on_element(program.clone(), term));
                let search = search.get_or_insert_with(start);
                if with_stack(|| search.advance(around.context, None))? {
                    let env = search.env(&search.program.end, None);
                    let variant = Evaluator::new(&env, around.context).build(format)?;
                    self.focus(Value::cons(variant, Value::nil()), around.context.now());
                    return Ok(true);
                }
                // A transform is a part of its rule's match.
                if search.is_aborted() {
                    self.abort();
                    return Ok(false);
                }
            }
            (*search, *tried) = (None, *tried + 1);
        }
        Ok(false)
    }

    fn resume_embedded(
        &mut self,
        search: &mut Self,
        pattern: &Code,
        around: &mut Around<'_, '_>,
    ) -> Result<bool, Error> {
        let env = self.env(&pattern.site, around.outer);
        let found = with_stack(|| search.advance(around.context, Some(&env)))?;
        self.memos.forget(around.context.now());
        if search.is_aborted() {
            self.abort();
        }
        Ok(found)
    }
}
