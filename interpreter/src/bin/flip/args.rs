//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use flipmatch::read::Dialect;

use crate::language::Language;

/// Structural search and replace for S-expression files
#[derive(Parser)]
#[command(name = "flip", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// When to colour the output
    #[arg(long, alias = "colour", global = true, value_name = "WHEN")]
    #[arg(default_value = "auto")]
    pub color: Color,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Never,
}

impl From<Color> for anstream::ColorChoice {
    fn from(color: Color) -> Self {
        match color {
            Color::Auto => Self::Auto,
            Color::Always => Self::Always,
            Color::Never => Self::Never,
        }
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Print every list or atom, at any depth, that matches a pattern
    #[command(
        after_help = "Example:\n  flip grep '(pad ?n smd $)' board.kicad_pcb\n\n\
        Exit status: 0 if something matched, 1 if nothing did, 2 after an error."
    )]
    Grep(Grep),

    /// Replace what matches, keeping comments and layout; shows a diff unless told to write
    #[command(
        override_usage = "flip rewrite [OPTIONS] <PATTERN> <FORMAT> [PATH]...\n       \
            flip rewrite [OPTIONS] --rules <FILE> [PATH]...",
        after_help = "Example:\n  flip rewrite '(width ?w) if w < 0.15' '(width 0.15)' --write lib/\n\n\
            Exit status: 0, or 1 if --check finds a change to make, or 2 after an error."
    )]
    Rewrite(Rewrite),

    /// Build up rewrite rules and try them, at a prompt or from standard input
    Repl(Repl),
}

#[derive(Args)]
#[expect(clippy::struct_excessive_bools, reason = "they are switches")]
pub struct Grep {
    /// A list pattern, with a condition if wanted: '(at ?x ?y $) if x > 10'
    #[arg(allow_negative_numbers = true)]
    pub pattern: String,

    /// Files and folders; standard input if there are none, or for `-`
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// Print this format, filled in from each match, in place of the match
    #[arg(short, long, allow_negative_numbers = true)]
    pub format: Option<String>,

    /// Print the number of matches in each file
    #[arg(short, long, group = "listing", conflicts_with = "format")]
    pub count: bool,

    /// Print the names of the files that have a match
    #[arg(short = 'l', long, group = "listing", conflicts_with = "format")]
    pub files_with_matches: bool,

    /// Print one JSON object a line
    #[arg(long, group = "listing")]
    pub json: bool,

    /// Leave out file, line and column
    #[arg(short, long, group = "listing")]
    pub only_matching: bool,

    /// Print nothing, and stop at the first match
    #[arg(short, long, group = "listing")]
    pub quiet: bool,

    #[command(flatten)]
    pub selection: Selection,

    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub struct Rewrite {
    /// A pattern and a format (unless --rules is given), then files and folders; standard input if
    /// there are none, or for `-`
    #[arg(value_name = "ARGUMENT", allow_negative_numbers = true)]
    pub arguments: Vec<OsString>,

    /// Apply the rules in this file, innermost first, until none matches
    #[arg(short, long, value_name = "FILE")]
    pub rules: Option<PathBuf>,

    /// Use only this group of the rule file; may be repeated
    #[arg(short, long = "group", value_name = "NAME", requires = "rules")]
    pub groups: Vec<String>,

    /// Replace the files
    #[arg(short, long, group = "action")]
    pub write: bool,

    /// Print the whole rewritten text in place of a diff
    #[arg(long, group = "action")]
    pub stdout: bool,

    /// Show the diff, and exit with 1 if there is one
    #[arg(long, group = "action")]
    pub check: bool,

    #[command(flatten)]
    pub selection: Selection,

    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub struct Repl {
    /// Rule files to restore first
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// How atoms are read and printed: lisp, kicad, smtlib or wat
    #[arg(short, long, default_value = "lisp")]
    pub dialect: Dialect,

    /// Print each line of a script after its prompt, so that the output is a transcript
    #[arg(long)]
    pub echo: bool,

    #[command(flatten)]
    pub effort: Effort,
}

/// Which files are read, and how.
#[derive(Args)]
pub struct Selection {
    /// Read every file as scheme, guile, racket, common-lisp, emacs-lisp, clojure, lisp, kicad,
    /// smtlib or wat, whatever its extension
    #[arg(short, long, value_parser = Language::named)]
    pub dialect: Option<&'static Language>,

    /// In folders, read the files with this extension in place of the known ones; may be repeated
    #[arg(long = "ext", value_name = "EXTENSION")]
    pub extensions: Vec<String>,

    /// In folders, also read hidden files and those that .gitignore or .ignore names
    #[arg(long)]
    pub no_ignore: bool,
}

#[derive(Args, Clone, Copy)]
pub struct Effort {
    /// Give up on a search, or on a run of rules, after this many steps
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
}
