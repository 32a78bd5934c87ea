//! One rule or transform.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use flipmatch::Value;
use flipmatch::read::Dialect;
use flipmatch_syntax::check::rules::heads;

use crate::compile::compile;
use crate::error::Checked;
use crate::parse::{Spans, checker, hints};
use crate::program::Program;
use crate::tree::{Body, Extent, Kind, Name, Piece, Statement};
use crate::{Syntax, SyntaxError};

/// A rule or a transform of a [`RuleSet`](crate::RuleSet). It prints as it was written.
#[derive(Clone)]
pub struct Rule(Arc<Compiled>);

struct Compiled {
    /// The whole text that it was read from, which its offsets count in.
    source: Arc<str>,
    dialect: Option<Dialect>,
    statement: Statement,
    spans: Spans,
    program: Arc<Program>,
}

/// The parts of `label: pattern with transforms if condition => format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RulePart {
    /// The left side.
    Pattern,
    /// What follows `with`.
    With,
    /// What follows `if`.
    Condition,
    /// The right side.
    Format,
}

impl Rule {
    pub(super) fn new(
        mut statement: Statement,
        spans: Spans,
        source: Arc<str>,
        syntax: &Syntax,
    ) -> Checked<Self> {
        let Statement { arm, with, .. } = &mut statement;
        heads(&arm.pattern, with)?;
        Ok(Self(Arc::new(Compiled {
            program: compile(arm, checker(), with, Extent::Element, syntax)?,
            source,
            dialect: syntax.dialect,
            statement,
            spans,
        })))
    }

    /// Its label, if it was given one. A transform always has one.
    #[must_use]
    pub fn label(&self) -> Option<&str> {
        self.statement().label.as_ref().map(|label| &*label.text)
    }

    /// The atom that its pattern starts with.
    #[must_use]
    pub fn head(&self) -> Option<&Value> {
        match &self.statement().arm.pattern.unnamed().kind {
            Kind::List(elements, _) => match &elements.first()?.unguarded().kind {
                Kind::Atom(head) => Some(&head.value),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether this is a transform, which only serves the rules that name it.
    #[must_use]
    pub fn is_transform(&self) -> bool {
        self.statement().is_transform
    }

    /// As [`Pattern::warnings`](crate::Pattern::warnings), with positions in the text that it was read from.
    #[must_use]
    pub fn warnings(&self) -> Vec<SyntaxError> {
        hints(
            &self.statement().arm.pattern,
            &self.0.source,
            self.0.dialect,
        )
    }

    /// The text of one part, if the rule has it.
    #[must_use]
    pub fn part(&self, part: RulePart) -> Option<&str> {
        self.span(part).map(|span| &self.0.source[span])
    }

    pub(super) fn start(&self) -> usize {
        self.0.spans.whole.start
    }

    pub(super) fn span(&self, part: RulePart) -> Option<Range<usize>> {
        let spans = &self.0.spans;
        match part {
            RulePart::Pattern => Some(spans.pattern.clone()),
            RulePart::With => spans.with.clone(),
            RulePart::Condition => spans.condition.clone(),
            RulePart::Format => Some(spans.format.clone()),
        }
    }

    pub(crate) fn statement(&self) -> &Statement {
        &self.0.statement
    }

    /// The transforms that it names.
    pub(super) fn transforms(&self) -> impl Iterator<Item = &Name> {
        (self.statement().with.iter()).flat_map(|with| &with.transforms)
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether `other` is this rule, or has taken over its label.
    pub(super) fn is_succeeded_by(&self, other: &Self) -> bool {
        self.is(other) || self.label().is_some() && self.label() == other.label()
    }

    #[doc(hidden)]
    #[must_use]
    pub fn filter(&self) -> &crate::Filter {
        &self.program().filter
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.0.program
    }

    pub(crate) fn format(&self) -> &Piece {
        match &self.statement().arm.body {
            Body::Format(format) => format,
            _ => unreachable!("the body of a rule is a format"),
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{};", &self.0.source[self.0.spans.whole.clone()])
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
