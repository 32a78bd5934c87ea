//! A rule set as one search for each head, and each length where the rules fix it.

use std::collections::HashMap;

use super::lower::{self, Root, Setting};
use super::operand::{Locals, Role, Var};
use super::{Plan, Wanted};
use crate::tree::input::{Arm, Rule, RuleSet};
use crate::tree::{Kind, Notation};

/// The terms that a group of rules is tried on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Terms {
    /// Lists of this head and this many arguments, which the group takes one by one.
    Call(String, usize),
    /// Lists with this head.
    Headed(String),
    Atoms,
    All,
}

pub struct Group {
    pub terms: Terms,
    /// Indices into the set, in order; arm `n` of the plan is the `n`th of them.
    pub rules: Vec<usize>,
    pub plan: Plan,
}

impl Terms {
    pub fn head(&self) -> Option<&str> {
        match self {
            Self::Call(head, _) | Self::Headed(head) => Some(head),
            Self::Atoms | Self::All => None,
        }
    }

    fn of(arm: &Arm) -> Self {
        let root = arm.pattern.unnamed();
        match (root.head(), arm.pattern.arity(), &root.kind) {
            (Some(head), Some(arity), _) if !arm.has_marks() => Self::Call(head.into(), arity),
            (Some(head), ..) => Self::Headed(head.into()),
            (.., Kind::Atom(_)) => Self::Atoms,
            (.., Kind::List(elements, None)) if elements.is_empty() => Self::Atoms,
            _ => Self::All,
        }
    }

    fn whole(self) -> Self {
        if let Self::Call(head, _) = self {
            Self::Headed(head)
        } else {
            self
        }
    }
}

/// What `rule` can match: its own pattern, and what the transforms at its root turn into that.
pub fn reach(set: &RuleSet, rule: &Rule) -> Vec<Terms> {
    let (own, root) = (Terms::of(&rule.arm), rule.arm.pattern.unnamed());
    let mut all = vec![own.clone()];
    if let Some(head) = root.head() {
        let transforms = set
            .transforms_at(rule, head)
            .into_iter()
            .filter(|transform| !transform.cannot_make(head, root.arity()));
        all.extend(transforms.map(|transform| Terms::of(&transform.arm)));
    }
    if matches!(own, Terms::Call(..)) {
        all
    } else {
        all.into_iter().map(Terms::whole).collect()
    }
}

pub fn arguments(arity: usize) -> Vec<Var> {
    (1..)
        .take(arity)
        .map(|id| Var {
            role: Role::Item,
            id,
            row: 0,
        })
        .collect()
}

pub fn groups(set: &RuleSet) -> Vec<Group> {
    let reaches: Vec<_> = set.rules.iter().map(|rule| reach(set, rule)).collect();
    let whole: std::collections::HashSet<_> = reaches
        .iter()
        .flatten()
        .filter(|terms| !matches!(terms, Terms::Call(..)))
        .cloned()
        .collect();
    let (mut groups, mut numbers): (Vec<(Terms, Vec<usize>)>, _) = (Vec::new(), HashMap::new());
    for (rule, reach) in reaches.into_iter().enumerate() {
        for terms in reach {
            // Copying a rule for any term into every group would make code grow with their product.
            let terms = [Terms::All, terms.clone().whole()]
                .into_iter()
                .find(|wider| whole.contains(wider))
                .unwrap_or(terms);
            let number = *numbers.entry(terms.clone()).or_insert_with(|| {
                groups.push((terms, Vec::new()));
                groups.len() - 1
            });
            if groups[number].1.last() != Some(&rule) {
                groups[number].1.push(rule);
            }
        }
    }
    groups
        .into_iter()
        .map(|(terms, rules)| Group {
            plan: plan(set, &terms, &rules),
            terms,
            rules,
        })
        .collect()
}

pub fn plan_alone(set: &RuleSet, rule: usize) -> Plan {
    plan(set, &Terms::All, &[rule])
}

fn plan(set: &RuleSet, terms: &Terms, rules: &[usize]) -> Plan {
    let root = match terms {
        Terms::Call(head, arity) => Root::Parts(head.clone(), arguments(*arity)),
        _ => Root::Whole,
    };
    let mut locals = Locals::default();
    let lower = |(index, &rule): (usize, &usize)| {
        let rule = &set.rules[rule];
        let setting = Setting {
            notation: Notation::List,
            wanted: Wanted::First,
            rule: Some((set, rule)),
        };
        lower::arm(index, &rule.arm, &root, setting, &mut locals)
    };
    let arms = rules.iter().enumerate().map(lower).collect();
    Plan::new(Notation::List, Wanted::First, locals, arms).improved()
}
