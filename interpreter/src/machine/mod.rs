//! The search: a loop over instructions, with its choices on a stack of its own, so that neither
//! the length nor the depth of a subject uses the native stack.

mod any_order;
mod choice;
mod code;
mod memo;
mod rounds;
mod step;

use std::sync::Arc;

use flipmatch::Value;

use self::choice::{Choice, Way};
use self::memo::Memos;
use crate::Parsing;
use crate::context::Context;
use crate::error::Error;
use crate::eval::Env;
use crate::program::{Address, Op, Program, Site, SlotId};
use crate::state::{Cursor, Run, Slot, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Progress {
    Ready,
    /// It has given a match, and goes on by failing.
    Paused,
    Exhausted,
    Aborted,
}

pub(crate) struct Machine {
    program: Arc<Program>,
    progress: Progress,
    next: Address,
    cursor: Cursor,
    state: State,
    choices: Vec<Choice>,
    /// The old contents of slots, to put back on the way to an earlier choice.
    trail: Vec<(SlotId, Slot)>,
    memos: Memos,
    /// When each element last matched, and what. Backtracking leaves this alone.
    attempts: Vec<(u64, Slot)>,
    /// The entry of `attempts` that was overwritten last, for a `{while}` that refuses the new one.
    overwritten: Option<(SlotId, (u64, Slot))>,
    subject: Value,
    /// How many `#with` are around this search.
    nesting: usize,
}

/// Where a step of the search runs.
struct Around<'a, 'c> {
    program: &'a Program,
    /// The pattern that holds this one through `#with`.
    outer: Option<&'a Env<'a>>,
    context: &'a mut Context<'c>,
}

impl Machine {
    /// A search that starts at the head of `list` and leaves its last `floor` elements alone.
    pub fn in_list(program: Arc<Program>, list: &Value, floor: usize) -> Self {
        let mut machine = Self {
            progress: Progress::Ready,
            next: 0,
            cursor: Cursor {
                rest: list.clone(),
                floor,
                scope: 0,
            },
            state: State {
                slots: vec![Slot::Empty; program.slots],
                rounds: Vec::new(),
            },
            choices: Vec::new(),
            trail: Vec::new(),
            memos: Memos::default(),
            overwritten: None,
            attempts: vec![(0, Slot::Empty); if program.retries { program.slots } else { 0 }],
            subject: list.clone(),
            nesting: 0,
            program,
        };
        machine.state.slots[0] = Slot::At(machine.cursor.clone());
        machine
    }

    pub fn on_element(program: Arc<Program>, subject: &Value) -> Self {
        let mut machine = Self::in_list(program, &Value::cons(subject.clone(), Value::nil()), 0);
        machine.subject = subject.clone();
        machine
    }

    /// Starts again further on in the same list. What is known to fail stays known.
    pub fn restart(&mut self, rest: Value) {
        self.choices.clear();
        self.trail.clear();
        self.state.rounds.clear();
        self.state.slots[0] = Slot::At(Cursor {
            rest: self.subject.clone(),
            ..Cursor::default()
        });
        (self.cursor, self.next) = (
            Cursor {
                rest,
                ..Cursor::default()
            },
            0,
        );
        self.progress = Progress::Ready;
    }

    /// The list after the match just found.
    pub fn rest(&self) -> &Value {
        &self.cursor.rest
    }

    pub fn is_aborted(&self) -> bool {
        self.progress == Progress::Aborted
    }

    pub fn parsing(&self) -> Parsing {
        Parsing::new(
            self.program.clone(),
            self.state.clone(),
            self.subject.clone(),
        )
    }

    pub fn first_match(
        program: &Arc<Program>,
        subject: &Value,
        context: &mut Context<'_>,
    ) -> Result<Option<Parsing>, Error> {
        if !program.filter.admits(subject) {
            return Ok(None);
        }
        let mut machine = Self::on_element(program.clone(), subject);
        let found = machine.advance(context, None)?;
        Ok(found.then(|| Parsing::new(machine.program, machine.state, machine.subject)))
    }

    /// Finds the next match. After an error there are no more.
    pub fn advance(
        &mut self,
        context: &mut Context<'_>,
        outer: Option<&Env<'_>>,
    ) -> Result<bool, Error> {
        let program = self.program.clone();
        let found = self.search(&mut Around {
            program: &program,
            outer,
            context,
        });
        if !self.is_aborted() {
            self.progress = if matches!(found, Ok(true)) {
                Progress::Paused
            } else {
                Progress::Exhausted
            };
        }
        found
    }

    fn search(&mut self, around: &mut Around<'_, '_>) -> Result<bool, Error> {
        let mut is_on_track = match self.progress {
            Progress::Ready => true,
            Progress::Paused => false,
            Progress::Exhausted | Progress::Aborted => return Ok(false),
        };
        loop {
            if !is_on_track && !self.backtrack(around)? {
                return Ok(false);
            }
            around.context.spend(1)?;
            let op = &around.program.ops[self.next];
            self.next += 1;
            if let Op::Accept = op {
                self.memos.forget(around.context.now());
                return Ok(true);
            }
            is_on_track = self.step(op, around)?;
        }
    }

    fn env<'a>(&'a self, site: &'a Site, outer: Option<&'a Env<'a>>) -> Env<'a> {
        Env {
            program: &self.program,
            state: &self.state,
            site,
            outer,
            attempt: None,
        }
    }

    fn set(&mut self, id: SlotId, slot: Slot) {
        let old = std::mem::replace(&mut self.state.slots[id.0], slot);
        if !self.choices.is_empty() {
            self.trail.push((id, old));
        }
    }

    /// Leaves a choice that goes on at `resume`, from the present position.
    fn offer(&mut self, resume: Address, way: Way) {
        let (trail, rounds) = (self.trail.len(), self.state.rounds.len());
        self.choices.push(Choice {
            way,
            resume,
            cursor: self.cursor.clone(),
            trail,
            rounds,
        });
    }

    fn abort(&mut self) {
        self.choices.clear();
        self.progress = Progress::Aborted;
    }

    /// Goes to the first element of `cell`, apart from its list.
    fn focus(&mut self, cell: Value, scope: u64) {
        self.cursor = Cursor {
            floor: cell.len() - 1,
            rest: cell,
            scope,
        };
    }

    fn saved(&self, id: SlotId) -> &Cursor {
        match &self.state[id] {
            Slot::At(cursor) => cursor,
            other => unreachable!("a position is saved before it is used, yet found {other:?}"),
        }
    }

    fn closed(&self, id: SlotId) -> &Run {
        match &self.state[id] {
            Slot::Run(run) => run,
            other => unreachable!("a run is closed before it is used, yet found {other:?}"),
        }
    }

    fn height(&self, id: SlotId) -> usize {
        match &self.state[id] {
            Slot::Height(height) => *height,
            other => unreachable!("a height is noted before it is used, yet found {other:?}"),
        }
    }
}
