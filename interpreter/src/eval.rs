//! The values of expressions, and the pieces that a format puts together.

use flipmatch::Value;

use crate::build::{Assembly, Piece, cells_for};
use crate::context::Context;
use crate::error::Error;
use crate::marks::{Place, Target, places, resolve};
use crate::program::{Program, Site, in_scope};
use crate::state::{Run, Slot, State};
use crate::tree::{Expr, Extent, Mark, Name, Part, Shape, Term, with_stack};
use crate::{is_true, truth};

/// A match, or as much of one as there is at some place in a pattern.
#[derive(Clone, Copy)]
pub(crate) struct Env<'a> {
    pub program: &'a Program,
    pub state: &'a State,
    pub site: &'a Site,
    /// The pattern that holds this one through `#with`.
    pub outer: Option<&'a Env<'a>>,
    pub attempt: Option<Attempt<'a>>,
}

/// The failed attempt that a `{retry if}` is asked about.
#[derive(Clone, Copy)]
pub(crate) struct Attempt<'a> {
    pub since: u64,
    /// When each element last matched, and what.
    pub matched: &'a [(u64, Slot)],
}

impl<'a> Env<'a> {
    pub fn name(&self, name: &str) -> Option<&'a Slot> {
        let mut bound = in_scope(&self.program.names, self.site.newest_name);
        bound
            .find(|binding| &*binding.name == name)
            .map(|binding| &self.state[binding.slot])
    }

    /// `None` for a later element that the failed attempt did not match.
    pub fn mark(&self, dots: usize, steps: &[i64]) -> Result<Option<Run>, Error> {
        let envs: Vec<_> = std::iter::successors(Some(self), |env| env.outer).collect();
        let own = |env: &&Self| places(&env.program.levels, Some(env.state), env.site);
        let around: Vec<Place<'_>> = envs.iter().rev().flat_map(own).collect();
        let slot =
            match resolve(&around, dots, steps, self.attempt.is_some()).map_err(Error::Mark)? {
                Target::Matched(slot) => Some(slot),
                Target::Later(id) => self.attempt.and_then(|attempt| {
                    let (time, slot) = attempt.matched.get(id.0)?;
                    (*time > attempt.since).then_some(slot)
                }),
                Target::Unknown => None,
            };
        Ok(slot.map(|slot| self.state.marked(slot)))
    }
}

pub(crate) struct Evaluator<'a, 'c> {
    env: &'a Env<'a>,
    context: &'a mut Context<'c>,
    /// The present round of each name that an `#each` is walking, innermost last.
    walking: Vec<(Name, &'a Slot)>,
}

impl<'a, 'c> Evaluator<'a, 'c> {
    pub fn new(env: &'a Env<'a>, context: &'a mut Context<'c>) -> Self {
        Self {
            env,
            context,
            walking: Vec::new(),
        }
    }

    fn name(&self, name: &str) -> Result<&'a Slot, Error> {
        let walked = self
            .walking
            .iter()
            .rev()
            .find(|(walked, _)| &**walked == name);
        let slot = walked
            .map(|(_, slot)| *slot)
            .or_else(|| self.env.name(name));
        slot.ok_or_else(|| Error::Mark(format!("`{name}` is not bound")))
    }

    fn mark(&mut self, mark: &Mark) -> Result<Option<Run>, Error> {
        let mut steps = Vec::with_capacity(mark.steps.len());
        for step in &mark.steps {
            let value = self.value(step)?;
            // Only a written 0 means the whole list.
            let number = value
                .as_int()
                .filter(|&number| number != 0 || step.as_int().is_some());
            steps.push(number.ok_or_else(|| Error::Mark(format!("there is no element {value}")))?);
        }
        self.env.mark(mark.dots, &steps)
    }

    /// The segment that an expression names, if it is just a mark or the name of one.
    fn segment(&mut self, expr: &Expr) -> Result<Option<Run>, Error> {
        match &expr.term {
            Term::Mark(mark) => self.mark(mark),
            Term::Name(name) => Ok(match self.name(name)? {
                Slot::Run(run) => Some(run.clone()),
                _ => None,
            }),
            _ => Ok(None),
        }
    }

    /// The elements that `..expr` stands for.
    pub fn run(&mut self, expr: &Expr) -> Result<Run, Error> {
        match self.segment(expr)? {
            Some(run) => Ok(run),
            None => Ok(Run::spliced(&self.value(expr)?)),
        }
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Value, Error> {
        self.context.spend(1)?;
        match &expr.term {
            Term::Constant(value) => Ok(value.clone()),
            Term::Name(name) => self.copy(self.name(name)?),
            _ => with_stack(|| self.compound(&expr.term)),
        }
    }

    fn copy(&mut self, slot: &Slot) -> Result<Value, Error> {
        let value = self.env.state.value(slot);
        match slot {
            Slot::Element(_) | Slot::Value(_) => {}
            Slot::Run(run) if run.is_whole_tail() => {}
            _ => self.context.spend(value.len())?,
        }
        Ok(value)
    }

    fn compound(&mut self, term: &Term) -> Result<Value, Error> {
        match term {
            Term::Mark(mark) => match self.mark(mark)? {
                Some(run) => self.copy(&Slot::Run(run)),
                None => Ok(truth(false)),
            },
            Term::Not(inner) => Ok(truth(!is_true(&self.value(inner)?))),
            Term::All(all) | Term::AnyOf(all) => {
                let decisive = matches!(term, Term::AnyOf(_));
                for operand in all {
                    if is_true(&self.value(operand)?) == decisive {
                        return Ok(truth(decisive));
                    }
                }
                Ok(truth(!decisive))
            }
            Term::Call(function, arguments) => {
                // Making a list of a segment only to measure it would make `{while}` quadratic.
                if let Some(argument) = arguments.first().filter(|_| function.is_builtin("len"))
                    && let Some(run) = self.segment(argument)?
                {
                    return Ok(run.len.into());
                }
                let values: Vec<_> = arguments
                    .iter()
                    .map(|it| self.value(it))
                    .collect::<Result<_, _>>()?;
                let language = self.env.program.syntax.language.as_ref();
                language
                    .filter(|_| function.is_builtin(function.name()))
                    .and_then(|language| language.call(function.name(), &values))
                    .unwrap_or_else(|| function.call(&values, self.context))
            }
            Term::List(list) => {
                let pieces = self.pieces(std::slice::from_ref(list))?;
                self.context.build(cells_for(&pieces))?;
                Ok(Assembly::default().complete(pieces))
            }
            Term::Constant(_) | Term::Name(_) => unreachable!("`value` takes these itself"),
        }
    }

    /// A whole format: one element as itself, anything else as a list.
    pub fn pieces(&mut self, format: &[Part]) -> Result<Vec<Piece>, Error> {
        let mut pieces = Vec::new();
        if matches!(format, [only] if only.is_one_element()) {
            self.put(format, &mut pieces)?;
        } else {
            pieces.push(Piece::Open);
            self.put(format, &mut pieces)?;
            pieces.push(Piece::Close { quoted: false });
        }
        Ok(pieces)
    }

    fn put(&mut self, parts: &[Part], pieces: &mut Vec<Piece>) -> Result<(), Error> {
        for part in parts {
            match &part.shape {
                Shape::Literal(value, spelling) => {
                    pieces.push(Piece::Literal(value.clone(), spelling.clone()));
                }
                Shape::Name(name, extent) => self.put_name(name, *extent, pieces)?,
                Shape::Mark(mark) => pieces.extend(self.mark(mark)?.map(Piece::Run)),
                Shape::Computed(Extent::Element, expr) => {
                    pieces.push(Piece::Value(self.value(expr)?));
                }
                Shape::Computed(Extent::Segment, expr) => pieces.push(Piece::Run(self.run(expr)?)),
                Shape::List {
                    items,
                    tail,
                    quoted,
                } => with_stack(|| {
                    pieces.push(Piece::Open);
                    self.put(items, pieces)?;
                    if let Some(tail) = tail {
                        pieces.push(Piece::Dot);
                        let mut tail = self.pieces(std::slice::from_ref(tail))?;
                        if let Some(Piece::Close { quoted }) = tail.last_mut() {
                            // A tail is part of its list, and no term of its own.
                            *quoted = true;
                        }
                        pieces.append(&mut tail);
                    }
                    pieces.push(Piece::Close { quoted: *quoted });
                    Ok::<_, Error>(())
                })?,
                Shape::Each(body, names) => with_stack(|| self.each(body, names, pieces))?,
            }
        }
        Ok(())
    }

    fn put_name(&self, name: &str, extent: Extent, pieces: &mut Vec<Piece>) -> Result<(), Error> {
        match (self.name(name)?, extent) {
            (Slot::Rounds(last), Extent::Segment) => {
                for round in self.env.state.rounds(*last) {
                    pieces.push(element(name, round)?);
                }
            }
            (slot, Extent::Element) => pieces.push(element(name, slot)?),
            (Slot::Leftover(left), _) => pieces.extend(left.cells().cloned().map(Piece::Element)),
            (slot, _) => pieces.push(Piece::Run(self.env.state.run(slot))),
        }
        Ok(())
    }

    fn each(
        &mut self,
        body: &[Part],
        names: &[Name],
        pieces: &mut Vec<Piece>,
    ) -> Result<(), Error> {
        let mut walked = Vec::new();
        for name in names {
            if let Slot::Rounds(last) = self.name(name)? {
                walked.push((name, self.env.state.rounds(*last)));
            }
        }
        let shortest = walked.iter().map(|(_, rounds)| rounds.len()).min();
        let outer = self.walking.len();
        for round in 0..shortest.ok_or_else(|| Error::Mark("`#each` has nothing to walk".into()))? {
            self.walking.extend(
                walked
                    .iter()
                    .map(|(name, rounds)| ((*name).clone(), rounds[round])),
            );
            self.put(body, pieces)?;
            self.walking.truncate(outer);
        }
        Ok(())
    }
}

fn element(name: &str, slot: &Slot) -> Result<Piece, Error> {
    match slot {
        Slot::Element(cell) => Ok(Piece::Element(cell.clone())),
        Slot::Value(value) => Ok(Piece::Value(value.clone())),
        _ => Err(Error::Mark(format!("`{name}` is not one element"))),
    }
}
