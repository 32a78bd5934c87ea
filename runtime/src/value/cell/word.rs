//! The tagged word. The table of tags is in the parent module.

use std::cmp::Ordering;
use std::ptr::{self, NonNull};
use std::{slice, str};

use super::{Boxed, Count, Pair};

const BOXED: usize = 0b100;
const STATIC_SYMBOL: usize = 0b10;
const INT: u64 = 0b01;
const SHORT_SYMBOL: u64 = 0b011;
const SHORT_SYMBOL_BYTES: usize = 7;

/// Where a short symbol's name starts in memory: beside the low byte, which holds tag and length.
const NAME_OFFSET: usize = if cfg!(target_endian = "little") { 1 } else { 0 };

/// Laid out as a `u64`, of which a 32-bit pointer is the low half.
#[derive(Clone, Copy)]
#[cfg_attr(target_pointer_width = "64", repr(transparent))]
#[cfg_attr(target_pointer_width = "32", repr(C))]
pub(super) struct Word {
    #[cfg(all(target_pointer_width = "32", target_endian = "big"))]
    high: u32,
    low: NonNull<u8>,
    #[cfg(all(target_pointer_width = "32", target_endian = "little"))]
    high: u32,
}

const _: () = assert!(size_of::<Option<Word>>() == 8 && align_of::<&str>() >= 4);

// Packing and unpacking reinterpret bits on purpose, and must be inlined to fold to constants.
#[allow(
    clippy::cast_possible_truncation,
    clippy::cast_possible_wrap,
    clippy::cast_sign_loss,
    clippy::inline_always
)]
impl Word {
    pub const NIL: Self = Self::immediate(0b111);

    #[inline(always)]
    const fn immediate(bits: u64) -> Self {
        Self {
            low: NonNull::new(ptr::without_provenance_mut(bits as usize | 1)).unwrap(),
            #[cfg(target_pointer_width = "32")]
            high: (bits >> 32) as u32,
        }
    }

    #[inline(always)]
    fn pointer<T>(to: NonNull<T>, tag: usize) -> Self {
        Self {
            low: to.cast().map_addr(|address| address | tag),
            #[cfg(target_pointer_width = "32")]
            high: 0,
        }
    }

    #[inline(always)]
    pub fn bits(self) -> u64 {
        let bits = self.low.addr().get() as u64;
        #[cfg(target_pointer_width = "32")]
        let bits = bits | u64::from(self.high) << 32;
        bits
    }

    #[inline(always)]
    pub const fn int(n: i64) -> Option<Self> {
        if (n << 2) >> 2 == n {
            Some(Self::immediate((n << 2) as u64 | INT))
        } else {
            None
        }
    }

    #[inline(always)]
    pub const fn symbol(name: &str) -> Option<Self> {
        let name = name.as_bytes();
        if name.len() > SHORT_SYMBOL_BYTES {
            return None;
        }
        let mut in_memory_order = 0;
        let mut index = 0;
        while index < name.len() {
            in_memory_order |= (name[index] as u64) << (8 * (NAME_OFFSET + index));
            index += 1;
        }
        let low_byte = (name.len() as u64) << 3 | SHORT_SYMBOL;
        Some(Self::immediate(u64::from_le(in_memory_order) | low_byte))
    }

    #[inline(always)]
    pub fn static_symbol(name: &'static &'static str) -> Self {
        Self::pointer(NonNull::from(name), STATIC_SYMBOL)
    }

    #[inline(always)]
    pub fn pair(at: NonNull<Pair>) -> Self {
        Self::pointer(at, 0)
    }

    #[inline(always)]
    pub fn boxed(at: NonNull<Boxed>) -> Self {
        Self::pointer(at, BOXED)
    }

    #[inline(always)]
    pub fn both_point(self, other: Self) -> bool {
        (self.bits() | other.bits()) & 1 == 0
    }

    /// The order of two words that are the same, small integers or short symbols.
    #[inline(always)]
    pub fn order(self, other: Self) -> Option<Ordering> {
        // The name with its first byte highest, and then its length.
        let by_name = |bits: u64| (bits & !0xFF).to_be() << (8 * NAME_OFFSET) | bits & 0xFF;
        let (one, other) = (self.bits(), other.bits());
        if one == other {
            Some(Ordering::Equal)
        } else if one & 0b111 == SHORT_SYMBOL && other & 0b111 == SHORT_SYMBOL {
            Some(by_name(one).cmp(&by_name(other)))
        } else if one & 0b11 == INT && other & 0b11 == INT {
            Some((one as i64).cmp(&(other as i64)))
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        (self.bits() & 0b11 == INT).then_some(self.bits() as i64 >> 2)
    }

    #[inline(always)]
    pub fn as_short_symbol(&self) -> Option<&str> {
        (self.bits() & 0b111 == SHORT_SYMBOL).then(|| {
            let len = (self.bits() >> 3 & 0b111) as usize;
            // SAFETY: `symbol` put all `len` bytes of a `str` at this offset in the word.
            unsafe {
                let name = ptr::from_ref(self).cast::<u8>().add(NAME_OFFSET);
                str::from_utf8_unchecked(slice::from_raw_parts(name, len))
            }
        })
    }

    #[inline(always)]
    pub fn as_static_symbol(self) -> Option<&'static str> {
        // SAFETY: `static_symbol` made this word of a `&'static &'static str`.
        self.untag(0b11, STATIC_SYMBOL)
            .map(|name| unsafe { name.read() })
    }

    #[inline(always)]
    pub fn as_pair(self) -> Option<NonNull<Pair>> {
        self.untag(0b111, 0)
    }

    #[inline(always)]
    pub fn as_boxed(self) -> Option<NonNull<Boxed>> {
        self.untag(0b111, BOXED)
    }

    /// The count of a pair or of a boxed atom.
    #[inline(always)]
    pub fn count(self) -> Option<NonNull<Count>> {
        let tagged = self.untag::<Count>(0b11, 0)?.as_ptr();
        // SAFETY: without its tag this is the address of a block, which is not null.
        Some(unsafe { NonNull::new_unchecked(tagged.map_addr(|address| address & !BOXED)) })
    }

    #[inline(always)]
    fn untag<T>(self, mask: usize, tag: usize) -> Option<NonNull<T>> {
        // SAFETY: `pointer` added this tag to the address of a block larger than any tag.
        (self.low.addr().get() & mask == tag).then(|| unsafe { self.low.sub(tag) }.cast())
    }
}
