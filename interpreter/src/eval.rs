//! The values of expressions, and the pieces that a format puts together.

use std::cell::OnceCell;
use std::rc::Rc;

use flipmatch::Value;

use crate::build::{Assembly, Filled, Note, cells_for};
use crate::context::Context;
use crate::error::Error;
use crate::marks::{Place, Target, places, resolve};
use crate::parse::{Scanner, text_of};
use crate::program::{Program, Site, in_scope};
use crate::state::{Run, Slot, State};
use crate::tree::{
    Expr, Extent, Mark, Name, Piece, PieceKind, Start, Term, on_large_stack, with_stack,
};
use crate::{NESTING_LIMIT, is_true, truth};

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
    pub fn mark(&self, start: Start, steps: &[isize]) -> Result<Option<Run>, Error> {
        let envs: Vec<_> = std::iter::successors(Some(self), |env| env.outer).collect();
        let own = |env: &&Self| places(&env.program.levels, env.state, env.site);
        let around: Vec<Place<'_>> = envs.iter().rev().flat_map(own).collect();
        let slot =
            match resolve(&around, start, steps, self.attempt.is_some()).map_err(Error::Mark)? {
                Target::Matched(slot) => Some(slot),
                Target::Later(id) => self.attempt.and_then(|attempt| {
                    let (time, slot) = attempt.matched.get(id.0)?;
                    (*time > attempt.since).then_some(slot)
                }),
            };
        Ok(slot.map(|slot| self.state.marked(slot)))
    }
}

/// A list that a format shares, with the place for its result.
type SharedList<'p> = (&'p Piece, Rc<OnceCell<Value>>);

pub(crate) struct Evaluator<'a, 'c> {
    env: &'a Env<'a>,
    context: &'a mut Context<'c>,
    /// The present round of each name that an `#each` is walking, innermost last.
    walking: Vec<(&'a str, &'a Slot)>,
    /// How many formats that were taken from values are being built.
    nesting: usize,
    /// In a rule's format, the lists that it shares.
    shared: Option<Vec<SharedList<'c>>>,
}

impl<'a, 'c> Evaluator<'a, 'c> {
    pub fn new(env: &'a Env<'a>, context: &'a mut Context<'c>) -> Self {
        Self {
            env,
            context,
            walking: Vec::new(),
            nesting: 0,
            shared: None,
        }
    }

    fn name(&self, name: &Name) -> Result<&'a Slot, Error> {
        let name = &*name.text;
        let walked = self
            .walking
            .iter()
            .rev()
            .find(|(walked, _)| *walked == name);
        let slot = walked
            .map(|(_, slot)| *slot)
            .or_else(|| self.env.name(name));
        slot.ok_or_else(|| Error::Mark(format!("`{name}` is not bound")))
    }

    fn mark(&mut self, mark: &Mark, computed: Option<&Expr>) -> Result<Option<Run>, Error> {
        let Some(computed) = computed else {
            return self.env.mark(mark.start, &mark.steps);
        };
        let value = self.value(computed)?;
        // Only a written 0 means the whole list.
        let step = (value.as_int().and_then(|step| step.try_into().ok()))
            .filter(|&step| step != 0)
            .ok_or_else(|| Error::Mark(format!("there is no element {value}")))?;
        self.env
            .mark(mark.start, &[&mark.steps[..], &[step]].concat())
    }

    /// The segment that an expression names, if it is just a mark or the name of one.
    fn segment(&mut self, expr: &Expr) -> Result<Option<Run>, Error> {
        match &expr.term {
            Term::Mark(mark, step) => self.mark(mark, step.as_deref()),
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
            Term::Mark(mark, step) => match self.mark(mark, step.as_deref())? {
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
                    .unwrap_or_else(|| self.context.call(function, &values))
            }
            Term::List(list) => self.build(list),
            Term::Built(format) => self.build_computed(format),
            Term::Constant(_) | Term::Name(_) => unreachable!("`value` takes these itself"),
        }
    }

    /// It sees the names and marks that the format around it does.
    fn build_computed(&mut self, format: &Expr) -> Result<Value, Error> {
        if self.nesting >= NESTING_LIMIT {
            return Err(Error::Nesting);
        }
        let text = text_of(&self.value(format)?);
        self.context.spend(text.len())?;
        let read = || Scanner::new(&text, &self.env.program.syntax).only_format();
        let format = on_large_stack(read).map_err(|mistake| {
            let error = mistake.locate(&text);
            Error::in_call("#with", format!("`{text}` is not a format: {error}"))
        })?;
        self.nesting += 1;
        let built = self.build(&format);
        self.nesting -= 1;
        built
    }

    pub fn build(&mut self, format: &Piece) -> Result<Value, Error> {
        let pieces = self.pieces(format)?;
        self.context.build(cells_for(&pieces))?;
        Ok(Assembly::default().complete(pieces))
    }

    /// As `pieces`, with notes for the rule that is being tried.
    pub fn noted_pieces(&mut self, format: &Piece) -> Result<Vec<Filled>, Error> {
        let shared = self.context.rules.map(|it| it.shared(self.context.rule));
        self.shared = shared.map(|all| all.iter().map(|it| (it, Rc::default())).collect());
        self.pieces(format)
    }

    /// The term of a `where`.
    pub fn rewritten(&mut self, format: &Piece) -> Result<Value, Error> {
        let pieces = self.noted_pieces(format)?;
        match self.context.rules {
            Some(rules) => Ok(rules.rewritten(pieces)?),
            None => Ok(Assembly::default().complete(pieces)),
        }
    }

    /// A whole format: one element as itself, anything else as a list.
    pub fn pieces(&mut self, format: &Piece) -> Result<Vec<Filled>, Error> {
        let mut filled = Vec::from_iter((!format.is_element()).then_some(Filled::Open));
        self.put(std::slice::from_ref(format), &mut filled)?;
        filled.extend((!format.is_element()).then_some(Filled::Close { quoted: false }));
        Ok(filled)
    }

    fn put(&mut self, pieces: &[Piece], filled: &mut Vec<Filled>) -> Result<(), Error> {
        for piece in pieces {
            match &piece.kind {
                PieceKind::Atom(it) => {
                    filled.push(Filled::Literal(it.value.clone(), it.spelling.clone()));
                }
                PieceKind::Name(name, extent) => self.put_name(name, *extent, filled)?,
                PieceKind::Mark(mark) => filled.extend(self.mark(mark, None)?.map(Filled::Run)),
                PieceKind::Computed(code, Extent::Element) => {
                    filled.push(Filled::Value(self.value(&code.expr)?));
                }
                PieceKind::Computed(code, Extent::Segment) => {
                    filled.push(Filled::Run(self.run(&code.expr)?));
                }
                PieceKind::List(list) => with_stack(|| {
                    let mut shared = self.shared.iter().flatten();
                    let result = shared
                        .find(|(it, _)| it.is_written_as(piece))
                        .map(|it| it.1.clone());
                    filled.extend(result.clone().map(Note::Shared).map(Filled::Note));
                    filled.push(Filled::Open);
                    self.put(&list.pieces, filled)?;
                    if let Some(tail) = &list.tail {
                        filled.push(Filled::Dot);
                        let shared = self.shared.take();
                        filled.extend(self.pieces(tail)?);
                        self.shared = shared;
                        if let Some(Filled::Close { quoted }) = filled.last_mut() {
                            // A tail is part of its list, and no term of its own.
                            *quoted = true;
                        }
                    }
                    filled.push(Filled::Close {
                        quoted: list.is_quoted,
                    });
                    let is_quoted = list.is_quoted && self.shared.is_some();
                    filled.extend(is_quoted.then_some(Filled::Note(Note::Quoted)));
                    filled.extend(result.map(Note::EndShared).map(Filled::Note));
                    Ok::<_, Error>(())
                })?,
                PieceKind::Each(body, _) => with_stack(|| self.each(body, filled))?,
                PieceKind::Text(_) => unreachable!("the interpreter reads only lists"),
            }
        }
        Ok(())
    }

    fn put_name(&self, name: &Name, extent: Extent, pieces: &mut Vec<Filled>) -> Result<(), Error> {
        match (self.name(name)?, extent) {
            (Slot::Rounds(last), Extent::Segment) => {
                for round in self.env.state.rounds(*last) {
                    pieces.push(element(name, round)?);
                }
            }
            (slot, Extent::Element) => pieces.push(element(name, slot)?),
            (Slot::Leftover(left), _) => pieces.extend(left.cells().cloned().map(Filled::Element)),
            (slot, _) => pieces.push(Filled::Run(self.env.state.run(slot))),
        }
        Ok(())
    }

    /// A format may be read apart from its pattern, so only now is it known which names are collected.
    fn each(&mut self, body: &[Piece], pieces: &mut Vec<Filled>) -> Result<(), Error> {
        let mut walked = Vec::new();
        for binding in in_scope(&self.env.program.names, self.env.site.newest_name) {
            let name = Name {
                at: 0,
                text: binding.name.clone(),
            };
            if let Slot::Rounds(last) = self.name(&name)?
                && on_large_stack(|| body.iter().any(|piece| piece.mentions(&name)))
            {
                walked.push((&*binding.name, self.env.state.rounds(*last)));
            }
        }
        let shortest = walked.iter().map(|(_, rounds)| rounds.len()).min();
        let (outer, shared) = (self.walking.len(), self.shared.clone());
        for round in 0..shortest.ok_or_else(|| Error::Mark("`#each` has nothing to walk".into()))? {
            self.walking
                .extend(walked.iter().map(|(name, rounds)| (*name, rounds[round])));
            for (_, result) in self.shared.iter_mut().flatten() {
                *result = Rc::default();
            }
            self.put(body, pieces)?;
            self.walking.truncate(outer);
        }
        self.shared = shared;
        Ok(())
    }
}

fn element(name: &Name, slot: &Slot) -> Result<Filled, Error> {
    match slot {
        Slot::Element(cell) => Ok(Filled::Element(cell.clone())),
        Slot::Value(value) => Ok(Filled::Value(value.clone())),
        _ => Err(Error::Mark(format!("`{name}` is not one element"))),
    }
}
