//! Picks two fields out of fixed columns and lays them out anew: `cargo run --example reformat`.
//!
//! The problem and its data are from section 10.1 of R. E. Griswold's
//! *Models of String Pattern Matching*.

use anyhow::{Context, Result};
use flipmatch::match_pat;

const MEMBERS: [&str; 5] = [
    " 1 William T. Cahill         Rep   Collingswood",
    " 2 Thomas C. McGrath, Jr.    Dem   Margate City",
    " 3 James J. Howard           Dem   Wall",
    "14 Dominick V. Daniels       Dem   Jersey City",
    "15 Edward J. Patton          Dem   Perth Amboy",
];

fn main() -> Result<()> {
    for line in MEMBERS {
        println!(
            "{}",
            reformat(line).context("a line ends before column 36")?
        );
    }
    Ok(())
}

/// The name starts in column 1 and the town ends in column 44.
fn reformat(line: &str) -> Option<String> {
    match_pat!(line, text(#tab(3) name @ #tab(29) #tab(35) town @ $) => format!("{name:30}{town:>14}"))
}

#[test]
fn gives_the_table_of_the_report() {
    let expected = [
        "William T. Cahill               Collingswood",
        "Thomas C. McGrath, Jr.          Margate City",
        "James J. Howard                         Wall",
        "Dominick V. Daniels              Jersey City",
        "Edward J. Patton                 Perth Amboy",
    ];
    assert_eq!(MEMBERS.map(|line| reformat(line).unwrap()), expected);
}

#[test]
fn columns_count_characters() {
    let line = format!("{:3}{:26}{:6}Åre", 1, "é".repeat(26), "Ind");
    assert_eq!(reformat(&line), Some(format!("{:41}Åre", "é".repeat(26))));
    assert_eq!(reformat(&"é".repeat(34)), None);
}
