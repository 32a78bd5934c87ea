//! Single elements as nodes of the graph. One that it cannot describe may match anything.

use super::build::{Builder, bare, has_calls, one_character};
use super::{Id, Node, Site};
use crate::check::length::Length;
use crate::plan::grammar::names::each_part;
use crate::plan::grammar::sets::{bounds, either_case, everything};
use crate::tree::chars::CharSet;
use crate::tree::code::Count;
use crate::tree::{Direction, Kind, Literal, Pat, PlaceForm, Primitive, SetForm, Wanted};

fn loops(pat: &Pat) -> bool {
    Length::of(pat).most.is_none()
}

/// Whether its one loop is a run of characters at its end, so that it keeps all that it reads there.
fn loops_only_at_its_end(pat: &Pat) -> bool {
    match &bare(pat).kind {
        Kind::Repeat(_, body) => one_character(body).is_some(),
        Kind::Seq(all) => (all.split_last())
            .is_some_and(|(last, others)| loops_only_at_its_end(last) && !others.iter().any(loops)),
        _ => false,
    }
}

impl Builder<'_> {
    /// Any number of the rounds that `round` adds, with no choice listed.
    pub(super) fn repeated(&mut self, next: Id, round: impl FnOnce(&mut Self, Id) -> Id) -> Id {
        let head = self.head();
        let round = round(self, head);
        self.graph.nodes[head.0] = Node::Fork(vec![round, next]);
        self.looking(head)
    }

    /// A test that sees the position.
    pub(super) fn looking(&mut self, next: Id) -> Id {
        let test = self.add(Node::Test(next));
        self.add(Node::Pin(test))
    }

    pub(super) fn anything(&mut self, next: Id) -> Id {
        self.repeated(next, |this, head| this.add(Node::Take(everything(), head)))
    }

    /// All the characters that come next and lie in a set between `least` and `most`.
    pub(super) fn stretch(&mut self, least: CharSet, most: CharSet, next: Id) -> Id {
        let stop = self.add(Node::Unless(vec![least], next));
        self.repeated(stop, |this, head| this.add(Node::Take(most, head)))
    }

    /// One character at which `pat` does not match.
    pub(super) fn other_than(&mut self, pat: &Pat, next: Id) -> Id {
        let one = self.add(Node::Take(everything(), next));
        self.unless_at(pat, one)
    }

    pub(super) fn literal(&mut self, literal: &Literal, next: Id) -> Id {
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

    pub(super) fn pattern(&mut self, pat: &Pat, next: Id) -> Id {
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
                let next = match (peek.direction, peek.is_negated) {
                    (Direction::Ahead, true) => self.unless_at(inner, next),
                    (Direction::Ahead, false) => self.only_at(inner, next),
                    (Direction::Behind, _) => next,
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
                self.note_rereading(!self.lists_choices && !loops_only_at_its_end(inner), inner);
                let inner = self.pattern(inner, end);
                (self.lists_choices, self.limit) = outer;
                self.add(Node::Pin(inner))
            }
            Kind::Not(inner) => {
                let one = self.other_than(inner, next);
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

    pub(super) fn note_rereading(&mut self, is_unlisted: bool, pat: &Pat) {
        if is_unlisted && loops(pat) {
            self.graph.rereading.push(self.definition);
        }
    }

    /// A test of the text nearby by `inner`, which takes none of it.
    pub(super) fn look_aside(&mut self, pat: &Pat, inner: &Pat, next: Id) -> Id {
        self.note_rereading(true, self.calls.plain_pattern(bare(inner)).unwrap_or(inner));
        each_part(inner, &mut |part| {
            if matches!(part.kind, Kind::Call(..))
                && !self.calls.sure_callee(part).is_some_and(self.is_closed)
            {
                self.give_up(Some(pat));
            }
        });
        self.looking(next)
    }

    pub(super) fn call(&mut self, pat: &Pat, next: Id) -> Id {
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

    pub(super) fn primitive(&mut self, pat: &Pat, primitive: &Primitive, next: Id) -> Id {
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
            Primitive::Place(PlaceForm::RPos, Count::Fixed(0)) => {
                let end = self.add(Node::Unless(vec![everything()], next));
                self.looking(end)
            }
            Primitive::Place(PlaceForm::RTab, Count::Fixed(0)) => self.add(Node::Leap(next)),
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
                use PlaceForm::{Pos, RPos, RTab, Tab};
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
}
