//! The functions that generated cases call.

use std::cell::RefCell;
use std::ops::ControlFlow;

use flipmatch::{Event, Flow, Matcher, ParseError, Position, Rest, Rules, Sequence, Value};
use flipmatch_model::code;
use flipmatch_model::term::Term;

use crate::convert::{Make, Show, make};

thread_local! {
    pub(crate) static LOG: RefCell<Vec<Term>> = RefCell::default();
}

#[must_use]
pub fn shown(args: &[&dyn Show]) -> Term {
    args.show()
}

#[must_use]
pub fn holds(salt: u8, args: &[&dyn Show]) -> bool {
    code::holds(salt, &shown(args))
}

#[must_use]
pub fn number(salt: u8, args: &[&dyn Show]) -> usize {
    code::number(salt, &shown(args))
}

#[must_use]
pub fn maybe(salt: u8, args: &[&dyn Show]) -> Option<usize> {
    code::maybe(salt, &shown(args))
}

#[must_use]
pub fn letter<T: Make>(salt: u8, args: &[&dyn Show]) -> T {
    make(&code::letter(salt, &shown(args)))
}

pub fn note(salt: u8, args: &[&dyn Show]) {
    LOG.with_borrow_mut(|log| log.push(code::entry(salt, shown(args))));
}

/// The value of an arm's body.
#[must_use]
pub fn result(arm: usize, args: &[&dyn Show]) -> Term {
    shown(&[&arm, &args])
}

pub fn matched(matched: bool, result: &dyn Show) -> Vec<Term> {
    Vec::from_iter(matched.then(|| result.show()))
}

#[must_use]
pub fn unless_empty(result: Term) -> Vec<Term> {
    Vec::from_iter((result != Term::list([])).then_some(result))
}

/// Logs the offset of an error.
#[must_use]
pub fn parsed(result: Result<Term, ParseError>) -> Vec<Term> {
    let log = |error: ParseError| LOG.with_borrow_mut(|log| log.push(Term::Number(error.offset())));
    Vec::from_iter(result.map_err(log))
}

pub fn changed(new: &dyn Show, old: &Term) -> Vec<Term> {
    matched(new.show() != *old, new)
}

pub fn repeated((matches, result): &(usize, impl Show)) -> Vec<Term> {
    if *matches == 0 {
        Vec::new()
    } else {
        vec![matches.show(), result.show()]
    }
}

/// The results of `apply` and `normalize`, if any rule fires; logs each rule that does.
///
/// # Panics
/// If the set fails, or answers differently when watched.
pub fn rewrite(set: &impl Rules, subject: &Term) -> Vec<Term> {
    let term: Value = make(subject);
    let results =
        [set.apply(&term), set.normalize(&term)].map(|it| it.expect("the naive rewriter finished"));
    let mut watched = set.watched(|event| {
        if let Event::Step { label, .. } = event {
            let index = label[1..].parse().expect("a label is `r` and a number");
            LOG.with_borrow_mut(|log| log.push(Term::Number(index)));
        }
    });
    let again = [watched.apply(&term), watched.normalize(&term)]
        .map(|it| it.expect("the naive rewriter finished"));
    assert_eq!(results, again, "watching changes the result");
    if LOG.with_borrow(Vec::is_empty) && results.iter().all(|result| *result == term) {
        return Vec::new();
    }
    results.show().spliced()
}

/// A matcher whose order no built-in form has.
#[derive(Clone, Copy)]
pub struct TwoNoneOne;

impl<S: Sequence> Matcher<S> for TwoNoneOne {
    fn search(&self, at: Position<S>, rest: Rest<'_, S>) -> Flow {
        for end in [2, 0, 1].into_iter().filter_map(|length| at.skip(length)) {
            rest(end, ())?;
        }
        ControlFlow::Continue(())
    }
}
