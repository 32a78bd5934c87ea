//! Vectors, maps, `#+feature form` and every other datum that holds data but is not a list.
//!
//! Such a datum is *sealed*: `#(a b)` is the value `(MARK a b . END)`, where `MARK` is a symbol that
//! holds the text `#(`. No pattern for a proper list matches it, while equality, `#deep` and `free`
//! see what is inside. Both symbols have names that no file's symbol is given.

use flipmatch::Value;

use super::table::closing;

pub const END: &str = " …";

pub fn is_reserved(name: &str) -> bool {
    name.ends_with(END)
}

pub fn mark_name(opener: &str) -> String {
    [opener, END].concat()
}

pub fn end() -> Value {
    Value::symbol(END)
}

pub fn is_end(value: &Value) -> bool {
    value.is_symbol_named(END)
}

/// The text that `value` holds, if it is a mark.
pub fn opener(value: &Value) -> Option<&str> {
    let text = value.as_symbol()?.strip_suffix(END)?;
    (!text.is_empty()).then_some(text)
}

/// Whether `value` is a mark or an end.
pub fn is_seal(value: &Value) -> bool {
    value.as_symbol().is_some_and(is_reserved)
}

/// The text that `value` starts with, if it is sealed.
pub fn opener_of(value: &Value) -> Option<&str> {
    opener(value.car().filter(|_| !value.is_list())?)
}

pub fn is_sealed(value: &Value) -> bool {
    opener_of(value).is_some()
}

/// The closing bracket, or nothing after a prefix.
pub fn closer(opener: &str) -> &'static str {
    match opener.bytes().next_back().and_then(closing) {
        Some(b')') => ")",
        Some(b']') => "]",
        Some(_) => "}",
        None => "",
    }
}

/// What goes between an opener and the first datum: `#inst "…"`, but `#p"…"`.
pub fn spacer(opener: &str) -> &'static str {
    let is_word = opener.len() > 2 && opener.ends_with(|c: char| c.is_alphanumeric());
    let is_test = opener.len() > 3 && (opener.starts_with("#+") || opener.starts_with("#-"));
    if is_word || is_test { " " } else { "" }
}

/// A list's elements, and what follows its dot: an atom, or a sealed datum.
pub fn split(list: &Value) -> (impl Iterator<Item = &Value>, Option<&Value>) {
    let mut rest = list.iter();
    let mut count = 0;
    while !list.is_list() && (count == 0 || !is_sealed(rest.rest())) && rest.next().is_some() {
        count += 1;
    }
    let tail = (!list.is_list()).then(|| rest.rest());
    (list.iter().take(tail.map_or(list.len(), |_| count)), tail)
}

/// A list's elements and then its tail. For a sealed datum they start with its mark and end with its end.
pub fn parts(list: &Value) -> impl Iterator<Item = &Value> {
    let (elements, tail) = split(list);
    elements.chain(tail)
}

/// The elements of a list or a sealed datum, as its language counts them.
pub fn contents(value: &Value) -> impl Iterator<Item = &Value> {
    split(value).0.skip(usize::from(is_sealed(value)))
}

/// Whether the rest of a list is a datum, and not the rest of a sealed one.
pub fn is_datum(rest: &Value) -> bool {
    rest.is_list() || is_sealed(rest) || !split(rest).1.is_some_and(is_end)
}
