//! The rules and names that the user has built up. An edit that fails changes nothing.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result, anyhow, ensure};
use flipmatch::Value;
use flipmatch::read::Dialect;
use flipmatch_interpreter::{EditError, LiveRules, Rule, RuleSet, Syntax};

use super::command::{Amendment, Mistyped};
use crate::args::Effort;
use crate::rule_file::{DEFAULT_GROUP, Entries, Entry, Filing, Item, Labeller, check_group_name};
use crate::{notation, report};

/// The name of the last result.
const LAST_RESULT: &str = "it";

pub struct Workspace {
    /// Each has a label.
    pub rules: LiveRules,
    pub dialect: Dialect,
    pub last_result: Option<Value>,
    syntax: Syntax,
    effort: Effort,
    /// By label.
    filings: HashMap<String, Filing>,
    names: BTreeMap<String, (Value, Filing)>,
    /// Where new rules and names go.
    group: String,
    labeller: Labeller,
}

impl Workspace {
    pub fn new(syntax: Syntax, dialect: Dialect, effort: Effort) -> Self {
        Self {
            rules: LiveRules::new(effort.bound(RuleSet::new(&syntax))),
            dialect,
            last_result: None,
            syntax,
            effort,
            filings: HashMap::new(),
            names: BTreeMap::new(),
            group: DEFAULT_GROUP.to_owned(),
            labeller: Labeller::default(),
        }
    }

    /// Adds the rules of `text`, and gives the labels that had to be made for them.
    /// Before another rule, they join its group.
    pub fn add(&mut self, before: Option<&str>, text: &str) -> Result<Vec<String>> {
        let mut rules = self.rules.get();
        match before {
            Some(label) => rules.add_before(label, text),
            None => rules.add(text),
        }
        .map_err(explained)?;
        let group = before
            .and_then(|label| self.filings.get(label))
            .map_or(&self.group, |it| &it.group)
            .clone();

        let numbered = (1..).zip(
            rules
                .iter()
                .filter(|it| !it.is_transform() && !it.is_declaration()),
        );
        let unlabelled: Vec<_> = numbered
            .filter(|(_, rule)| rule.label().is_none())
            .map(|(number, rule)| (number, rule.to_string()))
            .collect();
        let mut made = Vec::new();
        for (number, text) in unlabelled {
            let label = self.labeller.next(&group, &rules);
            rules
                .replace(&format!("rule {number}"), &format!("{label}: {text}"))
                .map_err(explained)?;
            made.push(label);
        }
        for label in rules.iter().filter_map(Rule::label) {
            if !self.filings.contains_key(label) {
                self.filings.insert(label.to_owned(), Filing::new(&group));
            }
        }
        self.rules.set(rules);
        self.warn_of(text);
        Ok(made)
    }

    pub fn delete(&mut self, labels: &[String]) -> Result<()> {
        let mut rules = self.rules.get();
        // Rules first, so that a transform can go together with its users.
        let mut labels = with_operators(labels, &rules);
        labels.sort_by_key(|label| rules.fetch(label).is_some_and(Rule::is_transform));
        for label in &labels {
            rules.delete(label).map_err(explained)?;
        }
        self.filings.retain(|label, _| rules.fetch(label).is_some());
        self.rules.set(rules);
        Ok(())
    }

    /// Gives the rule as it has become.
    pub fn change(&mut self, label: &str, amendment: Amendment<'_>) -> Result<String> {
        let mut rules = self.rules.get();
        let old = self.fetch(label)?;
        ensure!(
            !rules.fetch(label).is_some_and(Rule::is_declaration),
            "a declaration has no parts to change; delete it, and add another"
        );
        let keyword = if rules.fetch(label).is_some_and(Rule::is_transform) {
            "transform "
        } else {
            ""
        };
        let body = old
            .split_once(':')
            .map_or(&*old, |(_, body)| body.trim_start());
        let mut new_label = label;
        match amendment {
            Amendment::Part(part, text) => rules.change(label, part, text).map(drop),
            Amendment::Whole(text) => rules
                .replace(label, &format!("{keyword}{label}: {text}"))
                .map(drop),
            Amendment::Label(new) => {
                new_label = new;
                rules
                    .replace(label, &format!("{keyword}{new}: {body}"))
                    .map(drop)
            }
        }
        .map_err(explained)?;
        let new = rules
            .fetch(new_label)
            .filter(|_| rules.len() == self.rules.get().len());
        let new = new
            .context("a change must leave one rule, with a label")?
            .to_string();
        if let Some(filing) = self.filings.remove(label) {
            self.filings.insert(new_label.to_owned(), filing);
        }
        self.rules.set(rules);
        self.warn_of(&new);
        Ok(new)
    }

    fn warn_of(&self, rules: &str) {
        let rules = self.syntax.statements(rules).unwrap_or_default();
        for hint in rules.iter().flat_map(Rule::warnings) {
            report::warn(notation::underlined("rule", &hint));
        }
    }

    pub fn fetch(&self, label: &str) -> Result<String> {
        let rule = self.rules.get().fetch(label).map(Rule::to_string);
        rule.ok_or_else(|| explained(EditError::UnknownLabel(label.to_owned())))
    }

    /// The labels, in order, of the rules that have one of `words` as label, head or group.
    fn labels_of(&self, words: &[String]) -> Result<Vec<String>> {
        let rules = self.rules.get();
        let answers_to = |rule: &Rule, word: &String| {
            rule.label()
                .is_some_and(|label| label == word || self.filings[label].group == *word)
                || rule
                    .head()
                    .is_some_and(|head| self.dialect.display(head).to_string() == *word)
        };
        for word in words {
            let is_known = rules.iter().any(|rule| answers_to(rule, word));
            ensure!(is_known, "no rule has the label, head or group `{word}`");
        }
        let chosen = rules
            .iter()
            .filter(|rule| words.iter().any(|word| answers_to(rule, word)));
        Ok(chosen.filter_map(Rule::label).map(str::to_owned).collect())
    }

    /// The rules that answer to `words`, or all if there are none.
    pub fn display(&self, words: &[String]) -> Result<Vec<String>> {
        if words.is_empty() {
            return Ok(self.rules.get().iter().map(Rule::to_string).collect());
        }
        self.labels_of(words)?
            .iter()
            .map(|label| self.fetch(label))
            .collect()
    }

    /// Moves `members` to `group`. With none, makes it the group of what is added from now on.
    pub fn group(&mut self, group: &str, members: &[String]) -> Result<()> {
        check_group_name(group)?;
        if members.is_empty() {
            group.clone_into(&mut self.group);
        }
        let (names, words): (Vec<_>, Vec<_>) = members
            .iter()
            .cloned()
            .partition(|word| self.names.contains_key(word));
        let labels = self.labels_of(&words)?;
        let rules = self
            .filings
            .iter_mut()
            .filter(|(label, _)| labels.contains(label));
        let names = self
            .names
            .iter_mut()
            .filter(|(name, _)| names.contains(name));
        for filing in rules
            .map(|(_, filing)| filing)
            .chain(names.map(|(_, (_, filing))| filing))
        {
            group.clone_into(&mut filing.group);
        }
        Ok(())
    }

    pub fn value_of(&self, name: &str) -> Option<Value> {
        let named = self.names.get(name).map(|(value, _)| value);
        named
            .or(self.last_result.as_ref().filter(|_| name == LAST_RESULT))
            .cloned()
    }

    pub fn names(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.names.iter().map(|(name, (value, _))| (name, value))
    }

    pub fn name(&mut self, name: String, value: Value) {
        self.names
            .entry(name)
            .or_insert_with(|| (Value::nil(), Filing::new(&self.group)))
            .0 = value;
    }

    pub fn forget(&mut self, names: &[String]) -> Result<()> {
        for name in names {
            ensure!(self.names.contains_key(name), "there is no name `{name}`");
        }
        self.names.retain(|name, _| !names.contains(name));
        Ok(())
    }

    pub fn entries(&self) -> Entries {
        let rules = self.rules.get();
        let rules = rules.iter().filter_map(|rule| {
            let label = rule.label()?;
            let item = Item::Rule {
                label: label.to_owned(),
                text: rule.to_string(),
            };
            Some(Entry {
                item,
                filing: self.filings[label].clone(),
            })
        });
        let names = self.names.iter().map(|(name, (value, filing))| Entry {
            item: Item::Name {
                name: name.clone(),
                value: value.clone(),
            },
            filing: filing.clone(),
        });
        Entries(rules.chain(names).collect())
    }

    /// Replaces every rule and name.
    pub fn load(&mut self, entries: Entries) -> Result<()> {
        self.rules
            .set(self.effort.bound(entries.rule_set(&self.syntax)?));
        self.filings.clear();
        self.names.clear();
        for Entry { item, filing } in entries.0 {
            match item {
                Item::Rule { label, .. } => drop(self.filings.insert(label, filing)),
                Item::Name { name, value } => drop(self.names.insert(name, (value, filing))),
            }
        }
        Ok(())
    }
}

/// Some words as labels. That of an operator is two of them, as in `operator +`.
fn with_operators(words: &[String], rules: &RuleSet) -> Vec<String> {
    let mut labels: Vec<String> = Vec::new();
    for word in words {
        match labels.last_mut() {
            Some(last)
                if rules
                    .fetch(&format!("{last} {word}"))
                    .is_some_and(Rule::is_declaration) =>
            {
                last.extend([" ", word]);
            }
            _ => labels.push(word.clone()),
        }
    }
    labels
}

fn explained(error: EditError) -> anyhow::Error {
    match error {
        EditError::Syntax(error) => Mistyped::from(error).into(),
        other => anyhow!("{other}"),
    }
}
