//! Finds the definitions that can match in at most one way, whatever follows them.
//!
//! Their callers in the same `patterns!` call them as plain functions, with no closure for the rest
//! of the match, and can tell alternatives apart by how the callee starts.
//!
//! Every definition is first taken to be one, and planned with such calls. One whose plan still has
//! a choice is struck off, and the others are planned again. Those that remain are right by
//! induction on the depth of calls: if each inner call has one result, the plan has one.
//!
//! | `nested = text("(" #nested() ")" \| "x")` | plan |
//! |---|---|
//! | before | `Alt { StripValue("(") Search(#nested()) StripValue(")") } { StripValue("x") }` |
//! | after | `ExclusiveAlt { StripValue("(") Call(nested) StripValue(")") } { StripValue("x") }` |

use super::advice::Advice;
use crate::check::recursion::Calls;
use crate::plan::follow::has_effect;
use crate::plan::{Mode, Plan, Wanted};
use crate::tree::heads::Heads;
use crate::tree::input::{Arm, Definition};
use crate::tree::{Access, Callee, Function, Kind, Notation, Pat};

/// How each definition starts if it has one result, and the plan that gives all its results.
pub fn plans(definitions: &[Definition], calls: &Calls) -> (Vec<Option<Heads>>, Vec<Plan>) {
    // Two definitions under `#[cfg]` may share a name.
    let is_sure = |it: &Definition| it.signature.conditions().next().is_none();
    let mut direct: Vec<_> = (definitions.iter())
        .map(|it| is_sure(it).then_some(Heads::ANY))
        .collect();
    loop {
        learn_heads(definitions, calls, &mut direct);
        let plan = |definition: &Definition| {
            let arms = with_direct_calls(definition, calls, &|_, callee| direct[callee].clone());
            Plan::of_definition(
                &arms,
                definition.notation,
                Wanted::Asked,
                (Advice::default(), Mode::Matching),
            )
        };
        let plans: Vec<_> = definitions.iter().map(plan).collect();
        let mut is_settled = true;
        for (heads, plan) in direct.iter_mut().zip(&plans) {
            is_settled &= heads.take_if(|_| !plan.has_one_result()).is_none();
        }
        if is_settled {
            return (direct, plans);
        }
    }
}

/// Works out how each of the `direct` definitions starts. It drops those that have an effect, or
/// two arms that may start alike.
fn learn_heads(definitions: &[Definition], calls: &Calls, direct: &mut [Option<Heads>]) {
    let round = |direct: &mut [Option<Heads>], heads: &dyn Fn(&[Arm]) -> Option<Heads>| {
        // A grammar is mostly written from the top down.
        for (index, definition) in definitions.iter().enumerate().rev() {
            if direct[index].is_some() {
                let arms =
                    with_direct_calls(definition, calls, &|_, callee| direct[callee].clone());
                direct[index] = heads(&arms);
            }
        }
    };
    let each = |arms: &[Arm]| -> Option<Vec<_>> {
        let of =
            |arm: &Arm| (!has_effect(&arm.pattern)).then(|| Heads::of(&arm.pattern, &Heads::ANY));
        arms.iter().map(of).collect()
    };
    let any = |all: Vec<Heads>| all.into_iter().reduce(|all, more| all.or(&more));
    let are_apart = |all: &Vec<Heads>| {
        (1..all.len()).all(|end| all[..end].iter().all(|it| it.excludes(&all[end])))
    };
    loop {
        direct.iter_mut().flatten().for_each(|it| *it = Heads::ANY);
        // What each round knows is true. Left recursion, which is an error, would never settle.
        for _ in 0..=definitions.len() {
            let known = direct.to_vec();
            round(direct, &|arms| any(each(arms)?));
            if known == direct {
                break;
            }
        }
        let count = direct.iter().flatten().count();
        round(direct, &|arms| any(each(arms).filter(are_apart)?));
        if count == direct.iter().flatten().count() {
            return;
        }
    }
}

/// The arms of `definition`, in which a call is direct if `heads` has some for it and its callee.
pub fn with_direct_calls(
    definition: &Definition,
    calls: &Calls,
    heads: &dyn Fn(&Pat, usize) -> Option<Heads>,
) -> Vec<Arm> {
    fn mark(pat: &mut Pat, calls: &Calls, heads: &dyn Fn(&Pat, usize) -> Option<Heads>) {
        if let Some((index, heads)) = calls.callee(pat).map(|it| (it, heads(pat, it)))
            && let Kind::Call(callee, _) = &mut pat.kind
            && let Callee::Named {
                generics,
                yields_nothing,
                ..
            } = callee
        {
            *yields_nothing = calls.yields_nothing(index);
            if let Some(heads) = heads {
                let (mut name, generics) = (calls.name(index).clone(), generics.clone());
                name.set_span(pat.span);
                *callee = Callee::Direct {
                    function: Function { name, generics },
                    heads,
                };
            }
        }
        (pat.children_mut().into_iter()).for_each(|child| mark(child, calls, heads));
    }
    // A call in the wrong notation goes the general way, which has an error for it.
    let is_text_field = |pat: &Pat| matches!(&pat.kind, Kind::Rust(rust) if matches!(rust.template.access, Access::Text));
    let has_text = definition
        .arms
        .iter()
        .any(|arm| arm.pattern.contains(&is_text_field));
    let fits = |callee| {
        calls.notation(callee) == definition.notation
            || (has_text && calls.notation(callee) == Notation::Text)
    };
    let heads = &|call: &Pat, callee| heads(call, callee).filter(|_| fits(callee));
    let mut arms = definition.arms.clone();
    for arm in &mut arms {
        mark(&mut arm.pattern, calls, heads);
    }
    arms
}
