//! The checks on a macro's input as a whole. Those on one arm are in `flipmatch_syntax`.

pub mod node_edits;
pub mod recursion;
pub mod yields;

use flipmatch_syntax::Engine;
use flipmatch_syntax::check::covers::Earlier;
use flipmatch_syntax::check::shape::Shape;
pub use flipmatch_syntax::check::*;
use syn::{Error, Result};

use crate::tree::Notation;
use crate::tree::input::{Arm, Call, Definition, Macro};

pub fn arm(arm: &mut Arm, notation: Notation) -> Result<()> {
    Checker::new(notation, Engine::Compiler).arm(arm)
}

pub fn call(call: &mut Call) -> Result<()> {
    let mut earlier = Earlier::default();
    for (index, arm) in call.arms.iter_mut().enumerate() {
        let mut checker = Checker::new(call.notation, Engine::Compiler);
        if call.is_node {
            node_edits::arm(arm)?;
        }
        checker.arm(arm)?;
        if matches!(call.of, Macro::Flip | Macro::FlipRepeat) {
            arm.body
                .formats()
                .into_iter()
                .try_for_each(|format| formats::refuse_bare_marks(format, checker.top_count()))?;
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

/// What keeps the rules of a typed set from being compiled: at most one error for each.
pub fn typed_rules(arms: &mut [Arm], labels: &[String]) -> Vec<Error> {
    let mut earlier = Earlier::default();
    let one = |(index, rule): (usize, &mut Arm)| {
        arm(rule, Notation::Slice)?;
        context::refuse_blind_behind(&rule.pattern, 0).map_err(|error| Error::new(error.span(), "a rule sees only the run that it matches; match what comes before too, and put it back"))?;
        let shape = Shape::of(&rule.pattern, Notation::Slice);
        if let Some(hider) = earlier.covering(std::slice::from_ref(&shape)) {
            let (hidden, hider) = (&labels[index], &labels[hider]);
            let message = format!(
                "`{hidden}` can never fire: the earlier `{hider}` matches all that it does; move it above `{hider}`, or remove it"
            );
            return Err(Error::new(rule.pattern.span, message));
        }
        if rule.guard.is_empty() {
            earlier.add(index, shape);
        }
        Ok(())
    };
    arms.iter_mut()
        .enumerate()
        .map(one)
        .filter_map(Result::err)
        .collect()
}

pub fn definition(definition: &mut Definition) -> Result<()> {
    yields::into_tests(definition);
    definition.arms.iter_mut().try_for_each(|arm| {
        let mut checker = Checker::new(definition.notation, Engine::Compiler);
        for (name, _) in &definition.signature.parameters {
            checker.names.bind_value(name);
        }
        checker.arm(arm)?;
        if definition.notation == Notation::Slice {
            context::refuse_blind_behind(&arm.pattern, 0)?;
        }
        Ok(())
    })
}
