//! In a plain function, neighbouring alternatives that start alike do that work once.
//!
//! Each such operation has one result, so the alternatives would all get the same from it. Without
//! this, `#term() "+" #sum() | #term()` would read a term twice, at each depth of brackets.
//!
//! ```text
//! Alt { Call(start, term) -> at1 …; StripValue(at1, "+") … } { Call(start, term) -> at5 … }
//! Alt { Call(start, term) -> at1 …; Alt { StripValue(at1, "+") … } { Copy(at1) -> at5 … } }
//! ```

use crate::plan::operand::{Operand, Var};
use crate::plan::step::{Alt, Branch, OpKind, Step};

pub fn steps(all: &mut [Step]) {
    for step in all {
        match step {
            Step::Alt(alt) if alt.is_exclusive => {
                let (outputs, source) = (alt.outputs.clone(), alt.source.clone());
                alt.branches = grouped(std::mem::take(&mut alt.branches), &|branches| {
                    let (outputs, source) = (outputs.clone(), source.clone());
                    let results = outputs.iter().map(|&it| it.into()).collect();
                    (
                        Step::Alt(Alt {
                            branches,
                            outputs,
                            is_exclusive: true,
                            source,
                        }),
                        results,
                    )
                });
            }
            Step::Arms(arms) => {
                let as_branch = |steps| Branch {
                    steps,
                    results: Vec::new(),
                };
                let as_arms = |all: Vec<Branch>| all.into_iter().map(|it| it.steps).collect();
                let branches = arms.drain(..).map(as_branch).collect();
                *arms = as_arms(grouped(branches, &|all| {
                    (Step::Arms(as_arms(all)), Vec::new())
                }));
            }
            _ => {}
        }
        step.children_mut()
            .into_iter()
            .for_each(|inner| steps(inner));
    }
}

/// `choice` makes one step of what is left of a group, and gives its results.
fn grouped(all: Vec<Branch>, choice: &dyn Fn(Vec<Branch>) -> (Step, Vec<Operand>)) -> Vec<Branch> {
    let mut groups: Vec<Vec<Branch>> = Vec::new();
    for branch in all {
        match groups.last_mut() {
            Some(group) if start_alike(&group[0].steps, &branch.steps) => group.push(branch),
            _ => groups.push(vec![branch]),
        }
    }
    let merged = |mut group: Vec<Branch>| {
        if group.len() == 1 {
            return group.remove(0);
        }
        let shared = group[0].steps[copies(&group[0].steps).len()].clone();
        let earlier = group[0].steps[..copies(&group[0].steps).len()].to_vec();
        for Branch { steps, .. } in &mut group {
            let index = copies(steps).len();
            let pairs = shared.defines().into_iter().zip(steps[index].defines());
            let copy = |(source, copy): (Var, Var)| {
                OpKind::Copy {
                    value: source.into(),
                    copy,
                }
                .into()
            };
            steps.splice(index..=index, pairs.filter(|(a, b)| a != b).map(copy));
        }
        let (rest, results) = choice(group);
        Branch {
            steps: earlier.into_iter().chain([shared, rest]).collect(),
            results,
        }
    };
    groups.into_iter().map(merged).collect()
}

/// The copies that `steps` start with, each with its source.
fn copies(steps: &[Step]) -> Vec<(Var, Var)> {
    let as_copy = |step: &Step| match step.op_kind()? {
        OpKind::Copy { value, copy } => Some((*copy, value.as_var()?)),
        _ => None,
    };
    steps.iter().map_while(as_copy).collect()
}

/// The first operation of `steps`, and where it starts.
fn first_work(steps: &[Step]) -> Option<(&OpKind, Var)> {
    let copies = copies(steps);
    let kind = steps.get(copies.len())?.op_kind()?;
    let source = |at, &(copy, source): &(Var, Var)| if at == copy { source } else { at };
    // A yield that is bound at once has moved, and the next alternative cannot have it.
    let is_bound = matches!(
        steps.get(copies.len() + 1).and_then(Step::op_kind),
        Some(OpKind::Copy { .. })
    );
    Some((kind, copies.iter().rfold(kind.subject()?, source))).filter(|_| !is_bound)
}

fn start_alike(one: &[Step], other: &[Step]) -> bool {
    use OpKind as K;
    let (Some((one, at)), Some((other, other_at))) = (first_work(one), first_work(other)) else {
        return false;
    };
    at == other_at
        && match (one, other) {
            (
                K::Call {
                    function: a,
                    arguments,
                    ..
                },
                K::Call {
                    function: b,
                    arguments: others,
                    ..
                },
            ) => a == b && arguments.source.tokens.is_empty() && others.source.tokens.is_empty(),
            (K::StripValue { value: a, .. }, K::StripValue { value: b, .. }) => a == b,
            (
                K::One { set: a, side, .. },
                K::One {
                    set: b,
                    side: other,
                    ..
                },
            ) => a == b && side == other,
            (
                K::Stretch {
                    set: a, side, need, ..
                },
                K::Stretch {
                    set: b,
                    side: other,
                    need: also,
                    ..
                },
            ) => a == b && side == other && need == also,
            _ => false,
        }
}
