//! From the paths on the command line to texts, each with its dialect.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, IsTerminal, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use anyhow::{Context, Result, anyhow};
use flipmatch::read::{self, DecodeError, Decoded, Dialect, Form, Locator, Reader};
use ignore::WalkBuilder;

use crate::args::Selection;
use crate::report::{self, Output, OutputFailed, Status};

/// A file, or standard input.
pub struct Input {
    pub path: Option<PathBuf>,
    pub dialect: Dialect,
}

impl Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.path {
            Some(path) => path.display().fmt(f),
            None => f.write_str("<stdin>"),
        }
    }
}

impl Input {
    fn bytes(&self) -> io::Result<Vec<u8>> {
        if let Some(path) = &self.path {
            return fs::read(path);
        }
        if io::stdin().is_terminal() {
            report::note("reading standard input; to search this folder, give the path `.`");
        }
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// An input that has been read and decoded.
pub struct Document<'d> {
    pub input: &'d Input,
    pub bytes: &'d [u8],
    pub decoded: Decoded<'d>,
}

impl Document<'_> {
    pub fn text(&self) -> &str {
        &self.decoded.text
    }

    pub fn forms(&self) -> impl Iterator<Item = Result<Form>> {
        let forms = Reader::new(self.text(), self.input.dialect).with_spans();
        forms.map(|form| form.map_err(|error| self.error_at(error.offset(), error.kind())))
    }

    /// An error that starts with `file:line:column`.
    pub fn error_at(&self, offset: usize, message: impl Display) -> anyhow::Error {
        let location = Locator::new(self.text()).locate(offset);
        anyhow!("{}:{location}: {message:#}", self.input)
    }
}

/// Decodes a file, with an error in the form that editors jump to.
pub fn decode(name: impl Display, bytes: &[u8]) -> Result<Decoded<'_>> {
    read::decode(bytes).map_err(|error| match error {
        DecodeError::NotUtf8 { location, .. } | DecodeError::BrokenUtf16 { location } => {
            let message = error.to_string();
            let place = format!("line {}, column {}: ", location.line, location.column);
            anyhow!("{name}:{location}: {}", message.trim_start_matches(&place))
        }
        _ => anyhow!("{name}: {error}"),
    })
}

/// All that a command is to read, in order, each file once.
pub struct Inputs {
    pub list: Vec<Input>,
    /// Whether the command line named exactly one file, or only standard input.
    pub is_single: bool,
    status: Status,
}

impl Inputs {
    pub fn find(paths: &[PathBuf], selection: &Selection) -> Self {
        let standard_input = [PathBuf::from("-")];
        let paths = if paths.is_empty() {
            &standard_input
        } else {
            paths
        };
        let mut inputs = Self {
            list: Vec::new(),
            is_single: matches!(paths, [only] if !only.is_dir()),
            status: Status::Success,
        };
        for path in paths {
            if *path == standard_input[0] {
                inputs.add(None, selection);
            } else if path.is_dir() {
                inputs.add_folder(path, selection);
            } else {
                inputs.add(Some(path.clone()), selection);
            }
        }
        // A file that is reached by two paths must not be rewritten twice.
        let mut seen = HashSet::new();
        let real = |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| path.clone());
        inputs
            .list
            .retain(|input| seen.insert(input.path.as_ref().map(real)));
        inputs
    }

    fn add(&mut self, path: Option<PathBuf>, selection: &Selection) {
        let dialect = selection
            .dialect
            .or_else(|| Dialect::from_path(path.as_ref()?));
        self.list.push(Input {
            path,
            dialect: dialect.unwrap_or_default(),
        });
    }

    fn add_folder(&mut self, folder: &Path, selection: &Selection) {
        let count_before = self.list.len();
        let walk = WalkBuilder::new(folder)
            .standard_filters(!selection.no_ignore)
            .filter_entry(|entry| entry.file_name() != ".git")
            .sort_by_file_name(Ord::cmp)
            .build();
        for entry in walk {
            match entry {
                Ok(entry) => {
                    let is_file = entry.file_type().is_some_and(|kind| kind.is_file());
                    if is_file && is_wanted(entry.path(), selection) {
                        self.add(Some(entry.into_path()), selection);
                    }
                }
                Err(error) => {
                    report::note(error);
                    self.status = Status::Trouble;
                }
            }
        }
        if self.list.len() == count_before {
            report::note(format_args!(
                "{}: no S-expression files found here; see --ext and --no-ignore",
                folder.display()
            ));
        }
    }

    /// Runs `work` on each input until it breaks. An input that fails is reported, and the rest go on.
    pub fn for_each(
        &self,
        out: &mut Output,
        mut work: impl FnMut(&Document<'_>, &mut Output) -> Result<ControlFlow<()>>,
    ) -> Status {
        let mut status = self.status;
        for input in &self.list {
            let outcome = input
                .bytes()
                .with_context(|| input.to_string())
                .and_then(|bytes| {
                    let decoded = decode(input, &bytes)?;
                    work(
                        &Document {
                            input,
                            bytes: &bytes,
                            decoded,
                        },
                        out,
                    )
                });
            // Flushed first, so that a message follows the output that came before it.
            let flushed = out.flush();
            let error = match outcome.and_then(|flow| Ok(flushed.map(|()| flow)?)) {
                Ok(ControlFlow::Continue(())) => continue,
                Ok(ControlFlow::Break(())) => break,
                Err(error) if report::is_closed_pipe(&error) => break,
                Err(error) => error,
            };
            report::error(&error);
            status = Status::Trouble;
            if error.is::<OutputFailed>() {
                break;
            }
        }
        status
    }
}

fn is_wanted(path: &Path, selection: &Selection) -> bool {
    if selection.extensions.is_empty() {
        return Dialect::from_path(path).is_some();
    }
    let mut wanted = selection
        .extensions
        .iter()
        .map(|wanted| wanted.trim_start_matches('.'));
    path.extension()
        .is_some_and(|extension| wanted.any(|wanted| extension.eq_ignore_ascii_case(wanted)))
}
