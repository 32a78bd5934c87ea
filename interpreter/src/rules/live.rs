//! A set that can be edited while it runs.

use std::sync::{Arc, PoisonError, RwLock};

use flipmatch::{Rewriter, RuleError, RuleId, Rules, Value};

use super::{RuleSet, run};

/// A shared [`RuleSet`] whose runs see each edit at once. Its clones are handles to the same set.
///
/// With it a host function can pause a run, let a user change the rules, and go on by returning
/// [`Error::Resume`](crate::Error::Resume).
#[derive(Clone, Debug, Default)]
pub struct LiveRules(Arc<RwLock<RuleSet>>);

impl LiveRules {
    /// Shares `rules`.
    #[must_use]
    pub fn new(rules: RuleSet) -> Self {
        Self(Arc::new(RwLock::new(rules)))
    }

    /// The set as it is now.
    #[must_use]
    pub fn get(&self) -> RuleSet {
        self.0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// Puts another set in its place.
    pub fn set(&self, rules: RuleSet) {
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = rules;
    }

    /// Changes the set. It is locked meanwhile, so `change` must not use this handle or its clones.
    pub fn edit<T>(&self, change: impl FnOnce(&mut RuleSet) -> T) -> T {
        change(&mut self.0.write().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Rules for LiveRules {
    fn rewrite(&self, term: &Value, run: Rewriter<'_>) -> Result<Option<Value>, RuleError> {
        run::rewrite(&|| std::borrow::Cow::Owned(self.get()), term, run)
    }

    fn label(&self, rule: RuleId) -> String {
        self.get().label(rule)
    }

    fn __is_pure_at(&self, term: &Value) -> bool {
        self.get().__is_pure_at(term)
    }

    fn __is_associative(&self, head: &Value) -> bool {
        self.get().__is_associative(head)
    }
}
