//! Terms as they are typed, with names in them.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};
use flipmatch::Value;
use flipmatch::read::Dialect;

use super::command::Mistyped;

/// `TERM [where NAME = TERM [and NAME = TERM]…]`
#[derive(Clone)]
pub struct Phrase {
    term: Value,
    locals: Vec<(String, Value)>,
}

impl Phrase {
    pub fn read(text: &str, dialect: Dialect) -> Result<Self> {
        let forms = read_forms(text, dialect)?;
        let Some((term, clauses)) = forms.split_first() else {
            bail!("expected a term")
        };
        Self::new(term.clone(), clauses)
    }

    /// `NAME = PHRASE`
    pub fn read_named(text: &str, dialect: Dialect) -> Result<(String, Self)> {
        let forms = read_forms(text, dialect)?;
        let (name, term, clauses) = binding(&forms)?;
        Ok((name, Self::new(term, clauses)?))
    }

    /// `TERM TERM PHRASE`. The `where` is for all three.
    pub fn read_three(text: &str, dialect: Dialect) -> Result<[Self; 3]> {
        let forms = read_forms(text, dialect)?;
        let Some((terms, clauses)) = forms.split_first_chunk::<3>() else {
            bail!("expected three terms: the new one, the old one, and the one that holds it")
        };
        let [new, old, whole] = terms.clone().map(|term| Self::new(term, clauses));
        Ok([new?, old?, whole?])
    }

    fn new(term: Value, mut clauses: &[Value]) -> Result<Self> {
        let mut locals = Vec::new();
        while let Some((word, rest)) = clauses.split_first() {
            let expected = if locals.is_empty() { "where" } else { "and" };
            ensure!(
                word.is_symbol_named(expected),
                "expected `{expected}` or the end of the line, found `{word}`; see :help"
            );
            let (name, value, after) = binding(rest)?;
            locals.push((name, value));
            clauses = after;
        }
        Ok(Self { term, locals })
    }

    /// The term with its names replaced. Each `where` binding sees those before it.
    pub fn expand(&self, global: impl Fn(&str) -> Option<Value>) -> Value {
        let mut locals = HashMap::new();
        let expand = |term, locals: &HashMap<&str, Value>| {
            substitute(term, |name| {
                locals.get(name).cloned().or_else(|| global(name))
            })
        };
        for (name, term) in &self.locals {
            locals.insert(name.as_str(), expand(term, &locals));
        }
        expand(&self.term, &locals)
    }
}

fn read_forms(text: &str, dialect: Dialect) -> Result<Vec<Value>> {
    Ok(dialect.read_all(text).map_err(Mistyped::from)?)
}

/// The `NAME = TERM` at the start of `forms`, and the forms after it.
pub fn binding(forms: &[Value]) -> Result<(String, Value, &[Value])> {
    if let [name, equals, term, after @ ..] = forms
        && let Some(name) = name.as_symbol()
        && equals.is_symbol_named("=")
    {
        return Ok((name.to_owned(), term.clone(), after));
    }
    bail!("expected `NAME = TERM`, with spaces around the `=`")
}

/// Replaces each symbol that has a value, and each `'x` by `x` as it stands.
fn substitute(term: &Value, value_of: impl Fn(&str) -> Option<Value>) -> Value {
    let atom = |atom: &Value| {
        atom.as_symbol()
            .and_then(&value_of)
            .unwrap_or_else(|| atom.clone())
    };
    let mut open = Vec::new();
    let mut next = term;
    loop {
        let mut finished = if let Some(quoted) = quoted(next) {
            Some(quoted.clone())
        } else if next.is_pair() {
            open.push((Vec::new(), next.iter()));
            None
        } else {
            Some(atom(next))
        };
        next = loop {
            let Some((done, waiting)) = open.last_mut() else {
                return finished.unwrap_or_default();
            };
            done.extend(finished);
            if let Some(element) = waiting.next() {
                break element;
            }
            finished = Some(Value::prepend(done.drain(..), atom(waiting.rest())));
            open.pop();
        };
    }
}

fn quoted(term: &Value) -> Option<&Value> {
    let (head, rest) = term.as_pair()?;
    rest.car()
        .filter(|_| head.is_symbol_named("quote") && term.is_list() && term.len() == 2)
}
