//! What a rule does between its match and its lists: it is counted, its Rust code runs, and a
//! watcher is told.
//!
//! The terms for a watcher are templates, which the runtime fills in, so they take no code.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use crate::emit::formats::{Lists, atom};
use crate::emit::{ident, number};
use crate::plan::operand::Named;
use crate::tree::Atom;
use crate::tree::format::{Piece, PieceKind};

/// Words and brackets, with a part for each word that starts with `?`.
#[derive(Clone, Default)]
pub struct Template {
    text: String,
    parts: Vec<TokenStream>,
    /// Whether a part has to be worked out, which is to be done only for a watcher.
    takes_work: bool,
}

impl Template {
    /// The term in a variable.
    pub fn of(variable: &Ident) -> Self {
        let mut template = Self::default();
        template.unnamed(variable);
        template
    }

    /// The term that `value` makes.
    pub fn made_by(value: &TokenStream) -> Self {
        let mut template = Self::default();
        template.hole("?", value);
        template
    }

    /// The list of `head` and the terms in some variables.
    pub fn call(head: &str, variables: &[Ident]) -> Self {
        let mut template = Self::default();
        template.word("(");
        template.atom(&Atom::Symbol(head.to_owned()));
        for variable in variables {
            template.unnamed(variable);
        }
        template.text.push(')');
        template
    }

    fn word(&mut self, word: &str) {
        if !self.text.is_empty() && !self.text.ends_with('(') {
            self.text.push(' ');
        }
        self.text.push_str(word);
    }

    fn variable(&mut self, name: &Ident) {
        self.word(&format!("?{name}"));
        self.parts.push(quote!(#name));
    }

    fn unnamed(&mut self, variable: &Ident) {
        self.word("?");
        self.parts.push(quote!(#variable));
    }

    fn hole(&mut self, word: &str, value: &TokenStream) {
        self.word(word);
        self.parts.push(quote!(&#value));
        self.takes_work = true;
    }

    fn atom(&mut self, written: &Atom) {
        let is_word = |name: &str| {
            !name.is_empty()
                && !name.starts_with('?')
                && !name.contains([' ', '(', ')'])
                && name.parse::<i64>().is_err()
        };
        match written {
            Atom::Int(number) => self.word(&number.to_string()),
            Atom::Symbol(name) if is_word(name) => self.word(name),
            _ => self.hole("?", &atom(written)),
        }
    }

    fn piece(&mut self, piece: &Piece, lists: &Lists) {
        match &piece.kind {
            PieceKind::Atom(written) => self.atom(written),
            PieceKind::Name(name, _) if piece.is_element() && lists.is_item(name) => {
                self.variable(name);
            }
            PieceKind::List(list) if list.tail.is_none() => {
                self.word("(");
                list.pieces.iter().for_each(|it| self.piece(it, lists));
                self.text.push(')');
            }
            _ if piece.is_element() => self.hole("?", &lists.value(piece)),
            _ => self.hole("??", &lists.value(piece)),
        }
    }
}

/// The template of `piece`, if it has no parts.
pub fn constant_template(piece: &Piece) -> Option<String> {
    let is_literal = |it: &&Piece| matches!(it.kind, PieceKind::Atom(_) | PieceKind::List(_));
    let mut template = Template::default();
    if piece.all().iter().all(is_literal) {
        template.piece(piece, &Lists::plain(&[]));
    }
    (template.parts.is_empty() && !template.text.is_empty()).then_some(template.text)
}

pub struct Firing {
    /// The constant that describes the rule.
    pub item: TokenStream,
    pub statements: TokenStream,
}

impl Emitter<'_> {
    /// `before` is the term that matched. `prepare` runs only for a watcher.
    pub(super) fn firing(
        &self,
        (group, index): (usize, usize),
        names: &[Named],
        before: &Template,
        prepare: Option<&TokenStream>,
    ) -> Firing {
        let (rule, recipe) = (&self.set.rules[index], &self.recipes[index]);
        let mut shown = before.clone();
        shown.word("=>");
        let after = if recipe.shown.is_element() {
            recipe.shown.clone()
        } else {
            Piece::list(recipe.shown.span, vec![recipe.shown.clone()])
        };
        shown.piece(&rule.around_own_format(after), &Lists::plain(names));

        let Template { text, parts, .. } = &shown;
        let (name, id) = (self.constant_name(group, index), number(index));
        let cells = Some(self.cells(recipe))
            .filter(|&cells| cells > 0)
            .map(number)
            .into_iter();
        let on_part = rule.part.is_some().then(|| quote!(.on_part()));
        let statements = if shown.takes_work || recipe.runs_code_first() {
            let show = quote!({ #prepare run.show(&#name, &[#(#parts),*]); });
            if recipe.runs_code_first() {
                // The code may run rules itself, so the step is counted first.
                let computed = recipe.computed(names);
                quote!(let is_watched = run.begin_step(&#name)?; #computed if is_watched #show)
            } else {
                quote!(if run.begin_step(&#name)? #show)
            }
        } else {
            quote!(run.step(&#name, [#(#parts),*])?;)
        };
        Firing {
            item: quote! {
                const #name: __fm::Rule = __fm::Rule::new(#id, #text) #(.with_cells(#cells))* #on_part;
            },
            statements,
        }
    }

    fn constant_name(&self, group: usize, index: usize) -> Ident {
        let label = &self.set.rules[index].label;
        let is_word = label.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_alike = |&other: &usize| {
            other != index && self.set.rules[other].label.eq_ignore_ascii_case(label)
        };
        if is_word && !self.groups[group].rules.iter().any(is_alike) {
            ident(format_args!("__RULE_{}", label.to_ascii_uppercase()))
        } else {
            ident(format_args!("__RULE{}", index + 1))
        }
    }
}
