//! Definitions, sequences and alternatives as nodes of the graph.

use super::{Element, Graph, Id, Node, Rivals, Stake};
use crate::check::recursion::Calls;
use crate::check::yields;
use crate::plan::grammar::names::Tested;
use crate::plan::grammar::sets::{ascii_word, bounds, everything};
use crate::tree::chars::CharSet;
use crate::tree::code::Clause;
use crate::tree::input::Definition;
use crate::tree::{Growth, Kind, Literal, Notation, Pat, Primitive, Repetition, SetForm};

/// Past this many, alternatives are compared only if all are literals.
const MOST_COMPARED: usize = 100;

pub(super) struct Builder<'b> {
    pub graph: &'b mut Graph,
    pub calls: &'b Calls<'b>,
    pub is_closed: &'b dyn Fn(usize) -> bool,
    may_share: bool,
    pub definition: usize,
    pub tested: &'b Tested,
    /// False in a part whose choices its own plan has dropped.
    pub lists_choices: bool,
    pub limit: Option<Id>,
}

/// One alternative: its elements, and the node before each and after the last.
pub(super) struct Branch<'p> {
    elements: Vec<&'p Pat>,
    pub nodes: Vec<Id>,
    tested: &'p Tested,
}

impl Graph {
    /// `is_closed` tells the definitions that have one result and call none.
    pub fn of(
        definitions: &[Definition],
        calls: &Calls,
        tested: &[Vec<Tested>],
        is_closed: &dyn Fn(usize) -> bool,
        may_share: bool,
    ) -> Self {
        let mut graph = Self::default();
        for (index, (definition, tested)) in definitions.iter().zip(tested).enumerate() {
            let mut builder = Builder {
                graph: &mut graph,
                calls,
                is_closed,
                may_share,
                definition: index,
                tested: &tested[0],
                lists_choices: !is_closed(index),
                limit: None,
            };
            let entry = builder.arms(definition, tested);
            graph.entries.push(entry);
        }
        graph
    }

    /// The graph of one pattern that calls none.
    pub fn of_pattern(pat: &Pat) -> Self {
        let mut graph = Self::default();
        let mut builder = Builder {
            graph: &mut graph,
            calls: &Calls::new(&[]),
            is_closed: &|_| false,
            may_share: false,
            definition: 0,
            tested: &Tested::default(),
            lists_choices: false,
            limit: None,
        };
        let end = builder.add(Node::Return);
        let entry = builder.pattern(pat, end);
        graph.entries.push(entry);
        graph
    }
}

/// The pattern inside any brackets around it.
pub(super) fn bare(pat: &Pat) -> &Pat {
    match &pat.kind {
        Kind::Seq(all) if all.len() == 1 => bare(&all[0]),
        Kind::Expect(_, inner) => bare(inner),
        _ => pat,
    }
}

fn flattened(pat: &Pat) -> Vec<&Pat> {
    match &pat.kind {
        Kind::Seq(all) => all.iter().flat_map(flattened).collect(),
        _ => vec![pat],
    }
}

pub(super) fn literal(pat: &Pat) -> Option<&Literal> {
    match &bare(pat).kind {
        Kind::Text(Primitive::Literal(literal)) => Some(literal),
        _ => None,
    }
}

/// Whether `gap` and a literal after it are elements of `sequence` itself, as `$!` needs.
fn is_beside(sequence: &Pat, gap: &Pat) -> bool {
    let all = sequence.children();
    (all.windows(2)).any(|pair| pair[0].id == gap.id && literal(pair[1]).is_some())
}

fn ends_in_word(pat: &Pat) -> bool {
    let last = literal(pat.unnamed()).and_then(|it| it.bytes().last().copied());
    last.is_some_and(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

pub(super) fn has_calls(pat: &Pat) -> bool {
    pat.contains(&|inner| matches!(inner.kind, Kind::Call(..)))
}

/// The characters of a pattern that takes just one. It may take fewer.
pub fn one_character(pat: &Pat) -> Option<CharSet> {
    match &bare(pat).kind {
        Kind::Any => Some(everything()),
        Kind::Text(Primitive::Set(SetForm::Any, set)) => Some(bounds(set).most),
        Kind::Text(Primitive::Set(SetForm::NotAny, set)) => Some(bounds(set).least.complement()),
        _ => match *literal(pat)?.bytes() {
            [byte] if byte.is_ascii() => Some(CharSet::starting_with(byte)),
            _ => None,
        },
    }
}

/// Whether it plans as one operation, which alternatives that start with it can share.
fn can_be_shared(pat: &Pat, tested: &Tested) -> bool {
    let is_one_operation = match &pat.unnamed().kind {
        Kind::Call(..) | Kind::Text(Primitive::Literal(_)) => true,
        Kind::Text(Primitive::Set(form, _)) => *form != SetForm::BreakX,
        Kind::Repeat(Repetition::Many | Repetition::Many1, body) => {
            one_character(body).is_some() && !matches!(bare(body).kind, Kind::Any)
        }
        _ => false,
    };
    let has_code = |pat: &Pat| pat.code().iter().any(|code| !code.tokens.is_empty());
    is_one_operation && !pat.contains(&has_code) && !tested.sees_into(pat)
}

impl Branch<'_> {
    /// How many elements the two start alike with.
    fn shared_with(&self, other: &Self) -> usize {
        let text = |pat: &Pat| pat.unnamed().text(Notation::Text);
        let pairs = self.elements.iter().zip(&other.elements);
        pairs
            .take_while(|(ours, theirs)| {
                can_be_shared(ours, self.tested)
                    && can_be_shared(theirs, other.tested)
                    && text(ours) == text(theirs)
            })
            .count()
    }
}

impl<'b> Builder<'b> {
    pub(super) fn add(&mut self, node: Node) -> Id {
        self.graph.nodes.push(node);
        Id(self.graph.nodes.len() - 1)
    }

    /// The head of a loop, which leads nowhere until its round has been built.
    pub(super) fn head(&mut self) -> Id {
        self.add(Node::Fork(Vec::new()))
    }

    pub(super) fn element(&self, pat: Option<&Pat>) -> Element {
        Element {
            definition: self.definition,
            pat: pat.map(|pat| pat.id),
        }
    }

    pub(super) fn give_up(&mut self, pat: Option<&Pat>) {
        if self.lists_choices {
            let element = self.element(pat);
            self.graph.unsettled.push(element);
        }
    }

    pub(super) fn arms(&mut self, definition: &'b Definition, tested: &'b [Tested]) -> Id {
        let end = self.add(Node::Return);
        if definition.notation != Notation::Text {
            self.graph.unsettled.push(self.element(None));
            return self.anything(end);
        }
        let join = self.add(Node::Fork(vec![end]));
        let mut branches = Vec::new();
        for (arm, tested) in definition.arms.iter().zip(tested) {
            self.tested = tested;
            let made = yields::failing(arm).map_or(join, |_| self.add(Node::Test(join)));
            let guard = self.clauses(&arm.guard, made);
            branches.push(self.branch(&arm.pattern, guard));
        }
        self.choose(None, &branches, join)
    }

    pub(super) fn branch<'p>(&mut self, pat: &'p Pat, next: Id) -> Branch<'p>
    where
        'b: 'p,
    {
        let elements = flattened(pat);
        let mut nodes = vec![self.pinned_by_marks(next)];
        for (index, element) in elements.iter().enumerate().rev() {
            let next = nodes[nodes.len() - 1];
            let stopper = elements.get(index + 1).filter(|it| literal(it).is_some());
            let node = match (&element.kind, stopper) {
                (Kind::Gap(Growth::Committed), Some(stopper)) if is_beside(pat, element) => {
                    self.repeated(next, |this, head| this.other_than(stopper, head))
                }
                (Kind::Text(Primitive::WordEdge), _)
                    if elements[..index].last().is_some_and(|it| ends_in_word(it)) =>
                {
                    self.add(Node::Unless(vec![ascii_word()], next))
                }
                _ => self.pattern(element, next),
            };
            nodes.push(self.pinned_by_marks(node));
        }
        nodes.reverse();
        Branch {
            elements,
            nodes,
            tested: self.tested,
        }
    }

    pub(super) fn pinned_by_marks(&mut self, next: Id) -> Id {
        if self.tested.has_marks {
            self.add(Node::Pin(next))
        } else {
            next
        }
    }

    pub(super) fn choose(&mut self, pat: Option<&Pat>, branches: &[Branch], join: Id) -> Id {
        let entry = self.add(Node::Fork(branches.iter().map(|it| it.nodes[0]).collect()));
        if branches.len() > MOST_COMPARED {
            self.compare_literals(pat, branches);
        }
        if branches.len() > MOST_COMPARED || !self.lists_choices {
            return entry;
        }
        let with_next: Vec<_> = (branches.windows(2))
            .map(|pair| {
                if self.may_share {
                    pair[0].shared_with(&pair[1])
                } else {
                    0
                }
            })
            .collect();
        self.graph.has_shared |= with_next.iter().any(|&count| count > 0);
        for (index, branch) in branches.iter().enumerate() {
            // Only neighbours share their first elements.
            let shared = with_next[index..].iter().scan(usize::MAX, |least, &count| {
                *least = count.min(*least);
                Some(*least)
            });
            let later: Vec<_> = shared.zip(&branches[index + 1..]).collect();
            for alike in later.chunk_by(|a, b| a.0 == b.0) {
                let others = alike.iter().map(|(shared, it)| it.nodes[*shared]).collect();
                let others = self.add(Node::Fork(others));
                self.graph.rivals.push(Rivals {
                    choice: self.element(pat),
                    entry,
                    first: branch.nodes[alike[0].0],
                    first_end: join,
                    others,
                    blank: None,
                    stake: Stake::Plain,
                    limit: self.limit,
                });
            }
        }
        entry
    }

    pub(super) fn compare_literals(&mut self, pat: Option<&Pat>, branches: &[Branch]) {
        let whole = |branch: &Branch| match branch.elements[..] {
            [only] => literal(only).map(|it| it.bytes().to_vec()),
            _ => None,
        };
        let are_apart = branches
            .iter()
            .map(whole)
            .collect::<Option<Vec<_>>>()
            .is_some_and(|mut all| {
                all.sort_unstable();
                all.windows(2).all(|pair| !pair[1].starts_with(&pair[0]))
            });
        if !are_apart {
            self.give_up(pat);
        }
    }

    /// The node before each alternative of `pat`, and the node before them all.
    pub(super) fn alternatives<'p>(&mut self, pat: &'p Pat, next: Id) -> (Vec<(&'p Pat, Id)>, Id) {
        let Kind::Or(all) = &bare(pat).kind else {
            let entry = self.pattern(pat, next);
            return (vec![(pat, entry)], entry);
        };
        let join = self.add(Node::Fork(vec![next]));
        let branches: Vec<_> = all.iter().map(|one| self.branch(one, join)).collect();
        let entry = self.choose(Some(bare(pat)), &branches, join);
        (
            all.iter()
                .zip(branches.iter().map(|it| it.nodes[0]))
                .collect(),
            entry,
        )
    }

    pub(super) fn clauses(&mut self, clauses: &[Clause], next: Id) -> Id {
        if clauses.iter().all(|it| matches!(it, Clause::Let(_))) {
            next
        } else {
            self.add(Node::Test(next))
        }
    }
}
