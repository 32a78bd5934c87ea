//! Running a set of rewrite rules: the trait that `rules!` implements, its limits and its watcher.

mod accounts;
mod limits;
mod normalize;
pub(crate) mod operator;
pub(crate) mod revisits;
mod rewriter;
pub(crate) mod support;
pub(crate) mod template;
pub(crate) mod typed;

pub use limits::{Limit, Limits, RuleError};
pub use rewriter::Rewriter;
pub use typed::Rewritable;
use typed::{Reach, Run};

use crate::Value;

/// The place of a rule in its set, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub u16);

/// What a watcher is told.
#[derive(Debug, PartialEq, Eq)]
pub enum Event<'e, T = Value> {
    /// A rule matched.
    Step {
        /// The rule's label, or `rule N` if it has none.
        label: &'e str,
        /// The term that it matched.
        before: &'e T,
        /// Its format filled in, before any of that is rewritten in turn.
        after: &'e T,
    },
    /// The set has rules for this list's head, or this node's variant, and none matched it.
    Unmatched(&'e T),
}

impl<T> Clone for Event<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Event<'_, T> {}

/// A set of rewrite rules, for lists or for a type of your own. [`rules!`](crate::rules!) implements it.
///
/// ```
/// use flipmatch::{list, rules, Rules};
///
/// struct Zero;
/// rules! {
///     impl Zero {
///         transform swap: (+ ?a ?b) => (+ ?b ?a);
///         (+ ?a 0) with +[swap] => ?a;
///     }
/// }
/// assert_eq!(Zero.normalize(&list!(* (+ 0 x) (+ y 0)))?, list!(* x y));
/// # Ok::<(), flipmatch::RuleError>(())
/// ```
pub trait Rules<T: Rewritable = Value> {
    /// For implementors: rewrites the root of `term`. `None` leaves it as it is.
    ///
    /// # Errors
    /// Passes on what `run` reports.
    fn rewrite(&self, term: &T, run: Rewriter<'_>) -> Result<Option<T>, RuleError>;

    /// For implementors: how errors and watchers name a rule.
    fn label(&self, rule: RuleId) -> String;

    /// Whether rewriting the root of `term` can have no effect, so that its result may be shared.
    #[doc(hidden)]
    #[inline]
    fn __is_pure_at(&self, _term: &Value) -> bool {
        false
    }

    /// As `rewrite`, by value.
    #[doc(hidden)]
    #[inline]
    fn __settled(&self, term: T, run: Run<'_, T>) -> Result<T, RuleError> {
        Ok(self.rewrite(&term, run.rewriter)?.unwrap_or(term))
    }

    /// Whether a typed set says `pure;`.
    #[doc(hidden)]
    #[inline]
    fn __is_pure(&self) -> bool {
        false
    }

    /// Whether the patterns of a typed set may compare parts with `==`.
    #[doc(hidden)]
    #[inline]
    fn __compares_parts(&self) -> bool {
        true
    }

    /// Whether `head` is an associative operator.
    #[doc(hidden)]
    #[inline]
    fn __is_associative(&self, _head: &Value) -> bool {
        false
    }

    /// Rewrites the root of `term`, with its arguments as they stand.
    ///
    /// # Errors
    /// If the work passes one of the default [`Limits`].
    fn apply(&self, term: &T) -> Result<T, RuleError> {
        Runner::new(self).apply(term)
    }

    /// Rewrites `term` everywhere, innermost first.
    ///
    /// # Errors
    /// If the work passes one of the default [`Limits`].
    fn normalize(&self, term: &T) -> Result<T, RuleError> {
        Runner::new(self).normalize(term)
    }

    /// The set, to be run under other limits.
    fn with_limits(&self, limits: Limits) -> Runner<'_, Self, T> {
        Runner::new(self).with_limits(limits)
    }

    /// The set, to be run with `watcher` told of each [`Event`].
    fn watched<'r>(&'r self, watcher: impl FnMut(Event<'_, T>) + 'r) -> Runner<'r, Self, T>
    where
        Self: Sized,
    {
        Runner::new(self).watched(watcher)
    }
}

type Watcher<'w, T> = Box<dyn FnMut(Event<'_, T>) + 'w>;

/// A rule set with its limits and watcher.
///
/// A run that starts inside a rule's Rust code is part of the run around it: its limits are that
/// run's, and that run's watcher sees its steps, if both rewrite lists.
#[must_use]
pub struct Runner<'r, R: ?Sized, T = Value> {
    rules: &'r R,
    limits: Limits,
    watcher: Option<Watcher<'r, T>>,
}

impl<'r, R: Rules<T> + ?Sized, T: Rewritable> Runner<'r, R, T> {
    /// `rules` with the default limits and no watcher.
    pub fn new(rules: &'r R) -> Self {
        Self {
            rules,
            limits: Limits::default(),
            watcher: None,
        }
    }

    /// As [`Rules::with_limits`].
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// As [`Rules::watched`].
    pub fn watched(self, watcher: impl FnMut(Event<'_, T>) + 'r) -> Self {
        Self {
            watcher: Some(Box::new(watcher)),
            ..self
        }
    }

    /// As [`Rules::apply`].
    ///
    /// # Errors
    /// If the work passes a limit.
    pub fn apply(&mut self, term: &T) -> Result<T, RuleError> {
        self.run(term, Reach::Root)
    }

    /// As [`Rules::normalize`].
    ///
    /// # Errors
    /// If the work passes a limit.
    pub fn normalize(&mut self, term: &T) -> Result<T, RuleError> {
        self.run(term, Reach::Everywhere)
    }

    fn run(&mut self, term: &T, reach: Reach) -> Result<T, RuleError> {
        let watcher = self
            .watcher
            .as_mut()
            .map(|watcher| &mut **watcher as typed::Watcher<'_, T>);
        term.__run(self.rules, reach, self.limits, watcher)
    }
}
