//! Gives a memo to each loop or call that the search can reach many times at one position.
//!
//! Suppose that the search reaches one point of the pattern at one position for the second time, and
//! that every other variable which the rest tests is as it was. The rest failed the first time, or
//! the search would have ended, so it can fail at once. A memo holds the positions seen at its point.
//! It is made afresh after the last of those other variables is set, and after any step with an
//! effect. Each point is then passed once for each position, which makes the search linear.
//!
//! For `text(#many("a" | "aa") "b" $)`, whose rounds reach a position in many ways:
//!
//! ```text
//! before                          Repeat(start) -> at5            { Alt … } StripValue(at5, "b")
//! after   NewMemo(start) -> seen1 Repeat(start) -> at5 with seen1 { Alt … } StripValue(at5, "b")
//! ```

use crate::plan::grammar::advice::Chart;
use crate::plan::live::{Purpose, Rest, at_head};
use crate::plan::operand::{Locals, Role, Var, Vars};
use crate::plan::step::{
    Need, Op, OpKind, Reason, Repeat, Scan, ScanKind, Step, has_one_result, reads,
};
use crate::plan::{Plan, Wanted};
use crate::tree::Notation;

/// Up to this many paths to a point are cheaper to take again than to remember.
const FEW: u32 = 8;

/// A step before the current one, or around it.
#[derive(Default)]
struct Earlier {
    defines: Vec<Var>,
    /// No memo made before it holds after it.
    is_barrier: bool,
    ends: Ends,
    /// Into how many paths its alternatives split one.
    forks: u32,
    /// Whether a memo after it has merged the paths so far.
    merges: bool,
    /// False where a search keeps its variables on a stack, which a memo must not go back with.
    can_declare: bool,
    before: Vec<Step>,
    after: Vec<Step>,
}

/// Where a step can end.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Ends {
    #[default]
    /// A few results, within a fixed distance.
    Near,
    /// One result, at any distance.
    Anywhere,
    /// Many results, from left to right.
    Ascending,
    /// Many results, in any order.
    Many,
}

#[derive(Clone, Copy)]
struct Surroundings {
    can_declare: bool,
    /// Whether the match may succeed without what is found here.
    is_tentative: bool,
}

struct Placer<'p> {
    wanted: Wanted,
    locals: &'p mut Locals,
    lasting: &'p mut Vec<Var>,
    /// Whether the search has calls, whose closures must share its memos.
    has_calls: bool,
    /// Whether a memo inside a choice could be filled in one closure and cleared in another.
    clears_across_calls: bool,
    /// The variables that Rust code sets from nothing that the search has bound.
    constants: Vars,
    /// The last is the current step.
    earlier: Vec<Earlier>,
}

/// Marks the calls of definitions as pure, or not. The chart of the search switches its memos off
/// unless they are, but no other pass can rely on it.
fn take_calls_as_pure(steps: &mut [Step], is_pure: bool) {
    for step in steps {
        if let Step::Call(call) = step {
            call.is_pure = is_pure;
        }
        (step.children_mut().into_iter()).for_each(|inner| take_calls_as_pure(inner, is_pure));
    }
}

pub fn place(plan: &mut Plan) {
    // A memo holds positions, and most node patterns have none.
    let moves = |step: &Step| step.defines().iter().any(|var| var.role == Role::At);
    if plan.notation == Notation::Slice && !plan.steps.iter().any(|it| it.contains(&moves)) {
        return;
    }
    let has_own_chart = matches!(plan.locals.advice.chart, Some(Chart::Own(..)));
    if has_own_chart {
        take_calls_as_pure(&mut plan.steps, true);
    }
    let mut placer = Placer {
        has_calls: plan.locals.advice.chart.is_some() && plan.has_calls(),
        clears_across_calls: plan.wanted == Wanted::All && plan.has_calls(),
        constants: Vars::new(),
        wanted: plan.wanted,
        locals: &mut plan.locals,
        lasting: &mut plan.lasting,
        earlier: Vec::new(),
    };
    placer.steps(
        &mut plan.steps,
        &Rest::default(),
        Surroundings {
            can_declare: true,
            is_tentative: false,
        },
        None,
    );
    if has_own_chart {
        take_calls_as_pure(&mut plan.steps, false);
    }
}

fn forks(step: &Step) -> u32 {
    match step {
        Step::Alt(alt) if !step.has_one_result() => {
            let of_branch = |steps: &[Step]| steps.iter().map(forks).fold(1, u32::saturating_mul);
            alt.branches
                .iter()
                .map(|branch| of_branch(&branch.steps))
                .fold(0, u32::saturating_add)
        }
        _ => 1,
    }
}

fn ends(step: &Step) -> Ends {
    let loops = |inner: &Step| match inner {
        Step::Op(op) => matches!(
            op.kind,
            OpKind::Stretch { .. } | OpKind::BeforeUnmatched { .. }
        ),
        _ => matches!(inner, Step::Scan(_) | Step::Repeat(_) | Step::Call(_)),
    };
    match step {
        Step::Scan(_) => Ends::Ascending,
        Step::Op(_) | Step::Not(_) => Ends::Near,
        _ if !step.contains(&loops) => Ends::Near,
        _ if step.has_one_result() => Ends::Anywhere,
        _ => Ends::Many,
    }
}

impl Placer<'_> {
    fn steps(
        &mut self,
        steps: &mut Vec<Step>,
        after: &Rest,
        around: Surroundings,
        barrier_from: Option<usize>,
    ) {
        let (rests, first) = (after.after_each(steps, self.wanted), self.earlier.len());
        for (index, (step, rest)) in steps.iter_mut().zip(&rests).enumerate() {
            if barrier_from == Some(index)
                && let Some(previous) = self.earlier.last_mut()
            {
                previous.is_barrier = true;
            }
            self.earlier.push(Earlier {
                can_declare: around.can_declare,
                forks: 1,
                ..Earlier::default()
            });
            if !rest.has_effect() && !step.has_effect() {
                self.loop_memo(step, rest, around);
            }
            self.cache(step, around);
            self.inside(step, rest, around);
            let defines = self.varying(step);
            let it = &mut self.earlier[first + index];
            (it.defines, it.is_barrier, it.ends, it.forks) =
                (defines, step.has_effect(), ends(step), forks(step));
            if !rest.has_effect() && !step.has_effect() && rest.has_choice {
                self.merge_memo(step, rest);
            }
        }
        let all = self.earlier.split_off(first);
        *steps = steps
            .drain(..)
            .zip(all)
            .flat_map(|(step, it)| it.before.into_iter().chain([step]).chain(it.after))
            .collect();
    }

    /// The variables that `step` sets, unless they get the same values each time.
    fn varying(&mut self, step: &Step) -> Vec<Var> {
        let is_rust = matches!(
            step.op_kind(),
            Some(
                OpKind::Evaluate { .. }
                    | OpKind::Count { .. }
                    | OpKind::Let { .. }
                    | OpKind::IfLet { .. }
            )
        );
        let is_constant = is_rust && reads(std::slice::from_ref(step)).is_subset(&self.constants);
        // Arms number their variables alike.
        for var in step.defines() {
            _ = if is_constant {
                self.constants.insert(var)
            } else {
                self.constants.remove(&var)
            };
        }
        if is_constant {
            Vec::new()
        } else {
            step.defines()
        }
    }

    fn inside(&mut self, step: &mut Step, rest: &Rest, around: Surroundings) {
        let mut rests = rest.inside(step, self.wanted);
        let (mut inner, mut barrier_from) = (
            Surroundings {
                can_declare: true,
                ..around
            },
            None,
        );
        let Some(current) = self.earlier.last_mut() else {
            return;
        };
        match step {
            // Giving up at a position that was seen before loses nothing only in a leading scan.
            Step::Once(once) if once.reason == Reason::Asked => match &once.steps[..] {
                [Step::Scan(_), others @ ..] if has_one_result(others) && !rest.has_effect() => {
                    (rests[0], barrier_from) = (rest.clone(), Some(1));
                }
                _ => barrier_from = Some(0),
            },
            Step::Once(_) => rests[0] = rest.clone(),
            Step::Not(_) => barrier_from = Some(0),
            Step::Arms(_) => inner.is_tentative = true,
            Step::Repeat(repeat) => {
                current.defines = repeat
                    .carried
                    .iter()
                    .map(|carried| carried.current)
                    .collect();
                current.ends = if has_one_result(&repeat.body) {
                    Ends::Anywhere
                } else {
                    Ends::Many
                };
                inner = Surroundings {
                    can_declare: false,
                    is_tentative: true,
                };
            }
            _ => {
                inner = Surroundings {
                    can_declare: false,
                    is_tentative: true,
                }
            }
        }
        for (steps, rest) in step.children_mut().into_iter().zip(rests) {
            self.steps(steps, &rest, inner, barrier_from);
        }
    }

    /// Gives a step that walks along the subject a memo, if many paths reach it.
    fn loop_memo(&mut self, step: &mut Step, rest: &Rest, around: Surroundings) {
        let mut others = rest.tested.clone();
        let is_possessive = step.has_one_result();
        match step {
            Step::Scan(scan)
                if matches!(scan.kind, ScanKind::Gap { .. } | ScanKind::Balanced { .. })
                    && rest.can_fail =>
            {
                others.remove(&scan.at());
                scan.memo =
                    self.memo_if_revisited(Role::Seen, scan.at(), &others, around.is_tentative);
            }
            Step::Repeat(repeat) if rest.can_fail || !is_possessive => {
                let is_log = |var: Var| var.role == Role::Rounds && others.contains(&var);
                if repeat.carried.iter().any(|it| is_log(it.last)) {
                    return;
                }
                let (at, others) = (
                    repeat.carried[0].last,
                    at_head(repeat, &others, Purpose::Deciding),
                );
                if repeat.counter().is_some() || others.iter().any(|it| it.role == Role::Counter) {
                    return self.counted_memo(
                        repeat,
                        others,
                        around.is_tentative || !is_possessive,
                    );
                }
                repeat.memo = if has_one_result(&repeat.body) {
                    self.memo_if_revisited(
                        Role::Seen,
                        at,
                        &others,
                        around.is_tentative || !is_possessive,
                    )
                } else {
                    self.memo(Role::Seen, at, self.scope(at, &others))
                };
            }
            Step::Op(op) => {
                let OpKind::Stretch { need, end, .. } = op.kind else {
                    return;
                };
                if !rest.can_fail && need != Need::Stopper {
                    return;
                }
                others.remove(&end);
                others.extend(op.other_reads());
                let earlier = &self.earlier[self.scope(end, &others)..];
                let is_forward = earlier
                    .iter()
                    .filter(|it| it.ends != Ends::Near)
                    .map(|it| it.ends)
                    .eq([Ends::Ascending]);
                op.memo = self.memo_if_revisited(
                    if is_forward { Role::Tried } else { Role::Seen },
                    end,
                    &others,
                    around.is_tentative,
                );
            }
            _ => {}
        }
    }

    /// Ends each round with a memo, for a repetition that has a counter or stands in one that has.
    fn counted_memo(&mut self, repeat: &mut Repeat, mut others: Vars, may_be_wasted: bool) {
        let at = repeat.carried[0].next;
        others.extend(
            repeat
                .counter()
                .map(|counter| counter.next)
                .filter(|it| it.role == Role::Counter),
        );
        let (counts, others): (Vars, Vars) =
            others.into_iter().partition(|it| it.role == Role::Counter);
        let (role, visit) = if counts.is_empty() {
            (Role::Seen, OpKind::Visit { at })
        } else {
            let counts = counts.into_iter().collect();
            (Role::SeenCounted, OpKind::VisitCounted { at, counts })
        };
        let scope = self.scope(at, &others);
        let follows_a_loop = self.earlier[scope..].iter().any(|it| it.ends == Ends::Many);
        let memo = if !has_one_result(&repeat.body) {
            self.memo(role, at, scope)
        } else if follows_a_loop || !repeat.is_short() {
            self.memo_if_revisited(role, at, &others, may_be_wasted)
        } else {
            None
        };
        if memo.is_some() {
            repeat.body.push(Step::Op(Op {
                memo,
                ..visit.into()
            }));
        }
    }

    /// Gives `#bal` and `#look` a cache, which holds whatever else the search has bound.
    fn cache(&mut self, step: &mut Step, around: Surroundings) {
        // A cache knows one text, and the part of a `#within` is another each time.
        let mut positions = Vars::new();
        step.add_reads(&mut positions);
        if positions.iter().any(|var| var.row != 0) {
            return;
        }
        let (role, slot) = match step {
            Step::Scan(Scan {
                kind: ScanKind::Balanced { cache, .. },
                ..
            })
            | Step::Op(Op {
                kind: OpKind::BeforeUnmatched { cache, .. },
                ..
            }) => (Role::Brackets, cache),
            Step::Op(Op {
                kind: OpKind::LiesAhead { text, cache, .. },
                ..
            }) if text.vars().is_subset(&self.constants) => (Role::LastPlace, cache),
            _ => return,
        };
        let is_repeated = around.is_tentative && self.wanted == Wanted::Next;
        if is_repeated || self.earlier.iter().any(|it| it.ends != Ends::Near) {
            let cache = self.locals.numbered(role);
            self.lasting
                .extend((self.wanted == Wanted::Next).then_some(cache));
            *slot = Some(cache);
        }
    }

    /// Merges the paths that meet after alternatives, or after a gap that always ends at one place.
    fn merge_memo(&mut self, step: &Step, rest: &Rest) {
        let Some(&at) = step.defines().first().filter(|at| at.role == Role::At) else {
            return;
        };
        let mut others = rest.tested.clone();
        others.remove(&at);
        if step.defines().iter().any(|var| others.contains(var)) {
            return;
        }
        let current = self.earlier.len() - 1;
        let defines = std::mem::take(&mut self.earlier[current].defines);
        let memo = match step {
            Step::Alt(_) => {
                let scope = self.scope(at, &others);
                let unmerged = self.earlier[scope..]
                    .iter()
                    .rev()
                    .take_while(|it| !it.merges);
                let paths = unmerged.map(|it| it.forks).fold(1, u32::saturating_mul);
                if paths > FEW {
                    self.memo(Role::Seen, at, scope)
                } else {
                    None
                }
            }
            Step::Call(_) => {
                // The callee gives each end once, so only other starts can lead here again.
                let ends = std::mem::take(&mut self.earlier[current].ends);
                let memo = self.memo_if_revisited(Role::Seen, at, &others, false);
                self.earlier[current].ends = ends;
                memo
            }
            Step::Op(op)
                if matches!(
                    op.kind,
                    OpKind::Reach { .. } | OpKind::Last { .. } | OpKind::BeforeUnmatched { .. }
                ) =>
            {
                self.memo_if_revisited(Role::Seen, at, &others, false)
            }
            _ => None,
        };
        let current = &mut self.earlier[current];
        current.defines = defines;
        if memo.is_some() {
            current.merges = true;
            current.after.push(Step::Op(Op {
                memo,
                ..OpKind::Visit { at }.into()
            }));
        }
    }

    /// The first of the earlier steps from which only the position `at` can differ.
    fn scope(&self, at: Var, others: &Vars) -> usize {
        let fixes = |it: &Earlier| {
            it.is_barrier
                || it
                    .defines
                    .iter()
                    .any(|var| others.contains(var) || *var == at.row_start())
        };
        self.earlier
            .iter()
            .rposition(fixes)
            .map_or(0, |index| index + 1)
    }

    fn can_last(&self, at: Var, scope: usize) -> bool {
        self.wanted == Wanted::Next && !self.has_calls && scope == 0 && at.row == 0
    }

    /// A memo if many paths reach the current step, or if later searches may repeat its work.
    fn memo_if_revisited(
        &mut self,
        role: Role,
        at: Var,
        others: &Vars,
        may_be_wasted: bool,
    ) -> Option<Var> {
        let scope = self.scope(at, others);
        let earlier = self.earlier.get(scope..)?;
        let paths = earlier
            .iter()
            .map(|it| it.forks)
            .fold(1, u32::saturating_mul);
        let is_revisited = paths > FEW
            || earlier
                .iter()
                .any(|it| matches!(it.ends, Ends::Ascending | Ends::Many));
        if is_revisited || (may_be_wasted && self.can_last(at, scope)) {
            self.memo(role, at, scope)
        } else {
            None
        }
    }

    fn memo(&mut self, role: Role, at: Var, scope: usize) -> Option<Var> {
        if self.clears_across_calls && self.earlier.iter().any(|it| !it.can_declare) {
            return None;
        }
        let memo = self.locals.numbered(match role {
            _ if !self.has_calls => role,
            Role::SeenCounted => Role::VisitedCounted,
            _ => Role::Visited,
        });
        if self.can_last(at, scope) {
            self.lasting.push(memo);
            return Some(memo);
        }
        let earlier = self.earlier.get_mut(scope..)?;
        let is_choice =
            |it: &Earlier| it.forks > 1 || matches!(it.ends, Ends::Ascending | Ends::Many);
        let first_choice = earlier
            .iter()
            .position(is_choice)
            .or(earlier.len().checked_sub(1))?;
        let it = earlier[..=first_choice]
            .iter_mut()
            .rfind(|it| it.can_declare)?;
        let start = at.row_start();
        it.before.push(OpKind::NewMemo { start, memo }.into());
        Some(memo)
    }
}

#[cfg(test)]
mod tests;
