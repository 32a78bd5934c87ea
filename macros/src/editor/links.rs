//! The places where one name is written.
//!
//! Generated code binds a name anew for each piece of code that reads it, and a repeated name is no
//! variable at all. Renaming reaches every place only if each of those bindings refers to them all.

use proc_macro2::{Ident, TokenStream, TokenTree};

use super::is_same_place;
use crate::parse::cursor::{is_punct, is_word};
use crate::tree::code::{Clause, Code};
use crate::tree::format::PieceKind;
use crate::tree::input::{Arm, Body, Part};
use crate::tree::{Kind, Pat};

/// The words of `arm` that mean the variable that `name` binds. Without an editor, none.
pub fn places(arm: &Arm, name: &Ident) -> Vec<Ident> {
    if !super::is_running() {
        return Vec::new();
    }
    let mut search = Search {
        name,
        variables: vec![Vec::new()],
    };
    search.pattern(&arm.pattern);
    search.clauses(&arm.guard);
    search.body(&arm.body);
    let is_ours = |word: &Ident| is_same_place(word.span(), name.span());
    (search.variables.into_iter())
        .find(|places| places.iter().any(is_ours))
        .unwrap_or_default()
}

struct Search<'n> {
    name: &'n Ident,
    /// Each `let` of the name starts another.
    variables: Vec<Vec<Ident>>,
}

impl Search<'_> {
    fn word(&mut self, word: &Ident) {
        if let Some(places) = self.variables.last_mut().filter(|_| word == self.name) {
            places.push(word.clone());
        }
    }

    fn pattern(&mut self, pattern: &Pat) {
        if let Kind::Clauses(clauses) = &pattern.kind {
            return self.clauses(clauses);
        }
        for child in pattern.children() {
            self.pattern(child);
        }
        for code in pattern.code() {
            self.code(code);
        }
        if let Kind::Bind(binder, _) = &pattern.kind {
            self.word(&binder.name);
        }
    }

    fn clauses(&mut self, clauses: &[Clause]) {
        for clause in clauses {
            self.code(clause.code());
            if let Clause::IfLet(binding) | Clause::Let(binding) = clause {
                let shadowing = binding.names.iter().find(|name| *name == self.name);
                self.variables.extend(shadowing.map(|it| vec![it.clone()]));
            }
        }
    }

    fn body(&mut self, body: &Body) {
        match body {
            Body::Rust(code) => self.code(code),
            Body::Edits(edits) => {
                for edit in edits {
                    if let Part::Name(name) = &edit.part {
                        self.word(name);
                    }
                }
            }
            _ => {}
        }
        for piece in body.formats().into_iter().flat_map(|format| format.all()) {
            match &piece.kind {
                PieceKind::Name(name, _) => self.word(name),
                PieceKind::Computed(code, _) => self.code(code),
                _ => {}
            }
        }
    }

    fn code(&mut self, code: &Code) {
        let places = self.plain_uses(&code.written);
        places.iter().flatten().for_each(|word| self.word(word));
    }

    /// `None` if the code may have a variable of its own by this name. The editor sorts those out itself.
    fn plain_uses(&self, code: &TokenStream) -> Option<Vec<Ident>> {
        let tokens: Vec<_> = code.clone().into_iter().collect();
        let mut uses = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let stands = |distance: isize, sign: char| {
                let neighbour = index
                    .checked_add_signed(distance)
                    .and_then(|at| tokens.get(at));
                neighbour.is_some_and(|token| is_punct(token, sign))
            };
            let is_member =
                (stands(-1, '.') && !stands(-2, '.')) || stands(-1, ':') && stands(-2, ':');
            let is_closure = is_punct(token, '|') && !stands(-1, '|') && !stands(1, '|');
            match token {
                _ if is_closure
                    || ["let", "for", "match", "fn"]
                        .iter()
                        .any(|it| is_word(token, it)) =>
                {
                    return None;
                }
                // In a macro, a word may be a symbol.
                TokenTree::Group(group) if !stands(-1, '!') => {
                    uses.extend(self.plain_uses(&group.stream())?);
                }
                TokenTree::Ident(word)
                    if word == self.name && !is_member && !stands(1, ':') && !stands(1, '!') =>
                {
                    uses.push(word.clone());
                }
                _ => {}
            }
        }
        Some(uses)
    }
}
