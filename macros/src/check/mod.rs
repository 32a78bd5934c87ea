//! Names, marks and lengths. This stage finds the mistakes that parse, and writes into the tree
//! what each name and mark refers to.

mod covers;
mod edits;
pub mod formats;
pub mod length;
mod marks;
mod names;
mod patterns;
pub mod recursion;
pub mod rules;
pub mod shape;
pub mod variants;

use syn::{Error, Result};

use crate::tree::Notation;
use crate::tree::code::Code;
use crate::tree::input::{Arm, Body, Call, Definition, Macro};
use covers::Earlier;
use marks::Levels;
use names::Names;
use shape::Shape;

struct Checker {
    notation: Notation,
    names: Names,
    levels: Levels,
    /// How many alternatives, negations and repetitions stand around the current element.
    choices_around: usize,
}

impl Checker {
    fn new(notation: Notation) -> Self {
        Self {
            notation,
            names: Names::new(notation),
            levels: Levels::default(),
            choices_around: 0,
        }
    }

    fn code(&self, code: &mut Code) -> Result<()> {
        code.marks
            .iter_mut()
            .try_for_each(|mark| self.levels.resolve(mark))
    }

    fn arm(&mut self, arm: &mut Arm) -> Result<()> {
        let parts = self.pattern(&mut arm.pattern)?;
        self.levels.finish(parts);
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

pub fn arm(arm: &mut Arm, notation: Notation) -> Result<()> {
    Checker::new(notation).arm(arm)
}

pub fn call(call: &mut Call) -> Result<()> {
    let mut earlier = Earlier::default();
    for (index, arm) in call.arms.iter_mut().enumerate() {
        let mut checker = Checker::new(call.notation);
        checker.arm(arm)?;
        if matches!(call.of, Macro::Flip | Macro::FlipRepeat) {
            arm.body.formats().into_iter().try_for_each(|format| {
                formats::refuse_bare_marks(format, checker.levels.top_count())
            })?;
        }
        let shape = Shape::of(&arm.pattern, call.notation);
        if let Some(hider) = earlier.covering(std::slice::from_ref(&shape)) {
            let message = format!(
                "this arm is unreachable: arm {} matches all that it does; move it above that arm, or remove it",
                hider + 1
            );
            return Err(Error::new(arm.pattern.span, message));
        }
        if arm.guard.is_empty() {
            earlier.add(index, shape);
        }
    }
    match call.otherwise.iter().flat_map(|code| &code.marks).next() {
        Some(mark) => Err(Error::new(
            mark.span,
            "the `_` arm has no elements to mark; use the subject itself",
        )),
        None => Ok(()),
    }
}

pub fn definition(definition: &mut Definition) -> Result<()> {
    let mut checker = Checker::new(definition.notation);
    for (name, _) in &definition.signature.parameters {
        checker.names.bind_value(name);
    }
    checker.arm(&mut definition.arm)
}
