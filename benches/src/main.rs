//! Times flipmatch beside its peers. The method and the figures are in `docs/performance.md`.

mod build_cost;
mod files;
mod grammars;
mod harness;
mod lists;
mod rules;
mod scaling;
mod searches;
mod slices;
mod terms;
mod text;
mod trees;
mod typed_rules;

use anyhow::{Result, ensure};
use clap::Parser;

use harness::{Mode, Report};

/// Times flipmatch beside hand-written Rust and other pattern matchers, and checks that they agree.
#[derive(Parser)]
struct Options {
    /// Run only the benchmarks whose name contains one of these, such as `text/` or `assoc`
    filters: Vec<String>,
    /// Check the answers and time nothing
    #[arg(long)]
    check: bool,
    /// How many turns each side gets; its best one counts
    #[arg(long, default_value_t = 40, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Print the seconds and bytes that one scaling benchmark needs, in a process that has done nothing else
    #[arg(long, hide = true, num_args = 2, value_names = ["NAME", "SIZE"])]
    cost_of: Option<Vec<String>>,
}

fn main() -> Result<()> {
    let options = Options::parse();
    if let Some([name, size]) = options.cost_of.as_deref() {
        return scaling::print_cost(name, size.parse()?);
    }
    ensure!(
        options.check || !cfg!(debug_assertions),
        "a debug build is not worth timing: pass `--release` to cargo, or `--check` to this program"
    );
    let rounds = options.rounds;
    let mode = if options.check {
        Mode::Check
    } else {
        Mode::Time { rounds }
    };

    let groups = [
        lists::benchmarks(),
        slices::benchmarks(),
        trees::benchmarks(),
        text::benchmarks(),
        searches::benchmarks(),
        grammars::benchmarks(),
        rules::benchmarks(),
        typed_rules::benchmarks(),
        terms::benchmarks(),
        scaling::benchmarks(),
        build_cost::benchmarks(),
        files::benchmarks(),
    ];
    let filters = &options.filters;
    let is_chosen =
        |name: &str| filters.is_empty() || filters.iter().any(|part| name.contains(part));
    let mut chosen: Vec<_> = groups.into_iter().flatten().collect();
    chosen.retain(|benchmark| is_chosen(&benchmark.full_name()));
    ensure!(
        !chosen.is_empty(),
        "no benchmark's name contains `{}`",
        filters.join("` or `")
    );

    let mut report = Report::default();
    let mut failures = 0;
    Report::print_heading();
    for benchmark in &chosen {
        match benchmark.run(mode) {
            Ok(rows) => report.add(benchmark, &rows),
            Err(error) => {
                eprintln!("{} failed: {error:#}", benchmark.full_name());
                failures += 1;
            }
        }
    }
    if mode != Mode::Check {
        report.print_summary();
    }
    ensure!(
        failures == 0,
        "{failures} of {} benchmarks failed",
        chosen.len()
    );
    Ok(())
}
