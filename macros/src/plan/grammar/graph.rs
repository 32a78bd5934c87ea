//! Text definitions as one graph of characters and calls, with a list of the choices in it.
//!
//! The graph has a path for every way in which the patterns can match, and may have more.

use super::names::{Tested, each_part};
use super::sets::{ascii_word, bounds, either_case, everything, without};
use crate::check::recursion::Calls;
use crate::tree::chars::CharSet;
use crate::tree::code::{Clause, Count, Most, Times};
use crate::tree::input::Definition;
use crate::tree::{
    Direction, Growth, Kind, Literal, NodeId, Notation, Pat, Primitive, Repetition, Separated,
    SetForm, Wanted,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Id(pub usize);

pub enum Node {
    Take(CharSet, Id),
    /// The next character, if there is one, is none of these.
    Unless(CharSet, Id),
    Fork(Vec<Id>),
    /// It may fail, whatever the position.
    Test(Id),
    /// Something that the search depends on sees this position.
    Pin(Id),
    /// The start of a round that the pattern would match as well without.
    Optional(Blank, Id),
    Call(usize, Id),
    Return,
}

#[derive(Clone)]
pub enum Blank {
    /// One or more of these characters.
    Run(CharSet),
    /// Whatever the round at this node takes, such as a comment or an `else`.
    Round(Id),
}

/// An element of one definition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Element {
    pub definition: usize,
    /// `None` for the choice among its arms.
    pub pat: Option<NodeId>,
}

/// An option of a choice, and those that the search would try after it.
pub struct Rivals {
    pub choice: Element,
    /// The node at which the choice is made.
    pub entry: Id,
    pub first: Id,
    pub first_end: Id,
    pub others: Id,
    pub blank: Option<Blank>,
    pub stake: Stake,
    /// The end of the `#limit(1, …)` that it stands in.
    pub limit: Option<Id>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stake {
    Plain,
    /// `others` takes nothing, and no test can tell that from a `first` that takes nothing.
    AlikeIfEmpty,
    /// The naive search tries `others` first, as in `#arbno`.
    Reversed,
}

pub struct Site {
    pub call: Element,
    pub callee: usize,
    pub next: Id,
    pub limit: Option<Id>,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// For each definition.
    pub entries: Vec<Id>,
    pub rivals: Vec<Rivals>,
    pub sites: Vec<Site>,
    /// The elements that have several results in a way that `rivals` do not describe.
    pub unsettled: Vec<Element>,
    /// The definitions with a part that may read far ahead and then come back.
    pub rereading: Vec<usize>,
    /// Whether it counts on alternatives that start alike to share that work.
    pub has_shared: bool,
}

/// Past this many, alternatives are compared only if all are literals.
const MOST_COMPARED: usize = 100;

struct Builder<'b> {
    graph: &'b mut Graph,
    calls: &'b Calls<'b>,
    is_closed: &'b dyn Fn(usize) -> bool,
    may_share: bool,
    definition: usize,
    tested: &'b Tested,
    /// False in a part whose choices its own plan has dropped.
    lists_choices: bool,
    limit: Option<Id>,
}

/// One alternative: its elements, and the node before each and after the last.
struct Branch<'p> {
    elements: Vec<&'p Pat>,
    nodes: Vec<Id>,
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
fn bare(pat: &Pat) -> &Pat {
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

fn literal(pat: &Pat) -> Option<&Literal> {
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

fn has_calls(pat: &Pat) -> bool {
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
    fn add(&mut self, node: Node) -> Id {
        self.graph.nodes.push(node);
        Id(self.graph.nodes.len() - 1)
    }

    fn element(&self, pat: Option<&Pat>) -> Element {
        Element {
            definition: self.definition,
            pat: pat.map(|pat| pat.id),
        }
    }

    fn give_up(&mut self, pat: Option<&Pat>) {
        if self.lists_choices {
            let element = self.element(pat);
            self.graph.unsettled.push(element);
        }
    }

    fn arms(&mut self, definition: &'b Definition, tested: &'b [Tested]) -> Id {
        let end = self.add(Node::Return);
        if definition.notation != Notation::Text {
            self.graph.unsettled.push(self.element(None));
            return self.anything(end);
        }
        let join = self.add(Node::Fork(vec![end]));
        let mut branches = Vec::new();
        for (arm, tested) in definition.arms.iter().zip(tested) {
            self.tested = tested;
            let guard = self.clauses(&arm.guard, join);
            branches.push(self.branch(&arm.pattern, guard));
        }
        self.choose(None, &branches, join)
    }

    fn branch<'p>(&mut self, pat: &'p Pat, next: Id) -> Branch<'p>
    where
        'b: 'p,
    {
        let elements = flattened(pat);
        let mut nodes = vec![self.pinned_by_marks(next)];
        for (index, element) in elements.iter().enumerate().rev() {
            let next = nodes[nodes.len() - 1];
            let stopper = elements.get(index + 1).and_then(|it| literal(it));
            let node = match (&element.kind, stopper) {
                (Kind::Gap(Growth::Committed), Some(stopper)) if is_beside(pat, element) => {
                    self.repeated(next, |this, head| this.other_than(stopper, head))
                }
                (Kind::Text(Primitive::WordEdge), _)
                    if elements[..index].last().is_some_and(|it| ends_in_word(it)) =>
                {
                    self.add(Node::Unless(ascii_word(), next))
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

    fn pinned_by_marks(&mut self, next: Id) -> Id {
        if self.tested.has_marks {
            self.add(Node::Pin(next))
        } else {
            next
        }
    }

    fn choose(&mut self, pat: Option<&Pat>, branches: &[Branch], join: Id) -> Id {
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

    fn compare_literals(&mut self, pat: Option<&Pat>, branches: &[Branch]) {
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
    fn alternatives<'p>(&mut self, pat: &'p Pat, next: Id) -> (Vec<(&'p Pat, Id)>, Id) {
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

    fn clauses(&mut self, clauses: &[Clause], next: Id) -> Id {
        if clauses.iter().all(|it| matches!(it, Clause::Let(_))) {
            next
        } else {
            self.add(Node::Test(next))
        }
    }

    /// Any number of the rounds that `round` adds, with no choice listed.
    fn repeated(&mut self, next: Id, round: impl FnOnce(&mut Self, Id) -> Id) -> Id {
        let head = self.add(Node::Return);
        let round = round(self, head);
        self.graph.nodes[head.0] = Node::Fork(vec![round, next]);
        self.looking(head)
    }

    /// A test that sees the position.
    fn looking(&mut self, next: Id) -> Id {
        let test = self.add(Node::Test(next));
        self.add(Node::Pin(test))
    }

    fn anything(&mut self, next: Id) -> Id {
        self.repeated(next, |this, head| this.add(Node::Take(everything(), head)))
    }

    /// All the characters that come next and lie in a set between `least` and `most`.
    fn stretch(&mut self, least: CharSet, most: CharSet, next: Id) -> Id {
        let stop = self.add(Node::Unless(least, next));
        self.repeated(stop, |this, head| this.add(Node::Take(most, head)))
    }

    /// One character at which `literal` does not start.
    fn other_than(&mut self, literal: &Literal, next: Id) -> Id {
        let (first, second) = match *literal.bytes() {
            [first] if first.is_ascii() => (first, None),
            [first, second] if first.is_ascii() && second.is_ascii() => (first, Some(second)),
            _ => return self.add(Node::Take(everything(), next)),
        };
        let first = CharSet::starting_with(first);
        let mut ways = vec![self.add(Node::Take(first.complement(), next))];
        if let Some(second) = second {
            let unless = self.add(Node::Unless(CharSet::starting_with(second), next));
            ways.push(self.add(Node::Take(first, unless)));
        }
        self.add(Node::Fork(ways))
    }

    fn literal(&mut self, literal: &Literal, next: Id) -> Id {
        let mut spelled = |characters: Vec<char>| {
            (characters.into_iter()).rfold(next, |next, it| {
                self.add(Node::Take(CharSet::range(it, it), next))
            })
        };
        // On bytes, a set sees each byte as a character.
        let as_bytes = spelled(literal.bytes().iter().map(|&byte| byte.into()).collect());
        match literal {
            Literal::Str(text) if !text.is_ascii() => {
                let as_characters = spelled(text.chars().collect());
                self.add(Node::Fork(vec![as_characters, as_bytes]))
            }
            _ => as_bytes,
        }
    }

    fn pattern(&mut self, pat: &Pat, next: Id) -> Id {
        if let Some(set) = one_character(pat) {
            return self.add(Node::Take(set, next));
        }
        match &pat.kind {
            Kind::Seq(_) => self.branch(pat, next).nodes[0],
            Kind::Or(_) => self.alternatives(pat, next).1,
            Kind::Repeat(repetition, body) => self.repetition(pat, *repetition, body, next),
            Kind::Expect(_, inner) => self.pattern(inner, next),
            Kind::Separated(form) => self.separated(pat, form, next),
            Kind::Counted(times, body) => self.counted(pat, times, body, next),
            Kind::Peek(peek, inner) => {
                let is_not_ahead = peek.is_negated && peek.direction == Direction::Ahead;
                let next = match &bare(inner).kind {
                    Kind::Text(Primitive::Set(SetForm::Any, set)) if is_not_ahead => {
                        self.add(Node::Unless(bounds(set).least, next))
                    }
                    _ => match one_character(inner)
                        .filter(|_| is_not_ahead && literal(inner).is_some())
                    {
                        Some(only) => self.add(Node::Unless(only, next)),
                        None => next,
                    },
                };
                self.look_aside(pat, inner, next)
            }
            Kind::Clauses(clauses) => self.clauses(clauses, next),
            Kind::Bind(binder, inner) => {
                let is_compared = !binder.is_first();
                let yields = !is_compared && self.calls.yields_a_value(inner);
                if yields || !self.tested.sees(&binder.name) {
                    return self.pattern(inner, next);
                }
                let end = if is_compared {
                    self.looking(next)
                } else {
                    self.add(Node::Pin(next))
                };
                let inner = self.pattern(inner, end);
                self.add(Node::Pin(inner))
            }
            Kind::Call(..) => self.call(pat, next),
            Kind::Limit(Count::Fixed(1), inner) => {
                let end = self.add(Node::Pin(next));
                let outer = (self.lists_choices, self.limit.replace(end));
                self.lists_choices &= has_calls(inner);
                self.note_rereading(!self.lists_choices, inner);
                let inner = self.pattern(inner, end);
                (self.lists_choices, self.limit) = outer;
                self.add(Node::Pin(inner))
            }
            Kind::Not(inner) => {
                let one = match (literal(inner), &bare(inner).kind) {
                    (Some(literal), _) => self.other_than(literal, next),
                    (_, Kind::Text(Primitive::Set(SetForm::Any, set))) => {
                        self.add(Node::Take(bounds(set).least.complement(), next))
                    }
                    _ => self.add(Node::Take(everything(), next)),
                };
                self.look_aside(pat, inner, one)
            }
            Kind::Len(Count::Fixed(count @ 0..=16)) => {
                (0..*count).fold(next, |next, _| self.add(Node::Take(everything(), next)))
            }
            Kind::Text(primitive) => self.primitive(pat, primitive, next),
            Kind::Len(_) | Kind::EqualRun(_) | Kind::Again(_) | Kind::Mark(..) => {
                self.anything(next)
            }
            Kind::Fail => self.add(Node::Fork(Vec::new())),
            _ => {
                self.give_up(Some(pat));
                self.note_rereading(true, pat);
                self.anything(next)
            }
        }
    }

    fn note_rereading(&mut self, is_unlisted: bool, pat: &Pat) {
        let loops = |it: &Pat| crate::check::length::Length::of(it).most.is_none();
        let is_one_run =
            matches!(&bare(pat).kind, Kind::Repeat(_, body) if one_character(body).is_some());
        if is_unlisted && loops(pat) && !is_one_run {
            self.graph.rereading.push(self.definition);
        }
    }

    /// A test of the text nearby by `inner`, which takes none of it.
    fn look_aside(&mut self, pat: &Pat, inner: &Pat, next: Id) -> Id {
        self.note_rereading(true, inner);
        each_part(inner, &mut |part| {
            if matches!(part.kind, Kind::Call(..))
                && !self.calls.sure_callee(part).is_some_and(self.is_closed)
            {
                self.give_up(Some(pat));
            }
        });
        self.looking(next)
    }

    fn call(&mut self, pat: &Pat, next: Id) -> Id {
        let Some(callee) = self.calls.sure_callee(pat) else {
            self.give_up(Some(pat));
            return self.anything(next);
        };
        let call = self.element(Some(pat));
        self.graph.sites.push(Site {
            call,
            callee,
            next,
            limit: self.limit,
        });
        self.add(Node::Call(callee, next))
    }

    fn primitive(&mut self, pat: &Pat, primitive: &Primitive, next: Id) -> Id {
        match primitive {
            Primitive::Literal(literal) => self.literal(literal, next),
            Primitive::Set(SetForm::Span, set) => {
                let set = bounds(set);
                let more = self.stretch(set.least, set.most.clone(), next);
                self.add(Node::Take(set.most, more))
            }
            Primitive::Set(SetForm::Break, set) => {
                let set = bounds(set);
                self.stretch(set.most.complement(), set.least.complement(), next)
            }
            Primitive::Cursor(binder) if !self.tested.sees(&binder.name) => next,
            Primitive::Cursor(_) | Primitive::WordEdge => self.looking(next),
            Primitive::Caseless(Wanted::Literal(text)) if text.bytes().is_ascii() => {
                (text.bytes().iter()).rfold(next, |next, &byte| {
                    self.add(Node::Take(either_case(byte), next))
                })
            }
            Primitive::CaselessSet(SetForm::Any | SetForm::NotAny, _) => {
                self.add(Node::Take(everything(), next))
            }
            Primitive::Caseless(_) | Primitive::CaselessSet(SetForm::Span | SetForm::Break, _) => {
                self.anything(next)
            }
            _ => {
                use crate::tree::PlaceForm::{Pos, RPos, RTab, Tab};
                self.graph.rereading.push(self.definition);
                match primitive {
                    Primitive::Look(_) | Primitive::Place(Pos | RPos, _) => {
                        return self.looking(next);
                    }
                    Primitive::Place(Tab | RTab, _) => {}
                    _ => self.give_up(Some(pat)),
                }
                self.anything(next)
            }
        }
    }

    /// The characters of a pattern that takes any run of them, or any one.
    fn run(&self, pat: &Pat, depth: usize) -> Option<CharSet> {
        one_character(pat).or_else(|| match &bare(pat).kind {
            Kind::Text(Primitive::Set(SetForm::Span, set)) => Some(bounds(set).most),
            Kind::Repeat(Repetition::Many1, body) => self.run(body, depth),
            Kind::Or(all) => (all.iter()).try_fold(CharSet::default(), |set, one| {
                Some(set.union(&self.run(one, depth)?))
            }),
            _ => self.run(self.calls.plain_pattern(bare(pat))?, depth.checked_sub(1)?),
        })
    }

    /// Lists the choice at `entry` between a round that ends at `head`, and `next`.
    fn round_or_next(
        &mut self,
        pat: &Pat,
        [entry, first, head, next]: [Id; 4],
        blank: Option<Blank>,
        stake: Stake,
    ) {
        let rivals = Rivals {
            choice: self.element(Some(pat)),
            entry,
            first,
            first_end: head,
            others: next,
            blank,
            stake,
            limit: self.limit,
        };
        self.graph
            .rivals
            .extend(self.lists_choices.then_some(rivals));
    }

    /// `entry`, unless a round of `pat` may be empty. Such a round fails, so it might not do without its blanks.
    fn if_advancing(&mut self, pat: &Pat, entry: Id) -> Id {
        if self.calls.rounds_advance(pat) {
            return entry;
        }
        self.give_up(Some(pat));
        self.looking(entry)
    }

    fn separated(&mut self, pat: &Pat, form: &Separated, next: Id) -> Id {
        let head = self.add(Node::Return);
        let item = self.pattern(&form.item, head);
        let round = self.pattern(&form.separator, item);
        self.graph.nodes[head.0] = Node::Fork(vec![round, next]);
        self.round_or_next(pat, [head, round, head, next], None, Stake::Plain);
        if form.needs_one {
            return self.if_advancing(pat, item);
        }
        let entry = self.add(Node::Fork(vec![item, next]));
        let stake = if self.tested.sees_into(pat) {
            Stake::Plain
        } else {
            Stake::AlikeIfEmpty
        };
        self.round_or_next(pat, [entry, item, head, next], None, stake);
        self.if_advancing(pat, entry)
    }

    fn counted(&mut self, pat: &Pat, times: &Times, body: &Pat, next: Id) -> Id {
        let (least, is_exact) = match times {
            Times::Range(least, Most::UpTo(most)) => (
                least.known(),
                least.known().is_some() && least.known() == most.known(),
            ),
            Times::Range(least, _) => (least.known(), false),
            Times::Computed(_) => (None, false),
        };
        let head = self.add(Node::Return);
        let round = self.pattern(body, head);
        let exit = if matches!(least, Some(0 | 1)) {
            next
        } else {
            self.add(Node::Test(next))
        };
        self.graph.nodes[head.0] = Node::Fork(vec![round, exit]);
        if !is_exact {
            self.round_or_next(pat, [head, round, head, exit], None, Stake::Plain);
        }
        let entry = self.add(Node::Test(if matches!(least, Some(1..)) {
            round
        } else {
            head
        }));
        self.if_advancing(pat, entry)
    }

    fn repetition(&mut self, pat: &Pat, repetition: Repetition, body: &Pat, next: Id) -> Id {
        let head = self.add(Node::Return);
        let is_optional = repetition == Repetition::Opt;
        let first_end = if is_optional {
            self.add(Node::Fork(vec![next]))
        } else {
            head
        };
        let (rounds, body_entry) = self.alternatives(body, first_end);
        let is_seen = self.tested.sees_into(body);
        let mut ways = vec![next];
        for (round, first) in rounds {
            let blank =
                (!is_seen).then(|| self.run(round, 4).map_or(Blank::Round(first), Blank::Run));
            ways.push(
                blank
                    .clone()
                    .map_or(first, |blank| self.add(Node::Optional(blank, first))),
            );
            let stake = match repetition {
                Repetition::Arbno => Stake::Reversed,
                Repetition::Opt if !is_seen => Stake::AlikeIfEmpty,
                _ => Stake::Plain,
            };
            let blank = blank.filter(|_| stake != Stake::Reversed);
            self.round_or_next(pat, [head, first, first_end, next], blank, stake);
        }
        self.graph.nodes[head.0] = Node::Fork(ways);
        let entry = if repetition == Repetition::Many1 {
            body_entry
        } else {
            head
        };
        if is_optional {
            entry
        } else {
            self.if_advancing(pat, entry)
        }
    }
}

/// The members of `set` that may come next, past the test at `unless`.
pub fn allowed(graph: &Graph, set: &CharSet, unless: Option<Id>) -> CharSet {
    match unless.map(|id| &graph.nodes[id.0]) {
        Some(Node::Unless(refused, _)) => without(set, refused),
        _ => set.clone(),
    }
}
