//! Rewriting. The formats that wait for the results of other rules are kept on the heap.

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use flipmatch::__private::Outcome;
use flipmatch::{Rewriter, RuleError, RuleId, Rules, Value};

use super::{Rule, RuleSet, neighbours};
use crate::build::{Assembly, Filled, Note, cells_for};
use crate::builtin::Reentry;
use crate::context::{Context, Served};
use crate::error::Error;
use crate::eval::Evaluator;
use crate::machine::Machine;
use crate::program::Program;
use crate::provenance::{Traced, trace};
use crate::tree::{Extent, Name, Piece, PieceKind};

/// Gives the set as it is now.
pub(super) type Latest<'a> = &'a dyn Fn() -> Cow<'a, RuleSet>;

/// The rule that matched a term, and its format with every expression evaluated.
pub(super) struct Step {
    pub rule: u16,
    pub pieces: Vec<Filled>,
}

impl Rules for RuleSet {
    fn rewrite(&self, term: &Value, run: Rewriter<'_>) -> Result<Option<Value>, RuleError> {
        rewrite(&|| Cow::Borrowed(self), term, run)
    }

    fn label(&self, rule: RuleId) -> String {
        self.name(rule.0.into())
    }

    fn __is_pure_at(&self, term: &Value) -> bool {
        self.table.is_pure_at(term)
    }

    fn __is_associative(&self, head: &Value) -> bool {
        self.table.is_associative(head)
    }
}

/// Some work of a set's, as a run of its own or a part of the run around it.
struct Work<'s, F>(&'s RuleSet, Cell<Option<F>>);

impl<F: FnOnce(Rewriter<'_>) -> Result<Value, RuleError>> Rules for Work<'_, F> {
    fn rewrite(&self, _: &Value, run: Rewriter<'_>) -> Result<Option<Value>, RuleError> {
        self.1.take().map(|work| work(run)).transpose()
    }

    fn label(&self, rule: RuleId) -> String {
        self.0.label(rule)
    }
}

impl Served for RuleSet {
    fn transform(&self, name: &str) -> Option<(&Arc<Program>, &Piece)> {
        self.transform(name).map(|it| (it.program(), it.format()))
    }

    fn rule_name(&self, index: u16) -> String {
        self.name(index.into())
    }

    fn shared(&self, rule: u16) -> &[Piece] {
        self.table.shared(rule)
    }

    fn rewritten(&self, pieces: Vec<Filled>) -> Result<Value, RuleError> {
        self.in_a_run(|run| {
            run.spend(cells_for(&pieces))?;
            build(&|| Cow::Borrowed(self), pieces, run)
        })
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
    /// not rewritten further, with where each part came from. If `term` is not in the normal
    /// form of its operator, the step is to that form, and its rule is the operator's declaration.
    ///
    /// # Errors
    /// If the search passes the step limit, or a function fails.
    pub fn trace(&self, term: &Value) -> Result<Option<(&Rule, Traced)>, Error> {
        if let Some(step) = self.trace_laws(term)? {
            return Ok(Some(step));
        }
        let step = first_step(&|| Cow::Borrowed(self), term, &mut 0).map_err(|(_, error)| error)?;
        Ok(step.map(|step| {
            let rule = &self.table.rules[usize::from(step.rule)];
            (rule, trace(step.pieces, term, self.reach(rule)))
        }))
    }

    fn trace_laws(&self, term: &Value) -> Result<Option<(&Rule, Traced)>, Error> {
        let Some((declaration, laws)) = self.table.operator_of(term) else {
            return Ok(None);
        };
        let mut pieces = Vec::new();
        self.in_a_run(|run| {
            let element = |it: &Value| Filled::Element(Value::cons(it.clone(), Value::nil()));
            match laws.arrange(run, term)? {
                Some(Outcome::Done(result)) => pieces.push(element(&result)),
                Some(Outcome::Again(list)) => {
                    pieces.push(Filled::Open);
                    pieces.extend(list.iter().map(element));
                    pieces.push(Filled::Close { quoted: false });
                }
                _ => {}
            }
            Ok(Value::nil())
        })?;
        Ok((!pieces.is_empty()).then(|| (declaration, trace(pieces, term, 2))))
    }

    fn in_a_run(
        &self,
        work: impl FnOnce(Rewriter<'_>) -> Result<Value, RuleError>,
    ) -> Result<Value, RuleError> {
        Work(self, Cell::new(Some(work))).apply(&Value::nil())
    }

    /// At each level of its pattern, a transform may bring up a part from further down.
    fn reach(&self, rule: &Rule) -> usize {
        let transforms = (rule.transforms()).filter_map(|name| self.transform(&name.text));
        let per_level = transforms.map(|it| self.reach(it)).max().unwrap_or(0);
        rule.program().reach.saturating_mul(per_level.max(1))
    }

    /// An error comes with the rule that was being tried.
    pub(super) fn search_among(
        &self,
        mut candidates: impl Iterator<Item = u16>,
        term: &Value,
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
            let pieces = result_of(rule, &mut Evaluator::new(&parsing.env(), &mut context))?;
            *cells += context.cells;
            Ok(Some(Step {
                rule: index,
                pieces,
            }))
        };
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

/// The format of a rule that has matched. If it took all of an operator's arguments, it stands alone.
fn result_of(rule: &Rule, evaluator: &mut Evaluator<'_, '_>) -> Result<Vec<Filled>, Error> {
    let Some(part) = &rule.lowered().part else {
        return evaluator.noted_pieces(rule.format());
    };
    let mut others = 0;
    for name in part.earlier.iter().chain([&part.others]) {
        let kind = PieceKind::Name(Name::clone(name), Extent::Segment);
        let pieces = evaluator.pieces(&Piece {
            span: name.at,
            kind,
        })?;
        others += Assembly::default().complete(pieces).len();
    }
    evaluator.noted_pieces(if others == 0 {
        rule.lowered().own_format()
    } else {
        rule.format()
    })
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
        let (index, error) = match set.search_among(set.table.candidates(term, first), term, cells)
        {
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

/// What becomes of the root of a term.
enum Next {
    Stays,
    Becomes(Value),
    Format(Vec<Filled>),
}

fn step(latest: Latest<'_>, term: &Value, run: Rewriter<'_>) -> Result<Next, RuleError> {
    let outcome = match neighbours::rewrite(latest, term, run)? {
        None => latest().table.arrange(run, term)?,
        some => some,
    };
    let arranged = match outcome {
        Some(Outcome::Done(result)) => return Ok(Next::Becomes(result)),
        Some(Outcome::Again(list)) => Some(list),
        Some(Outcome::Unmatched) => return Ok(Next::Stays),
        None => None,
    };
    Ok(
        match fire(latest, arranged.as_ref().unwrap_or(term), run)? {
            Some(pieces) => Next::Format(pieces),
            None => arranged.map_or(Next::Stays, Next::Becomes),
        },
    )
}

pub(super) fn rewrite(
    latest: Latest<'_>,
    term: &Value,
    run: Rewriter<'_>,
) -> Result<Option<Value>, RuleError> {
    Ok(match step(latest, term, run)? {
        Next::Stays => None,
        Next::Becomes(result) => Some(result),
        Next::Format(pieces) => Some(build(latest, pieces, run)?),
    })
}

/// Puts a format together, rewriting each list.
pub(super) fn build(
    latest: Latest<'_>,
    mut pieces: Vec<Filled>,
    run: Rewriter<'_>,
) -> Result<Value, RuleError> {
    // The pieces of every unfinished format, the next one last.
    pieces.reverse();
    // For each of those formats: how many pieces lie beneath it, and its depth.
    let mut formats = vec![(0, run)];
    let mut assembly = Assembly::default();
    while let (Some(piece), Some(&(beneath, run))) = (pieces.pop(), formats.last()) {
        let is_last = pieces.len() == beneath;
        formats.pop_if(|_| is_last);
        if let Filled::Note(note) = piece {
            heed(note, latest, &mut pieces, &mut assembly, run)?;
            continue;
        }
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
        match step(latest, &list, run)? {
            Next::Stays => assembly.put(list),
            Next::Becomes(result) => assembly.put(result),
            Next::Format(more) => {
                formats.push((pieces.len(), run));
                pieces.extend(more.into_iter().rev());
            }
        }
    }
    run.before_rust_code();
    Ok(assembly.result())
}

fn heed(
    note: Note,
    latest: Latest<'_>,
    pieces: &mut Vec<Filled>,
    assembly: &mut Assembly,
    run: Rewriter<'_>,
) -> Result<(), RuleError> {
    match note {
        Note::Shared(result) => {
            if let Some(known) = result.get() {
                let is_end = |it: &Filled| matches!(it, Filled::Note(Note::EndShared(end)) if Rc::ptr_eq(end, &result));
                pieces.truncate(pieces.iter().rposition(is_end).map_or(0, |end| end + 1));
                assembly.put(known.clone());
            }
        }
        Note::EndShared(result) => {
            let term = assembly.result();
            assembly.put(result.get_or_init(|| term).clone());
        }
        Note::Quoted => {
            let list = assembly.result();
            assembly.put(match latest().table.arrange(run, &list)? {
                Some(Outcome::Done(normal) | Outcome::Again(normal)) => normal,
                _ => list,
            });
        }
    }
    Ok(())
}
