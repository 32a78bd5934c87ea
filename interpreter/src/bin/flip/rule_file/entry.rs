//! The rules and names of a file or of the prompt, each filed in a group.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, anyhow, bail, ensure};
use flipmatch::Value;
use flipmatch_interpreter::{RuleSet, Syntax};

/// The group of whatever was given no other.
pub const DEFAULT_GROUP: &str = "main";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub item: Item,
    pub filing: Filing,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    /// A rule or a transform. Its text has the label and the `;`.
    Rule {
        label: String,
        text: String,
    },
    Name {
        name: String,
        value: Value,
    },
}

/// An item's group, and the comments that a file had around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Filing {
    pub group: String,
    pub above: Vec<String>,
    pub beside: Vec<String>,
}

impl Filing {
    pub fn new(group: &str) -> Self {
        Self {
            group: group.to_owned(),
            above: Vec::new(),
            beside: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Entries(pub Vec<Entry>);

impl Entries {
    /// In the order in which they first appear.
    pub fn groups(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        self.0
            .iter()
            .map(|entry| &*entry.filing.group)
            .filter(|&group| seen.insert(group))
            .collect()
    }

    pub fn in_group<'e>(&'e self, group: &'e str) -> impl Iterator<Item = &'e Entry> {
        self.0
            .iter()
            .filter(move |entry| entry.filing.group == group)
    }

    /// Those of `groups`, or all if it is empty.
    pub fn select(&self, groups: &[String]) -> Result<Self> {
        let known = self.groups();
        if let Some(unknown) = groups.iter().find(|group| !known.contains(&group.as_str())) {
            ensure!(
                !known.is_empty(),
                "there is no group `{unknown}`, nor any other"
            );
            bail!(
                "there is no group `{unknown}`; the groups are {}",
                known.join(", ")
            );
        }
        let is_wanted = |entry: &&Entry| groups.is_empty() || groups.contains(&entry.filing.group);
        Ok(Self(self.0.iter().filter(is_wanted).cloned().collect()))
    }

    /// A group that both have, with different contents.
    pub fn conflict<'n>(&self, new: &'n Self) -> Option<&'n str> {
        new.groups().into_iter().find(|group| {
            self.in_group(group).next().is_some() && !self.in_group(group).eq(new.in_group(group))
        })
    }

    /// Puts `new` where the first of its groups stood, or at the end, and drops their old contents.
    pub fn put(&mut self, new: &Self) {
        let groups = new.groups();
        let is_replaced = |entry: &Entry| groups.contains(&&*entry.filing.group);
        if self.0.iter().filter(|entry| is_replaced(entry)).eq(&new.0) {
            return;
        }
        let at = self.0.iter().position(is_replaced).unwrap_or(self.0.len());
        self.0.retain(|entry| !is_replaced(entry));
        self.0.splice(at..at, new.0.iter().cloned());
    }

    /// Fails if a label or a name stands twice, or a rule lacks one of its transforms.
    pub fn rule_set(&self, syntax: &Syntax) -> Result<RuleSet> {
        let mut owners = HashMap::new();
        let mut all = String::new();
        for Entry {
            item,
            filing: Filing { group, .. },
        } in &self.0
        {
            let (kind, word) = match item {
                Item::Name { name, .. } => ("name", name),
                Item::Rule { label, text } => {
                    all.extend([text, "\n"]);
                    ("label", label)
                }
            };
            if let Some(first) = owners.insert((kind, word), group) {
                bail!("the {kind} `{word}` is in group `{first}` and again in group `{group}`");
            }
        }
        syntax.rules(&all).map_err(|error| {
            anyhow!(
                "{}, in `{}`; is another group needed?",
                error.message(),
                error.line_text().trim()
            )
        })
    }
}

/// Groups are named as labels are, because labels are made from their names.
pub fn check_group_name(name: &str) -> Result<()> {
    ensure!(
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || c == '_'),
        "`{name}` cannot name a group: use a letter, then letters, digits and `_`"
    );
    Ok(())
}

/// Makes labels for rules that have none: `main_1`, `main_2`.
#[derive(Default)]
pub struct Labeller(HashMap<String, u64>);

impl Labeller {
    pub fn next(&mut self, group: &str, rules: &RuleSet) -> String {
        let number = self.0.entry(group.to_owned()).or_default();
        loop {
            *number += 1;
            let label = format!("{group}_{number}");
            if rules.fetch(&label).is_none() {
                return label;
            }
        }
    }
}
