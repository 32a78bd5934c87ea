//! Which rewriting can have no effect, and so is done once however often it is written.

use std::collections::BTreeSet;

use crate::Host;
use crate::tree::arms::{Arm, Rule, RuleSet, With};
use crate::tree::format::{Piece, PieceKind};
use crate::tree::{Kind, Pat};

/// The terms whose rewriting may run the host's code, itself or through the lists that it builds.
#[derive(Clone, Default)]
pub struct Effects {
    /// The set says `pure;`, so its code does not count.
    is_code_pure: bool,
    pub on_any_term: bool,
    pub on_atoms: bool,
    pub on_heads: BTreeSet<String>,
}

impl Effects {
    pub fn of<H: Host>(set: &RuleSet<H>) -> Self {
        let mut effects = Self {
            is_code_pure: set.is_pure,
            ..Self::default()
        };
        let mut pure: Vec<_> = set.rules.iter().filter(|_| !set.is_pure).collect();
        let has_effect = |effects: &Self, rule: &Rule<H>| {
            let mut formats = rule.formats().into_iter();
            set.runs_code(rule) || !formats.all(|format| effects.may_share(format))
        };
        loop {
            let before = pure.len();
            pure.retain(|rule| {
                let has_effect = has_effect(&effects, rule);
                if has_effect {
                    effects.add(set, &rule.arm, &rule.with);
                }
                !has_effect
            });
            if pure.len() == before {
                return effects;
            }
            // Rules tend to use those on one side of them.
            pure.reverse();
        }
    }

    fn add<H: Host>(&mut self, set: &RuleSet<H>, arm: &Arm<H>, with: &[With<H>]) {
        let head = arm.pattern.unnamed().head();
        for transform in head.map_or_else(Vec::new, |head| set.transforms_at(with, head)) {
            self.add(set, &transform.arm, &transform.with);
        }
        let root: &Pat<H> = arm.pattern.unnamed();
        match (root.head(), &root.kind) {
            (Some(head), _) => drop(self.on_heads.insert(head.to_owned())),
            (_, Kind::Atom(_)) => self.on_atoms = true,
            (_, Kind::List(elements, None)) if elements.is_empty() => self.on_atoms = true,
            _ => self.on_any_term = true,
        }
    }

    pub fn is_empty(&self) -> bool {
        !self.on_any_term && !self.on_atoms && self.on_heads.is_empty()
    }

    /// Whether building `format`, and rewriting its lists, can have no effect.
    pub fn may_share<H: Host>(&self, format: &Piece<H>) -> bool {
        let is_free = |piece: &&Piece<H>| match &piece.kind {
            PieceKind::Computed(..) => self.is_code_pure,
            PieceKind::List(list) if !list.is_quoted => {
                match (list.head(), list.pieces.first().map(|first| &first.kind)) {
                    (Some(head), _) => !self.on_any_term && !self.on_heads.contains(head),
                    (_, Some(PieceKind::Atom(_))) => !self.on_any_term,
                    (_, None) => !self.on_any_term && !self.on_atoms,
                    _ => self.is_empty(),
                }
            }
            _ => true,
        };
        // A run that stands alone is a list with any head.
        (format.is_element() || self.is_empty()) && format.all().iter().all(is_free)
    }
}

/// The lists that `pieces` write more than once and may share. Each comes once, as its first place,
/// after those inside it. A round of `#each` shares only with itself, so is not looked into.
pub fn repeated<'f, H: Host>(pieces: &'f [Piece<H>], effects: &Effects) -> Vec<&'f Piece<H>> {
    fn walk<'f, H: Host>(
        piece: &'f Piece<H>,
        effects: &Effects,
        seen: &mut Vec<(&'f Piece<H>, bool)>,
    ) {
        let PieceKind::List(list) = &piece.kind else {
            return;
        };
        if let Some((_, is_repeated)) = seen.iter_mut().find(|(it, _)| it.is_written_as(piece)) {
            *is_repeated = true;
            return;
        }
        for inner in list.pieces.iter().chain(list.tail.as_deref()) {
            walk(inner, effects, seen);
        }
        if effects.may_share(piece) {
            seen.push((piece, false));
        }
    }
    let mut seen = Vec::new();
    for piece in pieces {
        walk(piece, effects, &mut seen);
    }
    let repeated = seen.into_iter().filter(|&(_, is_repeated)| is_repeated);
    repeated.map(|(piece, _)| piece).collect()
}

impl<H: Host> Piece<H> {
    pub fn is_written_as(&self, other: &Self) -> bool {
        let all = |one: &[Self], other: &[Self]| {
            one.len() == other.len() && one.iter().zip(other).all(|(a, b)| a.is_written_as(b))
        };
        match (&self.kind, &other.kind) {
            (PieceKind::List(a), PieceKind::List(b)) => {
                let tails = match (&a.tail, &b.tail) {
                    (Some(a), Some(b)) => a.is_written_as(b),
                    (a, b) => a.is_none() && b.is_none(),
                };
                a.is_quoted == b.is_quoted && all(&a.pieces, &b.pieces) && tails
            }
            (PieceKind::Each(a, _), PieceKind::Each(b, _)) => all(a, b),
            // Floats that are `==` may differ in sign, and a symbol may print as a number does.
            (PieceKind::Atom(a), PieceKind::Atom(b)) => {
                H::atom(a) == H::atom(b) && a.to_string() == b.to_string()
            }
            (a, b) => {
                std::mem::discriminant(a) == std::mem::discriminant(b)
                    && self.to_string() == other.to_string()
            }
        }
    }
}
