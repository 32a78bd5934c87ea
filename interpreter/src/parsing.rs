//! [`Parsing`].

use std::fmt;
use std::ops::Index;
use std::sync::{Arc, OnceLock};

use flipmatch::Value;

use crate::eval::Env;
use crate::program::{Program, in_scope};
use crate::state::State;
use crate::tree::Start;

/// One way in which a pattern matched: what each name and each mark stands for.
///
/// It owns what it holds, and any number of [`Format`](crate::Format)s can build from it. It prints
/// as the segments of the pattern's top level.
///
/// ```
/// let pattern: flipmatch_interpreter::Pattern = "($ (?key $) ??rest)".parse()?;
/// let parsing = pattern.first_match(&"(a b (c d e) f)".parse()?)?.unwrap();
/// assert_eq!(parsing.to_string(), "[a b] [(c d e)] [f]");
/// assert_eq!(parsing["key"].to_string(), "c");
/// assert_eq!(parsing[1].to_string(), "(a b)");
/// assert_eq!(parsing.mark(&[2, -1]), Some("(d e)".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Parsing {
    pub(crate) program: Arc<Program>,
    pub(crate) state: State,
    subject: Value,
    /// Indexing lends a value, so the lists made for it are kept.
    lent: OnceLock<Box<[OnceLock<Value>]>>,
}

impl Parsing {
    pub(crate) fn new(program: Arc<Program>, state: State, subject: Value) -> Self {
        Self {
            program,
            state,
            subject,
            lent: OnceLock::new(),
        }
    }

    pub(crate) fn env(&self) -> Env<'_> {
        let Self { program, state, .. } = self;
        Env {
            program,
            state,
            site: &program.end,
            outer: None,
            attempt: None,
        }
    }

    /// What the pattern was matched against. For a run, that is the list it was found in.
    #[must_use]
    pub fn subject(&self) -> &Value {
        &self.subject
    }

    /// The names that the pattern binds, from left to right.
    #[must_use]
    pub fn names(&self) -> Vec<&str> {
        let bound = in_scope(&self.program.names, self.program.end.newest_name);
        let mut names: Vec<_> = bound.map(|binding| &*binding.name).collect();
        names.reverse();
        // A `let` may bind a name anew.
        let mut seen = std::collections::HashSet::new();
        names.retain(|name| seen.insert(*name));
        names
    }

    /// What a name is bound to. A segment is a list, and so are the rounds of a name inside a
    /// repetition or `#opt`.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<Value> {
        self.env().name(name).map(|slot| self.state.value(slot))
    }

    /// The segment of a mark, as a list: `&[3, -1]` is `#3.-1`.
    #[must_use]
    pub fn mark(&self, steps: &[i64]) -> Option<Value> {
        let steps: Option<Vec<_>> = steps.iter().map(|&step| step.try_into().ok()).collect();
        Some(self.env().mark(Start::Top, &steps?).ok()??.to_list())
    }

    /// The number of marks at the top level.
    fn marks(&self) -> usize {
        self.program
            .end
            .levels
            .first()
            .map_or(0, |&(_, complete)| complete)
    }

    /// `number` is a name's place among all bindings, or a mark's place after them.
    fn lend(&self, number: usize, make: impl FnOnce() -> Value) -> &Value {
        let all = self.program.names.len() + self.marks() + 1;
        self.lent.get_or_init(|| vec![OnceLock::new(); all].into())[number].get_or_init(make)
    }
}

impl Index<&str> for Parsing {
    type Output = Value;

    /// As [`Parsing::get`], and panics if the pattern has no such name.
    fn index(&self, name: &str) -> &Value {
        let number = self
            .program
            .names
            .iter()
            .position(|binding| &*binding.name == name);
        let Some((number, slot)) = number.zip(self.env().name(name)) else {
            panic!("the pattern does not bind `{name}`");
        };
        self.lend(number, || self.state.value(slot))
    }
}

impl Index<i64> for Parsing {
    type Output = Value;

    /// As [`Parsing::mark`] with one step, and panics if the pattern has no such mark.
    fn index(&self, mark: i64) -> &Value {
        let run = match self
            .env()
            .mark(Start::Top, &[mark.try_into().unwrap_or(isize::MAX)])
        {
            Ok(run) => run.unwrap_or_default(),
            Err(error) => panic!("{error}"),
        };
        let distance = usize::try_from(mark.unsigned_abs()).unwrap_or_default();
        let number = if mark < 0 {
            self.marks() + 1 - distance
        } else {
            distance
        };
        self.lend(self.program.names.len() + number, || run.to_list())
    }
}

impl fmt::Display for Parsing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, segment) in (1..).map_while(|mark| self.mark(&[mark])).enumerate() {
            let elements: Vec<_> = segment.iter().map(Value::to_string).collect();
            write!(
                f,
                "{}[{}]",
                if index > 0 { " " } else { "" },
                elements.join(" ")
            )?;
        }
        Ok(())
    }
}

impl fmt::Debug for Parsing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} ")?;
        f.debug_map()
            .entries(self.names().into_iter().map(|name| (name, &self[name])))
            .finish()
    }
}
