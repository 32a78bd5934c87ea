//! Patterns as plain terms, to compare them and to work transforms backward.

use std::fmt;

use crate::Host;
use crate::tree::format::{Piece, PieceKind};
use crate::tree::{Atom, Extent, Growth, Kind, Notation, Pat, Primitive, hole};

#[derive(Clone, PartialEq)]
pub enum Shape {
    Wild(Extent),
    Name(String, Extent),
    Atom(Atom),
    /// A literal character of text.
    Character(char),
    List(Vec<Shape>),
    /// A Rust pattern and its holes.
    Rust(String, Vec<Shape>),
    Or(Vec<Shape>),
    /// Anything else, as written. It matches no more than `Wild` does, and nothing else is known.
    Other(String, Extent),
}

impl Shape {
    pub fn of<H: Host>(pat: &Pat<H>, notation: Notation) -> Self {
        let all = |all: &[Pat<H>]| all.iter().map(|one| Self::of(one, notation)).collect();
        let each = |one: &Pat<H>| match &one.kind {
            Kind::Text(Primitive::Literal(crate::tree::Literal::Str(text))) if text.is_ascii() => {
                text.chars().map(Self::Character).collect()
            }
            Kind::Seq(_) | Kind::Or(_) if !one.is_element() || notation == Notation::Text => {
                vec![Self::other(one, notation)]
            }
            _ => vec![Self::of(one, notation)],
        };
        match &pat.kind {
            Kind::Any => Self::Wild(Extent::Element),
            Kind::Gap(Growth::ShortestFirst | Growth::LongestFirst) => Self::Wild(Extent::Segment),
            Kind::Atom(atom) => Self::Atom(H::atom(atom).clone()),
            Kind::List(elements, None) | Kind::Seq(elements) => {
                Self::List(elements.iter().flat_map(each).collect())
            }
            Kind::Rust(rust) => Self::Rust(rust.template.to_string(), all(&rust.holes)),
            Kind::Or(alternatives) => Self::Or(all(alternatives)),
            Kind::Bind(binder, inner)
                if matches!(inner.kind, Kind::Again(_))
                    || Self::of(inner, notation) == Self::Wild(binder.extent) =>
            {
                Self::Name(binder.name.to_string(), binder.extent)
            }
            _ => Self::other(pat, notation),
        }
    }

    fn other<H: Host>(pat: &Pat<H>, notation: Notation) -> Self {
        let is_element = pat.is_element() && notation != Notation::Text;
        Self::Other(
            pat.text(notation),
            if is_element {
                Extent::Element
            } else {
                Extent::Segment
            },
        )
    }

    pub fn of_format<H: Host>(piece: &Piece<H>) -> Self {
        match &piece.kind {
            PieceKind::Atom(atom) => Self::Atom(H::atom(atom).clone()),
            PieceKind::Name(name, extent) => Self::Name(name.to_string(), *extent),
            PieceKind::List(list) if list.tail.is_none() => {
                Self::List(list.pieces.iter().map(Self::of_format).collect())
            }
            _ => Self::Other(
                piece.to_string(),
                if piece.is_element() {
                    Extent::Element
                } else {
                    Extent::Segment
                },
            ),
        }
    }

    pub fn extent(&self) -> Extent {
        match self {
            Self::Wild(extent) | Self::Name(_, extent) | Self::Other(_, extent) => *extent,
            _ => Extent::Element,
        }
    }

    pub fn head(&self) -> Option<&str> {
        match self {
            Self::List(elements) => match elements.first()? {
                Self::Atom(Atom::Symbol(head)) => Some(head),
                _ => None,
            },
            _ => None,
        }
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::List(all) | Self::Rust(_, all) | Self::Or(all) => all,
            _ => &[],
        }
    }

    pub fn count(&self, test: &impl Fn(&Self) -> bool) -> usize {
        usize::from(test(self))
            + self
                .children()
                .iter()
                .map(|child| child.count(test))
                .sum::<usize>()
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |all: &[Self], between| {
            all.iter()
                .map(Self::to_string)
                .collect::<Vec<_>>()
                .join(between)
        };
        match self {
            Self::Wild(Extent::Element) => f.write_str("_"),
            Self::Wild(Extent::Segment) => f.write_str("$"),
            Self::Name(name, Extent::Element) => write!(f, "?{name}"),
            Self::Name(name, Extent::Segment) => write!(f, "??{name}"),
            Self::Atom(atom) => atom.fmt(f),
            Self::Character(character) => write!(f, "{character:?}"),
            Self::List(all) => write!(f, "({})", joined(all, " ")),
            Self::Or(all) => write!(f, "#or({})", joined(all, ", ")),
            Self::Rust(text, holes) => {
                let fill = |text: String, (index, inner): (usize, &Self)| {
                    text.replace(&hole(index), &inner.to_string())
                };
                f.write_str(&holes.iter().enumerate().fold(text.clone(), fill))
            }
            Self::Other(text, _) => f.write_str(text),
        }
    }
}
