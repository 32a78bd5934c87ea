//! The table of ratios, and how they stand against the targets.

use std::fmt;

use super::peer::{Ratio, TARGETS, Target};
use super::{Benchmark, Group, Peer};

#[derive(Clone, Copy, Debug)]
pub enum Amount {
    Seconds(f64),
    Bytes(f64),
}

impl Amount {
    fn value(self) -> f64 {
        let (Self::Seconds(value) | Self::Bytes(value)) = self;
        value
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut value, units) = match *self {
            Self::Seconds(seconds) => (seconds * 1e9, ["ns", "µs", "ms", "s"]),
            Self::Bytes(bytes) => (bytes, ["B", "kB", "MB", "GB"]),
        };
        let mut unit = 0;
        while value >= 1000.0 && unit + 1 < units.len() {
            (value, unit) = (value / 1000.0, unit + 1);
        }
        f.pad(&format!("{} {}", three_digits(value), units[unit]))
    }
}

fn three_digits(value: f64) -> String {
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{value:.decimals$}")
}

#[derive(Debug)]
pub enum Row {
    Compared {
        peer: Peer,
        ours: Amount,
        theirs: Amount,
    },
    /// A figure with nothing to set it against.
    Alone(Amount, &'static str),
    Agreed(Peer),
    Skipped(Peer),
    Note(&'static str),
}

#[derive(Default)]
pub struct Report {
    ratios: Vec<(Group, Peer, f64)>,
    skipped: Vec<(Group, Peer)>,
}

fn print_row(name: &str, ours: &str, peer: &str, theirs: &str, verdict: &str) {
    println!("{name:<28} {ours:>9}  {peer:<16} {theirs:>9}  {verdict}");
}

impl Report {
    pub fn print_heading() {
        print_row("benchmark", "flipmatch", "against", "", "ratio");
    }

    /// Prints the rows, and keeps their ratios for the summary.
    pub fn add(&mut self, benchmark: &Benchmark, rows: &[Row]) {
        let name = &benchmark.full_name();
        for row in rows {
            match *row {
                Row::Compared { peer, ours, theirs } => {
                    let (ratio, words) = match peer.ratio() {
                        Ratio::Cost => (ours.value() / theirs.value(), "as much"),
                        Ratio::Speed => (theirs.value() / ours.value(), "as fast"),
                    };
                    self.ratios.push((benchmark.group, peer, ratio));
                    let verdict = format!("{}x {words}", three_digits(ratio));
                    let (ours, theirs) = (ours.to_string(), theirs.to_string());
                    print_row(name, &ours, peer.name(), &theirs, &verdict);
                }
                Row::Alone(amount, what) => print_row(name, &amount.to_string(), "", "", what),
                Row::Agreed(peer) => print_row(name, "", peer.name(), "", "same answers"),
                Row::Skipped(peer) => {
                    self.skipped.push((benchmark.group, peer));
                    print_row(name, "", peer.name(), "", "skipped: not installed");
                }
                Row::Note(note) => print_row(name, "", "", "", note),
            }
        }
    }

    pub fn print_summary(&self) {
        let line = |work: &str, peer: &str, standing: &str| {
            println!("{work:<16} {peer:<16} {standing}");
        };
        println!();
        line("work", "against", "geomean    worst  target");
        for target in TARGETS {
            let applies = |group, peer| peer == target.peer && target.groups.contains(&group);
            let ratios: Vec<_> = (self.ratios.iter())
                .filter_map(|&(group, peer, ratio)| applies(group, peer).then_some(ratio))
                .collect();
            let groups: Vec<_> = target.groups.iter().map(|group| group.name()).collect();
            let (work, peer) = (groups.join(", "), target.peer.name());
            if !ratios.is_empty() {
                line(&work, peer, &standing(target, &ratios));
            } else if self
                .skipped
                .iter()
                .any(|&(group, peer)| applies(group, peer))
            {
                line(&work, peer, "skipped");
            }
        }
    }
}

fn standing(target: &Target, ratios: &[f64]) -> String {
    let count: f64 = ratios.iter().map(|_| 1.0).sum();
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / count).exp();
    let (sign, is_within): (_, fn(f64, f64) -> bool) = match target.peer.ratio() {
        Ratio::Cost => ("<=", |ratio, bound| ratio <= bound),
        Ratio::Speed => (">=", |ratio, bound| ratio >= bound),
    };
    let further = |worst, &ratio| {
        if is_within(ratio, worst) {
            worst
        } else {
            ratio
        }
    };
    let worst = ratios.iter().fold(mean, further);
    let bounds = [("mean", mean, target.mean), ("each", worst, target.each)];
    let verdicts = bounds.iter().filter_map(|&(what, ratio, bound)| {
        let bound = bound?;
        let verdict = if is_within(ratio, bound) {
            "met"
        } else {
            "MISSED"
        };
        Some(format!("{what} {sign} {bound}x: {verdict}"))
    });
    let verdicts = verdicts.collect::<Vec<_>>().join("; ");
    let (mean, worst) = (three_digits(mean), three_digits(worst));
    format!("{mean:>6}x  {worst:>6}x  {verdicts}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_are_judged_the_right_way_up() {
        let judge = |peer| {
            let (groups, mean, each) = (&[], Some(3.0), Some(3.0));
            standing(
                &Target {
                    groups,
                    peer,
                    mean,
                    each,
                },
                &[1.0, 4.0],
            )
        };
        assert_eq!(
            judge(Peer::Hand),
            "  2.00x    4.00x  mean <= 3x: met; each <= 3x: MISSED"
        );
        assert_eq!(
            judge(Peer::Peg),
            "  2.00x    1.00x  mean >= 3x: MISSED; each >= 3x: MISSED"
        );
    }
}
