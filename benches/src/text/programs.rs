//! The four problems of section 10 of Griswold's report, beside Icon. The inputs are ASCII, which
//! is all that Icon counts as we do.

use std::cell::Cell;

use fastrand::Rng;
use flipmatch::{match_pat, patterns, replace_all};

use super::grammar::scan;
use super::inputs::{each, words};
use crate::harness::{Benchmark, Group, Inputs, Peer, pick};

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Programs, name, prepare);
    vec![
        add("reformat", || {
            Inputs::new(each(1000, record), |line| reformat(line))
                .against_script(Peer::Icon, "reformat")
                .map(Inputs::contest)
        }),
        add("justify", || {
            Inputs::new(each(1000, ragged_line), |line| justify(line))
                .against_script(Peer::Icon, "justify")
                .map(Inputs::contest)
        }),
        add("infix-to-prefix", || {
            let convert = |infix: &String| {
                let mut out = String::with_capacity(3 * infix.len());
                write_prefix(infix, &mut out);
                out
            };
            Inputs::new(each(1000, |rng| infix(rng, 4)), convert)
                .against_script(Peer::Icon, "prefix")
                .map(Inputs::contest)
        }),
        add("sentences", || {
            Inputs::new(each(1000, candidate), |line| match_pat!(line, text(#s())))
                .against(Peer::Peg, |line| scan::sentence(line).is_ok())
                .against_script(Peer::Icon, "recognize")
                .map(Inputs::contest)
        }),
    ]
}

fn reformat(line: &str) -> Option<String> {
    const BLANKS: &str = "                  ";
    let (name, town) =
        match_pat!(line, text(#tab(3) name @ #tab(29) #tab(35) town @ $) => (name, town))?;
    let mut out = String::with_capacity(44);
    out.push_str(name);
    out.push_str(BLANKS.get(town.len()..)?);
    out.push_str(town);
    Some(out)
}

/// Widens each gap in turn by one blank, until the line is 60 long.
fn justify(line: &str) -> String {
    let missing = Cell::new(60_usize.saturating_sub(line.len()));
    let one_round = |line: &str| {
        replace_all!(line, text(gap @ #span(" ")) if missing.get() > 0 => text(gap {{
            missing.set(missing.get() - 1);
            ' '
        }}))
    };
    let mut wider = one_round(line);
    while missing.get() > 0 && wider.len() > line.len() {
        wider = one_round(&wider);
    }
    wider
}

fn write_prefix(infix: &str, out: &mut String) {
    let (operator, left, right) = match_pat!(infix, {
        text("(" inner @ #bal() ")") => return write_prefix(inner, out),
        text(left @ #longest($) operator @ #any("+-") right @ #bal()) => (operator, left, right),
        text(left @ #longest($) operator @ #any("*/") right @ #bal()) => (operator, left, right),
        text(left @ #bal() "^" right @ $) => ("^", left, right),
        _ => return out.push_str(infix),
    });
    out.push_str(operator);
    out.push('(');
    write_prefix(left, out);
    out.push(',');
    write_prefix(right, out);
    out.push(')');
}

patterns! {
    s = text("a" #s() | #t() "b" | "c");
    t = text("d" #s() "d" | "e" | "f");
}

fn record(rng: &mut Rng) -> String {
    let (number, name, town) = (rng.u8(..99), words(rng, 4, " "), words(rng, 2, " "));
    format!(
        "{number:2} {name:26.25}{:6}{town:.14}",
        pick(rng, &["Dem", "Rep"])
    )
}

fn ragged_line(rng: &mut Rng) -> String {
    let mut line = words(rng, 2, " ");
    while line.len() < 47 {
        line = format!("{line} {}", words(rng, 1, ""));
    }
    line
}

fn infix(rng: &mut Rng, depth: u8) -> String {
    if depth == 0 || rng.u8(..5) == 0 {
        return pick(rng, &["x", "y", "n", "2", "10", "delta"]).into();
    }
    let (left, right) = (infix(rng, depth - 1), infix(rng, depth - 1));
    let joined = format!("{left}{}{right}", pick(rng, &['+', '-', '*', '/', '^']));
    if rng.bool() {
        format!("({joined})")
    } else {
        joined
    }
}

/// A sentence of the grammar; in a third of them one letter is then drawn again.
fn candidate(rng: &mut Rng) -> String {
    let mut sentence = String::from(pick(rng, &["c", "eb", "fb"]));
    for _ in 0..rng.u8(..24) {
        sentence = if rng.bool() {
            format!("a{sentence}")
        } else {
            format!("d{sentence}db")
        };
    }
    if rng.u8(..3) == 0 {
        let at = rng.usize(..sentence.len());
        sentence.replace_range(at..=at, pick(rng, &["a", "b", "c", "d", "e"]));
    }
    sentence
}
