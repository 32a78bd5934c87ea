//! Subjects for a case: most are made to resemble a pattern of it, the others are noise.

use fastrand::Rng;

use super::Dice;
use super::rules::HEADS;
use crate::case::{Case, Laws, Usage};
use crate::pattern::{Call, Count, Kind, Pat, Repetition, Rounds, Times};
use crate::term::{Notation, Term};

/// Lengths for one gap or repetition: around the widths of chunked scans, and far beyond.
const STRETCHES: [usize; 8] = [7, 15, 31, 32, 33, 64, 310, 420];

/// A repeated name inside a repetition can double a subject in each round.
const MOST_NODES: usize = 50_000;

#[must_use]
pub fn subjects(case: &Case, seed: u64, count: usize) -> Vec<Term> {
    let mut sampler = Sampler {
        case,
        rng: Rng::with_seed(seed),
        names: Vec::new(),
        runs: Vec::new(),
        stretch: None,
        calls: 0,
    };
    let subject = |index: usize| {
        sampler.stretch = (index >= 60 && index.is_multiple_of(5))
            .then(|| STRETCHES[index / 5 % STRETCHES.len()]);
        sampler.subject()
    };
    (0..count)
        .map(subject)
        .filter(|it| it.fits(MOST_NODES))
        .collect()
}

struct Sampler<'c> {
    case: &'c Case,
    rng: Rng,
    names: Vec<(usize, Vec<Term>)>,
    /// What earlier elements were given; a mark takes one of these and hopes.
    runs: Vec<Vec<Term>>,
    stretch: Option<usize>,
    calls: usize,
}

impl Sampler<'_> {
    fn subject(&mut self) -> Term {
        if self.case.laws != Laws::default() {
            return super::laws::subject(&mut self.rng, &self.case.alphabet, 2);
        } else if self.case.usage == Usage::Rules {
            self.stretch = None;
            return self.expression(3);
        }
        let is_run = self.case.usage.finds_runs();
        let mut items = Vec::new();
        for _ in 0..if is_run { self.rng.usize(1..4) } else { 1 } {
            if is_run {
                items.extend(self.gap());
            }
            match self.instance() {
                Term::List(more, None) => items.extend_from_slice(&more),
                dotted => return dotted,
            }
        }
        if let Some(length) = self.stretch.take() {
            let at = self.rng.usize(..=items.len());
            items.splice(at..at, self.filler(length));
        }
        match self.rng.u8(..7) {
            0 => {
                items = (0..self.rng.usize(..8))
                    .flat_map(|_| self.noise(1))
                    .collect();
            }
            1 if !items.is_empty() => drop(items.remove(self.rng.usize(..items.len()))),
            2 => {
                let at = self.rng.usize(..=items.len());
                items.splice(at..at, self.noise(1));
            }
            3 if self.has_dots()
                && !is_run
                && self.case.usage != Usage::FlipRepeat
                && self.rng.percent(30) =>
            {
                return Term::dotted(items, self.rng.pick(&self.case.alphabet));
            }
            _ => {}
        }
        Term::list(items)
    }

    fn has_dots(&self) -> bool {
        self.case.notation == Notation::List
            && self.case.usage != Usage::Rules
            && !self.case.is_foreign
    }

    fn instance(&mut self) -> Term {
        (self.names, self.runs, self.calls) = (Vec::new(), Vec::new(), 0);
        let arm = &self.case.arms[self.rng.usize(..self.case.arms.len())];
        if arm.pattern.contains(&|pat| matches!(pat, Pat::Balanced(_))) {
            return Term::list(self.flattened(3));
        }
        self.sample(&arm.pattern).remove(0)
    }

    fn flattened(&mut self, depth: usize) -> Vec<Term> {
        let mut items = vec![Term::Atom('L')];
        for _ in 0..self.rng.usize(1..4) {
            items.extend(if depth > 0 && self.rng.percent(40) {
                self.flattened(depth - 1)
            } else {
                self.noise(0)
            });
        }
        items.push(Term::Atom('R'));
        items
    }

    /// A term for rules: an instance of one, perhaps commuted or with a part left out, or any call.
    fn expression(&mut self, depth: usize) -> Term {
        if depth == 0 || depth < 3 && self.rng.percent(45) {
            return self.rng.pick(&self.case.alphabet);
        }
        if self.rng.percent(65) {
            let instance = self.instance();
            return self.disturb(instance);
        }
        let head = Term::Atom(self.rng.pick(&HEADS));
        let count = self.rng.pick(&[1, 2, 2, 2, 3]);
        Term::list(
            [head]
                .into_iter()
                .chain((0..count).map(|_| self.expression(depth - 1))),
        )
    }

    fn disturb(&mut self, term: Term) -> Term {
        let Term::List(items, _) = &term else {
            return term;
        };
        let mut items: Vec<_> = items
            .iter()
            .map(|item| self.disturb(item.clone()))
            .collect();
        match self.rng.u8(..10) {
            0..3 if items.len() > 1 => items[1..].reverse(),
            3 if items.len() > 1 => return self.rng.pick(&items[1..]),
            _ => {}
        }
        Term::list(items)
    }

    /// One element, or the bytes of one character.
    fn noise(&mut self, depth: usize) -> Vec<Term> {
        let notation = self.case.notation;
        let nests = depth > 0 && matches!(notation, Notation::List | Notation::Items);
        let atom = match self.rng.u8(..20) {
            0..3 if nests => {
                let items = (0..self.rng.usize(..4))
                    .flat_map(|_| self.noise(depth - 1))
                    .collect();
                let dotted = self.has_dots() && self.rng.percent(15);
                Term::dotted(
                    items,
                    if dotted {
                        self.rng.pick(&self.case.alphabet)
                    } else {
                        Term::list([])
                    },
                )
            }
            3 if nests && notation == Notation::Items => {
                Term::Pair([0; 2].map(|_| self.noise(0).remove(0)).into())
            }
            4 if notation.is_text() => Term::Atom(self.rng.pick(&['c', 'é', '€', '(', ')'])),
            4 => Term::Atom(self.rng.pick(&['b', 'c'])),
            _ => self.rng.pick(&self.case.alphabet),
        };
        match atom {
            Term::Atom(letter) => notation.encode(&letter.to_string()),
            other => vec![other],
        }
    }

    fn one(&mut self) -> Vec<Term> {
        self.noise(2).into_iter().take(1).collect()
    }

    fn filler(&mut self, length: usize) -> Vec<Term> {
        let usual = if self.rng.bool() {
            self.noise(0)
        } else {
            vec![Term::Atom('d')]
        };
        let share = self.rng.pick(&[100, 97, 50]);
        (0..length)
            .flat_map(|_| {
                if self.rng.percent(share) {
                    usual.clone()
                } else {
                    self.noise(1)
                }
            })
            .collect()
    }

    /// How many times something repeats.
    fn length(&mut self) -> usize {
        self.stretch
            .take_if(|_| self.rng.percent(60))
            .unwrap_or_else(|| self.rng.pick(&[0, 0, 1, 1, 2, 2, 3]))
    }

    fn gap(&mut self) -> Vec<Term> {
        match self.length() {
            length @ ..4 => (0..length).flat_map(|_| self.noise(1)).collect(),
            length => self.filler(length),
        }
    }

    fn all(&mut self, all: &[Pat]) -> Vec<Term> {
        all.iter().flat_map(|pat| self.sample(pat)).collect()
    }

    fn sample(&mut self, pat: &Pat) -> Vec<Term> {
        let run = self.resembling(pat);
        if pat.is_counted() && run.len() < 5 {
            self.runs.push(run.clone());
        }
        run
    }

    fn resembling(&mut self, pat: &Pat) -> Vec<Term> {
        let notation = self.case.notation;
        match pat {
            Pat::Literal(term) => vec![term.clone()],
            Pat::Text(text) => notation.encode(text),
            Pat::Any | Pat::Not(_) | Pat::NoneOf(_) => self.one(),
            Pat::Computed(_) => vec![Term::Atom(self.rng.pick(&['a', 'a', 'b']))],
            Pat::OneOf(set) => self.members(set, 1),
            Pat::Span(set) => {
                let length = self.length().max(1);
                self.members(set, length)
            }
            Pat::Break(set) => self
                .gap()
                .into_iter()
                .filter(|it| !set.iter().any(|&c| *it == Term::Atom(c)))
                .collect(),
            Pat::Bal(..) => [
                notation.encode("("),
                self.gap(),
                notation.encode(self.rng.pick(&[")", ")a", "())"])),
            ]
            .concat(),
            Pat::Len(Count::Fixed(length)) => (0..*length).flat_map(|_| self.one()).collect(),
            Pat::Gap
            | Pat::Longest
            | Pat::Commit
            | Pat::Len(_)
            | Pat::With
            | Pat::BreakX(_)
            | Pat::Find(_)
            | Pat::Tab(_)
            | Pat::RTab(_)
            | Pat::Step(_)
            | Pat::Move(1..) => self.gap(),
            Pat::Mark(_) | Pat::ComputedMark(_) => {
                self.rng.choice(&self.runs).cloned().unwrap_or_default()
            }
            Pat::Again(var) | Pat::Equal(var) | Pat::Same(var) => {
                let known = self
                    .names
                    .iter()
                    .rfind(|(id, _)| *id == var.id)
                    .map(|(_, run)| run.clone());
                let fits = |run: &Vec<Term>| var.kind == Kind::Segment || run.len() == 1;
                known.filter(fits).unwrap_or_else(|| self.one())
            }
            Pat::Bind(var, inner) => {
                let run = self.sample(inner);
                self.names.push((var.id, run.clone()));
                run
            }
            _ => self.resembling_group(pat),
        }
    }

    fn resembling_group(&mut self, pat: &Pat) -> Vec<Term> {
        match pat {
            Pat::Guarded { gap: inner, .. } | Pat::Limit(_, inner) | Pat::Expect(inner) => {
                self.sample(inner)
            }
            Pat::Rounds(rounds) => self.rounds(rounds),
            Pat::NoCase(inner) => self.in_any_case(inner),
            Pat::Peek(peek) if self.rng.percent(25) => self.sample(&peek.inner),
            Pat::Seq(all) | Pat::Bare(all) => self.all(all),
            Pat::Or(_) | Pat::Either(..) | Pat::And(_) | Pat::Within(_) => {
                let chosen = self.rng.pick(&pat.children());
                self.sample(chosen)
            }
            Pat::Repeat(kind, body, _) => {
                let rounds = match kind {
                    Repetition::Opt => self.rng.usize(..2),
                    Repetition::Many1 => self.length().max(1),
                    _ => self.length(),
                };
                (0..rounds).flat_map(|_| self.all(body)).collect()
            }
            Pat::AnyOrder(all, rest) => {
                let mut items = self.all(all);
                items.extend(rest.iter().flat_map(|rest| self.sample(rest)));
                self.rng.shuffle(&mut items);
                items
            }
            Pat::List(all, tail) => {
                let items = self.all(all);
                let tail = tail
                    .as_ref()
                    .and_then(|tail| self.sample(tail).pop())
                    .filter(|_| self.has_dots());
                vec![Term::dotted(items, tail.unwrap_or_else(|| Term::list([])))]
            }
            Pat::Pair(both) => vec![Term::Pair(
                both.each_ref()
                    .map(|field| self.sample(field).remove(0))
                    .into(),
            )],
            Pat::Deep(inner) if self.rng.percent(40) => self.sample(inner),
            Pat::Deep(_) => vec![Term::list(
                [self.gap(), self.sample(pat), self.gap()].concat(),
            )],
            Pat::Call(Call { definition, .. }) if self.calls < 8 => {
                self.calls += 1;
                let outer = std::mem::take(&mut self.names);
                let run = self.sample(&self.case.definitions[*definition].pattern);
                self.names = outer;
                run
            }
            _ => Vec::new(),
        }
    }

    fn rounds(&mut self, rounds: &Rounds) -> Vec<Term> {
        let count = match rounds.times {
            Times::Exactly(Count::Fixed(count)) if self.rng.percent(80) => count,
            Times::AtLeast(Count::Fixed(least)) if self.rng.percent(80) => least + self.length(),
            Times::Between(Count::Fixed(least), Count::Fixed(most)) => {
                self.rng.usize(least..=most + 1)
            }
            _ => self.length(),
        };
        let mut items = Vec::new();
        for round in 0..count {
            if let Some(separator) = rounds.separator.as_ref().filter(|_| round > 0) {
                items.extend(self.sample(separator));
            }
            items.extend(self.sample(&rounds.body));
        }
        items
    }

    fn in_any_case(&mut self, pat: &Pat) -> Vec<Term> {
        let mut items = self.sample(pat);
        for item in &mut items {
            // In bytes, the second of `é` becomes the second of `É`.
            *item = match *item {
                Term::Atom('\u{a9}') if self.rng.percent(20) => Term::Atom('\u{89}'),
                Term::Atom(letter @ ('a'..='z' | 'è' | 'é')) if self.rng.bool() => {
                    Term::Atom(letter.to_uppercase().next().unwrap_or(letter))
                }
                _ => continue,
            };
        }
        items
    }

    fn members(&mut self, set: &[char], length: usize) -> Vec<Term> {
        let fits =
            |letter: &char| self.case.notation != Notation::Bytes || u8::try_from(*letter).is_ok();
        let set: Vec<_> = set.iter().copied().filter(fits).collect();
        (0..length)
            .map(|_| Term::Atom(self.rng.choice(&set).copied().unwrap_or('a')))
            .collect()
    }
}
