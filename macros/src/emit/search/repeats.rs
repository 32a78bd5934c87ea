//! The repetitions that need no stack: those whose body has one result, and whose earlier rounds
//! are never wanted again or can be found by counting back.

use proc_macro2::TokenStream;
use quote::quote;

use super::scope::{Jump, Scope};
use super::{Block, End, Search};
use crate::emit::{ident, number, tuple};
use crate::plan::operand::{Operand, Var};
use crate::plan::step::{Carried, Repeat, Step, has_one_result};
use crate::tree::Notation;

pub fn is_plain(repeat: &Repeat) -> bool {
    has_one_result(&repeat.body)
        && (repeat.is_fewest_first() || (repeat.stride.is_some() && repeat.carried.len() == 1))
}

pub fn each(repeat: &Repeat, part: fn(&Carried) -> Var) -> Vec<Var> {
    repeat.carried.iter().map(part).collect()
}

pub fn operands(vars: &[Var]) -> Vec<Operand> {
    vars.iter().map(|&var| var.into()).collect()
}

impl<'p> Search<'p> {
    fn visit(&mut self, repeat: &Repeat, at: Var, scope: &Scope) -> Option<TokenStream> {
        let (memo, at) = (self.var(repeat.memo?), self.var(at));
        Some(self.fail_if(&quote!(!#memo.visit(#at)), scope))
    }

    /// Takes rounds for as long as they match, and runs `between` before each.
    fn rounds(
        &mut self,
        repeat: &Repeat,
        scope: &Scope,
        between: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let current: Vec<_> = repeat
            .carried
            .iter()
            .map(|carried| self.var(carried.current))
            .collect();
        let first: Vec<_> = repeat
            .carried
            .iter()
            .map(|carried| self.value(&carried.first))
            .collect();
        let entry = if repeat.needs_a_round {
            None
        } else {
            self.visit(repeat, repeat.carried[0].current, scope)
        };
        let (label, between) = (self.label("round"), between(self));
        let mut inner = scope.round(Jump::leave_loop(&label, scope.depth));
        let round = self.scoped(|search| {
            let body = search.statements(&repeat.body, &mut inner);
            let visit = search.visit(repeat, repeat.carried[0].next, &inner);
            let next = repeat
                .carried
                .iter()
                .map(|carried| search.var(carried.next));
            quote!(#body #visit #(#current = #next;)*)
        });
        let label = self.declared(&label);
        // Rust infers types from top to bottom, so a round must fill a log above where it is read.
        let rounds = if between.is_empty() || repeat.carried.len() == 1 {
            quote!(#label loop { #between #round })
        } else {
            quote! {
                let mut wants_round = false;
                #label loop { if wants_round { #round } wants_round = true; #between }
            }
        };
        quote!(#(let mut #current = #first;)* #entry #rounds)
    }

    pub(super) fn possessive_repeat(&mut self, repeat: &Repeat, scope: &mut Scope) -> TokenStream {
        let Carried { current, last, .. } = repeat.carried[0];
        self.names.get_mut().name_like(current, last);
        let rounds = self.rounds(repeat, scope, |_| TokenStream::new());
        let (first, current) = (
            self.value(&repeat.carried[0].first),
            self.var(repeat.carried[0].current),
        );
        let check = repeat
            .needs_a_round
            .then(|| self.fail_if(&quote!(#current.is_at(#first)), scope));
        let last = self.assign(
            &each(repeat, |it| it.last),
            &operands(&each(repeat, |it| it.current)),
            scope,
        );
        quote!(#rounds #check #last)
    }

    pub(super) fn plain_repeat(
        &mut self,
        repeat: &Repeat,
        rest: &[Step],
        scope: &Scope,
        end: End<'_, 'p>,
    ) -> Block {
        let (last, current) = (each(repeat, |it| it.last), each(repeat, |it| it.current));
        if repeat.is_fewest_first() {
            let go_on = |search: &mut Self, fail| {
                let mut inner = scope.branch(fail);
                let last = search.assign(&last, &operands(&current), &mut inner);
                search.steps(rest, inner, end).after(&last)
            };
            return Block::open(self.rounds(repeat, scope, |search| {
                search.labelled("enough", scope.depth, go_on)
            }));
        }
        let is_list = self.plan.notation == Notation::List;
        let rounds = if !is_list && repeat.takes_anything() && repeat.memo.is_none() {
            let (first, most) = (self.value(&repeat.carried[0].first), self.var(current[0]));
            quote!(let #most = #first.end();)
        } else {
            self.rounds(repeat, scope, |_| TokenStream::new())
        };
        let back = ident(if is_list { "back_from" } else { "steps_back" });
        let (first, stride) = (
            self.value(&repeat.carried[0].first),
            number(repeat.stride.unwrap_or(1)),
        );
        let (label, most) = (
            self.label("back"),
            tuple(current.iter().map(|&var| self.var(var))),
        );
        let at = self.var(last[0]);
        let mut inner = scope.round(Jump::continue_at(&label, scope.depth));
        let check = repeat
            .needs_a_round
            .then(|| self.fail_if(&quote!(#at.is_at(#first)), &inner));
        let pattern = if check.is_some() {
            quote!(#at)
        } else {
            self.define(&last, &mut inner)
        };
        let body = self.steps(rest, inner, end).tokens;
        let label = self.declared(&label);
        Block::open(
            quote!(#rounds #label for #pattern in #first.#back(#most, #stride) { #check #body }),
        )
    }
}
