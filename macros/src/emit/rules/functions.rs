//! The function for one group of rules.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::firing::Template;
use crate::emit::formats::{Lists, atom};
use crate::emit::handed::bound_in_place;
use crate::emit::search::{self, variable};
use crate::emit::{ident, tuple};
use crate::parse::cursor::is_punct;
use crate::plan::rules::{Terms, arguments};
use crate::tree::Atom;

/// The parts of a function that its rules add.
pub struct Searched {
    pub constants: TokenStream,
    pub search: TokenStream,
}

/// `Ok(term)`, or the call that `term` is the `?` of.
fn as_result(term: &TokenStream) -> TokenStream {
    match &term.clone().into_iter().collect::<Vec<_>>()[..] {
        [call @ .., last] if is_punct(last, '?') => quote!(#(#call)*),
        _ => quote!(__fm::Ok(#term)),
    }
}

impl Emitter<'_> {
    pub(super) fn function(&self, group: usize) -> TokenStream {
        let (name, this, passing) = (self.name(group), &self.this, &self.passing[group]);
        self.has_called.set(false);
        let (parameters, result, (constants, body)) = match &self.groups[group].terms {
            Terms::Call(head, arity) => {
                let items = arguments(*arity).into_iter().zip(passing);
                let parameters = items.map(|(item, passing)| passing.parameter(item));
                (
                    parameters.collect(),
                    quote!(__fm::Value),
                    self.on_arguments(group, head),
                )
            }
            _ => (
                vec![(ident("term"), quote!(&__fm::Value))],
                quote!(__fm::Option<__fm::Value>),
                self.on_term(group),
            ),
        };
        let (parameters, types): (Vec<_>, Vec<_>) = parameters.into_iter().unzip();
        let enter = if self.has_called.get() || self.runs_code(group) {
            quote! {
                let __fm::Some(run) = run.deeper() else {
                    return run.on_new_stack(move |run| #this.#name(run, #(#parameters),*));
                };
            }
        } else {
            quote!(let run = run.one_level_down()?;)
        };
        quote! {
            fn #name(&#this, run: __fm::Rewriter<'_>, #(#parameters: #types),*) -> __fm::Rewritten<#result> {
                #constants
                #enter
                #body
            }
        }
    }

    fn runs_code(&self, group: usize) -> bool {
        (self.groups[group].rules.iter()).any(|&rule| self.set.runs_code(&self.set.rules[rule]))
    }

    /// The search of a group. `for_watcher` and `finish` take the number of an arm, and write what
    /// must be done before a watcher is told, and what becomes of the recipe's result.
    pub(super) fn search(
        &self,
        group: usize,
        before: &Template,
        for_watcher: &dyn Fn(usize) -> Option<TokenStream>,
        finish: &dyn Fn(usize, &Lists) -> TokenStream,
    ) -> Searched {
        let (rules, plan) = (&self.groups[group].rules, &self.groups[group].plan);
        let constants = RefCell::new(BTreeMap::new());
        let fire = |arm: usize, values: Vec<TokenStream>| {
            let (handed, recipe) = (&plan.handed[arm], &self.recipes[rules[arm]]);
            let firing = self.firing(
                (group, rules[arm]),
                &handed.names,
                before,
                for_watcher(arm).as_ref(),
            );
            constants.borrow_mut().insert(arm, firing.item);
            let finish = self.with_lists(recipe, &handed.names, self.moves(group, arm), |lists| {
                finish(arm, lists)
            });
            let (names, statements) = (bound_in_place(handed, &values), firing.statements);
            quote!(#names #statements #finish)
        };
        let prepare = self
            .runs_code(group)
            .then(|| quote!(run.before_rust_code();));
        let search = (!rules.is_empty())
            .then(|| search::until_first(plan, &fire, &|format| self.condition(format)));
        Searched {
            constants: constants.into_inner().into_values().collect(),
            search: quote!(#prepare #search),
        }
    }

    fn on_arguments(&self, group: usize, head: &str) -> (TokenStream, TokenStream) {
        let (rounds, passing) = (self.rounds(group), &self.passing[group]);
        let has_spine = rounds.iter().any(|(_, round)| !round.around.is_empty());
        let give = |term: TokenStream| {
            if has_spine {
                quote!(__fm::Ok(spine.finish(#term)))
            } else {
                as_result(&term)
            }
        };
        let finish = |arm: usize, lists: &Lists| {
            let index = self.groups[group].rules[arm];
            let (rule, recipe) = (&self.set.rules[index], &self.recipes[index]);
            let parts = recipe.parts(lists);
            if let Some((_, round)) = rounds.iter().find(|(of, _)| *of == arm) {
                let again = self.again(group, arm, round, lists);
                return quote!(#parts #again);
            }
            let result = match recipe
                .root_list()
                .and_then(|list| self.called(lists, &list))
            {
                Some(call) if has_spine => give(quote!(#call?)),
                Some(call) => call,
                None => give(self.result(group, rule, lists, &recipe.result)),
            };
            quote!(#parts return #result;)
        };

        let items = arguments(passing.len());
        let names: Vec<_> = items.iter().copied().map(variable).collect();
        let Searched { constants, search } =
            self.search(group, &Template::call(head, &names), &|_| None, &finish);
        let each = || items.iter().copied().zip(passing);
        let lend = each().map(|(item, passing)| passing.lend(item));
        let kept = each().map(|(item, passing)| {
            if self.lets_go(group) {
                passing.into_value(item)
            } else {
                let item = variable(item);
                quote!(__fm::value(#item))
            }
        });
        let head = atom(&Atom::Symbol(head.to_owned()));
        let unmatched = quote!(run.left_alone([#head, #(#kept),*]));
        if rounds.is_empty() {
            return (constants, quote!(#(#lend)* #search __fm::Ok(#unmatched)));
        }
        let state: Vec<_> = each().map(|(item, it)| it.parameter(item).0).collect();
        let (mutable, state) = (tuple(state.iter().map(|it| quote!(mut #it))), tuple(&state));
        let spine =
            has_spine.then(|| quote!(let (mut run, mut spine) = (run, __fm::Spine::default());));
        let result = give(quote!(term));
        let body = quote! {
            #spine
            let #mutable = #state;
            loop { #(#lend)* #state = 'again: { #search let term = #unmatched; return #result; }; }
        };
        (constants, body)
    }
}
