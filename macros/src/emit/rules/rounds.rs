//! Rules that end by calling their own group, which is then a loop.
//!
//! The call may stand inside lists that no rule rewrites, as in `(s (+ ?x ?y))`. Those are built
//! first, around a hole. They count toward the depth as if the call were made, but take no stack.
//!
//! Where such a list is one that the pattern took apart, as `(s ?x)` is in `(+ (s ?x) ?y)`, it is
//! *carried*: if no one else holds its cells, they become the result's, and nothing is built or freed.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::passing::{Passing, argument_patterns, binds, holder};
use crate::emit::formats::Lists;
use crate::emit::{ident, number, tuple};
use crate::plan::rules::arguments;
use crate::tree::format::{List, Piece, PieceKind};
use crate::tree::input::Rule;
use crate::tree::{Kind, Pat};

pub struct Round {
    /// The lists around the call, outermost first, each with the position of the next.
    pub around: Vec<(List, usize)>,
    call: List,
}

fn name_of(piece: &Piece) -> Option<&Ident> {
    match &piece.kind {
        PieceKind::Name(name, _) => Some(name),
        _ => None,
    }
}

/// The elements of a proper list pattern of fixed length.
fn elements(pat: &Pat) -> Option<&[Pat]> {
    match &pat.unnamed().kind {
        Kind::List(elements, None) if elements.iter().all(Pat::is_element) => Some(elements),
        _ => None,
    }
}

fn is_named(pat: &Pat, name: &Ident) -> bool {
    matches!(&pat.kind, Kind::Bind(binder, inner) if binder.name == *name || is_named(inner, name))
}

/// The indices that lead from `pat` to the element of this name.
fn path(pat: &Pat, name: &Ident) -> Option<Vec<usize>> {
    if is_named(pat, name) {
        return Some(Vec::new());
    }
    let mut all = elements(pat)?.iter().enumerate();
    all.find_map(|(index, inner)| Some([vec![index], path(inner, name)?].concat()))
}

impl Round {
    /// Whether the innermost list around the call is the argument at `position`, apart from the
    /// element that is passed on in its place.
    fn carries(&self, rule: &Rule, position: usize) -> bool {
        let pattern = argument_patterns(rule).nth(position).and_then(elements);
        let (Some((list, hole)), Some(pattern)) = (self.around.last(), pattern) else {
            return false;
        };
        let is_same = |(index, (pat, piece)): (usize, (&Pat, &Piece))| {
            let piece = if index == *hole {
                &self.call.pieces[position + 1]
            } else {
                piece
            };
            match (&pat.kind, &piece.kind) {
                (Kind::Atom(matched), PieceKind::Atom(built)) => {
                    index != *hole && matched.as_symbol().is_some() && matched == built
                }
                (_, PieceKind::Name(name, _)) => is_named(pat, name),
                _ => false,
            }
        };
        pattern.len() == list.pieces.len()
            && pattern.iter().zip(&list.pieces).enumerate().all(is_same)
    }
}

impl Emitter<'_> {
    /// The round that a rule starts, if the last thing that it rewrites is a call of `group`.
    pub(super) fn round(&self, group: usize, rule: usize) -> Option<Round> {
        let (mut around, mut list) = (Vec::new(), self.recipes[rule].root_list()?);
        while self.group_for(&list) != Some(group) {
            if !self.is_inert(&list) || list.arguments().is_none() {
                return None;
            }
            let mut pieces = list.pieces.iter().enumerate().rev();
            let (hole, inner) = pieces.find_map(|(index, piece)| match &piece.kind {
                PieceKind::List(inner) if self.works(piece) => Some((index, inner.clone())),
                _ => None,
            })?;
            around.push((std::mem::replace(&mut list, inner), hole));
        }
        self.set.rules[rule]
            .part
            .is_none()
            .then_some(Round { around, call: list })
    }

    /// Each with the number of its arm.
    pub(super) fn rounds(&self, group: usize) -> Vec<(usize, Round)> {
        let rules = self.groups[group].rules.iter().enumerate();
        rules
            .filter_map(|(arm, &rule)| Some((arm, self.round(group, rule)?)))
            .collect()
    }

    pub(super) fn is_carried(&self, group: usize, position: usize) -> bool {
        self.rounds(group).iter().any(|(arm, round)| {
            let rule = &self.set.rules[self.groups[group].rules[*arm]];
            self.may_consume(group, rule) && round.carries(rule, position)
        })
    }

    /// Whether `piece` outlasts a round: a constant, or a part of an argument that is lent.
    fn lasts(&self, group: usize, arm: usize, passing: &[Passing], piece: &Piece) -> bool {
        let Some(name) = name_of(piece) else {
            return self.reference(&Lists::plain(&[]), piece).is_some();
        };
        let (rule, plan) = (self.groups[group].rules[arm], &self.groups[group].plan);
        let rule = &self.set.rules[rule];
        let binding = argument_patterns(rule)
            .zip(passing)
            .find(|(pat, _)| binds(pat, &|it| it == name));
        rule.with.is_empty()
            && Lists::plain(&plan.handed[arm].names).is_item(name)
            && binding.is_some_and(|(_, &passing)| passing == Passing::Lent)
    }

    /// An argument stays lent only if every round gives it something that lasts.
    pub(super) fn hold_what_rounds_make(
        &self,
        group: usize,
        mut passing: Vec<Passing>,
    ) -> Vec<Passing> {
        let rounds = self.rounds(group);
        loop {
            let is_made = |&position: &usize| {
                let lasts = |(arm, round): &(usize, Round)| {
                    self.lasts(group, *arm, &passing, &round.call.pieces[position + 1])
                };
                passing[position] == Passing::Lent && !rounds.iter().all(lasts)
            };
            match (0..passing.len()).find(is_made) {
                Some(position) => passing[position] = Passing::Held,
                None => return passing,
            }
        }
    }

    /// Goes round again.
    pub(super) fn again(
        &self,
        group: usize,
        arm: usize,
        round: &Round,
        lists: &Lists,
    ) -> TokenStream {
        let (rule, passing) = (
            &self.set.rules[self.groups[group].rules[arm]],
            &self.passing[group],
        );
        let (items, moved) = (arguments(passing.len()), self.moved(group, arm));
        let is_held =
            |position: usize| passing[position] == Passing::Held && self.may_consume(group, rule);
        let carried = (0..passing.len()).find(|&it| is_held(it) && round.carries(rule, it));

        // What is made of the argument's own holder, which must then come after all that borrows it.
        let consumed = |position: usize, piece: &Piece| {
            let (name, held) = (
                name_of(piece).filter(|_| is_held(position))?,
                holder(items[position]),
            );
            if let Some((list, hole)) = round.around.last().filter(|_| carried == Some(position)) {
                let (length, hole) = (number(list.pieces.len()), number(*hole));
                return Some(quote!(spine.carry::<#length>(#held, #hole)));
            }
            let is_taken = moved
                .iter()
                .any(|(other, from)| *from == position && other != name);
            let path = path(argument_patterns(rule).nth(position)?, name).filter(|_| !is_taken)?;
            let path = path.into_iter().map(number);
            Some(quote!(#held #(.element(#path))*))
        };
        let made = |position: usize, piece: &Piece| match self.reference(lists, piece) {
            Some(reference) if self.lasts(group, arm, passing, piece) => {
                passing[position].of_reference(reference)
            }
            _ => passing[position].of_value(lists.value(piece)),
        };
        let pieces = || round.call.pieces[1..].iter().enumerate();
        let consumed: Vec<_> = pieces()
            .map(|(position, it)| consumed(position, it))
            .collect();
        let mut first = TokenStream::new();
        let next = pieces().map(|(position, piece)| {
            if let Some(consumed) = &consumed[position] {
                return consumed.clone();
            }
            let value = made(position, piece);
            let is_moved = moved.iter().any(|(name, _)| Some(name) == name_of(piece));
            let is_safe = is_moved || self.lasts(group, arm, passing, piece);
            // Anything else may borrow a holder, or be rewritten at the present depth.
            if is_safe || (round.around.is_empty() && consumed.iter().all(Option::is_none)) {
                return value;
            }
            let name = ident(format_args!("next{}", position + 1));
            first.extend(quote!(let #name = #value;));
            quote!(#name)
        });
        let next = tuple(next.collect::<Vec<_>>());
        let built = &round.around[..round.around.len() - usize::from(carried.is_some())];
        let wraps = built.iter().map(|(list, hole)| wrap(lists, list, *hole));
        let deeper = (!round.around.is_empty()).then(|| quote!(run = run.one_level_down()?;));
        quote!(#(#wraps)* #first #deeper break 'again #next;)
    }
}

fn wrap(lists: &Lists, list: &List, hole: usize) -> TokenStream {
    let items = list.pieces.iter().enumerate().map(|(index, piece)| {
        if index == hole {
            quote!(__fm::Value::nil())
        } else {
            lists.value(piece)
        }
    });
    let hole = number(hole);
    quote!(spine.wrap([#(#items),*], #hole);)
}
