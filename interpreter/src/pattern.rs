//! [`Pattern`], and the iterators over its matches.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::{Arc, OnceLock};

use flipmatch::Value;
use flipmatch::read::Dialect;

use crate::compile::compile;
use crate::context::Context;
use crate::error::Checked;
use crate::machine::Machine;
use crate::parse::{Scanner, checker, hints};
use crate::program::Program;
use crate::tree::{Arm, Extent, on_large_stack};
use crate::{DEFAULT_STEP_LIMIT, Error, Parsing, Syntax, SyntaxError};

/// A list pattern read at run time, with its `if` condition if it has one.
///
/// Every search gives an [`Error`] if it passes the step limit or a function fails. "No match" is
/// never the result of giving up.
#[derive(Clone)]
pub struct Pattern {
    source: Arc<Source>,
    step_limit: u64,
}

struct Source {
    text: Box<str>,
    tree: Arm,
    dialect: Option<Dialect>,
    as_element: Arc<Program>,
    as_run: OnceLock<Result<Arc<Program>, SyntaxError>>,
}

impl Pattern {
    pub(crate) fn read(text: &str, syntax: &Syntax) -> Checked<Self> {
        let (tree, as_element) = on_large_stack(|| -> Checked<_> {
            let mut tree = Scanner::new(text, syntax).only_pattern()?;
            let program = compile(&mut tree, checker(), Extent::Element, syntax)?;
            Ok((tree, program))
        })?;
        let source = Source {
            text: text.into(),
            tree,
            dialect: syntax.dialect,
            as_element,
            as_run: OnceLock::new(),
        };
        Ok(Self {
            source: Arc::new(source),
            step_limit: DEFAULT_STEP_LIMIT,
        })
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.source.as_element
    }

    /// The program in which the outer parentheses describe a run.
    pub(crate) fn run_program(&self) -> Result<Arc<Program>, SyntaxError> {
        let Source {
            text,
            tree,
            as_element,
            as_run,
            ..
        } = &*self.source;
        let compile = || {
            on_large_stack(|| {
                compile(
                    &mut tree.clone(),
                    checker(),
                    Extent::Segment,
                    &as_element.syntax,
                )
            })
        };
        as_run
            .get_or_init(|| compile().map_err(|mistake| mistake.locate(text)))
            .clone()
    }

    pub(crate) fn context(&self) -> Context<'static> {
        Context::new(self.step_limit)
    }

    #[doc(hidden)]
    #[must_use]
    pub fn filter(&self) -> &crate::Filter {
        &self.program().filter
    }

    /// What in it looks like the notation of a paper, but means something else here. The macros
    /// refuse the same spellings.
    #[must_use]
    pub fn warnings(&self) -> Vec<SyntaxError> {
        let Source {
            text,
            tree,
            dialect,
            ..
        } = &*self.source;
        hints(&tree.pattern, text, *dialect)
    }

    /// The pattern with another limit than [`DEFAULT_STEP_LIMIT`] on the search for each match.
    #[must_use]
    pub fn with_step_limit(self, step_limit: u64) -> Self {
        Self { step_limit, ..self }
    }

    /// Whether the pattern matches the whole of `subject`.
    ///
    /// # Errors
    /// If the search passes the step limit, or a function fails.
    pub fn is_match(&self, subject: &Value) -> Result<bool, Error> {
        Ok(self.first_match(subject)?.is_some())
    }

    /// The first way in which the pattern matches, as `match_pat!` finds it.
    ///
    /// # Errors
    /// If the search passes the step limit, or a function fails.
    pub fn first_match(&self, subject: &Value) -> Result<Option<Parsing>, Error> {
        Machine::first_match(self.program(), subject, &mut self.context())
    }

    /// Every way in which the pattern matches, in the order of `match_all!`.
    pub fn match_all(&self, subject: &Value) -> Matches {
        let machine = Machine::on_element(self.program().clone(), subject);
        Matches {
            machine,
            context: self.context(),
        }
    }

    /// The leftmost, non-overlapping runs of `list` that match, as `find_all!` finds them. In each
    /// parsing, mark 0 is the run.
    pub fn find_all(&self, list: &Value) -> Runs {
        let start = Some(list.clone()).filter(|list| list.is_pair() || list.is_nil());
        let machine = self
            .run_program()
            .map(|program| Machine::in_list(program, list, 0));
        Runs {
            machine,
            context: self.context(),
            start,
        }
    }
}

impl fmt::Display for Pattern {
    /// The text that it was read from.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source.text)
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pattern").field(&self.source.text).finish()
    }
}

/// The iterator of [`Pattern::match_all`]. It ends after an error.
#[must_use = "an iterator does nothing until it is consumed"]
pub struct Matches {
    machine: Machine,
    context: Context<'static>,
}

impl Iterator for Matches {
    type Item = Result<Parsing, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.context.renew();
        let found = self.machine.advance(&mut self.context, None);
        found
            .map(|found| found.then(|| self.machine.parsing()))
            .transpose()
    }
}

impl FusedIterator for Matches {}

/// The iterator of [`Pattern::find_all`]. It ends after an error.
#[must_use = "an iterator does nothing until it is consumed"]
pub struct Runs {
    machine: Result<Machine, SyntaxError>,
    context: Context<'static>,
    /// Where the next run may begin.
    start: Option<Value>,
}

impl Runs {
    fn search(&mut self) -> Result<Option<Parsing>, Error> {
        self.context.renew();
        while let Some(start) = self.start.take() {
            let machine = self.machine.as_mut().map_err(|error| error.clone())?;
            machine.restart(start.clone());
            let found = machine.advance(&mut self.context, None)?;
            if found && machine.rest().len() < start.len() {
                self.start = Some(machine.rest().clone());
            } else if !machine.is_aborted() {
                self.start = start.cdr().cloned();
            }
            if found {
                return Ok(Some(machine.parsing()));
            }
        }
        Ok(None)
    }
}

impl Iterator for Runs {
    type Item = Result<Parsing, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.search().transpose()
    }
}

impl FusedIterator for Runs {}
