//! Each filter against the plain statement of its test, at every start and many lengths.

use fastrand::Rng;

use super::cases::Cases;
use super::class::{split_range, ByteClass, Side};
use super::landmark::{landmark, Stretch};
use super::run::RunOf;
use super::sieve::{Lead, Sieve};
use super::{passing, Anywhere, Filter, Haystack};

fn has(mut list: &[u8], byte: u8) -> bool {
    std::iter::from_fn(|| {
        let range;
        (range, list) = split_range(list)?;
        Some(range)
    })
    .any(|(low, high)| (low..=high).contains(&byte))
}

/// Texts of every length around the widths of the vectors, some thick with `rare` and some thin.
fn texts(common: &[&str], rare: &[&str]) -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    let lengths = (0..100).chain(250..330).chain([700, 1500, 3000]);
    let text = |length| {
        let one_in = [3, 20, 300][rng.usize(..3)];
        let mut text = String::new();
        while text.len() < length {
            let pieces = if rng.usize(..one_in) == 0 {
                rare
            } else {
                common
            };
            text.push_str(pieces[rng.usize(..pieces.len())]);
        }
        text
    };
    lengths.map(text).collect()
}

fn bytes(text: &str) -> Haystack<'_> {
    Haystack {
        bytes: text.as_bytes(),
        is_utf8: false,
    }
}

fn all(mut filter: impl Filter, text: Haystack<'_>, mut from: usize) -> Vec<usize> {
    std::iter::from_fn(|| {
        let found = filter.next_from(text, from)?;
        from = found + 1;
        Some(found)
    })
    .collect()
}

#[test]
fn a_class_finds_its_first_member_and_its_first_other() {
    let lists: [&[u8]; 4] = [b"a-c", b"---_a\x80-\xFF", b"acegikmoqsuwy", b""];
    for text in texts(&["a", "c"], &["-", "b", "z", "é", "\0"]) {
        for list in lists {
            let class = ByteClass::new(list);
            for rest in (0..text.len().min(33)).map(|from| &text.as_bytes()[from..]) {
                for (side, wanted) in [(Side::Members, true), (Side::Others, false)] {
                    let first = rest.iter().position(|&byte| has(list, byte) == wanted);
                    assert_eq!(class.find(side, rest), first.unwrap_or(rest.len()));
                }
            }
        }
    }
}

#[test]
fn a_sieve_passes_just_the_places_that_fit_a_row() {
    let distances = [5, 0, 2];
    let rows: [[&[u8]; 3]; 2] = [[b"x", b"ab", b"0-9"], [b"\xA9", b"q", b"a"]];
    let rare = ["a.7..x", "b00__x", "q-a-é", "a.a..x", "q.7..x"];
    let mut found = 0;
    for text in texts(&[".", ".", "a....x"], &rare) {
        let fits = |place: &usize| {
            let byte = |index: usize| text.as_bytes()[place + distances[index]];
            rows.iter()
                .any(|row| (0..3).all(|it| has(row[it], byte(it))))
        };
        let wanted: Vec<_> = (0..text.len().saturating_sub(6)).filter(fits).collect();
        found += wanted.len();
        for lead in [
            Lead::TwoMasks,
            Lead::TwoLookups,
            Lead::ThreeLookups,
            Lead::None,
        ] {
            let sieve = Sieve::new(lead, 7, distances, &rows);
            assert_eq!(all(passing(&sieve), bytes(&text), 0), wanted, "{text}");
            let places = 0..text.len().saturating_sub(6);
            let portable = sieve.hits_portably(text.as_bytes(), places).first();
            assert_eq!(portable, wanted.first().copied());
        }
    }
    assert!(found > 200);
}

#[test]
fn a_sieve_finds_a_lone_hit_at_every_place() {
    for lead in [Lead::TwoMasks, Lead::TwoLookups, Lead::ThreeLookups] {
        let sieve = Sieve::new(lead, 3, [2, 0], &[[b"c", b"a"]]);
        for (before, after) in (0..400).map(|before| (before, (400 - before) % 290)) {
            let text = format!("{}abc{}", ".".repeat(before), ".".repeat(after));
            assert_eq!(all(passing(&sieve), bytes(&text), 0), [before]);
        }
    }
}

#[test]
fn a_run_is_found_wherever_enough_characters_follow() {
    let list = b"a-z\x80-\xFF";
    for text in texts(
        &["a", "ж", "語", "b", " "],
        &["abcdefghijklmnopq", "😀😀😀😀😀😀😀😀😀"],
    ) {
        for (least, is_utf8) in [(1, true), (5, false), (8, true), (13, true), (32, true)] {
            let text = Haystack {
                is_utf8,
                ..bytes(&text)
            };
            let length = |place: usize| {
                let run = text.bytes[place..].iter().take_while(|&&it| has(list, it));
                run.filter(|&&byte| text.starts_character(byte)).count()
            };
            let mut found = all(passing(&RunOf::new(least, list)), text, 0);
            found.retain(|&place| text.starts_character(text.bytes[place]));
            for place in (0..text.bytes.len()).filter(|&it| text.starts_character(text.bytes[it])) {
                let (is_long, is_found) = (length(place) >= least as usize, found.contains(&place));
                // A run that fills a window is reported uncounted.
                assert!(is_long == is_found || (is_found && length(place) >= 16));
            }
        }
    }
}

#[test]
fn a_landmark_keeps_every_start_that_leads_to_it() {
    static BEFORE: [Stretch; 2] = [Stretch::new(b"a"), Stretch::up_to(2, b"b\x80-\xFF")];
    let mark = ByteClass::new(b"!");
    let (mut kept, mut total) = (0, 0);
    for text in texts(&["a", "b", "ж", " "], &["!", "aabж!"]) {
        let haystack = Haystack {
            is_utf8: true,
            ..bytes(&text)
        };
        let found = all(landmark(Anywhere, &BEFORE, &mark), haystack, 0);
        for (place, _) in text.char_indices() {
            let after = text[place..].trim_start_matches('a').chars().take(3);
            let leads = after.into_iter().find(|it| !"bж".contains(*it)) == Some('!');
            assert!(!leads || found.contains(&place), "{place} in {text}");
        }
        (kept, total) = (kept + found.len(), total + text.len());
    }
    assert!(kept < total / 2);
}

#[test]
fn a_landmark_that_is_everywhere_is_given_up() {
    let text = "!.".repeat(200);
    let mark = ByteClass::new(b"!");
    let found = all(landmark(Anywhere, &[], &mark), bytes(&text), 0);
    assert_eq!(found[..3], [0, 2, 4]);
    assert_eq!(found[found.len() - 3..], [397, 398, 399]);
}

#[test]
fn cases_come_in_order_and_may_end_early() {
    let cases = Cases::new(&[[b"a", b"b"], [b"a-c", b""], [b"", b""], [b"a", b"a-z"]]);
    let at = |text: &str| cases.at(text.as_bytes()).collect::<Vec<_>>();
    assert_eq!(at("abc"), [0, 1, 2, 3]);
    assert_eq!(at("az"), [1, 2, 3]);
    assert_eq!(at("a"), [1, 2]);
    assert_eq!(at(""), [2]);
}

#[test]
fn a_table_passes_just_the_places_that_fit_a_row() {
    let rows: [[&[u8]; 3]; 2] = [[b"a", b"b-c", b"!"], [b"z", b"", b""]];
    let table = Cases::new(&rows);
    for text in texts(&["a", "b"], &["!", "z", "ac!"]) {
        let fits = |at: usize, row: &[&[u8]; 3]| {
            let byte = |distance| text.as_bytes().get(at + distance);
            (0..3).all(|it| row[it].is_empty() || byte(it).is_some_and(|&byte| has(row[it], byte)))
        };
        let places = (0..text.len()).filter(|&at| rows.iter().any(|row| fits(at, row)));
        assert_eq!(
            all(passing(&table), bytes(&text), 0),
            places.collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_needle_is_found_first_where_it_first_stands() {
    for text in texts(&["a", "b", "a.b"], &["ab!b", "жук", "жж"]) {
        for needle in ["", "!", "ab!b", "жук", "ж", "a.ba.baab"].map(str::as_bytes) {
            for rest in (0..text.len().min(9)).map(|from| &text.as_bytes()[from..]) {
                let first = (0..=rest.len()).find(|&at| rest[at..].starts_with(needle));
                assert_eq!(super::needle::find_bytes(rest, needle), first);
                assert_eq!(super::needle::find_items(rest, needle), first);
            }
        }
    }
}
