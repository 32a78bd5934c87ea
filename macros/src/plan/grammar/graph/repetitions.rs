//! Repetitions as nodes of the graph, each with its choice between a round and what follows.

use super::build::{Builder, bare, one_character};
use super::{Blank, Id, Node, Rivals, Stake};
use crate::plan::grammar::sets::bounds;
use crate::tree::chars::CharSet;
use crate::tree::code::{Most, Times};
use crate::tree::{Kind, Pat, Primitive, Repetition, Separated, SetForm};

impl Builder<'_> {
    /// The characters of a pattern that takes any run of them, or any one.
    pub(super) fn run(&self, pat: &Pat, depth: usize) -> Option<CharSet> {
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
    pub(super) fn round_or_next(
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
    pub(super) fn if_advancing(&mut self, pat: &Pat, entry: Id) -> Id {
        if self.calls.rounds_advance(pat) {
            return entry;
        }
        self.give_up(Some(pat));
        self.looking(entry)
    }

    pub(super) fn separated(&mut self, pat: &Pat, form: &Separated, next: Id) -> Id {
        let head = self.head();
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

    pub(super) fn counted(&mut self, pat: &Pat, times: &Times, body: &Pat, next: Id) -> Id {
        let (least, is_exact) = match times {
            Times::Range(least, Most::UpTo(most)) => (
                least.known(),
                least.known().is_some() && least.known() == most.known(),
            ),
            Times::Range(least, _) => (least.known(), false),
            Times::Computed(_) => (None, false),
        };
        let head = self.head();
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

    pub(super) fn repetition(
        &mut self,
        pat: &Pat,
        repetition: Repetition,
        body: &Pat,
        next: Id,
    ) -> Id {
        // While the round is built, it shows that the repetition can end after one.
        let head = self.add(Node::Fork(vec![next]));
        let is_optional = repetition == Repetition::Opt;
        let first_end = if is_optional {
            self.add(Node::Fork(vec![next]))
        } else {
            head
        };
        let (rounds, body_entry) = self.alternatives(body, first_end);
        let is_seen = self.tested.sees_into(body);
        let mut ways = vec![match repetition {
            Repetition::Arbno => next,
            _ => self.after_rounds(body, next),
        }];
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
