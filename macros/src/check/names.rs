//! The names in scope, and what each stands for.

use proc_macro2::{Ident, Span};
use syn::{Error, Result};

use crate::tree::{Extent, Notation};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// A part of the subject.
    Part(Extent),
    /// Whatever Rust code made: a `let`, an argument, a yielded value or a cursor.
    Value,
}

#[derive(Clone)]
pub struct Name {
    pub ident: Ident,
    pub meaning: Meaning,
    /// How many repetitions have collected it into a `Vec` or an `Option`.
    pub depth: usize,
    /// Whether it is the gap of an `#any_order`, whose order means nothing.
    pub is_leftover: bool,
}

/// In the order bound. A later one shadows an earlier one.
pub struct Names {
    notation: Notation,
    pub all: Vec<Name>,
}

impl Names {
    pub fn new(notation: Notation) -> Self {
        Self {
            notation,
            all: Vec::new(),
        }
    }

    pub fn get(&self, ident: &Ident) -> Option<&Name> {
        self.all.iter().rfind(|name| name.ident == *ident)
    }

    pub fn bind(&mut self, ident: &Ident, meaning: Meaning) {
        self.all.push(Name {
            ident: ident.clone(),
            meaning,
            depth: 0,
            is_leftover: false,
        });
    }

    pub fn bind_value(&mut self, ident: &Ident) {
        self.bind(ident, Meaning::Value);
    }

    /// A name as this notation writes it.
    pub fn spelled(&self, ident: &Ident, extent: Extent) -> String {
        match (self.notation, extent) {
            (Notation::List, Extent::Element) => format!("`?{ident}`"),
            (Notation::List, Extent::Segment) => format!("`??{ident}`"),
            (Notation::Slice, Extent::Segment) => format!("`{ident} @ ..`"),
            _ => format!("`{ident}`"),
        }
    }

    pub fn unbound(&self, ident: &Ident, advice: &str) -> Error {
        let text = ident.to_string();
        let distance = |name: &&Name| strsim::damerau_levenshtein(&text, &name.ident.to_string());
        let near = self
            .all
            .iter()
            .min_by_key(distance)
            .filter(|name| distance(name) <= text.len() / 3);
        let guess = near
            .map(|name| format!("did you mean `{}`? Otherwise ", name.ident))
            .unwrap_or_default();
        Error::new(
            ident.span(),
            format!("`{ident}` is not bound by the pattern; {guess}{advice}"),
        )
    }

    /// Adds the names that every alternative binds. A `let` in only some is local to them.
    pub fn merge(&mut self, alternatives: &[(Span, Vec<Name>)]) -> Result<()> {
        for (index, (_, names)) in alternatives.iter().enumerate() {
            for name in names {
                let found = |other: &[Name]| {
                    other
                        .iter()
                        .rfind(|other| other.ident == name.ident)
                        .map(|other| (other.meaning, other.depth))
                };
                let own = found(names);
                let Some((span, other)) =
                    alternatives.iter().find(|(_, other)| found(other) != own)
                else {
                    self.all.extend((index == 0).then(|| name.clone()));
                    continue;
                };
                let ident = &name.ident;
                if found(other).is_some() {
                    let message = format!(
                        "`{ident}` is bound to a different kind of thing in this alternative; bind it alike in all"
                    );
                    return Err(Error::new(*span, message));
                }
                if name.meaning != Meaning::Value {
                    let message = format!(
                        "`{ident}` is not bound in every alternative; bind it in all of them, or use `_` or `#opt`"
                    );
                    return Err(Error::new(ident.span(), message));
                }
            }
        }
        Ok(())
    }
}
