//! What a pattern being generated may refer to: names, marks, and code that uses them.

use fastrand::Rng;

use super::Dice;
use crate::case::Guard;
use crate::pattern::{Arg, Code, Count, Kind, Mark, Pat, Var};
use crate::term::{Notation, Term};

/// A group of forms. Each pattern draws on only a few, for any one of them can turn off much of
/// the planner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Names,
    Repeats,
    Marks,
    Tests,
    Effects,
    Choice,
    Lookahead,
    Repetition,
    Control,
    Nesting,
    Unordered,
    Scans,
    Positions,
    Calls,
    Backward,
    /// `#repeat` and `#sep`.
    Counting,
    /// `#ahead`, `#behind`, `#within`, `#expect`, and alternatives that bind different names.
    Context,
    /// `#word_edge` and `#nocase`.
    Words,
    /// More gaps and repetitions, which reach one place in many ways and so call for memos.
    Ambiguity,
    /// Nothing but single elements, as in peephole rules.
    Windows,
}

impl Family {
    /// Whether its forms make what follows depend on more than the position.
    pub fn hinders_planning(self) -> bool {
        matches!(
            self,
            Self::Repeats | Self::Marks | Self::Tests | Self::Effects | Self::Calls
        )
    }
}

/// How marks can reach into a level that is not finished.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Through the element in progress one level up, and by counting levels.
    Open,
    /// Only by counting levels.
    Relative,
    /// Not at all.
    Closed,
}

pub struct Level {
    pub access: Access,
    pub is_proper_list: bool,
    pub done: Vec<Pat>,
}

/// How much of the subject a pattern can see.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sight {
    Subject,
    /// The part that a `#within` gives it.
    Part,
    /// What follows a call.
    Rest,
}

/// What the forms around the current point allow.
#[derive(Clone, Copy)]
pub struct Context {
    pub may_name: bool,
    pub in_repetition: bool,
    pub sight: Sight,
    /// Of a level that starts here.
    pub access: Access,
}

pub struct Generator {
    pub rng: Rng,
    pub notation: Notation,
    pub alphabet: Vec<Term>,
    pub families: Vec<Family>,
    /// For each definition that can be called: whether it takes an argument, and whether it yields.
    pub callable: Vec<(bool, bool)>,
    pub names: Vec<Var>,
    pub levels: Vec<Level>,
    pub context: Context,
    /// Roughly how many more elements the pattern may have.
    pub budget: usize,
    next_name: usize,
}

impl Generator {
    pub fn new(rng: &mut Rng, notation: Notation, alphabet: &[Term], families: &[Family]) -> Self {
        Self {
            budget: rng.usize(4..12) * rng.pick(&[1, 1, 1, 1, 2])
                + 4 * usize::from(families.contains(&Family::Ambiguity)),
            rng: rng.fork(),
            notation,
            alphabet: alphabet.to_vec(),
            families: families.to_vec(),
            callable: Vec::new(),
            names: Vec::new(),
            levels: Vec::new(),
            context: Context {
                may_name: true,
                in_repetition: false,
                sight: Sight::Subject,
                access: Access::Open,
            },
            next_name: 0,
        }
    }

    pub fn uses(&self, family: Family) -> bool {
        self.families.contains(&family)
    }

    pub fn within<T>(&mut self, context: Context, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = make(self);
        self.context = outer;
        result
    }

    /// Makes the argument of a form that marks cannot enter.
    pub fn inside<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let access = if self.context.access == Access::Closed {
            Access::Closed
        } else {
            Access::Relative
        };
        self.within(
            Context {
                access,
                ..self.context
            },
            make,
        )
    }

    /// A new name, not yet in scope.
    pub fn fresh(&mut self, kind: Kind) -> Var {
        self.next_name += 1;
        Var {
            id: self.next_name,
            kind,
            depth: 0,
        }
    }

    pub fn declare(&mut self, kind: Kind) -> Option<Var> {
        let var = self.context.may_name.then(|| self.fresh(kind));
        self.names.extend(var);
        var
    }

    /// A name in scope, of one of these kinds and not collected.
    pub fn known(&mut self, kinds: &[Kind]) -> Option<Var> {
        let fits = self
            .names
            .iter()
            .filter(|var| var.depth == 0 && kinds.contains(&var.kind));
        self.rng.choice(fits.copied().collect::<Vec<_>>())
    }

    /// A mark for something that has matched by now.
    pub fn mark(&mut self) -> Option<Mark> {
        let current = self
            .levels
            .len()
            .checked_sub(1)
            .filter(|_| self.uses(Family::Marks))?;
        let closed = |level: &Level| level.access == Access::Closed;
        let relative = self.context.access != Access::Closed && !self.levels.iter().any(closed);
        let up = (relative && self.rng.percent(55)).then(|| self.rng.usize(..=current.min(2)));
        let mut level = up.map_or(0, |up| current - up);
        if self.levels[level].is_proper_list && up.unwrap_or(0) == 0 && self.rng.percent(6) {
            return Some(Mark { up, steps: vec![0] });
        }
        let mut steps = Vec::new();
        while level < current && self.levels[level + 1].access == Access::Open && self.rng.bool() {
            steps.push(self.levels[level].done.len().cast_signed() + 1);
            level += 1;
        }
        let (mut parts, mut tail): (Vec<_>, _) = (self.levels[level].done.iter().collect(), 0);
        loop {
            let index = self.rng.choice(0..parts.len())?.cast_signed();
            let from_end = index - parts.len().cast_signed() - tail;
            steps.push(if self.rng.percent(25) {
                from_end
            } else {
                index + 1
            });
            let mut part = parts[index.cast_unsigned()];
            if let Pat::Bind(_, inner) = part {
                part = inner;
            }
            (parts, tail) = match part {
                // In a slice it stands inside a Rust pattern, which a mark cannot enter.
                Pat::List(all, tail) if self.notation == Notation::List && self.rng.percent(60) => {
                    (all.iter().collect(), tail.is_some().into())
                }
                Pat::Seq(all) if self.rng.percent(60) => (all.iter().collect(), 0),
                _ => return Some(Mark { up, steps }),
            };
            parts.retain(|part| part.is_counted());
        }
    }

    /// Some of the names and marks in scope; `share` is each name's chance in a hundred.
    pub fn args(&mut self, share: u8) -> Vec<Arg> {
        let mut args: Vec<_> = self.names.iter().copied().map(Arg::Name).collect();
        args.retain(|_| self.rng.percent(share));
        for _ in 0..2 {
            args.extend(
                self.mark()
                    .filter(|_| self.rng.percent(share))
                    .map(Arg::Mark),
            );
        }
        args
    }

    pub fn code(&mut self) -> Code {
        let mut args = self.args(50);
        if args.is_empty() {
            args.extend(self.names.last().copied().map(Arg::Name));
        }
        Code {
            salt: self.rng.u8(..100),
            args,
        }
    }

    pub fn guard(&mut self) -> Guard {
        if self.uses(Family::Tests) && self.rng.percent(50) {
            Guard::Code(self.code())
        } else {
            Guard::None
        }
    }

    pub fn count(&mut self) -> Count {
        match self.known(&[Kind::Number]) {
            Some(var) if self.rng.percent(70) => Count::Name(var),
            _ if self.uses(Family::Tests) && self.rng.percent(40) => Count::Computed(self.code()),
            _ => Count::Fixed(self.rng.usize(..4)),
        }
    }

    pub fn atom(&mut self) -> Term {
        self.rng.pick(&self.alphabet)
    }

    pub fn letter(&mut self) -> char {
        if let Term::Atom(letter) = self.atom() {
            letter
        } else {
            'a'
        }
    }

    pub fn text(&mut self) -> String {
        (0..self.rng.pick(&[1, 1, 1, 2, 2, 3]))
            .map(|_| self.letter())
            .collect()
    }

    pub fn set(&mut self) -> Vec<char> {
        let mut set: Vec<_> = (0..self.rng.usize(1..4)).map(|_| self.letter()).collect();
        // A set sees a byte as the character of that number; these are the two bytes of `é`.
        if self.notation.is_text() && self.rng.percent(25) {
            set.push(self.rng.pick(&['\u{c3}', '\u{a9}', 'b', 'è']));
        }
        if self.notation.is_text() && self.rng.percent(10) {
            set.extend('b'..='f');
        }
        set.sort_unstable();
        set.dedup();
        set
    }
}
