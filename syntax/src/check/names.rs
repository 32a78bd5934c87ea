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
    /// Whether it is an `Option` because some alternatives do not bind it. More of them add no layer.
    is_partial: bool,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Pattern,
    Let,
    /// A yielded value or a cursor that only some alternatives bind. The name is free for another use.
    SomeAlternatives,
}

impl<H: Host> Name<H> {
    pub fn collect(&mut self) {
        self.depth += 1;
        self.is_partial = false;
    }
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
            is_partial: false,
            origin: Origin::Pattern,
        });
    }

    /// The name that a binder of this spelling is compared with, if it does not bind afresh.
    pub fn to_match(&self, ident: &H::Name) -> Option<&Name<H>> {
        self.get(ident)
            .filter(|name| name.origin != Origin::SomeAlternatives)
    }

    pub fn bind_by_let(&mut self, ident: &H::Name) {
        self.bind_value(ident);
        if let Some(name) = self.all.last_mut() {
            name.origin = Origin::Let;
        }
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

    /// Adds the names of alternatives. One that some do not bind is an `Option`, unless it is a
    /// `let`, which is local to them.
    pub fn merge(
        &mut self,
        engine: Engine,
        alternatives: &[(H::Span, Vec<Name<H>>)],
    ) -> Checked<(), H> {
        let known = self.all.len();
        for Name { ident, .. } in alternatives.iter().flat_map(|(_, names)| names) {
            if self.all[known..].iter().any(|name| name.ident == *ident) {
                continue;
            }
            let found: Vec<_> = (alternatives.iter())
                .filter_map(|(span, names)| {
                    Some((span, names.iter().rfind(|name| name.ident == *ident)?))
                })
                .collect();
            let any = |test: fn(&Name<H>) -> bool| found.iter().any(|(_, name)| test(name));
            // To the interpreter, a value is one more element.
            let kind = |name: &Name<H>| {
                let meaning = match (name.meaning, engine) {
                    (Meaning::Value, Engine::Interpreter) => Meaning::Part(Extent::Element),
                    (meaning, _) => meaning,
                };
                (meaning, name.depth - usize::from(name.is_partial))
            };
            let first = found[0].1;
            if let Some((span, _)) = found.iter().find(|(_, name)| kind(name) != kind(first)) {
                if any(|name| name.origin == Origin::SomeAlternatives) {
                    continue;
                }
                let message = format!(
                    "`{ident}` is bound to a different kind of thing in this alternative; bind it alike in all"
                );
                return H::refuse(**span, message);
            }
            let is_partial = found.len() < alternatives.len() || any(|name| name.is_partial);
            let origin = match (any(|name| name.origin != Origin::Let), is_partial) {
                (false, true) => continue,
                (false, false) => Origin::Let,
                (true, true) if first.meaning == Meaning::Value => Origin::SomeAlternatives,
                (true, _) if any(|name| name.origin == Origin::SomeAlternatives) => {
                    Origin::SomeAlternatives
                }
                (true, _) => Origin::Pattern,
            };
            self.all.push(Name {
                depth: kind(first).1 + usize::from(is_partial),
                is_partial,
                origin,
                ..first.clone()
            });
        }
        Ok(())
    }
}
