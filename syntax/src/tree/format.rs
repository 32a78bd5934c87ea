//! Formats: what to build from a match.

use super::code::Mark;
use super::{Extent, Literal};
use crate::{Host, HostCode};

#[derive(Clone)]
pub struct Piece<H: Host> {
    pub span: H::Span,
    pub kind: PieceKind<H>,
}

#[derive(Clone)]
pub enum PieceKind<H: Host> {
    Atom(H::Atom),
    Text(Literal),
    /// `?x`, `??xs`, or a bare name in text.
    Name(H::Name, Extent),
    /// `{expr}` and `{..expr}`, and the Rust expressions of a slice format.
    Computed(H::Code, Extent),
    Mark(Mark<H>),
    /// A list, or the whole of a slice or text format.
    List(List<H>),
    /// With the collected names that it walks, which the check stage fills in.
    Each(Vec<Piece<H>>, Vec<H::Name>),
}

#[derive(Clone)]
pub struct List<H: Host> {
    pub pieces: Vec<Piece<H>>,
    pub tail: Option<Box<Piece<H>>>,
    /// `#quote`: a rule builds it without rewriting it.
    pub is_quoted: bool,
}

impl<H: Host> List<H> {
    pub fn of(pieces: Vec<Piece<H>>) -> Self {
        Self {
            pieces,
            tail: None,
            is_quoted: false,
        }
    }

    pub fn head(&self) -> Option<&str> {
        match &self.pieces.first()?.kind {
            PieceKind::Atom(atom) => H::atom(atom).as_symbol(),
            _ => None,
        }
    }

    /// What follows the head, if the format fixes its length.
    pub fn arguments(&self) -> Option<&[Piece<H>]> {
        let is_fixed = self.tail.is_none() && self.pieces.iter().all(Piece::is_element);
        self.pieces.get(1..).filter(|_| is_fixed)
    }
}

impl<H: Host> Piece<H> {
    pub fn list(span: H::Span, pieces: Vec<Self>) -> Self {
        let kind = PieceKind::List(List::of(pieces));
        Self { span, kind }
    }

    /// Whether it is plainly not a list with this head and, if given, this many arguments.
    pub fn cannot_be(&self, head: &str, arity: Option<usize>) -> bool {
        match &self.kind {
            PieceKind::List(list) => {
                list.head().is_some_and(|made| made != head)
                    || (list.arguments().zip(arity))
                        .is_some_and(|(made, arity)| made.len() != arity)
            }
            kind => matches!(kind, PieceKind::Atom(_)),
        }
    }

    /// Whether it may use this name.
    pub fn mentions(&self, name: &H::Name) -> bool {
        self.all().iter().any(|piece| match &piece.kind {
            PieceKind::Name(used, _) => used == name,
            PieceKind::Computed(code, _) => code.mentions(name),
            _ => false,
        })
    }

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
            PieceKind::Computed(code, _) => !code.marks().is_empty(),
            _ => false,
        })
    }

    pub fn has_code(&self) -> bool {
        self.all()
            .iter()
            .any(|piece| matches!(piece.kind, PieceKind::Computed(..)))
    }
}
