//! Finds the choices that need never be resumed, by what may follow them across a whole `patterns!`.
//!
//! Take a choice whose first option has matched. The search comes back to a later option only if
//! the rest fails, and gains only if that option and the rest then succeed. It cannot gain if:
//!
//! - **They exclude each other.** No text starts both with the first option, and with the later one
//!   and what follows it. In `#many("," #item()) "]"` a round starts with `,` and the rest with `]`.
//! - **The rest would only skip what was given back.** In `#ws() #ws() "]"` a blank that the first
//!   `#ws()` gives back goes to the second. The same match without that round starts where the
//!   first option ended, and the search has tried it.
//! - **The later option takes the whole rest of the subject**, as `#rtab(0)` does, and what follows needs more.
//! - **Nothing up to the end of its `#limit(1, …)` can fail.**
//!
//! To see which holds, both sides read the same text, a character at a time, through calls. If the
//! later side comes to the end of its definition first, the question goes on after each call of
//! that definition. What is still open there describes all that the later results give back.
//!
//! A definition is *settled* if that leaves no choice in doubt, in it or in what it calls. By
//! induction over the choices of the first match, the search then finds that match by keeping the
//! first option that fits, every time. That takes linear time, as a choice is also left in doubt
//! if both sides can read the same nested text, or the same run again and again.

use std::collections::HashSet;

use super::graph::{Blank, Element, Graph, Id, Rivals, Stake};
use super::paths::{Looking, Path, Reached};
use crate::tree::chars::CharSet;

/// A choice is left in doubt after this many pairs of places.
const MOST_PAIRS: usize = 3000;

/// Or if its later side makes the same choice this often while the first is still reading.
const MOST_ROUNDS: u8 = 4;

/// The two sides of one of the graph's rivals, after they have read the same text.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Race {
    rivals: usize,
    first: Path,
    others: Path,
    has_read: bool,
    /// Whether, if the first side matches, nothing after it has been able to fail so far.
    is_sure: bool,
    /// Whether a `#limit` has settled it, so that only its cost is in question.
    is_limited: bool,
}

/// What the later results of a definition leave unmatched: see `GivenBack` in the runtime.
#[derive(Clone, Default)]
pub struct GivenBack {
    pub blanks: CharSet,
    pub others: CharSet,
}

#[derive(Clone, Default)]
pub struct Settled {
    pub given_back: GivenBack,
    /// Whether keeping each first option gives the first result, whatever follows.
    pub finds_first: bool,
    /// Whether a later result may take the whole rest of the subject. `given_back` cannot say so,
    /// and so only callers in the same `patterns!` can rule it out.
    pub may_leap: bool,
}

pub struct Verdict {
    /// For each definition.
    pub settled: Vec<Option<Settled>>,
    /// The choices and calls that need only one result, if what follows their definition allows.
    pub listed: HashSet<Element>,
    /// Those of them that do, whatever follows it.
    pub everywhere: HashSet<Element>,
    pub doubtful: HashSet<Element>,
}

struct Doubt;

pub fn verdict(graph: &Graph) -> Verdict {
    let mut doubtful: HashSet<_> = graph.unsettled.iter().copied().collect();
    let (mut listed, mut dependent) = (HashSet::new(), HashSet::new());
    let mut open: Vec<Vec<Race>> = vec![Vec::new(); graph.entries.len()];
    let mut waiting: Vec<_> = (graph.rivals.iter().enumerate())
        .map(|(index, rivals)| (rivals.choice, start(graph, index, rivals), rivals.limit))
        .collect();
    listed.extend(graph.rivals.iter().map(|it| it.choice));
    listed.extend(graph.sites.iter().map(|it| it.call));
    while let Some((element, race, limit)) = waiting.pop() {
        let Ok(left) = run(graph, race, limit) else {
            doubtful.insert(element);
            continue;
        };
        for race in left {
            dependent.extend((!race.is_limited).then_some(element));
            if open[element.definition].contains(&race) {
                continue;
            }
            for site in graph
                .sites
                .iter()
                .filter(|it| it.callee == element.definition)
            {
                let mut onward = race.clone();
                onward.others.node = site.next;
                onward.is_sure &= graph.cannot_fail(site.next, site.limit);
                waiting.push((site.call, onward, site.limit));
            }
            open[element.definition].push(race);
        }
    }

    let mut is_settled = vec![true; graph.entries.len()];
    loop {
        for place in &doubtful {
            is_settled[place.definition] = false;
        }
        let known = doubtful.len();
        doubtful.extend(
            graph
                .sites
                .iter()
                .filter(|it| !is_settled[it.callee])
                .map(|it| it.call),
        );
        if doubtful.len() == known {
            break;
        }
    }
    listed.retain(|it| !doubtful.contains(it));
    Verdict {
        settled: (open.iter().zip(is_settled))
            .map(|(races, is_settled)| is_settled.then(|| summary(graph, races)))
            .collect(),
        everywhere: &listed - &dependent,
        listed,
        doubtful,
    }
}

fn start(graph: &Graph, index: usize, rivals: &Rivals) -> Race {
    Race {
        rivals: index,
        first: Path::at(rivals.first),
        others: Path::at(rivals.others).loose(rivals.blank.is_some()),
        has_read: false,
        is_sure: rivals.stake != Stake::Reversed
            && graph.cannot_fail(rivals.first_end, rivals.limit),
        is_limited: false,
    }
}

/// Reads on with both sides. It gives the races in which the later side has left its definition.
fn run(graph: &Graph, mut race: Race, limit: Option<Id>) -> Result<Vec<Race>, Doubt> {
    let rivals = &graph.rivals[race.rivals];
    race.is_limited |= race.is_sure && limit.is_some();
    let for_first = Looking {
        end: Some(rivals.first_end),
        ..Looking::default()
    };
    let for_others = Looking {
        end: limit.filter(|_| !race.is_limited),
        counted: None,
        spared: rivals.blank.as_ref(),
    };
    let (mut left, mut seen, mut waiting) = (Vec::new(), HashSet::new(), vec![race]);
    while let Some(race) = waiting.pop() {
        if !seen.insert(race.clone()) {
            continue;
        }
        if seen.len() > MOST_PAIRS || race.first.is_recursive() || race.others.rounds >= MOST_ROUNDS
        {
            return Err(Doubt);
        }
        let firsts = graph.reached(&race.first, for_first);
        let may_end = |end: &Path| {
            race.is_limited
                || (!race.has_read && !end.has_leapt && rivals.stake == Stake::AlikeIfEmpty)
        };
        let counted = race.has_read.then_some(rivals.entry);
        for other in graph.reached(
            &race.others,
            Looking {
                counted,
                ..for_others
            },
        ) {
            for first in &firsts {
                match (first, &other) {
                    (Reached::Lost, _) | (_, Reached::Lost) => return Err(Doubt),
                    (Reached::Ends(end), Reached::Ends(theirs))
                        if !may_end(end) && !theirs.has_leapt =>
                    {
                        return Err(Doubt);
                    }
                    (Reached::Ends(end), Reached::Takes(set, others)) if !may_end(end) => {
                        let ends = graph.refusing_past(set, end).ok_or(Doubt)?;
                        waiting.extend(ends.into_iter().map(|first| Race {
                            first,
                            others: others.clone(),
                            has_read: true,
                            ..race
                        }));
                    }
                    (Reached::Takes(ours, first), Reached::Takes(theirs, others))
                        if !ours.is_disjoint(theirs) =>
                    {
                        waiting.push(Race {
                            first: first.clone(),
                            others: others.clone(),
                            has_read: true,
                            ..race
                        });
                    }
                    _ => {}
                }
            }
            let leaves_room = |others: &Path, first: &Reached| match first {
                Reached::Takes(set, _) => graph.allows(set, others),
                _ => true,
            };
            match other {
                Reached::Ends(others) if !firsts.iter().any(|it| leaves_room(&others, it)) => {}
                Reached::Ends(_) if for_others.end.is_some() => return Err(Doubt),
                Reached::Ends(others) => left.push(Race {
                    others,
                    ..race.clone()
                }),
                _ => {}
            }
        }
    }
    Ok(left)
}

fn summary(graph: &Graph, races: &[Race]) -> Settled {
    let races = || races.iter().filter(|race| !race.is_limited);
    let mut given_back = GivenBack::default();
    for race in races() {
        let rivals = &graph.rivals[race.rivals];
        let GivenBack { blanks, others } = &mut given_back;
        if let (Some(Blank::Run(set)), true) = (&rivals.blank, race.others.is_loose) {
            *blanks = blanks.union(set);
            continue;
        }
        let front = graph.front(&race.first, Some(rivals.first_end));
        *blanks = blanks.union(&front.blanks);
        *others = others.union(&front.needed);
        if front.is_clear {
            *others = others.union(&front.blanks);
        }
    }
    Settled {
        given_back,
        finds_first: races().all(|race| race.is_sure),
        may_leap: races().any(|race| race.others.has_leapt),
    }
}

impl Verdict {
    /// What holds of a definition for any caller.
    pub fn for_any_caller(&self, definition: usize) -> Option<Settled> {
        self.settled[definition].clone().filter(|it| !it.may_leap)
    }
}

impl Settled {
    pub fn whatever_follows() -> Self {
        Self {
            given_back: GivenBack::default(),
            finds_first: true,
            may_leap: false,
        }
    }

    pub fn gives_nothing_back(&self) -> bool {
        let GivenBack { blanks, others } = &self.given_back;
        blanks.ranges().is_empty() && others.ranges().is_empty()
    }
}
