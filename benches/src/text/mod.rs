//! Text patterns beside regular expressions, a PEG, hand-written scanners and Icon.

mod by_hand;
mod grammar;
mod inputs;
mod programs;
mod regexes;

use flipmatch::{find_all, match_pat};

use crate::harness::{Benchmark, Group, Inputs, Peer, Tally};
use grammar::scan;

const LOG: &str = r#"^([^ ]*) [^\[]*\[([^\]]*)\] "([^ ]*) ([^ ]*) [^"]*" ([0-9]+)"#;
const CSV: &str = r#"^(?:"([^"]*)"|([^,\n]*))[,\n]"#;
const KEY_VALUE: &str = r"([a-z_]+)=([^ \n]*)";
const IDENTIFIER: &str = r"[A-Za-z_][A-Za-z0-9_]*";
const DOUBLED: &str = r" ([a-z]++) \1[ .,]";
const CALL: &str = r"([a-z_]++)\(((?:[^()]++|(\((?:[^()]++|\g<3>)*+\)))++)\)";

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Text, name, prepare);
    let mut benchmarks = vec![
        add("log-fields", || {
            Inputs::new(inputs::log_lines(), |line| log_fields(line))
                .against(Peer::Hand, |line| by_hand::log_fields(line))
                .against(Peer::Regex, regexes::fields::<5>(LOG)?)
                .against(Peer::FancyRegex, regexes::fancy_fields::<5>(LOG)?)
                .against(Peer::Peg, |line| scan::log_fields(line).ok())
                .against_script(Peer::Icon, "log_fields")
                .map(Inputs::contest)
        }),
        add("csv-fields", || {
            Ok(Inputs::new(inputs::tables(), |table| csv_fields(table))
                .against(Peer::Hand, |table| by_hand::csv_fields(table))
                .against(Peer::Regex, regexes::tokens(CSV)?)
                .against(Peer::FancyRegex, regexes::fancy_tokens(CSV)?)
                .against(Peer::Peg, grammar::tally(scan::csv_fields))
                .contest())
        }),
        add("key-value", || {
            Ok(Inputs::new(inputs::settings(), |text| key_values(text))
                .against(Peer::Hand, |text| by_hand::key_values(text))
                .against(Peer::Regex, regexes::captures::<2>(KEY_VALUE)?)
                .against(Peer::FancyRegex, regexes::fancy_captures::<2>(KEY_VALUE)?)
                .against(Peer::Peg, grammar::tally(scan::key_values))
                .contest())
        }),
        add("identifiers", || {
            Ok(Inputs::new(inputs::sources(), |source| identifiers(source))
                .against(Peer::Hand, |source| by_hand::identifiers(source))
                .against(Peer::Regex, regexes::matches(IDENTIFIER)?)
                .against(Peer::FancyRegex, regexes::fancy_matches(IDENTIFIER)?)
                .against(Peer::Peg, grammar::tally(scan::identifiers))
                .contest())
        }),
        add("doubled-words", || {
            Ok(Inputs::new(inputs::prose(), |prose| doubled_words(prose))
                .against(Peer::Hand, |prose| by_hand::doubled_words(prose))
                .against(Peer::FancyRegex, regexes::fancy_captures::<1>(DOUBLED)?)
                .against(Peer::Peg, grammar::tally(scan::doubled_words))
                .contest())
        }),
        add("balanced-calls", || {
            Ok(Inputs::new(inputs::sources(), |source| calls(source))
                .against(Peer::Hand, |source| by_hand::calls(source))
                .against(Peer::FancyRegex, regexes::fancy_captures::<2>(CALL)?)
                .against(Peer::Peg, grammar::tally(scan::calls))
                .contest())
        }),
    ];
    benchmarks.extend(programs::benchmarks());
    benchmarks
}

fn log_fields(line: &str) -> Option<[&str; 5]> {
    match_pat!(line, text(
        host @ #break(" ") " " #break("[") "[" time @ #break("]") "] \""
        method @ #break(" ") " " path @ #break(" ") " " #break("\"") "\" "
        status @ #span('0'..='9') $
    ) => [host, time, method, path, status])
}

fn csv_fields(table: &str) -> Tally {
    find_all!(table, text(
        ("\"" field @ #break("\"") "\"" | field @ #break(",\n")) #any(",\n")
    ) => [field])
    .collect()
}

fn key_values(text: &str) -> Tally {
    find_all!(text, text(
        key @ #span('a'..='z' | '_') "=" value @ #break(" \n")
    ) => [key, value])
    .collect()
}

fn identifiers(source: &str) -> Tally {
    find_all!(source, text(
        name @ (#any('A'..='Z' | 'a'..='z' | '_') #opt(#span('A'..='Z' | 'a'..='z' | '0'..='9' | '_')))
    ) => [name])
    .collect()
}

fn doubled_words(prose: &str) -> Tally {
    find_all!(prose, text(" " word @ #span('a'..='z') " " word #any(" .,")) => [word]).collect()
}

fn calls(source: &str) -> Tally {
    find_all!(source, text(
        name @ #span('a'..='z' | '_') "(" arguments @ #bal() ")"
    ) => [name, arguments])
    .collect()
}
