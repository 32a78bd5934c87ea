//! What a set's declarations mean for a run: its operators, and the work that it shares.

use std::sync::OnceLock;

use flipmatch::__private::{Operator as Laws, Outcome};
use flipmatch::{Rewriter, RuleError, Value};
use flipmatch_syntax::rules::{Effects, repeated};
use flipmatch_syntax::tree::arms;

use super::neighbours::Widths;
use super::{Rule, Table};
use crate::tree::{Operator, Piece, PieceKind, Text, on_large_stack};

/// Worked out when a run first needs it, so that an edit need not look at the whole set.
#[derive(Default)]
pub(super) struct Sharing {
    lists: OnceLock<(Effects, Vec<Vec<Piece>>)>,
    /// For each operator.
    widths: OnceLock<Vec<Option<Widths>>>,
}

pub(super) fn laws_of(operator: &Operator) -> Laws {
    let mut laws = Laws::new(Value::symbol(&operator.head));
    if operator.is_associative {
        laws = laws.associative();
    }
    if operator.is_commutative {
        laws = laws.commutative();
    }
    match &operator.identity {
        Some(identity) => laws.identity(on_large_stack(|| constant(identity))),
        None => laws,
    }
}

/// The parser has seen that it holds only atoms and lists.
fn constant(piece: &Piece) -> Value {
    match &piece.kind {
        PieceKind::Atom(literal) => literal.value.clone(),
        PieceKind::List(list) => {
            let tail = list.tail.as_deref().map(constant).unwrap_or_default();
            Value::prepend(list.pieces.iter().map(constant), tail)
        }
        _ => Value::nil(),
    }
}

/// A format, and the body of each `#each` in it.
fn scopes(format: &Piece) -> impl Iterator<Item = &[Piece]> {
    let bodies = format.all().into_iter().filter_map(|it| match &it.kind {
        PieceKind::Each(body, _) => Some(&body[..]),
        _ => None,
    });
    bodies.chain([std::slice::from_ref(format)])
}

impl Table {
    /// The set as the macros would see it.
    pub(crate) fn lowered(&self) -> arms::RuleSet<Text> {
        let mut set = arms::RuleSet::default();
        for rule in &self.statements {
            match (
                rule.declaration(),
                rule.statement().and_then(|it| it.label.clone()),
            ) {
                (Some(declaration), _) => set.declare(declaration.clone()),
                (_, Some(name)) if rule.is_transform() => {
                    let arms::Rule { arm, with, .. } = rule.lowered().clone();
                    set.transforms.push(arms::Transform { name, arm, with });
                }
                _ => set.rules.push(rule.lowered().clone()),
            }
        }
        set
    }

    fn sharing(&self) -> &(Effects, Vec<Vec<Piece>>) {
        self.sharing.lists.get_or_init(|| {
            on_large_stack(|| {
                let effects = Effects::of(&self.lowered());
                let shared = |rule: &Rule| {
                    let formats = rule.lowered().formats().into_iter();
                    formats
                        .flat_map(scopes)
                        .flat_map(|it| repeated(it, &effects))
                        .cloned()
                        .collect()
                };
                let shared = self.rules.iter().map(shared).collect();
                (effects, shared)
            })
        })
    }

    pub(super) fn shared(&self, rule: u16) -> &[Piece] {
        &self.sharing().1[usize::from(rule)]
    }

    pub(super) fn is_pure_at(&self, term: &Value) -> bool {
        let effects = &self.sharing().0;
        let has_effect = match term.car() {
            Some(head) => head
                .as_symbol()
                .is_some_and(|it| effects.on_heads.contains(it)),
            None => effects.on_atoms,
        };
        !effects.on_any_term && !has_effect
    }

    pub(super) fn is_associative(&self, head: &Value) -> bool {
        let mut operators = self
            .operators
            .iter()
            .filter(|(it, _)| it.head() == Some(head));
        operators.any(|(it, _)| it.operator().is_some_and(|it| it.is_associative))
    }

    /// The declaration of the operator that `term` starts with, and its laws.
    pub(super) fn operator_of(&self, term: &Value) -> Option<&(Rule, Laws)> {
        (self.operators.iter()).find(|(declaration, _)| declaration.head() == term.car())
    }

    /// The laws of `list` and its rules, if they can be tried on a few neighbours at a time.
    pub(super) fn widths(&self, list: &Value) -> Option<(&Laws, &Widths)> {
        let index = (self.operators.iter()).position(|(it, _)| it.head() == list.car())?;
        let all = self.sharing.widths.get_or_init(|| {
            on_large_stack(|| {
                let set = self.lowered();
                let widths = |(declaration, _): &(Rule, Laws)| {
                    let operator = declaration
                        .operator()
                        .filter(|it| it.is_associative && !it.is_commutative)?;
                    Widths::of(self, &set, &operator.head)
                };
                self.operators.iter().map(widths).collect()
            })
        });
        Some((&self.operators[index].1, all[index].as_ref()?))
    }

    /// What the laws make of `term`, unless it is in normal form.
    pub(super) fn arrange(
        &self,
        run: Rewriter<'_>,
        term: &Value,
    ) -> Result<Option<Outcome>, RuleError> {
        (self.operator_of(term)).map_or(Ok(None), |(_, laws)| laws.arrange(run, term))
    }
}
