//! The text benchmarks as tuned scanners: bytes, `memchr` for the rarest character, and a look
//! backward from it where that saves work.

use memchr::{memchr, memchr2, memchr2_iter};

use crate::harness::Tally;

/// What comes before `byte`, and what comes after it.
#[inline]
fn split(text: &str, byte: u8) -> Option<(&str, &str)> {
    let at = memchr(byte, text.as_bytes())?;
    Some((&text[..at], &text[at + 1..]))
}

#[inline]
fn end_of_run(bytes: &[u8], mut at: usize, test: impl Fn(u8) -> bool) -> usize {
    while at < bytes.len() && test(bytes[at]) {
        at += 1;
    }
    at
}

/// Where the lower-case name that ends at `at` starts, no earlier than `floor`.
#[inline]
fn start_of_name(bytes: &[u8], floor: usize, at: usize) -> usize {
    let is_other = |byte: &u8| !matches!(byte, b'a'..=b'z' | b'_');
    (bytes[floor..at].iter().rposition(is_other)).map_or(floor, |other| floor + other + 1)
}

pub fn log_fields(line: &str) -> Option<[&str; 5]> {
    let (host, rest) = split(line, b' ')?;
    let (_, rest) = split(rest, b'[')?;
    let (time, rest) = split(rest, b']')?;
    let (method, rest) = split(rest.strip_prefix(" \"")?, b' ')?;
    let (path, rest) = split(rest, b' ')?;
    let rest = split(rest, b'"')?.1.strip_prefix(' ')?;
    let digits = end_of_run(rest.as_bytes(), 0, |byte| byte.is_ascii_digit());
    (digits > 0).then(|| [host, time, method, path, &rest[..digits]])
}

pub fn csv_fields(mut table: &str) -> Tally {
    let mut tally = Tally::default();
    loop {
        if let Some(quoted) = table.strip_prefix('"')
            && let Some((field, rest)) = split(quoted, b'"')
            && let [b',' | b'\n', ..] = rest.as_bytes()
        {
            tally.add([field]);
            table = &rest[1..];
        } else if let Some(end) = memchr2(b',', b'\n', table.as_bytes()) {
            tally.add([&table[..end]]);
            table = &table[end + 1..];
        } else {
            return tally;
        }
    }
}

pub fn key_values(text: &str) -> Tally {
    let (bytes, mut at, mut tally) = (text.as_bytes(), 0, Tally::default());
    while let Some(offset) = memchr(b'=', &bytes[at..]) {
        let equals = at + offset;
        let start = start_of_name(bytes, at, equals);
        at = equals + 1;
        if start < equals {
            let Some(length) = memchr2(b' ', b'\n', &bytes[at..]) else {
                break;
            };
            tally.add([&text[start..equals], &text[at..at + length]]);
            at += length;
        }
    }
    tally
}

pub fn identifiers(source: &str) -> Tally {
    const STARTS: u8 = 2;
    const CONTINUES: u8 = 1;
    static CLASSES: [u8; 256] = {
        let (mut classes, mut byte) = ([0; 256], 0_u8);
        while byte.is_ascii() {
            classes[byte as usize] = match byte {
                b'A'..=b'Z' | b'a'..=b'z' | b'_' => STARTS,
                b'0'..=b'9' => CONTINUES,
                _ => 0,
            };
            byte += 1;
        }
        classes
    };
    let class = |byte| CLASSES[usize::from(byte)];
    let (bytes, mut at, mut tally) = (source.as_bytes(), 0, Tally::default());
    loop {
        let start = end_of_run(bytes, at, |byte| class(byte) != STARTS);
        if start == bytes.len() {
            return tally;
        }
        at = end_of_run(bytes, start + 1, |byte| class(byte) != 0);
        tally.add([&source[start..at]]);
    }
}

pub fn doubled_words(prose: &str) -> Tally {
    let (bytes, mut at, mut tally) = (prose.as_bytes(), 0, Tally::default());
    loop {
        let start = end_of_run(bytes, at, |byte| byte != b' ') + 1;
        if start >= bytes.len() {
            return tally;
        }
        at = end_of_run(bytes, start, |byte| byte.is_ascii_lowercase());
        let word = &bytes[start..at];
        if let [b' ', next @ ..] = &bytes[at..]
            && word
                .first()
                .is_some_and(|first| next.first() == Some(first))
            && let Some([b' ' | b'.' | b',', ..]) = next.strip_prefix(word)
        {
            tally.add([&prose[start..at]]);
            at += word.len() + 2;
        }
    }
}

pub fn calls(source: &str) -> Tally {
    let (bytes, mut at, mut tally) = (source.as_bytes(), 0, Tally::default());
    while let Some(offset) = memchr(b'(', &bytes[at..]) {
        let open = at + offset;
        let start = start_of_name(bytes, at, open);
        at = open + 1;
        if start < open
            && let Some(length @ 1..) = closing_bracket(&bytes[at..])
        {
            tally.add([&source[start..open], &source[at..at + length]]);
            at += length + 1;
        }
    }
    tally
}

fn closing_bracket(bytes: &[u8]) -> Option<usize> {
    let mut depth = 1;
    memchr2_iter(b'(', b')', bytes).find(|&at| {
        depth += if bytes[at] == b'(' { 1 } else { -1 };
        depth == 0
    })
}
