//! Formats: what to build from a match.

use proc_macro2::{Ident, Span};

use super::code::{Code, Mark};
use super::{Atom, Extent, Literal};

#[derive(Clone)]
pub struct Piece {
    pub span: Span,
    pub kind: PieceKind,
}

#[derive(Clone)]
pub enum PieceKind {
    Atom(Atom),
    Text(Literal),
    /// `?x`, `??xs`, or a bare name in text.
    Name(Ident, Extent),
    /// `{expr}` and `{..expr}`, and the Rust expressions of a slice format.
    Computed(Code, Extent),
    Mark(Mark),
    /// A list, or the whole of a slice or text format.
    List(List),
    /// With the collected names that it walks, which the check stage fills in.
    Each(Vec<Piece>, Vec<Ident>),
}

#[derive(Clone)]
pub struct List {
    pub pieces: Vec<Piece>,
    pub tail: Option<Box<Piece>>,
    /// `#quote`: a rule builds it without rewriting it.
    pub is_quoted: bool,
}

impl List {
    pub fn of(pieces: Vec<Piece>) -> Self {
        Self {
            pieces,
            tail: None,
            is_quoted: false,
        }
    }

    pub fn head(&self) -> Option<&str> {
        match &self.pieces.first()?.kind {
            PieceKind::Atom(Atom::Symbol(name)) => Some(name),
            _ => None,
        }
    }

    /// What follows the head, if the format fixes its length.
    pub fn arguments(&self) -> Option<&[Piece]> {
        let is_fixed = self.tail.is_none() && self.pieces.iter().all(Piece::is_element);
        self.pieces.get(1..).filter(|_| is_fixed)
    }
}

impl Piece {
    /// Whether it puts in exactly one element.
    pub fn is_element(&self) -> bool {
        match self.kind {
            PieceKind::Atom(_) | PieceKind::List(_) => true,
            PieceKind::Name(_, extent) | PieceKind::Computed(_, extent) => {
                extent == Extent::Element
            }
            PieceKind::Text(_) | PieceKind::Mark(_) | PieceKind::Each(..) => false,
        }
    }

    /// This piece and all inside it, in the order written.
    pub fn all(&self) -> Vec<&Self> {
        let inner: Vec<&Self> = match &self.kind {
            PieceKind::List(list) => list.pieces.iter().chain(list.tail.as_deref()).collect(),
            PieceKind::Each(pieces, _) => pieces.iter().collect(),
            _ => Vec::new(),
        };
        std::iter::once(self)
            .chain(inner.into_iter().flat_map(Self::all))
            .collect()
    }

    pub fn has_marks(&self) -> bool {
        self.all().iter().any(|piece| match &piece.kind {
            PieceKind::Mark(_) => true,
            PieceKind::Computed(code, _) => !code.marks.is_empty(),
            _ => false,
        })
    }

    pub fn has_code(&self) -> bool {
        self.all()
            .iter()
            .any(|piece| matches!(piece.kind, PieceKind::Computed(..)))
    }
}
