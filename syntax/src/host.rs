//! What the language leaves to those who run it.

use std::fmt::Display;

use crate::check::Checker;
use crate::parse::Tokens;
use crate::tree::code::Mark;
use crate::tree::{Atom, Extent};

pub type Checked<T, H> = Result<T, <H as Host>::Error>;

/// The interpreter accepts a little more than can be compiled. `docs/run-time.md` lists it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    Compiler,
    Interpreter,
}

/// How large the pattern or format that is being read has grown.
#[derive(Clone, Copy)]
pub enum Size {
    Nesting(usize),
    Elements(u32),
}

pub trait Host: Clone {
    const ENGINE: Engine;

    type Tokens<'t>: Tokens<Self>;
    type Span: Copy;
    type Error;
    type Name: HostName<Self>;
    type Code: HostCode<Self>;
    /// An [`Atom`], and whatever else the host keeps of it.
    type Atom: Clone + Display;
    /// What stands between `let` and `=`.
    type LetPattern: Clone + Display;
    /// A Rust pattern with [holes](crate::tree::hole).
    type Template: Clone + Display;
    /// A pattern of the user's. It prints as what stands between `#` and the bracket.
    type Callee: Clone + Display;

    /// A message gives the problem, then a `;` and the fix.
    fn error(span: Self::Span, message: impl Display) -> Self::Error;

    fn refuse<T>(span: Self::Span, message: impl Display) -> Checked<T, Self> {
        Err(Self::error(span, message))
    }

    /// Refuses a size that the host's later stages could not take.
    fn admit(span: Self::Span, size: Size) -> Checked<(), Self>;

    fn atom(atom: &Self::Atom) -> &Atom;

    fn symbol(name: &str) -> Self::Atom;

    /// What a call matches, if it is a pattern taken from a value: that yields nothing, and marks
    /// can go into it.
    fn computed_pattern(_: &Self::Callee) -> Option<Extent> {
        None
    }
}

pub trait HostName<H: Host>: Clone + PartialEq + Display {
    fn span(&self) -> H::Span;
}

/// It prints as it was written.
pub trait HostCode<H: Host>: Clone + Display {
    /// The code that is just this name.
    fn variable(name: &H::Name) -> Self;

    fn span(&self) -> H::Span;

    /// True of the arguments of a call that has none.
    fn is_empty(&self) -> bool {
        false
    }

    fn marks(&self) -> Vec<&Mark<H>>;

    /// Whether it may use this name.
    fn mentions(&self, name: &H::Name) -> bool;

    /// Has its marks resolved, and checks what else it uses of the match so far.
    fn check(&mut self, checker: &mut Checker<H>) -> Checked<(), H>;
}
