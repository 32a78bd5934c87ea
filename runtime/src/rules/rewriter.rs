//! One call of `apply` or `normalize`: what its rules report, and who is told.

use std::cell::{Cell, RefCell};

use super::accounts::{Accounts, Leave, Recorded, Suspended, ACCOUNTS};
use super::operator::Known;
use super::template::Rule;
use super::{Event, Limit, Limits, RuleError, RuleId};
use crate::value::Lent;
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
    known: Known,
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

impl<'s> Rewriter<'s> {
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
        if !self.count(rule, 0) {
            self.session.count_watched_step()?;
            self.session.record_step(rule, terms());
        }
        Ok(())
    }

    /// As `fire`, with the parts that the rule's templates ask for.
    #[doc(hidden)]
    #[inline]
    pub fn step<const N: usize>(self, rule: &Rule, parts: [&Value; N]) -> Result<(), RuleError> {
        if self.count(rule.id, rule.cells) {
            return Ok(());
        }
        self.session.watched_step(rule, &parts.map(Lent::new))
    }

    /// The first half of `step`, where the parts take work. Says whether `show` is due.
    #[doc(hidden)]
    #[inline]
    pub fn begin_step(self, rule: &Rule) -> Result<bool, RuleError> {
        if self.count(rule.id, rule.cells) {
            return Ok(false);
        }
        self.session.count_watched_step().map(|()| true)
    }

    #[doc(hidden)]
    #[cold]
    pub fn show(self, rule: &Rule, parts: &[&Value]) {
        let parts: Vec<_> = parts.iter().map(|part| Lent::new(part)).collect();
        (self.session).record_step(rule.id, rule.before_and_after(&parts));
    }

    /// Counts a step, unless a limit has passed or the run is watched.
    #[inline]
    fn count(self, rule: RuleId, cells: u32) -> bool {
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

    /// Counts a step of which the accounts keep no event.
    #[inline]
    pub(super) fn count_step(self, rule: RuleId, cells: u32) -> Result<(), RuleError> {
        if self.count(rule, cells) {
            Ok(())
        } else {
            self.session.count_watched_step()
        }
    }

    pub(super) fn steps_left(self) -> u64 {
        self.session.accounts.steps_left()
    }

    pub(super) fn cells_left(self) -> i64 {
        self.session.accounts.cells.get()
    }

    pub(super) fn spend_on_revisits(self, nodes: u64) -> Result<(), RuleError> {
        self.session.accounts.spend_on_revisits(nodes)
    }

    pub(super) fn known(self) -> &'s Known {
        &self.session.known
    }

    /// Counts cells that are built outside any step, as by `where`.
    #[doc(hidden)]
    #[inline]
    pub fn spend(self, cells: usize) -> Result<(), RuleError> {
        self.make_room(cells)?;
        self.built(cells);
        Ok(())
    }

    /// For work that cannot return its error, inside a pattern of the user's. An error ends the run.
    #[doc(hidden)]
    pub fn or_end(self, work: impl FnOnce() -> Result<Value, RuleError>) -> Value {
        let has_ended = self.session.accounts.passed.borrow().is_some();
        let result = if has_ended { Ok(Value::nil()) } else { work() };
        result.unwrap_or_else(|error| {
            self.session.accounts.end(error);
            Value::nil()
        })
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
        if self.session.accounts.watchers.get() > 0 && super::support::has_head(term, heads) {
            self.session.record_unmatched(term.clone());
        }
    }

    /// What `rewrite` gives for a list whose head has no rules for its length.
    #[doc(hidden)]
    #[must_use]
    pub fn leave(self, term: &Value) -> Option<Value> {
        self.unmatched(|| term.clone());
        None
    }

    /// Builds a list that the rules for its head and length did not match.
    #[doc(hidden)]
    #[inline]
    #[must_use]
    pub fn left_alone<const N: usize>(self, elements: [Value; N]) -> Value {
        let term = Value::prepend_array(elements, Value::nil());
        self.built(N);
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
        let (mut work, mut result) = (Some(work), None);
        self.grow(&mut || result = work.take().map(|work| work(self)))?;
        result.expect("a piece runs its work once")
    }

    fn grow(self, work: &mut dyn FnMut()) -> Result<(), RuleError> {
        let session = self.session;
        let stack_left = session.accounts.stack_left.get();
        if self.levels == 0 || stack_left < stack::PIECE {
            return Err(session.passed(|limits| Limit::Depth(limits.depth)));
        }
        let _leave = LeavePiece {
            session,
            floor: session.stack_floor.get(),
            stack_left,
        };
        session.accounts.stack_left.set(stack_left - stack::PIECE);
        stack::grown(|| {
            session.stack_floor.set(stack::floor());
            work();
        });
        Ok(())
    }

    /// Leaves the depth where a run that Rust code starts will find it.
    #[doc(hidden)]
    #[inline]
    pub fn before_rust_code(self) {
        self.session.accounts.levels.set(self.levels);
    }
}

impl Session<'_> {
    #[cold]
    #[inline(never)]
    fn watched_step(&self, rule: &Rule, parts: &[Lent<'_>]) -> Result<(), RuleError> {
        self.count_watched_step()?;
        self.record_step(rule.id, rule.before_and_after(parts));
        Ok(())
    }

    #[cold]
    fn record_step(&self, rule: RuleId, (before, after): (Value, Value)) {
        self.record(Recorded::Step {
            label: (self.label)(rule),
            before,
            after,
        });
    }

    /// Counts a step that the quick count would not. If no limit has passed, the run is watched.
    #[cold]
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
        let limit = limit(self.accounts.limits.get().unwrap_or_default());
        self.accounts
            .end(RuleError::passed(limit, self.last_rules()))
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
        if error.last_rules().is_empty() {
            error.set_last_rules(self.last_rules());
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

pub(super) fn run<T>(
    limits: Limits,
    watcher: Option<Watcher<'_>>,
    label: &dyn Fn(RuleId) -> String,
    work: impl FnOnce(Rewriter<'_>) -> Result<T, RuleError>,
) -> Result<T, RuleError> {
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
            known: Known::default(),
        };
        let run = Rewriter {
            session: &session,
            levels,
        };
        let steps_before = run.steps_left();
        let mut result = run.nested(work);
        // Conditions that run the set again could otherwise take exponential time, and fire nothing.
        if !is_outermost && run.steps_left() == steps_before {
            result = run.spend(1).and(result);
        }
        session.tell_watcher();
        session.passed_limit().map_or(result, Err)
    })
}
