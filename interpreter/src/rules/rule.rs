//! One rule or transform.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use flipmatch::Value;
use flipmatch::read::Dialect;
use flipmatch_syntax::check::rules::heads;
use flipmatch_syntax::rules::arrange;

use crate::compile::compile_rule;
use crate::error::Checked;
use crate::filter::Filter;
use crate::parse::{Spans, Written, checker, hints};
use crate::program::Program;
use crate::tree::{Body, Declaration, Kind, Lowered, Name, Operator, Piece, Statement};
use crate::{Syntax, SyntaxError};

/// A rule, a transform or a declaration of a [`RuleSet`](crate::RuleSet). It prints as it was written.
#[derive(Clone)]
pub struct Rule {
    text: Arc<Text>,
    /// `None` for a declaration.
    compiled: Option<Arc<Compiled>>,
}

struct Text {
    /// The whole text that it was read from, which its offsets count in.
    source: Arc<str>,
    dialect: Option<Dialect>,
    label: Option<String>,
    head: Option<Value>,
    written: Written,
    spans: Spans,
}

/// It depends on the operators of the set.
struct Compiled {
    lowered: Lowered,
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
    /// It is not ready to run until it has been [`compiled`](Self::compiled).
    pub(super) fn new(written: Written, spans: Spans, source: Arc<str>, syntax: &Syntax) -> Self {
        let (label, head) = match &written {
            Written::Rule(statement) => (
                statement.label.as_ref().map(Name::to_string),
                head_of(statement),
            ),
            Written::Declaration(Declaration::Pure) => (Some("pure".to_owned()), None),
            Written::Declaration(Declaration::Operator(Operator { head, .. })) => {
                (Some(format!("operator {head}")), Some(Value::symbol(head)))
            }
        };
        let text = Arc::new(Text {
            source,
            dialect: syntax.dialect,
            label,
            head,
            written,
            spans,
        });
        Self {
            text,
            compiled: None,
        }
    }

    pub(super) fn compiled(&self, operators: &[Operator], syntax: &Syntax) -> Checked<Self> {
        let Some(statement) = self.statement() else {
            return Ok(self.clone());
        };
        let mut lowered = statement.clone().into_rule(0);
        heads(&lowered)?;
        if statement.is_transform {
            lowered.arm.arrange(operators)?;
        } else {
            arrange(&mut lowered, operators, &|text, at| Name {
                at,
                text: text.into(),
            })?;
        }
        let program = compile_rule(&mut lowered, checker(), syntax)?;
        Ok(Self {
            text: self.text.clone(),
            compiled: Some(Arc::new(Compiled { lowered, program })),
        })
    }

    /// Its label, if it was given one. A transform always has one, and a declaration answers to
    /// `pure` or, for example, `operator +`.
    #[must_use]
    pub fn label(&self) -> Option<&str> {
        self.text.label.as_deref()
    }

    /// The atom that its pattern starts with, or the operator that it declares.
    #[must_use]
    pub fn head(&self) -> Option<&Value> {
        self.text.head.as_ref()
    }

    /// Whether this is `pure` or an `operator`.
    #[must_use]
    pub fn is_declaration(&self) -> bool {
        self.declaration().is_some()
    }

    pub(super) fn is_rule(&self) -> bool {
        self.statement().is_some_and(|it| !it.is_transform)
    }

    /// The text that follows its `where`, if it has one.
    #[must_use]
    pub fn conditions(&self) -> Option<&str> {
        Some(&self.text.source[self.text.spans.conditions.clone()?])
    }

    /// Whether this is a transform, which only serves the rules that name it.
    #[must_use]
    pub fn is_transform(&self) -> bool {
        self.statement().is_some_and(|it| it.is_transform)
    }

    /// As [`Pattern::warnings`](crate::Pattern::warnings), with positions in the text that it was read from.
    #[must_use]
    pub fn warnings(&self) -> Vec<SyntaxError> {
        let Text {
            source, dialect, ..
        } = &*self.text;
        (self
            .statement()
            .map(|it| hints(&it.arm.pattern, source, *dialect)))
        .unwrap_or_default()
    }

    /// The text of one part, if the rule has it.
    #[must_use]
    pub fn part(&self, part: RulePart) -> Option<&str> {
        self.span(part).map(|span| &self.text.source[span])
    }

    pub(super) fn start(&self) -> usize {
        self.text.spans.whole.start
    }

    pub(super) fn span(&self, part: RulePart) -> Option<Range<usize>> {
        let spans = self.statement().map(|_| &self.text.spans)?;
        match part {
            RulePart::Pattern => Some(spans.pattern.clone()),
            RulePart::With => spans.with.clone(),
            RulePart::Condition => spans.condition.clone(),
            RulePart::Format => Some(spans.format.clone()),
        }
    }

    pub(super) fn source(&self) -> &str {
        &self.text.source
    }

    /// A rule or transform as it was written, and not checked.
    pub(crate) fn statement(&self) -> Option<&Statement> {
        match &self.text.written {
            Written::Rule(statement) => Some(statement),
            Written::Declaration(_) => None,
        }
    }

    pub(crate) fn declaration(&self) -> Option<&Declaration> {
        match &self.text.written {
            Written::Declaration(declaration) => Some(declaration),
            Written::Rule(_) => None,
        }
    }

    pub(super) fn operator(&self) -> Option<&Operator> {
        match self.declaration()? {
            Declaration::Operator(operator) => Some(operator),
            Declaration::Pure => None,
        }
    }

    /// The transforms that it names.
    pub(super) fn transforms(&self) -> impl Iterator<Item = &Name> {
        let with = self.statement().into_iter().flat_map(|it| &it.with);
        with.flat_map(|with| &with.transforms)
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.text, &other.text)
    }

    /// Whether `other` is this rule, or has taken over its label.
    pub(super) fn is_succeeded_by(&self, other: &Self) -> bool {
        self.is(other) || self.label().is_some() && self.label() == other.label()
    }

    #[doc(hidden)]
    #[must_use]
    pub fn filter(&self) -> &Filter {
        static ANY: Filter = Filter::Any;
        self.compiled.as_ref().map_or(&ANY, |it| &it.program.filter)
    }

    fn ready(&self) -> &Compiled {
        self.compiled.as_ref().expect("a rule of a set is compiled")
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.ready().program
    }

    pub(crate) fn lowered(&self) -> &Lowered {
        &self.ready().lowered
    }

    pub(crate) fn format(&self) -> &Piece {
        match &self.lowered().arm.body {
            Body::Format(format) => format,
            _ => unreachable!("the body of a rule is a format"),
        }
    }
}

fn head_of(statement: &Statement) -> Option<Value> {
    match &statement.arm.pattern.unnamed().kind {
        Kind::List(elements, _) => match &elements.first()?.kind {
            Kind::Atom(head) => Some(head.value.clone()),
            _ => None,
        },
        _ => None,
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{};", &self.text.source[self.text.spans.whole.clone()])
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
