//! Ten everyday patterns. The build benchmarks compile copies of this file.

use flipmatch::{Value, find_all, flip, match_pat};

pub fn defined_name(form: &Value) -> Option<&Value> {
    match_pat!(form, (define (?name $) _ $) => name)
}

pub fn layer(pad: &Value) -> Option<&Value> {
    match_pat!(pad, (pad $ (layer ?layer) $) => layer)
}

pub fn first_repeat(list: &Value) -> Option<&Value> {
    match_pat!(list, ($ ?x $ ?x $) => x)
}

pub fn swap_branches(form: &Value) -> Option<Value> {
    flip!(form, (if (not ?test) ?yes ?no) => (if ?test ?no ?yes))
}

pub fn between(items: &[u8]) -> Option<usize> {
    match_pat!(items, [.., b'(', inside @ .., b')', ..] => inside.len())
}

pub fn has_pair(items: &[u8]) -> bool {
    match_pat!(items, [.., x, x, ..])
}

pub fn rises(items: &[u8]) -> usize {
    find_all!(items, [a, b, {if a < b}] => ()).count()
}

pub fn setting(line: &str) -> Option<(&str, &str)> {
    match_pat!(line, text(key @ $ "=" value @ $) => (key, value))
}

pub fn request(line: &str) -> Option<&str> {
    match_pat!(line, text(("GET" | "POST") " " path @ #break(" ") " HTTP/" $) => path)
}

pub fn version(line: &str) -> Option<(&str, &str)> {
    match_pat!(line, text("v" major @ #span('0'..='9') "." minor @ #span('0'..='9')) => (major, minor))
}
