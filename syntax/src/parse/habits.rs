//! What people write out of habit, from regular expressions or from `match`, and how it is spelled here.
//!
//! None of it is part of a text or slice pattern, so the parser asks only once it has failed.

use super::{Bracket, CURLY, Tokens};
use crate::tree::Notation;
use crate::{Checked, Host};

const ANCHOR: &str = "a pattern matches the whole subject, so it needs no anchor; remove the `^`, or in `find_all!` on text write `#pos(0)`";
const GUARD: &str = "a test inside a pattern is an element of its own; write `{if …}`, or put the `if` after the whole pattern";

/// Refuses the next token if it is a known habit.
pub fn refuse_habit<H: Host>(tokens: &H::Tokens<'_>, notation: Notation) -> Checked<(), H> {
    let is_text = notation == Notation::Text;
    let at_word = |word| tokens.clone().eat_word(word);
    let repetition =
        |sign, form| format!("repetition is a form; in place of `p{sign}`, write `{form}`");
    let message = match () {
        () if tokens.at("*") => repetition("*", "#many(p)"),
        () if tokens.at("+") => repetition("+", "#many1(p)"),
        () if !is_text && at_marked_name::<H>(tokens) => {
            "a name in a Rust pattern has no `?`; remove it".into()
        }
        () if tokens.at("?") => repetition("?", "#opt(p)"),
        () if at_counts::<H>(tokens) => repetition("{2,4}", "#repeat(2..=4, p)"),
        () if tokens.at("^") => ANCHOR.into(),
        () if at_word("if") => GUARD.into(),
        () if tokens.at("...") => "a gap is `..`, with two dots".into(),
        () if tokens.at("!") => {
            "`!` does not negate; write `#not(p)` for one element that `p` does not match".into()
        }
        () if is_text && tokens.at(".") => {
            "one character is `_`, any text is `$`, and a full stop is `\".\"`".into()
        }
        () if is_text && tokens.at(":") => {
            "a name is bound with `@`; write `name @ pattern`".into()
        }
        () if is_text && tokens.at(",") => {
            "the elements of a text pattern stand side by side; remove the comma, or write `\",\"`"
                .into()
        }
        () if is_text && tokens.opens(Bracket::Square).is_some() => {
            "one character of a set is `#any( … )`, as in `#any('a'..='z' | '_')`".into()
        }
        () => return Ok(()),
    };
    tokens.error(message)
}

/// Whether `?x` comes next, as the list notation spells a name.
fn at_marked_name<H: Host>(tokens: &H::Tokens<'_>) -> bool {
    let mut ahead = tokens.clone();
    ahead.eat("?") && ahead.word().is_some()
}

/// Whether `{2,}` or `{2,4}` comes next.
fn at_counts<H: Host>(tokens: &H::Tokens<'_>) -> bool {
    let mut are_counts = false;
    if tokens.opens(Bracket::Curly).is_some() {
        let _ = tokens.clone().within(CURLY, |inside| {
            are_counts = inside.eat_integer() && inside.at(",");
            Ok(())
        });
    }
    are_counts
}

/// As [`refuse_habit`], inside a set of characters.
pub(super) fn refuse_habit_in_set<H: Host>(tokens: &H::Tokens<'_>) -> Checked<(), H> {
    if tokens.at("^") || tokens.at("!") {
        tokens.error("a set is not negated; `#notany` and `#break` take the characters outside it")
    } else if tokens.at("-") || tokens.opens(Bracket::Square).is_some() {
        tokens.error("a range in a set is written `'a'..='z'`, and `|` joins it to others")
    } else {
        Ok(())
    }
}
