//! Changing a set. An edit that fails leaves the set as it was.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use flipmatch_syntax::Host;
use flipmatch_syntax::check::composed;
use flipmatch_syntax::check::rules::{MOST_RULES, transforms};

use super::{Rule, RulePart, RuleSet, Table};
use crate::error::{Checked, Mistake};
use crate::parse::Scanner;
use crate::tree::{Operator, Text, on_large_stack};
use crate::{Syntax, SyntaxError};

/// Why a set was not changed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// The new text has a mistake.
    Syntax(SyntaxError),
    /// No rule or transform has this label.
    UnknownLabel(String),
    /// A rule or a transform still names a transform that the edit would take away.
    TransformInUse {
        /// The transform.
        transform: String,
        /// The first such rule.
        rule: String,
    },
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(error) => error.fmt(f),
            Self::UnknownLabel(label) => write!(f, "there is no rule or transform `{label}`"),
            Self::TransformInUse { transform, rule } => {
                write!(f, "`{rule}` still uses the transform `{transform}`")
            }
        }
    }
}

impl std::error::Error for EditError {}

impl From<SyntaxError> for EditError {
    fn from(error: SyntaxError) -> Self {
        Self::Syntax(error)
    }
}

impl RuleSet {
    pub(crate) fn read(text: &str, syntax: &Syntax) -> Result<Self, SyntaxError> {
        let mut set = Self::new(syntax);
        set.table = Arc::new(Table::new(set.spliced(0..0, text)?));
        Ok(set)
    }

    /// Adds statements at the end. The last needs no `;`.
    ///
    /// # Errors
    /// If the text has a mistake, repeats a label or names an unknown transform.
    pub fn add(&mut self, text: &str) -> Result<(), EditError> {
        self.splice(self.len()..self.len(), text)
    }

    /// Adds statements before the one with this label.
    ///
    /// # Errors
    /// As [`add`](Self::add), or if there is no such label.
    pub fn add_before(&mut self, label: &str, text: &str) -> Result<(), EditError> {
        let index = self.existing(label)?;
        self.splice(index..index, text)
    }

    /// Takes a rule or transform out, and gives it back.
    ///
    /// # Errors
    /// If there is no such label, or it is a transform that a rule uses.
    pub fn delete(&mut self, label: &str) -> Result<Rule, EditError> {
        let deleted = self.table.statements[self.existing(label)?].clone();
        self.replace(label, "").map(|()| deleted)
    }

    /// Puts statements in the place of the one with this label.
    ///
    /// # Errors
    /// Those of [`add`](Self::add) and [`delete`](Self::delete).
    pub fn replace(&mut self, label: &str, text: &str) -> Result<(), EditError> {
        let index = self.existing(label)?;
        self.splice(index..index + 1, text)
    }

    /// Changes or adds one part of a rule. An empty text takes its `with` or its condition away.
    ///
    /// # Errors
    /// If there is no such label, or the changed rule has a mistake. Its position is in the whole
    /// of that rule, which [`SyntaxError::line_text`] shows.
    pub fn change(&mut self, label: &str, part: RulePart, text: &str) -> Result<(), EditError> {
        let index = self.existing(label)?;
        let old = &self.table.statements[index];
        if old.is_declaration() {
            let mistake = Mistake::new(old.start(), "a declaration has no parts; replace it whole");
            return Err(mistake.locate(old.source()).into());
        }
        let (changed, span) = with_part(old, part, text.trim());
        let statements = self.spliced(index..index + 1, &changed)?;
        // `x if y` is no pattern and `x; y => z` no format, though the rule around them may read.
        let read = statements[index].span(part).unwrap_or(span.clone());
        if !Scanner::new(&changed[read.end.min(span.end)..span.end], &self.syntax).is_finished() {
            let mistake =
                Mistake::new(read.end, "this goes on past the part that is being changed");
            return Err(mistake.locate(&changed).into());
        }
        self.adopt(statements)
    }

    fn existing(&self, label: &str) -> Result<usize, EditError> {
        self.position(label)
            .ok_or_else(|| EditError::UnknownLabel(label.to_owned()))
    }

    fn splice(&mut self, replaced: Range<usize>, text: &str) -> Result<(), EditError> {
        self.adopt(self.spliced(replaced, text)?)
    }

    fn adopt(&mut self, statements: Vec<Rule>) -> Result<(), EditError> {
        let changed = Self {
            table: Arc::new(Table::new(statements)),
            ..self.clone()
        };
        // New rules have been checked, and old ones are named as the caller knows them.
        let is_kept = |rule: &Rule| changed.iter().any(|kept| kept.is(rule));
        for (index, rule) in (self.table.rules.iter().chain(self.iter())).enumerate() {
            if let Some(name) = rule
                .transforms()
                .find(|it| changed.transform(&it.text).is_none())
                && is_kept(rule)
            {
                let rule = rule.label().map_or_else(|| self.name(index), str::to_owned);
                let transform = name.to_string();
                return Err(EditError::TransformInUse { transform, rule });
            }
        }
        *self = changed;
        Ok(())
    }

    /// The statements of the set, with those of `text` for the ones in `replaced`.
    fn spliced(&self, replaced: Range<usize>, text: &str) -> Result<Vec<Rule>, SyntaxError> {
        let old = &self.table.statements;
        let (before, after) = (&old[..replaced.start], &old[replaced.end..]);
        let kept = [before, after].concat();
        let new = read(text, &self.syntax, &kept)
            .and_then(|new| check_beside(&new, &kept).map(|()| new))
            .map_err(|mistake| mistake.locate(text))?;
        let all = [before, &new, after].concat();
        if old[replaced]
            .iter()
            .chain(&new)
            .all(|it| it.operator().is_none())
        {
            return Ok(all);
        }
        // Other operators give the old patterns another meaning.
        let operators = operators(&all);
        let compiled = |rule: &Rule| {
            (rule.compiled(&operators, &self.syntax)).map_err(|it| it.locate(rule.source()))
        };
        on_large_stack(|| all.iter().map(compiled).collect())
    }
}

pub(crate) fn statements(text: &str, syntax: &Syntax) -> Checked<Vec<Rule>> {
    read(text, syntax, &[])
}

fn operators<'r>(statements: impl IntoIterator<Item = &'r Rule>) -> Vec<Operator> {
    let operators = statements.into_iter().filter_map(Rule::operator);
    on_large_stack(|| operators.cloned().collect())
}

/// The statements of `text`, compiled for their own operators and those among `others`.
fn read(text: &str, syntax: &Syntax, others: &[Rule]) -> Checked<Vec<Rule>> {
    let (mut scanner, source) = (Scanner::new(text, syntax), Arc::<str>::from(text));
    on_large_stack(|| {
        let mut all = Vec::new();
        while !scanner.is_finished() {
            let (statement, spans) = scanner.statement()?;
            all.push(Rule::new(statement, spans, source.clone(), syntax));
        }
        let operators = operators(others.iter().chain(&all));
        all.iter()
            .map(|it| it.compiled(&operators, syntax))
            .collect()
    })
}

/// Checks the labels and transforms of new statements against the others of their set.
fn check_beside(new: &[Rule], kept: &[Rule]) -> Checked<()> {
    let known = kept.iter().chain(new).filter(|rule| rule.is_transform());
    let known: Vec<_> = known.filter_map(Rule::label).map(str::to_owned).collect();
    let mut labels: HashSet<_> = kept.iter().filter_map(Rule::label).collect();
    for (index, rule) in new.iter().enumerate() {
        let at = rule.start();
        if kept.len() + index >= MOST_RULES {
            return Err(Mistake::new(
                at,
                format!("a set holds at most {MOST_RULES} statements"),
            ));
        }
        if let Some(label) = rule.label().filter(|label| !labels.insert(label)) {
            let message = if rule.is_declaration() {
                format!("the set has `{label}` already")
            } else {
                format!("the label `{label}` is already in use")
            };
            return Err(Mistake::new(at, message));
        }
        if let Some(statement) = rule.statement() {
            transforms(&statement.with, &known)?;
        }
    }
    on_large_stack(|| check_composed(new, kept))
}

/// A new transform can close a circle, or enlarge an old one that uses it.
fn check_composed(new: &[Rule], kept: &[Rule]) -> Checked<()> {
    let Some(first) = new.iter().find(|rule| rule.is_transform()) else {
        return Ok(());
    };
    let all = || new.iter().chain(kept).filter(|rule| rule.is_transform());
    let by_name: HashMap<_, _> = all().map(|rule| (rule.label(), rule.lowered())).collect();
    let find = |name: &str| (by_name.get(&Some(name))).map(|it| (&it.arm.pattern, &it.with[..]));
    for rule in all() {
        if let Some(problem) = rule.label().and_then(|name| composed::problem(name, &find)) {
            let at = new.iter().find(|it| it.is(rule)).unwrap_or(first).start();
            return Text::refuse(at, problem);
        }
    }
    Ok(())
}

/// The text of a rule with one part changed, and where that part stands in it.
fn with_part(rule: &Rule, changed: RulePart, new: &str) -> (String, Range<usize>) {
    let keyword = if rule.is_transform() {
        "transform "
    } else {
        ""
    };
    let mut text = rule
        .label()
        .map(|label| format!("{keyword}{label}: "))
        .unwrap_or_default();
    let mut span = 0..0;
    for (part, lead, is_optional) in [
        (RulePart::Pattern, "", false),
        (RulePart::With, " with ", true),
        (RulePart::Condition, " if ", true),
        (RulePart::Format, " => ", false),
    ] {
        let written = if part == changed {
            new
        } else {
            rule.part(part).unwrap_or_default()
        };
        if let Some(conditions) = rule.conditions().filter(|_| part == RulePart::Condition) {
            text.extend([" where ", conditions]);
        }
        if written.is_empty() && is_optional {
            continue;
        }
        text += lead;
        if part == changed {
            span = text.len()..text.len() + new.len();
        }
        text += written;
        if written
            .lines()
            .last()
            .is_some_and(|line| part == changed && line.contains("//"))
        {
            text.push('\n');
        }
    }
    (text, span)
}
