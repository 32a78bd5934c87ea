//! Random text patterns, compiled by the macros.

use flipmatch_differential::convert::{Show, make};
use flipmatch_differential::helpers::shown;
use flipmatch_differential::{SEED, subjects_of};
use flipmatch_model::case::{Arm, Body, Case, Guard, Usage};
use flipmatch_model::generate::Suite;
use flipmatch_model::pattern::Arg;
use flipmatch_model::print::{name, regex};
use flipmatch_model::term::{Notation, Term};
use regex::bytes::Regex;

flipmatch_differential::cases!("Text.rs");

const FORMS: &str =
    "match_pat! match_all! find_all! flip! flip_repeat! replace! replace_all! patterns!
    $! #len( #longest( #. #.. #- #0 #{ {.. {if {let {do {while {retry is_some #or(
    #and( #not( #opt( #many( #many1( #arbno( #each( #limit( #fence( #abort( #with( #d0(
    -> #any( #notany( #span( #break( #breakx( #tab( #rtab( #pos( #rpos( #bal( #cursor(
    #find( #look( #move(- #step( ..= Vec<u8> é 😀";

#[test]
fn the_macros_agree_with_the_naive_search() {
    flipmatch_differential::check(Suite::Text, CASES, FORMS);
}

/// The results of a regular case, from the `regex` crate.
fn by_regex(case: &Case) -> Option<impl Fn(&Term) -> Vec<Term>> {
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
    let (regex, notation) = (
        Regex::new(&source).expect("the translation is valid"),
        case.notation,
    );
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
        while let Some(found) = (at <= text.len())
            .then(|| regex.captures_at(&text, at))
            .flatten()
        {
            let whole = found.get_match();
            at = whole.end() + usize::from(whole.is_empty());
            let splits = is_str && std::str::from_utf8(&text[whole.start()..]).is_err();
            let values = |names: &Vec<String>| {
                Term::list(names.iter().map(|name| term(&found[name.as_str()])))
            };
            if !splits {
                results.push(
                    names
                        .as_ref()
                        .map_or_else(|| Term::list([]), |it| shown(&[&0_usize, &values(it)])),
                );
            }
        }
        results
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
            assert_eq!(
                compiled(&subject),
                by_regex(&subject),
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
