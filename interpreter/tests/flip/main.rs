//! The `flip` command, run as a user runs it.

mod files;
mod grep;
mod hints;
mod languages;
mod layout;
mod properties;
mod repl;
mod rewrite;
mod rule_files;
mod sandbox;
mod thesis;
