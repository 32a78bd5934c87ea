//! What an element that takes nothing tells of the text after it. So the graph knows that a comment
//! ends with its line, however that is spelled.

use super::build::{Builder, bare, literal, one_character};
use super::{Id, Node, Prefix};
use crate::plan::grammar::sets::{bounds, everything};
use crate::tree::chars::CharSet;
use crate::tree::code::Count;
use crate::tree::{Kind, Pat, PlaceForm, Primitive, Repetition, SetForm};

/// Calls are followed this deep.
const DEPTH: usize = 4;

/// Each prefix of several characters multiplies the paths, so no more are kept.
const MOST_WORDS: usize = 8;

impl Builder<'_> {
    /// `next`, where `pat` does not match.
    pub(super) fn unless_at(&mut self, pat: &Pat, next: Id) -> Id {
        self.refusing(pat, next, Node::Unless)
    }

    /// `next`, where `pat` matches.
    pub(super) fn only_at(&mut self, pat: &Pat, next: Id) -> Id {
        let first = self.first_characters(pat, DEPTH);
        self.add(Node::Unless(vec![first.complement()], next))
    }

    /// The way on to `next` from a repetition that takes as many rounds of `body` as it can.
    /// If it ends a `#limit(1, …)`, it gives none back.
    pub(super) fn after_rounds(&mut self, body: &Pat, next: Id) -> Id {
        if self.limit.is_some() && self.graph.cannot_fail(next, self.limit) {
            self.refusing(body, next, Node::Exhausted)
        } else {
            next
        }
    }

    fn refusing(&mut self, pat: &Pat, next: Id, node: fn(Prefix, Id) -> Node) -> Id {
        let all = self.sure_prefixes(pat, DEPTH).into_iter();
        let (characters, mut words): (Vec<_>, Vec<_>) = all.partition(|it| it.len() == 1);
        words.truncate(MOST_WORDS);
        let characters = characters
            .into_iter()
            .flatten()
            .reduce(|all, more| all.union(&more));
        words.extend(characters.map(|it| vec![it]));
        (words.into_iter()).fold(next, |next, prefix| self.add(node(prefix, next)))
    }

    /// The pattern that `call` stands for, and the depth that is left inside it.
    fn called(&self, call: &Pat, depth: usize) -> Option<(&Pat, usize)> {
        self.calls.plain_pattern(call).zip(depth.checked_sub(1))
    }

    /// Some starts of a text at which `pat` is sure to match, and to take something.
    fn sure_prefixes(&self, pat: &Pat, depth: usize) -> Vec<Prefix> {
        let (pat, of) = (bare(pat), |inner| self.sure_prefixes(inner, depth));
        match &pat.kind {
            Kind::Any => vec![vec![everything()]],
            Kind::Text(Primitive::Set(SetForm::Any | SetForm::Span, set)) => {
                vec![vec![bounds(set).least]]
            }
            Kind::Text(Primitive::Set(SetForm::NotAny, set)) => {
                vec![vec![bounds(set).most.complement()]]
            }
            Kind::Text(Primitive::Literal(text))
                if text.bytes().is_ascii() && !text.bytes().is_empty() =>
            {
                vec![
                    text.bytes()
                        .iter()
                        .map(|&it| CharSet::starting_with(it))
                        .collect(),
                ]
            }
            Kind::Or(all) => all.iter().flat_map(of).collect(),
            Kind::Repeat(Repetition::Many1, body) => of(body),
            Kind::Seq(all) => match &all[..] {
                [first, rest @ ..] if rest.iter().all(|it| self.always_matches(it, depth)) => {
                    of(first)
                }
                _ => Vec::new(),
            },
            _ => (self.called(pat, depth)).map_or(Vec::new(), |(inner, depth)| {
                self.sure_prefixes(inner, depth)
            }),
        }
    }

    fn always_matches(&self, pat: &Pat, depth: usize) -> bool {
        match &bare(pat).kind {
            Kind::Repeat(repetition, _) => *repetition != Repetition::Many1,
            Kind::Limit(Count::Fixed(1), inner) => self.always_matches(inner, depth),
            _ => (self.called(bare(pat), depth))
                .is_some_and(|(inner, depth)| self.always_matches(inner, depth)),
        }
    }

    /// All that can come next where `pat` matches.
    fn first_characters(&self, pat: &Pat, depth: usize) -> CharSet {
        let pat = bare(pat);
        let first_byte = literal(pat).and_then(|it| it.bytes().first().copied());
        let known =
            one_character(pat).or(first_byte.filter(u8::is_ascii).map(CharSet::starting_with));
        known.unwrap_or_else(|| match &pat.kind {
            Kind::Text(Primitive::Place(PlaceForm::RPos, Count::Fixed(0))) => CharSet::default(),
            Kind::Or(all) => (all.iter()).fold(CharSet::default(), |set, one| {
                set.union(&self.first_characters(one, depth))
            }),
            _ => (self.called(pat, depth)).map_or_else(everything, |(inner, depth)| {
                self.first_characters(inner, depth)
            }),
        })
    }
}
