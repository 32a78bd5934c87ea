//! Finds the data that may match, in one pass that builds no value.
//!
//! Each part of the pattern's [`Filter`] gets a bit. A datum's bits say which parts it passes, and
//! follow from its text or from the bits of its elements. The sieve may let through what does not
//! match, and never holds back what does.

use std::ops::{Range, RangeInclusive};

use flipmatch::Value;
use flipmatch_interpreter::Filter;

use super::{Ending, Place, Sink};
use crate::language::lexer::{Lexer, Read, Spelling};
use crate::language::table::Case;

type Bits = u64;

/// Every datum has this bit. A filter for which no other is left gets it too.
const ANYTHING: Bits = 1;

/// The bits that every atom has.
const ATOM: Bits = ANYTHING | 2;

#[derive(Default)]
pub struct Sieve {
    atoms: Vec<(Value, Bits)>,
    /// Those of `atoms` that are symbols, by name.
    symbols: Vec<(Box<[u8]>, Bits)>,
    has_number: bool,
    has_string: bool,
    lists: Vec<ListTest>,
    /// The bits of `lists`.
    list_bits: Bits,
    /// A datum with any of these may match.
    wanted: Bits,
}

struct ListTest {
    bit: Bits,
    lengths: RangeInclusive<usize>,
    /// For each of its first elements, the bits of which that must have one.
    first: Vec<Bits>,
    /// The same, for elements that may be anywhere.
    later: Vec<Bits>,
}

impl Sieve {
    /// For what may pass any of `filters`.
    pub fn new<'f>(filters: impl IntoIterator<Item = &'f Filter>) -> Self {
        let mut sieve = Self::default();
        sieve.wanted = filters.into_iter().fold(0, |all, it| all | sieve.add(it));
        sieve
    }

    /// Whether an atom by itself may match.
    pub fn wants_atoms(&self) -> bool {
        self.wanted & !self.list_bits != 0
    }

    fn next_bit(&self) -> Option<Bits> {
        let taken = u32::try_from(self.atoms.len() + self.lists.len()).ok()?;
        ANYTHING.checked_shl(ATOM.count_ones() + taken)
    }

    /// This recurses by the depth of the pattern, which is limited.
    fn add(&mut self, filter: &Filter) -> Bits {
        let bits = match filter {
            Filter::Either(options) => Some(options.iter().fold(0, |all, it| all | self.add(it))),
            Filter::AnyAtom => Some(ATOM ^ ANYTHING),
            Filter::Atom(atom) if atom.is_atom() && !atom.is_nil() => self.add_atom(atom),
            Filter::List(list) => {
                let first = list.first.iter().map(|it| self.add(it)).collect();
                let later = list.later.iter().map(|it| self.add(it)).collect();
                self.next_bit().inspect(|&bit| {
                    self.list_bits |= bit;
                    self.lists.push(ListTest {
                        bit,
                        lengths: list.lengths(),
                        first,
                        later,
                    });
                })
            }
            _ => None,
        };
        bits.unwrap_or(ANYTHING)
    }

    fn add_atom(&mut self, atom: &Value) -> Option<Bits> {
        if let Some(&(_, bit)) = self.atoms.iter().find(|(known, _)| known == atom) {
            return Some(bit);
        }
        let bit = self.next_bit()?;
        self.atoms.push((atom.clone(), bit));
        let name = atom.as_symbol();
        self.symbols
            .extend(name.map(|name| (name.as_bytes().into(), bit)));
        self.has_number |= atom.is_number();
        // A string of WebAssembly's that is not UTF-8 is kept as a symbol.
        self.has_string |= atom.as_str().is_some() || name.is_some_and(|it| it.starts_with('"'));
        Some(bit)
    }

    fn bits_of(&self, atom: &Value) -> Bits {
        let equal = self.atoms.iter().find(|(known, _)| known == atom);
        ATOM | equal.map_or(0, |&(_, bit)| bit)
    }

    #[inline]
    fn bits_of_token(&self, lexer: &Lexer<'_>, spelling: Spelling) -> Read<Bits> {
        let written = &lexer.text.as_bytes()[lexer.span()];
        let is_own_name = spelling == Spelling::Bare
            && (!self.has_number || written[0].is_ascii_alphabetic())
            && (lexer.case == Case::Kept
                || !written.iter().any(|&it| matches!(it, b'A'..=b'Z' | 128..)));
        Ok(if is_own_name {
            let is_same = |name: &[u8]| name.first() == written.first() && name == written;
            let equal = self.symbols.iter().find(|(name, _)| is_same(name));
            ATOM | equal.map_or(0, |&(_, bit)| bit)
        } else if spelling == Spelling::String && !self.has_string {
            ATOM
        } else {
            self.bits_of(&lexer.value(spelling)?)
        })
    }
}

/// A sieve at work on a text.
pub struct Sifter<'s> {
    sieve: &'s Sieve,
    innermost: Open,
    /// The data around that one, and first a stand-in for the file.
    outer: Vec<Open>,
    /// The data that may match, in order, leaving out those inside another.
    found: Vec<(u32, Case)>,
}

/// A datum whose parts are being read.
#[derive(Clone, Copy)]
struct Open {
    place: Place,
    /// The length of `found` when it began.
    found_before: usize,
    len: usize,
    /// The list tests that its first elements have not failed.
    possible: Bits,
    /// The bits of all its elements.
    seen: Bits,
    /// What follows a dot may be more elements, so then neither they nor the length are tested.
    has_dot: bool,
    /// A part that may match cannot be read apart from it.
    is_needed: bool,
}

impl Open {
    fn new(place: Place, found_before: usize, possible: Bits) -> Self {
        Self {
            place,
            found_before,
            len: 0,
            possible,
            seen: 0,
            has_dot: false,
            is_needed: false,
        }
    }
}

fn place_of(lexer: &Lexer<'_>) -> Place {
    Place {
        offset: lexer.start,
        case: lexer.case,
    }
}

impl<'s> Sifter<'s> {
    pub fn new(sieve: &'s Sieve) -> Self {
        let start = Place {
            offset: 0,
            case: Case::Kept,
        };
        Self {
            sieve,
            innermost: Open::new(start, 0, 0),
            outer: Vec::new(),
            found: Vec::new(),
        }
    }

    /// Takes out the places of what may match.
    pub fn found(&mut self) -> impl Iterator<Item = Place> {
        self.found.drain(..).map(|(offset, case)| Place {
            offset: offset as usize,
            case,
        })
    }

    #[inline]
    fn element(&mut self, bits: Bits) {
        let list = &mut self.innermost;
        if list.possible == 0 || list.has_dot {
            return;
        }
        for test in &self.sieve.lists {
            if test.first.get(list.len).is_some_and(|it| it & bits == 0) {
                list.possible &= !test.bit;
            }
        }
        list.seen |= bits;
        list.len += 1;
    }

    fn keep(&mut self, place: Place) {
        if self.innermost.has_dot {
            self.innermost.is_needed = true;
        } else {
            let offset = place.offset.try_into().expect("a text is under 4 GiB");
            self.found.push((offset, place.case));
        }
    }
}

impl Sink for Sifter<'_> {
    #[inline]
    fn atom(&mut self, lexer: &Lexer<'_>, spelling: Spelling) -> Read<()> {
        if self.innermost.possible != 0 || self.sieve.wants_atoms() {
            let bits = self.sieve.bits_of_token(lexer, spelling)?;
            self.element(bits);
            if bits & self.sieve.wanted != 0 {
                self.keep(place_of(lexer));
            }
        }
        Ok(())
    }

    #[inline]
    fn open(&mut self, lexer: &Lexer<'_>) {
        let inner = Open::new(place_of(lexer), self.found.len(), self.sieve.list_bits);
        self.outer
            .push(std::mem::replace(&mut self.innermost, inner));
    }

    fn mark(&mut self, lexer: &Lexer<'_>, span: Range<usize>) {
        let bits = self.sieve.bits_of(&lexer.mark(&lexer.text[span]));
        self.element(bits);
        self.innermost.is_needed |= bits & self.sieve.wanted != 0;
    }

    fn dot(&mut self) {
        self.innermost.has_dot = true;
    }

    #[inline]
    fn close(&mut self, _: Ending, _: Range<usize>) {
        let outer = self.outer.pop().expect("the reader closes what it opened");
        let list = std::mem::replace(&mut self.innermost, outer);
        let mut bits = ANYTHING | list.possible;
        if list.possible != 0 && !list.has_dot {
            for test in &self.sieve.lists {
                let has_later = test.later.iter().all(|it| it & list.seen != 0);
                if !has_later || !test.lengths.contains(&list.len) {
                    bits &= !test.bit;
                }
            }
        }
        self.element(bits);
        if list.is_needed || bits & self.sieve.wanted != 0 {
            self.found.truncate(list.found_before);
            self.keep(list.place);
        }
    }
}
