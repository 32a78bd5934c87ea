//! What a place in the graph leads to before the next character.

use std::collections::HashSet;

use super::graph::{Blank, Graph, Id, Node};
use super::sets::{everything, without};
use crate::tree::chars::CharSet;

/// A place in the graph, and what has been passed on the way to it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Path {
    pub node: Id,
    /// Where the open calls return to, innermost last.
    pub returns: Vec<Id>,
    /// What the text ahead does not start with, in order.
    refusals: Vec<Refusal>,
    /// Whether it has passed a [`Node::Leap`], and so left the other side of a race behind.
    pub has_leapt: bool,
    /// Whether it has taken nothing and passed no pin, and so can leave out optional rounds.
    pub is_loose: bool,
    /// How often it has come to [`Looking::counted`].
    pub rounds: u8,
}

/// The prefix of a [`Node::Unless`], less the characters of it that have been taken since.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Refusal {
    node: Id,
    taken: usize,
}

pub enum Reached {
    Takes(CharSet, Path),
    /// It has left out an optional run of these.
    Spares(CharSet),
    /// It is at [`Looking::end`], or at the end of its definition.
    Ends(Path),
    /// It is three deep in one recursion, and has not been followed further.
    Lost,
}

#[derive(Clone, Copy, Default)]
pub struct Looking<'l> {
    pub end: Option<Id>,
    pub counted: Option<Id>,
    /// A loose path leaves out the optional rounds of this kind.
    pub spared: Option<&'l Blank>,
}

/// How a match can start: see `Front` in the runtime.
#[derive(Clone, Default, PartialEq)]
pub struct Front {
    pub blanks: CharSet,
    pub needed: CharSet,
    pub is_clear: bool,
}

impl Path {
    pub fn at(node: Id) -> Self {
        Self {
            node,
            returns: Vec::new(),
            refusals: Vec::new(),
            has_leapt: false,
            is_loose: false,
            rounds: 0,
        }
    }

    pub fn loose(self, is_loose: bool) -> Self {
        Self { is_loose, ..self }
    }

    pub fn is_recursive(&self) -> bool {
        (1..self.returns.len()).any(|index| self.returns[..index].contains(&self.returns[index]))
    }
}

impl Graph {
    fn refused(&self, Refusal { node, taken }: Refusal) -> &[CharSet] {
        match &self.nodes[node.0] {
            Node::Unless(prefix, _) | Node::Exhausted(prefix, _) => &prefix[taken..],
            _ => &[],
        }
    }

    /// The members of `set` that may come next on `path`.
    fn allowed(&self, set: &CharSet, path: &Path) -> CharSet {
        (path.refusals.iter()).fold(set.clone(), |set, &refusal| match self.refused(refusal) {
            [last] => without(&set, last),
            _ => set,
        })
    }

    /// Whether some member of `set` may come next on `path`.
    pub fn allows(&self, set: &CharSet, path: &Path) -> bool {
        !self.allowed(set, path).ranges().is_empty()
    }

    /// What `end` still refuses once the text has gone on with one of `set`, for each member that it allows.
    /// `None` if it may then refuse nothing.
    pub fn refusing_past(&self, set: &CharSet, end: &Path) -> Option<Vec<Path>> {
        let onward = |(_, refusals): (_, Vec<_>)| {
            (!refusals.is_empty()).then(|| Path {
                refusals,
                ..end.clone()
            })
        };
        self.taken(set, end).into_iter().map(onward).collect()
    }

    /// The parts of `set` that `path` can take, each with the refusals that are still open after it.
    fn taken(&self, set: &CharSet, path: &Path) -> Vec<(CharSet, Vec<Refusal>)> {
        let mut parts = vec![(self.allowed(set, path), Vec::new())];
        for &refusal in &path.refusals {
            let [first, _, ..] = self.refused(refusal) else {
                continue;
            };
            let onward = Refusal {
                taken: refusal.taken + 1,
                ..refusal
            };
            for index in 0..parts.len() {
                let (set, open) = &mut parts[index];
                if !set.is_disjoint(first) {
                    let inside = (
                        without(set, &first.complement()),
                        [&open[..], &[onward]].concat(),
                    );
                    *set = without(set, first);
                    parts.push(inside);
                }
            }
        }
        parts.retain(|(set, _)| !set.ranges().is_empty());
        parts
    }

    pub fn reached(&self, from: &Path, looking: Looking) -> Vec<Reached> {
        let (mut all, mut seen, mut open) = (Vec::new(), HashSet::new(), vec![from.clone()]);
        while let Some(mut path) = open.pop() {
            if !seen.insert(path.clone()) {
                continue;
            }
            if looking.end == Some(path.node) && path.returns.is_empty() {
                all.push(Reached::Ends(path));
                continue;
            }
            if looking.counted == Some(path.node) {
                path.rounds = from.rounds.saturating_add(1);
            }
            path.node = match &self.nodes[path.node.0] {
                Node::Take(..) if path.has_leapt => continue,
                Node::Take(set, next) => {
                    (path.node, path.is_loose) = (*next, false);
                    all.extend(self.taken(set, &path).into_iter().map(|(set, refusals)| {
                        Reached::Takes(
                            set,
                            Path {
                                refusals,
                                ..path.clone()
                            },
                        )
                    }));
                    continue;
                }
                Node::Fork(ways) => {
                    open.extend(ways.iter().map(|&node| Path {
                        node,
                        ..path.clone()
                    }));
                    continue;
                }
                Node::Optional(blank, next) => {
                    match (blank, looking.spared.filter(|_| path.is_loose)) {
                        (Blank::Run(set), Some(Blank::Run(_))) => {
                            all.push(Reached::Spares(set.clone()));
                            continue;
                        }
                        (Blank::Round(ours), Some(Blank::Round(theirs))) if ours == theirs => {
                            continue;
                        }
                        _ => *next,
                    }
                }
                Node::Unless(_, next) | Node::Exhausted(_, next) => {
                    let refusal = Refusal {
                        node: path.node,
                        taken: 0,
                    };
                    if let (Err(index), false) =
                        (path.refusals.binary_search(&refusal), path.has_leapt)
                    {
                        path.refusals.insert(index, refusal);
                    }
                    path.is_loose = false;
                    *next
                }
                Node::Leap(next) => {
                    path.refusals.clear();
                    (path.has_leapt, path.is_loose) = (true, false);
                    *next
                }
                Node::Pin(next) => {
                    path.is_loose = false;
                    *next
                }
                Node::Test(next) => *next,
                Node::Call(callee, next) => {
                    if path.returns.iter().filter(|it| *it == next).count() > 1 {
                        all.push(Reached::Lost);
                        continue;
                    }
                    path.returns.push(*next);
                    self.entries[*callee]
                }
                Node::Return => {
                    let Some(next) = path.returns.pop() else {
                        all.push(Reached::Ends(path));
                        continue;
                    };
                    next
                }
            };
            open.push(path);
        }
        all
    }

    /// Whether some path from `node` takes nothing and cannot fail, up to `limit` or else to the end
    /// of its definition.
    pub fn cannot_fail(&self, node: Id, limit: Option<Id>) -> bool {
        self.is_open(node, limit, &mut Vec::new())
    }

    fn is_open(&self, node: Id, limit: Option<Id>, passed: &mut Vec<Id>) -> bool {
        if passed.contains(&node) {
            return false;
        }
        passed.push(node);
        let is_open = match &self.nodes[node.0] {
            _ if limit == Some(node) => true,
            Node::Return => true,
            Node::Fork(ways) => ways.iter().any(|&way| self.is_open(way, limit, passed)),
            Node::Pin(next) | Node::Exhausted(_, next) => self.is_open(*next, limit, passed),
            Node::Call(callee, next) => {
                // A graph that is being built lacks its later definitions.
                (self.entries.get(*callee)).is_some_and(|&entry| self.is_open(entry, None, passed))
                    && self.is_open(*next, limit, passed)
            }
            Node::Take(..)
            | Node::Leap(_)
            | Node::Unless(..)
            | Node::Test(_)
            | Node::Optional(..) => false,
        };
        passed.pop();
        is_open
    }

    pub fn front(&self, from: &Path, end: Option<Id>) -> Front {
        let any_run = Blank::Run(everything());
        let looking = Looking {
            end,
            spared: Some(&any_run),
            ..Looking::default()
        };
        let from = from.clone().loose(true);
        let mut front = Front::default();
        for reached in self.reached(&from, looking) {
            match reached {
                Reached::Takes(set, _) => front.needed = front.needed.union(&set),
                Reached::Spares(set) => front.blanks = front.blanks.union(&set),
                Reached::Ends(path) if path.is_loose => front.is_clear = true,
                Reached::Ends(_) | Reached::Lost => front.needed = everything(),
            }
        }
        front
    }
}
