//! The tree of `flipmatch_syntax`, with values for atoms and calls of named functions for code.
//! Every span is a byte offset in the text.

use std::fmt;
use std::sync::Arc;

use flipmatch::Value;
use flipmatch_syntax::check::length::Length;
pub(crate) use flipmatch_syntax::tree::code::Start;
use flipmatch_syntax::tree::{self as shared, Atom};
pub(crate) use flipmatch_syntax::tree::{Extent, Growth, Repetition};

use crate::function::Function;

/// The interpreter, as a host of the language.
#[derive(Clone)]
pub(crate) struct Text;

pub(crate) type Pat = shared::Pat<Text>;
pub(crate) type Kind = shared::Kind<Text>;
pub(crate) type Binder = shared::Binder<Text>;
pub(crate) type Arm = shared::arms::Arm<Text>;
pub(crate) type Body = shared::arms::Body<Text>;
pub(crate) type Statement = shared::arms::Statement<Text>;
pub(crate) type Declaration = shared::arms::Declaration<Text>;
pub(crate) type Condition = shared::arms::Condition<Text>;
pub(crate) type Operator = flipmatch_syntax::rules::Operator<Text>;
/// A rule or transform with its operators' patterns lowered.
pub(crate) type Lowered = shared::arms::Rule<Text>;
pub(crate) type With = shared::arms::With<Text>;
pub(crate) type Clause = shared::code::Clause<Text>;
pub(crate) type Count = shared::code::Count<Text>;
pub(crate) type Times = shared::code::Times<Text>;
pub(crate) type Mark = shared::code::Mark<Text>;
pub(crate) type Piece = shared::format::Piece<Text>;
pub(crate) type PieceKind = shared::format::PieceKind<Text>;
pub(crate) type Checker = flipmatch_syntax::check::Checker<Text>;

#[derive(Clone)]
pub(crate) struct Name {
    pub at: usize,
    pub text: Arc<str>,
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[derive(Clone)]
pub(crate) struct Literal {
    pub value: Value,
    /// The value, as the checker sees it.
    pub atom: Atom,
    /// How it is written, if a data file could spell it the same way.
    pub spelling: Option<Arc<str>>,
}

impl Literal {
    pub fn new(value: Value, spelling: Option<&str>) -> Self {
        let text = || value.as_str().map(|text| Atom::Str(text.into()));
        let symbol = || {
            value
                .as_symbol()
                .map_or_else(|| value.to_string(), str::to_owned)
        };
        let number = (value.as_int().map(Atom::Int)).or(value.as_float().map(Atom::Float));
        Self {
            atom: number
                .or_else(text)
                .unwrap_or_else(|| Atom::Symbol(symbol())),
            spelling: spelling.map(Into::into),
            value,
        }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.spelling {
            Some(spelling) => f.write_str(spelling),
            None => self.atom.fmt(f),
        }
    }
}

/// `#with(expr)` or `#with(..expr)`, the one kind of call.
#[derive(Clone, Copy)]
pub(crate) struct FromValue(pub Extent);

impl fmt::Display for FromValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("with")
    }
}

/// A whole expression, and its text.
#[derive(Clone)]
pub(crate) struct Code {
    pub expr: Expr,
    pub written: String,
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}

#[derive(Clone)]
pub(crate) struct Expr {
    pub at: usize,
    pub term: Term,
}

#[derive(Clone)]
pub(crate) enum Term {
    Constant(Value),
    Name(Name),
    /// With its last step, if that is computed.
    Mark(Box<Mark>, Option<Box<Expr>>),
    Call(Function, Vec<Expr>),
    Not(Box<Expr>),
    /// `a && b`, and the values of an `if let`: none may be false.
    All(Vec<Expr>),
    AnyOf(Vec<Expr>),
    /// `list!(…)`
    List(Box<Piece>),
    /// A format's `#with(expr)`: what the value builds, as a format.
    Built(Box<Expr>),
}

impl Expr {
    pub fn as_int(&self) -> Option<isize> {
        match &self.term {
            Term::Constant(value) => value.as_int()?.try_into().ok(),
            _ => None,
        }
    }

    /// The expressions directly inside it, but for those of a `list!`.
    pub fn operands(&self) -> &[Self] {
        match &self.term {
            Term::Mark(_, Some(inner)) | Term::Not(inner) | Term::Built(inner) => {
                std::slice::from_ref(inner)
            }
            Term::Call(_, all) | Term::All(all) | Term::AnyOf(all) => all,
            _ => &[],
        }
    }
}

pub(crate) fn is_one_element(pat: &Pat) -> bool {
    Length::of(pat).fixed() == Some(1)
}

/// The length of what is left of a list after its elements.
pub(crate) fn length_of_tail(tail: Option<&Pat>) -> Length {
    tail.map_or(Length::exactly(0), |_| Length::UNKNOWN)
}

pub(crate) fn length_of_list(elements: &[Pat], tail: Option<&Pat>) -> Length {
    (elements.iter().map(Length::of)).fold(length_of_tail(tail), Length::then)
}

/// Runs a walk over a tree. The nesting limit bounds its depth, but not to what a small stack holds.
pub(crate) use flipmatch::__private::grown as on_large_stack;
/// Runs one level of a recursion, on more stack if need be.
pub(crate) use flipmatch::__private::with_room as with_stack;
