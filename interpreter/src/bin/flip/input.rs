//! From the paths on the command line to texts, each with its language.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use anyhow::{Context, Result, anyhow, ensure};
use flipmatch::read::{self, DecodeError, Decoded, Locator};
use ignore::WalkBuilder;

use crate::args::Selection;
use crate::language::Language;
use crate::language::lexer::Read as Reading;
use crate::report::{self, Status};

/// A file, or standard input.
pub struct Input {
    pub path: Option<PathBuf>,
    pub language: &'static Language,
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
    pub fn with_document<T>(&self, work: impl FnOnce(&Document<'_>) -> Result<T>) -> Result<T> {
        let bytes = self.bytes().with_context(|| self.to_string())?;
        let decoded = decode(self, &bytes)?;
        let is_in_reach = u32::try_from(decoded.text.len()).is_ok();
        ensure!(is_in_reach, "{self}: the text is over 4 GiB");
        work(&Document {
            input: self,
            language: self.language.for_text(&decoded.text),
            bytes: &bytes,
            decoded,
        })
    }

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
    /// The input's, or the variety of it that the text shows.
    pub language: &'static Language,
    pub bytes: &'d [u8],
    pub decoded: Decoded<'d>,
}

impl Document<'_> {
    pub fn text(&self) -> &str {
        &self.decoded.text
    }

    /// Gives a reader's fault its place in this file.
    pub fn located<T>(&self, reading: Reading<T>) -> Result<T> {
        reading.map_err(|fault| self.error_at(fault.offset(), fault.message()))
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
    /// How finding them went.
    pub status: Status,
}

impl Inputs {
    /// `pattern` is the text of the pattern or rules that they are read for.
    pub fn find(paths: &[PathBuf], selection: &Selection, pattern: &str) -> Self {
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
        if paths.len() > 1 {
            let is_new = |input: &Input| seen.insert(input.path.as_ref().map(real));
            inputs.list.retain(is_new);
        }
        for input in &mut inputs.list {
            input.language = input.language.for_pattern(pattern);
        }
        inputs
    }

    fn add(&mut self, path: Option<PathBuf>, selection: &Selection) {
        let language = selection
            .dialect
            .or_else(|| Language::of_path(path.as_ref()?));
        self.list.push(Input {
            path,
            language: language.unwrap_or_default(),
        });
    }

    fn add_folder(&mut self, folder: &Path, selection: &Selection) {
        let count_before = self.list.len();
        let walk = WalkBuilder::new(folder)
            .standard_filters(!selection.no_ignore)
            // In a repository, this keeps a `.gitignore` above its root from counting.
            .require_git(is_in_repository(folder))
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
}

fn is_in_repository(folder: &Path) -> bool {
    let folder = folder.canonicalize().unwrap_or_default();
    folder.ancestors().any(|above| above.join(".git").exists())
}

fn is_wanted(path: &Path, selection: &Selection) -> bool {
    if selection.extensions.is_empty() {
        return Language::of_path(path).is_some();
    }
    let mut wanted = selection
        .extensions
        .iter()
        .map(|wanted| wanted.trim_start_matches('.'));
    path.extension()
        .is_some_and(|extension| wanted.any(|wanted| extension.eq_ignore_ascii_case(wanted)))
}
