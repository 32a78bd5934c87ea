//! One type for every subject and result, whatever the notation.

use std::fmt;
use std::rc::Rc;

/// A slice or a text is a proper list. So is a segment, a `Vec` or an `Option` in a result.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    /// A symbol, a unit variant, a character or a byte.
    Atom(char),
    Number(usize),
    /// Elements, and the atom after the dot if there is one.
    List(Rc<[Term]>, Option<Rc<Term>>),
    /// An enum variant with two boxed fields; only slices hold it.
    Pair(Rc<[Term; 2]>),
}

impl Term {
    #[must_use]
    pub fn is_permutation_of(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.spliced(), other.spliced());
        let count = |all: &[Self], item| all.iter().filter(|&it| it == item).count();
        ours.len() == theirs.len() && ours.iter().all(|it| count(&ours, it) == count(&theirs, it))
    }

    pub fn list(items: impl IntoIterator<Item = Term>) -> Self {
        Self::List(items.into_iter().collect(), None)
    }

    /// `(items . tail)`, kept in its one canonical form.
    #[must_use]
    pub fn dotted(mut items: Vec<Term>, tail: Term) -> Self {
        match tail {
            tail if items.is_empty() => tail,
            Self::List(more, end) => {
                items.extend_from_slice(&more);
                Self::List(items.into(), end)
            }
            atom => Self::List(items.into(), Some(Rc::new(atom))),
        }
    }

    /// What splicing this term puts in: a list's elements and then its tail, or an atom itself.
    #[must_use]
    pub fn spliced(&self) -> Vec<Term> {
        match self {
            Self::List(items, tail) => items.iter().chain(tail.as_deref()).cloned().collect(),
            other => vec![other.clone()],
        }
    }

    /// Whether it has at most `most` nodes once its shared parts are written out.
    #[must_use]
    pub fn fits(&self, most: usize) -> bool {
        let mut waiting = vec![self];
        for _ in 0..=most {
            match waiting.pop() {
                None => return true,
                Some(Self::List(items, _)) => waiting.extend(items.iter()),
                Some(Self::Pair(fields)) => waiting.extend(fields.iter()),
                Some(_) => {}
            }
        }
        false
    }

    /// The number of atoms and lists in it.
    #[must_use]
    pub fn size(&self) -> usize {
        match self {
            Self::List(items, _) => 1 + items.iter().map(Self::size).sum::<usize>(),
            _ => 1,
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(bracket @ ('(' | ')')) => write!(f, "{bracket:?}"),
            Self::Atom(letter) => write!(f, "{}", letter.escape_debug()),
            Self::Number(number) => write!(f, "{number}"),
            Self::Pair(fields) => write!(f, "Pair{fields:?}"),
            Self::List(items, tail) => {
                let mut words: Vec<_> = items.iter().map(|item| format!("{item:?}")).collect();
                words.extend(tail.iter().map(|tail| format!(". {tail:?}")));
                write!(f, "({})", words.join(" "))
            }
        }
    }
}

/// How a pattern is written, and the Rust type of its subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `( … )` on `Value`.
    List,
    /// `[ … ]` on a slice of an enum that nests.
    Items,
    /// `[ … ]` on a slice of the integer type named.
    Integers(&'static str),
    /// `text( … )` on `&str`.
    Str,
    /// `text( … )` on `&[u8]`.
    Bytes,
}

impl Notation {
    #[must_use]
    pub fn is_text(self) -> bool {
        matches!(self, Self::Str | Self::Bytes)
    }

    #[must_use]
    pub fn is_slice(self) -> bool {
        matches!(self, Self::Items | Self::Integers(_))
    }

    /// The elements that a string literal stands for.
    #[must_use]
    pub fn encode(self, text: &str) -> Vec<Term> {
        match self {
            Self::Bytes => text.bytes().map(|byte| Term::Atom(byte.into())).collect(),
            _ => text.chars().map(Term::Atom).collect(),
        }
    }
}

/// The atoms of list subjects that are not the symbol of their own letter, as the reader takes them.
pub const SPELLINGS: [(char, &str); 5] = [
    ('w', "a-symbol-too-long-to-pack"),
    ('s', "\"a\""),
    ('f', "1.0"),
    ('L', "L*"),
    ('R', "R*"),
];

/// How `letter` is written in a list.
#[must_use]
pub fn spelling(letter: char) -> String {
    let special = SPELLINGS.iter().find(|(known, _)| *known == letter);
    special.map_or_else(|| letter.to_string(), |(_, text)| (*text).to_owned())
}
