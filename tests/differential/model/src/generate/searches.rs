//! Searches of text in the shapes that the planner has filters for, and long subjects for them.

use fastrand::Rng;

use super::{Dice, subjects};
use crate::case::{Arm, Body, Case, Guard, Laws, Usage};
use crate::pattern::{Arg, Count, Kind, Pat, Repetition, Rounds, Times, Var};
use crate::term::{Notation, Term};

/// Common and rare letters of every width, some of which have other cases.
const LETTERS: &str = "aaaeeeskkSQZ:/@ éжЖ語😀";
const SHAPES: usize = 12;
/// Every place in two of the widest steps that a vector search takes.
const PLACES: usize = 130;

struct Shapes<'r> {
    rng: &'r mut Rng,
    notation: Notation,
}

impl Shapes<'_> {
    fn word(&mut self, least: usize, most: usize) -> Pat {
        let letters: Vec<_> = LETTERS.chars().collect();
        let length = self.rng.usize(least..=most);
        Pat::Text((0..length).map(|_| self.rng.pick(&letters)).collect())
    }

    fn set(&mut self) -> Vec<char> {
        let set = self
            .rng
            .pick(&["ae", "aeks", "abcdefghijks", "0123", "aé", "aж語", " :"]);
        let fits = |it: &char| self.notation == Notation::Str || u8::try_from(*it).is_ok();
        set.chars().filter(fits).collect()
    }

    fn one(&mut self) -> Pat {
        match self.rng.u8(..6) {
            0 => Pat::NoneOf(self.set()),
            _ => Pat::OneOf(self.set()),
        }
    }

    fn counted(&mut self, least: usize) -> Pat {
        let more = Count::Fixed(least + self.rng.pick(&[1, 5, 20]));
        let least = Count::Fixed(least);
        let times = match self.rng.u8(..3) {
            0 if !matches!(least, Count::Fixed(0)) => Times::Exactly(least),
            1 => Times::AtLeast(least),
            _ => Times::Between(least, more),
        };
        Pat::Rounds(Box::new(Rounds {
            times,
            body: if self.rng.percent(15) {
                Pat::Any
            } else {
                self.one()
            },
            separator: None,
            names: Vec::new(),
        }))
    }

    /// Some characters, of no fixed number.
    fn stretch(&mut self) -> Pat {
        match self.rng.u8(..6) {
            0 | 1 => Pat::Span(self.set()),
            2 => {
                let least = self.rng.usize(..3);
                self.counted(least)
            }
            _ => {
                let kinds = [Repetition::Many, Repetition::Many1, Repetition::Arbno];
                Pat::Repeat(self.rng.pick(&kinds), vec![self.one()], Vec::new())
            }
        }
    }

    fn words(&mut self, count: usize, least: usize) -> Pat {
        Pat::Or((0..count).map(|_| self.word(least, least + 3)).collect())
    }

    fn elements(&mut self, shape: usize) -> Vec<Pat> {
        let least = self.rng.pick(&[1, 2, 3, 6]);
        let mut all = match shape {
            0 => vec![self.word(2, 9)],
            1 => vec![self.words(2 + least, least + 1)],
            2 => vec![self.words(40 * least, least)],
            3 => vec![self.counted(4 + 2 * least)],
            4 => vec![Pat::Span(self.set()), self.word(1, 3)],
            5 => vec![self.stretch(), self.word(2, 4)],
            6 => vec![self.one(), self.stretch(), self.stretch(), self.word(1, 4)],
            7 => {
                let branch = |_| Pat::Seq(vec![self.word(0, 2), self.stretch(), self.word(1, 3)]);
                vec![Pat::Or((0..2 + 2 * least).map(branch).collect())]
            }
            8 => vec![Pat::WordEdge, self.counted(least), Pat::WordEdge],
            9 | 10 => {
                let branch = |index| match (shape, index) {
                    (9, 0) => Pat::Seq(vec![Pat::Span(self.set()), self.word(3, 4)]),
                    (_, 1) => Pat::Seq(vec![self.word(3, 4), self.stretch(), self.word(1, 1)]),
                    _ => Pat::Seq(vec![self.one(), self.word(1, 4), self.one()]),
                };
                vec![Pat::Or((0..12 + 10 * least).map(branch).collect())]
            }
            _ => {
                let round = vec![self.word(1, 1), self.stretch(), self.stretch()];
                vec![Pat::Rounds(Box::new(Rounds {
                    times: Times::Between(Count::Fixed(least.min(3)), Count::Fixed(4)),
                    body: Pat::Seq(round),
                    separator: None,
                    names: Vec::new(),
                }))]
            }
        };
        match self.rng.u8(..5) {
            0 => all.push(self.stretch()),
            1 => all.push(self.word(1, 2)),
            _ => {}
        }
        all
    }
}

pub fn case(rng: &mut Rng, index: usize) -> Case {
    let notation = rng.pick(&[Notation::Str, Notation::Str, Notation::Bytes]);
    let usage = rng.pick(&[
        Usage::FindAll,
        Usage::FindAll,
        Usage::First,
        Usage::MatchAll,
    ]);
    let mut found = Pat::Seq(Shapes { rng, notation }.elements(index % SHAPES));
    if rng.percent(25) {
        found = Pat::NoCase(Box::new(found));
    }
    let [front, run] = [0, 1].map(|id| Var {
        id,
        kind: Kind::Segment,
        depth: 0,
    });
    let (mut elements, mut shown) = (vec![Pat::Bind(run, Box::new(found))], vec![Arg::Name(run)]);
    if usage != Usage::FindAll {
        elements.insert(
            0,
            Pat::Cursor(Var {
                kind: Kind::Number,
                ..front
            }),
        );
        elements.insert(0, Pat::Gap);
        elements.push(Pat::Gap);
        shown.push(Arg::Name(Var {
            kind: Kind::Number,
            ..front
        }));
    }
    Case {
        notation,
        is_foreign: false,
        is_parse: false,
        alphabet: LETTERS.chars().map(Term::Atom).collect(),
        definitions: Vec::new(),
        laws: Laws::default(),
        transforms: Vec::new(),
        usage,
        arms: vec![Arm {
            pattern: Pat::List(elements, None),
            with: Vec::new(),
            guard: Guard::None,
            body: Body::Show(shown),
        }],
    }
}

/// Subjects that resemble `case`, one at each place, and before texts of many lengths.
#[must_use]
pub fn aligned_subjects(case: &Case, seed: u64) -> Vec<Term> {
    let (rng, short) = (&mut Rng::with_seed(seed), subjects(case, seed, 60));
    let noise: Vec<_> = LETTERS.chars().map(String::from).collect();
    let planted = |place: usize| {
        let mut items = case.notation.encode(&"-".repeat(place));
        items.extend(short[place % short.len()].spliced());
        for _ in 0..rng.pick(&[0, 0, 3, 9, 20, 40, 200]) {
            let letter = if rng.percent(15) {
                &noise[rng.usize(..noise.len())]
            } else {
                "-"
            };
            items.extend(case.notation.encode(letter));
        }
        if rng.percent(20) {
            items.extend(rng.pick(&short).spliced());
        }
        Term::list(items)
    };
    (0..PLACES).map(planted).collect()
}
