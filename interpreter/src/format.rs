//! [`Format`], and the methods of [`Pattern`] that take one.

use std::fmt;
use std::sync::Arc;

use flipmatch::Value;
use flipmatch_syntax::check::formats::refuse_bare_marks;

use crate::build::{Assembly, Filled};
use crate::context::Context;
use crate::error::Checked;
use crate::eval::Evaluator;
use crate::machine::Machine;
use crate::parse::Scanner;
use crate::program::Program;
use crate::provenance::{Traced, trace};
use crate::state::{Run, after};
use crate::tree::{Piece, PieceKind, Start, on_large_stack};
use crate::{DEFAULT_STEP_LIMIT, Error, Parsing, Pattern, Syntax, SyntaxError};

/// A format read at run time. It builds a value from the [`Parsing`] of any pattern that has its
/// names and marks.
///
/// A format of one element, such as `?x` or `( … )`, gives that element. Any other gives the list
/// of its elements.
#[derive(Clone)]
pub struct Format {
    text: Arc<str>,
    tree: Arc<Piece>,
}

impl Format {
    pub(crate) fn read(text: &str, syntax: &Syntax) -> Checked<Self> {
        Ok(Self {
            text: text.into(),
            tree: on_large_stack(|| Scanner::new(text, syntax).only_format())?.into(),
        })
    }

    /// Tells, before any match, whether `pattern` has every name and mark that this format uses.
    ///
    /// # Errors
    /// At the first that it lacks, or that the format uses wrongly.
    pub fn check(&self, pattern: &Pattern) -> Result<(), SyntaxError> {
        self.check_against(pattern.program())
    }

    /// As [`Pattern::warnings`]: FLIP writes marks as bare numbers, which here are numbers.
    #[must_use]
    pub fn warnings(&self, pattern: &Pattern) -> Vec<SyntaxError> {
        let marks = pattern.program().scope.top_count();
        let hint = on_large_stack(|| refuse_bare_marks(&self.tree, marks)).err();
        Vec::from_iter(hint.map(|hint| hint.locate(&self.text)))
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

    /// The elements that it puts in the place of a run. Only written brackets enclose those.
    fn run(&self, parsing: &Parsing) -> Result<Run, Error> {
        let value = self.build(parsing)?;
        let is_one = self.tree.is_element() && !matches!(self.tree.kind, PieceKind::List(_));
        Ok(Run::spliced(&if is_one {
            Value::cons(value, Value::nil())
        } else {
            value
        }))
    }

    fn check_against(&self, program: &Program) -> Result<(), SyntaxError> {
        on_large_stack(|| program.scope.clone().format(&mut Piece::clone(&self.tree)))
            .map_err(|mistake| mistake.locate(&self.text))
    }

    fn pieces(&self, parsing: &Parsing) -> Result<Vec<Filled>, Error> {
        let (env, mut context) = (parsing.env(), Context::new(DEFAULT_STEP_LIMIT));
        // The check can say where a misfit is, and costs nothing while there is none.
        Evaluator::new(&env, &mut context)
            .pieces(&self.tree)
            .map_err(|error| {
                self.check_against(env.program)
                    .err()
                    .map_or(error, Error::Syntax)
            })
    }
}

impl Pattern {
    /// What `format` builds from the first match, as `flip!` gives it.
    ///
    /// # Errors
    /// Those of [`first_match`](Self::first_match) and [`Format::build`].
    pub fn flip(&self, subject: &Value, format: &Format) -> Result<Option<Value>, Error> {
        self.first_match(subject)?
            .map(|parsing| format.build(&parsing))
            .transpose()
    }

    /// As `flip_repeat!`: keeps what `keep` builds and goes on with what `rest` builds, for as long
    /// as the pattern matches. The step limit is for all the rounds together.
    ///
    /// # Errors
    /// Those of [`first_match`](Self::first_match) and [`Format::build`].
    pub fn flip_repeat(
        &self,
        subject: &Value,
        keep: &Format,
        rest: &Format,
    ) -> Result<(usize, Value), Error> {
        let mut context = self.context();
        let (mut matches, mut kept, mut subject) = (0, Vec::new(), subject.clone());
        while let Some(parsing) = Machine::first_match(self.program(), &subject, &mut context)? {
            let run = keep.run(&parsing)?;
            kept.extend(run.iter().cloned());
            let next = rest.build(&parsing)?;
            context.build(run.len + next.len().saturating_sub(subject.len()))?;
            (matches, subject) = (matches + 1, next);
        }
        Ok((matches, Value::prepend(kept, subject)))
    }

    /// As `replace_all!`: `list` with the elements that `format` builds in place of each run that
    /// [`find_all`](Self::find_all) finds.
    ///
    /// # Errors
    /// Those of [`first_match`](Self::first_match) and [`Format::build`].
    pub fn replace_all(&self, list: &Value, format: &Format) -> Result<Value, Error> {
        let (mut elements, mut rest) = (Vec::new(), list);
        for parsing in self.find_all(list) {
            let parsing = parsing?;
            let run = parsing.env().mark(Start::Top, &[0])?.unwrap_or_default();
            let before = rest.len() - run.start.len();
            elements.extend(rest.iter().take(before).cloned());
            elements.extend(format.run(&parsing)?.iter().cloned());
            rest = after(rest, before + run.len);
        }
        Ok(Value::prepend(elements, rest.clone()))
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
