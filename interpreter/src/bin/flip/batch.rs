//! Working on every input, on all cores, with the results in the order of the inputs.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use anyhow::Result;

use crate::input::{Document, Inputs};
use crate::report::{self, Output, OutputFailed, Status};

/// No more files are begun while this much output waits for an earlier file's.
const MOST_BYTES_WAITING: usize = 64 << 20;

/// As the main thread's.
const STACK_SIZE: usize = 8 << 20;

impl Inputs {
    /// Runs `work` on each input, and then `then` on each result in order, until that breaks. An
    /// input that fails is reported, and the rest go on.
    pub fn for_each<T: Send>(
        &self,
        work: impl Fn(&Document<'_>, &mut Output) -> Result<T> + Sync,
        then: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Status {
        let mut turns = Turns {
            out: Output::new(),
            then,
            status: self.status,
            begun: 0,
            reported: 0,
            waiting: BTreeMap::new(),
            bytes_waiting: 0,
            has_stopped: false,
        };
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let workers = cores.min(self.list.len());
        if workers > 1 {
            turns = self.in_parallel(workers, &work, turns);
        } else {
            for input in &self.list {
                let outcome = input.with_document(|document| work(document, &mut turns.out));
                turns.report(outcome);
                if turns.has_stopped {
                    break;
                }
            }
        }
        if let Err(error) = turns.out.flush()
            && !turns.has_stopped
        {
            turns.fail(&error.into());
        }
        turns.status
    }

    fn in_parallel<T: Send, F: FnMut(T) -> ControlFlow<()> + Send>(
        &self,
        workers: usize,
        work: &(impl Fn(&Document<'_>, &mut Output) -> Result<T> + Sync),
        turns: Turns<T, F>,
    ) -> Turns<T, F> {
        let blank = turns.out.held();
        let (turns, has_room) = (Mutex::new(turns), Condvar::new());
        let lock = || turns.lock().unwrap_or_else(PoisonError::into_inner);
        let begin = || {
            let is_full =
                |it: &mut Turns<T, F>| it.bytes_waiting > MOST_BYTES_WAITING && !it.has_stopped;
            let mut turns = has_room.wait_while(lock(), is_full).ok()?;
            let (index, input) = (turns.begun, self.list.get(turns.begun)?);
            turns.begun += 1;
            (!turns.has_stopped).then_some((index, input))
        };
        let run = || {
            while let Some((index, input)) = begin() {
                let mut out = blank.held();
                let outcome = input.with_document(|document| work(document, &mut out));
                let mut turns = lock();
                let was_full = turns.bytes_waiting > MOST_BYTES_WAITING;
                turns.finish(index, out.into_held(), outcome);
                if was_full {
                    has_room.notify_all();
                }
            }
        };
        thread::scope(|scope| {
            for _ in 1..workers {
                // Without another thread, this one does all the work.
                let thread = thread::Builder::new().stack_size(STACK_SIZE);
                drop(thread.spawn_scoped(scope, run));
            }
            run();
        });
        turns.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Turns<T, F> {
    out: Output,
    then: F,
    status: Status,
    begun: usize,
    reported: usize,
    /// By index, the output and outcome of the inputs that were done before their turn.
    waiting: BTreeMap<usize, (Vec<u8>, Result<T>)>,
    bytes_waiting: usize,
    has_stopped: bool,
}

impl<T, F: FnMut(T) -> ControlFlow<()>> Turns<T, F> {
    fn finish(&mut self, index: usize, output: Vec<u8>, outcome: Result<T>) {
        self.bytes_waiting += output.len();
        self.waiting.insert(index, (output, outcome));
        while !self.has_stopped
            && let Some((output, outcome)) = self.waiting.remove(&self.reported)
        {
            self.reported += 1;
            self.bytes_waiting -= output.len();
            let written = self.out.write_bytes(&output);
            self.report(written.map_err(Into::into).and(outcome));
        }
    }

    fn report(&mut self, outcome: Result<T>) {
        // Flushed first, so that a message follows the output that came before it.
        let flushed = if outcome.is_err() || self.out.is_watched() {
            self.out.flush()
        } else {
            Ok(())
        };
        match outcome.and_then(|result| Ok(flushed.map(|()| result)?)) {
            Ok(result) => self.has_stopped = (self.then)(result).is_break(),
            Err(error) => self.fail(&error),
        }
    }

    fn fail(&mut self, error: &anyhow::Error) {
        self.has_stopped = error.is::<OutputFailed>();
        if !report::is_closed_pipe(error) {
            report::error(error);
            self.status = Status::Trouble;
        }
    }
}
