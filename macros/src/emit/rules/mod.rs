//! `rules!`: a function for each group of rules, and the `Rules` impl that chooses among them.
//!
//! Where the rules for a head fix its length, the function takes the arguments one by one. A format
//! then calls it directly, and the list that would be rewritten at once is never built.
//!
//! | file | writes |
//! |---|---|
//! | `dispatch` | the `Rules` impl |
//! | `functions` | a group's function around its search; `terms` for one that takes a whole list |
//! | `recipes`, `lists` | a format: what is worked out first, and each list's call |
//! | `firing` | the count of a step, and what a watcher is shown |
//! | `passing`, `rounds` | who owns each argument, and the calls that become a loop |

mod dispatch;
mod firing;
mod functions;
mod lists;
mod passing;
mod recipes;
mod rounds;
mod terms;

use std::cell::Cell;
use std::collections::HashMap;

use flipmatch_syntax::rules::Effects;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Library, ident};
use crate::plan::rules::{Group, Terms};
use crate::tree::input::{Implementor, Rule, RuleSet};
use passing::Passing;
use recipes::Recipe;

struct Emitter<'r> {
    set: &'r RuleSet,
    groups: &'r [Group],
    effects: Effects,
    by_terms: HashMap<&'r Terms, usize>,
    /// The heads that have rules or laws, in order, each with its groups.
    heads: Vec<(&'r str, Vec<usize>)>,
    by_head: HashMap<&'r str, usize>,
    /// For each rule, of the format as it was written.
    recipes: Vec<Recipe>,
    /// For each group, how it takes each argument.
    passing: Vec<Vec<Passing>>,
    /// Whether the function being written has called one.
    has_called: Cell<bool>,
    /// `self`, as the user's code sees it.
    this: Ident,
}

pub fn rule_set(
    library: &Library,
    implementor: &Implementor,
    set: &RuleSet,
    groups: &[Group],
) -> TokenStream {
    let emitter = Emitter::new(set, groups, Ident::new("self", implementor.impl_span));
    let operators = (0..set.operators.len()).map(|index| emitter.operator_function(index));
    let functions = (0..groups.len()).map(|index| emitter.function(index));
    let (import, methods) = (library.import(), emitter.trait_methods());
    let ((generics, _, bounds), self_type) = (
        implementor.generics.split_for_impl(),
        &implementor.self_type,
    );
    quote! {
        const _: () = {
            #import
            impl #generics #self_type #bounds { #(#operators)* #(#functions)* }
            impl #generics __fm::Rules for #self_type #bounds { #methods }
        };
    }
}

impl<'r> Emitter<'r> {
    fn new(set: &'r RuleSet, groups: &'r [Group], this: Ident) -> Self {
        let numbered = || groups.iter().map(|group| &group.terms).zip(0..);
        let mut emitter = Self {
            set,
            groups,
            effects: Effects::of(set),
            by_terms: numbered().collect(),
            heads: Vec::new(),
            by_head: HashMap::new(),
            recipes: Vec::new(),
            passing: Vec::new(),
            has_called: Cell::new(false),
            this,
        };
        for (head, index) in numbered().filter_map(|(terms, index)| Some((terms.head()?, index))) {
            let place = *emitter.by_head.entry(head).or_insert(emitter.heads.len());
            if place == emitter.heads.len() {
                emitter.heads.push((head, Vec::new()));
            }
            emitter.heads[place].1.push(index);
        }
        let formats = set.rules.iter().map(Rule::own_format);
        emitter.recipes = formats.map(|format| emitter.recipe(format)).collect();
        emitter.passing = emitter.choose_passing();
        emitter
    }

    fn group(&self, terms: &Terms) -> Option<usize> {
        self.by_terms.get(terms).copied()
    }

    fn name(&self, group: usize) -> Ident {
        let stem = match &self.groups[group].terms {
            Terms::Atoms => "atoms".to_owned(),
            Terms::All => "all".to_owned(),
            Terms::Call(head, _) | Terms::Headed(head) => stem(head),
        };
        ident(format_args!("__rules{group}_{stem}"))
    }
}

/// `head` as a part of a Rust name.
fn stem(head: &str) -> String {
    let word = match head {
        "+" => "plus",
        "-" => "minus",
        "*" => "times",
        "/" => "over",
        "^" => "power",
        "=" => "equals",
        "<" => "less",
        ">" => "greater",
        other => other,
    };
    (word.to_ascii_lowercase()).replace(|c: char| !c.is_ascii_alphanumeric(), "")
}
