//! Rule files: rules in the library's notation, with `//!` lines for the version, groups and names.
//!
//! The library takes those lines for comments, so a program can load the same file.

mod entry;
mod parse;

use std::fmt::{self, Display};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use flipmatch::read::{Dialect, Encoding};
use flipmatch_interpreter::{RuleSet, Syntax};

use crate::{input, repl, save};
pub use entry::{DEFAULT_GROUP, Entries, Entry, Filing, Item, Labeller, check_group_name};

const HEADER: &str = "//! flip rules";
const VERSION: &str = "1";

pub struct RuleFile {
    pub path: PathBuf,
    pub dialect: Dialect,
    pub entries: Entries,
    /// A file written by hand need not have one.
    pub has_header: bool,
    /// The comments after the last entry.
    epilogue: Vec<String>,
    /// `None` for a file that is still to be made.
    stored: Option<Stored>,
}

struct Stored {
    bytes: Vec<u8>,
    encoding: Encoding,
    line_end: &'static str,
}

impl RuleFile {
    pub fn new(path: &Path, dialect: Dialect) -> Self {
        Self {
            path: path.to_owned(),
            dialect,
            entries: Entries::default(),
            has_header: true,
            epilogue: Vec::new(),
            stored: None,
        }
    }

    /// `dialect` holds unless the header names another.
    pub fn read(path: &Path, dialect: Dialect) -> Result<Self> {
        let bytes = fs::read(path).with_context(|| path.display().to_string())?;
        let decoded = input::decode(path.display(), &bytes)?;
        let (text, line_end) = with_line_feeds(&decoded.text);
        let mut file = Self::new(path, dialect);
        parse::fill(&mut file, &text, repl::syntax_without_prompt)?;
        let encoding = decoded.encoding;
        Ok(Self {
            stored: Some(Stored {
                bytes,
                encoding,
                line_end,
            }),
            ..file
        })
    }

    /// The entries of `groups`, or all if it is empty.
    pub fn select(&self, groups: &[String]) -> Result<Entries> {
        self.entries
            .select(groups)
            .with_context(|| self.path.display().to_string())
    }

    /// The text of a rule file, with LF for its line ends.
    pub fn text_of(path: &Path) -> Result<String> {
        let bytes = fs::read(path).with_context(|| path.display().to_string())?;
        Ok(with_line_feeds(&input::decode(path.display(), &bytes)?.text).0)
    }

    /// The dialect that the header of `text` names.
    pub fn dialect_of(path: &Path, text: &str) -> Result<Option<Dialect>> {
        let mut file = Self::new(path, Dialect::default());
        parse::header(&mut file, text)?;
        Ok(file.has_header.then_some(file.dialect))
    }

    /// The rules of `groups` in `text`, or all if it is empty.
    pub fn rules_in(
        path: &Path,
        text: &str,
        syntax: &Syntax,
        groups: &[String],
    ) -> Result<RuleSet> {
        let mut file = Self::new(path, Dialect::default());
        parse::fill(&mut file, text, |_| syntax.clone())?;
        let rules = file.select(groups)?.rule_set(syntax);
        rules.with_context(|| path.display().to_string())
    }

    /// Writes the file, if it will read back and has not changed since it was read.
    pub fn write(&self) -> Result<()> {
        let text = self.to_string();
        let rules = self
            .entries
            .rule_set(&repl::syntax_without_prompt(self.dialect));
        let written = rules.and_then(|_| match &self.stored {
            None => save::create(&self.path, text.as_bytes()),
            Some(Stored {
                bytes,
                encoding,
                line_end,
            }) => save::replace(
                &self.path,
                bytes,
                &encoding.encode(&text.replace('\n', line_end)),
            ),
        });
        written.with_context(|| format!("{}: not written", self.path.display()))
    }
}

/// `text` with LF for its line ends, and the line end that it had. In a file whose first line does
/// not end in a bare CR, one further on is a character of a string.
fn with_line_feeds(text: &str) -> (String, &'static str) {
    let fed = text.replace("\r\n", "\n");
    match fed.matches(['\r', '\n']).next() {
        Some("\r") => (fed.replace('\r', "\n"), "\r"),
        _ if fed.len() < text.len() => (fed, "\r\n"),
        _ => (fed, "\n"),
    }
}

impl Display for RuleFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADER} version {VERSION} dialect {}", self.dialect)?;
        let mut group = None;
        for Entry { item, filing } in &self.entries.0 {
            if group.replace(&filing.group) != Some(&filing.group) {
                writeln!(f, "\n//! group {}", filing.group)?;
            }
            filing
                .above
                .iter()
                .try_for_each(|comment| writeln!(f, "{comment}"))?;
            match item {
                Item::Rule { text, .. } => f.write_str(text)?,
                // As Lisp, which can spell any value, and on one line.
                Item::Name { name, value } => {
                    write!(f, "//! name {} = {value}", flipmatch::Value::symbol(name))?;
                }
            }
            filing
                .beside
                .iter()
                .try_for_each(|comment| write!(f, " {comment}"))?;
            writeln!(f)?;
        }
        self.epilogue
            .iter()
            .try_for_each(|comment| writeln!(f, "{comment}"))
    }
}
