//! What the search knows at one point. It is copied at every choice, so nothing is ever undone.

use std::rc::Rc;

use crate::code;
use crate::pattern::{Arg, Code, Count, Kind, Mark, Var};
use crate::term::Term;

/// A list being matched, and the indices that lead to it.
#[derive(Default)]
pub struct Row {
    pub items: Rc<[Term]>,
    pub tail: Option<Rc<Term>>,
    pub path: Vec<usize>,
    /// The offset in the subject at which a part starts.
    pub origin: usize,
}

impl Row {
    pub fn of(items: impl IntoIterator<Item = Term>) -> Rc<Self> {
        Rc::new(Self {
            items: items.into_iter().collect(),
            ..Self::default()
        })
    }

    /// The row of `term`, which stands at index `at` here, if it is a list.
    pub fn enter(&self, at: usize, term: &Term) -> Option<Rc<Self>> {
        let Term::List(items, tail) = term.clone() else {
            return None;
        };
        let path = [&self.path[..], &[at]].concat();
        Some(Rc::new(Self {
            items,
            tail,
            path,
            origin: 0,
        }))
    }

    /// The list from `at` on.
    pub fn from(&self, at: usize) -> Term {
        let tail = self.tail.as_deref().cloned();
        Term::dotted(
            self.items[at..].to_vec(),
            tail.unwrap_or_else(|| Term::list([])),
        )
    }
}

/// Some neighbouring elements of a row.
#[derive(Clone, Default)]
pub struct Run {
    pub row: Rc<Row>,
    pub start: usize,
    pub end: usize,
}

impl Run {
    pub fn between(row: &Rc<Row>, from: usize, to: usize) -> Self {
        Self {
            row: row.clone(),
            start: from.min(to),
            end: from.max(to),
        }
    }

    pub fn whole(row: &Rc<Row>) -> Self {
        Self::between(row, 0, row.items.len())
    }

    pub fn items(&self) -> &[Term] {
        &self.row.items[self.start..self.end]
    }

    pub fn term(&self) -> Term {
        Term::list(self.items().iter().cloned())
    }

    pub fn clip(&mut self, limit: usize) {
        (self.start, self.end) = (self.start.min(limit), self.end.min(limit));
    }
}

/// What one counted element matched, and what those inside it did.
#[derive(Clone, Default)]
pub struct Parse {
    pub run: Run,
    pub parts: Rc<[Parse]>,
}

/// A sub-list or a group that the search is inside.
#[derive(Clone, Default)]
pub struct Level {
    /// Differs for each time that a level is entered.
    pub id: usize,
    pub whole: Run,
    pub done: Vec<Parse>,
}

#[derive(Clone)]
pub struct Binding {
    pub var: Var,
    pub value: Term,
    /// Every occurrence, for `replace!`.
    pub places: Vec<Run>,
}

#[derive(Clone, Default)]
pub struct Env {
    pub names: Vec<Binding>,
    /// The top level first.
    pub levels: Vec<Level>,
    /// The level that was left last.
    pub left: Level,
    /// While a `{retry if}` is asked: the elements of its level that matched in the attempt.
    pub reached: Vec<usize>,
    /// Whether the search is inside `#nocase`.
    pub ignores_case: bool,
    /// Whether an element that fails here counts for `parse!`.
    pub notes_misses: bool,
}

impl Env {
    pub fn binding(&self, var: Var) -> Option<&Binding> {
        self.names.iter().find(|binding| binding.var.id == var.id)
    }

    pub fn value(&self, var: Var) -> Term {
        self.binding(var)
            .expect("a generated name is bound")
            .value
            .clone()
    }

    /// Binds a new name, or compares one that is bound.
    pub fn bind(mut self, var: Var, value: Term, place: Option<Run>) -> Option<Self> {
        match self.names.iter_mut().find(|known| known.var.id == var.id) {
            Some(known) if var.kind == Kind::Leftover && !known.value.is_permutation_of(&value) => {
                return None;
            }
            Some(known) if var.kind != Kind::Leftover && known.value != value => return None,
            Some(known) => known.places.extend(place),
            None => self.names.push(Binding {
                var,
                value,
                places: Vec::from_iter(place),
            }),
        }
        Some(self)
    }

    pub fn mark(&self, mark: &Mark) -> Run {
        let mut level = mark.up.map_or(0, |up| self.levels.len() - 1 - up);
        let mut run = &self.levels[level].whole;
        let mut parts = &self.levels[level].done[..];
        for &step in mark.steps.iter().filter(|&&step| step != 0) {
            let index =
                usize::try_from(step - 1).unwrap_or_else(|_| parts.len() - step.unsigned_abs());
            if let Some(part) = parts.get(index) {
                (run, parts) = (&part.run, &part.parts);
            } else {
                // The element in progress is the next level in.
                level += 1;
                parts = &self.levels[level].done;
            }
        }
        run.clone()
    }

    pub fn show(&self, args: &[Arg]) -> Term {
        Term::list(args.iter().map(|arg| match arg {
            Arg::Name(var) => self.value(*var),
            Arg::Mark(mark) => self.mark(mark).term(),
            Arg::Reached(element) => Term::Number(self.reached.contains(element).into()),
        }))
    }

    /// Calls one of the functions of [`code`].
    pub fn call<T>(&self, function: fn(u8, &Term) -> T, code: &Code) -> T {
        function(code.salt, &self.show(&code.args))
    }

    pub fn count(&self, count: &Count) -> usize {
        match count {
            Count::Fixed(number) => *number,
            Count::Computed(code) => self.call(code::number, code),
            Count::Name(var) => match self.value(*var) {
                Term::Number(number) => number,
                other => unreachable!("{other:?} is used as a count"),
            },
        }
    }
}
