//! A rule set as one search for each head, and each length where the rules fix it.

use std::collections::HashMap;

use flipmatch_syntax::HostCode;
use proc_macro2::Ident;

use super::follow::has_effect;
use super::grammar::advice::Advice;
use super::lower::{self, Root, Setting};
use super::operand::{Locals, Role, Var};
use super::{Plan, Wanted};
use crate::tree::format::{Piece, PieceKind};
use crate::tree::input::{Arm, Rule, RuleSet, With};
use crate::tree::{Kind, Notation, Pat};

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
    /// If the plan searches an operator's arguments, and needs no list.
    pub operands: Option<Operands>,
}

/// How the arguments of an associative operator are kept while its rules edit them.
#[derive(Clone, Copy)]
pub enum Operands {
    Sorted,
    /// With the most that one rule takes.
    InOrder(usize),
}

impl Terms {
    pub fn head(&self) -> Option<&str> {
        match self {
            Self::Call(head, _) | Self::Headed(head) => Some(head),
            Self::Atoms | Self::All => None,
        }
    }

    fn of(arm: &Arm, has_marks: bool) -> Self {
        let root = arm.pattern.unnamed();
        match (root.head(), arm.pattern.arity(), &root.kind) {
            (Some(head), Some(arity), _) if !has_marks => Self::Call(head.into(), arity),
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
    reach_of(set, &rule.arm, &rule.with, rule.has_marks())
}

fn reach_of(set: &RuleSet, arm: &Arm, with: &[With], has_marks: bool) -> Vec<Terms> {
    let own = Terms::of(arm, has_marks);
    let transformed = (set.transforms_at_root(arm, with).into_iter())
        .flat_map(|it| reach_of(set, &it.arm, &it.with, it.arm.has_marks()));
    let all = std::iter::once(own.clone()).chain(transformed);
    if matches!(own, Terms::Call(..)) {
        all.collect()
    } else {
        all.map(Terms::whole).collect()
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
    let operators: Vec<_> = (set.operators.iter())
        .map(|operator| Terms::Headed(operator.head.clone()))
        .collect();
    let whole: std::collections::HashSet<_> = reaches
        .iter()
        .flatten()
        .chain(&operators)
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
    if !whole.contains(&Terms::All) {
        let without_rules = operators.into_iter().filter(|it| !numbers.contains_key(it));
        groups.extend(without_rules.map(|terms| (terms, Vec::new())));
    }
    let group = |(terms, rules): (Terms, Vec<usize>)| {
        let operands = operands_of(set, &terms, &rules);
        Group {
            plan: plan(set, &terms, &rules, operands.is_some()),
            terms,
            rules,
            operands,
        }
    };
    groups.into_iter().map(group).collect()
}

/// The patterns for the arguments of `rule`, if they are some elements in any order and a gap that
/// takes the others unseen. Whether it matches some arguments then does not depend on the rest.
pub fn operands(rule: &Rule) -> Option<&[Pat]> {
    let pattern = &rule.arm.pattern;
    let Kind::List(elements, None) = &pattern.kind else {
        return None;
    };
    let [
        _,
        Pat {
            kind: Kind::AnyOrder(all),
            ..
        },
    ] = &elements[..]
    else {
        return None;
    };
    let is_unseen = |name: &Ident| {
        let is_again = |pat: &Pat| matches!(&pat.kind, Kind::Bind(it, _) if it.name == *name);
        let is_in_code = |it: &&Piece| {
            matches!(it.kind, PieceKind::Computed(..) | PieceKind::Each(..)) && it.mentions(name)
        };
        !rule.arm.guard.iter().any(|it| it.code().mentions(name))
            && !rule.conditions.iter().any(|it| {
                let is_mentioned = |pat: &Pat| pat.code().iter().any(|code| code.mentions(name));
                it.format.mentions(name)
                    || it
                        .pattern
                        .contains(&|pat| is_again(pat) || is_mentioned(pat))
            })
            && !all
                .iter()
                .any(|one| !one.is_gap() && one.contains(&is_again))
            && !rule.own_format().all().iter().any(is_in_code)
    };
    let is_free = match &all.iter().find(|one| one.is_gap())?.kind {
        Kind::Bind(binder, inner) => matches!(inner.kind, Kind::Gap(_)) && is_unseen(&binder.name),
        _ => true,
    };
    let has_root_transforms = rule.with.iter().any(|it| Some(&*it.head) == pattern.head());
    let is_plain = all
        .iter()
        .all(|it| it.is_element() || it.is_gap() || !it.is_counted());
    let takes_some = all.iter().any(Pat::is_element);
    (is_free && is_plain && takes_some && !has_root_transforms && !has_effect(pattern))
        .then_some(all)
}

fn operands_of(set: &RuleSet, terms: &Terms, rules: &[usize]) -> Option<Operands> {
    let mut operators = set.operators.iter();
    let operator = operators.find(|it| it.is_associative && Some(&*it.head) == terms.head())?;
    let taken = |&rule: &usize| {
        let rule = Some(&set.rules[rule]).filter(|it| it.arm.pattern.head() == terms.head())?;
        if operator.is_commutative {
            operands(rule)
        } else {
            rule.neighbours().filter(|_| !has_effect(&rule.arm.pattern))
        }
    };
    let all: Vec<_> = rules.iter().map(taken).collect::<Option<_>>()?;
    let widest = all.iter().map(|it| it.len()).max()?;
    Some(if operator.is_commutative {
        Operands::Sorted
    } else {
        Operands::InOrder(widest)
    })
}

pub fn plan_alone(set: &RuleSet, rule: usize) -> Plan {
    plan(set, &Terms::All, &[rule], false)
}

fn plan(set: &RuleSet, terms: &Terms, rules: &[usize], searches_operands: bool) -> Plan {
    let root = match terms {
        _ if searches_operands => Root::Operands,
        Terms::Call(head, arity) => Root::Parts(head.clone(), arguments(*arity)),
        _ => Root::Whole,
    };
    let mut locals = Locals::default();
    locals.advice = Advice::for_rules(set, rules);
    let lower = |(index, &rule): (usize, &usize)| {
        let rule = &set.rules[rule];
        let setting = Setting {
            notation: Notation::List,
            wanted: Wanted::First,
            rule: Some((set, rule)),
            mode: super::Mode::Matching,
        };
        lower::arm(index, &rule.arm, &root, setting, &mut locals)
    };
    let arms = rules.iter().enumerate().map(lower).collect();
    Plan::new(Notation::List, Wanted::First, locals, arms).improved()
}
