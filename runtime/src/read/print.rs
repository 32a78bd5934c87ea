//! Values to text, on one line.

use std::error::Error;
use std::fmt::{self, Write};

use super::lexer::{Lexer, Token};
use super::{number, quoted, Dialect};
use crate::value::{Step, Value, View, Walk};

impl fmt::Display for Value {
    /// In the Lisp dialect. What is printed reads back equal.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Dialect::Lisp.display(self).fmt(f)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_value(f, self, Dialect::Lisp)
    }
}

impl Dialect {
    /// `value` in this dialect, for people to read. A part that the dialect cannot spell is shown
    /// as nearly as it can be; text for a file should come from [`print`](Self::print).
    #[must_use]
    pub fn display(self, value: &Value) -> Printed<'_> {
        Printed {
            value,
            dialect: self,
        }
    }

    /// `value` as text that reads back equal in this dialect.
    ///
    /// # Errors
    /// If the dialect has no spelling for some part, such as a dotted pair outside Lisp.
    pub fn print(self, value: &Value) -> Result<String, Unspellable> {
        let text = self.display(value).to_string();
        if self == Self::Lisp || self.reads_as(&text, value) {
            return Ok(text);
        }
        let culprit = Walk::new(value).find_map(|step| match step {
            Step::Tail(tail) => Some(format!("a dotted tail (`. {tail}`)")),
            Step::Atom(atom) if !self.spells_element(atom) => Some(format!("`{atom}`")),
            _ => None,
        });
        Err(Unspellable {
            dialect: self,
            part: culprit.unwrap_or_else(|| format!("`{value}`")),
        })
    }

    fn reads_as(self, text: &str, value: &Value) -> bool {
        self.read(text).is_ok_and(|read| read == *value)
    }

    fn spells_element(self, atom: &Value) -> bool {
        let list = Value::cons(atom.clone(), Value::nil());
        self.reads_as(&self.display(&list).to_string(), &list)
    }
}

/// A value that displays in a dialect, from [`Dialect::display`].
#[derive(Clone, Copy, Debug)]
pub struct Printed<'v> {
    value: &'v Value,
    dialect: Dialect,
}

impl fmt::Display for Printed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.width().is_none() {
            return write_value(f, self.value, self.dialect);
        }
        let mut text = String::new();
        write_value(&mut text, self.value, self.dialect)?;
        f.pad(&text)
    }
}

/// A part of a value that a dialect has no way to write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unspellable {
    dialect: Dialect,
    part: String,
}

impl fmt::Display for Unspellable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the {} dialect has no way to write {}",
            self.dialect, self.part
        )
    }
}

impl Error for Unspellable {}

fn write_value(out: &mut impl Write, value: &Value, dialect: Dialect) -> fmt::Result {
    let mut first_in_list = true;
    for step in Walk::new(value).within_limits() {
        if !first_in_list && !matches!(step, Step::Close) {
            out.write_char(' ')?;
        }
        first_in_list = matches!(step, Step::Open);
        match step {
            Step::Open => out.write_char('(')?,
            Step::Close => out.write_char(')')?,
            Step::Atom(atom) => write_atom(out, atom, dialect)?,
            Step::Tail(atom) => {
                out.write_str(". ")?;
                write_atom(out, atom, dialect)?;
            }
        }
    }
    Ok(())
}

fn write_atom(out: &mut impl Write, atom: &Value, dialect: Dialect) -> fmt::Result {
    match atom.view() {
        View::Int(n) => write!(out, "{n}"),
        View::Float(x) => number::write_float(out, x, dialect),
        View::String(text) => quoted::write(out, text, '"', dialect),
        View::Symbol(name) if can_stand_bare(name, dialect) => out.write_str(name),
        View::Symbol(name) => match dialect {
            Dialect::Wat if name.starts_with('$') => {
                out.write_char('$')?;
                quoted::write(out, &name[1..], '"', dialect)
            }
            Dialect::KiCad | Dialect::Wat => quoted::write(out, name, '"', dialect),
            Dialect::Lisp | Dialect::SmtLib => quoted::write(out, name, '|', dialect),
        },
        View::Nil | View::Pair => unreachable!("a walk opens lists"),
    }
}

/// Whether `name` without quotes is that symbol, to this reader and to the dialect's own tools.
fn can_stand_bare(name: &str, dialect: Dialect) -> bool {
    let is_word_byte = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.bytes().all(is_word_byte) {
        return true;
    }
    let allowed = match dialect {
        Dialect::Lisp => !name.contains(|c: char| c.is_control() || c.is_whitespace()),
        Dialect::SmtLib => is_smt_token(name),
        Dialect::Wat => !name.starts_with('$') || name.bytes().all(is_wat_name_byte),
        Dialect::KiCad => true,
    };
    // `#PWR01` starts a comment only where it starts a line, so it is tried as `x#PWR01`.
    if dialect == Dialect::KiCad && name.starts_with('#') {
        return lexes_as_symbol(&format!("x{name}"), dialect);
    }
    allowed && lexes_as_symbol(name, dialect)
}

fn lexes_as_symbol(name: &str, dialect: Dialect) -> bool {
    matches!(Lexer::new(name, dialect).next_token(), Ok(Token::Atom(atom)) if atom.is_symbol_named(name))
}

/// A simple symbol, a keyword, or a numeral that is kept as a symbol.
fn is_smt_token(name: &str) -> bool {
    let is_simple = |byte: u8| byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(&byte);
    match name.as_bytes() {
        [b'0'..=b'9', rest @ ..] => rest
            .iter()
            .all(|&byte| byte.is_ascii_digit() || byte == b'.'),
        [b'#', b'x' | b'b', digits @ ..] => digits.iter().all(u8::is_ascii_hexdigit),
        [b':', rest @ ..] | rest => rest.iter().copied().all(is_simple),
    }
}

fn is_wat_name_byte(byte: u8) -> bool {
    byte.is_ascii_graphic() && !b",[]{}".contains(&byte)
}
