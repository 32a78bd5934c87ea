//! The checks on a set of rules as a whole.

use syn::{Error, Result};

use super::covers::Earlier;
use super::shape::Shape;
use super::variants;
use crate::tree::input::{Rule, RuleSet};
use crate::tree::{Notation, Pat};

/// `RuleId` holds 16 bits, one value of which means no rule.
const MOST_RULES: usize = 65_535;

/// At most one error for each rule or transform.
pub fn rule_set(set: &mut RuleSet) -> Vec<Error> {
    let arms = set
        .transforms
        .iter_mut()
        .map(|transform| &mut transform.arm)
        .chain(set.rules.iter_mut().map(|rule| &mut rule.arm));
    let mut errors: Vec<_> = arms
        .filter_map(|arm| super::arm(arm, Notation::List).err())
        .collect();
    for (index, transform) in set.transforms.iter().enumerate() {
        let name = &transform.name;
        if set.transforms[..index]
            .iter()
            .any(|other| other.name == *name)
        {
            errors.push(Error::new(
                name.span(),
                format!("there is a transform `{name}` already; rename this one"),
            ));
        }
    }
    if errors.is_empty() {
        errors.extend(
            set.rules
                .iter()
                .filter_map(|rule| transforms(set, rule).err()),
        );
    }
    if let Some(rule) = set.rules.get(MOST_RULES) {
        errors.push(Error::new(
            rule.arm.pattern.span,
            format!("a set holds at most {MOST_RULES} rules; split it"),
        ));
    }
    if errors.is_empty() {
        hidden_rules(set)
    } else {
        errors
    }
}

fn transforms(set: &RuleSet, rule: &Rule) -> Result<()> {
    for with in &rule.with {
        let head = &with.head;
        if !rule
            .arm
            .pattern
            .contains(&|pat: &Pat| pat.head() == Some(head))
        {
            return Err(Error::new(
                with.span,
                format!(
                    "no list in this pattern starts with `{head}`; name the head that the transforms are for"
                ),
            ));
        }
        let Some(name) = with
            .transforms
            .iter()
            .find(|name| !set.transforms.iter().any(|known| known.name == **name))
        else {
            continue;
        };
        let known = set.transforms.iter().map(|known| known.name.to_string());
        let advice =
            match known.min_by_key(|known| strsim::damerau_levenshtein(known, &name.to_string())) {
                Some(near) if strsim::damerau_levenshtein(&near, &name.to_string()) <= 2 => {
                    format!("did you mean `{near}`?")
                }
                _ => format!("define it with `transform {name}: pattern => format;`"),
            };
        return Err(Error::new(
            name.span(),
            format!("there is no transform `{name}`; {advice}"),
        ));
    }
    Ok(())
}

fn hidden_rules(set: &RuleSet) -> Vec<Error> {
    let (mut earlier, mut errors) = (Earlier::default(), Vec::new());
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
            let (hidden, hider) = (&rule.label, &set.rules[hider].label);
            let message = format!(
                "`{hidden}` can never fire: the earlier `{hider}` matches all that it does; move it above `{hider}`, or remove it"
            );
            errors.push(Error::new(rule.arm.pattern.span, message));
        }
        if rule.arm.guard.is_empty() && (all.len() == 1 || is_plain(&shape)) {
            all.into_iter()
                .filter(|variant| variant.is_unconditional(&shape))
                .for_each(|variant| earlier.add(index, variant.shape));
        }
    }
    errors
}
