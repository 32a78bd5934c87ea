//! Small plans for the tests of one pass: make one with [`naive`], run the pass, and compare the
//! result with [`assert_plan`].

use std::fmt::Write as _;

use super::Plan;
use super::fields::Field;
use super::operand::Var;
use super::step::{Op, Step};
use crate::parse::cursor::Tokens;
use crate::tree::input::Macro;
use crate::{check, parse};

/// The plan of `match_pat!(subject, arms)` before any pass has run.
pub fn naive(arms: &str) -> Plan {
    naive_of(Macro::MatchPat, arms)
}

/// As [`naive`], for any macro.
pub fn naive_of(of: Macro, arms: &str) -> Plan {
    fn drop_traces(steps: &mut Vec<Step>) {
        steps.retain(|step| !step.as_op().is_some_and(Op::is_trace));
        steps
            .iter_mut()
            .flat_map(Step::children_mut)
            .for_each(drop_traces);
    }
    let tokens = Tokens::of_call(format!("subject, {arms}").parse().unwrap());
    let mut call = parse::calls::call(of, tokens.cursor()).unwrap();
    check::call(&mut call).unwrap();
    let mut plan = Plan::naive_of_call(&call);
    drop_traces(&mut plan.steps);
    plan
}

/// Compares `plan` with its [`outline`], however that is spaced and broken into lines.
#[track_caller]
pub fn assert_plan(plan: &Plan, expected: &str) {
    let actual = outline(plan);
    let is_same = actual.split_whitespace().eq(expected.split_whitespace());
    assert!(is_same, "the plan is\n{actual}");
}

/// Checks that `pass` leaves `plan` as it is.
#[track_caller]
pub fn assert_unchanged(mut plan: Plan, pass: impl FnOnce(&mut Plan)) {
    let before = outline(&plan);
    pass(&mut plan);
    assert_plan(&plan, &before);
}

/// One step a line, as in `Split(at1) -> item2 at2`. Rust code is the values it uses, in braces.
pub fn outline(plan: &Plan) -> String {
    let mut text = String::new();
    write_steps(&mut text, &plan.steps, 0);
    text
}

pub fn outputs(vars: &[Var]) -> String {
    let start = if vars.is_empty() { "" } else { " ->" };
    (vars.iter()).fold(start.to_owned(), |text, var| format!("{text} {var}"))
}

fn write_steps(text: &mut String, steps: &[Step], depth: usize) {
    let indent = "    ".repeat(depth);
    for step in steps {
        let memo = step.memo().map(|memo| format!(" with {memo}"));
        let _ = write!(
            text,
            "{indent}{}{}",
            heading(step),
            memo.unwrap_or_default()
        );
        for (index, inner) in step.children().into_iter().enumerate() {
            text.push_str(" {\n");
            write_steps(text, inner, depth + 1);
            if let Step::Alt(alt) = step
                && !alt.outputs.is_empty()
            {
                let _ = writeln!(text, "{indent}    {}", alt.branches[index].results.show());
            }
            let _ = write!(text, "{indent}}}");
        }
        text.push('\n');
    }
}

fn heading(step: &Step) -> String {
    let sets = outputs(&step.defines());
    match step {
        Step::Op(op) => op.kind.show(),
        Step::Scan(scan) => format!("Scan {}", scan.kind.show()),
        Step::Once(_) => "Once".into(),
        Step::Not(_) => "Not".into(),
        Step::Alt(alt) if alt.is_exclusive => format!("ExclusiveAlt{sets}"),
        Step::Alt(_) => format!("Alt{sets}"),
        Step::Repeat(repeat) => {
            let order = match (repeat.is_possessive(), repeat.is_fewest_first()) {
                (true, _) => "MostOnly",
                (false, true) => "FewestFirst",
                (false, false) => "MostFirst",
            };
            let first = repeat.carried[0].first.show();
            format!("Repeat({first}, {order}){sets}")
        }
        Step::Call(call) => format!("Search({}, {}){sets}", call.from, call.source),
        Step::Gate(gate) => format!("Gate -> {gate}"),
        Step::OnReturn(_) => "OnReturn".into(),
        Step::Arms(_) => "Arms".into(),
        Step::Accept(accept) => format!("Accept{}", accept.values.show()),
    }
}
