//! What only a rule has: `where`, and a root that searches an operator's arguments.

use super::Lowering;
use crate::plan::operand::{Operand, Role, Var};
use crate::plan::step::{OpKind, Recall, ScanKind};
use crate::tree::input::{Rule, RuleSet};
use crate::tree::{Kind, Occurrence, Pat};

/// How much of what failed before `rule` need not try again.
fn recall(set: &RuleSet, rule: &Rule, arguments: &[&Pat]) -> Recall {
    let are_twins = |first: &Pat, second: &Pat| match (&first.kind, &second.kind) {
        (Kind::Bind(first, _), Kind::Bind(second, _)) => first.name == second.name,
        _ => false,
    };
    match arguments {
        _ if !rule.conditions.is_empty() || (set.tests_by_code(rule) && !set.is_pure) => {
            Recall::Nothing
        }
        [_] => Recall::One,
        [first, second] if are_twins(first, second) => Recall::Twins,
        [_, _] => Recall::Two,
        _ => Recall::Many,
    }
}

impl Lowering<'_> {
    pub(super) fn conditions(&mut self) {
        let Some((_, rule)) = self.setting.rule else {
            return;
        };
        let is_call = |pat: &Pat| matches!(pat.kind, Kind::Call(..));
        let has_calls = rule.patterns().any(|it| it.contains(&is_call));
        for condition in &rule.conditions {
            let format = self.format_snippet(&condition.format);
            self.locals.uses_scratch |= has_calls;
            let item = self.compute(Role::Item, |item| {
                if has_calls {
                    OpKind::RewriteInCall { format, item }
                } else {
                    OpKind::Rewrite { format, item }
                }
            });
            self.element(&condition.pattern, item);
        }
    }

    /// The arguments at the root of the operator's `number`th rule. The name on a gap stands
    /// for the places that were taken.
    pub(super) fn operands(&mut self, number: usize) {
        let Some((set, rule)) = self.setting.rule else {
            return;
        };
        let in_order = || rule.arm.pattern.children().split_off(1);
        let all =
            crate::plan::rules::operands(rule).map_or_else(in_order, |it| it.iter().collect());
        let is_argument = |pat: &&Pat| pat.is_counted() && !pat.is_gap();
        let arguments: Vec<_> = all.iter().copied().filter(is_argument).collect();
        let mut places = Vec::new();
        for pat in all.iter().filter(|pat| !pat.is_gap()) {
            if let Kind::Clauses(clauses) = &pat.kind {
                self.clauses(clauses);
                continue;
            }
            let key = self.key(pat).filter(|_| rule.with.is_empty());
            let (place, item) = (self.var(Role::Part, 0), self.var(Role::Item, 0));
            let kind = if places.is_empty() {
                ScanKind::Firsts {
                    rule: number,
                    recall: recall(set, rule, &arguments),
                    key,
                    place,
                    item,
                }
            } else {
                ScanKind::Partners {
                    earlier: places.clone(),
                    key,
                    place,
                    item,
                }
            };
            self.scan(kind, pat);
            self.element(pat, item);
            places.push(place);
        }
        for gap in all.iter().filter(|pat| pat.is_gap()) {
            if let Kind::Bind(binder, inner) = &gap.kind {
                let places = places.iter().copied().map(Operand::Var).collect();
                self.bind(binder, inner, Operand::Array(places));
            }
        }
    }

    /// The one value that `pat` matches, or an array of the elements that it starts with.
    fn key(&self, pat: &Pat) -> Option<Operand> {
        self.known_value(pat).or_else(|| {
            let Kind::List(elements, _) = &pat.unnamed().kind else {
                return None;
            };
            let start: Vec<_> = elements
                .iter()
                .map_while(|it| self.known_value(it))
                .collect();
            (!start.is_empty()).then_some(Operand::Array(start))
        })
    }

    fn known_value(&self, pat: &Pat) -> Option<Operand> {
        match &pat.kind {
            Kind::Atom(atom) => Some(Operand::Constant(atom.clone())),
            Kind::Bind(binder, _) if binder.occurrence == Occurrence::Later && pat.is_element() => {
                let bound = self.bound(&binder.name).filter(|it| it.extent.is_some())?;
                let item: Var = bound.value.as_var()?;
                Some(item.into())
            }
            Kind::Bind(_, inner) if pat.is_element() => self.known_value(inner),
            _ => None,
        }
    }
}
