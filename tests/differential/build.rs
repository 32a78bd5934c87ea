//! Writes each suite's random cases as Rust, one case a line, for the tests to include.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use flipmatch_model::generate::Suite;
use flipmatch_model::trees;

const DEFAULT_SEED: u64 = 1;
const DEFAULT_CASES: usize = 150;
/// With this many cases of the default seed, every form is met.
const FULL_CASES: usize = 400;

fn setting<T: std::str::FromStr>(name: &str, default: T) -> Result<T, String> {
    println!("cargo::rerun-if-env-changed={name}");
    match env::var(name) {
        Ok(text) => text
            .parse()
            .map_err(|_| format!("{name} must be a whole number, not {text:?}")),
        Err(_) => Ok(default),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let seed = setting("FLIPMATCH_SEED", DEFAULT_SEED)?;
    let count = setting("FLIPMATCH_CASES", DEFAULT_CASES)?;
    let folder = env::var("OUT_DIR")?;
    let folder = Path::new(&folder);
    let is_full = (seed, count) == (DEFAULT_SEED, FULL_CASES);
    fs::write(
        folder.join("settings.rs"),
        format!("({seed}, {count}, {is_full})"),
    )?;
    for suite in Suite::ALL {
        let mut cases = String::from("&[\n");
        for index in 0..suite.share_of(count) {
            writeln!(
                cases,
                "({index}, |subject| {{ {} }}),",
                suite.case(seed, index).source()
            )?;
        }
        fs::write(folder.join(format!("{suite:?}.rs")), cases + "]\n")?;
        let mut bounds = String::from("&[\n");
        for index in 0..suite.share_of(count) {
            if let Some(search) = suite.case(seed, index).bounded_search() {
                writeln!(bounds, "({index}, flipmatch::explain!({search})),")?;
            }
        }
        fs::write(folder.join(format!("{suite:?}Bounds.rs")), bounds + "]\n")?;
    }
    let mut cases = String::from("&[\n");
    for index in 0..count / 3 {
        let source = trees::case(seed, index).source();
        writeln!(cases, "({index}, |subject| {{ {source} }}),")?;
    }
    fs::write(folder.join("Trees.rs"), cases + "]\n")?;
    let mut cases = String::from("&[\n");
    for index in 0..setting("FLIPMATCH_TYPED_SETS", count / 12)? {
        let source = trees::rules::rule_set(seed, index).source();
        writeln!(cases, "({index}, |subject| {{ {source} }}),")?;
    }
    fs::write(folder.join("TypedRules.rs"), cases + "]\n")?;
    let mut cases = String::from("&[\n");
    for index in 0..setting("FLIPMATCH_GRAMMARS", count / 10)? {
        let grammar = flipmatch_model::grammars::grammar(seed, index);
        let (patterns, source) = (grammar.patterns(), grammar.source());
        writeln!(
            cases,
            "({index}, explain!({patterns}), |caller, s| {{ {source} }}),"
        )?;
    }
    fs::write(folder.join("Grammars.rs"), cases + "]\n")?;
    Ok(())
}
