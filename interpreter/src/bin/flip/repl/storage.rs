//! Moving groups between the workspace and rule files. Each command gives the lines to show for it.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::command::Existing;
use super::workspace::Workspace;
use crate::report::counted;
use crate::rule_file::{Entries, Item, RuleFile};

#[derive(Default)]
pub struct Storage {
    /// Each group as it was last stored or restored.
    on_file: Entries,
}

impl Storage {
    pub fn store(
        &mut self,
        workspace: &Workspace,
        path: &Path,
        groups: &[String],
        existing: Existing,
    ) -> Result<Vec<String>> {
        let new = workspace.entries().select(groups)?;
        ensure!(!new.0.is_empty(), "there is nothing to store");
        let name = path.display();
        let mut file = if path.exists() {
            read(workspace, path).context("not stored")?
        } else {
            RuleFile::new(path, workspace.dialect)
        };
        if existing == Existing::Keep {
            ensure!(
                file.has_header,
                "{name} was not written by :store; use :store! to add to it"
            );
            if let Some(group) = file.entries.conflict(&new) {
                bail!("{name} has another group `{group}`; use :store! to replace it");
            }
        }
        file.entries.put(&new);
        file.write()?;
        self.on_file.put(&new);
        Ok(summary("stored ", &new))
    }

    pub fn restore(
        &mut self,
        workspace: &mut Workspace,
        path: &Path,
        groups: &[String],
        existing: Existing,
    ) -> Result<Vec<String>> {
        let new = read(workspace, path)?.select(groups)?;
        let mut entries = workspace.entries();
        if let (Existing::Keep, Some(group)) = (existing, entries.conflict(&new)) {
            bail!("there is another group `{group}` here; use :restore! to replace it");
        }
        entries.put(&new);
        workspace
            .load(entries)
            .with_context(|| format!("{}: not restored", path.display()))?;
        self.on_file.put(&new);
        Ok(summary("restored ", &new))
    }

    pub fn wipe(
        &mut self,
        workspace: &Workspace,
        path: &Path,
        groups: &[String],
    ) -> Result<Vec<String>> {
        let mut file = RuleFile::read(path, workspace.dialect)?;
        let wiped = file.select(groups)?;
        file.entries
            .0
            .retain(|entry| !groups.contains(&entry.filing.group));
        file.write()?;
        self.on_file
            .0
            .retain(|entry| !groups.contains(&entry.filing.group));
        Ok(summary("wiped ", &wiped))
    }

    pub fn has_all_of(&self, workspace: &Workspace) -> bool {
        workspace
            .entries()
            .0
            .iter()
            .all(|entry| self.on_file.0.contains(entry))
    }
}

pub fn groups(workspace: &Workspace, path: Option<&Path>) -> Result<Vec<String>> {
    Ok(match path {
        Some(path) => summary("", &RuleFile::read(path, workspace.dialect)?.entries),
        None => summary("", &workspace.entries()),
    })
}

fn read(workspace: &Workspace, path: &Path) -> Result<RuleFile> {
    let file = RuleFile::read(path, workspace.dialect)?;
    let (name, dialect) = (path.display(), file.dialect);
    ensure!(
        dialect == workspace.dialect,
        "{name} is in the {dialect} dialect; use `flip repl --dialect {dialect}`"
    );
    Ok(file)
}

fn summary(verb: &str, entries: &Entries) -> Vec<String> {
    let line = |group| {
        let (rules, names): (Vec<_>, Vec<_>) = entries
            .in_group(group)
            .partition(|entry| matches!(entry.item, Item::Rule { .. }));
        format!(
            "{verb}{group}: {}, {}",
            counted(rules.len(), "rule"),
            counted(names.len(), "name")
        )
    };
    entries.groups().into_iter().map(line).collect()
}
