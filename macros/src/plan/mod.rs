//! The search, as data: `lower` writes down the naive search, and `improve` removes from it what
//! cannot change a result.

pub mod cost;
pub mod expected;
pub mod explain;
pub mod fields;
pub mod filter;
mod follow;
pub mod grammar;
mod improve;
pub mod literals;
pub mod live;
mod lower;
pub mod matched;
mod op;
pub mod operand;
pub mod rules;
mod scan;
pub mod share;
pub mod step;
#[cfg(test)]
pub mod testing;

use proc_macro2::Ident;

use crate::check::length::Length;
use crate::tree::Notation;
use crate::tree::input::{Arm, Body, Call, Macro};
use grammar::advice::{Advice, Chart, Life, Next};
use lower::{Lowered, Root};
use operand::{Locals, Named, Operand, Role, Var};
use step::{Scan, ScanKind, Step};

/// What happens once a pattern has matched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// The search ends.
    First,
    /// The search ends, and the next one starts where the match ended.
    Next,
    /// The result is kept and the search goes on.
    All,
    /// A caller's pattern goes on, and may ask for another result.
    Asked,
}

/// Which of its two copies a search is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Matching,
    /// It notes where elements fail, for `parse!`.
    Noting,
}

pub struct Plan {
    pub mode: Mode,
    pub notation: Notation,
    pub wanted: Wanted,
    pub steps: Vec<Step>,
    pub locals: Locals,
    /// For each arm, what its `Accept` hands over.
    pub handed: Vec<Handed>,
    /// The memos that last from one search to the next.
    pub lasting: Vec<Var>,
}

/// The values of an `Accept`, in order.
pub struct Handed {
    /// The ends of the run that matched, or its end, or nothing.
    pub positions: usize,
    /// For each part that `replace!` may change, the number of its edit.
    pub sites: Vec<usize>,
    pub names: Vec<Named>,
    /// Each place where the pattern has a name, whether or not the body uses it.
    pub bindings: Vec<Binding>,
}

pub struct Binding {
    pub name: Ident,
    pub value: Operand,
    pub is_first: bool,
}

/// Where the search for the next run starts.
pub const FROM: Var = Var {
    role: Role::At,
    id: 1,
    row: 0,
};
const RUN_START: Var = Var {
    role: Role::At,
    id: 2,
    row: 0,
};

impl Plan {
    /// The naive search.
    fn new(notation: Notation, wanted: Wanted, locals: Locals, arms: Vec<Lowered>) -> Self {
        let (mut arms, handed): (Vec<_>, _) =
            arms.into_iter().map(|arm| (arm.steps, arm.handed)).unzip();
        let mut steps = if arms.len() == 1 {
            arms.remove(0)
        } else {
            vec![Step::Arms(arms)]
        };
        if wanted == Wanted::Next {
            let source = "the start of the run".to_owned();
            let scan = Scan::new(
                ScanKind::Gap {
                    from: FROM,
                    at: RUN_START,
                },
                source,
            );
            steps.insert(0, Step::Scan(scan));
        }
        Self {
            mode: Mode::Matching,
            notation,
            wanted,
            steps,
            locals,
            handed,
            lasting: Vec::new(),
        }
    }

    fn improved(mut self) -> Self {
        improve::all(&mut self);
        self
    }

    fn of_arms(
        arms: &[Arm],
        notation: Notation,
        wanted: Wanted,
        root: &Root,
        (advice, mode): (Advice, Mode),
    ) -> Self {
        let mut locals = Locals::default();
        locals.advice = advice;
        locals.only_formats_see_names =
            notation == Notation::List && !arms.iter().any(Arm::has_code);
        let lower = |(index, arm)| {
            lower::arm(
                index,
                arm,
                root,
                lower::Setting {
                    notation,
                    wanted,
                    rule: None,
                    mode,
                },
                &mut locals,
            )
        };
        let arms = arms.iter().enumerate().map(lower).collect();
        Self {
            mode,
            ..Self::new(notation, wanted, locals, arms)
        }
    }

    fn naive_of_call(call: &Call) -> Self {
        let wanted = match call.of {
            Macro::MatchAll => Wanted::All,
            Macro::FindAll | Macro::ReplaceAll if !call.is_node => Wanted::Next,
            _ => Wanted::First,
        };
        let mut plan = Self::of_search(&call.arms, call.notation, wanted, Mode::Matching);
        if call.of == Macro::FindAll && call.notation == Notation::Text {
            plan.drop_starts(&call.arms);
        }
        plan
    }

    /// `find_all!` needs the start of a match only to see whether it is empty.
    fn drop_starts(&mut self, arms: &[Arm]) {
        let ends: Vec<_> = match self.steps.last_mut() {
            Some(Step::Arms(all)) => all.iter_mut().map(|steps| steps.last_mut()).collect(),
            last => vec![last],
        };
        for ((end, arm), handed) in ends.into_iter().zip(arms).zip(&mut self.handed) {
            if let Some(Step::Accept(accept)) = end
                && Length::of(&arm.pattern).least > 0
                && !follow::has_effect(&arm.pattern)
            {
                accept.values.remove(0);
                handed.positions -= 1;
            }
        }
    }

    fn of_search(arms: &[Arm], notation: Notation, wanted: Wanted, mode: Mode) -> Self {
        let (root, advice) = match wanted {
            Wanted::First => (
                Root::Whole,
                Advice::for_first_match(arms, notation, &Next::End),
            ),
            Wanted::Next => (
                Root::Run(RUN_START),
                Advice::for_first_match(arms, notation, &Next::Any),
            ),
            Wanted::All | Wanted::Asked => (Root::Whole, Advice::default()),
        };
        Self::of_arms(arms, notation, wanted, &root, (advice, mode))
    }

    pub fn of_call(call: &Call) -> Self {
        let mut plan = Self::naive_of_call(call).improved();
        if let (Some(Chart::Own(_, life)), Wanted::Next) =
            (&mut plan.locals.advice.chart, plan.wanted)
        {
            *life = Life::AllSearches;
        }
        if call.of == Macro::ReplaceAll && call.notation == Notation::Slice {
            improve::keep_while_scanning(&mut plan.steps);
        }
        plan
    }

    /// The search that says whether a `match_all!` has any result, if it may be much the quicker.
    pub fn any_result(call: &Call) -> Option<Self> {
        let arm = Arm {
            body: Body::None,
            ..call.arms[0].clone()
        };
        let plan = Self::of_pattern(&arm, call.notation);
        plan.locals.advice.chart.is_some().then_some(plan)
    }

    /// The rules of a typed set: on the subject as a node, or else on its leftmost run that matches.
    pub fn of_typed_rules(arms: &[Arm], is_of_runs: bool) -> Self {
        let wanted = if is_of_runs {
            Wanted::Next
        } else {
            Wanted::First
        };
        Self::of_search(arms, Notation::Slice, wanted, Mode::Matching).improved()
    }

    /// The search that finds where a `parse!` has failed.
    pub fn noting(call: &Call) -> Self {
        Self::of_search(&call.arms, call.notation, Wanted::First, Mode::Noting).improved()
    }

    /// The lasting memos of positions that a match of this arm may have passed.
    pub fn seen_by(&self, arm: usize) -> impl Iterator<Item = Var> {
        let is_of_another = move |memo: Var, step: &Step| {
            let has = |steps: &Vec<Step>| {
                (steps.iter()).any(|step| step.contains(&|it| it.memo() == Some(memo)))
            };
            matches!(step, Step::Arms(arms) if !has(&arms[arm]) && arms.iter().any(has))
        };
        self.lasting.iter().copied().filter(move |&memo| {
            matches!(memo.role, Role::Seen | Role::SeenCounted)
                && !self.steps.iter().any(|step| is_of_another(memo, step))
        })
    }

    /// Whether the search itself copies what lies between matches.
    pub fn keeps_while_scanning(&self) -> bool {
        matches!(self.steps.first(), Some(Step::Scan(scan)) if matches!(scan.kind, ScanKind::Keeping { .. }))
    }

    /// Whether no arm comes back from its `Accept` with another way.
    pub fn has_one_result(&self) -> bool {
        let is_plain = |step: &Step| step.has_one_result() && !step.has_effect();
        let is_straight = |all: &[Step]| matches!(all, [steps @ .., Step::Accept(_)] if steps.iter().all(is_plain));
        match &self.steps[..] {
            [Step::Arms(arms)] => arms.iter().all(|arm| is_straight(arm)),
            steps => is_straight(steps),
        }
    }

    pub fn of_pattern(arm: &Arm, notation: Notation) -> Self {
        Self::of_search(
            std::slice::from_ref(arm),
            notation,
            Wanted::First,
            Mode::Matching,
        )
        .improved()
    }

    /// The search for every result of a pattern argument, and that for its ends.
    pub fn of_argument(arm: &Arm, notation: Notation, mode: Mode) -> [Self; 2] {
        let arms = std::slice::from_ref(arm);
        let mut ends = Advice {
            caller: grammar::arguments::Caller::Argument,
            ..Advice::default()
        };
        ends.offer_ends(arms, arms, notation);
        [(Wanted::Asked, Advice::default()), (Wanted::First, ends)]
            .map(|(wanted, advice)| Self::of_definition(arms, notation, wanted, (advice, mode)))
    }

    fn of_definition(
        arms: &[Arm],
        notation: Notation,
        wanted: Wanted,
        advice: (Advice, Mode),
    ) -> Self {
        Self::of_arms(arms, notation, wanted, &Root::Prefix, advice).improved()
    }

    /// Whether the search hands the rest of the match to a callee.
    pub fn has_calls(&self) -> bool {
        (self.steps.iter()).any(|step| step.contains(&|it| matches!(it, Step::Call(_))))
    }
}
