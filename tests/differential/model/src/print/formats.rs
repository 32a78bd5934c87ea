//! Formats in the three notations.

use super::{Printer, mark, name};
use crate::pattern::{Kind, Piece};
use crate::term::Notation;

impl Printer {
    pub(super) fn pieces(&self, pieces: &[Piece]) -> String {
        self.join(pieces.iter().map(|piece| self.format(piece)))
    }

    #[must_use]
    pub fn format(&self, piece: &Piece) -> String {
        match (piece, self.notation) {
            (Piece::Literal(atom), _) => self.atom(atom),
            (Piece::Text(text), _) => self.text(text),
            (Piece::Computed(code), Notation::Items | Notation::Integers(_)) => self.letter(code),
            (Piece::Computed(code), _) => format!("{{{}}}", self.letter(code)),
            (Piece::Element(var), Notation::List) if var.depth == 0 && self.one_in(6) => {
                format!("{{{}}}", name(*var))
            }
            (Piece::Splice(var), Notation::List)
                if matches!(var.kind, Kind::Element | Kind::Tail) =>
            {
                format!("{{..{}}}", name(*var))
            }
            (Piece::Splice(var), Notation::List) if var.depth == 0 && self.one_in(6) => {
                format!("{{..{}}}", name(*var))
            }
            (Piece::Splice(var), Notation::Items | Notation::Integers(_)) => {
                format!("..{}", name(*var))
            }
            (Piece::Element(var) | Piece::Splice(var), _) => self.binder(*var),
            (Piece::Mark(it), _) => mark(it),
            (Piece::List(inner, None), _) => self.brackets(&self.pieces(inner)),
            (Piece::List(inner, Some(tail)), _) => {
                format!("({} . {})", self.pieces(inner), self.binder(*tail))
            }
            (Piece::Quote(inner), _) => format!("#quote({})", self.pieces(inner)),
            (Piece::Each(inner), _) => format!("#each({})", self.pieces(inner)),
        }
    }
}
