//! The text of a pattern, format or rule that is held as a `Value`.
//!
//! The reader makes symbols of `$1`, `?x`, `#or` and `{if`, so writing each symbol bare gives the
//! notation back.

use std::fmt::Write;

use flipmatch::{Revisits, Value};
use flipmatch_syntax::forms::Form;

use super::atom::rust_number;

enum Task<'v> {
    Write(&'v Value),
    Rest(&'v Value),
}

pub(crate) fn text_of(value: &Value) -> String {
    let mut text = String::new();
    let mut tasks = vec![Task::Write(value)];
    let mut revisits = Revisits::default();
    while let Some(task) = tasks.pop() {
        match task {
            Task::Write(value) if !revisits.allow(value) => break,
            Task::Write(value) if value.is_atom() => write_atom(&mut text, value),
            Task::Write(list) => {
                if let Some(atom) = marked(list, "quote").filter(|quoted| quoted.is_atom()) {
                    write_literal(&mut text, atom);
                } else if let Some(after_comma) = marked(list, "unquote") {
                    text.push_str(", ");
                    tasks.push(Task::Write(after_comma));
                } else {
                    text.push('(');
                    tasks.push(Task::Rest(list));
                }
            }
            Task::Rest(rest) => {
                if !rest.is_nil() && !text.ends_with('(') && !opens_later_form(&text, rest) {
                    text.push(' ');
                }
                if let Some((first, rest)) = rest.car().zip(rest.cdr()) {
                    tasks.extend([Task::Rest(rest), Task::Write(first)]);
                    continue;
                }
                if !rest.is_nil() {
                    text.push_str(". ");
                    write_atom(&mut text, rest);
                }
                text.push(')');
            }
        }
    }
    text
}

/// Whether `text` ends in the name of a form that is a symbol unless its bracket touches it, and
/// `rest` starts with that bracket.
fn opens_later_form(text: &str, rest: &Value) -> bool {
    let is_bracket = |next: &Value| {
        next.is_list() && marked(next, "quote").or(marked(next, "unquote")).is_none()
    };
    let word = || text.rsplit([' ', '(']).next()?.strip_prefix('#');
    rest.car().is_some_and(is_bracket) && word().is_some_and(Form::may_be_hidden)
}

/// A list of statements, each a list such as `(a1: (+ ?a 0) => ?a)`, one to a line.
pub(crate) fn rules_text(statements: &Value) -> String {
    let mut rest = statements.iter();
    let mut text = String::new();
    for statement in rest.by_ref() {
        let written = text_of(statement);
        text += written
            .strip_prefix('(')
            .and_then(|s| s.strip_suffix(')'))
            .unwrap_or(&written);
        text += ";\n";
    }
    // What is not a list of statements is left for the parser to refuse.
    if !rest.rest().is_nil() {
        write_atom(&mut text, rest.rest());
    }
    text
}

/// The `x` of `(mark x)`, which is how the reader gives `'x` and `,x`.
fn marked<'v>(list: &'v Value, mark: &str) -> Option<&'v Value> {
    let rest = list.cdr()?;
    (list.car()?.as_symbol() == Some(mark) && rest.cdr()?.is_nil()).then(|| rest.car())?
}

fn write_atom(text: &mut String, atom: &Value) {
    let breaks_word = |c: char| c.is_whitespace() || "();\"'".contains(c);
    let is_bare = |name: &&str| {
        !matches!(*name, "" | ".")
            && !name.contains(breaks_word)
            && !name.starts_with("//")
            && !name.starts_with("/*")
            && (!name.starts_with('|') || *name == "||")
            && rust_number(name).is_none()
    };
    match atom.as_symbol().filter(is_bare) {
        Some(name) => text.push_str(name),
        None => write_literal(text, atom),
    }
}

fn write_literal(text: &mut String, atom: &Value) {
    // Writing to a `String` cannot fail.
    let _ = match (atom.as_symbol(), atom.as_str()) {
        (Some(name), _) => write!(text, "{name:?}sym"),
        (None, Some(string)) => write!(text, "{string:?}"),
        (None, None) => write!(text, "{atom}"),
    };
}
