//! Random formats, and the changes of `replace!`.

use super::Dice;
use super::scope::{Family, Generator};
use crate::case::Target;
use crate::pattern::{Kind, Pat, Piece, Var};
use crate::term::{Notation, Term};

impl Generator {
    pub fn format(&mut self) -> Piece {
        let pieces = self.pieces(0, 4);
        let dotted = self.notation == Notation::List && self.rng.percent(15);
        let tail = self.known(&[Kind::Tail, Kind::Element]).filter(|_| dotted);
        // A dot needs an element before it.
        Piece::List(
            pieces
                .into_iter()
                .chain(tail.map(|_| self.literal()))
                .collect(),
            tail,
        )
    }

    /// One to `most` pieces, inside `walks` levels of `#each`.
    pub fn pieces(&mut self, walks: usize, most: usize) -> Vec<Piece> {
        (0..self.rng.usize(1..=most))
            .map(|_| self.piece(walks))
            .collect()
    }

    fn piece(&mut self, walks: usize) -> Piece {
        let piece = match self.rng.u8(..10) {
            0..5 => self.insertable().map(|var| self.insert(var, walks)),
            5..8 => self.mark().map(Piece::Mark),
            8 if self.notation == Notation::List => Some(Piece::List(self.pieces(walks, 2), None)),
            9 if walks == 0 && self.uses(Family::Tests) => Some(Piece::Computed(self.code())),
            _ => None,
        };
        piece.unwrap_or_else(|| self.literal())
    }

    pub fn insertable(&mut self) -> Option<Var> {
        let fits = self
            .names
            .iter()
            .filter(|var| !matches!(var.kind, Kind::Number | Kind::Yielded));
        self.rng.choice(fits.copied().collect::<Vec<_>>())
    }

    pub fn insert(&mut self, var: Var, walks: usize) -> Piece {
        if var.depth > walks {
            let mut pieces = vec![self.insert(var, walks + 1)];
            if self.rng.percent(60) {
                pieces.push(self.piece(walks + 1));
            }
            return Piece::Each(pieces);
        }
        let spliced = self.notation == Notation::List && self.rng.percent(15);
        if spliced || matches!(var.kind, Kind::Segment | Kind::Leftover) {
            Piece::Splice(var)
        } else {
            Piece::Element(var)
        }
    }

    pub fn literal(&mut self) -> Piece {
        match self.atom() {
            _ if self.notation.is_text() => Piece::Text(self.text()),
            // A bare integer in a format may be taken for a mistyped mark.
            Term::Number(_) => Piece::Literal(Term::Atom('c')),
            atom => Piece::Literal(atom),
        }
    }

    pub fn changes(&mut self, pattern: &Pat) -> Vec<(Target, Vec<Piece>)> {
        let nests = self.notation == Notation::List;
        let mut changes: Vec<(Target, _)> = Vec::new();
        for _ in 0..self.rng.usize(1..3) {
            let name = self
                .known(&[Kind::Element, Kind::Segment])
                .filter(|&var| can_change(pattern, var, nests));
            let mark = self
                .mark()
                .filter(|mark| mark.steps != [0] && (nests || mark.steps.len() == 1));
            let target = match (name, mark) {
                (Some(var), _) if self.rng.percent(60) => Target::Name(var),
                (_, Some(mark)) => Target::Mark(mark),
                _ => continue,
            };
            changes.push((target, self.pieces(0, 2)));
        }
        changes.dedup_by_key(|(target, _)| format!("{target:?}"));
        changes
    }
}

/// Whether every occurrence of `var` is a place that `replace!` can change.
fn can_change(pat: &Pat, var: Var, nests: bool) -> bool {
    let occurs = |pat: &Pat| {
        pat.contains(&|it| matches!(it, Pat::Bind(name, _) | Pat::Again(name) if name.id == var.id))
    };
    let out_of_reach = |pat: &Pat| match pat {
        Pat::List(_, Some(rest)) | Pat::AnyOrder(_, Some(rest)) => occurs(rest),
        Pat::List(..) | Pat::Pair(_) => !nests && occurs(pat),
        Pat::Repeat(..) | Pat::Rounds(_) | Pat::Peek(_) => occurs(pat),
        Pat::Within(both) => occurs(&both[1]),
        _ => false,
    };
    let in_top_tail = matches!(pat, Pat::List(_, Some(tail)) if occurs(tail));
    !in_top_tail
        && !pat
            .children()
            .iter()
            .any(|child| child.contains(&out_of_reach))
}
