//! Random patterns: counted and separated repetition, and the forms that look around a place.

use super::Dice;
use super::patterns::consumes;
use super::scope::{Context, Generator, Sight};
use crate::pattern::{Count, Direction, Kind, Pat, Peek, Rounds, Times, Var};
use crate::term::Notation;

impl Generator {
    /// What `make` gives, and the names that it binds, which are collected from here on.
    fn collecting<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> (T, Vec<Var>) {
        let outer = self.names.len();
        let context = Context {
            in_repetition: true,
            ..self.context
        };
        let result = self.within(context, |g| g.closed(make));
        (result, self.names.split_off(outer))
    }

    fn add_collected(&mut self, names: &[Var]) {
        self.names.extend(names.iter().map(|&var| Var {
            depth: var.depth + 1,
            ..var
        }));
    }

    fn consuming(&mut self, pat: Pat) -> Pat {
        if consumes(&pat) {
            return pat;
        }
        let mut all = match pat {
            Pat::Bare(all) => all,
            one => vec![one],
        };
        all.push(self.consumer());
        Pat::Seq(all)
    }

    pub fn counted_rounds(&mut self) -> Option<Pat> {
        self.has_room()?;
        let (least, most) = self.closed(|g| (g.count(), g.count()));
        let times = match (self.rng.u8(..4), least, most) {
            (0, count, _) => Times::Exactly(count),
            (1, least, _) => Times::AtLeast(least),
            (_, Count::Fixed(least), Count::Fixed(more)) => {
                Times::Between(Count::Fixed(least), Count::Fixed(least + more))
            }
            (_, least, most) => Times::Between(least, most),
        };
        let (body, names) = self.collecting(Self::argument);
        self.add_collected(&names);
        Some(Pat::Rounds(Box::new(Rounds {
            times,
            body: self.consuming(body),
            separator: None,
            names,
        })))
    }

    pub fn separated_rounds(&mut self) -> Option<Pat> {
        self.has_room()?;
        let (mut body, mut names) = self.collecting(Self::argument);
        let make = self.rng.pick(&[Self::consumer, Self::argument]);
        let (mut separator, more) = self.collecting(make);
        names.extend(more);
        self.add_collected(&names);
        match self.rng.u8(..4) {
            0 => body = self.consuming(body),
            _ => separator = self.consuming(separator),
        }
        Some(Pat::Rounds(Box::new(Rounds {
            times: Times::AtLeast(Count::Fixed(self.rng.usize(..2))),
            body,
            separator: Some(separator),
            names,
        })))
    }

    /// Alternatives that each bind names of their own.
    pub fn either(&mut self) -> Option<Pat> {
        self.has_room()?;
        let (mut all, mut names) = (Vec::new(), Vec::new());
        for _ in 0..self.rng.pick(&[2, 2, 3]) {
            let (one, own) = self.collecting(Self::argument);
            // A `{let}` stays inside its alternative.
            names.extend(own.into_iter().filter(|var| var.kind != Kind::Number));
            all.push(one);
        }
        if all
            .iter()
            .any(|one| one.contains(&|it| matches!(it, Pat::Either(..))))
        {
            // Their names would share one `Option`.
            return None;
        }
        self.add_collected(&names);
        // A name on alternatives of single elements would bind an element in a slice.
        let first = all.remove(0);
        all.insert(0, Self::grouped(first));
        Some(Pat::Either(all, names))
    }

    fn grouped(pat: Pat) -> Pat {
        match pat {
            Pat::Bare(all) | Pat::Seq(all) => Pat::Seq(all),
            one => Pat::Seq(vec![one]),
        }
    }

    pub fn peek(&mut self) -> Option<Pat> {
        self.has_room()?;
        let can_look_back = self.notation.is_text()
            || (self.notation.is_slice() && self.context.sight != Sight::Rest);
        let (direction, make): (_, fn(&mut Self) -> Pat) = if can_look_back && self.rng.bool() {
            (Direction::Behind, Self::fixed_run)
        } else {
            (Direction::Ahead, Self::argument)
        };
        let (outer, is_negated) = (self.names.len(), self.rng.bool());
        let inner = self.closed(make);
        if is_negated {
            self.names.truncate(outer);
        }
        Some(Pat::Peek(Box::new(Peek {
            direction,
            is_negated,
            inner,
        })))
    }

    /// A pattern of a fixed number of elements.
    fn fixed_run(&mut self) -> Pat {
        let one = |g: &mut Self| match g.rng.u8(..6) {
            0 => Pat::OneOf(g.set()),
            1 if g.notation.is_text() => {
                Pat::Or([0; 2].map(|_| Pat::Text(g.letter().into())).into())
            }
            _ => g.consumer(),
        };
        let kind = if self.notation.is_text() {
            Kind::Segment
        } else {
            Kind::Element
        };
        let count = self.rng.pick(&[1, 1, 2]);
        let named = |_| {
            let pat = one(self);
            self.perhaps_named(pat, kind)
        };
        Pat::Seq((0..count).map(named).collect())
    }

    pub fn part(&mut self) -> Option<Pat> {
        self.has_room()?;
        let outer = if self.rng.bool() {
            Pat::Gap
        } else {
            self.closed(Self::argument)
        };
        let context = Context {
            sight: Sight::Part,
            ..self.context
        };
        let mut inner = vec![Self::grouped(
            self.within(context, |g| g.closed(Self::argument)),
        )];
        inner.extend(self.rng.percent(60).then_some(Pat::Gap));
        Some(Pat::Within([outer, Pat::Seq(inner)].into()))
    }

    /// Whether a form may need the cells of the list, which a part of it does not own.
    pub fn has_cells(&self) -> bool {
        self.notation != Notation::List || self.context.sight != Sight::Part
    }

    pub fn no_case(&mut self) -> Option<Pat> {
        self.has_room()?;
        let make = self.rng.pick(&[Self::element, Self::argument]);
        Some(Pat::NoCase(self.closed(make).into()))
    }

    pub fn expectation(&mut self) -> Option<Pat> {
        self.has_room()?;
        Some(Pat::Expect(self.closed(Self::argument).into()))
    }
}
