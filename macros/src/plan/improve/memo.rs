//! Memos, where deduction leaves a loop that many paths can reach.
//!
//! If the search reaches one point of the pattern at one position twice, and all else that the
//! rest tests is the same, the rest has failed from there already. A memo is made afresh after
//! the last of those other variables is set.

use crate::plan::live::{Purpose, Rest, at_head};
use crate::plan::operand::{Locals, Operand, Role, Var, Vars};
use crate::plan::step::{Need, Op, OpKind, Reason, Repeat, Scan, ScanKind, Step, has_one_result};
use crate::plan::{Plan, Wanted};

/// Up to this many paths to a point are cheaper to take again than to remember.
const FEW: u32 = 8;

/// A step on the way to the current one.
#[derive(Default)]
struct Passed {
    defines: Vec<Var>,
    /// No memo made before it holds after it.
    is_barrier: bool,
    kind: Kind,
    /// Into how many paths its alternatives split one.
    forks: u32,
    /// Whether a memo after it has merged the paths so far.
    merges: bool,
    /// False where a search keeps its variables on a stack, which a memo must not go back with.
    can_declare: bool,
    before: Vec<Step>,
    after: Vec<Step>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Plain,
    /// One result, which may lie anywhere.
    Leap,
    /// Many results, from left to right.
    Scan,
    /// Many results.
    Loop,
}

#[derive(Clone, Copy)]
struct Place {
    can_declare: bool,
    /// Whether the match may succeed without what is found here.
    is_tentative: bool,
}

struct Placer<'p> {
    wanted: Wanted,
    locals: &'p mut Locals,
    lasting: &'p mut Vec<Var>,
    /// The last is the current step.
    way: Vec<Passed>,
}

pub fn place(plan: &mut Plan) {
    let mut placer = Placer {
        wanted: plan.wanted,
        locals: &mut plan.locals,
        lasting: &mut plan.lasting,
        way: Vec::new(),
    };
    placer.steps(
        &mut plan.steps,
        &Rest::default(),
        Place {
            can_declare: true,
            is_tentative: false,
        },
        None,
    );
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

fn kind(step: &Step) -> Kind {
    let loops = |inner: &Step| match inner {
        Step::Op(op) => matches!(
            op.kind,
            OpKind::Stretch { .. } | OpKind::BeforeUnmatched { .. }
        ),
        _ => matches!(inner, Step::Scan(_) | Step::Repeat(_)),
    };
    match step {
        Step::Scan(_) => Kind::Scan,
        Step::Op(_) | Step::Not(_) => Kind::Plain,
        _ if !step.contains(&loops) => Kind::Plain,
        _ if step.has_one_result() => Kind::Leap,
        _ => Kind::Loop,
    }
}

impl Placer<'_> {
    fn steps(
        &mut self,
        steps: &mut Vec<Step>,
        after: &Rest,
        place: Place,
        barrier_from: Option<usize>,
    ) {
        let (rests, first) = (after.after_each(steps, self.wanted), self.way.len());
        for (index, (step, rest)) in steps.iter_mut().zip(&rests).enumerate() {
            if barrier_from == Some(index)
                && let Some(previous) = self.way.last_mut()
            {
                previous.is_barrier = true;
            }
            self.way.push(Passed {
                can_declare: place.can_declare,
                forks: 1,
                ..Passed::default()
            });
            if !rest.has_effect() && !step.has_effect() {
                self.loop_memo(step, rest, place);
            }
            self.cache(step, place);
            self.inside(step, rest, place);
            let passed = &mut self.way[first + index];
            (passed.defines, passed.is_barrier, passed.kind, passed.forks) =
                (step.defines(), step.has_effect(), kind(step), forks(step));
            if !rest.has_effect() && !step.has_effect() && rest.has_choice {
                self.merge_memo(step, rest);
            }
        }
        let passed = self.way.split_off(first);
        *steps = steps
            .drain(..)
            .zip(passed)
            .flat_map(|(step, passed)| passed.before.into_iter().chain([step]).chain(passed.after))
            .collect();
    }

    fn inside(&mut self, step: &mut Step, rest: &Rest, place: Place) {
        let mut rests = rest.inside(step, self.wanted);
        let (mut inner, mut barrier_from) = (
            Place {
                can_declare: true,
                ..place
            },
            None,
        );
        let Some(current) = self.way.last_mut() else {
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
                current.kind = if has_one_result(&repeat.body) {
                    Kind::Leap
                } else {
                    Kind::Loop
                };
                inner = Place {
                    can_declare: false,
                    is_tentative: true,
                };
            }
            _ => {
                inner = Place {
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
    fn loop_memo(&mut self, step: &mut Step, rest: &Rest, place: Place) {
        let mut others = rest.tested.clone();
        let is_possessive = step.has_one_result();
        match step {
            Step::Scan(scan)
                if matches!(scan.kind, ScanKind::Gap { .. } | ScanKind::Balanced { .. })
                    && rest.can_fail =>
            {
                others.remove(&scan.at());
                scan.memo = self.memo_if_busy(Role::Seen, scan.at(), &others, place.is_tentative);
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
                    return self.counted_memo(repeat, others, place.is_tentative || !is_possessive);
                }
                repeat.memo = if has_one_result(&repeat.body) {
                    self.memo_if_busy(
                        Role::Seen,
                        at,
                        &others,
                        place.is_tentative || !is_possessive,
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
                let way = &self.way[self.scope(end, &others)..];
                let is_forward = way
                    .iter()
                    .filter(|passed| passed.kind != Kind::Plain)
                    .map(|passed| passed.kind)
                    .eq([Kind::Scan]);
                op.memo = self.memo_if_busy(
                    if is_forward { Role::Tried } else { Role::Seen },
                    end,
                    &others,
                    place.is_tentative,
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
        let follows_a_loop = self.way[scope..].iter().any(|it| it.kind == Kind::Loop);
        let memo = if !has_one_result(&repeat.body) {
            self.memo(role, at, scope)
        } else if follows_a_loop || !repeat.is_short() {
            self.memo_if_busy(role, at, &others, may_be_wasted)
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
    fn cache(&mut self, step: &mut Step, place: Place) {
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
                kind:
                    OpKind::LiesAhead {
                        text: Operand::Literal(_),
                        cache,
                        ..
                    },
                ..
            }) => (Role::LastPlace, cache),
            _ => return,
        };
        let is_repeated = place.is_tentative && self.wanted == Wanted::Next;
        if is_repeated || self.way.iter().any(|passed| passed.kind != Kind::Plain) {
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
        let current = self.way.len() - 1;
        let defines = std::mem::take(&mut self.way[current].defines);
        let memo = match step {
            Step::Alt(_) => {
                let scope = self.scope(at, &others);
                let unmerged = self.way[scope..]
                    .iter()
                    .rev()
                    .take_while(|passed| !passed.merges);
                let paths = unmerged
                    .map(|passed| passed.forks)
                    .fold(1, u32::saturating_mul);
                if paths > FEW {
                    self.memo(Role::Seen, at, scope)
                } else {
                    None
                }
            }
            Step::Op(op)
                if matches!(
                    op.kind,
                    OpKind::Reach { .. } | OpKind::Last { .. } | OpKind::BeforeUnmatched { .. }
                ) =>
            {
                self.memo_if_busy(Role::Seen, at, &others, false)
            }
            _ => None,
        };
        let current = &mut self.way[current];
        current.defines = defines;
        if memo.is_some() {
            current.merges = true;
            current.after.push(Step::Op(Op {
                memo,
                ..OpKind::Visit { at }.into()
            }));
        }
    }

    /// The first step of the way from which only the position `at` can differ.
    fn scope(&self, at: Var, others: &Vars) -> usize {
        let fixes = |passed: &Passed| {
            passed.is_barrier
                || passed
                    .defines
                    .iter()
                    .any(|var| others.contains(var) || *var == at.row_start())
        };
        self.way
            .iter()
            .rposition(fixes)
            .map_or(0, |index| index + 1)
    }

    fn can_last(&self, at: Var, scope: usize) -> bool {
        self.wanted == Wanted::Next && scope == 0 && at.row == 0
    }

    /// A memo if many paths reach the current step, or if later searches may repeat its work.
    fn memo_if_busy(
        &mut self,
        role: Role,
        at: Var,
        others: &Vars,
        may_be_wasted: bool,
    ) -> Option<Var> {
        let scope = self.scope(at, others);
        let way = self.way.get(scope..)?;
        let paths = way
            .iter()
            .map(|passed| passed.forks)
            .fold(1, u32::saturating_mul);
        let is_busy = paths > FEW
            || way
                .iter()
                .any(|passed| matches!(passed.kind, Kind::Scan | Kind::Loop));
        if is_busy || (may_be_wasted && self.can_last(at, scope)) {
            self.memo(role, at, scope)
        } else {
            None
        }
    }

    fn memo(&mut self, role: Role, at: Var, scope: usize) -> Option<Var> {
        let memo = self.locals.numbered(role);
        if self.can_last(at, scope) {
            self.lasting.push(memo);
            return Some(memo);
        }
        let way = self.way.get_mut(scope..)?;
        let is_choice =
            |passed: &Passed| passed.forks > 1 || matches!(passed.kind, Kind::Scan | Kind::Loop);
        let first_choice = way
            .iter()
            .position(is_choice)
            .or(way.len().checked_sub(1))?;
        let passed = way[..=first_choice]
            .iter_mut()
            .rfind(|passed| passed.can_declare)?;
        let start = at.row_start();
        passed.before.push(OpKind::NewMemo { start, memo }.into());
        Some(memo)
    }
}
