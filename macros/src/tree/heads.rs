//! What the first element of a match can be.

use super::chars::CharSet;
use super::{Atom, Callee, Kind, Pat, Primitive, Repetition, SetForm, Wanted};

/// Something that the next element can be.
#[derive(Clone, PartialEq)]
enum Head {
    End,
    Characters(CharSet),
    Atom(Atom),
    /// A sub-list, with its first element if that is a literal.
    List(Option<Atom>),
    /// A literal of a slice pattern.
    Number(u128),
}

impl Head {
    fn excludes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Characters(a), Self::Characters(b)) => a.is_disjoint(b),
            (Self::Atom(a), Self::Atom(b)) | (Self::List(Some(a)), Self::List(Some(b))) => {
                a.excludes(b)
            }
            (Self::List(_), Self::List(_)) => false,
            _ => self != other,
        }
    }
}

/// All that the next element can be, or `None` for anything.
#[derive(Clone, PartialEq)]
pub struct Heads(Option<Vec<Head>>);

impl Heads {
    pub const ANY: Self = Self(None);

    fn only(head: Head) -> Self {
        Self(Some(vec![head]))
    }

    pub fn end() -> Self {
        Self::only(Head::End)
    }

    pub fn or(self, other: &Self) -> Self {
        Self(self.0.zip(other.0.as_ref()).map(|(mut all, more)| {
            all.extend(
                more.iter()
                    .filter(|head| !all.contains(head))
                    .cloned()
                    .collect::<Vec<_>>(),
            );
            all
        }))
    }

    pub fn excludes(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else {
            return false;
        };
        ours.iter()
            .all(|head| theirs.iter().all(|other| head.excludes(other)))
    }

    pub fn is_within(&self, set: &CharSet) -> bool {
        let outside = set.complement();
        self.0.as_ref().is_some_and(|all| {
            all.iter()
                .all(|head| matches!(head, Head::Characters(ours) if ours.is_disjoint(&outside)))
        })
    }

    /// The heads of `pat` when what has the heads `next` follows it.
    pub fn of(pat: &Pat, next: &Self) -> Self {
        let any_of = |all: &[Pat]| {
            all.iter().fold(Self(Some(Vec::new())), |heads, one| {
                heads.or(&Self::of(one, next))
            })
        };
        match &pat.kind {
            Kind::Atom(atom) => Self::only(Head::Atom(atom.clone())),
            Kind::List(elements, _) => Self::only(Head::List(
                match elements.first().map(|first| &first.unnamed().kind) {
                    Some(Kind::Atom(atom)) => Some(atom.clone()),
                    _ => None,
                },
            )),
            // Two constants may be equal, so only literals tell elements of a slice apart.
            Kind::Rust(rust) if rust.template.text.starts_with(char::is_uppercase) => Self::ANY,
            Kind::Rust(rust) => match syn::parse2(rust.template.tokens.clone()) {
                Ok(syn::Lit::Int(number)) => number
                    .base10_parse()
                    .map_or(Self::ANY, |number| Self::only(Head::Number(number))),
                Ok(syn::Lit::Byte(byte)) => Self::only(Head::Number(byte.value().into())),
                Ok(syn::Lit::Char(character)) => Self::only(Head::Number(character.value().into())),
                _ => Self::ANY,
            },
            Kind::Text(Primitive::Literal(literal)) => literal.bytes().first().map_or_else(
                || next.clone(),
                |&byte| Self::only(Head::Characters(CharSet::starting_with(byte))),
            ),
            Kind::Text(Primitive::Set(SetForm::Any | SetForm::Span, set))
                if set.computed.is_empty() =>
            {
                Self::only(Head::Characters(set.listed.clone()))
            }
            Kind::Text(Primitive::Set(SetForm::NotAny, set)) => {
                Self::only(Head::Characters(set.listed.complement()))
            }
            Kind::Text(Primitive::Caseless(Wanted::Literal(literal))) => literal
                .first_in_any_case()
                .map_or(Self::ANY, |first| Self::only(Head::Characters(first))),
            Kind::Clauses(_)
            | Kind::Tail(_)
            | Kind::Peek(..)
            | Kind::Text(Primitive::Cursor(_) | Primitive::WordEdge) => next.clone(),
            Kind::Within(both) => Self::of(&both[0], next),
            Kind::Counted(times, body) if times.least() >= Some(1) => Self::of(body, &Self::ANY),
            Kind::Separated(form) => {
                let after_item = Self::of(&form.separator, &Self::ANY).or(next);
                let first = Self::of(&form.item, &after_item);
                if form.needs_one {
                    first
                } else {
                    first.or(next)
                }
            }
            Kind::Bind(_, inner) | Kind::Limit(_, inner) | Kind::Expect(_, inner) => {
                Self::of(inner, next)
            }
            Kind::Seq(all) => all
                .iter()
                .rfold(next.clone(), |heads, one| Self::of(one, &heads)),
            Kind::Call(Callee::Direct { heads, .. }, _) => heads.clone(),
            Kind::Or(all) => any_of(all),
            Kind::And(all) => all.first().map_or(Self::ANY, |first| Self::of(first, next)),
            Kind::Repeat(Repetition::Many1, body) => Self::of(body, &Self::ANY),
            Kind::Repeat(Repetition::Opt, body) => Self::of(body, next).or(next),
            Kind::Repeat(_, body) | Kind::Counted(_, body) => Self::of(body, &Self::ANY).or(next),
            _ => Self::ANY,
        }
    }
}
