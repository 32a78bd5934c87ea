//! The function for one group of rules. A rule whose result goes back to the same group loops,
//! and takes no depth.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::firing::{Firing, root_list};
use crate::emit::formats::{Lists, atom, constant};
use crate::emit::handed::bound_in_place;
use crate::emit::search::{self, variable};
use crate::emit::{ident, number, tuple};
use crate::plan::rules::{Group, Terms, arguments};
use crate::tree::format::{List, Piece, PieceKind};
use crate::tree::{Atom, Kind, Pat};

impl Emitter<'_> {
    pub(super) fn function(&self, index: usize) -> TokenStream {
        let (group, name, this) = (&self.groups[index], self.name(index), &self.this);
        let (parameters, result, body) = match &group.terms {
            Terms::Call(head, arity) => (
                arguments(*arity).into_iter().map(variable).collect(),
                quote!(__fm::Value),
                self.on_arguments(index, head, *arity),
            ),
            _ => (
                vec![ident("term")],
                quote!(__fm::Option<__fm::Value>),
                self.on_term(index),
            ),
        };
        quote! {
            fn #name(&#this, run: __fm::Rewriter<'_>, #(#parameters: &__fm::Value),*) -> __fm::Result<#result, __fm::RuleError> {
                let __fm::Some(run) = run.deeper() else {
                    return run.on_new_stack(|run| #this.#name(run, #(#parameters),*));
                };
                #body
            }
        }
    }

    /// The search of a group. `finish` writes what a rule does with its format once it has fired.
    fn search(
        &self,
        group: &Group,
        before: &TokenStream,
        finish: &dyn Fn(&Lists, &Piece) -> TokenStream,
    ) -> TokenStream {
        let has_code = |arm: &crate::tree::input::Arm| arm.has_code() || arm.has_calls();
        let runs_code = group
            .rules
            .iter()
            .map(|&rule| &self.set.rules[rule])
            .any(|rule| {
                has_code(&rule.arm)
                    || rule
                        .with
                        .iter()
                        .flat_map(|with| self.set.transforms_at(rule, &with.head))
                        .any(|it| has_code(&it.arm))
            });
        let fire = |arm: usize, values: Vec<TokenStream>| {
            let (handed, rule) = (&group.plan.handed[arm], group.rules[arm]);
            let (names, Firing { statements, format }) = (
                bound_in_place(handed, &values),
                self.firing(rule, &handed.names, before),
            );
            let finish = finish(
                &Lists {
                    names: &handed.names,
                    rewrite: Some(&|lists, list| self.rewritten(lists, list)),
                },
                &format,
            );
            quote!(#names #statements #finish)
        };
        let (prepare, search) = (
            runs_code.then(|| quote!(run.before_rust_code();)),
            search::until_first(&group.plan, &fire),
        );
        quote!(#prepare #search)
    }

    fn on_term(&self, index: usize) -> TokenStream {
        let group = &self.groups[index];
        let finish = |lists: &Lists, format: &Piece| match root_list(format) {
            Some(list) if self.group_for(&list) == Some(index) => {
                let term = lists.built(&list);
                quote!(return __fm::Ok(__fm::Outcome::Again(#term));)
            }
            _ => {
                let term = lists.value(format);
                quote!(return __fm::Ok(__fm::Outcome::Done(#term));)
            }
        };
        let search = self.search(group, &quote!(__fm::value(subject)), &finish);
        let unmatched = match group.terms {
            Terms::Atoms => None,
            Terms::All => Some(self.written_heads())
                .map(|heads| quote!(run.unmatched_among(subject, &[#(#heads),*]);)),
            _ => Some(quote!(run.unmatched(|| __fm::value(subject));)),
        };
        quote!(__fm::settle(term, |subject| { #search #unmatched __fm::Ok(__fm::Outcome::Unmatched) }))
    }

    fn on_arguments(&self, index: usize, head: &str, arity: usize) -> TokenStream {
        let group = &self.groups[index];
        let items: Vec<_> = arguments(arity).into_iter().map(variable).collect();
        let again =
            |format: &Piece| root_list(format).filter(|list| self.group_for(list) == Some(index));
        let formats = group
            .rules
            .iter()
            .map(|&rule| self.set.rules[rule].arm.body.formats()[0]);
        let loops: Vec<_> = formats
            .enumerate()
            .filter_map(|(arm, format)| Some((arm, again(format)?)))
            .collect();
        let is_borrowed = self.borrowed_arguments(group, &loops, arity);

        let finish = |lists: &Lists, format: &Piece| {
            let Some(list) = again(format) else {
                if let Some(call) = root_list(format).and_then(|list| self.called(lists, &list)) {
                    return quote!(return #call;);
                }
                let term = lists.value(format);
                return quote!(return __fm::Ok(#term););
            };
            let next = list.pieces[1..]
                .iter()
                .zip(&is_borrowed)
                .map(|(piece, &is_borrowed)| match &piece.kind {
                    PieceKind::Name(name, _) if is_borrowed => quote!(#name),
                    PieceKind::Atom(literal) if is_borrowed => constant(literal),
                    _ => lists.value(piece),
                });
            let next = tuple(next);
            quote!(break 'again #next;)
        };
        let head = atom(&Atom::Symbol(head.to_owned()));
        let term = quote!(__fm::list([#head, #(__fm::value(#items)),*]));
        let (search, cells) = (self.search(group, &term, &finish), number(arity + 1));
        let body = quote!(#search return __fm::Ok(run.left_alone(#term, #cells)););
        if loops.is_empty() {
            return body;
        }
        let (mut declare, mut borrow, mut advance, mut next) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (item, is_borrowed) in items.iter().zip(is_borrowed) {
            let (holder, new) = (
                ident(format_args!("held_{item}")),
                ident(format_args!("next_{item}")),
            );
            declare.push(if is_borrowed {
                quote!(let mut #item = #item;)
            } else {
                quote!(let mut #holder = __fm::None;)
            });
            borrow.extend(
                (!is_borrowed).then(|| quote!(let #item = #holder.as_ref().unwrap_or(#item);)),
            );
            advance.push(if is_borrowed {
                quote!(#item = #new;)
            } else {
                quote!(#holder = __fm::Some(#new);)
            });
            next.push(new);
        }
        let next = tuple(next);
        quote!(#(#declare)* loop { #(#borrow)* let #next = 'again: { #body }; #(#advance)* })
    }

    /// Which arguments stay references round after round: those that only ever get a constant,
    /// or a part of another such argument.
    fn borrowed_arguments(
        &self,
        group: &Group,
        loops: &[(usize, List)],
        arity: usize,
    ) -> Vec<bool> {
        let mut is_borrowed = vec![true; arity];
        loop {
            let stays = |position: usize| {
                loops.iter().all(|(arm, list)| match &list.pieces[position + 1].kind {
                    PieceKind::Atom(literal) => literal.is_constant(),
                    PieceKind::Name(name, _) => {
                        let rule = &self.set.rules[group.rules[*arm]];
                        let binds = |pat: &Pat| matches!(&pat.kind, Kind::Bind(binder, _) if binder.name == *name);
                        let patterns = rule.arm.pattern.arguments().unwrap_or_default().iter().filter(|pat| pat.is_counted());
                        rule.with.is_empty()
                            && Lists::plain(&group.plan.handed[*arm].names).is_item(name)
                            && patterns.zip(&is_borrowed).all(|(pat, &is_borrowed)| is_borrowed || !pat.contains(&binds))
                    }
                    _ => false,
                })
            };
            let now: Vec<_> = (0..arity).map(stays).collect();
            if now == is_borrowed {
                return now;
            }
            is_borrowed = now;
        }
    }
}
