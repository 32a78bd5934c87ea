//! Rewriting. The formats that wait for the results of other rules are kept on the heap.

use std::borrow::Cow;
use std::sync::Arc;

use flipmatch::{Rewriter, RuleError, RuleId, Rules, Value};

use super::{Rule, RuleSet};
use crate::build::{Assembly, Filled, cells_for};
use crate::builtin::Reentry;
use crate::context::{Context, Served};
use crate::error::Error;
use crate::eval::Evaluator;
use crate::machine::Machine;
use crate::program::Program;
use crate::provenance::{Traced, trace};
use crate::tree::Piece;

/// Gives the set as it is now.
type Latest<'a> = &'a dyn Fn() -> Cow<'a, RuleSet>;

/// The rule that matched a term, and its format with every expression evaluated.
struct Step {
    rule: u16,
    pieces: Vec<Filled>,
}

impl Rules for RuleSet {
    fn rewrite(&self, term: &Value, run: Rewriter<'_>) -> Result<Option<Value>, RuleError> {
        rewrite(&|| Cow::Borrowed(self), term, run)
    }

    fn label(&self, rule: RuleId) -> String {
        self.name(rule.0.into())
    }
}

impl Served for RuleSet {
    fn transform(&self, name: &str) -> Option<(&Arc<Program>, &Piece)> {
        self.transform(name).map(|it| (it.program(), it.format()))
    }

    fn rule_name(&self, index: u16) -> String {
        self.name(index.into())
    }

    fn reenter(&self, how: Reentry, term: &Value) -> Result<Value, RuleError> {
        match how {
            Reentry::Apply => self.apply(term),
            Reentry::Normalize => self.normalize(term),
        }
    }
}

impl RuleSet {
    /// One step at the root of `term`: the first rule that matches, and its format filled in but
    /// not rewritten further, with where each part came from.
    ///
    /// # Errors
    /// If the search passes the step limit, or a function fails.
    pub fn trace(&self, term: &Value) -> Result<Option<(&Rule, Traced)>, Error> {
        let step = first_step(&|| Cow::Borrowed(self), term, &mut 0).map_err(|(_, error)| error)?;
        Ok(step.map(|step| {
            let rule = &self.table.rules[usize::from(step.rule)];
            // At each level of the pattern, a transform may bring up a part from further down.
            let transforms = rule
                .transforms()
                .filter_map(|name| self.transform(&name.text));
            let per_level = transforms
                .map(|it| it.program().reach)
                .max()
                .unwrap_or(0)
                .max(1);
            (
                rule,
                trace(
                    step.pieces,
                    term,
                    rule.program().reach.saturating_mul(per_level),
                ),
            )
        }))
    }

    /// An error comes with the rule that was being tried.
    fn search(
        &self,
        term: &Value,
        first: u16,
        cells: &mut usize,
    ) -> Result<Option<Step>, (u16, Error)> {
        let mut context = Context::new(self.step_limit);
        context.rules = Some(self);
        let mut attempt = |index: u16| {
            context.rule = index;
            let rule = &self.table.rules[usize::from(index)];
            let Some(parsing) = Machine::first_match(rule.program(), term, &mut context)? else {
                return Ok(None);
            };
            let pieces = Evaluator::new(&parsing.env(), &mut context).pieces(rule.format())?;
            *cells += context.cells;
            Ok(Some(Step {
                rule: index,
                pieces,
            }))
        };
        let mut candidates = self.table.candidates(term, first);
        candidates
            .find_map(|index| attempt(index).map_err(|it| (index, it)).transpose())
            .transpose()
    }

    /// Where to go on in this set, after the rule `paused` of the set `old` asked to resume.
    fn resumption(&self, old: &Self, paused: u16, label: Option<&str>) -> Option<u16> {
        let rules = &self.table.rules;
        let find = |wanted: &Rule| rules.iter().position(|rule| wanted.is_succeeded_by(rule));
        let (paused, later) = old.table.rules[usize::from(paused)..].split_first()?;
        let index = match label {
            Some(label) => find(self.fetch(label)?)?,
            None => (find(paused).map(|index| index + 1))
                .or_else(|| later.iter().find_map(find))
                .unwrap_or(rules.len()),
        };
        index.try_into().ok()
    }
}

/// An error comes with the name of the rule that was being tried.
fn first_step(
    latest: Latest<'_>,
    term: &Value,
    cells: &mut usize,
) -> Result<Option<Step>, (String, Error)> {
    let (mut set, mut first) = (latest(), 0);
    // Resuming at an earlier rule may go round for ever.
    let mut resumptions = Context::new(set.step_limit);
    loop {
        let (index, error) = match set.search(term, first, cells) {
            Ok(step) => return Ok(step),
            Err(failure) => failure,
        };
        let now = latest();
        let resumed = match &error {
            Error::Resume(label) => now.resumption(&set, index, label.as_deref()),
            _ => None,
        };
        let name = || set.name(index.into());
        first = resumed.ok_or_else(|| (name(), error))?;
        resumptions
            .spend(set.len())
            .map_err(|error| (name(), error))?;
        set = now;
    }
}

/// Finds the rule for a term and reports it to the run.
fn fire(
    latest: Latest<'_>,
    term: &Value,
    run: Rewriter<'_>,
) -> Result<Option<Vec<Filled>>, RuleError> {
    run.before_rust_code();
    let mut cells = 0;
    let step = first_step(latest, term, &mut cells).map_err(|failure| match failure {
        (_, Error::Rule(error)) => error,
        (rule, error) => RuleError::other(format_args!("in `{rule}`: {error}")),
    })?;
    let Some(Step { rule, pieces }) = step else {
        if latest().table.for_head_of(term).is_some() {
            run.unmatched(|| term.clone());
        }
        return Ok(None);
    };
    run.built(cells + cells_for(&pieces));
    run.fire(RuleId(rule), || {
        (term.clone(), Assembly::default().complete(pieces.clone()))
    })?;
    Ok(Some(pieces))
}

pub(super) fn rewrite(
    latest: Latest<'_>,
    term: &Value,
    run: Rewriter<'_>,
) -> Result<Option<Value>, RuleError> {
    let Some(mut pieces) = fire(latest, term, run)? else {
        return Ok(None);
    };
    // The pieces of every unfinished format, the next one last.
    pieces.reverse();
    // For each of those formats: how many pieces lie beneath it, and its depth.
    let mut formats = vec![(0, run)];
    let mut assembly = Assembly::default();
    while let (Some(piece), Some(&(beneath, run))) = (pieces.pop(), formats.last()) {
        let is_last = pieces.len() == beneath;
        formats.pop_if(|_| is_last);
        let list = assembly.take(piece, pieces.last());
        let Some(list) = list else { continue };
        // A format's outermost list takes the format's place, so a loop of rules has no depth.
        let Some(run) = (if is_last { Some(run) } else { run.deeper() }) else {
            assembly.put(
                run.nested(|run| rewrite(latest, &list, run))?
                    .unwrap_or(list),
            );
            continue;
        };
        match fire(latest, &list, run)? {
            Some(more) => {
                formats.push((pieces.len(), run));
                pieces.extend(more.into_iter().rev());
            }
            None => assembly.put(list),
        }
    }
    run.before_rust_code();
    Ok(Some(assembly.result()))
}
