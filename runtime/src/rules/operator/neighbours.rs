//! The arguments of one list of an operator that is only associative, while its rules replace runs of them.
//!
//! They lie on two stacks that meet at the last change, and each rule remembers the two ends of the
//! list in which it has failed. So a step costs what it changes, whatever the length of the list.

use smallvec::SmallVec;

use super::candidates::Place;
use super::{Key, Operator, Recall, Replacement};
use crate::rules::support::Outcome;
use crate::rules::{Rewriter, RuleError};
use crate::Value;

/// A rule matches no run that lies within so many `first` arguments, or within so many `last`.
#[derive(Clone, Copy, Default)]
struct Failed {
    first: usize,
    last: usize,
}

pub struct Neighbours<'r> {
    operator: &'r Operator,
    run: Rewriter<'r>,
    /// The most arguments that a rule takes.
    widest: usize,
    front: SmallVec<[Value; 8]>,
    /// The others, last first.
    back: SmallVec<[Value; 8]>,
    /// For each rule up to the latest that has matched.
    failed: SmallVec<[Failed; 4]>,
    is_changed: bool,
}

impl Operator {
    /// For an operator that is associative and not commutative.
    #[inline]
    #[must_use]
    pub fn neighbours<'r>(&'r self, run: Rewriter<'r>, widest: usize) -> Neighbours<'r> {
        Neighbours {
            operator: self,
            run,
            widest,
            front: SmallVec::new(),
            back: SmallVec::new(),
            failed: SmallVec::new(),
            is_changed: false,
        }
    }
}

impl<'r> Neighbours<'r> {
    /// As [`Operands::load`](super::Operands::load).
    ///
    /// # Errors
    /// If the arguments pass the limit on cells.
    pub fn load(&mut self, term: &Value) -> Result<Option<Outcome>, RuleError> {
        let Some(arguments) = term.cdr().filter(|_| term.is_list()) else {
            return self.replace(term, None);
        };
        for argument in arguments {
            self.push_flat(argument)?;
        }
        Ok(self.collapsed())
    }

    /// As [`Operands::replace`](super::Operands::replace).
    ///
    /// # Errors
    /// If the new arguments pass the limit on cells.
    pub fn replace(
        &mut self,
        term: &Value,
        replacement: Option<Replacement>,
    ) -> Result<Option<Outcome>, RuleError> {
        let Some(new) = replacement else {
            let changed = self.is_changed.then(|| self.term());
            self.run.built(changed.as_ref().map_or(0, Value::len));
            (self.run).unmatched(|| changed.as_ref().unwrap_or(term).clone());
            return Ok(Some(changed.map_or(Outcome::Unmatched, Outcome::Done)));
        };
        let (start, count, len) = (new.places[0], new.places.len(), self.len());
        if new.is_rewritten && count == len {
            return Ok(Some(Outcome::Done(new.term)));
        }
        self.meet_at(start + count);
        self.front.truncate(start);
        self.is_changed = true;

        let (rule, after) = (usize::from(new.rule), self.back.len());
        (self.failed).resize(self.failed.len().max(rule + 1), Failed::default());
        for (index, failed) in self.failed.iter_mut().enumerate() {
            failed.first = if index <= rule {
                start
            } else {
                failed.first.min(start)
            };
            failed.last = if index < rule {
                after
            } else {
                failed.last.min(after)
            };
        }
        self.push_flat(&new.term)?;
        Ok(self.collapsed())
    }

    /// The arguments at which the operator's `rule`th rule may yet match.
    #[inline]
    pub fn firsts(
        &self,
        rule: u16,
        recall: Recall,
        _: Key<'_>,
    ) -> impl Iterator<Item = (Place, &Value)> + use<'_, 'r> {
        let failed = (self.failed.get(usize::from(rule))).filter(|_| recall != Recall::Nothing);
        let Failed { first, last } = failed.copied().unwrap_or_default();
        ((first + 1).saturating_sub(self.widest)..self.len() - last).filter_map(|it| self.get(it))
    }

    /// The argument after the `earlier` ones.
    #[inline]
    pub fn partners<const N: usize>(
        &self,
        earlier: [Place; N],
        _: Key<'_>,
    ) -> std::option::IntoIter<(Place, &Value)> {
        self.after(earlier[N - 1]).into_iter()
    }

    #[inline]
    #[must_use]
    pub fn after(&self, place: Place) -> Option<(Place, &Value)> {
        self.get(place.index + 1)
    }

    /// Whether there are only `count` arguments.
    #[inline]
    #[must_use]
    pub fn is_all(&self, count: usize) -> bool {
        self.len() == count
    }

    /// The list of the arguments before `places`.
    #[must_use]
    pub fn earlier(&self, places: &[Place]) -> Value {
        self.iter().take(places[0].index).cloned().collect()
    }

    /// The list of those after them.
    #[must_use]
    pub fn others(&self, places: &[Place]) -> Value {
        let end = places[0].index + places.len();
        self.iter().skip(end).cloned().collect()
    }

    /// The whole list as it stands.
    #[must_use]
    pub fn term(&self) -> Value {
        Value::cons(self.operator.head.clone(), self.iter().cloned().collect())
    }

    fn iter(&self) -> impl Iterator<Item = &Value> {
        self.front.iter().chain(self.back.iter().rev())
    }

    #[inline]
    fn len(&self) -> usize {
        self.front.len() + self.back.len()
    }

    #[inline]
    fn get(&self, index: usize) -> Option<(Place, &Value)> {
        let in_back = || self.back.get(self.len().checked_sub(index + 1)?);
        Some((Place::at(index), self.front.get(index).or_else(in_back)?))
    }

    fn meet_at(&mut self, index: usize) {
        if index <= self.front.len() {
            self.back.extend(self.front.drain(index..).rev());
        } else {
            let kept = self.len() - index;
            self.front.extend(self.back.drain(kept..).rev());
        }
    }

    fn collapsed(&self) -> Option<Outcome> {
        (self.operator.collapsed(self.len(), || self.iter().next())).map(Outcome::Done)
    }

    /// Adds `argument` to the front, flat and without the identity.
    fn push_flat<'v>(&mut self, mut argument: &'v Value) -> Result<(), RuleError> {
        let (mut waiting, mut nested) = (SmallVec::<[&'v Value; 8]>::new(), 0);
        loop {
            if let Some(inner) = self.operator.arguments(argument) {
                // Shared lists can make a small term very long when flat, or very slow to walk.
                nested += 1;
                self.run.make_room(self.len().max(nested))?;
                waiting.push(inner);
                self.is_changed = true;
            } else if self.operator.identity.as_ref() == Some(argument) {
                self.is_changed = true;
            } else {
                self.front.push(argument.clone());
            }
            let Some((next, rest)) = std::iter::from_fn(|| waiting.pop()).find_map(Value::as_pair)
            else {
                return Ok(());
            };
            waiting.push(rest);
            argument = next;
        }
    }
}
