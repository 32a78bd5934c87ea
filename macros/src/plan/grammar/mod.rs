//! Plans the definitions of one `patterns!` together.
//!
//! A definition has up to three searches, from the quickest to the most general:
//!
//! | search | gives | serves |
//! |---|---|---|
//! | `find` | the result of keeping each first option | a call that cannot gain from another: see [`settle`] |
//! | `walk` | each place where it can end, once | any other call whose yield no test sees. A chart remembers the places |
//! | `search` | every result, as the naive search does | `match_all!`, tests of a yield, and effects |

pub mod advice;
pub mod arguments;
pub mod direct;
pub mod explain;
pub mod factor;
mod graph;
mod inlining;
mod names;
mod paths;
mod sets;
mod settle;
#[cfg(test)]
mod tests;

use std::cell::LazyCell;
use std::collections::HashSet;

use super::{Mode, Plan, Wanted};
use crate::check::recursion::Calls;
use crate::check::yields;
use crate::tree::heads::Heads;
use crate::tree::input::{Arm, Definition};
use crate::tree::{Callee, Growth, Kind, NodeId, Notation, Pat, Repetition};
use advice::{Advice, Binding, Next, Results, each_part_or_passed, has_own_effect, is_named_call};
use arguments::Caller;
use graph::{Element, Graph};
pub use names::Tested;
use names::each_part;
use paths::Path;
use settle::Verdict;
pub use settle::{GivenBack, Settled};

pub struct Planned {
    pub mode: Mode,
    /// `None` if `find` gives the only result.
    pub search: Option<Plan>,
    pub find: Option<Plan>,
    pub walk: Option<Plan>,
    /// When `find` is enough, if it ever is.
    pub settled: Option<Settled>,
    /// The same for a caller that tests its yield.
    pub settled_if_tested: Option<Settled>,
    pub front: Next,
    /// For each parameter, whether it can change where a call ends.
    pub tested_parameters: Vec<bool>,
    pub is_recursive: bool,
    pub purity: Purity,
    pub frame: Frame,
    /// Whether it or a callee has a part that may read far ahead and then come back.
    pub rereads: bool,
    /// Its choices and calls that are not settled, as written.
    pub doubts: Vec<String>,
}

/// How `find` stands on the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Frame {
    /// It checks for room. One in each circle of calls does.
    Checked,
    Plain,
    /// It is short enough to stand in each caller, which saves passing positions through memory.
    Inlined,
}

impl Planned {
    /// Whether some caller may use `find` in place of a search that gives more.
    fn is_plain_for_some(&self) -> bool {
        self.settled.is_some() || (self.find.is_some() && self.search.is_some())
    }
}

pub enum Purity {
    HasEffects,
    /// It has no effect unless one of these, from other macro calls, has.
    Unless(Vec<Callee>),
}

struct Analysis {
    graph: Graph,
    verdict: Verdict,
}

struct Grammar<'g> {
    definitions: &'g [Definition],
    calls: &'g Calls<'g>,
    tested: Vec<Vec<Tested>>,
    tested_parameters: Vec<Vec<bool>>,
    /// For each definition, all that it calls, at any depth.
    reaches: Vec<HashSet<usize>>,
    heads_of_circles: HashSet<usize>,
    inlined: Vec<bool>,
    /// How each starts, if it has at most one result.
    direct: Vec<Option<Heads>>,
}

fn parts(definition: &Definition) -> Vec<&Pat> {
    let mut all = Vec::new();
    for arm in &definition.arms {
        each_part(&arm.pattern, &mut |pat| all.push(pat));
    }
    all
}

/// For each definition its plans, and unless it matches lists a second set for `parse!`.
pub fn plan(definitions: &[Definition], calls: &Calls) -> Vec<Vec<Planned>> {
    let (direct, searches) = direct::plans(definitions, calls);
    let heads_of_circles = calls.heads_of_circles();
    let grammar = Grammar {
        definitions,
        calls,
        tested: Tested::of_all(definitions, calls),
        tested_parameters: arguments::tested_parameters(definitions, calls),
        reaches: (0..definitions.len())
            .map(|it| calls.reached_from(it))
            .collect(),
        inlined: inlining::chosen(definitions, calls, &heads_of_circles),
        heads_of_circles,
        direct,
    };
    // The notes and traces of one alternative are not those of the next.
    let may_share = !cfg!(feature = "trace");
    let matching = grammar.analysis(&grammar.tested, may_share);
    let noting = matching
        .graph
        .has_shared
        .then(|| grammar.analysis(&grammar.tested, false));
    let strict = LazyCell::new(|| {
        grammar
            .analysis(&Tested::with_yields(definitions), may_share)
            .verdict
    });
    let copies = |(index, search): (usize, Plan)| {
        let definition = &definitions[index];
        let second = (definition.notation != Notation::List).then(|| {
            let arms = direct::with_direct_calls(definition, calls, &|_, callee| {
                grammar.direct[callee].clone()
            });
            let search = Plan::of_definition(
                &arms,
                definition.notation,
                Wanted::Asked,
                (Advice::default(), Mode::Noting),
            );
            grammar.planned(index, search, noting.as_ref().unwrap_or(&matching))
        });
        let mut copies = vec![grammar.planned(index, search, &matching)];
        copies.extend(second);
        for copy in &mut copies {
            if definition.signature.yields.is_some()
                && copy.settled.is_some()
                && copy.search.is_some()
            {
                copy.settled_if_tested = strict.for_any_caller(index);
            }
        }
        copies
    };
    searches.into_iter().enumerate().map(copies).collect()
}

impl Grammar<'_> {
    fn analysis(&self, tested: &[Vec<Tested>], may_share: bool) -> Analysis {
        let is_closed =
            |index: usize| self.direct[index].is_some() && !self.definitions[index].has_calls();
        let mut graph = Graph::of(self.definitions, self.calls, tested, &is_closed, may_share);
        for (definition, it) in self.definitions.iter().enumerate() {
            // `find` makes its yield after its search, too late to try another way.
            let may_fail_late = self.direct[definition].is_none() && yields::may_fail(it);
            if may_fail_late || it.arms.iter().any(|arm| has_own_effect(&arm.pattern)) {
                graph.unsettled.push(Element {
                    definition,
                    pat: None,
                });
            }
        }
        Analysis {
            verdict: settle::verdict(&graph),
            graph,
        }
    }

    fn planned(
        &self,
        index: usize,
        search: Plan,
        Analysis { graph, verdict }: &Analysis,
    ) -> Planned {
        let mode = search.mode;
        let mut planned = Planned {
            mode,
            search: Some(search),
            find: None,
            walk: self
                .walks(index, verdict)
                .then(|| self.walk(index, verdict, mode)),
            settled: self.settled(index, verdict),
            settled_if_tested: None,
            front: self.front(index, graph),
            tested_parameters: self.tested_parameters[index].clone(),
            is_recursive: self.reaches[index].contains(&index),
            purity: self.purity(index),
            doubts: self.doubts(index, verdict),
            frame: match mode {
                _ if self.heads_of_circles.contains(&index) => Frame::Checked,
                Mode::Matching if self.inlined[index] => Frame::Inlined,
                _ => Frame::Plain,
            },
            rereads: self
                .with_callees(index)
                .any(|it| graph.rereading.contains(&it)),
        };
        if self.direct[index].is_some() {
            planned.find = planned.search.take();
        }
        match &verdict.settled[index] {
            Some(settled) if settled.finds_first || planned.find.is_none() => {
                planned.find = Some(self.find(index, verdict, mode));
            }
            _ if self.definitions[index].has_calls() => planned.frame = Frame::Checked,
            _ => {}
        }
        planned
    }

    /// How it starts. Where the graph cannot tell, its arguments and its callees in other macros may.
    fn front(&self, index: usize, graph: &Graph) -> Next {
        let (definition, known) = (
            &self.definitions[index],
            graph.front(&Path::at(graph.entries[index]), None),
        );
        if definition.notation == Notation::Text && known.needed == sets::everything() {
            return Next::of_arms(&definition.arms, &self.tested[index]);
        }
        Next::Known(known)
    }

    fn with_callees(&self, index: usize) -> impl Iterator<Item = usize> {
        let callees =
            (0..self.definitions.len()).filter(move |it| self.reaches[index].contains(it));
        std::iter::once(index).chain(callees)
    }

    fn doubts(&self, definition: usize, verdict: &Verdict) -> Vec<String> {
        let (ours, mut all) = (&self.definitions[definition], Vec::new());
        let is_doubtful = |pat| verdict.doubtful.contains(&Element { definition, pat });
        if is_doubtful(None) && ours.arms.len() > 1 {
            all.push("the choice of arm".to_owned());
        }
        let parts = parts(ours)
            .into_iter()
            .filter(|it| is_doubtful(Some(it.id)));
        all.extend(parts.map(|it| format!("`{}`", it.text(ours.notation))));
        all.dedup();
        all
    }

    fn purity(&self, index: usize) -> Purity {
        let mut others: Vec<Callee> = Vec::new();
        for definition in self.with_callees(index).map(|it| &self.definitions[it]) {
            if definition
                .arms
                .iter()
                .any(|arm| has_own_effect(&arm.pattern))
            {
                return Purity::HasEffects;
            }
            let own = parts(definition);
            for arm in &definition.arms {
                each_part_or_passed(&arm.pattern, &mut |pat| {
                    let is_reached = own.iter().any(|&it| std::ptr::eq(it, pat))
                        && self.calls.sure_callee(pat).is_some();
                    if let (Kind::Call(callee @ Callee::Named { .. }, _), false) =
                        (&pat.kind, is_reached)
                    {
                        others.push(callee.clone());
                    }
                });
            }
        }
        Purity::Unless(others)
    }

    /// Whether it has one result, and makes no call in a part that the search may read again.
    fn is_plainly_direct(&self, index: usize) -> bool {
        let calls_in_passing = |pat: &&Pat| match &pat.kind {
            Kind::Seq(all) | Kind::List(all, _) => {
                let commits = |it: &Pat| matches!(it.unnamed().kind, Kind::Gap(Growth::Committed));
                all.iter().any(commits) && pat.contains(&is_named_call)
            }
            Kind::Or(_)
            | Kind::Bind(..)
            | Kind::Repeat(..)
            | Kind::Counted(..)
            | Kind::Separated(_)
            | Kind::Expect(..)
            | Kind::Rust(_)
            | Kind::Deref(_)
            | Kind::Call(..) => false,
            _ => pat.contains(&is_named_call),
        };
        self.direct[index].is_some()
            && !(self.with_callees(index))
                .any(|it| parts(&self.definitions[it]).iter().any(calls_in_passing))
    }

    fn settled(&self, index: usize, verdict: &Verdict) -> Option<Settled> {
        let is_direct = self.direct[index].is_some();
        match &verdict.settled[index] {
            Some(_) if !is_direct => verdict.for_any_caller(index),
            known => (self.is_plainly_direct(index)
                || known.as_ref().is_some_and(|it| it.finds_first))
            .then(Settled::whatever_follows),
        }
    }

    /// A walk runs again to make its yield, which a `&mut` does not allow. Nor may that fail.
    fn walks(&self, index: usize, verdict: &Verdict) -> bool {
        !self.definitions[index].signature.borrows_mutably()
            && !yields::may_fail(&self.definitions[index])
            && matches!(self.purity(index), Purity::Unless(_))
            && !self
                .settled(index, verdict)
                .is_some_and(|it| it.gives_nothing_back())
    }

    /// The arms of a definition with the calls among `settled` made direct, and its choices among them.
    fn settle(
        &self,
        index: usize,
        verdict: &Verdict,
        settled: &HashSet<Element>,
    ) -> (Vec<Arm>, Advice) {
        let ours = settled.iter().filter(|it| it.definition == index);
        let settled: HashSet<NodeId> = ours.filter_map(|it| it.pat).collect();
        let heads = |call: &Pat, callee: usize| {
            let is_enough = settled.contains(&call.id)
                || (self.direct[callee].is_some() && self.settled(callee, verdict).is_some());
            is_enough.then(|| self.direct[callee].clone().unwrap_or(Heads::ANY))
        };
        let arms = direct::with_direct_calls(&self.definitions[index], self.calls, &heads);
        (
            arms,
            Advice {
                settled,
                advancing: parts(&self.definitions[index])
                    .into_iter()
                    .filter(|it| self.calls.rounds_advance(it))
                    .map(|it| it.id)
                    .collect(),
                ..Advice::default()
            },
        )
    }

    fn find(&self, index: usize, verdict: &Verdict, mode: Mode) -> Plan {
        let (arms, mut advice) = self.settle(index, verdict, &verdict.listed);
        advice.is_plain = true;
        for (arm, tested) in self.definitions[index].arms.iter().zip(&self.tested[index]) {
            each_part(&arm.pattern, &mut |pat| {
                if let Kind::Bind(binder, inner) = &pat.kind
                    && !tested.sees(&binder.name)
                {
                    let is_value = self.calls.yields_a_value(inner);
                    advice.bindings.insert(
                        inner.id,
                        if is_value {
                            Binding::LateValue
                        } else {
                            Binding::Late
                        },
                    );
                }
            });
        }
        Plan::of_definition(
            &arms,
            self.definitions[index].notation,
            Wanted::First,
            (advice, mode),
        )
    }

    fn walk(&self, index: usize, verdict: &Verdict, mode: Mode) -> Plan {
        let (arms, mut advice) = self.settle(index, verdict, &verdict.everywhere);
        let definition = &self.definitions[index];
        advice.caller = Caller::of(&definition.signature);
        advice.offer_ends(&arms, &definition.arms, definition.notation);
        for arm in &arms {
            let is_recursive = |call: &&Pat| {
                let callee = self.calls.sure_callee(call);
                callee
                    .is_some_and(|it| self.reaches[it].contains(&index) && self.walks(it, verdict))
            };
            for call in last_elements(&arm.pattern)
                .iter()
                .filter(|it| arm.guard.is_empty() && is_recursive(it))
            {
                if let Some(results @ Results::Ends(_)) = advice.calls.get_mut(&call.id) {
                    *results = Results::Last;
                }
            }
        }
        Plan::of_definition(
            &arms,
            self.definitions[index].notation,
            Wanted::First,
            (advice, mode),
        )
    }
}

/// The elements of `pat` after which it can neither take anything nor fail.
fn last_elements(pat: &Pat) -> Vec<&Pat> {
    match &pat.kind {
        Kind::Seq(all) => all.last().map_or(Vec::new(), last_elements),
        Kind::Bind(binder, _) if pat.is_element() || !binder.is_first() => Vec::new(),
        Kind::Or(_) | Kind::Expect(..) if pat.is_element() => Vec::new(),
        Kind::Or(_) | Kind::Bind(..) | Kind::Expect(..) | Kind::Repeat(Repetition::Opt, _) => {
            pat.children().into_iter().flat_map(last_elements).collect()
        }
        _ => vec![pat],
    }
}
