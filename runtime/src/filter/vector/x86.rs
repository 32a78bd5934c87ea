//! The vector searches for x86-64: SSE2, which it always has, and AVX2 if it is found at run time.
//!
//! # Safety
//!
//! There are two kinds of `unsafe` here. A function that enables a feature is called from one that
//! does not, always straight after the test for that feature. And a register is loaded from a
//! reference to an array of its own size, by an instruction that needs no alignment. All offsets
//! are checked as in any other code.
#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m128i, __m256i, _mm256_and_si256, _mm256_broadcastsi128_si256, _mm256_cmpeq_epi8,
    _mm256_loadu_si256, _mm256_movemask_epi8, _mm256_or_si256, _mm256_set1_epi8, _mm256_set_m128i,
    _mm256_setzero_si256, _mm256_shuffle_epi8, _mm256_srli_epi16, _mm256_xor_si256, _mm_cmpeq_epi8,
    _mm_cvtsi32_si128, _mm_cvtsi64_si128, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8,
    _mm_or_si128, _mm_set1_epi8, _mm_setzero_si128, _mm_sub_epi8, _pdep_u64, _pext_u64,
};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::filter::class::{ByteClass, Side};
use crate::filter::needle::Stop;
use crate::filter::run::RunOf;
use crate::filter::sieve::{Lead, Probe, Sieve};
use crate::filter::{Haystack, Hits};

#[inline]
fn has_avx2() -> bool {
    static FOUND: AtomicBool = AtomicBool::new(false);
    #[cold]
    fn detect() -> bool {
        let found = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt");
        if found {
            FOUND.store(true, Ordering::Relaxed);
        }
        found
    }
    FOUND.load(Ordering::Relaxed) || detect()
}

/// A bit for each of `bytes` that lies in one of the inclusive `ranges`.
#[expect(clippy::inline_always, reason = "the ranges must fold to constants")]
#[expect(clippy::unnecessary_wraps, reason = "other processors have no answer")]
#[inline(always)]
pub fn in_ranges(ranges: &[(u8, u8)], bytes: &[u8; 16]) -> Option<u16> {
    // SAFETY: this module is compiled only where SSE2 is enabled.
    let bits = unsafe {
        let (bytes, mut members) = (load_half(bytes), _mm_setzero_si128());
        for &(low, high) in ranges {
            let above = _mm_sub_epi8(bytes, _mm_set1_epi8(low.cast_signed()));
            let capped = _mm_min_epu8(above, _mm_set1_epi8((high - low).cast_signed()));
            members = _mm_or_si128(members, _mm_cmpeq_epi8(above, capped));
        }
        _mm_movemask_epi8(members)
    };
    let [low, high, ..] = bits.to_le_bytes();
    Some(u16::from_le_bytes([low, high]))
}

/// The offset of the first byte on this side of `class`, or the length.
#[inline]
pub fn find_in_class(class: &ByteClass, side: Side, bytes: &[u8]) -> Option<usize> {
    // SAFETY: the features have just been tested.
    has_avx2().then(|| unsafe { find_in_class_avx2(class, side, bytes) })
}

/// Looks for the bytes of `needle` at two `distances`, the second of which is its last.
#[inline]
pub fn find_needle(haystack: &[u8], needle: &[u8], distances: [usize; 2]) -> Option<Stop> {
    // SAFETY: the features have just been tested.
    has_avx2().then(|| unsafe { find_needle_avx2(haystack, needle, distances) })
}

#[inline]
pub fn find_run(run: &RunOf, text: Haystack<'_>, from: usize) -> Option<Hits> {
    // SAFETY: the features have just been tested.
    has_avx2().then(|| unsafe { find_run_avx2(run, text, from) })
}

/// The first of `places` that pass. Each has all the bytes after it that `sieve` tests.
#[inline]
pub fn sift(sieve: &Sieve, bytes: &[u8], places: Range<usize>) -> Option<Hits> {
    // SAFETY: the features have just been tested.
    has_avx2().then(|| unsafe {
        match (places.len(), sieve.lead) {
            (..=32, _) => sift_few(sieve, bytes, places),
            (..LONG, _) | (_, Lead::None) => sift_many(sieve, bytes, places.start, places.end),
            (_, Lead::TwoMasks) => sift_led::<0>(sieve, bytes, places),
            (_, Lead::TwoLookups) => sift_led::<2>(sieve, bytes, places),
            (_, Lead::ThreeLookups) => sift_led::<3>(sieve, bytes, places),
        }
    })
}

/// Runs `work`, which the compiler may turn into the widest vectors that the processor has.
#[inline]
pub fn widest<T>(work: impl FnOnce() -> T) -> T {
    #[target_feature(enable = "avx2")]
    fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    if has_avx2() {
        // SAFETY: the feature has just been tested.
        unsafe { with_avx2(work) }
    } else {
        work()
    }
}

#[inline]
fn load_half(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: the array is as large as the register.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

/// The 32 bytes from `at` on.
#[target_feature(enable = "avx2")]
#[inline]
fn load(bytes: &[u8], at: usize) -> __m256i {
    let block = &bytes[at..at + 32];
    // SAFETY: the slice is as large as the register.
    unsafe { _mm256_loadu_si256(block.as_ptr().cast()) }
}

/// The first `WIDTH` of `bytes` in the lower half of a register, and the last in the upper.
#[target_feature(enable = "avx2")]
#[inline]
fn load_ends<const WIDTH: usize>(bytes: &[u8]) -> __m256i {
    let half = |part: &[u8]| match (part.first_chunk(), part.first_chunk(), part.first_chunk()) {
        (Some(all), ..) => load_half(all),
        (_, Some(&eight), _) => _mm_cvtsi64_si128(i64::from_le_bytes(eight)),
        (.., Some(&four)) => _mm_cvtsi32_si128(i32::from_le_bytes(four)),
        _ => _mm_cvtsi32_si128(part[0].into()),
    };
    _mm256_set_m128i(half(&bytes[bytes.len() - WIDTH..]), half(&bytes[..WIDTH]))
}

/// Turns the bits of a register from [`load_ends`] into a bit for each of `length` bytes.
#[inline]
fn join_ends<const WIDTH: usize>(bits: u64, length: usize) -> u64 {
    let half = (1 << WIDTH) - 1;
    (bits & half) | ((bits >> 16) & half) << (length - WIDTH)
}

#[target_feature(enable = "avx2")]
#[inline]
fn splat(byte: u8) -> __m256i {
    _mm256_set1_epi8(byte.cast_signed())
}

/// The entry of `table` for the low four bits of each byte, or 0 if its top bit is set.
#[target_feature(enable = "avx2")]
#[inline]
fn look_up(table: &[u8; 16], bytes: __m256i) -> __m256i {
    _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load_half(table)), bytes)
}

#[target_feature(enable = "avx2")]
#[inline]
fn high_halves(bytes: __m256i) -> __m256i {
    _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), splat(15))
}

#[target_feature(enable = "avx2")]
#[inline]
fn top_bits(bytes: __m256i) -> u64 {
    _mm256_movemask_epi8(bytes).cast_unsigned().into()
}

/// A bit for each byte that is not 0.
#[target_feature(enable = "avx2")]
#[inline]
fn nonzero(bytes: __m256i) -> u64 {
    top_bits(_mm256_cmpeq_epi8(bytes, _mm256_setzero_si256())) ^ u64::from(u32::MAX)
}

#[target_feature(enable = "avx2")]
#[inline]
fn members(class: &ByteClass, bytes: __m256i) -> u64 {
    const COLUMNS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
    let lower = look_up(&class.rows[0], bytes);
    let upper = look_up(&class.rows[1], _mm256_xor_si256(bytes, splat(128)));
    let column = look_up(&COLUMNS, high_halves(bytes));
    nonzero(_mm256_and_si256(_mm256_or_si256(lower, upper), column))
}

#[target_feature(enable = "avx2,bmi1")]
fn find_in_class_avx2(class: &ByteClass, side: Side, bytes: &[u8]) -> usize {
    let Some(last) = bytes.len().checked_sub(32) else {
        return class.find_one_by_one(side, bytes);
    };
    let flip = u64::from(if side == Side::Others { u32::MAX } else { 0 });
    let found_in = |at| Hits::new(at, members(class, load(bytes, at)) ^ flip).first();
    let mut at = 0;
    while at < last {
        if let Some(found) = found_in(at) {
            return found;
        }
        at += 32;
    }
    found_in(last).unwrap_or(bytes.len())
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
fn find_run_avx2(run: &RunOf, text: Haystack<'_>, mut from: usize) -> Hits {
    while let Some(window) = text.bytes.get(from..from + 64) {
        let (front, back) = (load(window, 0), load(window, 32));
        let members = members(&run.class, front) | members(&run.class, back) << 32;
        let inner = |bytes| {
            let top = _mm256_and_si256(bytes, splat(0xC0));
            top_bits(_mm256_cmpeq_epi8(top, splat(0x80)))
        };
        let inside_characters = if text.is_utf8 {
            inner(front) | inner(back) << 32
        } else {
            0
        };
        let starts = if inside_characters == 0 {
            run_starts(members, run.least)
        } else {
            let characters = _pext_u64(members, !inside_characters);
            _pdep_u64(run_starts(characters, run.least), !inside_characters)
        };
        if starts != 0 {
            return Hits::new(from, starts);
        }
        // The members at the end of the window may begin a run that the next one completes.
        match members.leading_ones() {
            64 => return Hits::only(Some(from)),
            open => from += 64 - open as usize,
        }
    }
    run.hits_one_by_one(text, from)
}

/// The bits from which `least` bits in a row are set.
#[inline]
fn run_starts(mut bits: u64, least: u32) -> u64 {
    let mut known = 1;
    while known < least {
        let step = known.min(least - known);
        bits &= bits >> step;
        known += step;
    }
    bits
}

/// For each byte, the rows of the sieve that it fits.
#[target_feature(enable = "avx2")]
#[inline]
fn rows(probe: &Probe, bytes: __m256i) -> __m256i {
    _mm256_and_si256(
        look_up(&probe.low, _mm256_and_si256(bytes, splat(15))),
        look_up(&probe.high, high_halves(bytes)),
    )
}

/// For each place, the rows that fit at the first `COUNT` distances, whose bytes `lane` gives.
#[target_feature(enable = "avx2")]
#[inline]
fn fitting<const COUNT: usize>(sieve: &Sieve, lane: impl Fn(usize) -> __m256i) -> __m256i {
    let mut all = rows(&sieve.probes[0], lane(0));
    for index in 1..COUNT {
        all = _mm256_and_si256(all, rows(&sieve.probes[index], lane(index)));
    }
    all
}

/// For each probe, the byte that it tests for each of `places`.
#[inline]
fn lanes<'a>(sieve: &Sieve, bytes: &'a [u8], places: &Range<usize>) -> [&'a [u8]; 4] {
    let lane = |probe: &Probe| &bytes[places.start + probe.distance..][..places.len()];
    let [a, b, c, d] = &sieve.probes;
    [lane(a), lane(b), lane(c), lane(d)]
}

/// For up to 32 places.
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn sift_few(sieve: &Sieve, bytes: &[u8], places: Range<usize>) -> Hits {
    #[target_feature(enable = "avx2,bmi1,bmi2")]
    #[inline]
    fn by_ends<const WIDTH: usize>(sieve: &Sieve, lanes: [&[u8]; 4]) -> u64 {
        let fitting = fitting::<4>(sieve, |index| load_ends::<WIDTH>(lanes[index]));
        join_ends::<WIDTH>(nonzero(fitting), lanes[0].len())
    }
    let lanes = lanes(sieve, bytes, &places);
    let bits = match places.len() {
        16.. => by_ends::<16>(sieve, lanes),
        8.. => by_ends::<8>(sieve, lanes),
        4.. => by_ends::<4>(sieve, lanes),
        _ => return Hits::only(places.into_iter().find(|&at| sieve.passes(bytes, at))),
    };
    Hits::new(places.start, bits)
}

/// A bit for each of the 32 places from `at` on that passes the whole sieve.
#[target_feature(enable = "avx2")]
#[inline]
fn passing(sieve: &Sieve, bytes: &[u8], at: usize) -> u64 {
    nonzero(fitting::<4>(sieve, |index| {
        load(bytes, at + sieve.probes[index].distance)
    }))
}

/// For the places from `from` up to `end`, which is at least 32.
#[target_feature(enable = "avx2,bmi1,bmi2")]
#[inline(never)]
fn sift_many(sieve: &Sieve, bytes: &[u8], mut from: usize, end: usize) -> Hits {
    while from + 32 < end {
        match passing(sieve, bytes, from) {
            0 => from += 32,
            bits => return Hits::new(from, bits),
        }
    }
    Hits::new(from, passing(sieve, bytes, end - 32) >> (from + 32 - end))
}

/// The places that are tested between two branches, when few are expected to pass.
const STRIDE: usize = 64;
/// From this many places on, it pays to set up the lead of a sieve.
const LONG: usize = 3 * STRIDE;
/// A stride that the lead passes in vain costs as much as testing this many places in full.
const PRICE: usize = 200;

/// Tries the first `LOOKUPS` probes first, or else two masks, until that stops paying.
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn sift_led<const LOOKUPS: usize>(sieve: &Sieve, bytes: &[u8], places: Range<usize>) -> Hits {
    let lane = |index: usize| {
        let distance = sieve.probes[index].distance;
        bytes[places.start + distance..][..places.len()]
            .as_chunks::<STRIDE>()
            .0
    };
    let lead = |lanes: [&[u8; STRIDE]; 3], at| {
        let masked = |index: usize| {
            let Probe { mask, value, .. } = sieve.probes[index];
            _mm256_cmpeq_epi8(
                _mm256_and_si256(load(lanes[index], at), splat(mask)),
                splat(value),
            )
        };
        match LOOKUPS {
            0 => _mm256_and_si256(masked(0), masked(1)),
            _ => fitting::<LOOKUPS>(sieve, |index| load(lanes[index], at)),
        }
    };
    let (mut from, mut limit) = (places.start, places.start);
    for ((a, b), c) in lane(0).iter().zip(lane(1)).zip(lane(LOOKUPS.max(1) - 1)) {
        if nonzero(_mm256_or_si256(lead([a, b, c], 0), lead([a, b, c], 32))) != 0 {
            let bits = passing(sieve, bytes, from) | passing(sieve, bytes, from + 32) << 32;
            if bits != 0 {
                return Hits::new(from, bits);
            }
            limit += PRICE;
            if limit > from + 4 * PRICE {
                break;
            }
        }
        from += STRIDE;
    }
    sift_many(sieve, bytes, from, places.end)
}

#[target_feature(enable = "avx2,bmi1")]
fn find_needle_avx2(haystack: &[u8], needle: &[u8], distances: [usize; 2]) -> Stop {
    let Some(ends) = haystack.get(distances[1]..) else {
        return Stop::GaveUp(0);
    };
    let starts = haystack[distances[0]..].as_chunks::<STRIDE>().0;
    let (first, last) = (splat(needle[distances[0]]), splat(needle[distances[1]]));
    let (mut from, mut wasted) = (0, 0);
    for (starts, ends) in starts.iter().zip(ends.as_chunks::<STRIDE>().0) {
        let fitting = |at| {
            _mm256_and_si256(
                _mm256_cmpeq_epi8(load(starts, at), first),
                _mm256_cmpeq_epi8(load(ends, at), last),
            )
        };
        let (front, back) = (fitting(0), fitting(32));
        if top_bits(_mm256_or_si256(front, back)) != 0 {
            let mut bits = top_bits(front) | top_bits(back) << 32;
            while let Some(place) = Hits::new(from, bits).first() {
                if haystack[place..].starts_with(needle) {
                    return Stop::Found(place);
                }
                wasted += 2 * PRICE + needle.len();
                if wasted > from + 8 * PRICE {
                    return Stop::GaveUp(place);
                }
                bits &= bits - 1;
            }
        }
        from += STRIDE;
    }
    Stop::GaveUp(from)
}
