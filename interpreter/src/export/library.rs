//! The module `builtin` of an exported set. It is cut from the interpreter's own source, so that the
//! two cannot come to differ.

use std::collections::BTreeSet;

const SOURCES: [&str; 2] = [
    include_str!("../builtin/functions.rs"),
    include_str!("adapters.rs.in"),
];

/// A function, a trait or an impl, with its comment.
struct Item {
    /// An impl has the name of its trait.
    name: String,
    text: String,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
}

impl Item {
    fn read(text: &str) -> Option<Self> {
        let opening = text
            .lines()
            .find(|line| !line.starts_with(['/', '#', ' ', ')']))?;
        let name = match opening.split_once(" for ") {
            Some((before, _)) => words(before).last(),
            None => words(opening)
                .skip_while(|word| !["fn", "trait"].contains(word))
                .nth(1),
        };
        Some(Self {
            name: name?.to_owned(),
            text: text.trim_end().to_owned(),
        })
    }

    /// A method, or a variable such as `text` in `|text|`, is no use of the function of that name.
    fn uses(&self, name: &str) -> bool {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let is_type = name.starts_with(char::is_uppercase);
        let mut code = self.text.lines().filter(|line| !line.starts_with("///"));
        code.any(|line| {
            line.match_indices(name).any(|(at, _)| {
                let (before, after) = (&line[..at], &line[at + name.len()..]);
                !before.ends_with(|c| is_word(c) || c == '.' || c == ':')
                    && if is_type {
                        !after.starts_with(is_word)
                    } else {
                        after.starts_with('(')
                    }
            })
        })
    }
}

/// The module with these functions and all that they need, or nothing if there are none.
pub(super) fn module(wanted: &BTreeSet<&str>) -> String {
    let sources = SOURCES.map(|source| source.replace('\r', ""));
    let items: Vec<_> = sources
        .iter()
        .flat_map(|it| it.split("\n\n"))
        .filter_map(Item::read)
        .collect();
    let mut is_needed: Vec<_> = items
        .iter()
        .map(|item| wanted.contains(&*item.name))
        .collect();
    let mut waiting: Vec<_> = items
        .iter()
        .filter(|item| wanted.contains(&*item.name))
        .collect();
    while let Some(user) = waiting.pop() {
        for (item, is_needed) in items.iter().zip(&mut is_needed) {
            if !*is_needed && user.uses(&item.name) {
                *is_needed = true;
                waiting.push(item);
            }
        }
    }
    let needed: Vec<_> = items
        .iter()
        .zip(is_needed)
        .filter_map(|(item, is)| is.then_some(item))
        .collect();
    let imports = match needed.iter().any(|item| item.uses("RuleError")) {
        _ if needed.is_empty() => return String::new(),
        true => "{RuleError, Value}",
        false => "Value",
    };
    let indented = needed
        .iter()
        .map(|item| format!("\n    {}\n", item.text.replace('\n', "\n    ")));
    format!(
        "\nmod builtin {{\n    use flipmatch::{imports};\n{}}}\n",
        indented.collect::<String>()
    )
}
