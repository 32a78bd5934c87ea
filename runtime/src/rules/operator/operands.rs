//! The arguments of one list of an operator, while its rules take some out and put others in.
//!
//! They are a `front`, which can be changed, and then a `tail` of cells that is shared with the
//! list that they came from. Arguments move to the front only as far as a change reaches, so adding
//! a small argument to a long list that is known to be normal takes constant time.

use std::cell::Cell;

use smallvec::SmallVec;

use super::candidates::{leading, Place, Progress, Stamp, Time};
use super::known::{Searcher, LEAST_LENGTH};
use super::Operator;
use crate::rules::support::Outcome;
use crate::rules::{Rewriter, RuleError};
use crate::Value;

/// Up to this many new arguments are put in place one by one, and more by a merge.
const FEW: usize = 8;

pub(super) struct Entry {
    pub value: Value,
    /// 0 for the arguments of a list that was known to be normal.
    pub born: Time,
    pub stamp: Option<Stamp>,
    /// A taken entry keeps its place until others arrive.
    pub is_taken: bool,
    pub next_newer: Cell<usize>,
}

impl Entry {
    #[inline]
    fn new(value: &Value, born: Time) -> Self {
        Self {
            value: value.clone(),
            born,
            stamp: None,
            is_taken: false,
            next_newer: Cell::new(0),
        }
    }
}

/// What a rule puts in place of the arguments that it matched.
pub struct Replacement {
    pub(super) rule: u16,
    pub(super) places: SmallVec<[usize; 4]>,
    pub(super) term: Value,
    pub(super) is_rewritten: bool,
}

impl Replacement {
    /// With no other argument left, `term` is the result.
    #[inline]
    #[must_use]
    pub fn rewritten(rule: u16, places: &[Place], term: Value) -> Self {
        let mut indices = SmallVec::new();
        for place in places {
            indices.push(place.index);
        }
        Self {
            rule,
            places: indices,
            term,
            is_rewritten: true,
        }
    }

    /// `term` is a list of the operator, which its rules have yet to see.
    #[inline]
    #[must_use]
    pub fn built(rule: u16, places: &[Place], term: Value) -> Self {
        Self {
            is_rewritten: false,
            ..Self::rewritten(rule, places, term)
        }
    }
}

pub struct Operands<'r> {
    operator: &'r Operator,
    run: Rewriter<'r>,
    searcher: Option<Searcher>,
    pub(super) front: Vec<Entry>,
    pub(super) tail: Value,
    taken: usize,
    is_changed: bool,
    pub(super) progress: Progress,
}

impl Drop for Operands<'_> {
    #[inline]
    fn drop(&mut self) {
        self.run.known().keep_spare(std::mem::take(&mut self.front));
    }
}

impl<'r> Operands<'r> {
    #[inline]
    pub(super) fn new(operator: &'r Operator, run: Rewriter<'r>) -> Self {
        Self {
            operator,
            run,
            searcher: None,
            front: run.known().take_spare(),
            tail: Value::nil(),
            taken: 0,
            is_changed: false,
            progress: Progress::default(),
        }
    }

    /// For an operator that is associative and commutative.
    #[inline]
    #[must_use]
    pub fn searched_by(operator: &'r Operator, run: Rewriter<'r>, searcher: Searcher) -> Self {
        let mut operands = Self::new(operator, run);
        operands.searcher = Some(searcher);
        operands
    }

    /// Takes in the arguments of `term`. Gives the outcome if there is no list for rules to search.
    ///
    /// # Errors
    /// If they pass the limit on cells.
    #[inline]
    pub fn load(&mut self, term: &Value) -> Result<Option<Outcome>, RuleError> {
        let Some(arguments) = term.cdr().filter(|_| term.is_list()) else {
            self.run.unmatched(|| term.clone());
            return Ok(Some(Outcome::Unmatched));
        };
        self.gather(arguments, self.searcher)?;
        self.arrange(0);
        Ok(self.collapsed())
    }

    /// Takes what a search of the rules came to. Gives the outcome for `term`, which was loaded, if
    /// there is no need for another.
    ///
    /// # Errors
    /// If the new arguments pass the limit on cells.
    #[inline]
    pub fn replace(
        &mut self,
        term: &Value,
        replacement: Option<Replacement>,
    ) -> Result<Option<Outcome>, RuleError> {
        match replacement {
            Some(replacement) => self.put_in(replacement),
            None => Ok(Some(self.unmatched(term))),
        }
    }

    fn put_in(&mut self, replacement: Replacement) -> Result<Option<Outcome>, RuleError> {
        let Replacement {
            rule, places, term, ..
        } = replacement;
        if replacement.is_rewritten && self.is_all(places.len()) {
            return Ok(Some(Outcome::Done(term)));
        }
        let reach = places.iter().max().map_or(0, |last| last + 1);
        self.pull(self.front.len(), reach.saturating_sub(self.front.len()));
        self.progress.note_match(rule, places[0], &mut self.front);
        for &place in &places {
            self.front[place].is_taken = true;
        }
        self.taken += places.len();
        self.is_changed = true;

        if self.operator.identity.as_ref() != Some(&term) {
            self.front.retain(|entry| !entry.is_taken);
            self.taken = 0;
            let settled = self.front.len();
            self.progress.forget_places();
            match self.operator.arguments(&term) {
                Some(arguments) => self.gather(arguments, None)?,
                None => self.front.push(Entry::new(&term, self.progress.next())),
            }
            self.arrange(settled);
        }
        Ok(self.collapsed())
    }

    /// Whether there are only `count` arguments.
    #[inline]
    #[must_use]
    pub fn is_all(&self, count: usize) -> bool {
        self.len() == count
    }

    /// The list of the arguments that are not at `places`.
    #[must_use]
    pub fn others(&self, places: &[Place]) -> Value {
        let reach = places.iter().map(|place| place.index + 1).max();
        let copied = reach.unwrap_or(0).saturating_sub(self.front.len());
        let is_other = |index: usize| places.iter().all(|place| place.index != index);
        let mut list = self.tail.after(copied).clone();
        if copied > 0 {
            let early = (self.front.len()..).zip(self.tail.iter().take(copied));
            list = Value::prepend(
                early.filter(|it| is_other(it.0)).map(|it| it.1.clone()),
                list,
            );
        }
        for (index, entry) in self.front.iter().enumerate().rev() {
            if !entry.is_taken && is_other(index) {
                list = Value::cons(entry.value.clone(), list);
            }
        }
        list
    }

    /// The whole list as it stands.
    #[must_use]
    pub fn term(&self) -> Value {
        Value::cons(self.operator.head.clone(), self.others(&[]))
    }

    fn unmatched(&mut self, term: &Value) -> Outcome {
        let changed = self.changed();
        let list = changed.as_ref().unwrap_or(term);
        self.run.unmatched(|| list.clone());
        let long = list.cdr().filter(|it| it.len() >= LEAST_LENGTH);
        if let (Some(searcher), Some(arguments)) = (self.searcher, long) {
            self.run.known().note(searcher, arguments);
        }
        changed.map_or(Outcome::Unmatched, Outcome::Done)
    }

    pub(super) fn changed(&mut self) -> Option<Value> {
        self.is_changed.then(|| {
            self.run.built(self.front.len() - self.taken + 1);
            let mut list = std::mem::take(&mut self.tail);
            while let Some(entry) = self.front.pop() {
                if !entry.is_taken {
                    list = Value::cons(entry.value, list);
                }
            }
            Value::cons(self.operator.head.clone(), list)
        })
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.front.len() - self.taken + self.tail.len()
    }

    #[inline]
    fn collapsed(&self) -> Option<Outcome> {
        let only = || {
            let mut front = self.front.iter().filter(|entry| !entry.is_taken);
            front.next().map(|entry| &entry.value).or(self.tail.car())
        };
        self.operator.collapsed(self.len(), only).map(Outcome::Done)
    }

    /// Adds arguments to the end of the front, flat and without the identity. The longest list
    /// among them that `searcher` knows to be normal becomes the tail instead.
    fn gather(&mut self, arguments: &Value, searcher: Option<Searcher>) -> Result<(), RuleError> {
        let (operator, born) = (self.operator, self.progress.next());
        // The rest of the innermost list that was left is apart, since it is mostly the only one.
        let (mut outer, mut waiting) = (const { &Value::nil() }, Vec::new());
        let (mut rest, mut nested) = (arguments, 0);
        loop {
            if rest.len() >= LEAST_LENGTH && searcher.is_some_and(|it| self.take_as_tail(rest, it))
            {
                rest = const { &Value::nil() };
            }
            let Some((argument, next)) = rest.as_pair() else {
                if outer.is_nil() {
                    return Ok(());
                }
                rest = std::mem::replace(&mut outer, waiting.pop().unwrap_or(rest));
                continue;
            };
            rest = next;
            let inner = operator.arguments(argument);
            if let Some(inner) = inner.filter(|_| operator.is_associative) {
                // Shared lists can make a small term very long when flat, or very slow to walk.
                nested += 1;
                self.run.make_room(self.front.len().max(nested))?;
                if rest.is_pair() {
                    if outer.is_pair() {
                        waiting.push(outer);
                    }
                    outer = rest;
                }
                rest = inner;
                self.is_changed = true;
            } else if operator.identity.as_ref() == Some(argument) {
                self.is_changed = true;
            } else {
                self.front.push(Entry::new(argument, born));
            }
        }
    }

    #[inline(never)]
    fn take_as_tail(&mut self, list: &Value, searcher: Searcher) -> bool {
        let is_better = list.len() > self.tail.len() && self.run.known().holds(searcher, list);
        if is_better {
            let (shorter, born) = (
                std::mem::replace(&mut self.tail, list.clone()),
                self.progress.next(),
            );
            (self.front).extend(shorter.iter().map(|it| Entry::new(it, born)));
        }
        is_better
    }

    /// Sorts the entries from `settled` on in among the others.
    fn arrange(&mut self, mut settled: usize) {
        let arrivals = &mut self.front[settled..];
        if !self.operator.is_commutative || arrivals.is_empty() {
            return;
        }
        self.progress.note_arrival();
        let count = arrivals.len();
        if count <= FEW {
            self.is_changed |= insert_each(arrivals, 1);
        } else if !arrivals.is_sorted_by(|a, b| a.value <= b.value) {
            arrivals.sort_by(|a, b| a.value.cmp(&b.value));
            self.is_changed = true;
        }
        if self.tail.is_pair() {
            let last = &arrivals[count - 1].value;
            let (smaller, _) = leading(&self.tail, |argument| argument <= last);
            self.pull(settled, smaller);
            settled += smaller;
        }
        if settled == 0 {
            return;
        }
        self.is_changed = true;
        if count > FEW {
            self.front.sort_by(|a, b| a.value.cmp(&b.value));
        } else {
            insert_each(&mut self.front, settled);
        }
    }

    /// Moves `count` arguments from the tail into the front, at `index`.
    #[inline]
    fn pull(&mut self, index: usize, count: usize) {
        if count > 0 {
            let pulled = self.tail.iter().take(count).map(|it| Entry::new(it, 0));
            self.front.extend(pulled);
            self.front[index..].rotate_right(count);
            self.tail = self.tail.after(count).clone();
        }
    }
}

/// Moves each entry from `sorted` on to its place among those before it. Says whether any has moved.
#[inline]
fn insert_each(entries: &mut [Entry], sorted: usize) -> bool {
    let mut has_moved = false;
    for index in sorted..entries.len() {
        if index > FEW {
            let place =
                entries[..index].partition_point(|entry| entry.value <= entries[index].value);
            entries[place..=index].rotate_right(1);
            has_moved |= place < index;
            continue;
        }
        let mut place = index;
        while place > 0 && entries[place - 1].value > entries[place].value {
            entries.swap(place - 1, place);
            (place, has_moved) = (place - 1, true);
        }
    }
    has_moved
}
