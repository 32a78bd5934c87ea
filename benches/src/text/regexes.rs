//! `regex` and `fancy-regex`, each through the quickest call that gives the captures. Expressions
//! are compiled outside the timed passes, and `regex` reuses one set of capture slots.

use std::array::from_fn;

use anyhow::Result;
use regex::{CaptureLocations, Regex};

use crate::harness::Tally;

type Text = &'static String;

fn group<'t>(text: &'t str, slots: &CaptureLocations, index: usize) -> Option<&'t str> {
    slots.get(index).map(|(start, end)| &text[start..end])
}

/// The groups of one match.
pub fn fields<const N: usize>(
    pattern: &str,
) -> Result<impl FnMut(Text) -> Option<[&'static str; N]> + use<N>> {
    let regex = Regex::new(pattern)?;
    let mut slots = regex.capture_locations();
    Ok(move |line: Text| {
        regex.captures_read(&mut slots, line)?;
        Some(from_fn(|index| {
            group(line, &slots, index + 1).unwrap_or("")
        }))
    })
}

/// Group 1 or 2 of each of a row of matches. Anchored, they need no search.
pub fn tokens(pattern: &str) -> Result<impl FnMut(Text) -> Tally + use<>> {
    let regex = Regex::new(pattern)?;
    let mut slots = regex.capture_locations();
    Ok(move |text: Text| {
        let (mut rest, mut tally) = (text.as_str(), Tally::default());
        while let Some(token) = regex.captures_read(&mut slots, rest) {
            let field = group(rest, &slots, 1).or_else(|| group(rest, &slots, 2));
            tally.add([field.unwrap_or("")]);
            rest = &rest[token.end()..];
        }
        tally
    })
}

/// The groups of every match.
pub fn captures<const N: usize>(pattern: &str) -> Result<impl FnMut(Text) -> Tally + use<N>> {
    let regex = Regex::new(pattern)?;
    let mut slots = regex.capture_locations();
    Ok(move |text: Text| {
        let (mut at, mut tally) = (0, Tally::default());
        while let Some(found) = regex.captures_read_at(&mut slots, text, at) {
            tally.add::<N>(from_fn(|index| {
                group(text, &slots, index + 1).unwrap_or("")
            }));
            at = found.end();
        }
        tally
    })
}

/// Every match, whole.
pub fn matches(pattern: &str) -> Result<impl FnMut(Text) -> Tally + use<>> {
    let regex = Regex::new(pattern)?;
    Ok(move |text: Text| {
        regex
            .find_iter(text)
            .map(|found| [found.as_str()])
            .collect()
    })
}

/// Seeking skips ahead with an automaton before the backtracker starts.
fn fancy(pattern: &str) -> Result<fancy_regex::Regex> {
    Ok(fancy_regex::RegexBuilder::new(pattern).seek(true).build()?)
}

fn fancy_groups<'t, const N: usize>(groups: &fancy_regex::Captures<'t, str>) -> [&'t str; N] {
    from_fn(|index| groups.get(index + 1).map_or("", |group| group.as_str()))
}

pub fn fancy_fields<const N: usize>(
    pattern: &str,
) -> Result<impl FnMut(Text) -> Option<[&'static str; N]> + use<N>> {
    let regex = fancy(pattern)?;
    Ok(move |line: Text| Some(fancy_groups(&regex.captures(line.as_str()).ok()??)))
}

pub fn fancy_tokens(pattern: &str) -> Result<impl FnMut(Text) -> Tally + use<>> {
    let regex = fancy(pattern)?;
    Ok(move |text: Text| {
        let (mut rest, mut tally) = (text.as_str(), Tally::default());
        while let Ok(Some(groups)) = regex.captures(rest) {
            let field = groups.get(1).or_else(|| groups.get(2));
            tally.add([field.map_or("", |field| field.as_str())]);
            rest = &rest[groups[0].len()..];
        }
        tally
    })
}

pub fn fancy_captures<const N: usize>(pattern: &str) -> Result<impl FnMut(Text) -> Tally + use<N>> {
    let regex = fancy(pattern)?;
    Ok(move |text: Text| {
        let matches = regex.captures_iter(text.as_str()).map_while(Result::ok);
        matches.map(|groups| fancy_groups::<N>(&groups)).collect()
    })
}

pub fn fancy_matches(pattern: &str) -> Result<impl FnMut(Text) -> Tally + use<>> {
    let regex = fancy(pattern)?;
    Ok(move |text: Text| {
        let matches = regex.find_iter(text.as_str()).map_while(Result::ok);
        matches.map(|found| [found.as_str()]).collect()
    })
}
