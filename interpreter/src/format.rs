//! [`Format`].

use std::fmt;
use std::sync::Arc;

use flipmatch::Value;

use crate::build::{Assembly, Piece};
use crate::compile::check_format;
use crate::context::Context;
use crate::error::Checked;
use crate::eval::Evaluator;
use crate::parse::Parser;
use crate::program::Program;
use crate::provenance::{Traced, trace};
use crate::tree::Part;
use crate::{DEFAULT_STEP_LIMIT, Error, Parsing, Pattern, Syntax, SyntaxError};

/// A format read at run time. It builds a value from the [`Parsing`] of any pattern that has its
/// names and marks.
///
/// A format of one element, such as `?x` or `( … )`, gives that element. Any other gives the list
/// of its elements.
#[derive(Clone)]
pub struct Format {
    text: Arc<str>,
    parts: Arc<[Part]>,
}

impl Format {
    pub(crate) fn read(text: &str, syntax: &Syntax) -> Checked<Self> {
        Ok(Self {
            text: text.into(),
            parts: Parser::new(text, syntax).only_format()?.into(),
        })
    }

    /// Tells, before any match, whether `pattern` has every name and mark that this format uses.
    ///
    /// # Errors
    /// At the first that it lacks, or that the format uses wrongly.
    pub fn check(&self, pattern: &Pattern) -> Result<(), SyntaxError> {
        self.check_against(pattern.program())
    }

    /// Fills the format in.
    ///
    /// # Errors
    /// If the format does not fit the pattern that matched, or a function fails.
    pub fn build(&self, parsing: &Parsing) -> Result<Value, Error> {
        Ok(Assembly::default().complete(self.pieces(parsing)?))
    }

    /// As [`build`](Self::build), and tells where each part of the result came from.
    ///
    /// # Errors
    /// As [`build`](Self::build).
    pub fn trace(&self, parsing: &Parsing) -> Result<Traced, Error> {
        Ok(trace(
            self.pieces(parsing)?,
            parsing.subject(),
            parsing.program.reach,
        ))
    }

    fn check_against(&self, program: &Program) -> Result<(), SyntaxError> {
        check_format(&self.parts, program).map_err(|mistake| mistake.locate(&self.text))
    }

    fn pieces(&self, parsing: &Parsing) -> Result<Vec<Piece>, Error> {
        let (env, mut context) = (parsing.env(), Context::new(DEFAULT_STEP_LIMIT));
        // The check can say where a misfit is, and costs nothing while there is none.
        Evaluator::new(&env, &mut context)
            .pieces(&self.parts)
            .map_err(|error| {
                self.check_against(env.program)
                    .err()
                    .map_or(error, Error::Syntax)
            })
    }
}

impl fmt::Display for Format {
    /// The text that it was read from.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Format").field(&self.text).finish()
    }
}
