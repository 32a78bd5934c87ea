//! Patterns and formats from the command line, read once for each dialect among the files.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use flipmatch::Limits;
use flipmatch::read::Dialect;
use flipmatch_interpreter::{Format, Pattern, RuleSet, Syntax, SyntaxError};

use crate::args::Effort;
use crate::input::Inputs;

/// Calls `read` for each dialect, so that a mistake is found before any file is touched.
pub fn for_each_dialect<T>(
    inputs: &Inputs,
    read: impl Fn(Dialect) -> Result<T>,
) -> Result<HashMap<Dialect, T>> {
    let dialects = inputs.list.iter().map(|input| input.dialect);
    let mut results = HashMap::new();
    for dialect in dialects.chain(inputs.list.is_empty().then(Dialect::default)) {
        if let Entry::Vacant(entry) = results.entry(dialect) {
            entry.insert(read(dialect)?);
        }
    }
    Ok(results)
}

/// When the pattern is left out, the first file takes its place, and reads as a symbol.
pub fn refuse_file_as_pattern(text: &str) -> Result<()> {
    let path = Path::new(text);
    if Dialect::from_path(path).is_some() && path.is_file() {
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

pub fn pattern(dialect: Dialect, text: &str, effort: Effort) -> Result<Pattern> {
    let pattern = Syntax::new()
        .dialect(dialect)
        .pattern(text)
        .map_err(|error| underlined("pattern", &error))?;
    Ok(match effort.max_steps {
        Some(steps) => pattern.with_step_limit(steps),
        None => pattern,
    })
}

pub fn format(dialect: Dialect, text: &str, pattern: &Pattern) -> Result<Format> {
    Syntax::new()
        .dialect(dialect)
        .format(text)
        .and_then(|format| format.check(pattern).map(|()| format))
        .map_err(|error| underlined("format", &error))
}

/// The mistake, then the line that has it, then a caret.
pub fn underlined(what: &str, error: &SyntaxError) -> anyhow::Error {
    let line = error.line_text().replace('\t', " ");
    anyhow!(
        "{what}:{error}\n  {line}\n  {}^",
        " ".repeat(error.column() - 1)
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
