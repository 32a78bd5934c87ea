//! Which arguments the patterns of an operator's rule are tried on.
//!
//! The naive search tries every argument for each pattern, from the left. This gives the same ones
//! in the same order, less two kinds that must fail:
//!
//! - Those that do not start as the pattern does. Arguments are sorted, so the others lie together.
//! - Choices that have failed before. Whether a rule matches some arguments does not depend on the
//!   rest, so only a choice with a newer argument in it is worth trying.

use std::cell::Cell;
use std::cmp::Ordering;

use smallvec::SmallVec;

use super::operands::{Entry, Operands};
use crate::Value;

/// Counts the arrivals of new arguments.
pub(super) type Time = u64;

/// Among this few arguments, trying each is quicker than looking one up.
const FEW: usize = 6;

/// `rule` does not match with this entry first, and the others born by `time`.
#[derive(Clone, Copy)]
pub(super) struct Stamp {
    rule: u16,
    time: u32,
}

/// What is known of the argument that a pattern needs.
#[derive(Clone, Copy)]
pub enum Key<'k> {
    Any,
    Equal(&'k Value),
    /// A list that starts with these elements.
    Starts(&'k [&'k Value]),
}

impl Key<'_> {
    /// Where `argument` lies, beside those that fit.
    #[inline]
    fn place_of(self, argument: &Value) -> Ordering {
        match self {
            Self::Any => Ordering::Equal,
            Self::Equal(wanted) => argument.cmp(wanted),
            Self::Starts(start) => {
                let mut rest = argument;
                for wanted in start {
                    let Some((element, next)) = rest.as_pair() else {
                        return Ordering::Less;
                    };
                    match element.cmp(wanted) {
                        Ordering::Equal => rest = next,
                        order => return order,
                    }
                }
                Ordering::Equal
            }
        }
    }
}

/// How a rule can use what has failed before, by the patterns at its root.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recall {
    /// Trying it may have an effect.
    Nothing,
    One,
    /// Two that must be equal.
    Twins,
    Two,
    Many,
}

/// An argument that a pattern took.
#[derive(Clone, Copy)]
pub struct Place {
    pub(super) index: usize,
    /// Only a partner born after this is worth trying.
    tried_until: Option<Time>,
}

impl Place {
    #[inline]
    pub(super) fn at(index: usize) -> Self {
        Self {
            index,
            tried_until: None,
        }
    }
}

/// What the searches so far have ruled out.
#[derive(Default)]
pub(super) struct Progress {
    /// When the latest arguments arrived.
    now: Time,
    /// For each rule, the time by which no arguments matched it. 0 if it is missing.
    failed: SmallVec<[Time; 4]>,
    /// The rule that matched last, and where; or the start, once more arguments have arrived.
    resume: (u16, usize),
    /// The time that `next_newer` links the entries after, the first of them, and their number.
    linked: Cell<Option<(Time, usize, usize)>>,
}

impl Progress {
    pub fn next(&self) -> Time {
        self.now + 1
    }

    pub fn note_arrival(&mut self) {
        self.now += 1;
    }

    pub fn forget_places(&mut self) {
        self.resume.1 = 0;
    }

    /// The search got as far as the entry `first` for `rule`.
    #[inline]
    pub fn note_match(&mut self, rule: u16, first: usize, front: &mut [Entry]) {
        let earlier = usize::from(rule);
        while self.failed.len() < earlier {
            self.failed.push(0);
        }
        self.failed[..earlier].fill(self.now);
        // An earlier time is still true.
        let time = u32::try_from(self.now).unwrap_or(u32::MAX);
        for entry in front.iter_mut().take(first).skip(self.start(rule)) {
            entry.stamp = Some(Stamp { rule, time });
        }
        self.resume = (rule, first);
        self.linked.set(None);
    }

    #[inline]
    fn start(&self, rule: u16) -> usize {
        let (last, index) = self.resume;
        if last == rule {
            index
        } else {
            0
        }
    }

    #[inline]
    fn failed(&self, rule: u16) -> Time {
        self.failed.get(usize::from(rule)).copied().unwrap_or(0)
    }

    /// Links the entries born after `time`. Gives the first, and their number.
    fn link_newer(&self, time: Time, front: &[Entry]) -> (usize, usize) {
        if let Some((_, first, count)) = self.linked.get().filter(|it| it.0 == time) {
            return (first, count);
        }
        let (mut first, mut count) = (front.len(), 0);
        for (index, entry) in front.iter().enumerate().rev() {
            if entry.born > time {
                entry.next_newer.set(first);
                (first, count) = (index, count + 1);
            }
        }
        self.linked.set(Some((time, first, count)));
        (first, count)
    }
}

/// How many elements of the sorted `list` pass `is_early`, and the list after them. It asks about
/// a logarithmic number of them.
pub(super) fn leading(mut list: &Value, is_early: impl Fn(&Value) -> bool) -> (usize, &Value) {
    let (mut count, mut stride, mut is_growing) = (0, 1, true);
    while stride > 0 {
        match list.after(stride - 1).as_pair() {
            Some((element, rest)) if is_early(element) => (count, list) = (count + stride, rest),
            _ => is_growing = false,
        }
        stride = if is_growing { stride * 2 } else { stride / 2 };
    }
    (count, list)
}

/// A stretch of the front, and then the tail for as long as it fits the key.
struct Span<'o, 'k> {
    index: usize,
    front_end: usize,
    tail: Option<(usize, &'o Value)>,
    key: Key<'k>,
}

impl<'o> Span<'o, '_> {
    #[inline]
    fn next_in_tail(&mut self) -> Option<(usize, &'o Value)> {
        let (index, list) = self.tail.take()?;
        let (argument, rest) = list.as_pair()?;
        self.key.place_of(argument).is_eq().then(|| {
            self.tail = Some((index + 1, rest));
            (index, argument)
        })
    }
}

struct Firsts<'o, 'k> {
    front: &'o [Entry],
    span: Span<'o, 'k>,
    rule: u16,
    recall: Recall,
    now: Time,
    failed: Time,
}

impl<'o> Iterator for Firsts<'o, '_> {
    type Item = (Place, &'o Value);

    #[expect(
        clippy::inline_always,
        reason = "the tests of a rule's `recall` must fold"
    )]
    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let Self {
            front,
            rule,
            recall,
            now,
            failed,
            ..
        } = *self;
        let place = |index, tried_until: Option<Time>| Place {
            index,
            tried_until: tried_until.filter(|_| recall == Recall::Two),
        };
        while self.span.index < self.span.front_end {
            let (index, entry) = (self.span.index, &front[self.span.index]);
            self.span.index += 1;
            if entry.is_taken {
                continue;
            }
            let tried_until = match entry.stamp {
                Some(stamp) if stamp.rule == rule && entry.born <= failed => {
                    Some(failed.max(stamp.time.into()))
                }
                Some(stamp) if stamp.rule == rule => Some(stamp.time.into()),
                _ => (entry.born <= failed).then_some(failed),
            };
            let is_worth_trying = match recall {
                Recall::Nothing => true,
                Recall::One => tried_until.is_none(),
                Recall::Two | Recall::Many => tried_until < Some(now),
                Recall::Twins => (front[index + 1..].iter().find(|next| !next.is_taken))
                    .is_some_and(|next| tried_until < Some(next.born) && next.value == entry.value),
            };
            if is_worth_trying {
                return Some((place(index, tried_until), &entry.value));
            }
        }
        let (index, argument) = self.span.next_in_tail()?;
        Some((place(index, Some(failed)), argument))
    }
}

impl Operands<'_> {
    #[inline]
    fn span<'k>(&self, key: Key<'k>, with_tail: bool) -> Span<'_, 'k> {
        if matches!(key, Key::Any) || self.len() <= FEW {
            return Span {
                index: 0,
                front_end: self.front.len(),
                tail: with_tail.then_some((self.front.len(), &self.tail)),
                key: Key::Any,
            };
        }
        self.look_up(key, with_tail)
    }

    fn look_up<'k>(&self, key: Key<'k>, with_tail: bool) -> Span<'_, 'k> {
        let front = &self.front[..];
        let index = front.partition_point(|entry| key.place_of(&entry.value).is_lt());
        let fitting = match front.get(index) {
            Some(first) if key.place_of(&first.value).is_eq() => {
                front[index..].partition_point(|entry| key.place_of(&entry.value).is_eq())
            }
            _ => 0,
        };
        let tail = (with_tail && index + fitting == front.len()).then(|| {
            let (before, rest) = leading(&self.tail, |it| key.place_of(it).is_lt());
            (front.len() + before, rest)
        });
        Span {
            index,
            front_end: index + fitting,
            tail,
            key,
        }
    }

    /// The arguments for the first pattern of the operator's `rule`th rule.
    #[expect(
        clippy::inline_always,
        reason = "the tests of a rule's `recall` must fold"
    )]
    #[inline(always)]
    pub fn firsts<'o, 'k>(
        &'o self,
        rule: u16,
        recall: Recall,
        key: Key<'k>,
    ) -> impl Iterator<Item = (Place, &'o Value)> + use<'o, 'k> {
        let (progress, front) = (&self.progress, &self.front[..]);
        let (now, failed) = (progress.now, progress.failed(rule));
        let is_done = recall != Recall::Nothing && failed >= now;
        let with_tail = !is_done && !matches!(recall, Recall::One | Recall::Twins);
        let mut span = self.span(if is_done { Key::Any } else { key }, with_tail);
        if is_done {
            span.front_end = 0;
        } else if recall != Recall::Nothing {
            span.index = span.index.max(progress.start(rule));
        }
        Firsts {
            front,
            span,
            rule,
            recall,
            now,
            failed,
        }
    }

    /// The arguments for a later pattern, after those before it took `earlier`.
    #[inline]
    pub fn partners<'o, 'k, const N: usize>(
        &'o self,
        earlier: [Place; N],
        key: Key<'k>,
    ) -> impl Iterator<Item = (Place, &'o Value)> + use<'o, 'k, N> {
        let front = &self.front[..];
        let tried_until = earlier[0].tried_until;
        let narrows = matches!(key, Key::Equal(_) | Key::Starts([_, _, ..]));
        let first_newer = tried_until
            .map(|time| self.progress.link_newer(time, front))
            .and_then(|(first, count)| (count <= FEW || !narrows).then_some(first));
        let key = first_newer.map_or(key, |_| Key::Any);
        let mut span = self.span(key, tried_until.is_none());
        span.index = first_newer.unwrap_or(span.index);
        std::iter::from_fn(move || loop {
            let (index, argument) = if span.index < span.front_end {
                let (index, entry) = (span.index, &front[span.index]);
                span.index = first_newer.map_or(index + 1, |_| entry.next_newer.get());
                if entry.is_taken || Some(entry.born) <= tried_until {
                    continue;
                }
                (index, &entry.value)
            } else {
                span.next_in_tail()?
            };
            if earlier.iter().all(|place| place.index != index) {
                return Some((Place { index, tried_until }, argument));
            }
        })
    }
}
