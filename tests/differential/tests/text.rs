//! Random text patterns, compiled by the macros.

use std::ops::Range;

use flipmatch::match_pat;
use flipmatch_differential::convert::{Show, make};
use flipmatch_differential::helpers::shown;
use flipmatch_differential::{SEED, subjects_of};
use flipmatch_model::case::{Arm, Body, Case, Guard, Usage};
use flipmatch_model::generate::Suite;
use flipmatch_model::naive::outcome;
use flipmatch_model::pattern::{Arg, Pat};
use flipmatch_model::print::{name, regex};
use flipmatch_model::term::{Notation, Term};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

flipmatch_differential::cases!("Text.rs");

const FORMS: &str =
    "match_pat! parse! match_all! find_all! flip! flip_repeat! replace! replace_all! patterns!
    $! #len( #longest( #. #.. #- #0 #{ {.. {if {let {do {while {retry is_some #or(
    #and( #not( #opt( #many( #many1( #arbno( #each( #limit( #fence( #abort( #with( #d0(
    -> #any( #notany( #span( #break( #breakx( #tab( #rtab( #pos( #rpos( #bal( #cursor(
    #find( #look( #move(- #step( ..= Vec<u8> é 😀 #repeat( #sep( #sep1( #ahead( #not_ahead(
    #behind( #not_behind( #within( #expect( #word_edge( #nocase(";

#[test]
fn the_macros_agree_with_the_naive_search() {
    flipmatch_differential::check(Suite::Text, CASES, FORMS);
}

#[test]
fn steps_stay_within_the_stated_bound() {
    let explained = include!(concat!(env!("OUT_DIR"), "/TextBounds.rs"));
    flipmatch_differential::check_bounds(Suite::Text, CASES, explained);
}

enum Peer {
    Plain(regex::bytes::Regex),
    Fancy(fancy_regex::Regex),
}

impl Peer {
    fn new(source: &str, pattern: &Pat, notation: Notation) -> Option<Self> {
        if !pattern.contains(&|pat| matches!(pat, Pat::Peek(_))) {
            let regex = regex::bytes::Regex::new(source);
            return Some(Self::Plain(regex.expect("the translation is valid")));
        }
        let fancy = || fancy_regex::Regex::new(source).expect("the translation is valid");
        (notation == Notation::Str).then(fancy).map(Self::Fancy)
    }

    /// The next match and its groups of these names, unless the search takes too long.
    #[expect(clippy::option_option, reason = "giving up is not finding nothing")]
    fn find(&self, text: &[u8], at: usize, names: &[String]) -> Option<Option<Vec<Range<usize>>>> {
        let groups = |whole, group: &dyn Fn(&str) -> Option<Range<usize>>| {
            let parts = names.iter().map(|name| group(name));
            [whole].into_iter().chain(parts).flatten().collect()
        };
        Some(match self {
            Self::Plain(regex) => regex.captures_at(text, at).map(|found| {
                groups(found.get(0).map(|it| it.range()), &|name| {
                    Some(found.name(name)?.range())
                })
            }),
            Self::Fancy(regex) => {
                let text = std::str::from_utf8(text).ok()?;
                regex.captures_from_pos(text, at).ok()?.map(|found| {
                    groups(found.get(0).map(|it| it.range()), &|name| {
                        Some(found.name(name)?.range())
                    })
                })
            }
        })
    }
}

/// The results of a regular case, from `regex` or, if it looks around, `fancy-regex`.
fn by_regex(case: &Case) -> Option<impl Fn(&Term) -> Option<Vec<Term>>> {
    let [
        Arm {
            pattern,
            guard: Guard::None,
            body,
            ..
        },
    ] = &case.arms[..]
    else {
        return None;
    };
    let source = regex(pattern, case.notation)?;
    let source = match case.usage {
        Usage::First => format!("^{source}$"),
        Usage::FindAll => source,
        _ => return None,
    };
    let names = match body {
        Body::None => None,
        Body::Show(args) => {
            let named = |arg: &Arg| {
                if let Arg::Name(var) = arg {
                    Some(name(*var))
                } else {
                    None
                }
            };
            Some(args.iter().map(named).collect::<Option<Vec<_>>>()?)
        }
        _ => return None,
    };
    let notation = case.notation;
    let regex = Peer::new(&source, pattern, notation)?;
    let term = move |bytes: &[u8]| match notation {
        Notation::Str => std::str::from_utf8(bytes)
            .expect("no character is split")
            .show(),
        _ => bytes.show(),
    };
    Some(move |subject: &Term| {
        let is_str = notation == Notation::Str;
        let text = if is_str {
            make::<String>(subject).into_bytes()
        } else {
            make(subject)
        };
        let (mut results, mut at) = (Vec::new(), 0);
        // Not `captures_iter`, which drops an empty match right after another match.
        let splits = |at: usize| is_str && std::str::from_utf8(&text[at..]).is_err();
        while let Some(from) = (at..=text.len()).find(|&from| !splits(from)) {
            let Some(groups) = regex.find(&text, from, names.as_deref().unwrap_or_default())?
            else {
                break;
            };
            at = groups[0].end + usize::from(groups[0].is_empty());
            if !splits(groups[0].start) {
                let values = Term::list(groups[1..].iter().map(|group| term(&text[group.clone()])));
                results.push(match names {
                    Some(_) => shown(&[&0_usize, &values]),
                    None => Term::list([]),
                });
            }
        }
        Some(results)
    })
}

#[test]
fn regular_patterns_agree_with_the_regex_crate() {
    let mut regular = 0;
    for &(index, compiled) in CASES {
        let case = Suite::Text.case(SEED, index);
        let Some(by_regex) = by_regex(&case) else {
            continue;
        };
        regular += 1;
        for subject in subjects_of(&case, index) {
            // Where the naive search gives up, a backtracking peer takes as long.
            let looks = case.arms[0]
                .pattern
                .contains(&|pat| matches!(pat, Pat::Peek(_)));
            if looks && outcome(&case, &subject).is_none() {
                continue;
            }
            let Some(expected) = by_regex(&subject) else {
                continue;
            };
            assert_eq!(
                compiled(&subject),
                expected,
                "case {index}: {}\nsubject: {subject:?}",
                case.source()
            );
        }
    }
    println!("{regular} regular cases");
    assert!(
        regular >= CASES.len() / 20,
        "only {regular} cases are regular"
    );
}

fn class(source: &str) -> ClassUnicode {
    match regex_syntax::parse(source).unwrap().into_kind() {
        HirKind::Class(Class::Unicode(class)) => class,
        other => panic!("{other:?} is no class"),
    }
}

fn members(class: &ClassUnicode) -> impl Iterator<Item = char> {
    class.iter().flat_map(|range| range.start()..=range.end())
}

/// Over the characters that the peer's version of Unicode has.
#[test]
fn word_characters_are_those_of_the_regex_crate() {
    let is_word = |it: char| match_pat!(it.encode_utf8(&mut [0; 4]), text(#word_edge() _));
    assert_eq!(members(&class(r"\w")).find(|&it| !is_word(it)), None);
    assert_eq!(
        members(&class(r"[\p{Assigned}--\w--\p{Co}]")).find(|&it| is_word(it)),
        None
    );
}

#[test]
fn cases_are_those_of_the_regex_crate() {
    let letters = class(r"[\p{Cased}\p{Changes_When_Casefolded}]");
    let all: String = members(&letters).collect();
    for character in members(&letters) {
        let mut cases = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
        cases.case_fold_simple();
        let mut listed = flipmatch_syntax::tree::case::cases(character)
            .members()
            .collect::<Vec<_>>();
        listed.retain(|&case| all.contains(case));
        assert_eq!(listed, members(&cases).collect::<Vec<_>>());
        let mapped = character.to_uppercase().chain(character.to_lowercase());
        for other in members(&cases).chain(mapped).filter(|&it| all.contains(it)) {
            let (text, is_case) = (other.to_string(), listed.contains(&other));
            assert_eq!(
                match_pat!(text, text(#nocase({character}))),
                is_case,
                "{character} {other}"
            );
            assert_eq!(
                match_pat!(text, text(#nocase(#any({character})))),
                is_case,
                "{character} {other}"
            );
        }
    }
}
