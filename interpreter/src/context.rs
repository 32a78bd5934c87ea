//! What a search shares with the searches inside it: its steps, and the rule set it serves.

use std::collections::HashMap;
use std::sync::Arc;

use flipmatch::{RuleError, Value};

use crate::Syntax;
use crate::build::Filled;
use crate::builtin::{Body, Builtin, Reentry, functions};
use crate::compile::compile;
use crate::error::Error;
use crate::function::Function;
use crate::parse::{Scanner, checker, text_of};
use crate::program::Program;
use crate::tree::{Extent, Piece, on_large_stack};

/// How many of the patterns that `#with` was given stay compiled.
const COMPILED_CAPACITY: usize = 256;
/// Makes the default step limit a bound on memory too, of about 600 MB.
const STEPS_A_CELL: usize = 4;

/// The functions whose result is new memory in proportion to its length.
const BUILDERS: [&str; 4] = ["append", "concat", "flatten", "reverse"];

/// What a search needs of the rule set that it serves.
pub(crate) trait Served {
    /// The pattern and the format of a transform.
    fn transform(&self, name: &str) -> Option<(&Arc<Program>, &Piece)>;

    fn rule_name(&self, index: u16) -> String;

    /// The lists that a rule writes more than once in a format, and shares.
    fn shared(&self, rule: u16) -> &[Piece];

    /// Puts a format together, rewriting each list.
    fn rewritten(&self, pieces: Vec<Filled>) -> Result<Value, RuleError>;

    fn reenter(&self, how: Reentry, term: &Value) -> Result<Value, RuleError>;
}

pub(crate) struct Context<'a> {
    steps: u64,
    limit: u64,
    /// The step after which the search has passed its limit.
    deadline: u64,
    /// The list cells that expressions and transforms have built.
    pub cells: usize,
    pub rules: Option<&'a dyn Served>,
    /// The index of the rule that is being tried.
    pub rule: u16,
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

    pub fn call(&mut self, function: &Function, arguments: &[Value]) -> Result<Value, Error> {
        let result = match function {
            Function::Builtin(builtin) => self.call_builtin(builtin, arguments),
            Function::Host(host) => {
                let caller = self.rules.map(|rules| rules.rule_name(self.rule));
                (host.body)(caller.as_deref(), arguments)
            }
        };
        result.map_err(|error| match error {
            Error::Call {
                function: named,
                message,
            } if named.is_empty() => Error::in_call(function.name(), message),
            other => other,
        })
    }

    /// The number of arguments was checked when the call was read.
    fn call_builtin(&mut self, builtin: &Builtin, arguments: &[Value]) -> Result<Value, Error> {
        let first = &arguments[0];
        let outcome = match builtin.body {
            Body::Test(test) => return Ok(functions::truth(test(first))),
            Body::Relation(test) => return Ok(functions::truth(test(first, &arguments[1]))),
            Body::Conversion(function) => return Ok(function(first)),
            Body::Checked(function) => return Ok(function(first, &arguments[1])),
            Body::Unary(function) => function(first),
            Body::Binary(function) => function(first, &arguments[1]),
            Body::Total(function) => Ok(function(first)),
            Body::Ternary(function) => Ok(function(first, &arguments[1], &arguments[2])),
            Body::Reentry(how) => {
                let outside = || Error::failed("only a rule can re-enter its set");
                return Ok(self.rules.ok_or_else(outside)?.reenter(how, first)?);
            }
        };
        let value = outcome.map_err(|error| Error::failed(error.to_string()))?;
        if BUILDERS.contains(&builtin.name) {
            self.build(functions::text(&value).map_or(value.len(), str::len))?;
        }
        Ok(value)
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
        let read = || {
            let mut arm = Scanner::new(&text, syntax).only_pattern()?;
            compile(&mut arm, checker().embedded(), extent, syntax)
        };
        let program = on_large_stack(read).map_err(|mistake| {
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
