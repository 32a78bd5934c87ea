//! What a place in the graph leads to before the next character.

use std::collections::HashSet;

use super::graph::{Blank, Graph, Id, Node, allowed};
use super::sets::everything;
use crate::tree::chars::CharSet;

/// A place in the graph, and what has been passed on the way to it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Path {
    pub node: Id,
    /// Where the open calls return to, innermost last.
    pub returns: Vec<Id>,
    /// The latest [`Node::Unless`] since the last character.
    pub unless: Option<Id>,
    /// Whether it has taken nothing and passed no pin, and so can leave out optional rounds.
    pub is_loose: bool,
    /// How often it has come to [`Looking::counted`].
    pub rounds: u8,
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
            unless: None,
            is_loose: false,
            rounds: 0,
        }
    }

    pub fn is_recursive(&self) -> bool {
        (1..self.returns.len()).any(|index| self.returns[..index].contains(&self.returns[index]))
    }
}

impl Graph {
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
                Node::Take(set, next) => {
                    let set = allowed(self, set, path.unless.take());
                    (path.node, path.is_loose) = (*next, false);
                    all.push(Reached::Takes(set, path));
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
                Node::Unless(_, next) => {
                    (path.unless, path.is_loose) = (Some(path.node), false);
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
            Node::Pin(next) => self.is_open(*next, limit, passed),
            Node::Call(callee, next) => {
                self.is_open(self.entries[*callee], None, passed)
                    && self.is_open(*next, limit, passed)
            }
            Node::Take(..) | Node::Unless(..) | Node::Test(_) | Node::Optional(..) => false,
        };
        passed.pop();
        is_open
    }

    pub fn front(&self, from: &Path, end: Option<Id>) -> Front {
        let looking = Looking {
            end,
            spared: Some(&Blank::Run(everything())),
            ..Looking::default()
        };
        let from = Path {
            is_loose: true,
            ..from.clone()
        };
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
