//! Many literal alternatives, matched by one walk down a trie.

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::{Characters, Piece, Text};
use crate::filter::{Haystack, Hits, Test};
use crate::Position;

/// Alternatives that are all `str` or all `[u8]`, none empty. Their tables are built on first use.
pub struct Literals<P: ?Sized + 'static> {
    all: &'static [&'static P],
    case: Case,
    /// For bytes and for UTF-8, which ignore case in different ways.
    tables: [OnceLock<Tables>; 2],
}

#[derive(Clone, Copy)]
enum Case {
    Kept,
    /// With each character past ASCII that is to be read as another, in order.
    Ignored(&'static [(char, char)]),
}

impl Case {
    /// Hands `take` each byte of `text` as it is compared, with the length of the text read so far,
    /// until it returns `false`.
    #[inline]
    fn read(self, text: Haystack<'_>, mut take: impl FnMut(u8, usize) -> bool) {
        let mut at = 0;
        while let Some(&byte) = text.bytes.get(at) {
            let goes_on = match self {
                Self::Ignored(others) if text.is_utf8 && !byte.is_ascii() => {
                    let Some((character, width)) = text.character_at(at) else {
                        return;
                    };
                    let found = others.binary_search_by_key(&character, |&(from, _)| from);
                    let character = found.map_or(character, |index| others[index].1);
                    at += width;
                    let mut room = [0; 4];
                    let mut bytes = character.encode_utf8(&mut room).bytes();
                    bytes.all(|byte| take(byte, at))
                }
                Self::Ignored(_) => {
                    at += 1;
                    take(byte.to_ascii_lowercase(), at)
                }
                Self::Kept => {
                    at += 1;
                    take(byte, at)
                }
            };
            if !goes_on {
                return;
            }
        }
    }
}

/// A node of the trie. Its child for a byte is the node at `base + byte`, if that names it as parent.
#[derive(Clone, Copy)]
struct Node {
    base: u32,
    parent: u32,
    /// The first alternative that ends here.
    ending: u32,
}

const NONE: u32 = u32::MAX;
const FREE: Node = Node {
    base: 0,
    parent: NONE,
    ending: NONE,
};

struct Tables {
    nodes: Vec<Node>,
    /// For each alternative, the next that is the same text.
    repeats: Vec<u32>,
    openings: Openings,
}

fn index(count: usize) -> u32 {
    u32::try_from(count).expect("literals of the source are smaller than 4 GiB")
}

impl Tables {
    fn new(keys: &[Vec<u8>], case: Case) -> Self {
        let mut order: Vec<u32> = (0..index(keys.len())).collect();
        let key = |number: u32| &keys[number as usize];
        order.sort_by_key(|&number| key(number));
        let mut tables = Self {
            // The root has a parent that is no node, so that its place is not free.
            nodes: vec![Node {
                parent: NONE - 1,
                ..FREE
            }],
            repeats: vec![NONE; keys.len()],
            openings: Openings::new(keys, case),
        };
        let mut open = vec![(0, 0, &order[..])];
        while let Some((node, depth, below)) = open.pop() {
            let (ending, longer) =
                below.split_at(below.partition_point(|&it| key(it).len() == depth));
            tables.nodes[node as usize].ending = *ending.first().unwrap_or(&NONE);
            for pair in ending.windows(2) {
                tables.repeats[pair[0] as usize] = pair[1];
            }
            let groups = || longer.chunk_by(|&a, &b| key(a)[depth] == key(b)[depth]);
            let bytes: Vec<u32> = groups().map(|it| key(it[0])[depth].into()).collect();
            let base = tables.place(node, &bytes);
            let children = bytes.iter().map(|&byte| base.wrapping_add(byte));
            open.extend(
                children
                    .zip(groups())
                    .map(|(child, it)| (child, depth + 1, it)),
            );
        }
        tables
    }

    /// Finds free nodes for the children of `parent`, which ascend, and gives its base.
    fn place(&mut self, parent: u32, bytes: &[u32]) -> u32 {
        /// How far back from the end a gap is still looked for.
        const REACH: u32 = 32;
        let Some(&first) = bytes.first() else {
            return 0;
        };
        let end = index(self.nodes.len());
        let is_free = |at: u32| {
            self.nodes
                .get(at as usize)
                .is_none_or(|it| it.parent == NONE)
        };
        let fits = |at: &u32| bytes.iter().all(|byte| is_free(at + (byte - first)));
        let at = (end.saturating_sub(REACH)..end).find(fits).unwrap_or(end);
        for byte in bytes {
            let child = (at + (byte - first)) as usize;
            self.nodes.resize(self.nodes.len().max(child + 1), FREE);
            self.nodes[child].parent = parent;
        }
        self.nodes[parent as usize].base = at.wrapping_sub(first);
        at.wrapping_sub(first)
    }

    /// Hands `found` the number and the length of each alternative that `text` starts with.
    #[inline]
    fn walk(&self, text: Haystack<'_>, case: Case, mut found: impl FnMut(u32, usize)) {
        let (mut at, mut base) = (0, self.nodes[0].base);
        case.read(text, |byte, length| {
            let next = base.wrapping_add(byte.into());
            let Some(node) = self.nodes.get(next as usize).filter(|it| it.parent == at) else {
                return false;
            };
            (at, base) = (next, node.base);
            let mut number = node.ending;
            while number != NONE {
                found(number, length);
                number = self.repeats[number as usize];
            }
            true
        });
    }
}

/// A bit for the hash of each alternative's first bytes.
struct Openings {
    bits: Vec<u64>,
    /// The bits of eight bytes that are hashed.
    mask: u64,
    shift: u32,
}

impl Openings {
    fn new(keys: &[Vec<u8>], case: Case) -> Self {
        let width = keys.iter().map(Vec::len).min().unwrap_or(1).clamp(1, 8);
        let byte = if let Case::Kept = case { 0xFF } else { 0xDF };
        let size = (keys.len() * 64).next_power_of_two().max(64);
        let mut openings = Self {
            bits: vec![0; size / 64],
            mask: u64::from_le_bytes([byte; 8]) >> (64 - 8 * width),
            shift: 64 - size.ilog2(),
        };
        for key in keys {
            let hash = openings.hash(first_word(key));
            openings.bits[hash / 64] |= 1 << (hash % 64);
        }
        openings
    }

    #[expect(clippy::cast_possible_truncation, reason = "the shift leaves few bits")]
    #[inline]
    fn hash(&self, word: u64) -> usize {
        ((word & self.mask).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    /// The first place from `from` on that may open an alternative, or has one of the bits `unsure`.
    fn find(&self, bytes: &[u8], from: usize, unsure: u64) -> Option<usize> {
        let passes = |word: u64| {
            let hash = self.hash(word);
            self.bits[hash / 64] >> (hash % 64) & 1 != 0 || word & self.mask & unsure != 0
        };
        let mut words = bytes.get(from..)?.windows(8).map(first_word);
        let last = from + words.len();
        let found = words.position(passes).map(|at| from + at);
        found.or_else(|| (last..bytes.len()).find(|&at| passes(first_word(&bytes[at..]))))
    }
}

#[inline]
fn first_word(bytes: &[u8]) -> u64 {
    let padded = || std::array::from_fn(|at| *bytes.get(at).unwrap_or(&0));
    u64::from_le_bytes(bytes.first_chunk().copied().unwrap_or_else(padded))
}

impl<P: AsRef<[u8]> + ?Sized> Literals<P> {
    #[must_use]
    pub const fn new(all: &'static [&'static P]) -> Self {
        Self::of(all, Case::Kept)
    }

    /// `others` pairs each character past ASCII with the one of its cases that stands for them all.
    #[must_use]
    pub const fn in_any_case(all: &'static [&'static P], others: &'static [(char, char)]) -> Self {
        Self::of(all, Case::Ignored(others))
    }

    const fn of(all: &'static [&'static P], case: Case) -> Self {
        Self {
            all,
            case,
            tables: [OnceLock::new(), OnceLock::new()],
        }
    }

    #[inline]
    fn tables(&self, is_utf8: bool) -> &Tables {
        self.tables[usize::from(is_utf8)].get_or_init(|| {
            let key = |literal: &&P| {
                let (bytes, mut key) = (literal.as_ref(), Vec::new());
                self.case.read(Haystack { bytes, is_utf8 }, |byte, _| {
                    key.push(byte);
                    true
                });
                key
            };
            Tables::new(&self.all.iter().map(key).collect::<Vec<_>>(), self.case)
        })
    }
}

impl<P: AsRef<[u8]> + ?Sized> Test for &Literals<P> {
    #[inline]
    fn hits(self, text: Haystack<'_>, from: usize) -> Hits {
        // The cases of a longer character share no bits that could be hashed.
        let folds_characters = text.is_utf8 && matches!(self.case, Case::Ignored([_, ..]));
        let unsure = u64::from_le_bytes([u8::from(folds_characters) << 7; 8]);
        let openings = &self.tables(text.is_utf8).openings;
        Hits::only(openings.find(text.bytes, from, unsure))
    }
}

#[doc(hidden)]
impl<T: Characters + ?Sized> Position<Text<'_, T>> {
    /// The position after the first of `literals` that comes next, and how many do.
    #[inline]
    pub fn strip_first_of<P>(self, literals: &Literals<P>) -> Option<(Self, usize)>
    where
        P: Piece<T> + AsRef<[u8]> + ?Sized,
    {
        let (mut first, mut found) = ((NONE, 0), 0);
        let tables = literals.tables(T::IS_UTF8);
        tables.walk(self.0.ahead(), literals.case, |number, length| {
            first = first.min((number, length));
            found += 1;
        });
        (found > 0).then(|| (Self(self.0.advanced(first.1)), found))
    }

    /// The position after the one that is listed after `nth` others, of the `found` that come next.
    #[inline]
    pub fn strip_nth_of<P>(self, literals: &Literals<P>, nth: usize, found: usize) -> Option<Self>
    where
        P: Piece<T> + AsRef<[u8]> + ?Sized,
    {
        if nth >= found {
            return None;
        }
        let mut all = SmallVec::<[(u32, usize); 16]>::new();
        let tables = literals.tables(T::IS_UTF8);
        tables.walk(self.0.ahead(), literals.case, |number, length| {
            all.push((number, length));
        });
        all.sort_unstable();
        Some(Self(self.0.advanced(all.get(nth)?.1)))
    }
}

#[cfg(test)]
mod tests {
    use super::Literals;
    use crate::filter::{Haystack, Test};
    use crate::text::text;

    #[test]
    fn every_literal_that_comes_next_is_found_in_the_order_listed() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut word = |least, most| -> &'static str {
            let letters =
                (0..rng.usize(least..=most)).map(|_| ['\0', 'a', 'b', 'é'][rng.usize(..4)]);
            letters.collect::<String>().leak()
        };
        for (count, least) in [(1, 1), (30, 1), (500, 3), (2000, 9)] {
            let all: &[&str] = Vec::leak((0..count).map(|_| word(least, least + 3)).collect());
            let literals = Literals::new(all);
            for index in 0..200 {
                let subject = [all[index % count], word(0, 9)][index % 2..].concat();
                let wanted = all.iter().filter(|it| subject.starts_with(**it));
                let wanted: Vec<_> = wanted.map(|it| it.len()).collect();
                let start = text(&*subject);
                let found = (0..)
                    .map_while(|nth| Some(start.strip_nth_of(&literals, nth, count)?.offset()));
                assert_eq!(found.collect::<Vec<_>>(), wanted);
                let first = start
                    .strip_first_of(&literals)
                    .map(|(end, all)| (end.offset(), all));
                assert_eq!(first, wanted.first().map(|&end| (end, wanted.len())));
                let (bytes, is_utf8) = (subject.as_bytes(), true);
                let hit = literals.hits(Haystack { bytes, is_utf8 }, 0).first();
                assert!(first.is_none() || hit == Some(0));
            }
        }
    }

    #[test]
    fn bytes_ignore_the_case_of_ascii_only() {
        static WORDS: Literals<str> =
            Literals::in_any_case(&["Ask", "Да"], &[('ſ', 's'), ('А', 'а'), ('Д', 'д')]);
        let in_str = |it: &str| Some(text(it).strip_first_of(&WORDS)?.0.offset());
        let in_bytes = |it: &str| Some(text(it.as_bytes()).strip_first_of(&WORDS)?.0.offset());
        let subjects = ["aSK", "aſk", "Да", "дА"];
        assert_eq!(subjects.map(in_str), [Some(3), Some(4), Some(4), Some(4)]);
        assert_eq!(subjects.map(in_bytes), [Some(3), None, Some(4), None]);
    }
}
