//! A plan in words.

use std::fmt::Write as _;

use super::operand::{Amount, Chars};
use super::step::{Need, Op, OpKind, Reason, Repeat, Scan, ScanKind, Side, Step, has_one_result};
use super::{Plan, cost, rules};
use crate::check::shape::Shape;
use crate::check::variants;
use crate::tree::Notation;
use crate::tree::input::{Arm, Call, Macro, RuleSet};

pub fn pattern(arm: &Arm, notation: Notation) -> String {
    format!(
        "{}\n{}",
        arm.pattern.whole_text(notation),
        words(&Plan::of_pattern(arm, notation))
    )
}

pub fn call(call: &Call) -> String {
    let patterns = call
        .arms
        .iter()
        .map(|arm| arm.pattern.whole_text(call.notation));
    let plan = Plan::of_call(call);
    let mut text = format!(
        "{}\n{}",
        patterns.collect::<Vec<_>>().join("\n"),
        words(&plan)
    );
    if call.of == Macro::Parse {
        let cost = cost::of(&Plan::noting(call)).max(cost::of(&plan));
        let _ = writeln!(
            text,
            "a failure searches again for its place; worst case {cost}"
        );
    }
    text
}

pub fn rule_set(set: &RuleSet) -> String {
    let mut text = String::new();
    for (index, rule) in set.rules.iter().enumerate() {
        let shape = Shape::of(&rule.arm.pattern, Notation::List);
        let all = variants::of(set, &rule.with, &shape);
        let _ = writeln!(
            text,
            "{}: {} stands for",
            rule.label,
            rule.arm.pattern.whole_text(Notation::List)
        );
        let shapes: Vec<_> = all
            .iter()
            .take(variants::MOST)
            .map(|variant| variant.shape.to_string())
            .collect();
        let width = shapes
            .iter()
            .map(|shape| shape.chars().count())
            .max()
            .unwrap_or(0);
        for (number, (variant, shape)) in all.iter().zip(&shapes).enumerate() {
            let implied: Vec<_> = variant
                .implied
                .iter()
                .map(|(part, value)| format!("{part} = {value}"))
                .collect();
            let used = Some(format!("by {}", variant.transforms.join(" ")))
                .filter(|_| variant.transforms.iter().any(|name| name != "-"));
            let implied =
                Some(format!("with {}", implied.join(", "))).filter(|_| !implied.is_empty());
            let notes: Vec<_> = used
                .into_iter()
                .chain(implied)
                .chain(variant.conditions.iter().cloned())
                .collect();
            let _ = writeln!(
                text,
                "{}",
                format!("{:4}. {shape:width$}  {}", number + 1, notes.join("; ")).trim_end()
            );
        }
        if all.len() > variants::MOST {
            text.push_str("  and more\n");
        }
        text.push_str(&words(&rules::plan_alone(set, index)));
    }
    text
}

fn words(plan: &Plan) -> String {
    let mut lines = Lines {
        text: String::new(),
        notation: plan.notation,
        resumes: false,
    };
    lines.steps(&plan.steps, 1, false);
    let contains = |test: fn(&Step) -> bool| plan.steps.iter().any(|step| step.contains(&test));
    let mut text = lines.text;
    if text.is_empty() {
        text.push_str("  test each element in turn; there is no search\n");
    }
    let backtracking = if lines.resumes {
        "backtracks where marked"
    } else {
        "never backtracks"
    };
    let calls = if contains(|step| matches!(step, Step::Call(_))) {
        ", times the cost of the patterns it calls"
    } else {
        ""
    };
    let orders = cost::patterns_in_every_order(plan)
        .map(|count| format!(", times the {count}! orders of an `#any_order`"));
    let _ = writeln!(
        text,
        "{backtracking}; worst case {}{}{calls}",
        cost::of(plan),
        orders.unwrap_or_default()
    );
    text
}

struct Lines {
    text: String,
    notation: Notation,
    resumes: bool,
}

const COMPUTED: &str = "a computed value";

fn amount(amount: Amount) -> String {
    match amount {
        Amount::Fixed(number) => number.to_string(),
        Amount::Computed(_) => COMPUTED.into(),
    }
}

impl Lines {
    fn line(&mut self, depth: usize, text: &str, step: &Step, resumes: bool) {
        let resumption = if resumes {
            "; resumes if what follows fails"
        } else {
            ""
        };
        let memo = if step.memo().is_some()
            || matches!(step, Step::Repeat(repeat) if repeat.any_memo().is_some())
        {
            "; a memo skips what has failed before"
        } else {
            ""
        };
        self.resumes |= resumes;
        let _ = writeln!(self.text, "{}{text}{resumption}{memo}", "  ".repeat(depth));
    }

    /// `fails_later` if what follows `steps` can fail.
    fn steps(&mut self, steps: &[Step], depth: usize, fails_later: bool) {
        let can_fail =
            |step: &Step| !matches!(step, Step::Accept(_)) && step.as_op().is_none_or(Op::can_fail);
        for (index, step) in steps.iter().enumerate() {
            let later = &steps[index + 1..];
            let is_revisited =
                !step.has_one_result() && (fails_later || later.iter().any(can_fail));
            match step {
                Step::Op(op) => self
                    .op(op)
                    .into_iter()
                    .for_each(|text| self.line(depth, &text, step, false)),
                Step::Scan(scan) => {
                    let resumes = fails_later
                        || !has_one_result(
                            &later[..later.len()
                                - usize::from(matches!(later.last(), Some(Step::Accept(_))))],
                        );
                    self.line(
                        depth,
                        &format!("`{}`: {}", scan.source, self.scan(scan, later)),
                        step,
                        resumes,
                    );
                }
                Step::Once(once) => {
                    self.steps(&once.steps, depth, false);
                    let why = if once.reason == Reason::Asked {
                        "as the pattern asks"
                    } else {
                        "as no other could do better"
                    };
                    self.line(
                        depth + 1,
                        &format!("keep the first result, {why}"),
                        step,
                        false,
                    );
                }
                Step::Not(inner) => {
                    self.line(depth, "look, and fail on a match", step, false);
                    self.steps(inner, depth + 1, false);
                }
                Step::Alt(alt) if alt.source.is_empty() => {
                    for branch in &alt.branches {
                        self.steps(&branch.steps, depth, is_revisited);
                    }
                }
                Step::Alt(alt) => {
                    self.line(
                        depth,
                        &format!(
                            "`{}`: try {} alternatives in order",
                            alt.source,
                            alt.branches.len()
                        ),
                        step,
                        is_revisited,
                    );
                    alt.branches
                        .iter()
                        .for_each(|branch| self.steps(&branch.steps, depth + 1, is_revisited));
                }
                Step::Repeat(repeat) => {
                    self.line(
                        depth,
                        &format!("`{}`: {}", repeat.source, repetition(repeat)),
                        step,
                        is_revisited,
                    );
                    self.steps(&repeat.body, depth + 1, true);
                }
                Step::Call(call) => self.line(
                    depth,
                    &format!("`{}`: call it", call.source),
                    step,
                    is_revisited,
                ),
                Step::Arms(arms) => arms.iter().for_each(|arm| self.steps(arm, depth, false)),
                Step::Gate(_) | Step::OnReturn(_) | Step::Accept(_) => {}
            }
        }
    }

    fn op(&self, op: &Op) -> Option<String> {
        Some(match &op.kind {
            OpKind::HasRoom { count, .. } => {
                format!("fail at once unless {count} elements are left")
            }
            OpKind::HasLength { count, .. } => {
                format!("fail at once unless exactly {count} elements are left")
            }
            OpKind::End { .. } => "the last segment takes the rest, with no search".into(),
            OpKind::Last { count, .. } if self.notation == Notation::List => {
                format!("go to the last {} (LAST), with no search", amount(*count))
            }
            OpKind::Last { count, .. } => {
                format!("go to the last {}, with no search", amount(*count))
            }
            OpKind::Evaluate { .. } => {
                "evaluate the value to look for once, before the scan".into()
            }
            OpKind::Stretch {
                set, side, need, ..
            } => match (side, need) {
                (Side::Others, Need::Stopper | Need::Nothing) => {
                    format!("find the next of {set}{}", by_what(set))
                }
                (Side::Others, Need::AtLeastOne) => format!("pass all but {set}{}", by_what(set)),
                (Side::Members, _) => format!("pass all of {set}, and give none back"),
            },
            OpKind::Listed { set, .. } => format!("look up {} literals in a trie", set.all.len()),
            OpKind::BeforeUnmatched { .. } => {
                "`#bal`: count brackets up to the one that closes".into()
            }
            OpKind::Tally { count, .. } => {
                format!("give up after {count} elements that match, as no other could do better")
            }
            OpKind::Rewrite { format, .. } | OpKind::RewriteInCall { format, .. } => {
                format!("`where`: rewrite {}, and match it", format.source)
            }
            OpKind::Visit { .. } => "merge the paths that meet here".into(),
            _ => return None,
        })
    }

    fn scan(&self, scan: &Scan, later: &[Step]) -> String {
        let ops: Vec<_> = later
            .iter()
            .map_while(Step::as_op)
            .filter(|op| !op.is_trace())
            .collect();
        let key = |op: &Op| match &op.kind {
            OpKind::IsAtom { atom, .. } => Some(atom.to_string()),
            OpKind::Equals { .. } | OpKind::SameValue { .. } => Some("an equal element".to_owned()),
            _ => None,
        };
        match &scan.kind {
            ScanKind::Elements { .. } | ScanKind::ElementsAhead { .. }
                if self.notation == Notation::List =>
            {
                match ops[..] {
                    [first, ..] if key(first).is_some() => {
                        format!("scan for {} (MEMB)", key(first).unwrap_or_default())
                    }
                    [enter, _, head, ..]
                        if matches!(enter.kind, OpKind::Enter { .. }) && key(head).is_some() =>
                    {
                        format!(
                            "scan for a list that starts with {} (ASSOC)",
                            key(head).unwrap_or_default()
                        )
                    }
                    _ => "loop over the elements".into(),
                }
            }
            ScanKind::Elements { .. }
            | ScanKind::ElementsAhead { .. }
            | ScanKind::Keeping { .. } => "loop over the elements".into(),
            ScanKind::ElementsWhere { .. } => {
                "scan for the next element, in chunks if it is small and plain".into()
            }
            ScanKind::WindowsWhere { items, .. } => format!(
                "scan for the next {} elements, in chunks if they are small and plain",
                items.len()
            ),
            ScanKind::Gap { .. } => "try each length, shortest first".into(),
            ScanKind::BeforeMembers { set, .. } => format!("scan for {set}{}", by_what(set)),
            ScanKind::Filtered { filter, .. } => format!("scan for {filter}"),
            ScanKind::Spans {
                set, filter: None, ..
            } => format!("scan for each span of {set}"),
            ScanKind::Spans {
                filter: Some(filter),
                ..
            } => format!("scan for {filter}, once a span"),
            ScanKind::SpansBefore { set, follower, .. } => {
                format!("scan for {follower}, and look back over a span of {set}")
            }
            ScanKind::Occurrences { .. } => format!("scan for {COMPUTED}"),
            ScanKind::Longest { next: None, .. } => "take the longest run first".into(),
            ScanKind::Longest {
                next: Some(next), ..
            } => format!("take the longest run, and give back to each {next}"),
            ScanKind::Within { .. } => {
                "try each element of the `#any_order` that is not taken".into()
            }
            ScanKind::Strides { stride, .. } => format!("step by {}", amount(*stride)),
            ScanKind::Balanced { .. } => "try each balanced text, shortest first".into(),
            ScanKind::Firsts { .. } | ScanKind::Partners { .. } => {
                "look among the operator's sorted arguments".into()
            }
            ScanKind::Subtrees { .. } | ScanKind::Nodes { .. } => {
                "walk the element in pre-order".into()
            }
        }
    }
}

fn by_what(set: &Chars) -> &'static str {
    match set.known() {
        Some(listed) if listed.is_few() => " with memchr",
        Some(listed) if listed.is_ascii() => ", many bytes at a time",
        _ => ", character by character",
    }
}

fn repetition(repeat: &Repeat) -> &'static str {
    if repeat.is_possessive() {
        "repeat while it matches, and give nothing back"
    } else if repeat.is_fewest_first() {
        "repeat, fewest rounds first"
    } else {
        "repeat, most rounds first"
    }
}
