//! A set of definitions in words: how each is called, why, and its worst case.

use std::fmt::Write as _;

use super::advice::Results;
use super::{GivenBack, Planned, Purity};
use crate::check::recursion::Calls;
use crate::check::yields;
use crate::plan::Plan;
use crate::plan::cost::{self, Cost};
use crate::plan::step::{Reason, Step};
use crate::tree::input::{Definition, Parameter};

pub fn definitions(all: &[Definition], calls: &Calls) -> String {
    let planned = super::plan(all, calls);
    let planned: Vec<_> = planned.iter().map(|copies| &copies[0]).collect();
    let mut text = String::new();
    for (index, (definition, ours)) in all.iter().zip(&planned).enumerate() {
        let name = definition.signature.name.to_string();
        if name.starts_with("__") {
            continue;
        }
        let mut reached = calls.reached_from(index);
        reached.insert(index);
        let reached: Vec<_> = reached.into_iter().map(|it| planned[it]).collect();
        let parameters = &definition.signature.parameters;
        let others = match &ours.purity {
            Purity::Unless(others) if !others.is_empty() => {
                ", times the cost of the patterns it calls elsewhere"
            }
            _ if parameters
                .iter()
                .any(|(_, it)| matches!(it, Parameter::Pattern(_))) =>
            {
                ", times the cost of the patterns it is given"
            }
            _ => "",
        };
        let is_keyed = |it: &&Planned| it.walk.is_some() && it.tested_parameters.contains(&true);
        let cost = worst_case(ours, &reached);
        let each = if ours.settled.is_none()
            && cost != Cost::Exponential
            && reached.iter().any(is_keyed)
        {
            " for each set of arguments"
        } else {
            ""
        };
        let _ = writeln!(
            text,
            "{name}: {}; worst case {}{each}{others}",
            how(definition, ours),
            cost
        );
        for doubt in ours.doubts.iter().filter(|_| ours.settled.is_none()) {
            let _ = writeln!(text, "  {doubt} may have to be resumed");
        }
    }
    text
}

fn how(definition: &Definition, planned: &Planned) -> String {
    match (&planned.settled, &planned.walk) {
        (Some(settled), _) if settled.gives_nothing_back() => "a plain function".into(),
        (Some(settled), _) => {
            let GivenBack { blanks, others } = &settled.given_back;
            format!(
                "a plain function, unless what follows it needs {}",
                blanks.union(others)
            )
        }
        (None, _) if planned.is_plain_for_some() => {
            "a plain function where more must follow it in this `patterns!`".into()
        }
        (None, Some(_))
            if (definition.signature.parameters.iter())
                .any(|(_, it)| matches!(it, Parameter::Value(_))) =>
        {
            "its ends are remembered by position, if its arguments are `Clone`".into()
        }
        (None, Some(_)) => "its ends are remembered by position".into(),
        _ if yields::may_fail(definition) => "it tries every way, as its yield may fail".into(),
        _ if definition.signature.borrows_mutably() => {
            "it tries every way, as it takes a `&mut`".into()
        }
        _ => "it tries every way, as it has an effect".into(),
    }
}

/// Of a call that the end of the subject follows.
fn worst_case(planned: &Planned, reached: &[&Planned]) -> Cost {
    let highest = |plan: fn(&Planned) -> Option<&Plan>| {
        let costs = reached.iter().filter_map(|it| plan(it)).map(cost::of);
        costs.max().unwrap_or(Cost::Power(0))
    };
    let plain = highest(|it| it.find.as_ref().filter(|_| it.is_plain_for_some()));
    if planned.settled.is_some() {
        // Its calls take up the subject between them, unless a part reads ahead and comes back.
        let is_once = !planned.rereads && plain <= Cost::Power(1);
        return if is_once {
            Cost::Power(1)
        } else {
            plain.times_n()
        };
    }
    let asks_for_all = |step: &Step| matches!(step, Step::Call(call) if matches!(call.results, Results::Every | Results::Yields(_)));
    // The `Once` that holds a whole arm is left only when that has matched.
    let may_yield_in_vain = |step: &Step| {
        matches!(step, Step::Once(once) if once.reason == Reason::Asked) && step.awaits_a_yield()
    };
    let is_remembered = |it: &&Planned| match &it.walk {
        Some(walk) => !(walk.steps.iter())
            .any(|step| step.contains(&asks_for_all) || step.contains(&may_yield_in_vain)),
        None => it
            .settled
            .as_ref()
            .is_some_and(super::Settled::gives_nothing_back),
    };
    match (&planned.walk, &planned.search) {
        (Some(walk), _) if reached.len() == 1 && !walk.has_calls() => cost::of(walk),
        (None, Some(search)) if !search.has_calls() && reached.len() == 1 => cost::of(search),
        _ if !reached.iter().all(is_remembered) => Cost::Exponential,
        _ => {
            // What is not remembered runs again for each position of each remembered call.
            let leaves = highest(|it| it.walk.as_ref().filter(|walk| !walk.has_calls()));
            let plain = if planned.rereads {
                plain.times_n()
            } else {
                plain
            };
            let unremembered = leaves.max(plain).max(Cost::Power(1)).times_n().times_n();
            highest(|it| it.walk.as_ref()).times_n().max(unremembered)
        }
    }
}
