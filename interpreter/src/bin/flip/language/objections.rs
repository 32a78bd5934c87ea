//! What a language's own reader asks of a form beyond its brackets, and a rewrite could upset.

use std::collections::HashSet;

use flipmatch::Value;

use super::sealed::{self, contents, opener_of};

/// `form` and all that is inside it, in the order of the text.
fn preorder(form: &Value) -> impl Iterator<Item = &Value> {
    let mut waiting = vec![form];
    std::iter::from_fn(move || {
        let value = waiting.pop()?;
        if value.is_pair() {
            let first = waiting.len();
            waiting.extend(sealed::parts(value).filter(|part| !sealed::is_seal(part)));
            waiting[first..].reverse();
        }
        Some(value)
    })
}

fn first_objection(form: &Value, to: fn(&Value) -> Option<&'static str>) -> Option<String> {
    preorder(form).find_map(to).map(str::to_owned)
}

fn is_prefixed(value: &Value, prefixes: &[&str]) -> bool {
    opener_of(value).is_some_and(|opener| prefixes.contains(&opener))
}

/// Each `#1#` follows the one `#1=`.
pub fn labels(form: &Value) -> Option<String> {
    let number = |text: &str, end| {
        text.strip_prefix('#')?
            .strip_suffix(end)?
            .parse::<u64>()
            .ok()
    };
    let mut defined = HashSet::new();
    preorder(form).find_map(|value| {
        if let Some(label) = opener_of(value).and_then(|opener| number(opener, '=')) {
            return (!defined.insert(label)).then(|| format!("`#{label}=` would stand twice"));
        }
        let label = number(value.as_symbol()?, '#')?;
        (!defined.contains(&label))
            .then(|| format!("`#{label}#` would have no `#{label}=` before it"))
    })
}

pub fn scheme(form: &Value) -> Option<String> {
    let objection = first_objection(form, |value| {
        let is_byte = |it: &Value| it.as_int().is_some_and(|n| (0..256).contains(&n));
        let is_entry = |it: &Value| it.is_pair() && !sealed::is_sealed(it);
        match opener_of(value)? {
            "#u8(" | "#vu8(" if !contents(value).all(is_byte) => {
                Some("a bytevector would hold what is no byte")
            }
            opener if opener.starts_with("#hash") && !contents(value).all(is_entry) => {
                Some("a hash table would hold what is no pair")
            }
            _ => None,
        }
    });
    objection.or_else(|| labels(form))
}

pub fn common_lisp(form: &Value) -> Option<String> {
    let objection = first_objection(form, |value| {
        let is_splice = |it: &Value| is_prefixed(it, &[",@", ",."]);
        let (first, tail) = (contents(value).next(), sealed::split(value).1);
        match opener_of(value) {
            Some("`") if first.is_some_and(is_splice) => Some("`,@` would follow a backquote"),
            Some("#p")
                if first.is_some_and(|it| it.as_str().is_none() && !sealed::is_sealed(it)) =>
            {
                Some("`#p` would have no string after it")
            }
            Some("#c(") if value.len() != 3 || contents(value).any(Value::is_list) => {
                Some("`#c` would not have two numbers after it")
            }
            None if value.is_pair() && tail.is_some_and(is_splice) => {
                Some("`,@` would follow a dot")
            }
            None if value.as_float().is_some_and(|x| x.abs() > f32::MAX.into()) => {
                Some("a float would be too large for a single-float")
            }
            _ => None,
        }
    });
    objection
        .or_else(|| stray_comma(form))
        .or_else(|| labels(form))
}

fn stray_comma(form: &Value) -> Option<String> {
    let mut waiting = vec![(form, 0_usize)];
    while let Some((value, backquotes)) = waiting.pop() {
        let inside = match opener_of(value) {
            Some("`") => Some(backquotes + 1),
            Some("," | ",@" | ",.") => backquotes.checked_sub(1),
            _ => Some(backquotes),
        };
        let Some(inside) = inside else {
            return Some("a comma would be outside its backquote".to_owned());
        };
        let lists = sealed::parts(value).filter(|part| part.is_pair());
        waiting.extend(lists.map(|part| (part, inside)));
    }
    None
}

/// In Common Lisp and Emacs Lisp, `(unquote x)` is a call and no comma. `meant` is the new form as the
/// pattern sees it, and `old` and `new` are as the language reads them.
pub fn spelled_out_mark(meant: &Value, old: &Value, new: &Value) -> Option<String> {
    let count = |form: &Value, word: &str| {
        let words = preorder(form).filter(|it| it.is_symbol_named(word));
        words.count()
    };
    if count(meant, "quasiquote") == 0 {
        return None;
    }
    let marks = [
        ("quasiquote", "`"),
        ("unquote", ","),
        ("unquote-splicing", ",@"),
    ];
    let (word, mark) = marks
        .into_iter()
        .find(|(word, _)| count(new, word) > count(old, word))?;
    Some(format!(
        "`{word}` would be written as a word, which is a plain symbol here; in the format, write {mark}?x for ({word} ?x)"
    ))
}

pub fn clojure(form: &Value) -> Option<String> {
    first_objection(form, |value| {
        let Some(opener) = opener_of(value) else {
            let is_invalid = value.as_symbol().is_some_and(|it| !is_clojure_token(it));
            return is_invalid.then_some("an atom would be neither a number nor a symbol");
        };
        let items: Vec<_> = contents(value).collect();
        let is_conditional = |it: &&Value| is_prefixed(it, &["#?(", "#?@("]);
        let is_bare_of_metadata = |it: &Value| {
            let is_constant = |name: &str| {
                name.starts_with([':', '\\']) || ["nil", "true", "false"].contains(&name)
            };
            it.is_number() || it.as_str().is_some() || it.as_symbol().is_some_and(is_constant)
        };
        match (opener, &items[..]) {
            ("#{", _) => has_repeat(items.iter()).then_some("a set would hold an element twice"),
            _ if opener.ends_with('{') && items.iter().any(is_conditional) => None,
            _ if opener.ends_with('{') && items.len() % 2 == 1 => {
                Some("a map would have a key with no value")
            }
            _ if opener.ends_with('{') => {
                has_repeat(items.iter().step_by(2)).then_some("a map would hold a key twice")
            }
            ("^" | "#^", [data, target]) if data.is_number() || is_bare_of_metadata(target) => {
                Some("metadata would be on what cannot hold it")
            }
            ("#", [body]) if !body.is_list() => {
                Some("the list of a `#(…)` would become what is no list")
            }
            ("#", [body]) if preorder(body).any(|it| is_prefixed(it, &["#"])) => {
                Some("one `#(…)` would be inside another")
            }
            ("`", [body]) if is_prefixed(body, &["~@"]) => Some("`~@` would follow a backquote"),
            _ => None,
        }
    })
}

/// No two regular expressions or `#(…)` are equal.
fn has_repeat<'v>(keys: impl Iterator<Item = &'v &'v Value>) -> bool {
    let is_unique = |key: &Value| {
        is_prefixed(key, &["#"]) || key.as_symbol().is_some_and(|it| it.starts_with("#\""))
    };
    let mut seen = HashSet::new();
    keys.filter(|key| !is_unique(key))
        .any(|key| !seen.insert(*key))
}

fn is_clojure_token(name: &str) -> bool {
    let unsigned = name.strip_prefix(['+', '-']).unwrap_or(name);
    if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
        let is_decimal = |part: &str| part.parse::<f64>().is_ok();
        let has_radix = unsigned.starts_with("0x") || unsigned.contains(['r', 'R']);
        has_radix
            || unsigned
                .trim_end_matches(['N', 'M'])
                .split('/')
                .all(is_decimal)
    } else {
        name.starts_with(['\\', '#']) || !name.ends_with(':')
    }
}
