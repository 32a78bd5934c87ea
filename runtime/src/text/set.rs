//! Sets of characters, each with the fastest way to find its members.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::filter::class::{ByteClass, Side};
use crate::filter::vector::in_ranges;
use crate::filter::{Filter, Haystack};

/// A set as the scans use it. A text starts and ends between characters, and so do the offsets.
pub trait Set: Copy {
    /// The side that holds ASCII only, if the set is searched byte by byte.
    const ASCII_SIDE: Option<Side> = None;

    fn contains(self, character: char) -> bool;

    /// The offset of the first character on this side, or the length.
    #[inline]
    fn find(self, side: Side, text: Haystack<'_>) -> usize {
        let mut at = 0;
        while let Some((character, width)) = text.character_at(at) {
            if self.contains(character) == (side == Side::Members) {
                break;
            }
            at += width;
        }
        at
    }

    /// The offset of the last member, or the first offset of all if there is none.
    #[inline]
    fn find_last(self, text: Haystack<'_>) -> usize {
        let is_member = |&at: &usize| {
            let next = text
                .starts_character(text.bytes[at])
                .then(|| text.character_at(at));
            next.flatten()
                .is_some_and(|(character, _)| self.contains(character))
        };
        (0..text.bytes.len()).rfind(is_member).unwrap_or(0)
    }

    /// The width of the first character, if that is a member.
    #[inline]
    fn strip(self, text: Haystack<'_>) -> Option<usize> {
        let (character, width) = text.character_at(0)?;
        self.contains(character).then_some(width)
    }
}

/// ASCII characters. No byte of a longer character is one, so nothing is decoded.
impl Set for &ByteClass {
    const ASCII_SIDE: Option<Side> = Some(Side::Members);

    #[inline]
    fn contains(self, character: char) -> bool {
        u8::try_from(character).is_ok_and(|byte| self.has(byte))
    }

    #[expect(clippy::inline_always, reason = "the ranges must fold to constants")]
    #[inline(always)]
    fn find(self, side: Side, text: Haystack<'_>) -> usize {
        // Optional blanks are mostly absent.
        let is_absent = || text.bytes.first().is_none_or(|&byte| !self.has(byte));
        if side == Side::Others && self.is_blanks() && is_absent() {
            return 0;
        }
        ByteClass::find(self, side, text.bytes)
    }

    #[inline]
    fn find_last(self, text: Haystack<'_>) -> usize {
        text.bytes.iter().rposition(|&it| self.has(it)).unwrap_or(0)
    }

    #[inline]
    fn strip(self, text: Haystack<'_>) -> Option<usize> {
        self.has(*text.bytes.first()?).then_some(1)
    }
}

/// The characters that a set lacks.
#[derive(Clone, Copy)]
pub struct AllBut<S>(S);

#[inline]
pub fn all_but<S: Set>(set: S) -> AllBut<S> {
    AllBut(set)
}

impl<S: Set> Set for AllBut<S> {
    const ASCII_SIDE: Option<Side> = match S::ASCII_SIDE {
        Some(side) => Some(side.opposite()),
        None => None,
    };

    #[inline]
    fn contains(self, character: char) -> bool {
        !self.0.contains(character)
    }

    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    fn find(self, side: Side, text: Haystack<'_>) -> usize {
        self.0.find(side.opposite(), text)
    }
}

#[inline]
fn first_byte(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes
        .iter()
        .position(|&byte| test(byte))
        .unwrap_or(bytes.len())
}

/// One to three ASCII characters, which `memchr` can find.
#[derive(Clone, Copy)]
pub struct Few<const N: usize>([u8; N]);

#[inline]
#[must_use]
pub fn few<const N: usize>(members: [u8; N]) -> Few<N> {
    Few(members)
}

impl<const N: usize> Few<N> {
    #[inline]
    fn has(self, byte: u8) -> bool {
        // `contains` would call `memchr` for these few bytes.
        self.0.map(|member| member == byte) != [false; N]
    }

    /// The offset of the first member among eight bytes.
    #[inline]
    fn in_word(self, bytes: [u8; 8]) -> Option<usize> {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        let word = u64::from_le_bytes(bytes);
        // A byte of `word ^ member` is zero at a member; the lowest flag is exact.
        let flags = self.0.iter().fold(0, |flags, &member| {
            let difference = word ^ (ONES * u64::from(member));
            flags | (difference.wrapping_sub(ONES) & !difference)
        }) & (ONES << 7);
        (flags != 0).then(|| flags.trailing_zeros() as usize / 8)
    }

    /// The offset of the first member among sixteen bytes. It compiles to a few instructions in
    /// place, where `memchr` is a call through a pointer.
    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    fn in_block(self, bytes: &[u8; 16]) -> Option<usize> {
        if let Some(members) = in_ranges(&self.0.map(|it| (it, it)), bytes) {
            return (members != 0).then(|| members.trailing_zeros() as usize);
        }
        let words = bytes.as_chunks().0;
        self.in_word(words[0])
            .or_else(|| Some(8 + self.in_word(words[1])?))
    }

    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    pub(crate) fn first_in(self, bytes: &[u8]) -> usize {
        // Most fields are short, and end before a call to `memchr` would have paid for itself.
        let Some((block, far)) = bytes.split_first_chunk() else {
            return self.find_in_short(bytes);
        };
        self.in_block(block)
            .unwrap_or_else(|| block.len() + self.find_in_long(far))
    }

    /// For fewer than sixteen bytes, which two words cover if they overlap.
    #[inline]
    fn find_in_short(self, bytes: &[u8]) -> usize {
        let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) else {
            return first_byte(bytes, |byte| self.has(byte));
        };
        self.in_word(first)
            .unwrap_or_else(|| bytes.len() - 8 + self.in_word(last).unwrap_or(8))
    }

    #[inline]
    fn find_in_long(self, bytes: &[u8]) -> usize {
        let found = match self.0[..] {
            [a] => memchr::memchr(a, bytes),
            [a, b] => memchr::memchr2(a, b, bytes),
            [a, b, c] => memchr::memchr3(a, b, c, bytes),
            _ => bytes.iter().position(|&byte| self.has(byte)),
        };
        found.unwrap_or(bytes.len())
    }
}

impl<const N: usize> Set for Few<N> {
    const ASCII_SIDE: Option<Side> = Some(Side::Members);

    #[inline]
    fn contains(self, character: char) -> bool {
        u8::try_from(character).is_ok_and(|byte| self.has(byte))
    }

    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    fn find(self, side: Side, text: Haystack<'_>) -> usize {
        match side {
            Side::Members => self.first_in(text.bytes),
            Side::Others => first_byte(text.bytes, |byte| !self.has(byte)),
        }
    }

    #[inline]
    fn find_last(self, text: Haystack<'_>) -> usize {
        let found = match self.0[..] {
            [a] => memchr::memrchr(a, text.bytes),
            [a, b] => memchr::memrchr2(a, b, text.bytes),
            _ => text.bytes.iter().rposition(|&byte| self.has(byte)),
        };
        found.unwrap_or(0)
    }

    #[inline]
    fn strip(self, text: Haystack<'_>) -> Option<usize> {
        self.has(*text.bytes.first()?).then_some(1)
    }
}

impl<const N: usize> Filter for Few<N> {
    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    fn next_from(&mut self, text: Haystack<'_>, from: usize) -> Option<usize> {
        let found = from + self.first_in(text.bytes.get(from..)?);
        (found < text.bytes.len()).then_some(found)
    }
}

/// Any characters that pass a test.
#[derive(Clone, Copy)]
pub struct Chars<F>(F);

#[inline]
pub fn chars<F: Fn(char) -> bool + Copy>(test: F) -> Chars<F> {
    Chars(test)
}

impl<F: Fn(char) -> bool + Copy> Set for Chars<F> {
    #[inline]
    fn contains(self, character: char) -> bool {
        self.0(character)
    }
}

/// What a test has said of the characters below U+10000, in blocks of 32 that are filled on demand.
pub struct CharTable([AtomicU64; 2048]);

impl CharTable {
    /// Set in each block that has been filled.
    const FILLED: u64 = 1 << 32;

    #[expect(clippy::new_without_default, reason = "it is only ever a static")]
    #[must_use]
    pub const fn new() -> Self {
        Self([const { AtomicU64::new(0) }; 2048])
    }

    #[cold]
    fn fill(block: &AtomicU64, first: u32, test: fn(char) -> bool) -> u64 {
        let members = (0..32).filter(|index| char::from_u32(first + index).is_some_and(test));
        let bits = members.fold(Self::FILLED, |bits, index| bits | 1 << index);
        block.store(bits, Ordering::Relaxed);
        bits
    }
}

/// The characters that pass `test`, which gives the same answer every time.
#[inline]
pub fn tabled(
    table: &CharTable,
    test: fn(char) -> bool,
) -> Chars<impl Fn(char) -> bool + Copy + '_> {
    Chars(move |character| {
        let code = u32::from(character);
        let Some(block) = table.0.get(code as usize / 32) else {
            return test(character);
        };
        let bits = match block.load(Ordering::Relaxed) {
            0 => CharTable::fill(block, code / 32 * 32, test),
            bits => bits,
        };
        bits >> (code % 32) & 1 != 0
    })
}

/// A set whose ASCII members are also known as a class, and are passed over many at a time.
#[derive(Clone, Copy)]
pub struct Mixed<'c, S>(&'c ByteClass, S);

#[inline]
pub fn mixed<S: Set>(ascii: &ByteClass, all: S) -> Mixed<'_, S> {
    Mixed(ascii, all)
}

impl<S: Set> Set for Mixed<'_, S> {
    #[inline]
    fn contains(self, character: char) -> bool {
        self.1.contains(character)
    }

    #[inline]
    fn find(self, side: Side, text: Haystack<'_>) -> usize {
        let is_ascii = |at: usize| text.bytes.get(at).is_none_or(u8::is_ascii);
        let mut swept = 0;
        if side == Side::Others && is_ascii(0) {
            swept = self.0.find(side, text.bytes);
            if is_ascii(swept) {
                return swept;
            }
        }
        let bytes = &text.bytes[swept..];
        swept + self.1.find(side, Haystack { bytes, ..text })
    }
}

/// Tells a closure written in a set that it takes a `char`.
#[inline]
pub fn predicate<F: Fn(char) -> bool>(test: F) -> F {
    test
}

pub struct ByValue;
pub struct ByReference;
pub struct Listed;

/// What `{expr}` takes in a set.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a set of characters",
    note = "a set takes a string, a `char`, or a function from `char` to `bool`"
)]
pub trait Members<How> {
    fn has(&self, character: char) -> bool;
}

#[inline]
pub fn is_member<How>(members: &(impl Members<How> + ?Sized), character: char) -> bool {
    members.has(character)
}

impl<F: Fn(char) -> bool> Members<ByValue> for F {
    #[inline]
    fn has(&self, character: char) -> bool {
        self(character)
    }
}

impl<F: Fn(&char) -> bool> Members<ByReference> for F {
    #[inline]
    fn has(&self, character: char) -> bool {
        self(&character)
    }
}

macro_rules! listed {
    ($([$($generics:tt)*] $members:ty => |$this:ident, $character:ident| $test:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Members<Listed> for $members {
            #[inline]
            fn has(&self, $character: char) -> bool {
                let $this = self;
                $test
            }
        }
    )*};
}
listed! {
    [] str => |text, c| text.contains(c);
    [] String => |text, c| text.contains(c);
    [] char => |only, c| *only == c;
    [] [char] => |all, c| all.contains(&c);
    [const N: usize] [char; N] => |all, c| all.contains(&c);
    [] std::ops::RangeInclusive<char> => |range, c| range.contains(&c);
    [] [u8] => |bytes, c| u8::try_from(c).is_ok_and(|byte| bytes.contains(&byte));
    [const N: usize] [u8; N] => |bytes, c| bytes[..].has(c);
    [M: Members<Listed> + ?Sized] &M => |members, c| M::has(members, c);
}
