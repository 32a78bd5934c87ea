//! The prompt's side of a run: its trace, its questions, its pause and its result.

use anyhow::{Context, Result, bail};
use flipmatch::Value;
use flipmatch_interpreter::{Error, truth};

use super::Session;
use super::command::Evaluation;
use super::console::{Prompt, Typed};
use super::run::{Call, Message, Reply};
use super::term::Phrase;

pub struct Paused {
    evaluation: Evaluation,
    reply: Reply,
}

impl Session {
    pub(super) fn evaluate(&mut self, evaluation: Evaluation) -> Result<()> {
        let term = self.expand(&evaluation.phrase);
        self.runs.start(
            self.workspace.rules.clone(),
            term,
            evaluation.reach,
            self.tracing,
        )?;
        self.follow(evaluation)
    }

    pub(super) fn resume(&mut self, label: Option<String>) -> Result<()> {
        // Checked here, so that a slip does not cost the pause.
        if let Some(label) = &label {
            self.workspace.fetch(label)?;
        }
        let Paused { evaluation, reply } = self.take_paused()?;
        drop(reply.send(Err(Error::Resume(label))));
        self.follow(evaluation)
    }

    /// Ends the paused run, and gives what it was working on.
    pub(super) fn clear(&mut self) -> Result<Evaluation> {
        let Paused { evaluation, reply } = self.take_paused()?;
        self.runs.abandon(&self.workspace.rules, Some(reply));
        Ok(evaluation)
    }

    pub(super) fn expand(&self, phrase: &Phrase) -> Value {
        phrase.expand(|name| self.workspace.value_of(name))
    }

    fn take_paused(&mut self) -> Result<Paused> {
        self.paused.take().context("nothing is paused")
    }

    /// Serves the current run until it ends or pauses.
    fn follow(&mut self, evaluation: Evaluation) -> Result<()> {
        loop {
            let (served, waiting) = match self.runs.next() {
                Message::Done(result) => {
                    return self.conclude(
                        evaluation,
                        result.map_err(|it| crate::notation::rule_error(&it))?,
                    );
                }
                Message::Step(line) => (self.console.say(line).map_err(Into::into), None),
                Message::Interrupt => (Err(anyhow::anyhow!("interrupted")), None),
                Message::Call(call, words, reply) => match self.answer(call, &words) {
                    Ok(Some(value)) => {
                        drop(reply.send(Ok(value)));
                        continue;
                    }
                    Ok(None) => {
                        self.paused = Some(Paused { evaluation, reply });
                        return Ok(());
                    }
                    Err(error) => (Err(error), Some(reply)),
                },
            };
            if served.is_err() {
                self.runs.abandon(&self.workspace.rules, waiting);
                return served;
            }
        }
    }

    fn conclude(&mut self, evaluation: Evaluation, result: Value) -> Result<()> {
        self.console.say(self.workspace.dialect.display(&result))?;
        if let Some(name) = evaluation.name {
            self.workspace.name(name, result.clone());
        }
        self.workspace.last_result = Some(result);
        Ok(())
    }

    /// `None` if the run is to wait.
    fn answer(&mut self, call: Call, words: &str) -> Result<Option<Value>> {
        self.console
            .say(format!("{}: {words}", call.name()).trim_end())?;
        let prompt = match call {
            Call::Pause if self.paused.is_some() => {
                bail!("another term is paused already, so this one is given up")
            }
            Call::Pause => return Ok(None),
            Call::Query => Prompt::YesOrNo,
            Call::External => Prompt::Value,
        };
        loop {
            let Typed::Line(line) = self.console.read(prompt)? else {
                bail!("the {} got no answer, so the term is given up", call.name());
            };
            let answer = if call == Call::Query {
                yes_or_no(&line)
            } else {
                self.with_more_lines(line, |session, text| {
                    Ok(session.expand(&Phrase::read(text, session.workspace.dialect)?))
                })
            };
            match answer {
                // A script would go on to give its later commands as answers.
                Err(error) if self.console.is_terminal() => self.console.say(error)?,
                answer => return answer.map(Some),
            }
        }
    }
}

fn yes_or_no(line: &str) -> Result<Value> {
    match line.trim().to_lowercase().as_str() {
        "yes" | "y" => Ok(truth(true)),
        "no" | "n" => Ok(truth(false)),
        _ => bail!("answer yes or no"),
    }
}
