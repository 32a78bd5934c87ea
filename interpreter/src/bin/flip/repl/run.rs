//! Rewriting a term on a thread of its own.
//!
//! So a rule that pauses simply waits for its answer, while the prompt goes on and runs other terms
//! under limits of their own.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread;

use anyhow::Result;
use flipmatch::read::Dialect;
use flipmatch::{Event, Limits, RuleError, Rules, Value};
use flipmatch_interpreter::{Error, LiveRules, RuleSet, Syntax};

use super::command::Tracing;

/// How many lines of a trace a run may be ahead of the output.
const BACKLOG: usize = 64;

#[derive(Clone, Copy)]
pub enum Reach {
    Root,
    Everywhere,
}

/// The functions through which a rule turns to the user.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Call {
    Query,
    External,
    Pause,
}

impl Call {
    const ALL: [Self; 3] = [Self::Query, Self::External, Self::Pause];

    pub fn name(self) -> &'static str {
        match self {
            Self::Query => "query",
            Self::External => "external",
            Self::Pause => "pause",
        }
    }
}

/// Takes what a call is to return. Dropping it fails the call.
pub type Reply = Sender<Result<Value, Error>>;

pub enum Message {
    /// A line of the trace.
    Step(String),
    /// A call, with its arguments in words.
    Call(Call, String, Reply),
    /// Ctrl-C.
    Interrupt,
    Done(Result<Value, RuleError>),
}

/// Starts runs and hears from them. Only one at a time is not waiting for a reply.
pub struct Runs {
    dialect: Dialect,
    limits: Limits,
    sender: SyncSender<Message>,
    messages: Receiver<Message>,
}

impl Runs {
    pub fn new(dialect: Dialect, limits: Limits) -> Self {
        let (sender, messages) = mpsc::sync_channel(BACKLOG);
        Self {
            dialect,
            limits,
            sender,
            messages,
        }
    }

    /// Has Ctrl-C send [`Message::Interrupt`], and no longer end the process.
    pub fn catch_interrupts(&self) -> Result<()> {
        let sender = self.sender.clone();
        Ok(ctrlc::set_handler(move || {
            drop(sender.send(Message::Interrupt));
        })?)
    }

    /// The notation, with each [`Call`] coming here.
    pub fn syntax(&self) -> Syntax {
        let (sender, dialect) = (self.sender.clone(), self.dialect);
        with_calls(dialect, move |call, arguments| {
            let word = |it: &Value| {
                it.as_str()
                    .map_or_else(|| dialect.display(it).to_string(), str::to_owned)
            };
            let words: Vec<_> = arguments.iter().map(word).collect();
            let (reply, answer) = mpsc::channel();
            drop(sender.send(Message::Call(call, words.join(" "), reply)));
            answer
                .recv()
                .unwrap_or_else(|_| Err(Error::failed("there was no answer")))
        })
    }

    pub fn start(
        &self,
        rules: LiveRules,
        term: Value,
        reach: Reach,
        tracing: Tracing,
    ) -> Result<()> {
        // These can only be interrupts that came between runs.
        self.messages.try_iter().for_each(drop);
        let (sender, dialect, limits) = (self.sender.clone(), self.dialect, self.limits);
        thread::Builder::new().spawn(move || {
            let run = AssertUnwindSafe(|| {
                let mut runner = rules.with_limits(limits);
                if tracing == Tracing::On {
                    runner = runner.watched(|event| {
                        drop(sender.send(Message::Step(in_words(event, dialect))));
                    });
                }
                match reach {
                    Reach::Root => runner.apply(&term),
                    Reach::Everywhere => runner.normalize(&term),
                }
            });
            // The prompt must hear of the end in any case, or it would wait for ever.
            let result = panic::catch_unwind(run)
                .unwrap_or_else(|_| Err(RuleError::other("the run panicked")));
            drop(sender.send(Message::Done(result)));
        })?;
        Ok(())
    }

    pub fn next(&self) -> Message {
        self.messages.recv().expect("`self` holds a sender")
    }

    /// Ends the current run and drops its result. With no rule left to match, it soon comes to a stop.
    pub fn abandon(&self, rules: &LiveRules, waiting: Option<Reply>) {
        let kept = rules.get();
        rules.set(RuleSet::default());
        drop(waiting);
        while !matches!(self.next(), Message::Done(_)) {}
        rules.set(kept);
    }
}

fn in_words(event: Event<'_>, dialect: Dialect) -> String {
    match event {
        Event::Step {
            label,
            before,
            after,
        } => {
            format!(
                "  {label}: {} => {}",
                dialect.display(before),
                dialect.display(after)
            )
        }
        Event::Unmatched(term) => format!("  no match for {}", dialect.display(term)),
    }
}

/// The notation for rules that are only read, or are run with nobody to ask.
pub fn syntax_without_prompt(dialect: Dialect) -> Syntax {
    with_calls(dialect, |_, _| {
        Err(Error::failed("only `flip repl` has a user to ask"))
    })
}

fn with_calls(
    dialect: Dialect,
    answer: impl Fn(Call, &[Value]) -> Result<Value, Error> + Clone + Send + Sync + 'static,
) -> Syntax {
    Call::ALL
        .into_iter()
        .fold(Syntax::new().dialect(dialect), |syntax, call| {
            let answer = answer.clone();
            syntax.function(call.name(), .., move |arguments: &[Value]| {
                answer(call, arguments)
            })
        })
}
