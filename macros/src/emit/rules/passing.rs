//! How a group takes each argument. A term that is built and then kept is moved, since cloning and
//! dropping it would each be an atomic write, and a list that a loop would copy gives up its cells.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::recipes::Recipe;
use crate::emit::formats::Lists;
use crate::emit::ident;
use crate::emit::search::variable;
use crate::plan::operand::Var;
use crate::plan::rules::{Terms, arguments};
use crate::plan::step::{Step, has_one_result};
use crate::tree::format::{Piece, PieceKind};
use crate::tree::input::Rule;
use crate::tree::{Kind, Pat};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// `&Value`
    Lent,
    /// `Value`
    Owned,
    /// `Held`, which is either.
    Held,
}

impl Passing {
    pub fn parameter(self, item: Var) -> (Ident, TokenStream) {
        match self {
            Self::Lent => (variable(item), quote!(&__fm::Value)),
            Self::Owned => (holder(item), quote!(__fm::Value)),
            Self::Held => (holder(item), quote!(__fm::Held<'_>)),
        }
    }

    /// Gives the search its reference.
    pub fn lend(self, item: Var) -> Option<TokenStream> {
        let (holder, item) = (holder(item), variable(item));
        match self {
            Self::Lent => None,
            Self::Owned => Some(quote!(let #item = &#holder;)),
            Self::Held => Some(quote!(let #item = #holder.get();)),
        }
    }

    /// The argument's last use, as a `Value`.
    pub fn into_value(self, item: Var) -> TokenStream {
        let (holder, item) = (holder(item), variable(item));
        match self {
            Self::Lent => quote!(__fm::value(#item)),
            Self::Owned => quote!(#holder),
            Self::Held => quote!(#holder.into_value()),
        }
    }

    pub fn of_reference(self, reference: TokenStream) -> TokenStream {
        match self {
            Self::Lent => reference,
            Self::Owned => quote!(__fm::value(#reference)),
            Self::Held => quote!(__fm::Held::lent(#reference)),
        }
    }

    pub fn of_value(self, value: TokenStream) -> TokenStream {
        match self {
            Self::Lent => quote!(&#value),
            Self::Owned => value,
            Self::Held => quote!(__fm::Held::owned(#value)),
        }
    }
}

/// The variable that owns the argument that `item` refers to.
pub fn holder(item: Var) -> Ident {
    ident(format_args!("held_{}", variable(item)))
}

pub fn argument_patterns(rule: &Rule) -> impl Iterator<Item = &Pat> {
    let all = rule.arm.pattern.arguments().unwrap_or_default();
    all.iter().filter(|pat| pat.is_counted())
}

pub fn binds(pat: &Pat, is_wanted: &dyn Fn(&Ident) -> bool) -> bool {
    pat.contains(&|pat| matches!(&pat.kind, Kind::Bind(binder, _) if is_wanted(&binder.name)))
}

/// Whether `step` keeps a table or stack, which may borrow the subject until it is dropped.
fn keeps_state(step: &Step) -> bool {
    match step {
        Step::Op(_) | Step::Arms(_) | Step::Accept(_) | Step::Once(_) | Step::Not(_) => false,
        Step::Alt(alt) => !alt.branches.iter().all(|it| has_one_result(&it.steps)),
        _ => true,
    }
}

impl Emitter<'_> {
    /// Whether nothing that the group's search makes still borrows an argument after its last use.
    pub(super) fn lets_go(&self, group: usize) -> bool {
        let plan = &self.groups[group].plan;
        !plan.locals.uses_scratch && !plan.steps.iter().any(|it| it.contains(&keeps_state))
    }

    /// Whether `rule` may use up an argument. Rust code might keep a borrow.
    pub(super) fn may_consume(&self, group: usize, rule: &Rule) -> bool {
        !self.set.runs_code(rule) && rule.with.is_empty() && self.lets_go(group)
    }

    /// Each argument of each call in `recipe`, with the group and position that it goes to.
    fn passed_by<'p>(&self, recipe: &'p Recipe) -> Vec<((usize, usize), &'p Piece)> {
        let mut passed = Vec::new();
        for piece in recipe.pieces() {
            if let PieceKind::List(list) = &piece.kind
                && let Some(group) = self.direct_call(list)
            {
                passed.extend((0..).map(|index| (group, index)).zip(&list.pieces[1..]));
            }
        }
        passed
    }

    pub(super) fn choose_passing(&self) -> Vec<Vec<Passing>> {
        let mut fresh = HashSet::new();
        for recipe in &self.recipes {
            let passed = self.passed_by(recipe).into_iter();
            fresh.extend(passed.filter(|(_, it)| recipe.is_fresh(it)).map(|it| it.0));
        }
        let for_group = |group: usize| {
            let Terms::Call(_, arity) = self.groups[group].terms else {
                return Vec::new();
            };
            let first_choice = |position| {
                let is_fresh = fresh.contains(&(group, position));
                if is_fresh && self.is_carried(group, position) {
                    Passing::Held
                } else if is_fresh && self.is_kept(group, position) {
                    Passing::Owned
                } else {
                    Passing::Lent
                }
            };
            self.hold_what_rounds_make(group, (0..arity).map(first_choice).collect())
        };
        (0..self.groups.len()).map(for_group).collect()
    }

    /// Whether owning an argument pays. It does not if the group recurses into its parts.
    fn is_kept(&self, group: usize, position: usize) -> bool {
        let is_walked = |index: usize| {
            let (rule, passed) = (&self.set.rules[index], self.passed_by(&self.recipes[index]));
            let is_passed = |name: &Ident| {
                let mut pieces = passed.iter().map(|(_, piece)| &piece.kind);
                pieces.any(|kind| matches!(kind, PieceKind::Name(used, _) if used == name))
            };
            (argument_patterns(rule).nth(position).map(Pat::unnamed))
                .is_some_and(|pat| matches!(pat.kind, Kind::List(..)) && binds(pat, &is_passed))
        };
        // A rule with Rust code cannot move, so it would clone in every round of a loop.
        let clones_each_round = |index: usize| {
            self.set.runs_code(&self.set.rules[index]) && self.round(group, index).is_some()
        };
        let mut rules = self.groups[group].rules.iter();
        self.lets_go(group) && !rules.any(|&rule| is_walked(rule) || clones_each_round(rule))
    }

    /// The arguments that `group` does not just borrow, with their positions.
    fn owned_by(&self, group: usize) -> impl Iterator<Item = (usize, (Var, Passing))> {
        let passing = &self.passing[group];
        let all = arguments(passing.len()).into_iter().zip(passing.clone());
        all.enumerate().filter(|(_, (_, it))| *it != Passing::Lent)
    }

    /// The names that stand for a whole argument and may take it, each with its position.
    pub(super) fn moved(&self, group: usize, arm: usize) -> Vec<(Ident, usize)> {
        let index = self.groups[group].rules[arm];
        let (rule, recipe) = (&self.set.rules[index], &self.recipes[index]);
        let names = &self.groups[group].plan.handed[arm].names;
        let owned = self
            .owned_by(group)
            .filter(|_| self.may_consume(group, rule));
        let moved = owned.filter_map(|(position, (item, _))| {
            let name = &names
                .iter()
                .find(|it| it.value.as_var() == Some(item))?
                .name;
            let pattern = argument_patterns(rule).nth(position)?;
            let is_also_used = |other: &Ident| other != name && recipe.uses(other) > 0;
            (recipe.uses(name) == 1 && !binds(pattern, &is_also_used))
                .then(|| (name.clone(), position))
        });
        moved.collect()
    }

    pub(super) fn moves(&self, group: usize, arm: usize) -> Vec<(Ident, TokenStream)> {
        let (passing, moved) = (&self.passing[group], self.moved(group, arm));
        let items = arguments(passing.len());
        let value =
            |(name, position): (_, usize)| (name, passing[position].into_value(items[position]));
        moved.into_iter().map(value).collect()
    }

    /// The value of `format`. Where transforms leave open which argument a lone name stands for,
    /// its address tells.
    pub(super) fn result(
        &self,
        group: usize,
        rule: &Rule,
        lists: &Lists,
        format: &Piece,
    ) -> TokenStream {
        let cloned = lists.value(format);
        let may_move = !rule.with.is_empty() && !self.set.runs_code(rule) && self.lets_go(group);
        match &format.kind {
            PieceKind::Name(name, _) if may_move && lists.is_item(name) => (self.owned_by(group))
                .fold(cloned, |otherwise, (_, (item, passing))| {
                    let (value, item) = (passing.into_value(item), variable(item));
                    quote!(if __fm::is_same_place(#name, #item) { #value } else { #otherwise })
                }),
            _ => cloned,
        }
    }
}
