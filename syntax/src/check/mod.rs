//! Names, marks and lengths. This stage finds the mistakes that parse, and writes into the tree
//! what each name and mark refers to.

pub mod composed;
pub mod context;
pub mod covers;
mod edits;
pub mod formats;
pub mod length;
mod marks;
pub mod names;
mod patterns;
pub mod rules;
pub mod shape;
pub mod variants;

use crate::tree::Notation;
use crate::tree::arms::{Arm, Body};
use crate::tree::code::Mark;
use crate::{Checked, Engine, Host, HostCode};
use marks::Levels;
use names::Names;

/// The names and levels in scope at some place in an arm.
#[derive(Clone)]
pub struct Checker<H: Host> {
    notation: Notation,
    engine: Engine,
    pub names: Names<H>,
    levels: Levels,
    /// How many alternatives, negations and repetitions stand around the current element.
    choices_around: usize,
}

impl<H: Host> Checker<H> {
    /// `engine` is the one that is to run the arm.
    pub fn new(notation: Notation, engine: Engine) -> Self {
        Self {
            notation,
            engine,
            names: Names::new(notation),
            levels: Levels::default(),
            choices_around: 0,
        }
    }

    /// For a pattern that `#with` takes from a value: its marks can reach the one around it.
    pub fn embedded(mut self) -> Self {
        self.levels.is_embedded = true;
        self
    }

    /// How many elements the marks of the top level count.
    pub fn top_count(&self) -> usize {
        self.levels.top_count()
    }

    pub fn mark(&self, mark: &mut Mark<H>) -> Checked<(), H> {
        self.levels.resolve(mark, self.engine)
    }

    fn code(&mut self, code: &mut H::Code) -> Checked<(), H> {
        code.check(self)
    }

    pub fn arm(&mut self, arm: &mut Arm<H>) -> Checked<(), H> {
        let parts = self.pattern(&mut arm.pattern)?;
        self.levels.finish(parts);
        self.after_pattern(arm)
    }

    fn after_pattern(&mut self, arm: &mut Arm<H>) -> Checked<(), H> {
        self.clauses(&mut arm.guard)?;
        match &mut arm.body {
            Body::None => Ok(()),
            Body::Rust(code) => self.code(code),
            Body::Format(format) => self.format(format),
            Body::Round(kept, rest) => self.format(kept).and_then(|()| self.format(rest)),
            Body::Edits(edits) => self.edits(&arm.pattern, edits),
        }
    }
}
