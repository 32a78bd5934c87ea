//! Patterns, formats and rules from the command line, read once for each language among the files.

mod atoms;
mod lower;

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use flipmatch::{Limits, Value};
use flipmatch_interpreter::{Format, Pattern, Rule, RuleSet, Syntax, SyntaxError};

use crate::args::Effort;
use crate::input::{Input, Inputs};
use crate::language::Language;
use crate::rule_file::RuleFile;
use crate::{repl, report};
use atoms::Atoms;
use lower::{Side, lower};

/// What has been read for each language.
pub struct ByLanguage<T>(HashMap<&'static str, T>);

impl<T> ByLanguage<T> {
    /// Calls `read` for each language, so that a mistake is found before any file is touched.
    pub fn new(inputs: &Inputs, read: impl Fn(Notation<'_>) -> Result<T>) -> Result<Self> {
        let languages = inputs.list.iter().map(|input| input.language);
        let (mut results, warned) = (HashMap::new(), &RefCell::default());
        for language in languages.chain(inputs.list.is_empty().then(Default::default)) {
            if let Entry::Vacant(entry) = results.entry(language.name()) {
                entry.insert(read(Notation { language, warned })?);
            }
        }
        Ok(Self(results))
    }

    pub fn of(&self, input: &Input) -> &T {
        &self.0[input.language.name()]
    }
}

/// Reads for the files of one language.
#[derive(Clone, Copy)]
pub struct Notation<'n> {
    language: &'static Language,
    /// Each warning is given once, whatever the number of languages.
    warned: &'n RefCell<HashSet<String>>,
}

impl Notation<'_> {
    pub fn pattern(self, text: &str, effort: Effort) -> Result<Pattern> {
        let syntax = self.syntax(Syntax::new(), self.language);
        let read = |text: &str| syntax.pattern(text).map(|it| (it.warnings(), it));
        let pattern = self.read("pattern", text, self.language, Side::Pattern, read)?;
        Ok(match effort.max_steps {
            Some(steps) => pattern.with_step_limit(steps),
            None => pattern,
        })
    }

    pub fn format(self, text: &str, pattern: &Pattern) -> Result<Format> {
        let syntax = self.syntax(Syntax::new(), self.language);
        // With the name of a file or folder, the `'` is what `refuse_path_as_format` asks for.
        let text = match text.strip_prefix('\'') {
            Some(path) if Path::new(path).exists() && !path.contains(['"', '\\']) => {
                &format!("\"{path}\"sym")
            }
            _ => text,
        };
        self.read("format", text, self.language, Side::Format, |text| {
            let format = syntax.format(text)?;
            format
                .check(pattern)
                .map(|()| (format.warnings(pattern), format))
        })
    }

    /// The rules of `groups` in the rule file that has this text, to be run with nobody to ask.
    pub fn rules(self, path: &Path, text: &str, groups: &[String]) -> Result<RuleSet> {
        let written_in =
            RuleFile::dialect_of(path, text)?.map_or(self.language, Language::of_dialect);
        let syntax = self.syntax(repl::syntax_without_prompt(written_in.base), written_in);
        let name = path.display().to_string();
        let lowered = self.read(&name, text, written_in, Side::Pattern, |text| {
            let rules = syntax.rules(text)?;
            Ok((
                rules.iter().flat_map(Rule::warnings).collect(),
                text.to_owned(),
            ))
        })?;
        RuleFile::rules_in(path, &lowered, &syntax, groups)
    }

    fn syntax(self, syntax: Syntax, written_in: &'static Language) -> Syntax {
        syntax.dialect(written_in.base).language(Atoms {
            language: self.language,
            written_in,
        })
    }

    /// `read` gives its warnings too.
    fn read<T>(
        self,
        what: &str,
        text: &str,
        written_in: &'static Language,
        side: Side,
        read: impl FnOnce(&str) -> Result<(Vec<SyntaxError>, T), SyntaxError>,
    ) -> Result<T> {
        let lowered = lower(text, written_in, side);
        let located = |error: SyntaxError| {
            underlined_at(what, &error, text, lowered.written_offset(error.offset()))
        };
        let (hints, read) = read(&lowered.text).map_err(located)?;
        let hints = hints.into_iter().map(|hint| located(hint).to_string());
        for warning in hints.chain(lowered.warnings.iter().cloned()) {
            if self.warned.borrow_mut().insert(warning.clone()) {
                report::warn(warning);
            }
        }
        Ok(read)
    }
}

/// A format's own spelling of `atom`, if `language` reads it so and may write it so.
pub fn spelling(language: &'static Language, literal: &str, atom: &Value) -> Option<String> {
    let spelling = lower::restored(literal);
    let is_right = language.read_atom(&spelling)? == *atom && language.settle(atom).is_atom();
    is_right.then(|| spelling.into())
}

/// The mark that a format's literal is, as the first element of what `#'f` was lowered to.
pub fn quote_mark(language: &Language, literal: &str) -> Option<String> {
    let spelling = lower::restored(literal);
    let is_mark = spelling != literal && language.quote_name(&spelling).is_some();
    is_mark.then(|| spelling.into())
}

/// When the pattern is left out, the first file takes its place, and reads as a symbol.
pub fn refuse_file_as_pattern(text: &str) -> Result<()> {
    let path = Path::new(text);
    if Language::of_path(path).is_some() && path.is_file() {
        bail!(misplaced("pattern", text));
    }
    Ok(())
}

/// Likewise for the format of a rewrite. Any path counts, as its name would replace every match.
pub fn refuse_path_as_format(text: &str) -> Result<()> {
    let is_operator = text.chars().all(|c| matches!(c, '/' | '\\'));
    if !is_operator && Path::new(text).exists() {
        bail!(misplaced("format", text));
    }
    Ok(())
}

fn misplaced(what: &str, path: &str) -> String {
    format!(
        "expected a {what}, found the path `{path}`; give the {what} before the paths, \
         or write \"'{path}\" for the symbol"
    )
}

/// The mistake, then the line that has it, then a caret.
pub fn underlined(what: &str, error: &SyntaxError) -> anyhow::Error {
    with_caret(what, error, error.line_text(), error.column())
}

/// The same, for a mistake in the lowered form of `text`. Lowering keeps the lines.
fn underlined_at(what: &str, error: &SyntaxError, text: &str, offset: usize) -> anyhow::Error {
    let offset = (0..=offset).rfind(|&at| text.is_char_boundary(at));
    let before = &text[..offset.unwrap_or(0)];
    let line_start = before.rfind('\n').map_or(0, |at| at + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    with_caret(what, error, line, before[line_start..].chars().count() + 1)
}

fn with_caret(what: &str, error: &SyntaxError, line: &str, column: usize) -> anyhow::Error {
    let help = error
        .help()
        .map_or(String::new(), |help| format!("; {help}"));
    anyhow!(
        "{what}:{}:{column}: {}{help}\n  {}\n  {}^",
        error.line(),
        error.message(),
        line.replace('\t', " "),
        " ".repeat(column - 1)
    )
}

impl Effort {
    /// `rules`, with the limit on the search for one match.
    pub fn bound(self, rules: RuleSet) -> RuleSet {
        match self.max_steps {
            Some(steps) => rules.with_step_limit(steps),
            None => rules,
        }
    }

    /// The limits of a run of rules. Those on depth and memory grow in step with that on steps.
    pub fn limits(self) -> Limits {
        let default = Limits::default();
        let steps = self.max_steps.unwrap_or(default.steps);
        let factor = steps.div_ceil(default.steps).max(1);
        Limits {
            steps,
            depth: default
                .depth
                .saturating_mul(factor.try_into().unwrap_or(usize::MAX)),
            cells: default.cells.saturating_mul(factor),
        }
    }
}

/// The library's advice on lifting a limit is for Rust programs.
pub fn rule_error(error: &flipmatch::RuleError) -> anyhow::Error {
    let text = error.to_string();
    match text
        .split_once("`.with_limits")
        .filter(|_| error.limit().is_some())
    {
        Some((start, _)) => anyhow::anyhow!("{start}a larger `--max-steps`"),
        None => error.clone().into(),
    }
}
