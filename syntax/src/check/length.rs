//! How many elements a pattern can match.

use crate::Host;
use crate::tree::code::Count;
use crate::tree::{
    Extent, Kind, Literal, Occurrence, Pat, PlaceForm, Primitive, Repetition, SetForm,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Length {
    pub least: usize,
    pub most: Option<usize>,
    /// Whether it is known to match nothing at times. A computed length is not.
    pub is_nullable: bool,
}

impl Length {
    pub const UNKNOWN: Self = Self {
        least: 0,
        most: None,
        is_nullable: false,
    };

    pub fn exactly(count: usize) -> Self {
        Self {
            least: count,
            most: Some(count),
            is_nullable: count == 0,
        }
    }

    fn at_least(count: usize) -> Self {
        Self {
            most: None,
            ..Self::exactly(count)
        }
    }

    pub fn fixed(self) -> Option<usize> {
        self.most.filter(|&most| most == self.least)
    }

    pub fn then(self, next: Self) -> Self {
        Self {
            least: self.least.saturating_add(next.least),
            most: self.most.zip(next.most).and_then(|(a, b)| a.checked_add(b)),
            is_nullable: self.is_nullable && next.is_nullable,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            most: self.most.zip(other.most).map(|(a, b)| a.max(b)),
            is_nullable: self.is_nullable || other.is_nullable,
        }
    }

    fn and(self, other: Self) -> Self {
        Self {
            least: self.least.max(other.least),
            most: self.most.into_iter().chain(other.most).min(),
            is_nullable: self.is_nullable && other.is_nullable,
        }
    }

    pub fn of<H: Host>(pat: &Pat<H>) -> Self {
        let each = |all: &[Pat<H>], join: fn(Self, Self) -> Self| {
            all.iter()
                .map(Self::of)
                .reduce(join)
                .unwrap_or(Self::exactly(0))
        };
        match &pat.kind {
            Kind::Any
            | Kind::Atom(_)
            | Kind::Rust(_)
            | Kind::Equal(_)
            | Kind::Same(_)
            | Kind::Not(_)
            | Kind::Deep(_)
            | Kind::Deref(_)
            | Kind::List(..) => Self::exactly(1),

            Kind::Call(callee, _) if H::computed_pattern(callee) == Some(Extent::Element) => {
                Self::exactly(1)
            }
            Kind::Len(count) => count.known().map_or(Self::UNKNOWN, Self::exactly),
            Kind::EqualRun(_)
            | Kind::Mark(..)
            | Kind::Again(_)
            | Kind::Balanced(_)
            | Kind::Call(..) => Self::UNKNOWN,
            Kind::Guarded(guarded) => Self::of(&guarded.segment),
            Kind::Text(primitive) => Self::of_text(primitive),
            Kind::Clauses(_) | Kind::Tail(_) | Kind::Fence => Self::exactly(0),
            Kind::Abort | Kind::Fail => Self {
                is_nullable: false,
                ..Self::exactly(0)
            },
            Kind::Bind(_, inner) if pat.is_element() => Self::of(inner).and(Self::exactly(1)),
            // It is as long as what the name was bound to.
            Kind::Bind(binder, inner) if binder.occurrence != Occurrence::First => Self {
                is_nullable: false,
                ..Self::of(inner)
            },
            Kind::Bind(_, inner) | Kind::Limit(_, inner) => Self::of(inner),
            Kind::Seq(all) | Kind::AnyOrder(all) => each(all, Self::then),
            Kind::Or(all) => each(all, Self::or),
            Kind::And(all) => each(all, Self::and),
            Kind::Repeat(Repetition::Opt, body) => Self::of(body).or(Self::exactly(0)),
            Kind::Repeat(Repetition::Many1, body) => Self {
                most: None,
                ..Self::of(body)
            },
            Kind::Gap(_) | Kind::Repeat(..) => Self::at_least(0),
        }
    }

    fn of_text<H: Host>(primitive: &Primitive<H>) -> Self {
        match primitive {
            // The subject may count characters or bytes.
            Primitive::Literal(Literal::Str(text)) => Self {
                most: Some(text.len()),
                ..Self::exactly(text.chars().count())
            },
            Primitive::Literal(Literal::Bytes(bytes)) => Self::exactly(bytes.len()),
            Primitive::Set(SetForm::Any | SetForm::NotAny, _) => Self::exactly(1),
            Primitive::Set(SetForm::Span, _) | Primitive::Bal { .. } => Self::at_least(1),
            Primitive::Set(SetForm::Break | SetForm::BreakX, _)
            | Primitive::Find(_)
            | Primitive::Place(PlaceForm::Step, _) => Self::at_least(0),
            Primitive::Place(PlaceForm::Pos | PlaceForm::RPos, _)
            | Primitive::Cursor(_)
            | Primitive::Look(_) => Self::exactly(0),
            Primitive::Place(PlaceForm::Move, count @ Count::Fixed(0..)) => {
                count.known().map_or(Self::UNKNOWN, Self::exactly)
            }
            Primitive::Place(..) => Self::UNKNOWN,
        }
    }
}
