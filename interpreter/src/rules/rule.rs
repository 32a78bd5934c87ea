//! One rule or transform.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use flipmatch::Value;

use crate::Syntax;
use crate::compile::{Options, check_format, compile};
use crate::error::{Checked, Mistake};
use crate::parse::Statement;
use crate::program::Program;
use crate::tree::{Extent, Form, Node, Part};

/// A rule or a transform of a [`RuleSet`](crate::RuleSet). It prints as it was written.
#[derive(Clone)]
pub struct Rule(Arc<Compiled>);

struct Compiled {
    /// The whole text that it was read from, which its offsets count in.
    source: Arc<str>,
    statement: Statement,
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
    pub(super) fn new(statement: Statement, source: Arc<str>, syntax: &Syntax) -> Checked<Self> {
        let Statement {
            pattern,
            with,
            format,
            ..
        } = &statement;
        let unused = with
            .iter()
            .find(|variants| !has_head(&pattern.root, &variants.head));
        if let Some(variants) = unused {
            let message = format!("no list in this pattern starts with `{}`", variants.head);
            return Err(Mistake::new(variants.at, message));
        }
        let options = Options {
            syntax,
            extent: Extent::Element,
            variants: with,
            is_embedded: false,
        };
        let program = compile(pattern, options)?;
        check_format(format, &program)?;
        Ok(Self(Arc::new(Compiled {
            source,
            statement,
            program: Arc::new(program),
        })))
    }

    /// Its label, if it was given one. A transform always has one.
    #[must_use]
    pub fn label(&self) -> Option<&str> {
        self.statement().label.as_deref()
    }

    /// The atom that its pattern starts with.
    #[must_use]
    pub fn head(&self) -> Option<&Value> {
        self.statement().pattern.root.head()
    }

    /// Whether this is a transform, which only serves the rules that name it.
    #[must_use]
    pub fn is_transform(&self) -> bool {
        self.statement().is_transform
    }

    /// The text of one part, if the rule has it.
    #[must_use]
    pub fn part(&self, part: RulePart) -> Option<&str> {
        self.span(part).map(|span| &self.0.source[span])
    }

    pub(super) fn span(&self, part: RulePart) -> Option<Range<usize>> {
        let spans = &self.statement().spans;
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

    /// The transforms that it names, and where.
    pub(super) fn transforms(&self) -> impl Iterator<Item = (usize, &str)> {
        let named = self
            .statement()
            .with
            .iter()
            .flat_map(|variants| &variants.transforms);
        named.map(|(at, name)| (*at, &**name))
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

    pub(crate) fn format(&self) -> &[Part] {
        &self.statement().format
    }
}

fn has_head(root: &Node, head: &Value) -> bool {
    root.descendants()
        .any(|node| matches!(node.form, Form::List(_)) && node.head() == Some(head))
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{};",
            &self.0.source[self.statement().spans.whole.clone()]
        )
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
