//! What the parser asks of a host's lexer.

use std::fmt::Display;

use super::Parser;
use crate::forms::{Form, Side};
use crate::tree::code::{Binding, Clause, Count, Mark};
use crate::tree::format::Piece;
use crate::tree::{Extent, Growth, Literal, Notation, Pat};
use crate::{Checked, Host};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
}

/// A stretch of the tokens that come next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Region {
    /// The inside of a pair of brackets.
    Inside(Bracket),
    /// All that is left, as elements that stand side by side.
    Elements,
    /// Up to the comma after an argument of a form.
    Argument(Notation),
    /// A whole pattern, up to `=>`, a comma or one of these words.
    Pattern(&'static [&'static str]),
    /// What follows a rule's `with`.
    Transforms,
    /// What follows the `if` after a pattern.
    Condition,
    /// What follows a rule's `=>`.
    Format,
}

/// Where an atom stands, which a lexer may need to know to read it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    FirstInList,
    Elsewhere,
    /// Before the `[` in a rule's `with`.
    Head,
}

/// The elements of a pattern that are written without words.
pub enum Sign {
    Any,
    Gap(Growth),
    Len(isize),
    Not,
}

/// What a piece of code has to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fragment {
    Expression,
    /// An expression, with or without the braces that other places need around it.
    Argument,
    Statements,
}

/// A mark, and the code of its last step if that is computed.
pub type Marked<H> = (Mark<H>, Option<<H as Host>::Code>);

/// A place in the source. A method that gives an `Option` or a `bool` takes what it finds, unless
/// it borrows `self`, and takes nothing otherwise.
pub trait Tokens<H: Host>: Clone {
    /// Of the next token, or of the place where one is missing.
    fn span(&self) -> H::Span;

    /// Whether a run of elements ends here.
    fn at_end(&self) -> bool;

    /// Whether the `.` of a dotted tail comes next.
    fn at_dot(&self) -> bool;

    fn at(&self, punctuation: &str) -> bool;

    fn eat(&mut self, punctuation: &str) -> bool;

    fn eat_word(&mut self, word: &str) -> bool;

    fn word(&mut self) -> Option<H::Name>;

    /// The span of the bracket, if one comes next.
    fn opens(&self, bracket: Bracket) -> Option<H::Span>;

    /// Takes a region, of which `read` has to leave nothing.
    fn within<T>(
        &mut self,
        region: Region,
        read: impl FnOnce(&mut H::Tokens<'_>) -> Checked<T, H>,
    ) -> Checked<T, H>;

    fn error<T>(&self, message: impl Display) -> Checked<T, H> {
        H::refuse(self.span(), message)
    }

    fn finish(&self, message: &str) -> Checked<(), H> {
        if self.at_end() {
            Ok(())
        } else {
            self.error(message)
        }
    }

    // The notation.

    fn sign(&mut self, notation: Notation) -> Checked<Option<Sign>, H>;

    /// `?x` or `??xs`.
    fn name(&mut self) -> Checked<Option<(H::Name, Extent)>, H>;

    /// A name with no `?`, where a `@` follows it in a list.
    fn bare_name(&mut self) -> Option<H::Name> {
        None
    }

    fn mark(&mut self) -> Checked<Option<Marked<H>>, H>;

    /// The `#name` of a form, with its span. Its round bracket comes next.
    fn form(&mut self, side: Side, notation: Notation) -> Checked<Option<(H::Span, Form)>, H>;

    /// Whatever comes next, as a symbol, number or string.
    fn atom(&mut self, side: Side, place: Place) -> Checked<H::Atom, H>;

    /// The label of a rule, with its `:`.
    fn label(&mut self) -> Checked<Option<H::Name>, H>;

    /// The head that an `operator` declares, with its `:`.
    fn operator_head(&mut self) -> Checked<Option<H::Atom>, H>;

    // Code. Each takes all that is left of its region.

    fn code(&mut self, fragment: Fragment) -> Checked<H::Code, H>;

    /// Takes the mark that comes next, and nothing more, as code.
    fn mark_as_code(&mut self) -> Checked<H::Code, H>;

    fn count(&mut self) -> Checked<Count<H>, H>;

    /// As `count`, but only up to a `..`.
    fn count_before_dots(&mut self) -> Checked<Count<H>, H> {
        self.count()
    }

    /// What follows an `if`.
    fn condition(&mut self) -> Checked<Vec<Clause<H>>, H>;

    /// What follows a `let`.
    fn binding(&mut self) -> Checked<Binding<H>, H>;

    /// The argument of `#with`.
    fn matcher(&mut self) -> Checked<(H::Callee, H::Code), H>;

    /// The argument of a format's `#with`, as code that builds the format which is its value.
    fn computed_format(&mut self) -> Checked<(H::Code, Extent), H> {
        self.error("only `flipmatch-interpreter` takes a format from a value; put in what is built with `{expr}` or `{..expr}`")
    }

    // What only a host with Rust's tokens has.

    /// A call of a pattern of the user's.
    fn call(&mut self, _: &mut Parser<H>) -> Checked<Option<Pat<H>>, H> {
        Ok(None)
    }

    /// A word that can name a variable.
    fn variable(&mut self) -> Checked<Option<H::Name>, H> {
        Ok(self.word())
    }

    fn literal(&mut self) -> Option<Literal> {
        None
    }

    fn eat_integer(&mut self) -> bool {
        false
    }

    fn character(&mut self) -> Option<char> {
        None
    }

    /// All that is left, as the Rust patterns of a slice pattern.
    fn slice_elements(&mut self, _: &mut Parser<H>) -> Checked<Vec<Pat<H>>, H> {
        self.error("expected a list")
    }

    /// A Rust expression of a slice format, and the comma after it.
    fn slice_piece(&mut self, _: &mut Parser<H>) -> Checked<Piece<H>, H> {
        self.error("expected a list")
    }
}
