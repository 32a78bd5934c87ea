//! Definitions that match in at most one way are plain functions.
//!
//! Their callers in the same `patterns!` need no closure for the rest of the match, and can tell
//! alternatives apart by how the callee starts.

use super::follow::has_effect;
use super::{Mode, Plan};
use crate::check::recursion::Calls;
use crate::tree::heads::Heads;
use crate::tree::input::Definition;
use crate::tree::{Callee, Function, Kind, Notation, Pat};

/// The plans of each definition: one, and for `parse!` a second unless it matches lists.
/// All are taken to have one result until their plans say otherwise.
pub fn plans(definitions: &[Definition], calls: &Calls) -> Vec<Vec<Plan>> {
    // Two definitions under `#[cfg]` may share a name.
    let is_sure = |it: &Definition| it.signature.conditions().next().is_none();
    let mut direct: Vec<_> = (definitions.iter())
        .map(|it| is_sure(it).then_some(Heads::ANY))
        .collect();
    loop {
        learn_heads(definitions, calls, &mut direct);
        let plans: Vec<_> = (definitions.iter())
            .map(|it| Plan::of_definition(&with_direct_calls(it, calls, &direct), Mode::Matching))
            .collect();
        let mut is_settled = true;
        for (heads, plan) in direct.iter_mut().zip(&plans) {
            is_settled &= heads.take_if(|_| !plan.has_one_result()).is_none();
        }
        if is_settled {
            let with_noting = |(plan, it): (Plan, &Definition)| {
                let noting = (it.notation != Notation::List).then(|| {
                    Plan::of_definition(&with_direct_calls(it, calls, &direct), Mode::Noting)
                });
                [plan].into_iter().chain(noting).collect()
            };
            return plans
                .into_iter()
                .zip(definitions)
                .map(with_noting)
                .collect();
        }
    }
}

/// Works out how each of the `direct` definitions starts, and drops those that have an effect.
fn learn_heads(definitions: &[Definition], calls: &Calls, direct: &mut [Option<Heads>]) {
    direct.iter_mut().flatten().for_each(|it| *it = Heads::ANY);
    // What each round knows is true. Left recursion, which is an error, would never settle.
    for _ in 0..=definitions.len() {
        let known = direct.to_vec();
        // A grammar is mostly written from the top down.
        for (index, definition) in definitions.iter().enumerate().rev() {
            if direct[index].is_some() {
                let pattern = with_direct_calls(definition, calls, direct).arm.pattern;
                direct[index] = (!has_effect(&pattern)).then(|| Heads::of(&pattern, &Heads::ANY));
            }
        }
        if known == direct {
            return;
        }
    }
}

fn with_direct_calls(
    definition: &Definition,
    calls: &Calls,
    direct: &[Option<Heads>],
) -> Definition {
    fn mark(pat: &mut Pat, calls: &Calls, direct: &[Option<Heads>]) {
        if let (Some(index), Kind::Call(callee, _)) = (calls.callee(pat), &mut pat.kind)
            && let Callee::Named {
                path,
                generics,
                yields_nothing,
                ..
            } = callee
            && let Ok(name) = syn::parse2(path.clone())
        {
            *yields_nothing = calls.yields_nothing(index);
            if let Some(heads) = direct[index].clone() {
                let generics = generics.clone();
                *callee = Callee::Direct {
                    function: Function { name, generics },
                    heads,
                };
            }
        }
        (pat.children_mut().into_iter()).for_each(|child| mark(child, calls, direct));
    }
    let mut definition = definition.clone();
    mark(&mut definition.arm.pattern, calls, direct);
    definition
}
