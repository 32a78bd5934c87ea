//! Which arguments a group takes by value, so that a term that is built and then kept is moved.
//! Cloning and dropping it would each be an atomic write.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use crate::emit::formats::Lists;
use crate::emit::ident;
use crate::emit::search::variable;
use crate::plan::operand::{Named, Var};
use crate::plan::rules::{Terms, arguments};
use crate::plan::step::{Step, has_one_result};
use crate::tree::format::{Piece, PieceKind};
use crate::tree::input::Rule;
use crate::tree::{Kind, Pat};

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

/// Whether `name` is put in exactly once.
fn is_used_once(format: &Piece, name: &Ident) -> bool {
    let all = format.all();
    let uses = |piece: &&&Piece| matches!(&piece.kind, PieceKind::Name(used, _) if used == name);
    all.iter().filter(uses).count() == 1
        && !all.iter().any(|it| matches!(it.kind, PieceKind::Each(..)))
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
    /// Each argument of each call in a rule's format, with the group and position that it goes to.
    fn passed_by<'r>(&self, rule: &'r Rule) -> Vec<((usize, usize), &'r Piece)> {
        let mut passed = Vec::new();
        for piece in rule.arm.body.formats()[0].all() {
            if let PieceKind::List(list) = &piece.kind
                && let Some(group) = self.direct_call(list).filter(|_| !list.is_quoted)
            {
                passed.extend((0..).map(|index| (group, index)).zip(&list.pieces[1..]));
            }
        }
        passed
    }

    /// An argument is owned if some caller builds it, unless the group recurses into its parts.
    pub(super) fn owned_arguments(&self) -> HashSet<(usize, usize)> {
        let passed: Vec<_> = self.set.rules.iter().map(|it| self.passed_by(it)).collect();
        let is_built =
            |piece: &Piece| matches!(piece.kind, PieceKind::List(_) | PieceKind::Computed(..));
        let is_walked = |rule: usize, position: usize| {
            let is_passed = |name: &Ident| {
                let mut pieces = passed[rule].iter().map(|(_, piece)| &piece.kind);
                pieces.any(|kind| matches!(kind, PieceKind::Name(used, _) if used == name))
            };
            (argument_patterns(&self.set.rules[rule]).nth(position))
                .is_some_and(|pat| matches!(pat.kind, Kind::List(..)) && binds(pat, &is_passed))
        };
        let built = passed.iter().flatten().filter(|(_, piece)| is_built(piece));
        let mut owned: HashSet<_> = built.map(|(place, _)| *place).collect();
        owned.retain(|&(index, position)| {
            let (group, locals) = (&self.groups[index], &self.groups[index].plan.locals);
            // A rule with Rust code cannot move, so it would clone in every round of a loop.
            let clones_each_round = |rule: &Rule| {
                rule.arm.has_code() && self.round(index, rule.arm.body.formats()[0]).is_some()
            };
            !locals.uses_scratch
                && !group.plan.steps.iter().any(|it| it.contains(&keeps_state))
                && !group.rules.iter().any(|&rule| {
                    is_walked(rule, position) || clones_each_round(&self.set.rules[rule])
                })
        });
        owned
    }

    /// The arguments of `group` that it owns, with their positions.
    fn owned_by(&self, group: usize) -> impl Iterator<Item = (usize, Var)> {
        let arity = match self.groups[group].terms {
            Terms::Call(_, arity) => arity,
            _ => 0,
        };
        let all = arguments(arity).into_iter().enumerate();
        all.filter(move |&(position, _)| self.owned.contains(&(group, position)))
    }

    /// The names that stand for a whole owned argument and may take it, each with its holder.
    /// Rust code might keep a borrow.
    pub(super) fn moves(
        &self,
        group: usize,
        rule: &Rule,
        names: &[Named],
        format: &Piece,
    ) -> Vec<(Ident, Ident)> {
        if self.runs_code(rule) || !rule.with.is_empty() {
            return Vec::new();
        }
        let moved = self.owned_by(group).filter_map(|(position, item)| {
            let Named { name, .. } = names.iter().find(|it| it.value.as_var() == Some(item))?;
            let pattern = argument_patterns(rule).nth(position)?;
            (is_used_once(format, name) && !binds(pattern, &|other| other != name))
                .then(|| (name.clone(), holder(item)))
        });
        moved.collect()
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
        match &format.kind {
            PieceKind::Name(name, _)
                if lists.is_item(name) && !rule.with.is_empty() && !self.runs_code(rule) =>
            {
                self.owned_by(group).fold(cloned, |otherwise, (_, item)| {
                    let (holder, item) = (holder(item), variable(item));
                    quote!(if __fm::is_same_place(#name, #item) { #holder } else { #otherwise })
                })
            }
            _ => cloned,
        }
    }
}
