//! Where lines come from and go to: a terminal with line editing, or a script.

use std::fmt::Display;
use std::io::{self, BufRead, Cursor, IsTerminal, Read};

use anyhow::{Context, Result};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::input;
use crate::report::{self, Output, OutputFailed};

#[derive(Clone, Copy)]
pub enum Prompt {
    Command,
    Paused,
    More,
    YesOrNo,
    Value,
}

impl Prompt {
    fn text(self) -> &'static str {
        match self {
            Self::Command => "flip> ",
            Self::Paused => "paused> ",
            Self::More => "  ... ",
            Self::YesOrNo => "yes or no> ",
            Self::Value => "value> ",
        }
    }
}

pub enum Typed {
    Line(String),
    Interrupt,
    End,
}

enum Source {
    Terminal(Box<DefaultEditor>),
    Script {
        lines: Box<dyn BufRead>,
        is_echoed: bool,
    },
}

pub struct Console {
    source: Source,
    out: Output,
    lines_read: usize,
}

impl Console {
    pub fn open(is_echoed: bool) -> Result<Self> {
        let source = if io::stdin().is_terminal() {
            Source::Terminal(Box::new(DefaultEditor::new()?))
        } else {
            Source::Script {
                lines: script()?,
                is_echoed,
            }
        };
        Ok(Self {
            source,
            out: Output::new(),
            lines_read: 0,
        })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.source, Source::Terminal(_))
    }

    pub fn lines_read(&self) -> usize {
        self.lines_read
    }

    pub fn say(&mut self, line: impl Display) -> Result<(), OutputFailed> {
        writeln!(self.out, "{line}")?;
        self.out.flush()
    }

    /// Reports a mistake in what was typed from line `line` on.
    pub fn complain(&self, line: usize, error: &anyhow::Error) {
        match self.source {
            Source::Terminal(_) => report::note(format_args!("{error:#}")),
            Source::Script { .. } => report::note(format_args!("<stdin>:{line}: {error:#}")),
        }
    }

    pub fn read(&mut self, prompt: Prompt) -> Result<Typed> {
        self.lines_read += 1;
        match &mut self.source {
            Source::Terminal(editor) => match editor.readline(prompt.text()) {
                Ok(line) => {
                    editor.add_history_entry(&line)?;
                    Ok(Typed::Line(line))
                }
                Err(ReadlineError::Interrupted) => Ok(Typed::Interrupt),
                Err(ReadlineError::Eof) => Ok(Typed::End),
                Err(error) => Err(error.into()),
            },
            Source::Script { lines, is_echoed } => {
                let mut bytes = Vec::new();
                if lines.read_until(b'\n', &mut bytes).context("<stdin>")? == 0 {
                    return Ok(Typed::End);
                }
                let line = str::from_utf8(&bytes).ok().with_context(|| {
                    format!(
                        "<stdin>:{}: the line is not UTF-8; save the script as UTF-8",
                        self.lines_read
                    )
                })?;
                let line = line
                    .trim_start_matches('\u{feff}')
                    .trim_end_matches(['\r', '\n']);
                if *is_echoed {
                    self.say(format_args!("{}{line}", prompt.text()))?;
                }
                Ok(Typed::Line(line.to_owned()))
            }
        }
    }
}

/// UTF-8 is read line by line, so that a program can wait for each answer. Anything else is decoded whole.
fn script() -> Result<Box<dyn BufRead>> {
    let mut stdin = io::stdin().lock();
    if !matches!(
        stdin.fill_buf().context("<stdin>")?,
        [0xfe | 0xff | 0, ..] | [_, 0, ..]
    ) {
        return Ok(Box::new(stdin));
    }
    let mut bytes = Vec::new();
    stdin.read_to_end(&mut bytes).context("<stdin>")?;
    Ok(Box::new(Cursor::new(
        input::decode("<stdin>", &bytes)?.text.into_owned(),
    )))
}
