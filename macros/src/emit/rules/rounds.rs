//! Rules that end by calling their own group, which is then a loop.
//!
//! The call may stand inside lists that no rule rewrites, as in `(s (+ ?x ?y))`. Those are built
//! first, around a hole. They count toward the depth as if the call were made, but take no stack.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::firing::root_list;
use super::ownership::{argument_patterns, binds};
use crate::emit::formats::{Lists, constant};
use crate::emit::{number, tuple};
use crate::tree::format::{List, Piece, PieceKind};

pub struct Round {
    /// The lists around the call, outermost first, each with the position of the next.
    pub around: Vec<(List, usize)>,
    call: List,
}

impl Round {
    /// Goes round again. The arguments that are not `is_borrowed` go as values.
    pub fn statements(&self, lists: &Lists, is_borrowed: &[bool]) -> TokenStream {
        let argument = |(piece, &is_borrowed): (&Piece, _)| match &piece.kind {
            PieceKind::Name(name, _) if is_borrowed => quote!(#name),
            PieceKind::Atom(literal) if is_borrowed => constant(literal),
            _ => lists.value(piece),
        };
        let next = tuple(self.call.pieces[1..].iter().zip(is_borrowed).map(argument));
        if self.around.is_empty() {
            return quote!(break 'again #next;);
        }
        let wraps = self.around.iter().map(|(list, hole)| {
            let items = list.pieces.iter().enumerate().map(|(index, piece)| {
                if index == *hole {
                    quote!(__fm::Value::nil())
                } else {
                    lists.value(piece)
                }
            });
            let hole = number(*hole);
            quote!(spine.wrap([#(#items),*], #hole);)
        });
        quote! {
            #(#wraps)*
            let next = #next;
            run = run.one_level_down()?;
            break 'again next;
        }
    }
}

impl Emitter<'_> {
    /// The round that `format` starts, if the last thing that it rewrites is a call of `group`.
    pub(super) fn round(&self, group: usize, format: &Piece) -> Option<Round> {
        let (mut around, mut list) = (Vec::new(), root_list(format)?);
        while list.is_quoted || self.group_for(&list) != Some(group) {
            let is_inert = self.group_for(&list).is_none()
                && list.head().is_some_and(|it| !self.by_head.contains_key(it));
            if !is_inert || list.arguments().is_none() {
                return None;
            }
            let mut pieces = list.pieces.iter().enumerate().rev();
            let (hole, inner) = pieces.find_map(|(index, piece)| match &piece.kind {
                PieceKind::List(inner) => Some((index, inner.clone())),
                _ => None,
            })?;
            around.push((std::mem::replace(&mut list, inner), hole));
        }
        Some(Round { around, call: list })
    }

    /// Which arguments stay references round after round: those that only ever get a constant,
    /// or a part of another such argument. `rounds` go with the numbers of their arms.
    pub(super) fn borrowed_arguments(
        &self,
        index: usize,
        rounds: &[(usize, Round)],
        arity: usize,
    ) -> Vec<bool> {
        let group = &self.groups[index];
        let is_lent = |position| !self.owned.contains(&(index, position));
        let mut is_borrowed: Vec<_> = (0..arity).map(is_lent).collect();
        loop {
            let is_reference = |arm: usize, piece: &Piece| match &piece.kind {
                PieceKind::Atom(literal) => literal.is_constant(),
                PieceKind::Name(name, _) => {
                    let rule = &self.set.rules[group.rules[arm]];
                    let mut patterns = argument_patterns(rule).zip(&is_borrowed);
                    rule.with.is_empty()
                        && Lists::plain(&group.plan.handed[arm].names).is_item(name)
                        && patterns.all(|(pat, &lent)| lent || !binds(pat, &|it| it == name))
                }
                _ => false,
            };
            let stays = |position: usize| {
                is_borrowed[position]
                    && (rounds.iter())
                        .all(|(arm, round)| is_reference(*arm, &round.call.pieces[position + 1]))
            };
            let now: Vec<_> = (0..arity).map(stays).collect();
            if now == is_borrowed {
                return now;
            }
            is_borrowed = now;
        }
    }
}
