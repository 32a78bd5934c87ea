//! The macros as a user's crate meets them.

#![forbid(unsafe_code)]

mod bodies;
mod definitions;
mod forms;
mod grammars;
mod hidden_forms;
mod hygiene;
mod nodes;
mod parse;
mod released;
mod rule_operators;
mod rule_sharing;
mod rules;
mod slices;
mod tokens;
mod trees;
mod typed_rules;

use flipmatch::Value;

fn read(text: &str) -> Value {
    text.parse().unwrap()
}
