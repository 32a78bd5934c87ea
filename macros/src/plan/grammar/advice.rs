//! What the lowering of one search is told about its choices and calls.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use proc_macro2::Ident;

use super::arguments::Caller;
use super::graph::{Graph, one_character};
use super::names::{Tested, each_part};
use super::paths::{Front, Path};
use crate::parse::instances::passed_parameter;
use crate::plan::follow::has_effect;
use crate::tree::chars::CharSet;
use crate::tree::code::Count;
use crate::tree::input::{Arm, Rule, RuleSet};
use crate::tree::{Access, Callee, Kind, NodeId, Notation, Pat, Primitive, Repetition};

/// What follows a call is described through at most this many elements.
const MOST_FOLLOWERS: usize = 16;

#[derive(Default)]
pub struct Advice {
    /// The choices that keep the first option that matches.
    pub settled: HashSet<NodeId>,
    /// The repetitions whose rounds cannot be empty, as their callees show.
    pub advancing: HashSet<NodeId>,
    /// The calls that need not give every result.
    pub calls: HashMap<NodeId, Results>,
    /// The calls whose yields no test sees.
    pub bindings: HashMap<NodeId, Binding>,
    /// The repetitions of one character before a call, whose callee may skip what they give back.
    pub runs: HashMap<NodeId, Run>,
    pub chart: Option<Chart>,
    pub caller: Caller,
    /// Whether the plan is the plain function of a settled definition.
    pub is_plain: bool,
}

#[derive(Clone, Default)]
pub enum Results {
    /// Each way to match, with its yield.
    #[default]
    Every,
    /// Each end at which this can follow.
    Ends(Next),
    /// Each yield with which this can follow, for a test that reads it.
    Yields(Next),
    /// As `Ends`, where nothing follows in the definition.
    Last,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    /// The yield stays where the call left it, until the search ends and moves it.
    Late,
    /// As `Late`, where the call is known to yield a value.
    LateValue,
    /// The name stands for a yield that is kept aside, and perhaps not made yet.
    Kept,
}

pub enum Chart {
    /// A new one, which remembers unless one of these has an effect.
    Own(Vec<Callee>, Life),
    /// The caller's, to which the search offers its ends.
    Callers,
}

/// What a chart serves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Life {
    OneSearch,
    /// Those of one `find_all!` or `replace_all!`.
    AllSearches,
}

#[derive(Clone)]
pub struct Run {
    pub set: CharSet,
    pub next: Next,
}

impl PartialEq for Run {
    fn eq(&self, _: &Self) -> bool {
        false
    }
}

/// How the text after a call starts.
#[derive(Clone)]
pub enum Next {
    Any,
    End,
    Known(Front),
    /// With how each of its arguments starts.
    Called(Callee, Vec<Self>),
    /// A pattern parameter.
    Parameter(Ident),
    /// What follows the call of this definition.
    Caller,
    Then(Rc<[Self; 2]>),
    Or(Rc<[Self; 2]>),
    WithoutBlanks(Rc<Self>),
}

/// Whether it calls a definition or a pattern parameter, which a chart can remember.
pub fn is_named_call(pat: &Pat) -> bool {
    matches!(
        pat.kind,
        Kind::Call(Callee::Named { .. } | Callee::Parameter, _)
    )
}

/// Visits the parts of `pattern`, and those of the patterns that it passes as arguments.
pub fn each_part_or_passed<'p>(pattern: &'p Pat, visit: &mut dyn FnMut(&'p Pat)) {
    each_part(pattern, &mut |pat| {
        visit(pat);
        if let Kind::Call(Callee::Named { passed, .. }, _) = &pat.kind {
            (passed.iter().flatten()).for_each(|it| each_part_or_passed(it, visit));
        }
    });
}

/// Whether `pattern` has an effect even if the definitions and parameters that it calls have none.
pub fn has_own_effect(pattern: &Pat) -> bool {
    fn drop_calls(pat: &mut Pat) {
        match &pat.kind {
            Kind::Call(Callee::Named { passed, .. }, _)
                if passed.iter().flatten().any(has_own_effect) => {}
            _ if is_named_call(pat) => pat.kind = Kind::Any,
            _ => pat.children_mut().into_iter().for_each(drop_calls),
        }
    }
    let mut pattern = pattern.clone();
    drop_calls(&mut pattern);
    has_effect(&pattern)
}

impl Chart {
    /// A new one for a search of `patterns`, unless they call nothing or may have an effect of their own.
    pub fn for_patterns<'p>(patterns: impl Iterator<Item = &'p Pat>) -> Option<Self> {
        let patterns: Vec<_> = patterns.collect();
        let (mut callees, mut calls_parameter) = (Vec::new(), false);
        for pattern in &patterns {
            each_part_or_passed(pattern, &mut |pat| match &pat.kind {
                Kind::Call(callee @ Callee::Named { .. }, _) => callees.push(callee.clone()),
                Kind::Call(Callee::Parameter, _) => calls_parameter = true,
                _ => {}
            });
        }
        let is_useless =
            callees.is_empty() || calls_parameter || patterns.into_iter().any(has_own_effect);
        (!is_useless).then_some(Self::Own(callees, Life::OneSearch))
    }
}

impl Advice {
    /// For a macro that ends its search at the first match, after which comes `next`.
    pub fn for_first_match(arms: &[Arm], notation: Notation, next: &Next) -> Self {
        let mut advice = Self {
            chart: Chart::for_patterns(arms.iter().map(|arm| &arm.pattern)),
            ..Self::default()
        };
        if advice.chart.is_some() {
            advice.want_ends(arms, arms, notation, next);
        }
        advice
    }

    /// For some rules of a set, which are searched together.
    pub fn for_rules(set: &RuleSet, rules: &[usize]) -> Self {
        let rules = rules.iter().map(|&rule| &set.rules[rule]);
        let is_transformed = rules.clone().any(|rule| !rule.with.is_empty());
        let transforms = (set.transforms.iter().map(|it| &it.arm)).filter(|_| is_transformed);
        let patterns = rules.clone().flat_map(Rule::patterns);
        let mut advice = Self {
            chart: Chart::for_patterns(patterns.chain(transforms.clone().map(|it| &it.pattern))),
            ..Self::default()
        };
        if advice.chart.is_some() {
            for rule in rules {
                let tested = Tested::of_rule(rule);
                rule.patterns()
                    .for_each(|it| advice.ask_for_ends(it, &tested));
            }
            for arm in transforms {
                advice.ask_for_ends(&arm.pattern, &Tested::of_transform(arm));
            }
        }
        advice
    }

    /// For a search that offers its ends to its caller's chart. `arms` are as `written`, with some calls made direct.
    pub fn offer_ends(&mut self, arms: &[Arm], written: &[Arm], notation: Notation) {
        self.chart = Some(Chart::Callers);
        self.want_ends(arms, written, notation, &Next::Caller);
    }

    fn want_ends(&mut self, arms: &[Arm], written: &[Arm], notation: Notation, next: &Next) {
        for (arm, written) in arms.iter().zip(written) {
            let tested = Tested::of(arm);
            self.ask_for_ends(&arm.pattern, &tested);
            if notation == Notation::Text {
                self.describe_followers(&written.pattern, next, tested.sees_into(&arm.pattern));
            }
        }
    }

    /// Has each call in `pattern` give only its ends, unless the rest can tell two ways to one end apart.
    pub(super) fn ask_for_ends(&mut self, pattern: &Pat, tested: &Tested) {
        let mut in_full = HashSet::new();
        each_part(pattern, &mut |pat| {
            let needs_every_result = match &pat.kind {
                Kind::Limit(count, _) => !matches!(count, Count::Fixed(1)),
                Kind::Bind(binder, _) => !binder.is_first(),
                // What it extracts may be a temporary, whose address says nothing.
                Kind::Rust(rust) => matches!(rust.template.access, Access::Extractor(_)),
                _ => false,
            };
            if needs_every_result {
                each_part(pat, &mut |inner| _ = in_full.insert(inner.id));
            }
        });
        let mut names: HashMap<String, Vec<&Pat>> = HashMap::new();
        each_part(pattern, &mut |pat| match &pat.kind {
            Kind::Bind(binder, inner) => names
                .entry(binder.name.to_string())
                .or_default()
                .push(inner),
            Kind::Text(Primitive::Cursor(binder)) => {
                names.entry(binder.name.to_string()).or_default().push(pat);
            }
            _ if is_named_call(pat) && !in_full.contains(&pat.id) => {
                self.calls.insert(pat.id, Results::Ends(Next::Any));
            }
            _ => {}
        });
        // Alternatives must agree on what a name holds.
        for (name, places) in names {
            let can_keep = |pat: &&Pat| {
                self.calls.contains_key(&pat.id)
                    || matches!(pat.kind, Kind::Call(Callee::Direct { .. }, _))
            };
            if !tested.sees(&name) && places.iter().all(can_keep) {
                self.bindings
                    .extend(places.iter().map(|it| (it.id, Binding::Kept)));
            } else {
                for place in places {
                    let is_definition = matches!(place.kind, Kind::Call(Callee::Named { .. }, _));
                    if self.calls.remove(&place.id).is_some() && is_definition {
                        self.calls.insert(place.id, Results::Yields(Next::Any));
                    }
                }
            }
        }
    }

    fn describe_followers(&mut self, pat: &Pat, next: &Next, sees_blanks: bool) {
        let described = || match next {
            Next::Any | Next::End => next.clone(),
            _ if sees_blanks => Next::WithoutBlanks(next.clone().into()),
            _ => next.clone(),
        };
        match &pat.kind {
            Kind::Repeat(Repetition::Many | Repetition::Many1, body)
                if next.has_calls()
                    && !self.settled.contains(&pat.id)
                    && !body.contains(&|it| !it.code().is_empty())
                    && one_character(body).is_some() =>
            {
                let run = one_character(body).map(|set| Run {
                    set,
                    next: described(),
                });
                self.runs.extend(run.map(|run| (pat.id, run)));
            }
            Kind::Call(..) => {
                if let Some(Results::Ends(known) | Results::Yields(known)) =
                    self.calls.get_mut(&pat.id)
                {
                    *known = described();
                }
            }
            Kind::Seq(all) => {
                let mut next = next.clone();
                for one in all.iter().rev() {
                    self.describe_followers(one, &next, sees_blanks);
                    next = Next::before(one, next);
                }
            }
            Kind::Or(_) | Kind::Bind(..) | Kind::Expect(..) | Kind::Repeat(Repetition::Opt, _) => {
                for inner in pat.children() {
                    self.describe_followers(inner, next, sees_blanks);
                }
            }
            Kind::Separated(form) => {
                let before_item = Next::before(&form.item, Next::Any);
                self.describe_followers(&form.separator, &before_item, sees_blanks);
                let next = Next::before(&form.separator, before_item).or(next.clone());
                self.describe_followers(&form.item, &next, sees_blanks);
            }
            Kind::Repeat(_, body) | Kind::Counted(_, body) => {
                let next = Next::before(body, Next::Any).or(next.clone());
                self.describe_followers(body, &next, sees_blanks);
            }
            _ => {}
        }
    }
}

impl Next {
    /// How `arms` start.
    pub fn of_arms(arms: &[Arm], tested: &[Tested]) -> Self {
        let of = |(arm, tested): (&Arm, &Tested)| {
            if tested.sees_into(&arm.pattern) {
                return Self::Any;
            }
            Self::alone(&arm.pattern)
        };
        (arms.iter().zip(tested).map(of).reduce(Self::or)).unwrap_or(Self::Any)
    }

    /// For a pattern that has not been checked, so that any name in it may be tested.
    fn of_passed(pattern: &Pat) -> Self {
        let may_test = |pat: &Pat| {
            matches!(
                pat.kind,
                Kind::Bind(..)
                    | Kind::Mark(..)
                    | Kind::Balanced(_)
                    | Kind::Text(Primitive::Cursor(_))
            ) || pat.code().iter().any(|code| !code.marks.is_empty())
        };
        if pattern.contains(&may_test) {
            return Self::Any;
        }
        Self::alone(pattern)
    }

    fn alone(pattern: &Pat) -> Self {
        let nothing = Front {
            is_clear: true,
            ..Front::default()
        };
        Self::before(pattern, Self::Known(nothing))
    }

    fn size(&self) -> usize {
        match self {
            Self::Then(both) | Self::Or(both) => both.iter().map(Self::size).sum(),
            _ => 1,
        }
    }

    fn has_calls(&self) -> bool {
        match self {
            Self::Then(both) | Self::Or(both) => both.iter().any(Self::has_calls),
            _ => matches!(self, Self::Called(..) | Self::Parameter(_) | Self::Caller),
        }
    }

    fn or(self, other: Self) -> Self {
        match (&self, &other) {
            (Self::Any, _) | (_, Self::Any) => Self::Any,
            _ if self.size() + other.size() > MOST_FOLLOWERS => Self::Any,
            _ => Self::Or(Rc::new([self, other])),
        }
    }

    fn then(self, next: Self) -> Self {
        let next = if next.size() < MOST_FOLLOWERS {
            next
        } else {
            Self::Any
        };
        match &self {
            Self::Known(front) if !front.is_clear => self,
            Self::Known(front)
                if front.blanks.ranges().is_empty() && front.needed.ranges().is_empty() =>
            {
                next
            }
            _ => Self::Then(Rc::new([self, next])),
        }
    }

    fn before(pat: &Pat, next: Self) -> Self {
        match &pat.kind {
            _ if !pat.contains(&is_named_call) => {
                let graph = Graph::of_pattern(pat);
                Self::Known(graph.front(&Path::at(graph.entries[0]), None)).then(next)
            }
            Kind::Call(callee @ Callee::Named { passed, .. }, _) => {
                let of = |it: &Option<Pat>| it.as_ref().map_or(Self::Any, Self::of_passed);
                Self::Called(callee.clone(), passed.iter().map(of).collect()).then(next)
            }
            Kind::Call(_, code) => passed_parameter(&Vec::from_iter(code.tokens.clone()))
                .map_or(Self::Any, |name| Self::Parameter(name).then(next)),
            Kind::Bind(_, inner) | Kind::Expect(_, inner) => Self::before(inner, next),
            Kind::Separated(form) => Self::before(&form.item, Self::Any).or(next),
            Kind::Seq(all) => all.iter().rfold(next, |next, one| Self::before(one, next)),
            Kind::Or(all) => (all.iter().map(|one| Self::before(one, next.clone())))
                .reduce(Self::or)
                .unwrap_or(Self::Any),
            Kind::Repeat(Repetition::Opt, body) => Self::before(body, next.clone()).or(next),
            Kind::Repeat(Repetition::Many1, body) => Self::before(body, Self::Any),
            Kind::Repeat(_, body) => Self::before(body, Self::Any).or(next),
            _ => Self::Any,
        }
    }
}
