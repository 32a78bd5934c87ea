//! The cheapest filter for an outline.
//!
//! Each test has a cost for every byte that it passes over, and a chance of stopping at a place
//! where the pattern must then be tried. The figures are in cycles, and need only be roughly right:
//! a wrong choice costs time and changes no result.

use std::rc::Rc;

use super::bytes::ByteSet;
use super::outline::{self, Opening, Part, Stretch, Unit};
use super::{Cases, Filter, Landmark, Lead, Sieve, Test};
use crate::plan::literals::Literals;

/// How far into a match its bytes are weighed.
const DEPTH: usize = 24;
/// A stop, most of which is one branch that the processor guessed wrong.
const STOP: f64 = 25.0;
/// Below this chance, stops cost less than the scan, and a rarer test gains nothing.
const RARE: f64 = 0.001;
const ROWS: usize = 8;
const PROBES: usize = 4;
const LONGEST_RUN: usize = 32;
/// The bytes that a table tests.
const TABLE_DEPTH: usize = 6;
/// A test that stops less often than this is cheaper than any table.
const COMMON: f64 = 0.1;

/// A test, with the share of places that are expected to pass it.
struct Weighed {
    test: Test,
    chance: f64,
}

impl Weighed {
    fn cost(&self) -> f64 {
        let scan = match self.test {
            Test::Class(_) | Test::Sieve(_) => 0.1,
            Test::Run { .. } => 0.4,
            Test::Literals(_) => 2.0,
            Test::Table(_) => 3.0,
        };
        scan + self.chance * STOP
    }
}

/// The filter for matches that fit `parts` and start with one of `literals`, if any is of use.
pub fn filter(parts: &[Part], literals: Option<Rc<Literals>>) -> Option<Filter> {
    let least = outline::least(parts, Unit::Bytes);
    let openings = outline::openings(parts, DEPTH);
    let others = [sieve(&openings, least), run(parts), literals.map(hashed)];
    let start = cheapest(&openings, others.into_iter().flatten());
    let chance = start.as_ref().map_or(1.0, |it| it.chance);
    let landmark = (chance > RARE)
        .then(|| rarest(parts, RARE / 100.0))
        .flatten()
        .and_then(|site| {
            let found = cheapest(&site.openings, sieve(&site.openings, site.least))?;
            let way_back: f64 = site.before.iter().map(likely_length).sum();
            let skips_most = way_back * found.chance < 0.5;
            (!site.before.is_empty() && skips_most && found.chance < chance / 3.0).then_some(
                Landmark {
                    before: site.before,
                    test: found.test,
                },
            )
        });
    let start = start.map(|it| it.test);
    (start.is_some() || landmark.is_some()).then_some(Filter {
        start,
        landmark,
        least,
    })
}

fn likely_length(stretch: &Stretch) -> f64 {
    let most = stretch.most.and_then(|it| u32::try_from(it).ok());
    let stop = stretch.bytes.complement().ascii_chance();
    most.map_or(f64::INFINITY, f64::from).min(1.0 / stop)
}

/// A class stops more cheaply than the others, so they must stop much less often to be chosen.
fn cheapest(openings: &[Opening], others: impl IntoIterator<Item = Weighed>) -> Option<Weighed> {
    let class = class(openings);
    let bar = class.as_ref().map_or(1.0, |it| it.chance) / 2.0;
    let mut others: Vec<_> = others.into_iter().collect();
    if openings.len() > ROWS && others.iter().chain(&class).all(|it| it.chance > COMMON) {
        others.push(table(openings));
    }
    let others = others.into_iter().filter(|it| it.chance < bar);
    others
        .min_by(|a, b| a.cost().total_cmp(&b.cost()))
        .or(class)
}

fn class(openings: &[Opening]) -> Option<Weighed> {
    let first = *outline::columns(openings).first()?;
    let chance = first.chance();
    (chance < 0.9).then_some(Weighed {
        test: Test::Class(first),
        chance,
    })
}

fn hashed(literals: Rc<Literals>) -> Weighed {
    /// The runtime's table has at least 64 bits for each hash.
    const COLLISIONS: f64 = 1.0 / 64.0;
    let width = (literals.all.iter().map(|it| it.bytes().len())).fold(8, usize::min);
    let of = |bytes: &[u8]| -> f64 { bytes.iter().map(|&it| ByteSet::only(it).chance()).product() };
    let opening: f64 = literals.all.iter().map(|it| of(&it.bytes()[..width])).sum();
    Weighed {
        chance: COLLISIONS + opening.min(0.2),
        test: Test::Literals(literals),
    }
}

fn run(parts: &[Part]) -> Option<Weighed> {
    let (mut bytes, mut least, mut best) = (ByteSet::NONE, 0_usize, None::<Weighed>);
    for part in parts {
        bytes = bytes.union(Stretch::of(part).bytes);
        let more = outline::least(std::slice::from_ref(part), Unit::Characters);
        least = least.saturating_add(more).min(LONGEST_RUN);
        // Members come in clusters, so a long run is less rare than chance would have it.
        let chance = bytes.chance() * bytes.chance().max(0.7).powi(i32::try_from(least).ok()? - 1);
        if least > PROBES && best.as_ref().is_none_or(|it| chance < it.chance) {
            let test = Test::Run { bytes, least };
            best = Some(Weighed { test, chance });
        }
        if least == LONGEST_RUN {
            break;
        }
    }
    best
}

/// The rarest distances of `openings`, rarest first, and the chance that some opening fits them.
fn probes(openings: &[Opening]) -> (Vec<usize>, f64) {
    let length = openings.iter().map(|it| it.bytes.len()).min().unwrap_or(0);
    let chances = |it: &Opening| it.bytes[..length].iter().map(|set| set.chance()).collect();
    let chances: Vec<Vec<f64>> = openings.iter().map(chances).collect();
    let (mut chosen, mut so_far) = (Vec::<usize>::new(), vec![1.0; openings.len()]);
    loop {
        let weight = |at: usize| {
            // Neighbours say less than two bytes far apart: `q` is rare, and `qu` no rarer.
            let is_beside = chosen.iter().any(|it| it.abs_diff(at) == 1);
            let each = chances
                .iter()
                .zip(&so_far)
                .map(|(it, so_far)| it[at] * so_far);
            each.sum::<f64>() * if is_beside { 1.5 } else { 1.0 }
        };
        let free = (0..length).filter(|at| chosen.len() < PROBES && !chosen.contains(at));
        let weighed = free.map(|at| (weight(at), at));
        let Some((_, at)) = weighed.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return (chosen, so_far.iter().sum::<f64>().min(1.0));
        };
        chosen.push(at);
        (so_far.iter_mut().zip(&chances)).for_each(|(so_far, it)| *so_far *= it[at]);
    }
}

fn row_chance(row: &[ByteSet]) -> f64 {
    row.iter().map(|set| set.by_halves().chance()).product()
}

fn merged(one: &[ByteSet], other: &[ByteSet]) -> Vec<ByteSet> {
    one.iter().zip(other).map(|(a, b)| a.union(*b)).collect()
}

/// Shares `all` out among `most` rows, each to the row that it widens least.
fn shared_out(
    mut all: Vec<Vec<ByteSet>>,
    most: usize,
    row_chance: fn(&[ByteSet]) -> f64,
) -> Vec<Vec<ByteSet>> {
    all.sort();
    all.dedup();
    if all.len() <= most {
        return all;
    }
    let mut all: Vec<_> = all.into_iter().map(|it| (row_chance(&it), it)).collect();
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut rows: Vec<(f64, Vec<ByteSet>)> = Vec::new();
    for (own, one) in all {
        let widened = rows.iter().enumerate().map(|(index, (chance, row))| {
            let wider = merged(row, &one);
            (row_chance(&wider) - chance, index, wider)
        });
        match widened.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((more, index, wider)) if rows.len() == most || more <= own => {
                rows[index] = (rows[index].0 + more, wider);
            }
            _ => rows.push((own, one)),
        }
    }
    rows.into_iter().map(|(_, row)| row).collect()
}

fn sieve(openings: &[Opening], least: usize) -> Option<Weighed> {
    let (distances, _) = probes(openings);
    if distances.len() < 2 {
        return None;
    }
    let at_distances = |it: &Opening| distances.iter().map(|&at| it.bytes[at]).collect();
    let rows = shared_out(
        openings.iter().map(at_distances).collect(),
        ROWS,
        row_chance,
    );
    let chance = |count: usize| -> f64 {
        let leading = rows
            .iter()
            .map(|row| row_chance(&row[..count.min(row.len())]));
        leading.sum()
    };
    let column = |at: usize| {
        rows.iter()
            .fold(ByteSet::NONE, |all, row| all.union(row[at]))
    };
    let leads = [
        (
            Lead::TwoMasks,
            0.04,
            column(0).by_mask().chance() * column(1).by_mask().chance(),
        ),
        (Lead::TwoLookups, 0.12, chance(2)),
        (Lead::ThreeLookups, 0.18, chance(3)),
        (Lead::None, 0.25, 0.0),
    ];
    let leads = leads.map(|(lead, scan, chance)| (scan + chance * 2.0 * STOP, lead));
    let (_, lead) = leads.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Weighed {
        chance: chance(PROBES),
        test: Test::Sieve(Sieve {
            lead,
            least,
            distances,
            rows,
        }),
    })
}

fn table(openings: &[Opening]) -> Weighed {
    let row_chance = |row: &[ByteSet]| row.iter().map(|set| set.chance()).product();
    let first_bytes = |it: &Opening| {
        let open = std::iter::repeat(ByteSet::NONE.complement());
        it.bytes
            .iter()
            .copied()
            .chain(open)
            .take(TABLE_DEPTH)
            .collect()
    };
    let rows = shared_out(
        openings.iter().map(first_bytes).collect(),
        Cases::MOST,
        row_chance,
    );
    Weighed {
        chance: rows.iter().map(|row| row_chance(row)).sum(),
        test: Test::Table(rows),
    }
}

/// A place inside every match.
struct Site {
    before: Vec<Stretch>,
    openings: Vec<Opening>,
    /// The fewest bytes of a match from here on.
    least: usize,
    chance: f64,
}

/// The place in `parts` at which the rarest bytes stand. Of places that are rare `enough`, the first.
fn rarest(parts: &[Part], enough: f64) -> Option<Site> {
    let (mut best, mut before) = (None::<Site>, Vec::<Stretch>::new());
    for (index, part) in parts.iter().enumerate() {
        let is_new = index == 0 || !parts[index - 1].is_fixed() || index % 8 == 0;
        let here = is_new.then(|| {
            let openings = outline::openings(&parts[index..], DEPTH / 2);
            Site {
                before: Vec::new(),
                least: outline::least(&parts[index..], Unit::Bytes),
                chance: probes(&openings).1,
                openings,
            }
        });
        let is_settled = here.as_ref().is_some_and(|it| it.chance < enough);
        let inside = match part {
            _ if is_settled => None,
            Part::Or(all) if all.iter().any(|it| it.len() > 1) => of_each(all, enough),
            Part::Repeat {
                body, least: 1.., ..
            } if body.len() > 1 => rarest(body, enough),
            _ => None,
        };
        for mut site in here.into_iter().chain(inside) {
            if site.chance < best.as_ref().map_or(0.5, |it| it.chance / 3.0) {
                site.before.splice(..0, before.iter().copied());
                best = Some(site);
            }
        }
        if best.as_ref().is_some_and(|it| it.chance < enough) {
            break;
        }
        match (before.last_mut(), Stretch::of(part)) {
            (Some(last), next) if last.bytes == next.bytes || !is_new => *last = last.then(next),
            (_, next) => before.push(next),
        }
    }
    best
}

/// One site that stands for the rarest of each alternative.
fn of_each(all: &[Vec<Part>], enough: f64) -> Option<Site> {
    // The way back must serve them all, so of many, none goes further in than it needs to.
    let enough = if all.len() > ROWS { 2.0 * RARE } else { enough };
    let sites = all
        .iter()
        .map(|it| rarest(it, enough))
        .collect::<Option<Vec<_>>>()?;
    let reach = |site: &Site| {
        site.before
            .iter()
            .copied()
            .fold(Stretch::EMPTY, Stretch::then)
    };
    let before = sites.iter().map(reach).fold(Stretch::EMPTY, Stretch::or);
    Some(Site {
        before: Vec::from_iter((before != Stretch::EMPTY).then_some(before)),
        least: sites.iter().map(|it| it.least).min()?,
        chance: sites.iter().map(|it| it.chance).sum(),
        openings: sites.into_iter().flat_map(|it| it.openings).collect(),
    })
}
