//! Cases as source text: for the macros, for the interpreter, and for the `regex` crate.

mod calls;
mod formats;
mod patterns;
mod regex;

use std::cell::RefCell;

use fastrand::Rng;

use crate::case::{Case, Guard};
use crate::pattern::{Arg, Code, Count, Mark, Var};
use crate::term::{Notation, Term, spelling};

pub use regex::regex;

/// Who reads the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Macros,
    Interpreter,
}

pub struct Printer {
    notation: Notation,
    reader: Reader,
    /// Picks among spellings that mean the same.
    rng: RefCell<Rng>,
}

impl Printer {
    #[must_use]
    pub fn new(case: &Case, reader: Reader) -> Self {
        let seed = format!("{case:?}").bytes().map(u64::from).sum();
        Self {
            notation: case.notation,
            reader,
            rng: Rng::with_seed(seed).into(),
        }
    }

    fn one_in(&self, chances: u8) -> bool {
        self.rng.borrow_mut().u8(..chances) == 0
    }

    fn join(&self, parts: impl IntoIterator<Item = String>) -> String {
        separated(if self.notation.is_slice() { ", " } else { " " }, parts)
    }

    /// The outer brackets of a pattern or format.
    fn brackets(&self, inside: &str) -> String {
        match self.notation {
            Notation::List => format!("({inside})"),
            Notation::Items | Notation::Integers(_) => format!("[{inside}]"),
            Notation::Str | Notation::Bytes => format!("text({inside})"),
        }
    }

    fn atom(&self, atom: &Term) -> String {
        match (atom, self.notation) {
            (Term::Atom(letter @ ('L' | 'R')), _) => format!("\"{letter}*\"sym"),
            (Term::Atom(letter), Notation::List) => spelling(*letter),
            (Term::Atom(letter), Notation::Items) => letter.to_ascii_uppercase().to_string(),
            (Term::Atom(letter), _) => u32::from(*letter).to_string(),
            _ => format!("{atom:?}"),
        }
    }

    fn text(&self, text: &str) -> String {
        match text.parse::<char>() {
            Ok(letter) if self.one_in(2) => format!("{letter:?}"),
            _ => format!("{text:?}"),
        }
    }

    fn element_type(&self) -> &'static str {
        match self.notation {
            Notation::List => "Value",
            Notation::Items => "Item",
            Notation::Integers(name) => name,
            Notation::Str | Notation::Bytes => "char",
        }
    }

    fn shown(&self, args: &[Arg]) -> String {
        let arg = |arg: &Arg| match (arg, self.reader) {
            (Arg::Name(var), _) => name(*var),
            (Arg::Mark(it), _) => mark(it),
            (Arg::Reached(element), Reader::Macros) => format!("Option::is_some(&#.{element})"),
            (Arg::Reached(element), Reader::Interpreter) => format!("is_some(#.{element})"),
        };
        match self.reader {
            Reader::Macros => format!(
                "&[{}]",
                commas(args.iter().map(|it| format!("&{}", arg(it))))
            ),
            Reader::Interpreter => commas(args.iter().map(arg)),
        }
    }

    fn code(&self, function: &str, code: &Code) -> String {
        let shown = Some(self.shown(&code.args)).filter(|shown| !shown.is_empty());
        format!(
            "{function}({})",
            commas([code.salt.to_string()].into_iter().chain(shown))
        )
    }

    fn letter(&self, code: &Code) -> String {
        match self.reader {
            Reader::Macros => self.code(&format!("letter::<{}>", self.element_type()), code),
            Reader::Interpreter => self.code("letter", code),
        }
    }

    fn count(&self, count: &Count) -> String {
        match count {
            Count::Fixed(number) => number.to_string(),
            Count::Name(var) => name(*var),
            Count::Computed(code) => self.code("number", code),
        }
    }

    fn guard(&self, guard: &Guard) -> String {
        match guard {
            Guard::None => String::new(),
            Guard::Where(conditions, test) => {
                let each = |(pat, format)| format!("{} = {}", self.whole(pat), self.format(format));
                let conditions = conditions
                    .iter()
                    .map(|(pat, format)| (pat, format))
                    .map(each);
                format!(" where {}{}", commas(conditions), self.guard(test))
            }
            Guard::True => " if true".to_owned(),
            Guard::Code(code) => format!(" if {}", self.code("holds", code)),
        }
    }
}

#[must_use]
pub fn name(var: Var) -> String {
    format!("x{}", var.id)
}

fn mark(mark: &Mark) -> String {
    let steps: Vec<_> = mark.steps.iter().map(isize::to_string).collect();
    format!(
        "#{}{}",
        ".".repeat(mark.up.map_or(0, |up| up + 1)),
        steps.join(".")
    )
}

fn commas(parts: impl IntoIterator<Item = String>) -> String {
    separated(", ", parts)
}

fn separated(by: &str, parts: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(parts).join(by)
}
