//! What the lowering of one search is told about its choices and calls.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::graph::{Graph, one_character};
use super::names::{Tested, each_part};
use super::paths::{Front, Path};
use crate::plan::follow::has_effect;
use crate::tree::chars::CharSet;
use crate::tree::code::Count;
use crate::tree::input::Arm;
use crate::tree::{Access, Callee, Kind, NodeId, Notation, Pat, Primitive, Repetition};

/// What follows a call is described through at most this many elements.
const MOST_FOLLOWERS: usize = 8;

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
    Own(Vec<Callee>),
    /// The caller's, to which the search offers its ends.
    Callers,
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
    Called(Callee),
    Then(Rc<[Self; 2]>),
    Or(Rc<[Self; 2]>),
    WithoutBlanks(Rc<Self>),
}

pub fn is_named_call(pat: &Pat) -> bool {
    matches!(pat.kind, Kind::Call(Callee::Named { .. }, _))
}

/// Whether `pattern` has an effect even if the definitions that it calls have none.
pub fn has_own_effect(pattern: &Pat) -> bool {
    fn drop_calls(pat: &mut Pat) {
        if is_named_call(pat) {
            pat.kind = Kind::Any;
        }
        pat.children_mut().into_iter().for_each(drop_calls);
    }
    let mut pattern = pattern.clone();
    drop_calls(&mut pattern);
    has_effect(&pattern)
}

impl Advice {
    /// For a macro that ends its search at the first match, after which comes `next`.
    pub fn for_first_match(arms: &[Arm], notation: Notation, next: &Next) -> Self {
        let mut callees: Vec<Callee> = Vec::new();
        for arm in arms {
            each_part(&arm.pattern, &mut |pat| {
                if let Kind::Call(callee @ Callee::Named { .. }, _) = &pat.kind {
                    callees.push(callee.clone());
                }
            });
        }
        let mut advice = Self::default();
        if callees.is_empty() || arms.iter().any(|arm| has_own_effect(&arm.pattern)) {
            return advice;
        }
        advice.chart = Some(Chart::Own(callees));
        for arm in arms {
            let tested = Tested::of(arm);
            advice.ask_for_ends(&arm.pattern, &tested);
            if notation == Notation::Text {
                advice.describe_followers(&arm.pattern, next, tested.sees_into(&arm.pattern));
            }
        }
        advice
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
                    self.calls.remove(&place.id);
                }
            }
        }
    }

    fn describe_followers(&mut self, pat: &Pat, next: &Next, sees_blanks: bool) {
        let described = || match next {
            Next::Then(_) | Next::Or(_) | Next::Known(_) if sees_blanks => {
                Next::WithoutBlanks(next.clone().into())
            }
            _ => next.clone(),
        };
        match &pat.kind {
            Kind::Repeat(Repetition::Many | Repetition::Many1, body)
                if next.has_calls()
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
                if let Some(Results::Ends(known)) = self.calls.get_mut(&pat.id) {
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
    fn size(&self) -> usize {
        match self {
            Self::Then(both) | Self::Or(both) => both.iter().map(Self::size).sum(),
            _ => 1,
        }
    }

    fn has_calls(&self) -> bool {
        match self {
            Self::Then(both) | Self::Or(both) => both.iter().any(Self::has_calls),
            _ => matches!(self, Self::Called(_)),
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
            Kind::Call(callee, _) => Self::Called(callee.clone()).then(next),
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
