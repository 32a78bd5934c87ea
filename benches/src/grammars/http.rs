//! The head of an HTTP request. Both sides check each byte of the method, target, names and values.

use std::fmt::Write as _;

use flipmatch::{match_pat, patterns};

use crate::harness::{pick, seeded};

/// The lengths of the parts, summed up in a way that depends on their order.
fn checksum(method: &[u8], target: &[u8], headers: impl Iterator<Item = (usize, usize)>) -> usize {
    headers.fold(method.len() << 8 ^ target.len(), |sum, (name, value)| {
        sum.rotate_left(5) ^ name << 8 ^ value
    })
}

patterns! {
    ws: [u8] = text(#many(#any(" \t")));
    newline: [u8] = text(#opt("\r") "\n");
    word: [u8] = text(#many1(#any('a'..='z' | 'A'..='Z' | '0'..='9' | "!#$%&'*+-.^_`|~")));
    value: [u8] = text(#opt(#any('!'..='~' | '\u{80}'..='\u{FF}') #many(#any(' '..='~' | "\t" | '\u{80}'..='\u{FF}'))));
    header: [u8] -> (&[u8], &[u8]) = text(name @ #word() ":" #ws() text @ #value() #newline()) => (name, text.trim_ascii_end());
    request: [u8] -> usize = text(
        method @ #word() " " target @ #many1(#any('!'..='~' | '\u{80}'..='\u{FF}')) " HTTP/1." #any("01") #newline()
        #many(headers @ #header()) #newline()
    ) => checksum(method, target, headers.iter().map(|(name, text)| (name.len(), text.len())));
}

pub fn ours(bytes: &[u8]) -> Option<usize> {
    match_pat!(bytes, text(sum @ #request() $) => sum)
}

pub fn by_httparse(bytes: &[u8]) -> Option<usize> {
    let mut room = [const { std::mem::MaybeUninit::uninit() }; 32];
    let mut request = httparse::Request::new(&mut []);
    request
        .parse_with_uninit_headers(bytes, &mut room)
        .ok()
        .filter(httparse::Status::is_complete)?;
    let headers = request
        .headers
        .iter()
        .map(|it| (it.name.len(), it.value.len()));
    Some(checksum(
        request.method?.as_bytes(),
        request.path?.as_bytes(),
        headers,
    ))
}

const HEADERS: [(&str, &str); 12] = [
    ("Host", "shop.example.org"),
    (
        "User-Agent",
        "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
    ),
    (
        "Accept",
        "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
    ),
    ("Accept-Language", "en-GB,en;q=0.5"),
    ("Accept-Encoding", "gzip, deflate, br"),
    ("Connection", "keep-alive"),
    (
        "Referer",
        "https://shop.example.org/catalogue/garden/tools?page=3",
    ),
    (
        "Cookie",
        "session=6f1d2c9b8a7e4d3c2b1a0f9e8d7c6b5a; theme=dark; basket=17%2C204%2C9913; seen=1",
    ),
    ("Cache-Control", "max-age=0"),
    ("Content-Length", "348"),
    ("If-None-Match", "\"5d8c72a5edda8\""),
    ("DNT", "1"),
];

pub fn requests() -> Vec<Vec<u8>> {
    let rng = &mut seeded();
    let request = |_| {
        let method = pick(rng, &["GET", "GET", "GET", "POST", "OPTIONS"]);
        let path = pick(
            rng,
            &[
                "/",
                "/static/site.css",
                "/catalogue/garden/tools/spades?sort=price&item=",
            ],
        );
        let mut text = format!("{method} {path}{} HTTP/1.1\r\n", rng.u32(..100_000));
        for (name, value) in HEADERS.iter().filter(|_| rng.usize(..4) > 0) {
            _ = write!(text, "{name}: {value}\r\n");
        }
        (text + "\r\n").into_bytes()
    };
    (0..1000).map(request).collect()
}
