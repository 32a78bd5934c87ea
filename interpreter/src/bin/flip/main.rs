//! `flip`: structural search and replace for S-expression files, and a prompt for rewrite rules.

mod args;
mod batch;
mod grep;
mod input;
mod language;
mod notation;
mod read;
mod repl;
mod report;
mod rewrite;
mod rule_file;
mod save;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};
use report::Status;

fn main() -> ExitCode {
    let cli = Cli::parse();
    anstream::ColorChoice::from(cli.color).write_global();
    let outcome = match &cli.command {
        Command::Grep(args) => grep::run(args),
        Command::Rewrite(args) => rewrite::run(args),
        Command::Repl(args) => repl::run(args),
    };
    let status = outcome.unwrap_or_else(|error| {
        report::error(&error);
        if report::is_closed_pipe(&error) {
            Status::Success
        } else {
            Status::Trouble
        }
    });
    status.into()
}
