//! The forms that hold no other pattern and bind nothing: each is a list of places to end.

use super::state::{Env, Row};
use crate::code;
use crate::pattern::{Kind, Pat};
use crate::term::{Notation, Term};

/// Where `pat` can end when it starts at `at`, in the order they are tried.
pub fn ends(pat: &Pat, notation: Notation, row: &Row, at: usize, env: &Env) -> Vec<usize> {
    let (items, len) = (&row.items[..], row.items.len());
    let ahead =
        |test: &dyn Fn(usize) -> bool| (at..=len).filter(|&end| test(end)).collect::<Vec<_>>();
    let only = |end: Option<usize>| Vec::from_iter(end.filter(|end| (at..=len).contains(end)));
    let when = |holds: bool, length: usize| only(holds.then_some(at + length));
    let holds = |index: usize, wanted: &Term| match (items.get(index), wanted) {
        (Some(Term::Atom(a)), Term::Atom(b)) if env.ignores_case => match notation {
            Notation::Str => a.to_lowercase().eq(b.to_lowercase()),
            _ => a.eq_ignore_ascii_case(b),
        },
        (item, _) => item == Some(wanted),
    };
    let stands_at = |from: usize, wanted: &[Term]| (from..).zip(wanted).all(|(i, it)| holds(i, it));
    let run = |wanted: &[Term]| when(stands_at(at, wanted), wanted.len());
    let copy = |earlier: &[Term]| when(items[at..].starts_with(earlier), earlier.len());
    let is_in = |set: &[char], index| set.iter().any(|&c| holds(index, &Term::Atom(c)));
    let each_of = |text: &str| ahead(&|end| stands_at(end, &notation.encode(text)));
    let is_word = |index: usize| {
        matches!(items.get(index), Some(Term::Atom(c))
            if c.is_alphanumeric() && (c.is_ascii() || notation == Notation::Str))
    };
    match pat {
        Pat::Any => when(true, 1),
        Pat::Literal(term) => run(std::slice::from_ref(term)),
        Pat::Text(text) => run(&notation.encode(text)),
        Pat::Computed(code) => run(&[env.call(code::letter, code)]),
        Pat::OneOf(set) => when(is_in(set, at), 1),
        Pat::NoneOf(set) => when(!is_in(set, at), 1),
        Pat::Same(var) => when(
            items.get(at).is_some_and(|it| same(it, &env.value(*var))),
            1,
        ),
        Pat::Equal(var) if var.kind == Kind::Segment => run(&env.value(*var).spliced()),
        Pat::Equal(var) => run(&[env.value(*var)]),
        Pat::Mark(mark) => copy(env.mark(mark).items()),
        Pat::ComputedMark(code) => match env.levels[0].done.get(env.call(code::number, code)) {
            Some(earlier) => copy(earlier.run.items()),
            None => Vec::new(),
        },
        Pat::Gap | Pat::Commit => (at..=len).collect(),
        Pat::Longest => (at..=len).rev().collect(),
        Pat::Len(count) => when(true, env.count(count)),
        Pat::With => [2, 0, 1]
            .iter()
            .flat_map(|&length| when(true, length))
            .collect(),
        Pat::If(code) => when(env.call(code::holds, code), 0),
        Pat::WordEdge => when((at > 0 && is_word(at - 1)) != is_word(at), 0),
        Pat::Fail => Vec::new(),
        Pat::Span(set) => only(
            (at..=len)
                .find(|&end| !is_in(set, end))
                .filter(|&end| end > at),
        ),
        Pat::Break(set) => only((at..len).find(|&end| is_in(set, end))),
        Pat::BreakX(set) => ahead(&|end| is_in(set, end)),
        Pat::Tab(count) => only(Some(env.count(count))),
        Pat::RTab(count) => only(len.checked_sub(env.count(count))),
        Pat::Pos(count) => when(at == env.count(count), 0),
        Pat::RPos(count) => when(len - at == env.count(count), 0),
        Pat::Find(text) => each_of(text),
        Pat::Look(text) => when(!each_of(text).is_empty(), 0),
        Pat::Move(by) => Vec::from_iter(at.checked_add_signed(*by).filter(|&end| end <= len)),
        Pat::Step(by) => (at..=len).step_by(*by).collect(),
        Pat::Bal(open, close) => {
            let depths = (at..len).scan(0, |depth, index| {
                *depth += nesting(&items[index], open, close);
                (*depth >= 0).then_some((index + 1, *depth))
            });
            depths
                .filter(|&(_, depth)| depth == 0)
                .map(|(end, _)| end)
                .collect()
        }
        other => unreachable!("{other:?} is not a primitive"),
    }
}

/// The bracketed run that `#balanced(count)` takes when it stands at `at`.
pub fn bracketed(items: &[Term], at: usize, count: usize) -> Option<(usize, usize)> {
    let depth = |run: &[Term]| {
        run.iter()
            .map(|item| nesting(item, "L", "R"))
            .sum::<isize>()
    };
    let start = (0..at).rfind(|&start| usize::try_from(depth(&items[start..at])) == Ok(count))?;
    let end = (at..=items.len()).find(|&end| depth(&items[start..end]) == 0)?;
    Some((start, end))
}

fn nesting(item: &Term, open: &str, close: &str) -> isize {
    match item {
        Term::Atom(letter) => {
            isize::from(open.contains(*letter)) - isize::from(close.contains(*letter))
        }
        _ => 0,
    }
}

/// The identical cell. Atoms have no cell, and are the same if they are equal.
fn same(one: &Term, other: &Term) -> bool {
    match (one, other) {
        (Term::List(a, _), Term::List(b, _)) if !a.is_empty() => std::rc::Rc::ptr_eq(a, b),
        _ => one == other,
    }
}
