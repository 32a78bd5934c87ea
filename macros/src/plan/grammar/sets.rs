//! What is known of a set of characters before the program runs.

use crate::tree::Set;
use crate::tree::chars::CharSet;
use crate::tree::code::Code;

/// A set lies between these two.
pub struct Bounds {
    pub least: CharSet,
    pub most: CharSet,
}

pub fn everything() -> CharSet {
    CharSet::default().complement()
}

pub fn past_ascii() -> CharSet {
    CharSet::starting_with(0x80)
}

pub fn without(set: &CharSet, others: &CharSet) -> CharSet {
    set.complement().union(others).complement()
}

pub fn bounds(set: &Set) -> Bounds {
    let listed = Bounds {
        least: set.listed.clone(),
        most: set.listed.clone(),
    };
    set.computed.iter().fold(listed, |all, code| {
        let more = of_standard_test(code).unwrap_or_else(|| Bounds {
            least: CharSet::default(),
            most: everything(),
        });
        Bounds {
            least: all.least.union(&more.least),
            most: all.most.union(&more.most),
        }
    })
}

/// For `{char::is_alphabetic}` and its kin.
fn of_standard_test(code: &Code) -> Option<Bounds> {
    let path = code.tokens.to_string().replace(' ', "");
    let name = path.strip_prefix("char::is_")?;
    let test: fn(char) -> bool = match name {
        "ascii_alphabetic" | "alphabetic" => |it| it.is_ascii_alphabetic(),
        "ascii_alphanumeric" | "alphanumeric" => |it| it.is_ascii_alphanumeric(),
        "ascii_digit" | "numeric" => |it| it.is_ascii_digit(),
        "ascii_hexdigit" => |it| it.is_ascii_hexdigit(),
        "ascii_lowercase" | "lowercase" => |it| it.is_ascii_lowercase(),
        "ascii_uppercase" | "uppercase" => |it| it.is_ascii_uppercase(),
        "ascii_punctuation" => |it| it.is_ascii_punctuation(),
        "ascii_whitespace" => |it| it.is_ascii_whitespace(),
        "whitespace" => char::is_whitespace,
        _ => return None,
    };
    let least: CharSet = ('\0'..='\x7F').filter(|&it| test(it)).collect();
    let wide_blanks = || {
        ('\u{80}'..='\u{3000}')
            .filter(|it| it.is_whitespace())
            .collect()
    };
    let most = match name {
        _ if name.starts_with("ascii") => least.clone(),
        "whitespace" => least.union(&wide_blanks()),
        _ => least.union(&without(&past_ascii(), &wide_blanks())),
    };
    Some(Bounds { least, most })
}

pub fn ascii_word() -> CharSet {
    ('0'..='z')
        .filter(|&it| it.is_ascii_alphanumeric() || it == '_')
        .collect()
}

/// All that may equal an ASCII character if case is ignored.
pub fn either_case(byte: u8) -> CharSet {
    let both: CharSet = [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()]
        .into_iter()
        .map(char::from)
        .collect();
    // The Kelvin sign and the long s.
    if b"kKsS".contains(&byte) {
        both.union(&past_ascii())
    } else {
        both
    }
}
