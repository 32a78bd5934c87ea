//! One call of `apply` or `normalize`: what its rules report, and who is told.

use std::cell::{Cell, RefCell};

use super::accounts::{Accounts, Leave, Recorded, Suspended, ACCOUNTS};
use super::{Event, Limit, Limits, RuleError, RuleId};
use crate::{stack, Value};

type Watcher<'w> = &'w mut dyn FnMut(Event<'_>);

/// Hides the lifetime in which a `RefCell` would make [`Session`] invariant.
trait Tell {
    fn tell(&self, event: Event<'_>);
}

impl Tell for RefCell<Watcher<'_>> {
    fn tell(&self, event: Event<'_>) {
        self.borrow_mut()(event);
    }
}

/// One call of `apply` or `normalize`.
struct Session<'s> {
    accounts: &'s Accounts,
    /// The last four rules fired, each plus one, in 16 bits apiece.
    recent: Cell<u64>,
    /// The address below which the stack must grow.
    stack_floor: Cell<usize>,
    label: &'s dyn Fn(RuleId) -> String,
    watcher: Option<&'s dyn Tell>,
    has_outer_watcher: bool,
    /// How many of the queued events this session's watcher has had, or came too late for.
    told: Cell<usize>,
}

/// What an implementation of [`Rules`](super::Rules) reports its work to.
#[derive(Clone, Copy)]
pub struct Rewriter<'s> {
    session: &'s Session<'s>,
    levels: usize,
}

/// Puts back what a session knew of its stack before it went on to another piece.
struct LeavePiece<'s> {
    session: &'s Session<'s>,
    floor: usize,
    stack_left: usize,
}

impl Drop for LeavePiece<'_> {
    fn drop(&mut self) {
        self.session.stack_floor.set(self.floor);
        self.session.accounts.stack_left.set(self.stack_left);
    }
}

impl Rewriter<'_> {
    /// Counts a step, and shows a watcher the term before and after it.
    ///
    /// # Errors
    /// If the run has passed its limit of steps or cells.
    #[inline]
    pub fn fire(
        self,
        rule: RuleId,
        terms: impl FnOnce() -> (Value, Value),
    ) -> Result<(), RuleError> {
        if self.count(rule, 0) {
            return Ok(());
        }
        self.fire_slowly(rule, terms)
    }

    /// The quick half of `fire`, for a rule that builds `cells` cells. If false, `fire_slowly` is due.
    #[doc(hidden)]
    #[inline]
    #[must_use]
    pub fn count(self, rule: RuleId, cells: u32) -> bool {
        let Session {
            accounts, recent, ..
        } = self.session;
        recent.set(recent.get() << 16 | u64::from(rule.0.wrapping_add(1)));
        let cells_left = accounts.cells.get() - i64::from(cells);
        accounts.cells.set(cells_left);
        match accounts.fast_steps.get().checked_sub(1) {
            Some(steps) if cells_left >= 0 => {
                accounts.fast_steps.set(steps);
                true
            }
            _ => false,
        }
    }

    #[doc(hidden)]
    #[cold]
    #[inline(never)]
    pub fn fire_slowly(
        self,
        rule: RuleId,
        terms: impl FnOnce() -> (Value, Value),
    ) -> Result<(), RuleError> {
        self.count_slowly()?;
        self.show(rule, terms);
        Ok(())
    }

    /// Counts a step that `count` would not. If no limit has passed, the run is watched.
    #[doc(hidden)]
    #[cold]
    pub fn count_slowly(self) -> Result<bool, RuleError> {
        self.session.count_watched_step().map(|()| true)
    }

    #[doc(hidden)]
    #[cold]
    #[inline(never)]
    pub fn show(self, rule: RuleId, terms: impl FnOnce() -> (Value, Value)) {
        let (before, after) = terms();
        self.session.record(Recorded::Step {
            label: (self.session.label)(rule),
            before,
            after,
        });
    }

    /// Asks before building `cells` cells, so that one step cannot go far past the limit.
    ///
    /// # Errors
    /// If they would pass it, which ends the run.
    #[inline]
    pub fn make_room(self, cells: usize) -> Result<(), RuleError> {
        if self
            .session
            .accounts
            .cells
            .get()
            .saturating_sub_unsigned(cells as u64)
            < 0
        {
            return Err(self.session.passed(|limits| Limit::Cells(limits.cells)));
        }
        Ok(())
    }

    /// Counts list cells that a format built.
    #[inline]
    pub fn built(self, cells: usize) {
        let left = &self.session.accounts.cells;
        left.set(left.get().saturating_sub_unsigned(cells as u64));
    }

    /// Tells a watcher that the set has rules for the head of `term`, and none matched.
    #[inline]
    pub fn unmatched(self, term: impl FnOnce() -> Value) {
        if self.session.accounts.watchers.get() > 0 {
            self.session.record_unmatched(term());
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn unmatched_among(self, term: &Value, heads: &[&str]) {
        let has_rules = |head: &Value| heads.iter().any(|name| head.is_symbol_named(name));
        if self.session.accounts.watchers.get() > 0 && term.car().is_some_and(has_rules) {
            self.session.record_unmatched(term.clone());
        }
    }

    /// Accounts for a list of `cells` cells that was built only because no rule matched it.
    #[doc(hidden)]
    #[inline]
    #[must_use]
    pub fn left_alone(self, term: Value, cells: u32) -> Value {
        let left = &self.session.accounts.cells;
        left.set(left.get() - i64::from(cells));
        if self.session.accounts.watchers.get() > 0 {
            return self.session.record_left_alone(term);
        }
        term
    }

    /// Does `work` one level deeper, on a new piece of stack if this one is low.
    ///
    /// # Errors
    /// If the run has passed its depth limit, or `work` fails.
    #[inline]
    pub fn nested<T>(
        self,
        work: impl FnOnce(Rewriter<'_>) -> Result<T, RuleError>,
    ) -> Result<T, RuleError> {
        let work = |run: Rewriter<'_>| {
            run.before_rust_code();
            work(run)
        };
        let result = match self.deeper() {
            Some(run) => work(run),
            None => self.on_new_stack(|run| {
                work(Rewriter {
                    levels: run.levels - 1,
                    ..run
                })
            }),
        };
        self.before_rust_code();
        result
    }

    /// The next level, unless `on_new_stack` is due.
    #[doc(hidden)]
    #[inline]
    #[must_use]
    pub fn deeper(self) -> Option<Self> {
        let levels = self.levels.checked_sub(1)?;
        (stack::address() > self.session.stack_floor.get()).then_some(Self { levels, ..self })
    }

    /// The next level, for work that takes no more stack.
    #[doc(hidden)]
    #[inline]
    pub fn one_level_down(self) -> Result<Self, RuleError> {
        match self.levels.checked_sub(1) {
            Some(levels) => Ok(Self { levels, ..self }),
            None => Err(self.session.passed(|limits| Limit::Depth(limits.depth))),
        }
    }

    #[doc(hidden)]
    #[cold]
    #[inline(never)]
    pub fn on_new_stack<T>(
        self,
        work: impl FnOnce(Self) -> Result<T, RuleError>,
    ) -> Result<T, RuleError> {
        let session = self.session;
        let stack_left = session.accounts.stack_left.get();
        if self.levels == 0 || stack_left < stack::PIECE {
            return Err(self.session.passed(|limits| Limit::Depth(limits.depth)));
        }
        let _leave = LeavePiece {
            session,
            floor: session.stack_floor.get(),
            stack_left,
        };
        session.accounts.stack_left.set(stack_left - stack::PIECE);
        stack::grown(|| {
            session.stack_floor.set(stack::floor());
            work(self)
        })
    }

    /// Leaves the depth where a run that Rust code starts will find it.
    #[doc(hidden)]
    #[inline]
    pub fn before_rust_code(self) {
        self.session.accounts.levels.set(self.levels);
    }
}

impl Session<'_> {
    fn count_watched_step(&self) -> Result<(), RuleError> {
        if self.accounts.cells.get() < 0 {
            return Err(self.passed(|limits| Limit::Cells(limits.cells)));
        }
        let Some(steps) = self.accounts.watched_steps.get().checked_sub(1) else {
            return Err(self.passed(|limits| Limit::Steps(limits.steps)));
        };
        self.accounts.watched_steps.set(steps);
        Ok(())
    }

    #[cold]
    fn passed(&self, limit: fn(Limits) -> Limit) -> RuleError {
        self.accounts.fast_steps.set(0);
        self.accounts.watched_steps.set(0);
        let limit = limit(self.accounts.limits.get().unwrap_or_default());
        let error = RuleError::passed(limit, self.last_rules());
        self.accounts
            .passed
            .borrow_mut()
            .get_or_insert(error)
            .clone()
    }

    fn last_rules(&self) -> Vec<String> {
        let recent = self.recent.get().to_be_bytes();
        let rules = recent
            .as_chunks()
            .0
            .iter()
            .filter_map(|rule| u16::from_be_bytes(*rule).checked_sub(1));
        rules.map(|rule| (self.label)(RuleId(rule))).collect()
    }

    /// The limit that the run has passed. An inner run may pass it before it has fired a rule.
    fn passed_limit(&self) -> Option<RuleError> {
        let mut error = self.accounts.passed.borrow().clone()?;
        if let (Some(limit), []) = (error.limit(), error.last_rules()) {
            error = RuleError::passed(limit, self.last_rules());
            self.accounts.passed.replace(Some(error.clone()));
        }
        Some(error)
    }

    #[cold]
    fn record_unmatched(&self, term: Value) {
        self.record(Recorded::Unmatched(term));
    }

    #[cold]
    fn record_left_alone(&self, term: Value) -> Value {
        self.record_unmatched(term.clone());
        term
    }

    fn record(&self, event: Recorded) {
        self.accounts.queued.borrow_mut().push(event);
        self.tell_watcher();
    }

    fn tell_watcher(&self) {
        let Some(watcher) = self.watcher else { return };
        let mut queued = self.accounts.queued.take();
        // Rules that the watcher itself runs are a run of their own.
        let suspended = Suspended::new(self.accounts);
        for recorded in queued.iter().skip(self.told.get()) {
            watcher.tell(recorded.event());
        }
        drop(suspended);
        if !self.has_outer_watcher {
            queued.clear();
        }
        self.told.set(queued.len());
        self.accounts.queued.replace(queued);
    }
}

pub(super) fn run(
    limits: Limits,
    watcher: Option<Watcher<'_>>,
    label: &dyn Fn(RuleId) -> String,
    work: impl FnOnce(Rewriter<'_>) -> Result<Value, RuleError>,
) -> Result<Value, RuleError> {
    ACCOUNTS.with(|accounts| {
        let is_outermost = accounts.limits.get().is_none();
        if is_outermost {
            accounts.open(limits);
        }
        let (levels, watchers) = (accounts.levels.get(), accounts.watchers.get());
        let _leave = Leave {
            accounts,
            is_outermost,
            levels,
            watchers,
        };
        accounts.set_watchers(watchers + usize::from(watcher.is_some()));

        let watcher = watcher.map(RefCell::new);
        let session = Session {
            accounts,
            recent: Cell::new(0),
            stack_floor: Cell::new(stack::floor()),
            label,
            watcher: watcher.as_ref().map(|watcher| watcher as &dyn Tell),
            has_outer_watcher: watchers > 0,
            told: Cell::new(accounts.queued.borrow().len()),
        };
        let result = Rewriter {
            session: &session,
            levels,
        }
        .nested(work);
        session.tell_watcher();
        session.passed_limit().map_or(result, Err)
    })
}
