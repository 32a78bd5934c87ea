//! A format that builds again a list that its pattern matched puts in that list itself.
//!
//! `(merge (cons ?x ?xs) (cons ?y ?ys)) => (cons ?x (merge ?xs (cons ?y ?ys)))` becomes
//! `(merge (cons ?x ?xs) ?matched1 @ (cons ?y ?ys)) => (cons ?x (merge ?xs ?matched1))`. That is the
//! same term as long as no rule or law applies to the list, or to one written inside it.

use std::collections::HashSet;

use proc_macro2::{Ident, Span};

use super::rules::{Terms, reach};
use crate::tree::code::Clause;
use crate::tree::format::{Piece, PieceKind};
use crate::tree::input::{Body, RuleSet};
use crate::tree::{Atom, Binder, Extent, Kind, NodeId, Pat};

pub fn reuse(set: &mut RuleSet) {
    let reached: Vec<_> = set.rules.iter().flat_map(|rule| reach(set, rule)).collect();
    if reached.contains(&Terms::All) {
        return;
    }
    let heads = reached.iter().filter_map(Terms::head);
    let operators = set.operators.iter().map(|it| it.head.as_str());
    let active: HashSet<_> = heads.chain(operators).map(str::to_owned).collect();
    for rule in &mut set.rules {
        // A `let` may give a name another meaning.
        let binds = |clause: &Clause| matches!(clause, Clause::Let(_) | Clause::IfLet(_));
        let has_let = |pat: &Pat| matches!(&pat.kind, Kind::Clauses(all) if all.iter().any(binds));
        let shadows =
            rule.arm.guard.iter().any(binds) || rule.patterns().any(|it| it.contains(&has_let));
        if shadows || !rule.with.is_empty() || rule.has_marks() {
            continue;
        }
        let names = (1..).map(|number| Ident::new(&format!("matched{number}"), Span::call_site()));
        let before = rule.clone();
        let mut reuse = Reuse {
            active: &active,
            names: &mut names.filter(|name| !before.knows(name)),
            root: &mut rule.arm.pattern,
        };
        let conditions = rule.conditions.iter_mut().map(|it| &mut it.format);
        conditions.for_each(|format| reuse.piece(format));
        if let Body::Format(format) = &mut rule.arm.body {
            reuse.piece(format);
        }
    }
}

struct Reuse<'r> {
    active: &'r HashSet<String>,
    names: &'r mut dyn Iterator<Item = Ident>,
    root: &'r mut Pat,
}

impl Reuse<'_> {
    fn piece(&mut self, piece: &mut Piece) {
        let active = self.active;
        let is_list = matches!(piece.kind, PieceKind::List(_));
        if is_list && let Some(pat) = find(self.root, &|pat| builds(piece, pat, active)) {
            if !matches!(pat.kind, Kind::Bind(..))
                && let Some(name) = self.names.next()
            {
                let inner = pat.clone();
                pat.id = NodeId(inner.id.0 ^ (1 << 30));
                pat.kind = Kind::Bind(Binder::new(name, Extent::Element), Box::new(inner));
            }
            if let Kind::Bind(binder, _) = &pat.kind {
                piece.kind = PieceKind::Name(binder.name.clone(), Extent::Element);
            }
        } else if let PieceKind::List(list) = &mut piece.kind {
            list.pieces.iter_mut().for_each(|inner| self.piece(inner));
        }
    }
}

/// An element below `pat` that every match of it passes through.
fn find<'p>(pat: &'p mut Pat, is_wanted: &dyn Fn(&Pat) -> bool) -> Option<&'p mut Pat> {
    if !matches!(
        pat.kind,
        Kind::List(..) | Kind::Bind(..) | Kind::AnyOrder(_)
    ) {
        return None;
    }
    let is_named = matches!(pat.kind, Kind::Bind(..));
    pat.children_mut().into_iter().find_map(|child| {
        if !is_named && child.is_element() && is_wanted(child) {
            Some(child)
        } else {
            find(child, is_wanted)
        }
    })
}

/// Whether `piece` makes just what `pat` matched.
fn builds(piece: &Piece, pat: &Pat, active: &HashSet<String>) -> bool {
    match (&piece.kind, &pat.kind) {
        (PieceKind::Name(name, Extent::Element), Kind::Bind(binder, inner))
            if *name == binder.name =>
        {
            !matches!(inner.kind, Kind::Call(..))
        }
        (_, Kind::Bind(binder, inner)) => {
            binder.extent == Extent::Element && builds(piece, inner, active)
        }
        (PieceKind::Atom(built @ (Atom::Symbol(_) | Atom::Int(_))), Kind::Atom(matched)) => {
            built == matched
        }
        (PieceKind::List(list), Kind::List(elements, None)) => {
            list.head().is_some_and(|head| !active.contains(head))
                && list.tail.is_none()
                && list.pieces.len() == elements.len()
                && (list.pieces.iter().zip(elements)).all(|(piece, pat)| builds(piece, pat, active))
        }
        _ => false,
    }
}
