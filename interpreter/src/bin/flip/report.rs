//! Standard output, messages and the exit status.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use anstyle::Style;

/// grep's three exit codes. Of several, the greatest stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// Nothing matched, or `--check` found a change to make.
    Negative = 1,
    Trouble = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "flip: {message}");
}

pub fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

/// Reports an error with its causes, unless it is only that the reader of our output has left.
pub fn error(error: &anyhow::Error) {
    if !is_closed_pipe(error) {
        note(format_args!("{error:#}"));
    }
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let failure = error.downcast_ref::<OutputFailed>();
    failure.is_some_and(|failure| failure.0.kind() == ErrorKind::BrokenPipe)
}

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Ends the command, where any other error ends only the work on one file.
#[derive(Debug)]
pub struct OutputFailed(pub io::Error);

impl Display for OutputFailed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot write the output: {}", self.0)
    }
}

impl std::error::Error for OutputFailed {}

/// Buffered standard output, or a part of it that is held until its turn; for `write!`.
pub struct Output {
    /// `None` for a part that is held.
    stream: Option<BufWriter<Stdout>>,
    held: Vec<u8>,
    is_coloured: bool,
    is_watched: bool,
}

impl Output {
    pub fn new() -> Self {
        // Styles are left out here and not stripped afterwards, which would alter a file's own text.
        let stream = AutoStream::auto(io::stdout());
        let is_coloured = matches!(
            stream.current_choice(),
            ColorChoice::Always | ColorChoice::AlwaysAnsi
        );
        Self {
            stream: Some(BufWriter::with_capacity(1 << 16, io::stdout())),
            held: Vec::new(),
            is_coloured,
            is_watched: io::stdout().is_terminal(),
        }
    }

    /// An output in the same style that only collects what is written to it.
    pub fn held(&self) -> Self {
        Self {
            stream: None,
            held: Vec::new(),
            ..*self
        }
    }

    pub fn into_held(self) -> Vec<u8> {
        self.held
    }

    /// Whether it is a terminal, where each file's output should show at once.
    pub fn is_watched(&self) -> bool {
        self.is_watched
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.stream {
            Some(stream) => stream,
            None => &mut self.held,
        }
    }

    /// `style`, or none if the output is not to be coloured.
    pub fn style(&self, style: Style) -> Style {
        if self.is_coloured {
            style
        } else {
            Style::new()
        }
    }

    pub fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> Result<(), OutputFailed> {
        self.writer().write_fmt(text).map_err(OutputFailed)
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), OutputFailed> {
        self.writer().write_all(bytes).map_err(OutputFailed)
    }

    pub fn flush(&mut self) -> Result<(), OutputFailed> {
        self.writer().flush().map_err(OutputFailed)
    }
}
