//! Random patterns: the forms that hold others.

use super::Dice;
use super::patterns::consumes;
use super::scope::{Access, Context, Family, Generator, Level};
use crate::pattern::{Arg, Kind, Pat, Repetition, Var};
use crate::term::Notation;

type Maker = fn(&mut Generator) -> Pat;

impl Generator {
    /// Opens a level, fills it and closes it.
    pub fn level(
        &mut self,
        is_proper_list: bool,
        fill: impl FnOnce(&mut Self) -> Vec<Pat>,
    ) -> (Vec<Pat>, Level) {
        let access = self.context.access;
        self.levels.push(Level {
            access,
            is_proper_list,
            done: Vec::new(),
        });
        let inner = if access == Access::Closed {
            access
        } else {
            Access::Open
        };
        let mut all = self.within(
            Context {
                access: inner,
                ..self.context
            },
            fill,
        );
        let level = self.levels.pop().expect("it was pushed above");

        // Only now is it known which later marks a `{retry if}` can ask about.
        let is_open = self
            .levels
            .iter()
            .chain([&level])
            .all(|it| it.access == Access::Open);
        let may_ask = self.uses(Family::Marks) && !self.context.in_repetition && is_open;
        for (index, pat) in all.iter_mut().filter(|pat| pat.is_counted()).enumerate() {
            if let (
                Pat::Guarded {
                    retry: Some(code), ..
                },
                true,
            ) = (pat, may_ask)
            {
                let later = self.rng.choice(index + 1..level.done.len());
                code.args.extend(later.map(|index| Arg::Reached(index + 1)));
            }
        }
        (all, level)
    }

    fn short_level(&mut self) -> Vec<Pat> {
        let length = self.rng.pick(&[1, 1, 2, 2, 3]);
        self.level(false, |g| g.sequence(length)).0
    }

    pub fn anonymous(&mut self, make: Maker) -> Pat {
        self.within(
            Context {
                may_name: false,
                ..self.context
            },
            make,
        )
    }

    pub fn closed<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        self.within(
            Context {
                access: Access::Closed,
                ..self.context
            },
            make,
        )
    }

    pub fn has_room(&self) -> Option<()> {
        (self.budget > 0).then_some(())
    }

    /// A list that `fill` starts, which may be given a dotted tail.
    pub fn list(&mut self, dotted: bool, fill: impl FnOnce(&mut Self) -> Vec<Pat>) -> (Pat, Level) {
        let (all, level) = self.level(!dotted, fill);
        if !dotted || level.done.is_empty() {
            return (Pat::List(all, None), level);
        }
        let tail = match self.rng.u8(..6) {
            0 => Pat::Literal(self.atom()),
            1 => self
                .known(&[Kind::Element, Kind::Tail])
                .map_or(Pat::Any, Pat::Again),
            _ => self
                .declare(Kind::Tail)
                .map_or(Pat::Any, |var| Pat::Bind(var, Pat::Any.into())),
        };
        (Pat::List(all, Some(tail.into())), level)
    }

    pub fn sub_list(&mut self) -> Option<Pat> {
        self.has_room()
            .filter(|()| matches!(self.notation, Notation::List | Notation::Items))?;
        let dotted = self.notation == Notation::List && self.rng.percent(15);
        let fill = |g: &mut Self| {
            let mut all = Vec::new();
            if g.rng.percent(45) {
                // A key, as in an association list.
                let key = g
                    .known(&[Kind::Element])
                    .filter(|_| g.uses(Family::Repeats) && g.rng.bool());
                let key = key.map_or_else(|| Pat::Literal(g.atom()), Pat::Again);
                g.complete(key, &mut all);
            }
            let length = g.rng.usize(..4);
            all.extend(g.sequence(length));
            all
        };
        Some(self.list(dotted, fill).0)
    }

    pub fn pair(&mut self) -> Option<Pat> {
        self.has_room()
            .filter(|()| self.notation == Notation::Items)?;
        let field = |g: &mut Self| {
            let pat = match g.rng.u8(..6) {
                0 => Some(Pat::Literal(g.atom())),
                1 | 2 if g.uses(Family::Repeats) => g.known(&[Kind::Element]).map(Pat::Again),
                3 => g.sub_list(),
                _ => None,
            };
            g.perhaps_named(pat.unwrap_or(Pat::Any), Kind::Element)
        };
        self.budget -= 1;
        Some(self.closed(|g| Pat::Pair([field(g), field(g)].into())))
    }

    pub fn deep(&mut self) -> Option<Pat> {
        self.has_room()
            .filter(|()| self.notation == Notation::List)?;
        Some(Pat::Deep(self.inside(Self::element).into()))
    }

    pub fn group(&mut self) -> Option<Pat> {
        self.has_room()?;
        Some(Pat::Seq(self.short_level()))
    }

    /// An argument of `#or`, `#and`, `#not` or `#limit`.
    pub fn argument(&mut self) -> Pat {
        match self.rng.u8(..5) {
            0 => Pat::Seq(self.short_level()),
            1 => {
                let all = self.closed(Self::short_level);
                self.several(all)
            }
            _ => self.counted(),
        }
    }

    fn several(&self, all: Vec<Pat>) -> Pat {
        if self.notation.is_slice() || all.len() < 2 {
            Pat::Seq(all)
        } else {
            Pat::Bare(all)
        }
    }

    /// `#or` of single elements, or of anything.
    pub fn choice(&mut self, of: Kind) -> Option<Pat> {
        self.has_room()?;
        let make = if of == Kind::Element {
            Self::element
        } else {
            Self::argument
        };
        if !(self.context.may_name && self.uses(Family::Names) && self.rng.percent(40)) {
            let count = self.rng.pick(&[2, 2, 3]);
            return Some(Pat::Or(
                (0..count)
                    .map(|_| self.inside(|g| g.anonymous(make)))
                    .collect(),
            ));
        }
        // Each alternative binds one name, at a place of its own.
        let kind = if !self.notation.is_text() && self.rng.bool() {
            Kind::Element
        } else {
            of
        };
        let var = self.fresh(kind);
        let alternative = |g: &mut Self| {
            let inner = match kind {
                Kind::Element => g.anonymous(Self::bare_element),
                _ if g.rng.bool() => Pat::Gap,
                _ => Pat::Seq(g.anonymous_level()),
            };
            let mut all = vec![Pat::Bind(var, inner.into())];
            if of == Kind::Element || g.rng.percent(30) {
                return all.remove(0);
            }
            all.insert(g.rng.usize(..2), g.anonymous(Self::counted));
            g.several(all)
        };
        let all = self.closed(|g| vec![alternative(g), alternative(g)]);
        self.names.push(var);
        Some(Pat::Or(all))
    }

    fn anonymous_level(&mut self) -> Vec<Pat> {
        self.within(
            Context {
                may_name: false,
                ..self.context
            },
            Self::short_level,
        )
    }

    pub fn both(&mut self, make: Maker) -> Option<Pat> {
        self.has_room()?;
        Some(self.inside(|g| Pat::And([make(g), make(g)].into())))
    }

    pub fn not(&mut self) -> Option<Pat> {
        self.has_room()?;
        let outer = self.names.len();
        let make = if self.rng.percent(30) {
            Self::argument
        } else {
            Self::element
        };
        let inner = self.inside(make);
        self.names.truncate(outer);
        Some(Pat::Not(inner.into()))
    }

    pub fn limit(&mut self) -> Option<Pat> {
        self.has_room()?;
        let inner = if self.rng.percent(30) {
            Pat::Gap
        } else {
            self.inside(Self::argument)
        };
        Some(Pat::Limit(self.rng.usize(1..4), inner.into()))
    }

    pub fn repetition(&mut self) -> Option<Pat> {
        self.has_room()?;
        let kind = self.rng.pick(&[
            Repetition::Opt,
            Repetition::Many,
            Repetition::Many,
            Repetition::Many1,
            Repetition::Arbno,
        ]);
        let outer = self.names.len();
        let context = Context {
            in_repetition: true,
            ..self.context
        };
        let mut body = self.within(context, |g| g.inside(Self::short_level));
        if !body.iter().any(consumes) {
            body.push(self.consumer());
        }
        let collected: Vec<Var> = self.names[outer..].to_vec();
        self.names[outer..]
            .iter_mut()
            .for_each(|var| var.depth += 1);
        Some(Pat::Repeat(kind, body, collected))
    }

    pub fn any_order(&mut self) -> Option<Pat> {
        self.has_room().filter(|()| !self.notation.is_text())?;
        let all = (0..self.rng.pick(&[1, 2, 2, 3]))
            .map(|_| self.closed(Self::element))
            .collect();
        let named = |var| Pat::Bind(var, Pat::Gap.into());
        let rest = match self.rng.u8(..3) {
            0 => None,
            1 => Some(Pat::Gap),
            _ => {
                let again = self
                    .known(&[Kind::Leftover, Kind::Segment])
                    .filter(|_| self.uses(Family::Repeats));
                let again = again.map(|var| Var {
                    kind: Kind::Leftover,
                    ..var
                });
                Some(
                    again
                        .or_else(|| self.declare(Kind::Leftover))
                        .map_or(Pat::Gap, named),
                )
            }
        };
        Some(Pat::AnyOrder(all, rest.map(Box::new)))
    }
}
