//! What a `ParseError` calls an element that has failed.

use crate::tree::chars::CharSet;
use crate::tree::code::{Code, Count};
use crate::tree::{
    Callee, Kind, Literal, Notation, Pat, PlaceForm, Primitive, Set, SetForm, Wanted,
};

/// More alternatives than this are counted, not listed.
const MOST_LISTED: usize = 16;

#[derive(Clone, Default, PartialEq)]
pub struct Expected {
    pub shown: Vec<String>,
    /// `expected()` leaves these out, and so does a message where they are optional.
    pub blanks: Vec<String>,
}

impl Expected {
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            shown: vec![name.into()],
            blanks: Vec::new(),
        }
    }

    fn add(&mut self, label: String, is_blank: bool) {
        if is_blank {
            &mut self.blanks
        } else {
            &mut self.shown
        }
        .push(label);
    }

    fn or(mut self, other: Self) -> Self {
        self.shown.extend(other.shown);
        self.blanks.extend(other.blanks);
        self
    }

    /// All of it as one phrase after `words`, with brackets that keep it apart in a list.
    fn after(self, words: &str) -> Self {
        Self::named(match &[self.shown, self.blanks].concat()[..] {
            [only] => format!("{words} {only}"),
            all => format!("{words} ({})", all.join(" | ")),
        })
    }

    pub fn any_of(all: &[Pat], notation: Notation) -> Self {
        if all.len() > MOST_LISTED {
            return Self::named(format!("one of {} alternatives", all.len()));
        }
        (all.iter()).fold(Self::default(), |all, one| all.or(Self::of(one, notation)))
    }

    pub fn of(pat: &Pat, notation: Notation) -> Self {
        let of = |inner| Self::of(inner, notation);
        match &pat.kind {
            Kind::Any if notation == Notation::Text => Self::named("any character"),
            Kind::Any => Self::named("any element"),
            Kind::Fail => Self::default(),
            Kind::Expect(name, inner) if name.is_empty() => of(inner),
            Kind::Expect(name, _) => Self::named(name),
            Kind::Or(all) => Self::any_of(all, notation),
            Kind::Seq(all) if all.len() == 1 => of(&all[0]),
            Kind::Bind(binder, inner) if binder.is_first() => of(inner),
            Kind::Not(inner) => Self::looked_for(inner, notation).after("something other than"),
            Kind::Peek(peek, inner) => Self::looked_for(inner, notation).after(peek.demand()),
            Kind::Text(primitive) => Self::of_text(primitive),
            _ => Self::named(pat.text(notation)),
        }
    }

    /// What a look at the subject looks for. A definition goes by its name.
    fn looked_for(pat: &Pat, notation: Notation) -> Self {
        match &pat.kind {
            Kind::Seq(all) if all.len() == 1 => Self::looked_for(&all[0], notation),
            Kind::Or(all) if all.len() <= MOST_LISTED => (all.iter())
                .map(|one| Self::looked_for(one, notation))
                .fold(Self::default(), Self::or),
            Kind::Call(Callee::Named { .. } | Callee::Direct { .. }, _) => {
                let call = pat.text(notation);
                Self::named(call.trim_start_matches('#').trim_end_matches("()"))
            }
            _ => Self::of(pat, notation),
        }
    }

    fn of_text(primitive: &Primitive) -> Self {
        match primitive {
            Primitive::Literal(literal) | Primitive::Caseless(Wanted::Literal(literal)) => {
                Self::of_literal(literal)
            }
            Primitive::Set(form, set) | Primitive::CaselessSet(form, set) => match form {
                SetForm::Any | SetForm::Span => Self::of_set(set),
                SetForm::NotAny => Self::of_set(set).after("a character other than"),
                SetForm::Break | SetForm::BreakX => Self::of_set(set).after("text followed by"),
            },
            Primitive::Find(Wanted::Literal(literal))
            | Primitive::Look(Wanted::Literal(literal)) => {
                Self::of_literal(literal).after("text followed by")
            }
            Primitive::Bal { .. } => Self::named("text whose brackets balance"),
            Primitive::Place(PlaceForm::Pos, Count::Fixed(0)) => Self::named("the start"),
            Primitive::Place(PlaceForm::RPos, Count::Fixed(0)) => Self::named("the end"),
            Primitive::WordEdge => Self::named("the edge of a word"),
            _ => Self::named(primitive.to_string()),
        }
    }

    fn of_literal(literal: &Literal) -> Self {
        let mut expected = Self::default();
        let is_blank = matches!(literal, Literal::Str(text) if text.trim().is_empty());
        expected.add(literal.to_string(), is_blank);
        expected
    }

    fn of_set(set: &Set) -> Self {
        let mut expected = Self::of_characters(&set.listed);
        for code in &set.computed {
            match character_class(code) {
                Some(class) => expected.add(class.into(), class == BLANK),
                None => expected.add(format!("{{{code}}}"), false),
            }
        }
        expected
    }

    pub fn of_characters(set: &CharSet) -> Self {
        let mut expected = Self::default();
        for &(low, high) in set.ranges() {
            if low.is_alphanumeric() && low != high || (low..=high).nth(MOST_LISTED).is_some() {
                expected.add(format!("{low:?}..={high:?}"), false);
                continue;
            }
            for member in low..=high {
                expected.add(format!("{:?}", member.to_string()), member.is_whitespace());
            }
        }
        expected
    }
}

const BLANK: &str = "a blank";

/// The members of a set that is one of `char`'s own tests, by its path or in a closure.
fn character_class(code: &Code) -> Option<&'static str> {
    let written = code.to_string().replace([' ', '(', ')'], "");
    let (before, test) = written.rsplit_once("is_")?;
    let is_whole = before == "char::"
        || before
            .strip_prefix('|')
            .and_then(|rest| rest.split_once('|'))
            .is_some_and(|(parameter, value)| {
                value.strip_suffix('.') == parameter.split(':').next()
            });
    match test.trim_start_matches("ascii_") {
        _ if !is_whole => None,
        "whitespace" => Some(BLANK),
        "digit" | "numeric" => Some("a digit"),
        "hexdigit" => Some("a hexadecimal digit"),
        "alphabetic" => Some("a letter"),
        "alphanumeric" => Some("a letter or digit"),
        "lowercase" => Some("a lower-case letter"),
        "uppercase" => Some("an upper-case letter"),
        _ => None,
    }
}
