//! What a search shares with the searches inside it: its steps, and the rule set it serves.

use std::collections::HashMap;
use std::sync::Arc;

use flipmatch::Value;

use crate::compile::{Options, compile};
use crate::error::Error;
use crate::parse::{Parser, text_of};
use crate::program::Program;
use crate::tree::Extent;
use crate::{RuleSet, Syntax};

/// How many of the patterns that `#with` was given stay compiled.
const COMPILED_CAPACITY: usize = 256;
/// Makes the default step limit a bound on memory too, of about 600 MB.
const STEPS_A_CELL: usize = 4;

pub(crate) struct Context<'a> {
    steps: u64,
    limit: u64,
    /// The step after which the search has passed its limit.
    deadline: u64,
    /// The list cells that expressions and transforms have built.
    pub cells: usize,
    /// Where transforms are found.
    pub rules: Option<&'a RuleSet>,
    /// The index of the rule that is being tried.
    pub rule: u16,
    /// A trial calls none of the host's functions, which may do anything: each gives `false`.
    pub is_trial: bool,
    compiled: Option<HashMap<(Value, bool), Arc<Program>>>,
}

impl Context<'_> {
    pub fn new(limit: u64) -> Self {
        Self {
            steps: 0,
            limit,
            deadline: limit,
            cells: 0,
            rules: None,
            rule: 0,
            is_trial: false,
            compiled: None,
        }
    }

    /// Grants the whole limit again, for the search for another match.
    pub fn renew(&mut self) {
        self.deadline = self.steps.saturating_add(self.limit);
    }

    pub fn build(&mut self, cells: usize) -> Result<(), Error> {
        self.cells = self.cells.saturating_add(cells);
        self.spend(cells.saturating_mul(STEPS_A_CELL))
    }

    /// The steps spent so far, which also serve as a clock and as a source of new scopes.
    pub fn now(&self) -> u64 {
        self.steps
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Error> {
        self.steps = self.steps.saturating_add(steps as u64);
        if self.steps > self.deadline {
            Err(Error::StepLimit { limit: self.limit })
        } else {
            Ok(())
        }
    }

    /// The program of a value given to `#with`.
    pub fn compile(
        &mut self,
        pattern: &Value,
        extent: Extent,
        syntax: &Syntax,
    ) -> Result<Arc<Program>, Error> {
        let key = (pattern.clone(), extent == Extent::Segment);
        let known = self
            .compiled
            .as_ref()
            .and_then(|compiled| compiled.get(&key))
            .cloned();
        if let Some(program) = known {
            self.spend(program.slots)?;
            return Ok(program);
        }
        let text = text_of(pattern);
        self.spend(text.len())?;
        let options = Options {
            syntax,
            extent,
            variants: &[],
            is_embedded: true,
        };
        let program = Parser::new(&text, syntax)
            .only_pattern()
            .and_then(|tree| compile(&tree, options))
            .map(Arc::new)
            .map_err(|mistake| {
                let error = mistake.locate(&text);
                Error::in_call("#with", format!("`{text}` is not a pattern: {error}"))
            })?;
        let compiled = self.compiled.get_or_insert_default();
        if compiled.len() >= COMPILED_CAPACITY {
            compiled.clear();
        }
        compiled.insert(key, program.clone());
        Ok(program)
    }
}
