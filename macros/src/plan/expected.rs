//! What a `ParseError` calls an element that has failed.

use crate::tree::chars::CharSet;
use crate::tree::code::Code;
use crate::tree::{Kind, Literal, Notation, Pat, Primitive, Set, SetForm, Wanted};

/// More alternatives than this are counted, not listed.
const MOST_LISTED: usize = 16;

#[derive(Clone, Default, PartialEq)]
pub struct Expected {
    pub shown: Vec<String>,
    /// A message leaves these out if it can.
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

    /// All of it as one phrase, after `words`.
    fn after(self, words: &str) -> Self {
        Self::named(format!(
            "{words} {}",
            [self.shown, self.blanks].concat().join(" or ")
        ))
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
            Kind::Expect(name, _) => Self::named(name),
            Kind::Or(all) => Self::any_of(all, notation),
            Kind::Seq(all) if all.len() == 1 => of(&all[0]),
            Kind::Bind(binder, inner) if binder.is_first() => of(inner),
            Kind::Not(inner) => of(inner).after("something other than"),
            Kind::Peek(peek, inner) => of(inner).after(peek.demand()),
            Kind::Text(primitive) => Self::of_text(primitive),
            _ => Self::named(pat.text(notation)),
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
