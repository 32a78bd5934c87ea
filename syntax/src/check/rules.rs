//! The checks on a set of rules as a whole.

use super::covers::Earlier;
use super::shape::Shape;
use super::{Checker, variants};
use crate::forms::nearest;
use crate::tree::arms::{RuleSet, With};
use crate::tree::{Notation, Pat};
use crate::{Checked, Engine, Host, HostName};

/// `RuleId` holds 16 bits, one value of which means no rule.
pub const MOST_RULES: usize = 65_535;

/// What keeps a set from being compiled: at most one error for each rule or transform.
pub fn rule_set<H: Host>(set: &mut RuleSet<H>) -> Vec<H::Error> {
    let arms = set
        .transforms
        .iter_mut()
        .map(|transform| &mut transform.arm)
        .chain(set.rules.iter_mut().map(|rule| &mut rule.arm));
    let mut errors: Vec<_> = arms
        .filter_map(|arm| {
            Checker::new(Notation::List, Engine::Compiler)
                .arm(arm)
                .err()
        })
        .collect();
    for (index, transform) in set.transforms.iter().enumerate() {
        let name = &transform.name;
        if set.transforms[..index]
            .iter()
            .any(|other| other.name == *name)
        {
            errors.push(H::error(
                name.span(),
                format!("there is a transform `{name}` already; rename this one"),
            ));
        }
    }
    if errors.is_empty() {
        let known: Vec<_> = set
            .transforms
            .iter()
            .map(|it| it.name.to_string())
            .collect();
        errors.extend(set.rules.iter().filter_map(|rule| {
            (heads(&rule.arm.pattern, &rule.with).and_then(|()| transforms(&rule.with, &known)))
                .err()
        }));
    }
    if let Some(rule) = set.rules.get(MOST_RULES) {
        errors.push(H::error(
            rule.arm.pattern.span,
            format!("a set holds at most {MOST_RULES} rules; split it"),
        ));
    }
    if errors.is_empty() {
        errors.extend(hidden_rules(set).into_iter().map(|(hidden, hider)| {
            let span = set.rules[hidden].arm.pattern.span;
            let (hidden, hider) = (&set.rules[hidden].label, &set.rules[hider].label);
            let message = format!(
                "`{hidden}` can never fire: the earlier `{hider}` matches all that it does; move it above `{hider}`, or remove it"
            );
            H::error(span, message)
        }));
    }
    errors
}

/// Whether each head that is given transforms is one of `pattern`.
pub fn heads<H: Host>(pattern: &Pat<H>, with: &[With<H>]) -> Checked<(), H> {
    for with in with {
        let head = &with.head;
        if !pattern.contains(&|pat: &Pat<H>| pat.head() == Some(head)) {
            let message = format!(
                "no list in this pattern starts with `{head}`; name the head that the transforms are for"
            );
            return H::refuse(with.span, message);
        }
    }
    Ok(())
}

/// Whether each transform that is listed is one of `known`.
pub fn transforms<H: Host>(with: &[With<H>], known: &[String]) -> Checked<(), H> {
    let mut listed = with.iter().flat_map(|with| &with.transforms);
    let Some(name) = listed.find(|name| !known.contains(&name.to_string())) else {
        return Ok(());
    };
    let advice = match nearest(&name.to_string(), known) {
        Some((near, ..=2)) => format!("did you mean `{near}`?"),
        _ => format!("define it with `transform {name}: pattern => format;`"),
    };
    H::refuse(
        name.span(),
        format!("there is no transform `{name}`; {advice}"),
    )
}

/// Each rule of a checked set that can never fire, and an earlier one that hides it, by index.
pub fn hidden_rules<H: Host>(set: &RuleSet<H>) -> Vec<(usize, usize)> {
    let (mut earlier, mut hidden) = (Earlier::default(), Vec::new());
    for (index, rule) in set.rules.iter().enumerate() {
        let shape = Shape::of(&rule.arm.pattern, Notation::List);
        let all = variants::of(set, rule, &shape);
        // Transforms also apply inside forms that shapes do not show.
        let is_plain = |shape: &Shape| {
            shape.count(&|part| matches!(part, Shape::Other(..) | Shape::Or(_))) == 0
        };
        let is_complete = all.len() <= variants::MOST && (rule.with.is_empty() || is_plain(&shape));
        let shapes: Vec<_> = all.iter().map(|variant| variant.shape.clone()).collect();
        if let Some(hider) = earlier.covering(&shapes).filter(|_| is_complete) {
            hidden.push((index, hider));
        }
        if rule.arm.guard.is_empty() && (all.len() == 1 || is_plain(&shape)) {
            all.into_iter()
                .filter(|variant| variant.is_unconditional(&shape))
                .for_each(|variant| earlier.add(index, variant.shape));
        }
    }
    hidden
}
