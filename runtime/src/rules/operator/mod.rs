//! `operator`: the normal form of a list under associative, commutative and identity laws.

mod candidates;
mod known;
mod neighbours;
mod operands;

pub use candidates::{Key, Recall};
pub(super) use known::Known;
pub use known::Searcher;
pub use operands::{Operands, Replacement};

use super::support::Outcome;
use super::{Rewriter, RuleError};
use crate::Value;

/// A head and its laws.
#[derive(Clone, Debug)]
pub struct Operator {
    head: Value,
    is_associative: bool,
    is_commutative: bool,
    identity: Option<Value>,
}

impl Operator {
    #[inline]
    #[must_use]
    pub fn new(head: Value) -> Self {
        Self {
            head,
            is_associative: false,
            is_commutative: false,
            identity: None,
        }
    }

    #[inline]
    #[must_use]
    pub fn associative(mut self) -> Self {
        self.is_associative = true;
        self
    }

    #[inline]
    #[must_use]
    pub fn commutative(mut self) -> Self {
        self.is_commutative = true;
        self
    }

    #[inline]
    #[must_use]
    pub fn identity(mut self, identity: Value) -> Self {
        self.identity = Some(identity);
        self
    }

    /// The arguments of `term`, if it is a proper list with this head.
    #[inline]
    fn arguments<'t>(&self, term: &'t Value) -> Option<&'t Value> {
        let (head, arguments) = term.as_pair()?;
        (*head == self.head && term.is_list()).then_some(arguments)
    }

    /// What stands for a list of so many arguments, if that is no list of this head.
    #[inline]
    fn collapsed<'a>(
        &self,
        count: usize,
        first: impl FnOnce() -> Option<&'a Value>,
    ) -> Option<Value> {
        match count {
            0 => self.identity.clone(),
            1 if self.is_associative || self.identity.is_some() => first().cloned(),
            _ => None,
        }
    }

    /// What the laws make of `term`, as if they were a rule: `Again` with a list of this head that
    /// the rules have yet to see, or `Done` with an argument or the identity.
    ///
    /// # Errors
    /// If the list would pass the limit on cells.
    pub fn arrange(&self, run: Rewriter<'_>, term: &Value) -> Result<Option<Outcome>, RuleError> {
        if self.arguments(term).is_none() {
            return Ok(None);
        }
        let mut operands = Operands::new(self, run);
        let collapsed = operands.load(term)?;
        Ok(collapsed.or_else(|| operands.changed().map(Outcome::Again)))
    }
}

/// `term` in the normal form of whichever operator it has, with no rule tried.
///
/// # Errors
/// If the list would pass the limit on cells.
pub fn normal_form(
    run: Rewriter<'_>,
    operators: &[Operator],
    term: Value,
) -> Result<Value, RuleError> {
    for operator in operators {
        if let Some(Outcome::Done(new) | Outcome::Again(new)) = operator.arrange(run, &term)? {
            return Ok(new);
        }
    }
    Ok(term)
}
