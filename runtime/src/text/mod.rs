//! Text as a subject: `&str` by characters, `&[u8]` by bytes.

pub mod build;
pub mod cache;
pub mod case;
pub mod literals;
mod runs;
pub mod scan;
pub mod set;
mod word;

use crate::filter::Haystack;
use crate::position::Sealed;
use crate::{steps, Position, Sequence};

/// `str` or `[u8]`. Sealed.
#[diagnostic::on_unimplemented(
    message = "a `text( … )` pattern cannot match `{Self}`",
    note = "its subject is `&str` or `&[u8]`; write `[ … ]` for other slices"
)]
pub trait Characters: Sealed + 'static {
    /// What a format builds: `String` or `Vec<u8>`.
    #[doc(hidden)]
    type Output;
    /// Whether a character may take several bytes.
    #[doc(hidden)]
    const IS_UTF8: bool;
    #[doc(hidden)]
    fn bytes(&self) -> &[u8];
    #[doc(hidden)]
    fn between(&self, from: usize, to: usize) -> &Self;
    /// The character that starts with a byte past ASCII at `offset`, and its width.
    #[doc(hidden)]
    fn decode(&self, offset: usize) -> Option<(char, usize)>;
    #[doc(hidden)]
    fn output(room: usize) -> Self::Output;
}

impl Sealed for str {}

impl Characters for str {
    type Output = String;
    const IS_UTF8: bool = true;

    #[inline]
    fn bytes(&self) -> &[u8] {
        self.as_bytes()
    }

    #[inline]
    fn between(&self, from: usize, to: usize) -> &Self {
        // Unlike `get`, this is compiled in place even in a large function.
        let front = self.split_at_checked(to);
        let part = front.and_then(|(front, _)| front.split_at_checked(from));
        part.map_or_else(
            || backward(self, from, to).unwrap_or_default(),
            |(_, part)| part,
        )
    }

    #[inline]
    fn decode(&self, offset: usize) -> Option<(char, usize)> {
        self.get(offset..)?
            .chars()
            .next()
            .map(|c| (c, c.len_utf8()))
    }

    #[inline]
    fn output(room: usize) -> String {
        String::with_capacity(room)
    }
}

/// Only `#move` and `#step` make an extent that ends before it starts.
#[cold]
#[inline]
fn backward(text: &str, from: usize, to: usize) -> Option<&str> {
    text.get(to..from)
}

impl Sealed for [u8] {}

impl Characters for [u8] {
    type Output = Vec<u8>;
    const IS_UTF8: bool = false;

    #[inline]
    fn bytes(&self) -> &[u8] {
        self
    }

    #[inline]
    fn between(&self, from: usize, to: usize) -> &Self {
        self.get(from..to)
            .or_else(|| self.get(to..from))
            .unwrap_or_default()
    }

    #[inline]
    fn decode(&self, offset: usize) -> Option<(char, usize)> {
        self.get(offset).map(|&byte| (char::from(byte), 1))
    }

    #[inline]
    fn output(room: usize) -> Vec<u8> {
        Vec::with_capacity(room)
    }
}

/// A text subject and a place in it, which in a `str` is always between two characters.
#[derive(Debug)]
pub struct Text<'a, T: ?Sized = str> {
    whole: &'a T,
    rest: &'a [u8],
}

impl<T: ?Sized> Clone for Text<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Text<'_, T> {}

impl<T: ?Sized> Sealed for Text<'_, T> {}

#[inline]
fn continues_character(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

impl<'a, T: Characters + ?Sized> Text<'a, T> {
    #[inline]
    fn offset(self) -> usize {
        self.whole.bytes().len() - self.rest.len()
    }

    #[inline]
    fn with_rest(self, rest: &'a [u8]) -> Self {
        Self { rest, ..self }
    }

    #[inline]
    fn ahead(self) -> Haystack<'a> {
        Haystack {
            bytes: self.rest,
            is_utf8: T::IS_UTF8,
        }
    }

    /// `bytes` must lead to a boundary.
    #[inline]
    fn advanced(self, bytes: usize) -> Self {
        self.with_rest(&self.rest[bytes..])
    }

    #[inline]
    fn back(self, count: usize) -> Option<Self> {
        let bytes = self.whole.bytes();
        let mut offset = self.offset();
        if T::IS_UTF8 {
            offset.checked_sub(count)?;
            steps::add(count);
            for _ in 0..count {
                offset = bytes[..offset]
                    .iter()
                    .rposition(|&byte| !continues_character(byte))?;
            }
        } else {
            offset = offset.checked_sub(count)?;
        }
        Some(self.with_rest(&bytes[offset..]))
    }
}

impl<'a, T: Characters + ?Sized> Sequence for Text<'a, T> {
    type Item = char;
    type Run = &'a T;
    type Public = Self;

    #[inline]
    fn split(self) -> Option<(char, Self)> {
        steps::add(1);
        let (&byte, rest) = self.rest.split_first()?;
        if byte.is_ascii() || !T::IS_UTF8 {
            return Some((char::from(byte), self.with_rest(rest)));
        }
        let (character, width) = self.whole.decode(self.offset())?;
        Some((character, self.advanced(width)))
    }

    #[inline]
    fn remaining(self) -> usize {
        self.rest.len()
    }

    #[inline]
    fn skip(self, count: usize) -> Option<Self> {
        let (front, after) = self.rest.split_at_checked(count)?;
        steps::add(if T::IS_UTF8 { count } else { 1 });
        if !T::IS_UTF8 || front.is_ascii() {
            return Some(self.with_rest(after));
        }
        let mut rest = self.rest;
        for _ in 0..count {
            rest = rest.get(rest.first()?.leading_ones().max(1) as usize..)?;
        }
        Some(self.with_rest(rest))
    }

    #[inline]
    fn end(self) -> Self {
        self.advanced(self.rest.len())
    }

    #[expect(clippy::inline_always, reason = "the count must fold to a constant")]
    #[inline(always)]
    fn before(self, end: Self, count: usize) -> Option<Self> {
        // Stepping back over ASCII needs no search for where a character starts.
        let (bytes, offset) = (self.whole.bytes(), end.offset());
        let passed = &bytes[offset.checked_sub(count)?..];
        steps::add(count);
        if passed[..count].is_ascii() {
            return (passed.len() <= self.rest.len()).then(|| self.with_rest(passed));
        }
        end.back(count)
            .filter(|at| at.remaining() <= self.remaining())
    }

    #[inline]
    fn until(self, end: Self) -> &'a T {
        let length = self.whole.bytes().len();
        self.whole.between(
            length - self.rest.len(),
            length.wrapping_sub(end.rest.len()),
        )
    }

    #[inline]
    fn place(self) -> Option<crate::position::Place> {
        Some([self.rest.as_ptr().addr(), self.rest.len(), self.offset()])
    }

    #[inline]
    fn leaving(self, count: usize) -> Option<Self> {
        let rest = &self.rest[self.rest.len().checked_sub(count)?..];
        Some(Self { rest, ..self })
    }

    #[inline]
    fn publish(self) -> Self {
        self
    }

    #[inline]
    fn resume(self, public: Self) -> Self {
        public
    }
}

#[inline]
pub fn text<T: Characters + ?Sized>(whole: &T) -> Position<Text<'_, T>> {
    Position(Text {
        whole,
        rest: whole.bytes(),
    })
}

impl<'a, T: Characters + ?Sized> Position<Text<'a, T>> {
    /// The whole subject.
    #[inline]
    #[must_use]
    pub fn subject(self) -> &'a T {
        self.0.whole
    }

    /// This position as a byte offset into the subject.
    #[inline]
    #[must_use]
    pub fn offset(self) -> usize {
        self.0.offset()
    }

    /// The position at a byte offset into the subject, unless it is out of range or inside a character.
    #[inline]
    #[must_use]
    pub fn at_offset(self, offset: usize) -> Option<Self> {
        let rest = self.0.whole.bytes().get(offset..)?;
        let splits = T::IS_UTF8 && rest.first().is_some_and(|&byte| continues_character(byte));
        (!splits).then_some(Self(self.0.with_rest(rest)))
    }

    /// The position `count` characters on, or back if it is negative.
    #[inline]
    pub fn moved(self, count: isize) -> Option<Self> {
        if count < 0 {
            self.0.back(count.unsigned_abs()).map(Self)
        } else {
            self.skip(count.unsigned_abs())
        }
    }

    /// The position after `wanted`, if that comes next.
    #[inline]
    pub fn strip(self, wanted: &(impl Piece<T> + ?Sized)) -> Option<Self> {
        steps::add(1);
        wanted
            .with_bytes(|bytes| self.0.rest.strip_prefix(bytes))
            .map(|rest| Self(self.0.with_rest(rest)))
    }
}

#[doc(hidden)]
impl<T: Characters + ?Sized> Position<Text<'_, T>> {
    #[inline]
    #[must_use]
    pub fn next_byte(self) -> Option<u8> {
        self.0.rest.first().copied()
    }

    /// The position after `found`, which comes next.
    #[inline]
    #[must_use]
    pub fn past(self, found: &(impl Piece<T> + ?Sized)) -> Self {
        Self(self.0.advanced(found.with_bytes(<[u8]>::len)))
    }

    /// The position `count` characters into the subject, unless it lies before this one.
    #[inline]
    #[must_use]
    pub fn tab(self, count: usize) -> Option<Self> {
        text(self.0.whole)
            .skip(count)
            .filter(|to| !self.is_past(*to))
    }

    #[inline]
    #[must_use]
    pub fn is_pos(self, count: usize) -> bool {
        may_be_characters(self.offset(), count) && self.tab(count).is_some_and(|to| to.is_at(self))
    }

    #[inline]
    pub fn is_rpos(self, count: usize) -> bool {
        may_be_characters(self.remaining(), count) && self.skip(count).is_some_and(Self::is_end)
    }

    /// An empty result, with room for `room` bytes and a few more, as edits often add some.
    #[inline]
    #[must_use]
    pub fn output(self, room: usize) -> T::Output {
        T::output(room + room / 8 + 8)
    }
}

#[inline]
fn may_be_characters(bytes: usize, characters: usize) -> bool {
    characters <= bytes && bytes <= characters.saturating_mul(4)
}

/// Text that a pattern can look for in a subject of type `T`: whole characters, for a `str`.
#[diagnostic::on_unimplemented(
    message = "a text pattern on `{T}` cannot match `{Self}`",
    note = "it takes a string or a `char`, and bytes if the subject is `&[u8]`"
)]
pub trait Piece<T: ?Sized> {
    #[doc(hidden)]
    fn with_bytes<R>(&self, then: impl FnOnce(&[u8]) -> R) -> R;
}

macro_rules! pieces {
    ($([$($generics:tt)*] $piece:ty, $subject:ty => |$this:ident| $bytes:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Piece<$subject> for $piece {
            #[inline]
            fn with_bytes<R>(&self, then: impl FnOnce(&[u8]) -> R) -> R {
                let $this = self;
                then($bytes)
            }
        }
    )*};
}
pieces! {
    [T: ?Sized] str, T => |text| text.as_bytes();
    [T: ?Sized] String, T => |text| text.as_bytes();
    [T: ?Sized] std::borrow::Cow<'_, str>, T => |text| text.as_bytes();
    [T: ?Sized] char, T => |character| character.encode_utf8(&mut [0; 4]).as_bytes();
    [] u8, [u8] => |byte| &[*byte];
    [] [u8], [u8] => |bytes| bytes;
    [] Vec<u8>, [u8] => |bytes| bytes;
    [const N: usize] [u8; N], [u8] => |bytes| bytes;
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized, P: Piece<T> + ?Sized> Piece<T> for &P {
    #[inline]
    fn with_bytes<R>(&self, then: impl FnOnce(&[u8]) -> R) -> R {
        P::with_bytes(self, then)
    }
}

#[doc(hidden)]
impl<T: Characters + ?Sized> Position<Text<'_, T>> {
    /// The position after a copy of `earlier`, a part of the same subject.
    #[inline]
    pub fn strip_again(self, earlier: &T) -> Option<Self> {
        let wanted = earlier.bytes();
        // Most tries fail on the first byte, which is cheaper to see than to call `memcmp`.
        if wanted
            .first()
            .is_some_and(|first| self.0.rest.first() != Some(first))
        {
            return None;
        }
        steps::add(wanted.len());
        self.0
            .rest
            .strip_prefix(wanted)
            .map(|rest| Self(self.0.with_rest(rest)))
    }
}
