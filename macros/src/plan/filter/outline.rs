//! What the text of a match looks like: a regular pattern that every match fits, and more may.

use std::collections::{BTreeMap, BTreeSet};

use super::bytes::ByteSet;
use crate::plan::literals::Case;
use crate::tree::Literal;
use crate::tree::case::cases;
use crate::tree::chars::CharSet;

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Literal(Vec<u8>),
    /// One character. The subject may be a `str` or bytes, so this may be UTF-8 or one byte.
    One(CharSet),
    /// One character of a literal, which is UTF-8 in either kind of subject.
    Encoded(CharSet),
    Or(Vec<Vec<Part>>),
    Repeat {
        body: Vec<Part>,
        least: usize,
        most: Option<usize>,
    },
}

/// A stretch of up to `most` characters, all of whose bytes are in `bytes`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub bytes: ByteSet,
    pub most: Option<usize>,
}

impl Stretch {
    pub const EMPTY: Self = Self {
        bytes: ByteSet::NONE,
        most: Some(0),
    };

    pub fn then(self, next: Self) -> Self {
        Self {
            bytes: self.bytes.union(next.bytes),
            most: self.most.zip(next.most).and_then(|(a, b)| a.checked_add(b)),
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            bytes: self.bytes.union(other.bytes),
            most: self.most.zip(other.most).map(|(a, b)| a.max(b)),
        }
    }

    pub fn of_all(parts: &[Part]) -> Self {
        parts.iter().map(Self::of).fold(Self::EMPTY, Self::then)
    }

    pub fn of(part: &Part) -> Self {
        match part {
            Part::Literal(bytes) => Self {
                bytes: bytes.iter().copied().collect(),
                most: Some(bytes.len()),
            },
            Part::One(_) | Part::Encoded(_) => {
                let encodings = part.encodings();
                // A subject of bytes counts each byte of an encoded character.
                let widest = encodings
                    .last()
                    .filter(|_| matches!(part, Part::Encoded(_)));
                Self {
                    most: Some(widest.map_or(1, Vec::len)),
                    bytes: (encodings.into_iter().flatten()).fold(ByteSet::NONE, ByteSet::union),
                }
            }
            Part::Or(all) => all
                .iter()
                .map(|it| Self::of_all(it))
                .fold(Self::EMPTY, Self::or),
            Part::Repeat { body, most, .. } => {
                let round = Self::of_all(body);
                let most = round.most.zip(*most).and_then(|(a, b)| a.checked_mul(b));
                Self { most, ..round }
            }
        }
    }
}

impl Part {
    pub fn in_any_case(literal: &Literal) -> Vec<Self> {
        let of_byte = |&byte: &u8| match CharSet::starting_with(byte) {
            letter if byte.is_ascii() => Self::Encoded(letter.in_any_ascii_case()),
            _ => Self::Literal(vec![byte]),
        };
        match literal {
            Literal::Str(text) => text.chars().map(cases).map(Self::Encoded).collect(),
            Literal::Bytes(bytes) => bytes.iter().map(of_byte).collect(),
        }
    }

    pub fn of_literals(all: &[Literal], case: Case) -> Self {
        let is_many = all.len() > MOST_OPENINGS;
        // Of many literals, those of one length are taken together, character by character.
        let (mut apart, mut lengths) = (Vec::new(), BTreeMap::<_, Vec<BTreeSet<char>>>::new());
        for literal in all {
            match (literal, case) {
                (Literal::Str(text), _) if is_many => {
                    let length = text.chars().count();
                    let columns = lengths
                        .entry(length)
                        .or_insert_with(|| vec![BTreeSet::new(); length]);
                    for (column, character) in columns.iter_mut().zip(text.chars()) {
                        column.insert(character);
                    }
                }
                (_, Case::Kept) => apart.push(vec![Self::Literal(literal.bytes().to_vec())]),
                (_, Case::Ignored) => apart.push(Self::in_any_case(literal)),
            }
        }
        let of_column = |column: BTreeSet<char>| {
            let set = CharSet::from_iter(column);
            Self::Encoded(if case == Case::Kept {
                set
            } else {
                set.in_any_case()
            })
        };
        apart.extend(
            lengths
                .into_values()
                .map(|it| it.into_iter().map(of_column).collect()),
        );
        Self::Or(apart)
    }

    pub fn any_character() -> Self {
        Self::One(CharSet::default().complement())
    }

    pub fn anything() -> Self {
        Self::any_character().times(0, None)
    }

    pub fn times(self, least: usize, most: Option<usize>) -> Self {
        let body = vec![self];
        Self::Repeat { body, least, most }
    }

    /// If it is one character, for each width that it can have, the bytes at each of its places.
    fn encodings(&self) -> Vec<Vec<ByteSet>> {
        match self {
            Self::One(set) => encodings(set, 0xFF),
            Self::Encoded(set) => encodings(set, 0x7F),
            _ => Vec::new(),
        }
    }

    /// Whether it always takes the same number of bytes.
    pub fn is_fixed(&self) -> bool {
        match self {
            Self::Literal(_) => true,
            Self::One(_) | Self::Encoded(_) => self.encodings().len() == 1,
            Self::Or(_) | Self::Repeat { .. } => false,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Unit {
    Bytes,
    Characters,
}

/// The shortest text that fits `parts`.
pub fn least(parts: &[Part], unit: Unit) -> usize {
    let of = |part: &Part| match (part, unit) {
        (Part::Literal(bytes), Unit::Bytes) => bytes.len(),
        (Part::Literal(bytes), Unit::Characters) => {
            bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
        }
        (Part::One(_) | Part::Encoded(_), Unit::Bytes) => {
            part.encodings().first().map_or(1, Vec::len)
        }
        (Part::One(_) | Part::Encoded(_), Unit::Characters) => 1,
        (Part::Or(all), _) => all.iter().map(|it| least(it, unit)).min().unwrap_or(0),
        (
            Part::Repeat {
                body,
                least: rounds,
                ..
            },
            _,
        ) => least(body, unit).saturating_mul(*rounds),
    };
    parts.iter().map(of).fold(0, usize::saturating_add)
}

/// Shortest first. Characters up to `last_byte` may be one byte.
fn encodings(set: &CharSet, last_byte: u32) -> Vec<Vec<ByteSet>> {
    let widths: [(u32, u32, u8); 4] = [
        (0, last_byte, 0),
        (0x80, 0x7FF, 0xC0),
        (0x800, 0xFFFF, 0xE0),
        (0x1_0000, 0x10_FFFF, 0xF0),
    ];
    let byte = |bits: u32| bits.to_le_bytes()[0];
    let of_width = |(trailing, (first, last, lead)): (usize, (u32, u32, u8))| {
        let mut places = vec![ByteSet::NONE; trailing + 1];
        for &(low, high) in set.ranges() {
            let (low, high) = (u32::from(low).max(first), u32::from(high).min(last));
            for (place, bytes) in places.iter_mut().enumerate().filter(|_| low <= high) {
                let [low, high] = [low, high].map(|it| it >> (6 * (trailing - place)));
                *bytes = bytes.union(if place == 0 {
                    ByteSet::range(lead | byte(low), lead | byte(high))
                } else if low >> 6 == high >> 6 {
                    ByteSet::range(0x80 | byte(low % 64), 0x80 | byte(high % 64))
                } else {
                    ByteSet::range(0x80, 0xBF)
                });
            }
        }
        (!places[0].is_empty()).then_some(places)
    };
    widths
        .into_iter()
        .enumerate()
        .filter_map(of_width)
        .collect()
}

/// One way for a text to start: the bytes that may stand at each distance.
#[derive(Clone, Debug, PartialEq)]
pub struct Opening {
    pub bytes: Vec<ByteSet>,
    /// Whether it covers all that its parts match, so that what follows them can be added.
    is_whole: bool,
}

/// Beyond this many, openings are merged.
const MOST_OPENINGS: usize = 128;

/// The ways in which a text that fits `parts` can start, each of at most `depth` bytes.
pub fn openings(parts: &[Part], depth: usize) -> Vec<Opening> {
    let mut all = vec![Opening::whole(Vec::new())];
    for part in parts {
        let Some(room) = room(&all, depth) else { break };
        all = followed(all, &of_part(part, room), depth);
    }
    all
}

/// The most bytes that can still be added to one of `all`.
fn room(all: &[Opening], depth: usize) -> Option<usize> {
    let whole = all.iter().filter(|it| it.is_whole);
    whole.map(|it| depth - it.bytes.len()).max()
}

impl Opening {
    fn whole(bytes: Vec<ByteSet>) -> Self {
        Self {
            bytes,
            is_whole: true,
        }
    }

    fn cut(mut self, depth: usize) -> Self {
        self.is_whole &= self.bytes.len() < depth;
        self.bytes.truncate(depth);
        self
    }
}

fn of_part(part: &Part, depth: usize) -> Vec<Opening> {
    let whole = |bytes| Opening::whole(bytes).cut(depth);
    match part {
        Part::Literal(bytes) => {
            vec![whole(
                bytes
                    .iter()
                    .take(depth)
                    .copied()
                    .map(ByteSet::only)
                    .collect(),
            )]
        }
        Part::One(_) | Part::Encoded(_) => part.encodings().into_iter().map(whole).collect(),
        Part::Or(all) => fewer(
            all.iter().flat_map(|it| openings(it, depth)).collect(),
            MOST_OPENINGS,
        ),
        Part::Repeat { body, least, most } => {
            let round = openings(body, depth);
            let mut all = vec![Opening::whole(Vec::new())];
            for _ in 0..depth.min(*least) {
                all = followed(all, &round, depth);
            }
            if *least > depth || *most != Some(*least) {
                let mut longer = followed(all.clone(), &round, depth);
                let is_last = *least <= depth && *most == least.checked_add(1);
                for opening in &mut longer {
                    opening.is_whole &= is_last;
                }
                all.retain(|it| it.is_whole);
                all.extend(longer);
            }
            all
        }
    }
}

fn followed(all: Vec<Opening>, next: &[Opening], depth: usize) -> Vec<Opening> {
    let (whole, mut all): (Vec<_>, Vec<_>) = all.into_iter().partition(|it| it.is_whole);
    let next = fewer(next.to_vec(), MOST_OPENINGS / whole.len().max(1));
    let most = whole.len().max(next.len()).max(8);
    let pairs = whole
        .iter()
        .flat_map(|it| next.iter().map(move |next| (it, next)));
    let joined = pairs.map(|(first, next)| {
        let bytes = [&first.bytes[..], &next.bytes].concat();
        Opening { bytes, ..*next }.cut(depth)
    });
    all.extend(fewer(joined.collect(), 2 * most));
    all
}

/// Merges openings of one length, until there are at most `most` or one of each.
fn fewer(mut all: Vec<Opening>, most: usize) -> Vec<Opening> {
    for kept_bytes in [1, 0] {
        if all.len() <= most {
            break;
        }
        let mut merged = BTreeMap::new();
        for opening in all {
            let first = opening.bytes.first().copied().filter(|_| kept_bytes == 1);
            let add = |known: &mut Opening| {
                let pairs = known.bytes.iter_mut().zip(&opening.bytes);
                pairs.for_each(|(known, more)| *known = known.union(*more));
            };
            let key = (opening.bytes.len(), opening.is_whole, first);
            merged.entry(key).and_modify(add).or_insert(opening);
        }
        all = merged.into_values().collect();
    }
    all
}

/// The bytes that any of `openings` has at each distance that all of them reach.
pub fn columns(openings: &[Opening]) -> Vec<ByteSet> {
    let length = openings.iter().map(|it| it.bytes.len()).min().unwrap_or(0);
    let column =
        |at: usize| (openings.iter()).fold(ByteSet::NONE, |all, it| all.union(it.bytes[at]));
    (0..length).map(column).collect()
}
