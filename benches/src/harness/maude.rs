//! Maude, driven through its prompt.

use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use flipmatch::Value;

use super::Side;
use super::process::{Process, TURN, peer_file};

/// What Maude must have in common with us, besides the answers.
#[derive(Clone, Copy)]
pub enum Agreement {
    /// The number of rewrites in a pass.
    Rewrites(u64),
    /// Nothing, and it has its own order for the arguments of these heads.
    UpToOrder(&'static [&'static str]),
}

/// The inputs are all `(f argument)`. Their arguments are built once, outside the timed passes.
pub struct Maude {
    process: Process,
    inputs: &'static [Value],
    agreement: Agreement,
}

impl Maude {
    /// `None` if Maude is not installed.
    pub fn start(
        module: &str,
        inputs: &'static [Value],
        agreement: Agreement,
    ) -> Result<Option<Self>> {
        let mut command = Command::new("maude");
        command.args(["-no-banner", "-no-advise", "-no-wrap", "-batch"]);
        let Some(mut process) = Process::start(command.arg(peer_file("rules.maude")))? else {
            return Ok(None);
        };
        let function = inputs[0].car().context("an input is not a call")?;
        let arguments = inputs.iter().filter_map(|call| call.iter().nth(1));
        let list = arguments.fold("end".into(), |rest, term| {
            format!("also({}, {rest})", prefix_form(term))
        });
        process.send(&format!(
            "fmod MAIN is inc {module} . inc PASSES . var Input : Term . \
             eq work(Input) = {function}(Input) . eq inputs = {list} . endfm"
        ))?;
        Ok(Some(Self {
            process,
            inputs,
            agreement,
        }))
    }
}

/// The number of rewrites, and the result.
fn reduce(process: &mut Process, term: &str) -> Result<(u64, String)> {
    process.send(&format!("red {term} ."))?;
    let mut rewrites = 0;
    loop {
        let line = process.receive()?;
        match line.split_once(": ") {
            Some(("rewrites", count)) => rewrites = count.parse()?,
            Some((label, result)) if label.starts_with("result") => {
                return Ok((rewrites, result.into()));
            }
            _ => {}
        }
    }
}

/// `(f a b)` as `f(a, b)`.
fn prefix_form(term: &Value) -> String {
    let Some((head, arguments)) = term.as_pair() else {
        return term.to_string();
    };
    let arguments: Vec<_> = arguments.iter().map(prefix_form).collect();
    format!("{head}({})", arguments.join(", "))
}

/// `f(a, b)` as `(f a b)`.
fn list_form(term: &str) -> String {
    let pieces = term.split_inclusive(['(', ' ']);
    pieces
        .map(|piece| match piece.strip_suffix('(') {
            Some(head) => format!("({head} "),
            None => piece.replace(',', ""),
        })
        .collect()
}

fn sorted(term: &Value, heads: &[&str]) -> Value {
    let Some((head, arguments)) = term.as_pair() else {
        return term.clone();
    };
    let mut arguments: Vec<_> = arguments.iter().map(|it| sorted(it, heads)).collect();
    if heads.iter().any(|it| head.is_symbol_named(it)) {
        arguments.sort();
    }
    Value::cons(head.clone(), arguments.into_iter().collect())
}

impl Side for Maude {
    fn answers(&mut self) -> Result<Vec<String>> {
        let mut answers = Vec::new();
        let mut total = 0;
        for input in self.inputs {
            let (rewrites, result) = reduce(&mut self.process, &prefix_form(input))?;
            total += rewrites;
            answers.push(match self.agreement {
                Agreement::Rewrites(_) => list_form(&result),
                Agreement::UpToOrder(heads) => {
                    sorted(&list_form(&result).parse()?, heads).to_string()
                }
            });
        }
        if let Agreement::Rewrites(ours) = self.agreement {
            ensure!(total == ours, "it made {total} rewrites, flipmatch {ours}");
        }
        Ok(answers)
    }

    fn time(&mut self, passes: u32) -> Result<Duration> {
        self.process.time(|process| {
            let (_, result) = reduce(process, &format!("passes({passes}, inputs)"))?;
            ensure!(result == "end", "its passes stopped at {result:.200}");
            Ok(())
        })
    }

    fn turn(&self) -> Duration {
        TURN
    }
}
