//! The body of a group that takes a whole term, and keeps an operator's list in normal form.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::firing::Template;
use super::functions::Searched;
use crate::emit::formats::Lists;
use crate::emit::{ident, number};
use crate::plan::operand::Operand;
use crate::plan::rules::{Operands, Terms, reach};
use crate::tree::Extent;
use crate::tree::format::{List, Piece, PieceKind};

fn is_name(piece: &Piece, name: &Ident) -> bool {
    matches!(&piece.kind, PieceKind::Name(used, _) if used == name)
}

impl Emitter<'_> {
    pub(super) fn on_term(&self, group: usize) -> (TokenStream, TokenStream) {
        let terms = &self.groups[group].terms;
        if let Some(operator) = terms.head().and_then(|head| self.operator(head))
            && let Some(operands) = self.groups[group].operands
        {
            return self.on_operands(group, &operator, operands);
        }
        let finish = |arm: usize, lists: &Lists| {
            let parts = self.recipes[self.groups[group].rules[arm]].parts(lists);
            let outcome = self.outcome(group, arm, lists);
            quote!(#parts #outcome)
        };
        let before = Template::of(&ident("subject"));
        let Searched { constants, search } = self.search(group, &before, &|_| None, &finish);
        let heads = self.set.operators.iter().map(|it| it.head.as_str());
        let heads = heads.filter(|&head| *terms == Terms::All || terms.head() == Some(head));
        let operators = heads.filter_map(|head| self.operator(head));
        let unmatched = match terms {
            Terms::All => Some(self.written_heads())
                .map(|heads| quote!(run.unmatched_among(subject, &[#(#heads),*]);)),
            Terms::Headed(_) if !self.groups[group].rules.is_empty() => {
                Some(quote!(run.unmatched(|| __fm::value(subject));))
            }
            _ => None,
        };
        let body = quote! {
            __fm::settle(term, |subject| {
                #(if let __fm::Some(outcome) = #operators.arrange(run, subject)? {
                    return __fm::Ok(outcome);
                })*
                #search
                #unmatched
                __fm::Ok(__fm::Outcome::Unmatched)
            })
        };
        (constants, body)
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

    /// The result of a rule, and whether `group` has yet to rewrite its root.
    fn term(&self, group: usize, arm: usize, lists: &Lists) -> (TokenStream, bool) {
        let recipe = &self.recipes[self.groups[group].rules[arm]];
        match recipe.root_list() {
            Some(list) if self.group_for(&list) == Some(group) => (lists.built(&list), true),
            _ => (lists.value(&recipe.result), false),
        }
    }

    /// Returns the `Outcome` of a rule.
    fn outcome(&self, group: usize, arm: usize, lists: &Lists) -> TokenStream {
        let give = |term: &TokenStream, is_due: bool| {
            let outcome = ident(if is_due { "Again" } else { "Done" });
            quote!(return __fm::Ok(__fm::Outcome::#outcome(#term));)
        };
        let rule = &self.set.rules[self.groups[group].rules[arm]];
        let (term, is_due) = self.term(group, arm, lists);
        let Some(part) = &rule.part else {
            return give(&term, is_due);
        };
        let (name, others) = (ident("part"), part.earlier.iter().chain([&part.others]));
        let kind = PieceKind::Name(name.clone(), Extent::Element);
        let span = rule.arm.pattern.span;
        let PieceKind::List(whole) = rule.around_own_format(Piece { span, kind }).kind else {
            return give(&term, is_due);
        };
        let rewritten = if is_due {
            self.rewrite(Some(group), &quote!(part))
        } else {
            quote!(part)
        };
        let lists = Lists {
            moves: &[(name, rewritten)],
            ..*lists
        };
        let (alone, built) = (give(&quote!(part), is_due), lists.built(&whole));
        let joined = match self.group_for(&whole) {
            Some(own) if own == group => give(&built, true),
            other => {
                let done = give(&self.rewrite(other, &quote!(term)), false);
                quote!(let term = #built; #done)
            }
        };
        quote! {
            let part = #term;
            if #(#others.is_empty())&&* { #alone }
            #joined
        }
    }

    /// The name on the last gap of an arm, which stands for the places of the arguments that it took.
    fn gap(&self, group: usize, arm: usize) -> Option<&Ident> {
        let mut names = self.groups[group].plan.handed[arm].names.iter();
        if let Some(part) = &self.set.rules[self.groups[group].rules[arm]].part {
            return Some(&part.others);
        }
        let gap = names.find(|named| matches!(named.value, Operand::Array(_)));
        gap.map(|named| &named.name)
    }

    /// Rules that each take a few arguments, wherever they lie, edit one set of `Operands`.
    fn on_operands(
        &self,
        group: usize,
        operator: &TokenStream,
        operands: Operands,
    ) -> (TokenStream, TokenStream) {
        let others = |arm: usize| {
            let part = self.set.rules[self.groups[group].rules[arm]].part.iter();
            let (earlier, gap) = (
                part.filter_map(|it| it.earlier.as_ref()),
                self.gap(group, arm)?,
            );
            Some(
                quote!(#(let #earlier = operands.earlier(&#earlier);)* let #gap = operands.others(&#gap);),
            )
        };
        let finish = |arm: usize, lists: &Lists| {
            let parts = self.recipes[self.groups[group].rules[arm]].parts(lists);
            if let Some(replace) = self.replacement(group, arm, lists) {
                return quote!(#parts #replace);
            }
            let spend = self
                .gap(group, arm)
                .map(|gap| quote!(run.spend(#gap.len())?;));
            let (others, outcome) = (others(arm), self.outcome(group, arm, lists));
            quote!(#others #spend #parts #outcome)
        };
        let before = Template::made_by(&quote!(operands.term()));
        let Searched { constants, search } = self.search(group, &before, &others, &finish);
        let (this, name) = (&self.this, self.name(group));
        let operands = match operands {
            Operands::Sorted => quote! {
                __fm::Operands::searched_by(&operator, run, __fm::Searcher::new(#this, Self::#name as *const ()))
            },
            Operands::InOrder(widest) => {
                let widest = number(widest);
                quote!(operator.neighbours(run, #widest))
            }
        };
        let body = quote! {
            let operator = #operator;
            __fm::settle(term, |subject| {
                let mut operands = #operands;
                let mut outcome = operands.load(subject)?;
                loop {
                    if let __fm::Some(outcome) = outcome {
                        return __fm::Ok(outcome);
                    }
                    let replacement = 'again: { #search break 'again __fm::None; };
                    outcome = operands.replace(subject, replacement)?;
                }
            })
        };
        (constants, body)
    }

    /// Goes round again, if the rule leaves the other arguments where they are.
    fn replacement(&self, group: usize, arm: usize, lists: &Lists) -> Option<TokenStream> {
        let index = self.groups[group].rules[arm];
        let (gap, recipe, number) = (self.gap(group, arm)?, &self.recipes[index], number(arm));
        let replace = |how: &str, term: &TokenStream| {
            let how = ident(how);
            quote!(break 'again __fm::Some(__fm::Replacement::#how(#number, &#gap, #term));)
        };
        if self.set.rules[index].part.is_some() {
            let (term, is_due) = self.term(group, arm, lists);
            if !is_due {
                return Some(replace("rewritten", &term));
            }
            let alone = replace("built", &quote!(part));
            let among_others = replace("rewritten", &self.rewrite(Some(group), &quote!(part)));
            return Some(quote! {
                let part = #term;
                if operands.is_all(#gap.len()) { #alone }
                #among_others
            });
        }
        let list = recipe
            .root_list()
            .filter(|it| self.group_for(it) == Some(group))?;
        let mut pieces = list.pieces.clone();
        pieces.retain(|piece| !is_name(piece, gap));
        let keeps_others = recipe.uses(gap) == 1 && pieces.len() < list.pieces.len();
        (keeps_others && list.tail.is_none())
            .then(|| replace("built", &lists.built(&List::of(pieces))))
    }
}
