//! The accounts of one run of rules: steps, depth, stack and events.
//!
//! They live in a thread-local, so that a rule's Rust code re-enters under the same limits however
//! it reaches the set. A watched run holds its steps back from the fast counter, so the one test
//! that every step makes anyway is also the test for a watcher.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

use super::{Event, Limits, RuleError};
use crate::Value;

const STACK_BYTES_A_LEVEL: usize = 384;
const LEAST_STACK_LIMIT: usize = 64 << 20;

pub(super) struct Accounts {
    /// `None` between runs.
    pub limits: Cell<Option<Limits>>,
    pub fast_steps: Cell<u64>,
    pub watched_steps: Cell<u64>,
    pub cells: Cell<i64>,
    /// The levels left where Rust code last ran, for a run that starts inside it.
    pub levels: Cell<usize>,
    pub stack_left: Cell<usize>,
    pub watchers: Cell<usize>,
    /// Events of inner runs, for the watchers around them.
    pub queued: RefCell<Vec<Recorded>>,
    /// A passed limit ends the whole run, even if Rust code drops the error.
    pub passed: RefCell<Option<RuleError>>,
}

thread_local! {
    /// Owns no memory between runs. With no destructor it is still there in those of other locals.
    pub(super) static ACCOUNTS: ManuallyDrop<Accounts> = const { ManuallyDrop::new(Accounts::closed()) };
}

pub(super) enum Recorded {
    Step {
        label: String,
        before: Value,
        after: Value,
    },
    Unmatched(Value),
}

impl Recorded {
    pub fn event(&self) -> Event<'_> {
        match self {
            Self::Step {
                label,
                before,
                after,
            } => Event::Step {
                label,
                before,
                after,
            },
            Self::Unmatched(term) => Event::Unmatched(term),
        }
    }
}

impl Accounts {
    const fn closed() -> Self {
        Self {
            limits: Cell::new(None),
            fast_steps: Cell::new(0),
            watched_steps: Cell::new(0),
            cells: Cell::new(0),
            levels: Cell::new(0),
            stack_left: Cell::new(0),
            watchers: Cell::new(0),
            queued: RefCell::new(Vec::new()),
            passed: RefCell::new(None),
        }
    }

    pub fn open(&self, limits: Limits) {
        self.limits.set(Some(limits));
        self.fast_steps.set(limits.steps);
        self.watched_steps.set(0);
        self.cells
            .set(i64::try_from(limits.cells).unwrap_or(i64::MAX));
        self.levels.set(limits.depth.saturating_add(1));
        self.stack_left.set(
            limits
                .depth
                .saturating_mul(STACK_BYTES_A_LEVEL)
                .max(LEAST_STACK_LIMIT),
        );
    }

    #[inline]
    pub fn steps_left(&self) -> u64 {
        self.fast_steps.get() + self.watched_steps.get()
    }

    /// Ends the whole run. Gives its first error.
    pub fn end(&self, error: RuleError) -> RuleError {
        self.fast_steps.set(0);
        self.watched_steps.set(0);
        self.passed.borrow_mut().get_or_insert(error).clone()
    }

    /// Counts nodes of a shared part that are reached by another path.
    pub fn spend_on_revisits(&self, nodes: u64) -> Result<(), RuleError> {
        self.cells
            .set(self.cells.get().saturating_sub_unsigned(nodes));
        if self.cells.get() >= 0 && self.passed.borrow().is_none() {
            return Ok(());
        }
        let limit = self.limits.get().unwrap_or_default().cells;
        Err(self.end(RuleError::passed_in_revisits(limit)))
    }

    pub fn set_watchers(&self, watchers: usize) {
        self.watchers.set(watchers);
        let steps = self.fast_steps.take() + self.watched_steps.take();
        if watchers > 0 {
            &self.watched_steps
        } else {
            &self.fast_steps
        }
        .set(steps);
    }

    fn swap(&self, other: &Self) {
        self.limits.swap(&other.limits);
        self.fast_steps.swap(&other.fast_steps);
        self.watched_steps.swap(&other.watched_steps);
        self.cells.swap(&other.cells);
        self.levels.swap(&other.levels);
        self.stack_left.swap(&other.stack_left);
        self.watchers.swap(&other.watchers);
        self.passed.swap(&other.passed);
    }
}

/// Sets a run's accounts aside until it is dropped.
pub(super) struct Suspended<'a>(&'a Accounts, Accounts);

impl<'a> Suspended<'a> {
    pub fn new(accounts: &'a Accounts) -> Self {
        let aside = Accounts::closed();
        accounts.swap(&aside);
        Self(accounts, aside)
    }
}

impl Drop for Suspended<'_> {
    fn drop(&mut self) {
        self.0.swap(&self.1);
    }
}

/// Puts the accounts back as a session found them, after a panic too.
pub(super) struct Leave<'a> {
    pub accounts: &'a Accounts,
    pub is_outermost: bool,
    pub levels: usize,
    pub watchers: usize,
}

impl Drop for Leave<'_> {
    fn drop(&mut self) {
        self.accounts.levels.set(self.levels);
        self.accounts.set_watchers(self.watchers);
        if self.is_outermost {
            self.accounts.limits.set(None);
            self.accounts.passed.take();
            self.accounts.queued.take();
        }
    }
}
