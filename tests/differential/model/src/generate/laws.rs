//! Random rule sets with operators, `where` and lists that are written twice.

use fastrand::Rng;

use super::Dice;
use super::cases::unhide;
use super::rules::HEADS;
use super::scope::{Family, Generator};
use crate::case::{Arm, Body, Case, Guard, Laws, Operator, Usage};
use crate::pattern::{Kind, Pat, Piece};
use crate::term::{Notation, Term};

/// No rule starts with it.
const INERT: char = 'h';

pub fn case(rng: &mut Rng) -> Case {
    let alphabet = ['a', 'b', 'c']
        .map(Term::Atom)
        .into_iter()
        .chain([Term::Number(1)]);
    let alphabet: Vec<_> = alphabet.collect();
    let mut operator = |head, chance| Operator {
        head,
        is_associative: rng.percent(chance),
        is_commutative: rng.percent(chance),
        identity: rng.percent(50).then(|| rng.pick(&alphabet)),
    };
    let mut operators = vec![operator(HEADS[0], 90), operator(HEADS[1], 50)];
    operators.retain(|it| it.is_associative || it.is_commutative || it.identity.is_some());
    let laws = Laws {
        is_pure: operators.is_empty() || rng.bool(),
        operators,
    };
    let rule = |rng: &mut Rng| {
        let families = [Family::Names, rng.pick(&[Family::Names, Family::Tests])];
        Generator::new(rng, Notation::List, &alphabet, &families).lawful_rule(&laws)
    };
    let arms = (0..rng.usize(2..7)).map(|_| rule(rng)).collect();
    let mut case = Case {
        notation: Notation::List,
        alphabet,
        definitions: Vec::new(),
        transforms: Vec::new(),
        usage: Usage::Rules,
        is_foreign: false,
        is_parse: false,
        arms,
        laws,
    };
    let trials: Vec<_> = (0..200).map(|_| subject(rng, &case.alphabet, 2)).collect();
    unhide(&mut case, &trials);
    case
}

/// Some lists are long enough to be looked up by halves, and to be remembered as normal.
pub fn subject(rng: &mut Rng, alphabet: &[Term], depth: usize) -> Term {
    let head = Term::Atom(rng.pick(&[HEADS[0], HEADS[0], HEADS[1], HEADS[2]]));
    let count = if depth > 0 && rng.percent(12) {
        rng.usize(7..20)
    } else {
        rng.pick(&[0, 1, 1, 2, 2, 2, 3, 4])
    };
    let argument = |_| match depth.checked_sub(1) {
        Some(inner) if rng.bool() => subject(rng, alphabet, if count > 4 { 0 } else { inner }),
        _ => rng.pick(alphabet),
    };
    Term::list([head].into_iter().chain((0..count).map(argument)))
}

impl Generator {
    fn lawful_rule(&mut self, laws: &Laws) -> Arm {
        let pattern = self.lawful_term(laws, 1);
        let mut conditions = Vec::new();
        while self.rng.percent(20) {
            let format = self.lawful_list(1, &mut Vec::new());
            let pattern = match self.rng.u8(..4) {
                0 => self.lawful_term(laws, 0),
                _ => self.lawful_argument(laws, 0),
            };
            conditions.push((pattern, format));
        }
        let guard = match self.guard() {
            guard if conditions.is_empty() => guard,
            guard => Guard::Where(conditions, guard.into()),
        };
        Arm {
            pattern,
            with: Vec::new(),
            guard,
            body: Body::Build(self.lawful_piece(2, &mut Vec::new())),
        }
    }

    fn lawful_term(&mut self, laws: &Laws, depth: usize) -> Pat {
        let head = self.rng.pick(&[HEADS[0], HEADS[0], HEADS[1], HEADS[2]]);
        let mut all = vec![Pat::Literal(Term::Atom(head))];
        for _ in 0..self.rng.pick(&[1, 2, 2, 2, 3]) {
            all.push(self.lawful_argument(laws, depth));
        }
        if self.rng.percent(25) {
            let commutes = laws
                .operators
                .iter()
                .any(|it| it.head == head && it.is_commutative);
            all.push(match self.rng.u8(..4) {
                0 => Pat::Gap,
                _ if commutes => self.name(Kind::Leftover).1,
                _ => self.name(Kind::Segment).1,
            });
        }
        Pat::List(all, None)
    }

    fn lawful_argument(&mut self, laws: &Laws, depth: usize) -> Pat {
        match (self.rng.u8(..10), self.known(&[Kind::Element])) {
            (0..3, _) if depth > 0 => self.lawful_term(laws, depth - 1),
            (3..5, _) => Pat::Literal(self.atom()),
            (5..8, Some(known)) => Pat::Again(known),
            _ => self.name(Kind::Element).1,
        }
    }

    /// One element. `written` are the lists so far, which it may repeat.
    fn lawful_piece(&mut self, depth: usize, written: &mut Vec<Piece>) -> Piece {
        match (self.rng.u8(..10), self.known(&[Kind::Element])) {
            (0..4, _) if !written.is_empty() => self.rng.pick(written),
            (0..6, _) if depth > 0 => self.lawful_list(depth, written),
            (6, _) if self.uses(Family::Tests) => Piece::Computed(self.code()),
            (7, _) | (_, None) => self.literal(),
            (_, Some(known)) => Piece::Element(known),
        }
    }

    fn lawful_list(&mut self, depth: usize, written: &mut Vec<Piece>) -> Piece {
        let head = self.rng.pick(&[HEADS[0], HEADS[1], HEADS[2], INERT, INERT]);
        let mut pieces = vec![Piece::Literal(Term::Atom(head))];
        for _ in 0..self.rng.pick(&[1, 1, 2, 2, 3]) {
            pieces.push(match self.known(&[Kind::Segment, Kind::Leftover]) {
                Some(segment) if self.rng.percent(40) => Piece::Splice(segment),
                _ => self.lawful_piece(depth - 1, written),
            });
        }
        written.push(if self.rng.percent(10) {
            Piece::Quote(pieces)
        } else {
            Piece::List(pieces, None)
        });
        written[written.len() - 1].clone()
    }
}
