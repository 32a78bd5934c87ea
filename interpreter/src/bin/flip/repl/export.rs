//! The rules as Rust source.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use flipmatch_interpreter::RuleSet;

use super::command::Existing;
use super::run::Call;
use crate::save;

/// The methods that stand in for the prompt, on a type named `Exported`.
const ASKING: &str = include_str!("asking.rs.in");

/// A module that defines a type with these rules.
pub fn source(rules: &RuleSet, type_name: &str) -> Result<String> {
    let calls = rules.host_functions();
    ensure!(
        !calls.contains(&Call::Pause.name()),
        "compiled rules cannot pause; delete the rules that do"
    );
    let mut source = rules.export(type_name)?;
    if !calls.is_empty() {
        source.extend(["\n", &ASKING.replace("Exported", type_name)]);
    }
    Ok(source)
}

pub fn write(source: &str, path: &Path, existing: Existing) -> Result<()> {
    let name = path.display();
    let written = if path.exists() {
        ensure!(
            existing == Existing::Replace,
            "{name} exists; use :export! to replace it"
        );
        fs::read(path)
            .map_err(Into::into)
            .and_then(|old| save::replace(path, &old, source.as_bytes()))
    } else {
        save::create(path, source.as_bytes())
    };
    written.with_context(|| format!("{name}: not written"))
}
