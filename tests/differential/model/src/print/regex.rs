//! Regular text patterns in the syntax of the `regex` crate.

use super::name;
use crate::pattern::{Count, Direction, Pat, Repetition, Times};
use crate::term::{Notation, Term};

/// The same pattern, unanchored, with a group for each name; `None` if it is not regular.
/// One that looks ahead or behind needs `fancy-regex`.
#[must_use]
pub fn regex(pat: &Pat, notation: Notation) -> Option<String> {
    let all = |all: &[Pat], between: &str| {
        let parts = all
            .iter()
            .map(|pat| regex(pat, notation))
            .collect::<Option<Vec<_>>>()?;
        Some(format!("(?:{})", parts.join(between)))
    };
    let names = |pat: &Pat| pat.contains(&|it| matches!(it, Pat::Bind(..)));
    let flags = if notation == Notation::Bytes {
        "s-u"
    } else {
        "s"
    };
    let class = |sign: &str, set: &[char]| {
        let fits = |letter: &&char| notation == Notation::Str || u8::try_from(**letter).is_ok();
        let members: String = set
            .iter()
            .filter(fits)
            .map(|&letter| escape(letter))
            .collect();
        (!members.is_empty()).then(|| format!("(?{flags}:[{sign}{members}])"))
    };
    match pat {
        Pat::Any => Some(format!("(?{flags}:.)")),
        Pat::Gap => Some(format!("(?{flags}:.*?)")),
        Pat::Longest => Some(format!("(?{flags}:.*)")),
        Pat::Len(Count::Fixed(length)) => Some(format!("(?{flags}:.{{{length}}})")),
        Pat::Step(by) => Some(format!("(?{flags}:.{{{by}}})*?")),
        Pat::OneOf(set) => class("", set),
        Pat::NoneOf(set) => class("^", set),
        Pat::Text(text) => {
            let letter = |atom: &Term| {
                if let Term::Atom(letter) = atom {
                    class("", &[*letter])
                } else {
                    None
                }
            };
            notation.encode(text).iter().map(letter).collect()
        }
        Pat::List(..) if repeats_a_name(pat) => None,
        Pat::List(parts, None) | Pat::Seq(parts) | Pat::Bare(parts) => all(parts, ""),
        Pat::Bind(var, inner) => Some(format!("(?<{}>{})", name(*var), regex(inner, notation)?)),
        // A regular expression collects nothing, and has each name once.
        Pat::Or(_) | Pat::Either(..) | Pat::Repeat(..) | Pat::Rounds(_) if names(pat) => None,
        Pat::Or(parts) | Pat::Either(parts, _) => all(parts, "|"),
        Pat::Rounds(rounds) => {
            let body = format!("(?:{})", regex(&rounds.body, notation)?);
            Some(match (&rounds.times, &rounds.separator) {
                (Times::AtLeast(Count::Fixed(least)), Some(separator)) => {
                    let separator = regex(separator, notation)?;
                    format!("(?:{body}(?:{separator}{body})*){{{least},1}}")
                }
                (Times::Exactly(Count::Fixed(count)), _) => format!("{body}{{{count}}}"),
                (Times::AtLeast(Count::Fixed(least)), _) => format!("{body}{{{least},}}"),
                (Times::Between(Count::Fixed(least), Count::Fixed(most)), _) => {
                    format!("{body}{{{least},{most}}}")
                }
                _ => return None,
            })
        }
        Pat::Peek(peek) => {
            let back = if peek.direction == Direction::Behind {
                "<"
            } else {
                ""
            };
            let sign = if peek.is_negated { "!" } else { "=" };
            // `fancy-regex` may come back into a lookahead for other groups; `#ahead` does not.
            Some(format!(
                "(?>(?{back}{sign}{}))",
                regex(&peek.inner, notation)?
            ))
        }
        Pat::WordEdge => Some(format!(r"(?{flags}:\b)")),
        Pat::NoCase(inner) => Some(format!("(?i:{})", regex(inner, notation)?)),
        Pat::Expect(inner) => regex(inner, notation),
        Pat::Repeat(kind, body, _) => {
            let times = match kind {
                Repetition::Opt => "?",
                Repetition::Many => "*",
                Repetition::Many1 => "+",
                Repetition::Arbno => "*?",
            };
            Some(all(body, "")? + times)
        }
        _ => None,
    }
}

fn repeats_a_name(whole: &Pat) -> bool {
    whole.contains(&|one| {
        let Pat::Bind(var, _) = one else { return false };
        whole.contains(&|other| {
            !std::ptr::eq(one, other) && matches!(other, Pat::Bind(same, _) if same == var)
        })
    })
}

/// In the short form, which without Unicode means a byte.
fn escape(letter: char) -> String {
    u8::try_from(letter).map_or_else(|_| letter.to_string(), |byte| format!("\\x{byte:02X}"))
}
