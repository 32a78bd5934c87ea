//! From what was typed to what is to be done.

use std::fmt::{self, Display};
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use flipmatch::ReadError;
use flipmatch::read::Dialect;
use flipmatch_interpreter::{RulePart, SyntaxError};

use super::run::{Reach, syntax_without_prompt};
use super::term::Phrase;
use crate::notation;

/// How each thing is typed, and what it does.
const USAGE: &[(&str, &str)] = &[
    (
        "TERM [where NAME = TERM [and …]]",
        "rewrite a term everywhere; `it` is the last result",
    ),
    (
        "[LABEL:] PATTERN => FORMAT",
        "add a rule, or with `transform` before it a transform",
    ),
    (":apply TERM", "rewrite only the root of a term"),
    (
        ":subst NEW OLD TERM",
        "put one term for another in a third, and rewrite nothing",
    ),
    (":before LABEL RULE", "add a rule before another"),
    (":delete LABEL…", "delete rules"),
    (
        ":change LABEL[:] RULE|PART TEXT",
        "replace a rule, or its pattern, with, if, format or label",
    ),
    (":fetch LABEL", "show one rule"),
    (
        ":display [HEAD|GROUP]…",
        "show the rules, in the order in which they are tried",
    ),
    (":let NAME = TERM", "name the result of a term"),
    (":name NAME = TERM", "name a term as it stands"),
    (":names", "show the names"),
    (":forget NAME…", "delete names"),
    (":trace on|off", "show each step"),
    (
        ":resume [LABEL]",
        "after a pause, go on with the next rule, or with this one",
    ),
    (":restart", "after a pause, start the term again"),
    (":clear", "after a pause, give the term up"),
    (
        ":group GROUP [LABEL|HEAD|NAME]…",
        "put these in a group, or else what is added from now on",
    ),
    (":groups [FILE]", "list the groups here, or in a file"),
    (
        ":store[!] FILE [GROUP]…",
        "save groups; `!` replaces those that the file has",
    ),
    (
        ":restore[!] FILE [GROUP]…",
        "load groups; `!` replaces those that are here",
    ),
    (":wipe FILE GROUP…", "delete groups from a file"),
    (
        ":export[!] TYPE [FILE]",
        "write the rules as a `rules!` block; `!` replaces the file",
    ),
    (":help", "show this"),
    (":quit", "leave"),
];

pub fn help() -> impl Iterator<Item = String> {
    USAGE
        .iter()
        .map(|(usage, meaning)| format!("{usage:34}{meaning}"))
}

pub enum Command<'t> {
    Nothing,
    Evaluate(Evaluation),
    /// The new term, the old one and the whole.
    Substitute([Phrase; 3]),
    Add {
        before: Option<&'t str>,
        text: &'t str,
    },
    Delete(Vec<String>),
    Change(&'t str, Amendment<'t>),
    Fetch(String),
    Display(Vec<String>),
    Name(String, Phrase),
    Names,
    Forget(Vec<String>),
    Trace(Tracing),
    Resume(Option<String>),
    Restart,
    Clear,
    Group(String, Vec<String>),
    Groups(Option<PathBuf>),
    Store(PathBuf, Vec<String>, Existing),
    Restore(PathBuf, Vec<String>, Existing),
    Wipe(PathBuf, Vec<String>),
    Export(String, Option<PathBuf>, Existing),
    Help,
    Quit,
}

#[derive(Clone)]
pub struct Evaluation {
    pub phrase: Phrase,
    pub reach: Reach,
    /// For the result.
    pub name: Option<String>,
}

#[derive(Clone, Copy)]
pub enum Amendment<'t> {
    Whole(&'t str),
    Label(&'t str),
    Part(RulePart, &'t str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tracing {
    On,
    Off,
}

/// What becomes of something that is in the way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

impl<'t> Command<'t> {
    pub fn parse(text: &'t str, dialect: Dialect) -> Result<Self> {
        let text = text.trim_start();
        if text.is_empty() || text.starts_with(';') || text.starts_with("//") {
            return Ok(Self::Nothing);
        }
        if text.starts_with(':') {
            return Self::with_colon(text, dialect);
        }
        let rule = Self::Add { before: None, text };
        let is_rule = || syntax_without_prompt(dialect).statements(text).is_ok();
        match Phrase::read(text, dialect) {
            _ if has_label(text) || is_declaration(text) => Ok(rule),
            Ok(phrase) => Ok(Self::Evaluate(Evaluation {
                phrase,
                reach: Reach::Everywhere,
                name: None,
            })),
            Err(error) if !text.contains("=>") => Err(error),
            // `=>` is also a symbol, which may stand in a term that goes on in the next line.
            Err(error) if Mistyped::is_unfinished(&error) && !is_rule() => Err(error),
            Err(_) => Ok(rule),
        }
    }

    fn with_colon(text: &'t str, dialect: Dialect) -> Result<Self> {
        let (typed, rest) = first_word(text);
        let name = typed.trim_end_matches('!');
        let Some(usage) = USAGE
            .iter()
            .map(|(usage, _)| usage)
            .find(|usage| usage.split([' ', '[']).next() == Some(name))
        else {
            bail!("there is no command `{typed}`; :help lists them");
        };
        ensure!(name == typed || usage.contains("[!]"), "usage: {usage}");
        let existing = if name == typed {
            Existing::Keep
        } else {
            Existing::Replace
        };
        let evaluate = |phrase, reach, name| {
            Self::Evaluate(Evaluation {
                phrase,
                reach,
                name,
            })
        };
        Ok(match (name, &words(rest)[..]) {
            (":apply", [_, ..]) => evaluate(Phrase::read(rest, dialect)?, Reach::Root, None),
            (":subst", [_, ..]) => Self::Substitute(Phrase::read_three(rest, dialect)?),
            (":let", [_, ..]) => {
                let (name, phrase) = Phrase::read_named(rest, dialect)?;
                evaluate(phrase, Reach::Everywhere, Some(name))
            }
            (":name", [_, ..]) => {
                let (name, phrase) = Phrase::read_named(rest, dialect)?;
                Self::Name(name, phrase)
            }
            (":before", [_, _, ..]) => {
                let (label, text) = first_word(rest);
                Self::Add {
                    before: Some(label),
                    text,
                }
            }
            (":change", [_, _, ..]) => Self::change(rest)?,
            (":delete", labels @ [_, ..]) => Self::Delete(labels.into()),
            (":fetch", [label]) => Self::Fetch(label.clone()),
            (":fetch", [word, head]) if word == "operator" => Self::Fetch(format!("{word} {head}")),
            (":display", words) => Self::Display(words.into()),
            (":names", []) => Self::Names,
            (":forget", names @ [_, ..]) => Self::Forget(names.into()),
            (":trace", [on]) if on == "on" => Self::Trace(Tracing::On),
            (":trace", [off]) if off == "off" => Self::Trace(Tracing::Off),
            (":resume", label @ ([] | [_])) => Self::Resume(label.first().cloned()),
            (":restart", []) => Self::Restart,
            (":clear", []) => Self::Clear,
            (":group", [group, members @ ..]) => Self::Group(group.clone(), members.into()),
            (":groups", file @ ([] | [_])) => Self::Groups(file.first().map(PathBuf::from)),
            (":store", [file, groups @ ..]) => Self::Store(file.into(), groups.into(), existing),
            (":restore", [file, groups @ ..]) => {
                Self::Restore(file.into(), groups.into(), existing)
            }
            (":wipe", [file, groups @ ..]) if !groups.is_empty() => {
                Self::Wipe(file.into(), groups.into())
            }
            (":export", [name, file @ ..]) if file.len() < 2 => {
                Self::Export(name.clone(), file.first().map(PathBuf::from), existing)
            }
            (":help", []) => Self::Help,
            (":quit", []) => Self::Quit,
            _ => bail!("usage: {usage}"),
        })
    }

    fn change(text: &'t str) -> Result<Self> {
        let (label, rest) = first_word(text);
        if let Some(label) = label.strip_suffix(':') {
            return Ok(Self::Change(label, Amendment::Whole(rest)));
        }
        let amendment = match first_word(rest) {
            ("pattern", text) => Amendment::Part(RulePart::Pattern, text),
            ("with", text) => Amendment::Part(RulePart::With, text),
            ("if", text) => Amendment::Part(RulePart::Condition, text),
            ("format", text) => Amendment::Part(RulePart::Format, text),
            ("label", "") => bail!("give the new label"),
            ("label", text) => Amendment::Label(text.trim_end()),
            _ => bail!(
                "after the label, expected `:` and a rule, or pattern, with, if, format or label"
            ),
        };
        Ok(Self::Change(label, amendment))
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// Words, of which those in double quotes may hold spaces. Nothing is an escape, for the sake of paths.
fn words(mut text: &str) -> Vec<String> {
    let mut words = Vec::new();
    while !text.is_empty() {
        let quoted = text
            .strip_prefix('"')
            .and_then(|inside| inside.split_once('"'));
        let (word, rest) = quoted.unwrap_or_else(|| first_word(text));
        words.push(word.to_owned());
        text = rest.trim_start();
    }
    words
}

fn has_label(text: &str) -> bool {
    let text = text.strip_prefix("transform ").unwrap_or(text).trim_start();
    let after = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let after_colon = after.strip_prefix(':').filter(|_| after.len() < text.len());
    after_colon.is_some_and(|rest| {
        rest.chars()
            .next()
            .is_none_or(|c| c.is_whitespace() || c == '(')
    })
}

/// Text that does not read. If it only stops too soon, the next line may finish it.
#[derive(Debug)]
pub struct Mistyped {
    message: String,
    is_unfinished: bool,
}

impl Mistyped {
    pub fn is_unfinished(error: &anyhow::Error) -> bool {
        error
            .downcast_ref::<Self>()
            .is_some_and(|mistyped| mistyped.is_unfinished)
    }
}

impl From<ReadError> for Mistyped {
    fn from(error: ReadError) -> Self {
        Self {
            message: format!("in the term, {error}"),
            is_unfinished: error.is_incomplete(),
        }
    }
}

impl From<SyntaxError> for Mistyped {
    fn from(error: SyntaxError) -> Self {
        let message = notation::underlined("rule", &error).to_string();
        Self {
            message,
            is_unfinished: error.is_incomplete(),
        }
    }
}

impl Display for Mistyped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Mistyped {}

/// Without its `;`, `pure` is a term.
fn is_declaration(text: &str) -> bool {
    let (first, rest) = first_word(text);
    first == "pure;" || (first == "operator" && rest.contains(':'))
}
