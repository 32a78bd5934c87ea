//! `rules!`: a function for each group of rules, and the `Rules` impl that chooses among them.
//!
//! Where the rules for a head fix its length, the function takes the arguments one by one. A format
//! then calls it directly, and the list that would be rewritten at once is never built.

mod firing;
mod functions;
mod ownership;
mod rounds;

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::search::variable;
use super::{Library, ident};
use crate::plan::rules::{Group, Terms, arguments, reach};
use crate::tree::input::{Implementor, RuleSet};

struct Emitter<'r> {
    set: &'r RuleSet,
    groups: &'r [Group],
    by_terms: HashMap<&'r Terms, usize>,
    /// The heads that have rules, in order, each with its groups.
    heads: Vec<(&'r str, Vec<usize>)>,
    by_head: HashMap<&'r str, usize>,
    /// The groups and positions of the arguments that are passed by value.
    owned: HashSet<(usize, usize)>,
    /// `self`, as the user's code sees it.
    this: Ident,
}

pub fn rule_set(
    library: &Library,
    implementor: &Implementor,
    set: &RuleSet,
    groups: &[Group],
) -> TokenStream {
    let mut emitter = Emitter {
        set,
        groups,
        by_terms: groups
            .iter()
            .enumerate()
            .map(|(index, group)| (&group.terms, index))
            .collect(),
        heads: Vec::new(),
        by_head: HashMap::new(),
        owned: HashSet::new(),
        this: Ident::new("self", implementor.impl_span),
    };
    for (index, head) in groups
        .iter()
        .enumerate()
        .filter_map(|(index, group)| Some((index, group.terms.head()?)))
    {
        let place = *emitter.by_head.entry(head).or_insert(emitter.heads.len());
        emitter
            .heads
            .resize_with(emitter.heads.len().max(place + 1), || (head, Vec::new()));
        emitter.heads[place].1.push(index);
    }
    emitter.owned = emitter.owned_arguments();
    let functions = (0..groups.len()).map(|index| emitter.function(index));
    let (import, dispatch, this) = (library.import(), emitter.dispatch(), &emitter.this);
    let labels = set.rules.iter().map(|rule| &rule.label);
    let ((generics, _, bounds), self_type) = (
        implementor.generics.split_for_impl(),
        &implementor.self_type,
    );
    quote! {
        const _: () = {
            #import
            impl #generics #self_type #bounds { #(#functions)* }
            impl #generics __fm::Rules for #self_type #bounds {
                fn rewrite(&#this, term: &__fm::Value, run: __fm::Rewriter<'_>) -> __fm::Result<__fm::Option<__fm::Value>, __fm::RuleError> {
                    #dispatch
                }
                fn label(&#this, rule: __fm::RuleId) -> __fm::String {
                    __fm::label(&[#(#labels),*], rule)
                }
            }
        };
    }
}

impl Emitter<'_> {
    fn group(&self, terms: &Terms) -> Option<usize> {
        self.by_terms.get(terms).copied()
    }

    fn name(&self, group: usize) -> Ident {
        let stem = match &self.groups[group].terms {
            Terms::Atoms => "atoms".to_owned(),
            Terms::All => "all".to_owned(),
            Terms::Call(head, _) | Terms::Headed(head) => head
                .to_ascii_lowercase()
                .replace(|c: char| !c.is_ascii_alphanumeric(), ""),
        };
        ident(format_args!("__rules{group}_{stem}"))
    }

    /// Every head that a rule is written for.
    fn written_heads(&self) -> Vec<String> {
        let reached = self.set.rules.iter().flat_map(|rule| reach(self.set, rule));
        let mut heads: Vec<_> = reached
            .filter_map(|terms| terms.head().map(str::to_owned))
            .collect();
        heads.sort();
        heads.dedup();
        heads
    }

    fn dispatch(&self) -> TokenStream {
        let this = &self.this;
        let whole = |group: usize| {
            let name = self.name(group);
            quote!(#this.#name(run, term))
        };
        if let Some(all) = self.group(&Terms::All) {
            return whole(all);
        }
        let atoms = self
            .group(&Terms::Atoms)
            .map_or(quote!(__fm::Ok(__fm::None)), whole);
        let heads = self.heads.iter().map(|(head, groups)| {
            let calls = groups.iter().map(|&group| {
                let (Terms::Call(_, arity), name) = (&self.groups[group].terms, self.name(group))
                else {
                    let call = whole(group);
                    return quote!(return #call;);
                };
                let items: Vec<_> = arguments(*arity).into_iter().map(variable).collect();
                let passed = items.iter().enumerate().map(|(position, item)| {
                    if self.owned.contains(&(group, position)) {
                        quote!(__fm::value(#item))
                    } else {
                        quote!(#item)
                    }
                });
                quote!(if let __fm::Some([#(#items),*]) = __fm::arguments(arguments) {
                    return #this.#name(run, #(#passed),*).map(__fm::Some);
                })
            });
            let has_lengths = matches!(self.groups[groups[0]].terms, Terms::Call(..));
            let unmatched = has_lengths
                .then(|| quote!(run.unmatched(|| __fm::value(term)); return __fm::Ok(__fm::None);));
            quote!(if __fm::is_symbol(head, #head) { #(#calls)* #unmatched })
        });
        quote! {
            let __fm::Some((head, arguments)) = term.as_pair() else { return #atoms };
            #(#heads)*
            __fm::Ok(__fm::None)
        }
    }
}
