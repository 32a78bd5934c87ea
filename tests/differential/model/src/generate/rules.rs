//! Random rule sets, over terms like `(+ a (* b 1))`.

use fastrand::Rng;

use super::cases::unhide;
use super::scope::{Family, Generator};
use super::{Dice, subjects};
use crate::case::{Arm, Body, Case, Guard, Laws, Usage};
use crate::pattern::{Kind, Pat, Piece, Var};
use crate::term::{Notation, Term};

pub const HEADS: [char; 3] = ['+', '*', 'g'];

const FAMILIES: [Family; 9] = [
    Family::Repeats,
    Family::Repeats,
    Family::Tests,
    Family::Choice,
    Family::Lookahead,
    Family::Repetition,
    Family::Unordered,
    Family::Nesting,
    Family::Control,
];

pub fn case(rng: &mut Rng) -> Case {
    let alphabet = vec![Term::Atom('a'), Term::Atom('b'), Term::Number(1)];
    let generator = |rng: &mut Rng| {
        let families = [Family::Names, rng.pick(&FAMILIES), rng.pick(&FAMILIES)];
        Generator::new(rng, Notation::List, &alphabet, &families)
    };
    let transforms: Vec<_> = (0..rng.usize(..5))
        .map(|earlier| generator(rng).transform(earlier))
        .collect();
    let arms = (0..rng.usize(2..9))
        .map(|_| generator(rng).rule(transforms.len()))
        .collect();
    let mut case = Case {
        notation: Notation::List,
        alphabet,
        definitions: Vec::new(),
        transforms,
        usage: Usage::Rules,
        is_foreign: false,
        is_parse: false,
        laws: Laws::default(),
        arms,
    };
    let trials = subjects(&case, rng.u64(..), 60);
    unhide(&mut case, &trials);
    case
}

impl Generator {
    fn head(&mut self) -> Term {
        Term::Atom(
            self.rng
                .pick(&[HEADS[0], HEADS[0], HEADS[1], HEADS[1], HEADS[2]]),
        )
    }

    pub(super) fn name(&mut self, kind: Kind) -> (Var, Pat) {
        let var = self.fresh(kind);
        self.names.push(var);
        (
            var,
            Pat::Bind(
                var,
                if kind == Kind::Element {
                    Pat::Any
                } else {
                    Pat::Gap
                }
                .into(),
            ),
        )
    }

    /// `(head argument …)`
    fn term(&mut self, depth: usize) -> Pat {
        let fill = |g: &mut Self| {
            let head = if g.rng.percent(6) {
                g.name(Kind::Element).1
            } else {
                Pat::Literal(g.head())
            };
            let arguments = (0..g.rng.pick(&[1, 2, 2, 2, 2, 3])).map(|_| match g.rng.u8(..20) {
                0..5 if depth > 0 => {
                    let term = g.term(depth - 1);
                    g.perhaps_named(term, Kind::Element)
                }
                5..8 => Pat::Literal(g.atom()),
                8..11 => g.known(&[Kind::Element]).map_or(Pat::Any, Pat::Again),
                11..14 => g.counted(),
                _ => g.name(Kind::Element).1,
            });
            [head].into_iter().chain(arguments).collect()
        };
        self.list(false, fill).0
    }

    fn rule(&mut self, transforms: usize) -> Arm {
        let pattern = if self.rng.percent(6) {
            Pat::Literal(self.atom())
        } else {
            self.term(2)
        };
        let with = self.with(&pattern, transforms, 65);
        Arm {
            pattern,
            with,
            guard: self.guard(),
            body: Body::Build(self.result(2, true)),
        }
    }

    /// Some of the first `transforms`, for `percent` of the heads in `pattern`.
    fn with(&mut self, pattern: &Pat, transforms: usize, percent: u8) -> Vec<(char, Vec<usize>)> {
        let mut with = Vec::new();
        for head in HEADS {
            let starts = |pat: &Pat| matches!(pat, Pat::List(all, _) if matches!(all.first(), Some(Pat::Literal(Term::Atom(it))) if *it == head));
            if transforms > 0 && pattern.contains(&starts) && self.rng.percent(percent) {
                with.push((
                    head,
                    self.rng
                        .choose_multiple(0..transforms, 2 + usize::from(head == HEADS[1])),
                ));
                with.last_mut()
                    .into_iter()
                    .for_each(|(_, listed)| self.rng.shuffle(listed));
            }
        }
        with
    }

    /// Mostly the transforms that people write; otherwise any. It may use the `earlier` ones.
    fn transform(&mut self, earlier: usize) -> Arm {
        // Nothing says how far an `#abort()` in a transform reaches.
        self.families.retain(|&family| family != Family::Control);
        let head = self.head();
        let call = |arguments: Vec<Pat>| {
            Pat::List([vec![Pat::Literal(head.clone())], arguments].concat(), None)
        };
        let build = |arguments: Vec<Piece>| {
            Piece::List(
                [vec![Piece::Literal(head.clone())], arguments].concat(),
                None,
            )
        };
        let (pattern, format) = match self.rng.u8(..10) {
            0..3 => {
                let ((a, first), (b, second)) =
                    (self.name(Kind::Element), self.name(Kind::Element));
                (
                    call(vec![first, second]),
                    build(vec![Piece::Element(b), Piece::Element(a)]),
                )
            }
            3..6 => {
                let (a, whole) = self.name(Kind::Element);
                let unit = if self.rng.percent(25) {
                    Piece::Computed(self.code())
                } else {
                    Piece::Literal(self.atom())
                };
                let mut arguments = vec![Piece::Element(a), unit];
                self.rng.shuffle(&mut arguments);
                (whole, build(arguments))
            }
            6 => {
                let ((a, front), (b, back)) = (self.name(Kind::Segment), self.name(Kind::Segment));
                (
                    call(vec![front, back]),
                    build(vec![Piece::Splice(b), Piece::Splice(a)]),
                )
            }
            _ => (self.term(1), self.result(2, false)),
        };
        let guard = if self.rng.percent(20) {
            Guard::Code(self.code())
        } else {
            Guard::None
        };
        Arm {
            with: self.with(&pattern, earlier, 40),
            pattern,
            guard,
            body: Body::Build(format),
        }
    }

    /// A format that is one element.
    fn result(&mut self, depth: usize, may_quote: bool) -> Piece {
        if depth == 0 || self.rng.percent(if depth == 2 { 20 } else { 65 }) {
            return match self.known(&[Kind::Element]) {
                Some(var) if self.rng.percent(75) => Piece::Element(var),
                _ if self.rng.percent(20) => Piece::Computed(self.code()),
                _ => self.literal(),
            };
        }
        // No rule starts with `h`, so such a result is final and shows what was bound.
        let head = if may_quote && self.rng.percent(40) {
            Term::Atom('h')
        } else {
            self.head()
        };
        let mut pieces = vec![Piece::Literal(head)];
        for _ in 0..self.rng.pick(&[1, 2, 2, 3]) {
            pieces.push(match self.insertable() {
                Some(var) if self.rng.percent(35) => self.insert(var, 0),
                _ => self.result(depth - 1, may_quote),
            });
        }
        if may_quote && self.rng.percent(15) {
            Piece::Quote(pieces)
        } else {
            Piece::List(pieces, None)
        }
    }
}
