//! `flip repl`, after chapter V of `McBride`'s thesis.

mod command;
mod console;
mod dialogue;
mod export;
mod run;
mod storage;
mod term;
mod workspace;

use std::ops::ControlFlow;

use anyhow::{Result, bail};

use crate::args::Repl;
use crate::report::{OutputFailed, Status};
use command::{Command, Existing, Mistyped, Tracing};
use console::{Console, Prompt, Typed};
use dialogue::Paused;
use run::Runs;
pub use run::syntax_without_prompt;
use storage::Storage;
pub use term::binding;
use workspace::Workspace;

struct Session {
    console: Console,
    workspace: Workspace,
    storage: Storage,
    runs: Runs,
    tracing: Tracing,
    paused: Option<Paused>,
}

pub fn run(args: &Repl) -> Result<Status> {
    let runs = Runs::new(args.dialect, args.effort.limits());
    let mut workspace = Workspace::new(runs.syntax(), args.dialect, args.effort);
    let mut storage = Storage::default();
    for path in &args.files {
        storage.restore(&mut workspace, path, &[], Existing::Keep)?;
    }
    let mut console = Console::open(args.echo)?;
    if console.is_terminal() {
        runs.catch_interrupts()?;
        console.say("Type a term, a rule, or :help.")?;
    }
    Session {
        console,
        workspace,
        storage,
        runs,
        tracing: Tracing::Off,
        paused: None,
    }
    .converse()
}

impl Session {
    fn converse(&mut self) -> Result<Status> {
        let mut status = Status::Success;
        let mut is_warned = false;
        loop {
            let prompt = if self.paused.is_some() {
                Prompt::Paused
            } else {
                Prompt::Command
            };
            let typed = self.console.read(prompt)?;
            let line = self.console.lines_read();
            let outcome = match typed {
                Typed::Line(text) => self.with_more_lines(text, Self::obey),
                Typed::Interrupt => continue,
                Typed::End => Ok(ControlFlow::Break(())),
            };
            match outcome {
                Ok(ControlFlow::Continue(())) => is_warned = false,
                Ok(ControlFlow::Break(())) if !self.console.is_terminal() => break,
                Ok(ControlFlow::Break(()))
                    if is_warned || self.storage.has_all_of(&self.workspace) =>
                {
                    return Ok(Status::Success);
                }
                Ok(ControlFlow::Break(())) => {
                    self.console.say(
                        "Some rules or names are not stored. Use :store FILE, or quit again.",
                    )?;
                    is_warned = true;
                }
                Err(error) if error.is::<OutputFailed>() => return Err(error),
                Err(error) => {
                    self.console.complain(line, &error);
                    status = Status::Trouble;
                }
            }
        }
        if self.paused.is_some() {
            bail!("the script ended while a term was paused");
        }
        Ok(status)
    }

    /// Tries `text`, and again with one more line for as long as it is unfinished.
    fn with_more_lines<T>(
        &mut self,
        mut text: String,
        attempt: fn(&mut Self, &str) -> Result<T>,
    ) -> Result<T> {
        loop {
            let outcome = attempt(self, &text);
            if !outcome.as_ref().is_err_and(Mistyped::is_unfinished) {
                return outcome;
            }
            match self.console.read(Prompt::More)? {
                Typed::Line(line) => text.extend(["\n", &line]),
                Typed::Interrupt => bail!("interrupted"),
                // As plain words, or the command that asked for this text would seem unfinished too.
                Typed::End => return outcome.map_err(|error| anyhow::anyhow!("{error}")),
            }
        }
    }

    fn obey(&mut self, text: &str) -> Result<ControlFlow<()>> {
        let Self {
            workspace, storage, ..
        } = self;
        let dialect = workspace.dialect;
        let mut lines = Vec::new();
        match Command::parse(text, dialect)? {
            Command::Nothing => {}
            Command::Evaluate(evaluation) => self.evaluate(evaluation)?,
            Command::Substitute(phrases) => {
                let [new, old, whole] = phrases.map(|phrase| self.expand(&phrase));
                let result = flipmatch_interpreter::subst(&new, &old, &whole);
                lines.push(dialect.display(&result).to_string());
                self.workspace.last_result = Some(result);
            }
            Command::Add { before, text } => {
                lines.extend(
                    workspace
                        .add(before, text)?
                        .iter()
                        .map(|label| format!("added {label}")),
                );
            }
            Command::Delete(labels) => workspace.delete(&labels)?,
            Command::Change(label, amendment) => lines.push(workspace.change(label, amendment)?),
            Command::Fetch(label) => lines.push(workspace.fetch(&label)?),
            Command::Display(words) => lines = workspace.display(&words)?,
            Command::Name(name, phrase) => {
                let value = self.expand(&phrase);
                self.workspace.name(name, value);
            }
            Command::Names => {
                lines.extend(
                    workspace
                        .names()
                        .map(|(name, value)| format!("{name} = {}", dialect.display(value))),
                );
            }
            Command::Forget(names) => workspace.forget(&names)?,
            Command::Trace(tracing) => self.tracing = tracing,
            Command::Resume(label) => self.resume(label)?,
            Command::Restart => self
                .clear()
                .and_then(|evaluation| self.evaluate(evaluation))?,
            Command::Clear => drop(self.clear()?),
            Command::Group(group, members) => workspace.group(&group, &members)?,
            Command::Groups(path) => lines = storage::groups(workspace, path.as_deref())?,
            Command::Store(path, groups, existing) => {
                lines = storage.store(workspace, &path, &groups, existing)?;
            }
            Command::Restore(path, groups, existing) => {
                lines = storage.restore(workspace, &path, &groups, existing)?;
            }
            Command::Wipe(path, groups) => lines = storage.wipe(workspace, &path, &groups)?,
            Command::Export(type_name, path, existing) => {
                let source = export::source(&workspace.rules.get(), &type_name)?;
                match path {
                    Some(path) => export::write(&source, &path, existing)?,
                    None => lines.push(source.trim_end().to_owned()),
                }
            }
            Command::Help => lines.extend(command::help()),
            Command::Quit => return Ok(ControlFlow::Break(())),
        }
        lines.iter().try_for_each(|line| self.console.say(line))?;
        Ok(ControlFlow::Continue(()))
    }
}
