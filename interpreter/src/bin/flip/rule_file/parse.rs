//! Reads a rule file. The library reads the rules; this reads what stands between them.

use std::mem;

use anyhow::{Context, Result, anyhow, bail, ensure};
use flipmatch::read::{Dialect, Locator};
use flipmatch_interpreter::{RuleSet, Syntax};

use super::{
    DEFAULT_GROUP, Entry, Filing, HEADER, Item, Labeller, RuleFile, VERSION, check_group_name,
};
use crate::language::lexer::nested_len;
use crate::{notation, repl};

/// `syntax` is told the file's dialect, which its header may have changed.
pub fn fill(file: &mut RuleFile, text: &str, syntax: impl Fn(Dialect) -> Syntax) -> Result<()> {
    let mut parser = Parser::after_header(file, text)?;
    let name = parser.file.path.display().to_string();
    let rules = syntax(parser.file.dialect).rules(text);
    let rules = rules.map_err(|error| notation::underlined(&name, &error))?;
    let body = parser.body(&rules);
    body.map_err(|error| parser.located(text, &error))
}

/// Reads no more than the header.
pub fn header(file: &mut RuleFile, text: &str) -> Result<()> {
    Parser::after_header(file, text).map(drop)
}

struct Parser<'p> {
    file: &'p mut RuleFile,
    rest: &'p str,
    /// For the next entry.
    pending: Filing,
}

impl<'p> Parser<'p> {
    fn after_header(file: &'p mut RuleFile, text: &'p str) -> Result<Self> {
        let mut parser = Self {
            file,
            rest: text,
            pending: Filing::new(DEFAULT_GROUP),
        };
        match parser.header() {
            Ok(()) => Ok(parser),
            Err(error) => Err(parser.located(text, &error)),
        }
    }

    fn located(&self, text: &str, error: &anyhow::Error) -> anyhow::Error {
        let location = Locator::new(text).locate(text.len() - self.rest.len());
        anyhow!("{}:{location}: {error:#}", self.file.path.display())
    }

    fn line(&self) -> &'p str {
        self.rest.lines().next().unwrap_or_default()
    }

    fn header(&mut self) -> Result<()> {
        self.rest = self.rest.trim_start();
        let header = self.line().strip_prefix(HEADER);
        self.file.has_header = header.is_some();
        let Some(header) = header else { return Ok(()) };
        match header.split_whitespace().collect::<Vec<_>>()[..] {
            ["version", VERSION, "dialect", dialect] => self.file.dialect = dialect.parse()?,
            ["version", other, ..] if other != VERSION => {
                bail!("the file is of version {other}, and this flip reads version {VERSION}")
            }
            _ => bail!("expected `{HEADER} version {VERSION} dialect lisp`"),
        }
        self.rest = &self.rest[self.line().len()..];
        Ok(())
    }

    fn body(&mut self, rules: &RuleSet) -> Result<()> {
        let mut labeller = Labeller::default();
        for rule in rules {
            self.comments()?;
            let written = rule.to_string();
            let after = self
                .rest
                .strip_prefix(written.strip_suffix(';').unwrap_or(&written));
            self.rest = after.context("expected a rule")?;
            self.push(if let Some(label) = rule.label() {
                Item::Rule {
                    label: label.to_owned(),
                    text: written,
                }
            } else {
                let label = labeller.next(&self.pending.group, rules);
                Item::Rule {
                    text: format!("{label}: {written}"),
                    label,
                }
            });
        }
        self.comments()?;
        self.file.epilogue = mem::take(&mut self.pending.above);
        Ok(())
    }

    fn push(&mut self, item: Item) {
        let next = Filing::new(&self.pending.group);
        self.file.entries.0.push(Entry {
            item,
            filing: mem::replace(&mut self.pending, next),
        });
    }

    /// Goes on to the next rule, past the `;` of the last.
    fn comments(&mut self) -> Result<()> {
        let mut is_beside_rule = true;
        loop {
            let next = self
                .rest
                .trim_start_matches(|c: char| c.is_whitespace() || c == ';');
            is_beside_rule &= !self.rest[..self.rest.len() - next.len()].contains('\n');
            self.rest = next;
            let comment = if next.starts_with("//") {
                self.line()
            } else if next.starts_with("/*") {
                &next[..nested_len(next, "/*", "*/").unwrap_or(next.len())]
            } else {
                return Ok(());
            };
            match (comment.strip_prefix("//!"), self.file.entries.0.last_mut()) {
                (Some(directive), _) => self.directive(directive.trim())?,
                (None, Some(last)) if is_beside_rule => last.filing.beside.push(comment.to_owned()),
                (None, _) => self.pending.above.push(comment.to_owned()),
            }
            self.rest = &next[comment.len()..];
        }
    }

    fn directive(&mut self, directive: &str) -> Result<()> {
        match directive.split_once(char::is_whitespace) {
            Some(("group", group)) => {
                check_group_name(group.trim())?;
                group.trim().clone_into(&mut self.pending.group);
            }
            Some(("name", binding)) => {
                let forms = Dialect::Lisp
                    .read_all(binding)
                    .map_err(|error| anyhow!("{}", error.kind()))?;
                let (name, value, after) = repl::binding(&forms)?;
                ensure!(after.is_empty(), "a name has one value");
                self.push(Item::Name { name, value });
            }
            _ => bail!(
                "expected `//! group NAME` or `//! name NAME = TERM`; a comment starts with `//`"
            ),
        }
        Ok(())
    }
}
