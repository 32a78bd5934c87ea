//! The names in scope, and what each stands for.

use crate::forms::nearest;
use crate::tree::{Extent, Notation};
use crate::{Checked, Engine, Host, HostName};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// A part of the subject.
    Part(Extent),
    /// Whatever code made: a `let`, an argument, a yielded value or a cursor.
    Value,
}

#[derive(Clone)]
pub struct Name<H: Host> {
    pub ident: H::Name,
    pub meaning: Meaning,
    /// How many repetitions have collected it into a `Vec` or an `Option`.
    pub depth: usize,
    /// Whether it is the gap of an `#any_order`, whose order means nothing.
    pub is_leftover: bool,
}

/// In the order bound. A later one shadows an earlier one.
#[derive(Clone)]
pub struct Names<H: Host> {
    notation: Notation,
    pub all: Vec<Name<H>>,
}

impl<H: Host> Names<H> {
    pub fn new(notation: Notation) -> Self {
        Self {
            notation,
            all: Vec::new(),
        }
    }

    pub fn get(&self, ident: &H::Name) -> Option<&Name<H>> {
        self.all.iter().rfind(|name| name.ident == *ident)
    }

    pub fn bind(&mut self, ident: &H::Name, meaning: Meaning) {
        self.all.push(Name {
            ident: ident.clone(),
            meaning,
            depth: 0,
            is_leftover: false,
        });
    }

    pub fn bind_value(&mut self, ident: &H::Name) {
        self.bind(ident, Meaning::Value);
    }

    /// A name as this notation writes it.
    pub fn spelled(&self, ident: &H::Name, extent: Extent) -> String {
        match (self.notation, extent) {
            (Notation::List, Extent::Element) => format!("`?{ident}`"),
            (Notation::List, Extent::Segment) => format!("`??{ident}`"),
            (Notation::Slice, Extent::Segment) => format!("`{ident} @ ..`"),
            _ => format!("`{ident}`"),
        }
    }

    pub fn unbound(&self, ident: &H::Name, advice: &str) -> H::Error {
        let text = ident.to_string();
        let guess = nearest(&text, self.all.iter().map(|name| name.ident.to_string()))
            .filter(|&(_, edits)| edits <= text.len() / 3)
            .map(|(near, _)| format!("did you mean `{near}`? Otherwise "))
            .unwrap_or_default();
        H::error(
            ident.span(),
            format!("`{ident}` is not bound by the pattern; {guess}{advice}"),
        )
    }

    /// Adds the names that every alternative binds. A `let` in only some is local to them.
    pub fn merge(
        &mut self,
        engine: Engine,
        alternatives: &[(H::Span, Vec<Name<H>>)],
    ) -> Checked<(), H> {
        // To the interpreter, a value is one more element.
        let kind = |meaning| match (meaning, engine) {
            (Meaning::Value, Engine::Interpreter) => Meaning::Part(Extent::Element),
            _ => meaning,
        };
        for (index, (_, names)) in alternatives.iter().enumerate() {
            for name in names {
                let found = |other: &[Name<H>]| {
                    other
                        .iter()
                        .rfind(|other| other.ident == name.ident)
                        .map(|other| (kind(other.meaning), other.depth))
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
                    return H::refuse(*span, message);
                }
                if name.meaning != Meaning::Value {
                    let message = format!(
                        "`{ident}` is not bound in every alternative; bind it in all of them, or use `_` or `#opt`"
                    );
                    return H::refuse(ident.span(), message);
                }
            }
        }
        Ok(())
    }
}
