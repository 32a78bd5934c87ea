//! Where each call of a definition can end, remembered by the position at which it starts.
//!
//! A definition then runs once from each of `n` positions. Its own memos let each call inside it
//! start once from each position, and such a call has at most `n` ends: cubic time in all.
//!
//! Ends are found as they are asked for, so a search that succeeds early does no more than the
//! naive one. A call that ends its caller hands its ends straight to the caller's caller, so that
//! right recursion takes linear time and room.

use std::cell::{Cell, OnceCell, RefCell, RefMut};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::yields::{Onward, Yield};
use crate::matcher::Found;
use crate::position::Place;
use crate::search::memo::Visited;
use crate::{steps, Flow, Position, Sequence};

/// The search of one definition. It offers its ends to the [`Walk`] until that takes one, and then
/// returns its yield if that is wanted.
pub type Walker<S, Y> = fn(Position<S>, &Walk<'_, S>) -> Option<Y>;

/// A call that fails after no more than this many calls of its own is not worth an entry.
const FEW_CALLS: usize = 4;

/// From this many ends on, a list is walked once for all of them.
const MANY_ENDS: usize = 8;

/// What one search remembers of its calls.
pub struct Chart {
    remembers: bool,
    walks: Cell<usize>,
    tables: OnceCell<Box<RefCell<Tables>>>,
}

#[derive(Default)]
struct Tables {
    /// By the address of the walker. Two walkers share one only if they are the same code.
    ends: FxHashMap<(usize, Place), Ends>,
    /// The calls that have handed their ends to a walk: its number, the walker and the position.
    passed_on: FxHashSet<[usize; 3]>,
}

#[derive(Default)]
struct Ends {
    /// How much of the subject each leaves, in the order of the search.
    found: SmallVec<[usize; 2]>,
    is_complete: bool,
}

impl Chart {
    /// Unless it `remembers`, some callee has effects, and the search must take every naive path.
    #[inline]
    #[must_use]
    pub const fn new(remembers: bool) -> Self {
        Self {
            remembers,
            walks: Cell::new(0),
            tables: OnceCell::new(),
        }
    }

    #[inline]
    pub fn remembers(&self) -> bool {
        self.remembers
    }

    fn tables(&self) -> RefMut<'_, Tables> {
        self.tables.get_or_init(Box::default).borrow_mut()
    }

    fn walk<'w, S>(&'w self, goal: Goal<'w, S>) -> Walk<'w, S> {
        steps::add(1);
        self.walks.set(self.walks.get() + 1);
        Walk {
            chart: self,
            number: self.walks.get(),
            goal,
            taken: Cell::new(None),
        }
    }

    /// Runs `walker`, and calls `each` once for each place where it ends.
    fn distinct_ends<S: Sequence, Y>(
        &self,
        walker: Walker<S, Y>,
        from: Position<S>,
        mut each: impl FnMut(Position<S>) -> Flow,
    ) -> Flow {
        let offered = Visited::new(true);
        let rest = &mut |to| {
            if offered.visit(to) {
                each(to)?;
            }
            Flow::Continue(())
        };
        let walk = self.walk(Goal::Each(RefCell::new(rest)));
        walker(from, &walk);
        walk.taken
            .get()
            .map_or(Flow::Continue(()), |_| Flow::Break(()))
    }

    /// As [`each_end`](Self::each_end), for a definition that calls no other. To run that again
    /// costs no more than to read its ends.
    pub fn each_end_of_leaf<S: Sequence, Y>(
        &self,
        walker: Walker<S, Y>,
        from: Position<S>,
        rest: Onward<'_, S, Y>,
    ) -> Flow {
        self.distinct_ends(walker, from, |to| {
            rest(to, Yield::Unmade { walker, from, to })
        })
    }

    /// Calls `rest` once for each place where `walker` ends, in the order of the naive search.
    pub fn each_end<S: Sequence, Y>(
        &self,
        walker: Walker<S, Y>,
        from: Position<S>,
        rest: Onward<'_, S, Y>,
    ) -> Flow {
        let Some(place) = from.place() else {
            return self.each_end_of_leaf(walker, from, rest);
        };
        let key = (walker as usize, place);
        let mut offer = |to| rest(to, Yield::Unmade { walker, from, to });
        let Some(known) = self.replay(key, from, &mut offer)? else {
            return Flow::Continue(());
        };
        // Whoever left the entry unfinished found the same ends in the same order.
        let (mut count, walks_before) = (0, self.walks.get());
        self.distinct_ends(walker, from, |to| {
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

    fn note(&self, key: (usize, Place), count: usize, remaining: usize) {
        let mut tables = self.tables();
        let found = &mut tables.ends.entry(key).or_default().found;
        if found.len() < count {
            found.push(remaining);
        }
    }

    /// Offers the ends that are known. It gives their number, unless there are no others.
    fn replay<S: Sequence>(
        &self,
        key: (usize, Place),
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

    /// The yield of the first way in which `walker` gets from one position to the other.
    pub(super) fn make<S: Sequence, Y>(
        &self,
        walker: Walker<S, Y>,
        from: Position<S>,
        to: Position<S>,
    ) -> Y {
        walker(from, &self.walk(Goal::Yield(to)))
            .expect("a test in a pattern gives the same answer each time it is asked")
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

/// One run of a definition, with the calls that end it.
pub struct Walk<'w, S> {
    chart: &'w Chart,
    number: usize,
    goal: Goal<'w, S>,
    /// The end at which the run has stopped.
    taken: Cell<Option<Position<S>>>,
}

enum Goal<'w, S> {
    /// To hand each end to the rest of the match.
    Each(RefCell<&'w mut dyn FnMut(Position<S>) -> Flow>),
    /// To make the yield for this end.
    Yield(Position<S>),
}

impl<'w, S: Sequence> Walk<'w, S> {
    #[inline]
    pub fn chart(&self) -> &'w Chart {
        self.chart
    }

    #[inline]
    pub fn wants_yield(&self) -> bool {
        matches!(self.goal, Goal::Yield(_))
    }

    /// Whether the run stops with this end.
    pub fn takes(&self, to: Position<S>) -> bool {
        steps::add(1);
        let is_taken = self.taken.get().is_some()
            || match &self.goal {
                Goal::Each(rest) => {
                    let rest = &mut |to, ()| rest.borrow_mut()(to);
                    crate::matcher::proceed(rest, to, ()).is_break()
                }
                Goal::Yield(end) => to.is_at(*end),
            };
        self.taken.set(is_taken.then_some(to));
        is_taken
    }

    /// Makes a call that nothing follows. `rest` hears only of the end at which the run stops.
    pub fn pass_on<Y>(
        &self,
        walker: Walker<S, Y>,
        from: Position<S>,
        rest: Onward<'_, S, Y>,
    ) -> Flow {
        self.chart.walks.set(self.chart.walks.get() + 1);
        let call = [self.number, walker as usize, from.remaining()];
        if !self.chart.tables().passed_on.insert(call) {
            return Flow::Continue(());
        }
        let value = walker(from, self);
        self.taken.get().map_or(Flow::Continue(()), |to| {
            let unmade = Yield::Unmade { walker, from, to };
            rest(to, value.map_or(unmade, Yield::Made))
        })
    }
}
