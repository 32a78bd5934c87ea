//! Atoms and names, spelled so that Rust's lexer and the macros read them as they are meant.

use flipmatch::Value;

const OPERATORS: [&str; 10] = ["+", "-", "*", "/", "%", "^", "=", "<", ">", "<="];

/// Rust's keywords, and the prelude's names that a `let` cannot bind.
const RESERVED: &str = "_ Err None Ok Self Some abstract as async await become box break const \
    continue crate do dyn else enum extern false final fn for gen if impl in let loop macro match \
    mod move mut override priv pub ref return self static struct super trait true try type typeof \
    unsafe unsized use virtual where while yield";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// A whole pattern or format.
    Alone,
    First,
    Later,
    /// After `$`, which would take a number as its length.
    AfterGap,
    /// After a dot.
    Tail,
}

impl Place {
    pub fn at(index: usize) -> Self {
        if index == 0 { Self::First } else { Self::Later }
    }
}

pub(super) fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

pub(super) fn is_reserved(word: &str) -> bool {
    RESERVED.split(' ').any(|reserved| reserved == word)
}

/// No two names give the same identifier.
pub(super) fn identifier(name: &str) -> String {
    if is_word(name) && !name.ends_with('_') && !is_reserved(name) {
        return name.to_owned();
    }
    let spell = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ => format!("_{:06x}", u32::from(c)),
    };
    name.chars().map(spell).collect::<String>() + "_"
}

pub(super) fn label(name: &str) -> String {
    if name == "transform" {
        format!("{name}_")
    } else {
        identifier(name)
    }
}

/// The method for a host function, which must not hide one of `Rules`.
pub(super) fn method(name: &str) -> String {
    let is_taken = ["apply", "normalize"].contains(&name);
    if is_taken {
        format!("{name}_")
    } else {
        identifier(name)
    }
}

/// A number as a Rust expression of the type that a `Value` holds.
pub(super) fn number(value: &Value) -> Option<String> {
    Some(match (value.as_int(), value.as_float()) {
        (Some(n), _) if i32::try_from(n).is_ok() => n.to_string(),
        (Some(n), _) => format!("{n}_i64"),
        (_, Some(x)) if x.is_nan() => "f64::NAN".to_owned(),
        (_, Some(f64::INFINITY)) => "f64::INFINITY".to_owned(),
        (_, Some(f64::NEG_INFINITY)) => "f64::NEG_INFINITY".to_owned(),
        (_, x) => format!("{:?}", x?),
    })
}

/// An element of a pattern or format.
pub(super) fn atom(value: &Value, place: Place) -> String {
    if let Some(number) = number(value) {
        // First in a list, `-1` is the symbol `-` and a number.
        let is_misread = number.starts_with('f')
            || place == Place::AfterGap
            || place == Place::First && number.starts_with('-');
        return if is_misread {
            format!("{{{number}}}")
        } else {
            number.replace("_i64", "")
        };
    }
    let Some(name) = value.as_symbol() else {
        return value
            .as_str()
            .map_or_else(|| "()".to_owned(), |text| format!("{text:?}"));
    };
    let is_words = name.split('-').all(|word| is_word(word) && word != "_");
    let is_bare = match place {
        Place::First => is_words || OPERATORS.contains(&name),
        Place::Later | Place::AfterGap => is_words,
        Place::Alone => {
            is_words && !is_reserved(name) && !["text", "transform", "with"].contains(&name)
        }
        Place::Tail => false,
    };
    if is_bare {
        name.to_owned()
    } else {
        format!("{name:?}sym")
    }
}
