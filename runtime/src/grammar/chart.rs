//! Where each call of a definition can end, remembered by the position at which it starts.
//!
//! A definition then runs once from each of `n` positions. Its own memos let each call inside it
//! start once from each position, and such a call has at most `n` ends: cubic time in all.
//!
//! Ends are found as they are asked for, so a search that succeeds early does no more than the
//! naive one. A call that ends its caller hands its ends straight to the caller's caller, so that
//! right recursion takes linear time and room.

use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::front::{Front, NeededBlanks};
use super::keys::{Key, Keys};
use super::walk::{Goal, Run, Walk, Walker};
use super::yields::{Onward, Yield};
use crate::matcher::Found;
use crate::position::Place;
use crate::search::memo::Visited;
use crate::{steps, Flow, Position, Sequence};

/// A call that fails after no more than this many calls of its own is not worth an entry.
const FEW_CALLS: usize = 4;

/// From this many ends on, a list is walked once for all of them.
const MANY_ENDS: usize = 8;

/// What one search remembers of its calls.
pub struct Chart {
    remembers: bool,
    /// How many searches have had it before.
    searches: usize,
    walks: Cell<usize>,
    tables: OnceCell<Box<RefCell<Tables>>>,
}

#[derive(Default)]
struct Tables {
    ends: FxHashMap<Entry, Ends>,
    /// The calls that have handed their ends to a run: its number, the walker, the position and the arguments.
    tails: FxHashSet<([usize; 3], Key)>,
    keys: Keys,
    /// How many entries were left when those behind the search were last dropped.
    kept: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Entry {
    /// Its address. Two walkers share one only if they are the same code.
    walker: usize,
    arguments: Key,
    next: NeededBlanks,
    place: Place,
}

#[derive(Default)]
struct Ends {
    /// How much of the subject each leaves, in the order of the search.
    found: SmallVec<[usize; 2]>,
    is_complete: bool,
}

/// A call of a definition, but for the values of its arguments.
pub struct Called<'k, A, S, Y> {
    walker: Walker<A, S, Y>,
    /// `None` for a definition that calls no other. To run that again costs no more than to read its ends.
    keys: Option<&'k [Key]>,
    from: Position<S>,
    next: NeededBlanks,
}

impl<'k, A, S: Sequence, Y> Called<'k, A, S, Y> {
    #[inline]
    pub fn new(walker: Walker<A, S, Y>, keys: &'k [Key], from: Position<S>, next: Front) -> Self {
        Self {
            keys: Some(keys),
            ..Self::leaf(walker, from, next)
        }
    }

    #[inline]
    pub fn leaf(walker: Walker<A, S, Y>, from: Position<S>, next: Front) -> Self {
        Self {
            walker,
            keys: None,
            from,
            next: next.needed_blanks(),
        }
    }

    /// Gives the end at which the run has stopped, and its yield.
    fn run(
        &self,
        arguments: A,
        chart: &Chart,
        goal: Goal<'_, S>,
    ) -> (Option<Position<S>>, Option<Y>) {
        steps::add(1);
        let run = &Run {
            chart,
            number: chart.count_walk(),
            next: self.next,
            goal,
            taken: Cell::new(None),
        };
        let keys = self.keys.unwrap_or_default();
        let value = (self.walker)(arguments, self.from, &Walk { run, keys });
        (run.taken.get(), value)
    }

    /// The yield of the first way to `to`. There is none if a test has changed its answer.
    pub(super) fn make(&self, arguments: A, chart: &Chart, to: Position<S>) -> Option<Y> {
        self.run(arguments, chart, Goal::Yield(to)).1
    }
}

/// The chart of a `find_all!`, which serves one search after another. It is never locked: the
/// `Mutex` only keeps the iterator `Sync`.
pub struct LastingChart(Mutex<Chart>);

impl LastingChart {
    #[inline]
    #[must_use]
    pub const fn new(remembers: bool) -> Self {
        Self(Mutex::new(Chart::new(remembers)))
    }

    /// The chart, for a search that starts at `from`.
    #[inline]
    pub fn resumed<S: Sequence>(&mut self, from: Position<S>) -> &Chart {
        let chart = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        chart.searches += 1;
        if let Some(tables) = chart.tables.get_mut() {
            tables.get_mut().drop_behind(from.remaining());
        }
        chart
    }
}

impl Tables {
    /// Drops the calls at which more than `remaining` lay ahead, once they may be half of all.
    fn drop_behind(&mut self, remaining: usize) {
        self.tails = FxHashSet::default();
        if self.ends.len() > 2 * self.kept {
            self.ends.retain(|entry, _| entry.place[1] <= remaining);
            self.kept = self.ends.len();
            self.ends.shrink_to(4 * self.kept + 32);
        }
        if self.ends.is_empty() {
            self.keys = Keys::default();
        }
    }
}

impl Chart {
    /// Unless it `remembers`, some callee has effects, and the search must take every naive path.
    #[inline]
    #[must_use]
    pub const fn new(remembers: bool) -> Self {
        Self {
            remembers,
            searches: 0,
            walks: Cell::new(0),
            tables: OnceCell::new(),
        }
    }

    #[inline]
    pub fn remembers(&self) -> bool {
        self.remembers
    }

    /// Stands for the variables around a macro, which may change between one search and the next.
    #[inline]
    pub fn surroundings(&self) -> Key {
        Key::of_search(self.searches)
    }

    fn tables(&self) -> RefMut<'_, Tables> {
        self.tables.get_or_init(Box::default).borrow_mut()
    }

    pub(super) fn keys(&self) -> RefMut<'_, Keys> {
        RefMut::map(self.tables(), |tables| &mut tables.keys)
    }

    fn joined(&self, keys: &[Key]) -> Key {
        match *keys {
            [] => Key::UNTESTED,
            [only] => only,
            _ => self.keys().joined(keys),
        }
    }

    fn count_walk(&self) -> usize {
        self.walks.set(self.walks.get() + 1);
        self.walks.get()
    }

    /// Notes a call that hands its ends to the run with this number, and says whether it is new.
    pub(super) fn is_new_tail(
        &self,
        run: usize,
        walker: usize,
        keys: &[Key],
        remaining: usize,
    ) -> bool {
        self.count_walk();
        let call = ([run, walker, remaining], self.joined(keys));
        self.tables().tails.insert(call)
    }

    /// Calls `rest` once for each place where a call with no arguments ends, in the order of the naive search.
    pub fn each_end<S: Sequence, Y>(
        &self,
        call: &Called<'_, (), S, Y>,
        rest: Onward<'_, S, Y>,
    ) -> Flow {
        self.ends(call, (), &mut |to| {
            let call = Called {
                keys: None,
                ..*call
            };
            rest(to, Yield::Unmade(call, to))
        })
    }

    /// As [`each_end`](Self::each_end), with arguments. They may not outlive the call, so a yield
    /// that the match has kept is made on the way out.
    pub fn each_end_with<A, S: Sequence, Y>(
        &self,
        call: &Called<'_, A, S, Y>,
        (copy, arguments): (A, A),
        rest: Onward<'_, S, Y>,
    ) -> Flow {
        let mut latest: Option<(Rc<Cell<Option<Y>>>, _)> = None;
        let flow = self.ends(call, copy, &mut |to| {
            let slot = latest.take().map_or_else(Rc::default, |(slot, _)| slot);
            latest = Some((Rc::clone(&slot), to));
            rest(to, Yield::Awaited(slot))
        });
        if let Some((slot, to)) = latest.filter(|it| flow.is_break() && Rc::strong_count(&it.0) > 1)
        {
            slot.set(call.make(arguments, self, to));
        }
        flow
    }

    fn ends<A, S: Sequence, Y>(
        &self,
        call: &Called<'_, A, S, Y>,
        arguments: A,
        offer: &mut impl FnMut(Position<S>) -> Flow,
    ) -> Flow {
        let Some((keys, place)) = call.keys.zip(call.from.place()) else {
            return self.distinct_ends(call, arguments, offer);
        };
        let key = Entry {
            walker: call.walker as usize,
            arguments: self.joined(keys),
            next: call.next,
            place,
        };
        let Some(known) = self.replay(key, call.from, offer)? else {
            return Flow::Continue(());
        };
        // Whoever left the entry unfinished found the same ends in the same order.
        let (mut count, walks_before) = (0, self.walks.get());
        self.distinct_ends(call, arguments, |to| {
            count += 1;
            if count <= known {
                return Flow::Continue(());
            }
            self.note(key, count, to.remaining());
            offer(to)
        })?;
        if count > 0 || self.walks.get() - walks_before > FEW_CALLS {
            self.tables().ends.entry(key).or_default().is_complete = true;
        }
        Flow::Continue(())
    }

    /// Runs `call`, and calls `each` once for each place where it ends.
    fn distinct_ends<A, S: Sequence, Y>(
        &self,
        call: &Called<'_, A, S, Y>,
        arguments: A,
        each: impl FnMut(Position<S>) -> Flow,
    ) -> Flow {
        let (offered, each) = (Visited::new(true), RefCell::new(each));
        let rest = &|to| {
            if offered.visit(to) {
                each.borrow_mut()(to)?;
            }
            Flow::Continue(())
        };
        let (taken, _) = call.run(arguments, self, Goal::Each(rest));
        taken.map_or(Flow::Continue(()), |_| Flow::Break(()))
    }

    fn note(&self, key: Entry, count: usize, remaining: usize) {
        let mut tables = self.tables();
        let found = &mut tables.ends.entry(key).or_default().found;
        if found.len() < count {
            found.push(remaining);
        }
    }

    /// Offers the ends that are known. It gives their number, unless there are no others.
    fn replay<S: Sequence>(
        &self,
        key: Entry,
        from: Position<S>,
        offer: &mut impl FnMut(Position<S>) -> Flow,
    ) -> std::ops::ControlFlow<(), Option<usize>> {
        let entry = self.tables.get().and_then(|tables| {
            let tables = tables.borrow();
            let ends = tables.ends.get(&key)?;
            Some((ends.found.clone(), ends.is_complete))
        });
        let (found, is_complete) = entry.unwrap_or_default();
        let mut passed = Vec::new();
        for &remaining in &found {
            steps::add(1);
            let distance = from.remaining() - remaining;
            let to = if S::IS_LINKED && found.len() >= MANY_ENDS {
                let mut ahead = passed
                    .last()
                    .map_or(Some(from), |at: &Position<S>| at.skip(1));
                while let Some(at) = ahead.filter(|_| passed.len() <= distance) {
                    passed.push(at);
                    ahead = at.skip(1);
                }
                passed.get(distance).copied()
            } else {
                from.leaving(remaining)
            };
            to.map_or(Flow::Continue(()), &mut *offer)?;
        }
        std::ops::ControlFlow::Continue((!is_complete).then_some(found.len()))
    }
}

/// Hands `rest` the `first` result, which was cheap to find, and only then has `all` look for others.
#[inline]
pub fn first_then_others<S: Sequence, Y>(
    first: Found<S, Y>,
    rest: Onward<'_, S, Y>,
    all: impl FnOnce(Onward<'_, S, Y>) -> Flow,
) -> Flow {
    let Some(tried) = first.as_ref().map(|(to, _)| *to) else {
        return Flow::Continue(());
    };
    super::yields::hand_over(first, rest)?;
    all(&mut |to, value| {
        if to.is_at(tried) {
            return Flow::Continue(());
        }
        rest(to, value)
    })
}
