//! How many elements a pattern can match.

use crate::Host;
use crate::tree::code::{Count, Times};
use crate::tree::{
    Extent, Kind, Literal, Occurrence, Pat, PlaceForm, Primitive, Repetition, SetForm, Wanted,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Length {
    pub least: usize,
    pub most: Option<usize>,
    /// Whether it is known to match nothing at times. A computed length is not.
    pub is_nullable: bool,
}

/// What a length of text counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Characters,
    Bytes,
    /// Whichever the subject has.
    Either,
}

/// A product of least lengths goes no higher, so that it fits in generated code on any target.
const LONG: usize = 1 << 30;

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

    fn repeated<H: Host>(self, times: &Times<H>) -> Self {
        let most = self.most.zip(times.most());
        Self {
            least: self
                .least
                .saturating_mul(times.least().unwrap_or(0))
                .min(LONG),
            most: most.and_then(|(each, times)| each.checked_mul(times)),
            is_nullable: times.least() == Some(0),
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
        Self::in_unit(pat, Unit::Either)
    }

    pub fn in_unit<H: Host>(pat: &Pat<H>, unit: Unit) -> Self {
        let of = |pat: &Pat<H>| Self::in_unit(pat, unit);
        let each = |all: &[Pat<H>], join: fn(Self, Self) -> Self| {
            all.iter().map(of).reduce(join).unwrap_or(Self::exactly(0))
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
            Kind::Guarded(guarded) => of(&guarded.segment),
            Kind::Text(primitive) => Self::of_text(primitive, unit),
            Kind::Clauses(_) | Kind::Tail(_) | Kind::Peek(..) | Kind::Fence => Self::exactly(0),
            Kind::Abort | Kind::Fail => Self {
                is_nullable: false,
                ..Self::exactly(0)
            },
            Kind::Bind(_, inner) if pat.is_element() => of(inner).and(Self::exactly(1)),
            // It is as long as what the name was bound to.
            Kind::Bind(binder, inner) if binder.occurrence != Occurrence::First => Self {
                is_nullable: false,
                ..Self::of(inner)
            },
            Kind::Bind(_, inner) | Kind::Limit(_, inner) | Kind::Expect(_, inner) => of(inner),
            Kind::Within(both) => each(&both[..], Self::and),
            Kind::Counted(times, body) => of(body).repeated(times),
            Kind::Separated(form) if form.needs_one => Self {
                most: None,
                ..of(&form.item)
            },
            Kind::Seq(all) | Kind::AnyOrder(all) => each(all, Self::then),
            Kind::Or(all) => each(all, Self::or),
            Kind::And(all) => each(all, Self::and),
            Kind::Repeat(Repetition::Opt, body) => of(body).or(Self::exactly(0)),
            Kind::Repeat(Repetition::Many1, body) => Self {
                most: None,
                ..of(body)
            },
            Kind::Gap(_) | Kind::Repeat(..) | Kind::Separated(_) => Self::at_least(0),
        }
    }

    fn of_text<H: Host>(primitive: &Primitive<H>, unit: Unit) -> Self {
        match primitive {
            Primitive::Literal(literal) | Primitive::Caseless(Wanted::Literal(literal)) => {
                let bytes = Self::exactly(literal.bytes().len());
                let characters = match literal {
                    Literal::Str(text) => Self::exactly(text.chars().count()),
                    Literal::Bytes(_) => bytes,
                };
                match unit {
                    Unit::Characters => characters,
                    Unit::Bytes => bytes,
                    Unit::Either => characters.or(bytes),
                }
            }
            Primitive::Set(form, _) | Primitive::CaselessSet(form, _) => match form {
                SetForm::Any | SetForm::NotAny => Self::exactly(1),
                SetForm::Span => Self::at_least(1),
                SetForm::Break | SetForm::BreakX => Self::at_least(0),
            },
            Primitive::Bal { .. } => Self::at_least(1),
            Primitive::Find(_) | Primitive::Place(PlaceForm::Step, _) => Self::at_least(0),
            Primitive::Place(PlaceForm::Pos | PlaceForm::RPos, _)
            | Primitive::Cursor(_)
            | Primitive::WordEdge
            | Primitive::Look(_) => Self::exactly(0),
            Primitive::Place(PlaceForm::Move, count @ Count::Fixed(0..)) => {
                count.known().map_or(Self::UNKNOWN, Self::exactly)
            }
            Primitive::Place(..) | Primitive::Caseless(_) => Self::UNKNOWN,
        }
    }
}
