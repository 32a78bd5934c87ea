//! Sets of characters, each with the fastest way to find its members.

use super::{Characters, Text};
use crate::Sequence;

/// A set as the scans use it. The offsets are bytes from `at`, and fall between characters.
pub trait Set: Copy {
    fn contains(self, character: char) -> bool;

    #[inline]
    fn first_member<T: Characters + ?Sized>(self, at: Text<'_, T>) -> usize {
        first_where(at, |character| self.contains(character))
    }

    #[inline]
    fn first_other<T: Characters + ?Sized>(self, at: Text<'_, T>) -> usize {
        first_where(at, |character| !self.contains(character))
    }

    /// The place after the next character, if that is a member.
    #[inline]
    fn strip<T: Characters + ?Sized>(self, at: Text<'_, T>) -> Option<Text<'_, T>> {
        let (character, next) = at.split()?;
        self.contains(character).then_some(next)
    }
}

#[inline]
fn first_where<T: Characters + ?Sized>(from: Text<'_, T>, test: impl Fn(char) -> bool) -> usize {
    let mut at = from;
    while let Some((character, next)) = at.split() {
        if test(character) {
            break;
        }
        at = next;
    }
    from.remaining() - at.remaining()
}

#[inline]
fn first_byte(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes
        .iter()
        .position(|&byte| test(byte))
        .unwrap_or(bytes.len())
}

/// ASCII characters that pass a test. No byte of a longer character is one, so nothing is decoded.
#[derive(Clone, Copy)]
pub struct Ascii<F>(F);

#[inline]
pub fn ascii<F: Fn(u8) -> bool + Copy>(test: F) -> Ascii<F> {
    Ascii(test)
}

/// A table for [`ascii`], from inclusive ranges.
#[must_use]
pub const fn table(mut ranges: &[(u8, u8)]) -> [bool; 256] {
    let mut table = [false; 256];
    while let [(low, high), rest @ ..] = ranges {
        let mut byte = *low as usize;
        while byte <= *high as usize {
            table[byte] = true;
            byte += 1;
        }
        ranges = rest;
    }
    table
}

#[inline]
#[must_use]
pub fn in_table(table: &'static [bool; 256]) -> Ascii<impl Fn(u8) -> bool + Copy> {
    Ascii(move |byte| table[usize::from(byte)])
}

impl<F: Fn(u8) -> bool + Copy> Set for Ascii<F> {
    #[inline]
    fn contains(self, character: char) -> bool {
        u8::try_from(character).is_ok_and(self.0)
    }

    #[inline]
    fn first_member<T: Characters + ?Sized>(self, at: Text<'_, T>) -> usize {
        first_byte(at.rest, self.0)
    }

    #[inline]
    fn first_other<T: Characters + ?Sized>(self, at: Text<'_, T>) -> usize {
        first_byte(at.rest, |byte| !self.0(byte))
    }

    #[inline]
    fn strip<T: Characters + ?Sized>(self, at: Text<'_, T>) -> Option<Text<'_, T>> {
        let (&byte, rest) = at.rest.split_first()?;
        self.0(byte).then(|| at.with_rest(rest))
    }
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

    /// The offset of the first member among sixteen bytes. These searchers compile to a few
    /// instructions in place, where `memchr` itself is a call through a pointer.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[inline]
    fn in_block(self, bytes: &[u8; 16]) -> Option<usize> {
        use memchr::arch::x86_64::sse2::memchr::{One, Three, Two};
        match self.0[..] {
            [a] => One::new(a)?.find(bytes),
            [a, b] => Two::new(a, b)?.find(bytes),
            [a, b, c] => Three::new(a, b, c)?.find(bytes),
            _ => bytes.iter().position(|&byte| self.has(byte)),
        }
    }

    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    #[inline]
    fn in_block(self, bytes: &[u8; 16]) -> Option<usize> {
        let words = bytes.as_chunks().0;
        self.in_word(words[0])
            .or_else(|| Some(8 + self.in_word(words[1])?))
    }

    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    pub(crate) fn find(self, bytes: &[u8]) -> usize {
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
    pub(super) fn find_in_long(self, bytes: &[u8]) -> usize {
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
    #[inline]
    fn contains(self, character: char) -> bool {
        ascii(|byte| self.has(byte)).contains(character)
    }

    #[expect(clippy::inline_always, reason = "the members must fold to constants")]
    #[inline(always)]
    fn first_member<T: Characters + ?Sized>(self, at: Text<'_, T>) -> usize {
        self.find(at.rest)
    }

    #[inline]
    fn first_other<T: Characters + ?Sized>(self, at: Text<'_, T>) -> usize {
        ascii(|byte| self.has(byte)).first_other(at)
    }

    #[inline]
    fn strip<T: Characters + ?Sized>(self, at: Text<'_, T>) -> Option<Text<'_, T>> {
        ascii(|byte| self.has(byte)).strip(at)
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
