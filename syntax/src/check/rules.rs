//! The checks on a set of rules as a whole.

use super::covers::Earlier;
use super::length::Length;
use super::shape::Shape;
use super::{Checker, composed, variants};
use crate::forms::nearest;
use crate::rules::{Operator, arrange};
use crate::tree::arms::{Condition, Rule, RuleSet, With};
use crate::tree::{Kind, Notation, Pat};
use crate::{Checked, Engine, Host, HostCode, HostName};

/// `RuleId` holds 16 bits, one value of which means no rule.
pub const MOST_RULES: usize = 65_535;

/// What keeps a set from being compiled: at most one error for each rule or transform.
///
/// It lowers the patterns of operators, and `name` makes the names that this needs.
pub fn rule_set<H: Host>(
    set: &mut RuleSet<H>,
    name: &dyn Fn(&str, H::Span) -> H::Name,
) -> Vec<H::Error> {
    let (laws, checker) = (&set.operators, || {
        Checker::new(Notation::List, Engine::Compiler)
    });
    let mut errors = Vec::from_iter(operators(laws).err());
    errors.extend(set.transforms.iter_mut().filter_map(|it| {
        (it.arm
            .arrange(laws)
            .and_then(|()| checker().arm(&mut it.arm)))
        .err()
    }));
    errors.extend(
        set.rules.iter_mut().filter_map(|rule| {
            (arrange(rule, laws, name).and_then(|()| checker().rule(rule))).err()
        }),
    );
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
        errors.extend(set.transforms.iter().filter_map(|it| {
            (heads_among(&[&it.arm.pattern], &it.with).and_then(|()| transforms(&it.with, &known)))
                .err()
        }));
        let find = |name: &str| {
            let transform = &set.transforms[known.iter().position(|it| it == name)?];
            Some((&transform.arm.pattern, &transform.with[..]))
        };
        errors.extend(set.transforms.iter().find_map(|it| {
            composed::problem(&it.name.to_string(), &find).map(|why| H::error(it.name.span(), why))
        }));
        errors.extend(
            set.rules.iter().filter_map(|rule| {
                (heads(rule).and_then(|()| transforms(&rule.with, &known))).err()
            }),
        );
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

/// Whether no two have one head.
pub fn operators<H: Host>(all: &[Operator<H>]) -> Checked<(), H> {
    for (index, Operator { head, span, .. }) in all.iter().enumerate() {
        if all[..index].iter().any(|earlier| earlier.head == *head) {
            let message =
                format!("`{head}` is an operator already; give all its laws in one place");
            return H::refuse(*span, message);
        }
    }
    Ok(())
}

impl<H: Host> Checker<H> {
    pub fn rule(&mut self, rule: &mut Rule<H>) -> Checked<(), H> {
        let parts = self.pattern(&mut rule.arm.pattern)?;
        self.levels.finish(parts);
        for Condition { pattern, format } in &mut rule.conditions {
            self.format(format)?;
            let has_marks = |pat: &Pat<H>| {
                matches!(pat.kind, Kind::Mark(..) | Kind::Balanced(_))
                    || pat.code().iter().any(|code| !code.marks().is_empty())
            };
            if pattern.contains(&has_marks) {
                let message = "marks count the rule's own pattern, so a pattern of `where` has none; use a name";
                return H::refuse(pattern.span, message);
            }
            self.pattern(pattern)?;
            let is_one = Length::of(pattern).fixed() == Some(1) || pattern.is_element();
            if !is_one && !matches!(pattern.kind, Kind::Call(..)) {
                return H::refuse(
                    pattern.span,
                    "`where` matches one term; put this in `( … )`",
                );
            }
        }
        self.after_pattern(&mut rule.arm)
    }
}

/// Whether each head that is given transforms is one of its patterns.
pub fn heads<H: Host>(rule: &Rule<H>) -> Checked<(), H> {
    heads_among(&rule.patterns().collect::<Vec<_>>(), &rule.with)
}

fn heads_among<H: Host>(patterns: &[&Pat<H>], with: &[With<H>]) -> Checked<(), H> {
    for With { head, span, .. } in with {
        if !(patterns.iter()).any(|it| it.contains(&|pat: &Pat<H>| pat.head() == Some(head))) {
            let message = format!(
                "no list in this pattern starts with `{head}`; name the head that the transforms are for"
            );
            return H::refuse(*span, message);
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
        let all = variants::of(set, &rule.with, &shape);
        // Transforms also apply inside forms that shapes do not show.
        let is_plain = |shape: &Shape| {
            shape.count(&|part| matches!(part, Shape::Other(..) | Shape::Or(_))) == 0
        };
        let is_composed = (set.all_transforms(&rule.with).iter()).any(|it| !it.with.is_empty());
        let is_complete = all.len() <= variants::MOST
            && !is_composed
            && (rule.with.is_empty() || is_plain(&shape));
        let shapes: Vec<_> = all.iter().map(|variant| variant.shape.clone()).collect();
        if let Some(hider) = earlier.covering(&shapes).filter(|_| is_complete) {
            hidden.push((index, hider));
        }
        if rule.arm.guard.is_empty()
            && rule.conditions.is_empty()
            && (all.len() == 1 || is_plain(&shape))
        {
            all.into_iter()
                .filter(|variant| variant.is_unconditional(&shape))
                .for_each(|variant| earlier.add(index, variant.shape));
        }
    }
    hidden
}
