//! What each macro does with the results of the search.

use std::rc::Rc;

use super::search::{Flow, Next, Search, Stop};
use super::state::{Env, Row, Run};
use crate::case::{Arm, Body, Case, Outcome, Target, Usage};
use crate::pattern::{Pat, Piece};
use crate::term::Term;

/// The right answer, or `None` if the naive search takes too long or the answer is not defined.
#[must_use]
pub fn outcome(case: &Case, subject: &Term) -> Option<Outcome> {
    let spelled_out = (!case.laws.operators.is_empty()).then(|| case.spelled_out());
    let for_each_element = (case.source().len() / 32).max(spelled_out.as_ref().map_or(16, |_| 400));
    let fuel = for_each_element * subject.size();
    let search = Search::new(spelled_out.as_ref().unwrap_or(case), 2500 + fuel);
    let results = search.results(subject).ok()?;
    if case.is_parse && results.is_empty() {
        search
            .log
            .borrow_mut()
            .push(Term::Number(search.farthest.get()));
    }
    Some(Outcome {
        results,
        log: search.log.take(),
    })
}

/// Whether one arm matches, by itself; in a search for runs, at the start of the subject.
pub(crate) fn arm_matches(case: &Case, arm: &Arm, subject: &Term) -> Option<bool> {
    let search = Search::new(case, 1000);
    if !case.usage.finds_runs() {
        return search.first(arm, subject).ok().map(|env| env.is_some());
    }
    match search.runs(arm, &Row::of(subject.spliced()), 0, &mut |_, _| {
        Err(Stop::Cut(usize::MAX))
    }) {
        Ok(()) => Some(false),
        Err(Stop::Cut(_)) => Some(true),
        Err(Stop::Abort | Stop::GiveUp) => None,
    }
}

/// An abort ends one pattern's search and no more.
fn unless_aborted(flow: Flow) -> Flow {
    flow.or_else(|stop| {
        if stop == Stop::Abort {
            Ok(())
        } else {
            Err(stop)
        }
    })
}

impl<'c> Search<'c> {
    fn results(&self, subject: &Term) -> Result<Vec<Term>, Stop> {
        let arm = &self.case.arms[0];
        let mut results = Vec::new();
        match (self.case.usage, &arm.body) {
            (Usage::MatchAll, _) => self.each(arm, subject, &mut |env| {
                results.push(self.body(0, subject, &env)?);
                Ok(())
            })?,
            (Usage::FindAll, _) => {
                for (arm, env) in self.found(subject)? {
                    results.push(self.body(arm, subject, &env)?);
                }
            }
            (Usage::ReplaceAll, _) => {
                let mut items = subject.spliced();
                for (arm, env) in self.found(subject)?.iter().rev() {
                    let Run { start, end, .. } = env.levels[0].whole;
                    items.splice(start..end, self.body(*arm, subject, env)?.spliced());
                }
                results.extend(Some(Term::list(items)).filter(|new| new != subject));
            }
            (Usage::FlipRepeat, Body::BuildAndGoOn(format, rest)) => {
                let (mut matches, mut built, mut subject) = (0, Vec::new(), subject.clone());
                while let Some(env) = self.first(arm, &subject)? {
                    matches += 1;
                    built.extend(self.build(format, &env, &Ok)?.spliced());
                    subject = self.build(rest, &env, &Ok)?;
                }
                results.extend((matches > 0).then_some(Term::Number(matches)));
                results.extend((matches > 0).then(|| Term::dotted(built, subject)));
            }
            (Usage::Rules, _) => {
                let both = [self.apply(subject.clone())?, self.normalize(subject)?];
                let is_changed = both.iter().any(|it| it != subject);
                results.extend(
                    (is_changed || !self.log.borrow().is_empty())
                        .then_some(both)
                        .into_iter()
                        .flatten(),
                );
            }
            _ => {
                for (index, arm) in self.case.arms.iter().enumerate() {
                    if let Some(env) = self.first(arm, subject)? {
                        return Ok(vec![self.body(index, subject, &env)?]);
                    }
                }
            }
        }
        Ok(results)
    }

    fn each(&self, arm: &'c Arm, subject: &Term, found: &mut dyn FnMut(Env) -> Flow) -> Flow {
        self.rule.set(Some(arm));
        let row = Row::of([subject.clone()]);
        let pattern = (&arm.pattern, &arm.guard);
        let env = Env {
            notes_misses: self.case.is_parse,
            ..Env::default()
        };
        unless_aborted(self.whole(pattern, &row, 0, env, &mut |_, env| found(env)))
    }

    pub fn first(&self, arm: &'c Arm, subject: &Term) -> Result<Option<Env>, Stop> {
        let mut first = None;
        self.until_cut(|cut| {
            self.each(arm, subject, &mut |env| {
                first = Some(env);
                Err(cut)
            })
        })?;
        Ok(first)
    }

    /// The leftmost runs that match and do not overlap, each with the number of its arm.
    fn found(&self, subject: &Term) -> Result<Vec<(usize, Env)>, Stop> {
        let row = Row::of(subject.spliced());
        let (mut found, mut start) = (Vec::new(), 0);
        let mut flow = Ok(());
        while flow.is_ok() && start <= row.items.len() {
            let at = start;
            start += 1;
            flow = self.until_cut(|cut| {
                self.case
                    .arms
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, arm)| {
                        self.runs(arm, &row, at, &mut |end, env| {
                            start = start.max(end);
                            found.push((index, env));
                            Err(cut)
                        })
                    })
            });
        }
        unless_aborted(flow).map(|()| found)
    }

    fn runs(&self, arm: &Arm, row: &Rc<Row>, at: usize, next: Next) -> Flow {
        let run = Pat::Seq(arm.pattern.children().into_iter().cloned().collect());
        self.whole((&run, &arm.guard), row, at, Env::default(), next)
    }

    fn body(&self, arm: usize, subject: &Term, env: &Env) -> Result<Term, Stop> {
        match &self.case.arms[arm].body {
            Body::None => Ok(Term::list([])),
            Body::Show(args) => Ok(Term::list([Term::Number(arm), env.show(args)])),
            Body::Build(format) | Body::BuildAndGoOn(format, _) => self.build(format, env, &Ok),
            Body::Replace(changes) => self.replace(changes, subject, env),
        }
    }

    fn replace(
        &self,
        changes: &[(Target, Vec<Piece>)],
        subject: &Term,
        env: &Env,
    ) -> Result<Term, Stop> {
        let mut edits = Vec::new();
        for (target, pieces) in changes {
            let places = match target {
                Target::Name(var) => env
                    .binding(*var)
                    .map(|it| it.places.clone())
                    .unwrap_or_default(),
                Target::Mark(mark) => vec![env.mark(mark)],
            };
            let new = self.elements(pieces, env, 0, &Ok)?;
            // Every path starts with the index of the subject in a row of its own.
            let span = |run: &Run| {
                [run.start, run.end].map(|index| [&run.row.path[1..], &[index]].concat())
            };
            edits.extend(places.iter().map(|run| (span(run), new.clone())));
        }
        edits.sort_by(|one, other| one.0.cmp(&other.0));
        // Nothing says which of two overlapping changes wins, or in what order two at one point go in.
        if edits
            .windows(2)
            .any(|two| two[0].0[1] > two[1].0[0] || two[0].0 == two[1].0)
        {
            return Err(Stop::GiveUp);
        }
        let edited = |term, ([start, end], new): &([Vec<usize>; 2], Vec<Term>)| {
            splice(&term, start, end, new)
        };
        Ok(edits.iter().rev().fold(subject.clone(), edited))
    }
}

/// `term` with `new` in place of the elements between two paths that differ only in their last step.
fn splice(term: &Term, start: &[usize], end: &[usize], new: &[Term]) -> Term {
    let Term::List(items, tail) = term else {
        unreachable!("a path leads through lists")
    };
    let mut items = items.to_vec();
    if start.len() == 1 {
        items.splice(start[0]..end[0], new.iter().cloned());
    } else {
        items[start[0]] = splice(&items[start[0]], &start[1..], &end[1..], new);
    }
    Term::dotted(
        items,
        tail.as_deref().cloned().unwrap_or_else(|| Term::list([])),
    )
}
