//! The function for one group of rules.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::firing::root_list;
use super::ownership::holder;
use crate::emit::formats::{Lists, atom};
use crate::emit::handed::bound_in_place;
use crate::emit::search::{self, variable};
use crate::emit::{ident, number, tuple};
use crate::plan::operand::Var;
use crate::plan::rules::{Terms, arguments};
use crate::tree::Atom;
use crate::tree::format::Piece;
use crate::tree::input::{Arm, Rule};

impl Emitter<'_> {
    pub(super) fn function(&self, index: usize) -> TokenStream {
        let (name, this) = (self.name(index), &self.this);
        let parameter = |(position, item)| {
            if self.owned.contains(&(index, position)) {
                (holder(item), quote!(__fm::Value))
            } else {
                (variable(item), quote!(&__fm::Value))
            }
        };
        let ((parameters, types), result, body): ((Vec<_>, Vec<_>), _, _) =
            match &self.groups[index].terms {
                Terms::Call(head, arity) => (
                    arguments(*arity)
                        .into_iter()
                        .enumerate()
                        .map(parameter)
                        .unzip(),
                    quote!(__fm::Value),
                    self.on_arguments(index, head, &arguments(*arity)),
                ),
                _ => (
                    (vec![ident("term")], vec![quote!(&__fm::Value)]),
                    quote!(__fm::Option<__fm::Value>),
                    self.on_term(index),
                ),
            };
        quote! {
            fn #name(&#this, run: __fm::Rewriter<'_>, #(#parameters: #types),*) -> __fm::Result<#result, __fm::RuleError> {
                let __fm::Some(run) = run.deeper() else {
                    return run.on_new_stack(move |run| #this.#name(run, #(#parameters),*));
                };
                #body
            }
        }
    }

    pub(super) fn runs_code(&self, rule: &Rule) -> bool {
        let has_code = |arm: &Arm| arm.has_code() || arm.has_calls();
        let mut transforms =
            (rule.with.iter()).flat_map(|with| self.set.transforms_at(rule, &with.head));
        has_code(&rule.arm) || transforms.any(|transform| has_code(&transform.arm))
    }

    /// The search of a group. `finish` writes what a rule does with its format once it has fired.
    fn search(
        &self,
        index: usize,
        before: &TokenStream,
        finish: &dyn Fn(&Rule, &Lists, &Piece) -> TokenStream,
    ) -> TokenStream {
        let group = &self.groups[index];
        let fire = |arm: usize, values: Vec<TokenStream>| {
            let (handed, rule) = (&group.plan.handed[arm], &self.set.rules[group.rules[arm]]);
            let firing = self.firing(group.rules[arm], &handed.names, before);
            let mut moves = self.moves(index, rule, &handed.names, &firing.format);
            moves.extend(
                firing
                    .computed
                    .iter()
                    .map(|name| (name.clone(), name.clone())),
            );
            let rewrite = |lists: &Lists, list: &_| self.rewritten(lists, list);
            let lists = Lists {
                names: &handed.names,
                moves: &moves,
                rewrite: Some(&rewrite),
            };
            let finish = finish(rule, &lists, &firing.format);
            let (names, statements) = (bound_in_place(handed, &values), firing.statements);
            quote!(#names #statements #finish)
        };
        let runs_code = (group.rules.iter()).any(|&rule| self.runs_code(&self.set.rules[rule]));
        let prepare = runs_code.then(|| quote!(run.before_rust_code();));
        let search = search::until_first(&group.plan, &fire);
        quote!(#prepare #search)
    }

    fn on_term(&self, index: usize) -> TokenStream {
        let group = &self.groups[index];
        let finish = |_: &Rule, lists: &Lists, format: &Piece| match root_list(format) {
            Some(list) if self.group_for(&list) == Some(index) => {
                let term = lists.built(&list);
                quote!(return __fm::Ok(__fm::Outcome::Again(#term));)
            }
            _ => {
                let term = lists.value(format);
                quote!(return __fm::Ok(__fm::Outcome::Done(#term));)
            }
        };
        let search = self.search(index, &quote!(__fm::value(subject)), &finish);
        let unmatched = match group.terms {
            Terms::Atoms => None,
            Terms::All => Some(self.written_heads())
                .map(|heads| quote!(run.unmatched_among(subject, &[#(#heads),*]);)),
            _ => Some(quote!(run.unmatched(|| __fm::value(subject));)),
        };
        quote!(__fm::settle(term, |subject| { #search #unmatched __fm::Ok(__fm::Outcome::Unmatched) }))
    }

    fn on_arguments(&self, index: usize, head: &str, items: &[Var]) -> TokenStream {
        let formats = (self.groups[index].rules.iter())
            .map(|&rule| self.set.rules[rule].arm.body.formats()[0]);
        let rounds: Vec<_> = formats
            .enumerate()
            .filter_map(|(arm, format)| Some((arm, self.round(index, format)?)))
            .collect();
        let is_borrowed = self.borrowed_arguments(index, &rounds, items.len());
        let has_spine = rounds.iter().any(|(_, round)| !round.around.is_empty());
        let give = |term: TokenStream| {
            if has_spine {
                quote!(return __fm::Ok(spine.finish(#term));)
            } else {
                quote!(return __fm::Ok(#term);)
            }
        };
        let finish = |rule: &Rule, lists: &Lists, format: &Piece| {
            if let Some(round) = self.round(index, format) {
                return round.statements(lists, &is_borrowed);
            }
            match root_list(format).and_then(|list| self.called(lists, &list)) {
                Some(call) if has_spine => give(quote!(#call?)),
                Some(call) => quote!(return #call;),
                None => give(self.result(index, rule, lists, format)),
            }
        };

        let (head, cells) = (
            atom(&Atom::Symbol(head.to_owned())),
            number(items.len() + 1),
        );
        let names: Vec<_> = items.iter().copied().map(variable).collect();
        let before = quote!(__fm::list([#head, #(__fm::value(#names)),*]));
        let search = self.search(index, &before, &finish);
        let is_owned = |position| self.owned.contains(&(index, position));
        let ways: Vec<_> = (items.iter().zip(&is_borrowed).enumerate())
            .map(|(position, (&item, &is_borrowed))| {
                Held::new(item, is_owned(position), is_borrowed)
            })
            .collect();
        let (borrow, kept) = (
            ways.iter().map(|it| &it.borrow),
            ways.iter().map(|it| &it.value),
        );
        let unmatched = give(quote!(run.left_alone(__fm::list([#head, #(#kept),*]), #cells)));
        if rounds.is_empty() {
            return quote!(#(#borrow)* #search #unmatched);
        }
        let spine =
            has_spine.then(|| quote!(let (mut run, mut spine) = (run, __fm::Spine::default());));
        let (declare, advance) = (
            ways.iter().map(|it| &it.declare),
            ways.iter().map(|it| &it.advance),
        );
        let next = tuple(items.iter().copied().map(next_of));
        quote! {
            #spine
            #(#declare)*
            loop { #(#borrow)* let #next = 'again: { #search #unmatched }; #(#advance)* }
        }
    }
}

fn next_of(item: Var) -> proc_macro2::Ident {
    ident(format_args!("next_{}", variable(item)))
}

/// How a function keeps one argument.
struct Held {
    /// Before a loop.
    declare: TokenStream,
    /// Before the search, which takes a reference.
    borrow: TokenStream,
    /// After a round.
    advance: TokenStream,
    /// Its last use, as a `Value`.
    value: TokenStream,
}

impl Held {
    fn new(item: Var, is_owned: bool, stays_borrowed: bool) -> Self {
        let (held, next, item) = (holder(item), next_of(item), variable(item));
        if is_owned {
            Self {
                declare: quote!(let mut #held = #held;),
                borrow: quote!(let #item = &#held;),
                advance: quote!(#held = #next;),
                value: quote!(#held),
            }
        } else if stays_borrowed {
            Self {
                declare: quote!(let mut #item = #item;),
                borrow: TokenStream::new(),
                advance: quote!(#item = #next;),
                value: quote!(__fm::value(#item)),
            }
        } else {
            Self {
                declare: quote!(let mut #held = __fm::None;),
                borrow: quote!(let #item = #held.as_ref().unwrap_or(#item);),
                advance: quote!(#held = __fm::Some(#next);),
                value: quote!(__fm::value(#item)),
            }
        }
    }
}
