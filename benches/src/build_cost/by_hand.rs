//! The same ten functions in plain Rust. The build benchmarks compile copies of this file.

use flipmatch::Value;

pub fn defined_name(form: &Value) -> Option<&Value> {
    let (head, rest) = form.as_pair()?;
    let (signature, body) = rest.as_pair()?;
    if head.is_symbol_named("define") && signature.is_list() && body.is_pair() && body.is_list() {
        return signature.car();
    }
    None
}

pub fn layer(pad: &Value) -> Option<&Value> {
    let (head, entries) = pad.as_pair()?;
    if !head.is_symbol_named("pad") || !entries.is_list() {
        return None;
    }
    entries.iter().find_map(|entry| {
        let (key, rest) = entry.as_pair()?;
        let (layer, end) = rest.as_pair()?;
        (key.is_symbol_named("layer") && end.is_nil()).then_some(layer)
    })
}

pub fn first_repeat(list: &Value) -> Option<&Value> {
    let mut rest = list.is_list().then_some(list)?;
    while let Some((first, later)) = rest.as_pair() {
        if later.iter().any(|other| other == first) {
            return Some(first);
        }
        rest = later;
    }
    None
}

pub fn swap_branches(form: &Value) -> Option<Value> {
    let mut parts = form.iter();
    let (head, condition) = (parts.next()?, parts.next()?);
    let (yes, no) = (parts.next()?, parts.next()?);
    let (not, rest) = condition.as_pair()?;
    let (test, end) = rest.as_pair()?;
    let fits = head.is_symbol_named("if") && not.is_symbol_named("not");
    (fits && end.is_nil() && parts.rest().is_nil())
        .then(|| [head, test, no, yes].into_iter().cloned().collect())
}

pub fn between(items: &[u8]) -> Option<usize> {
    let open = items.iter().position(|&item| item == b'(')?;
    items[open + 1..].iter().position(|&item| item == b')')
}

pub fn has_pair(items: &[u8]) -> bool {
    items.windows(2).any(|pair| pair[0] == pair[1])
}

pub fn rises(mut items: &[u8]) -> usize {
    let mut count = 0;
    while let [a, b, ..] = items {
        count += usize::from(a < b);
        items = &items[if a < b { 2 } else { 1 }..];
    }
    count
}

pub fn setting(line: &str) -> Option<(&str, &str)> {
    line.split_once('=')
}

pub fn request(line: &str) -> Option<&str> {
    let rest = line
        .strip_prefix("GET ")
        .or_else(|| line.strip_prefix("POST "))?;
    let (path, protocol) = rest.split_once(' ')?;
    protocol.starts_with("HTTP/").then_some(path)
}

pub fn version(line: &str) -> Option<(&str, &str)> {
    let (major, minor) = line.strip_prefix('v')?.split_once('.')?;
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    (is_number(major) && is_number(minor)).then_some((major, minor))
}
