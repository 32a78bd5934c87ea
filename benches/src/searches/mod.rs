//! Searching long texts, beside `regex` and `memmem`.

mod texts;
mod words;

use anyhow::Result;
use flipmatch::find_all;
use memchr::memmem::Finder;
use regex::Regex;

use crate::harness::{Benchmark, Contest, Group, Inputs, Peer, Tally, seeded};
use texts::{code, prose};
use words::Script::{Cyrillic, Han, Latin};

/// Defines a function that tallies the matches of a text pattern.
macro_rules! search {
    ($name:ident = $($pattern:tt)+) => {
        fn $name(text: &str) -> Tally {
            find_all!(text, text(found @ ($($pattern)+)) => [found]).collect()
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/dictionaries.rs"));

const LATIN: &[&str] = &[
    "Mara Lindqvist",
    "Tom Okafor",
    "Nell Dunn",
    "Sam Whitlock",
    "doctor Reyes",
];
const CYRILLIC: &[&str] = &[
    "Вера Соколова",
    "Павел Орлов",
    "Нина Белых",
    "Тимур Гареев",
    "доктор Ким",
];
const HAN: &[&str] = &["欧阳明月", "王小川", "林雨桐", "司马长风", "陈医生"];
const SHOUTED: &[&str] = &[
    "MARA LINDQVIST",
    "Mara Lindqvist",
    "ВЕРА СОКОЛОВА",
    "tom okafor",
];

search!(latin_name = "Mara Lindqvist");
search!(cyrillic_name = "Вера Соколова");
search!(han_name = "欧阳明月");
search!(latin_name_in_any_case = #nocase("Mara Lindqvist"));
search!(cyrillic_name_in_any_case = #nocase("Вера Соколова"));
search!(
    latin_names = "Mara Lindqvist" | "Tom Okafor" | "Nell Dunn" | "Sam Whitlock" | "doctor Reyes"
);
search!(
    cyrillic_names =
        "Вера Соколова" | "Павел Орлов" | "Нина Белых" | "Тимур Гареев" | "доктор Ким"
);
search!(han_names = "欧阳明月" | "王小川" | "林雨桐" | "司马长风" | "陈医生");
search!(latin_letters = #repeat(8..=13, #any('a'..='z' | 'A'..='Z')));
search!(any_letters = #repeat(8..=13, #any({char::is_alphabetic})));
search!(whole_words = #word_edge() #many1(#any({char::is_alphanumeric} | '_')) #word_edge());
search!(links = #span('a'..='z') "://" #many1(#notany(" \n")));
search!(remarks = #many(#any(" \t")) "# skip");
search!(addresses = #repeat(3, #repeat(1..=3, '0'..='9') ".") #repeat(1..=3, '0'..='9'));
search!(lines_with = #many(#notany("\n")) "TODO" #many(#notany("\n")));
search!(dates = #nocase(
    #repeat(4, '0'..='9') "-" #repeat(2, '0'..='9') "-" #repeat(2, '0'..='9')
    | #repeat(1..=2, '0'..='9') ":" #repeat(2, '0'..='9') #opt(" am" | " pm")
    | #span('0'..='9') ("st" | "nd" | "rd" | "th")
    | ("mon" | "tues" | "wednes" | "thurs" | "fri" | "satur" | "sun") "day"
    | ("january" | "february" | "march" | "april" | "june" | "july" | "august") " " #span('0'..='9')
    | "today" | "tomorrow" | "yesterday" | "noon" | "midnight"
));

const DATES: &str = "(?i)[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}:[0-9]{2}(?: am| pm)?|[0-9]+(?:st|nd|rd|th)\
    |(?:mon|tues|wednes|thurs|fri|satur|sun)day|(?:january|february|march|april|june|july|august) [0-9]+\
    |today|tomorrow|yesterday|noon|midnight";

search!(keys = #word_edge() #nocase(
    #span('a'..='z' | '0'..='9' | '-') ".tokens.example" | #repeat(24, 'a'..='z' | '0'..='9') "-live"
    | "id" #repeat(..=8, #notany("\n")) "=" #repeat(12, '0'..='9') | "secret" #repeat(..=8, #notany("\n")) "=" #repeat(12, '0'..='9')
    | "acorn_" #repeat(16, '0'..='9') | "birch-" #repeat(12, '0'..='9') | "cedar." #repeat(20, '0'..='9')
    | "elm_" #repeat(16, '0'..='9') | "hazel-" #repeat(12, '0'..='9') | "larch." #repeat(20, '0'..='9')
    | "maple_" #repeat(16, '0'..='9') | "oak-" #repeat(12, '0'..='9') | "pine." #repeat(20, '0'..='9')
    | "rowan_" #repeat(16, '0'..='9') | "teak-" #repeat(12, '0'..='9') | "yew." #repeat(20, '0'..='9')
));

const KEYS: &str = r"(?i)\b(?:[a-z0-9-]+\.tokens\.example|[a-z0-9]{24}-live|id.{0,8}=[0-9]{12}|secret.{0,8}=[0-9]{12}|acorn_[0-9]{16}|birch-[0-9]{12}|cedar\.[0-9]{20}|elm_[0-9]{16}|hazel-[0-9]{12}|larch\.[0-9]{20}|maple_[0-9]{16}|oak-[0-9]{12}|pine\.[0-9]{20}|rowan_[0-9]{16}|teak-[0-9]{12}|yew\.[0-9]{20})";

fn contest(texts: Vec<String>, ours: fn(&str) -> Tally, regex: &str) -> Result<Contest> {
    let regex = Regex::new(regex)?;
    let by_regex = move |text: &'static String| -> Tally {
        regex.find_iter(text).map(|it| [it.as_str()]).collect()
    };
    let inputs = Inputs::new(texts, move |text| ours(text));
    Ok(inputs.against(Peer::Regex, by_regex).contest())
}

fn dictionary((count, syllables): (usize, usize), ours: fn(&str) -> Tally) -> Result<Contest> {
    let words = words::dictionary(count, syllables);
    let planted: Vec<_> = words.iter().map(String::as_str).collect();
    contest(prose(Latin, &planted), ours, &words.join("|"))
}

/// The peer's searcher is built once, outside the timed passes.
fn needle(ours: fn(&str, &str) -> usize) -> Contest {
    let needle = std::hint::black_box(CYRILLIC[0]);
    let finder = Finder::new(needle);
    Inputs::new(prose(Cyrillic, CYRILLIC), move |text| ours(text, needle))
        .against(Peer::Memmem, move |text| {
            finder.find_iter(text.as_bytes()).count()
        })
        .contest()
}

fn windows() -> Contest {
    #[derive(Clone, Copy)]
    enum Move {
        Up,
        Down,
        Left,
        Right,
    }
    use Move::{Down, Left, Right, Up};
    let rng = &mut seeded();
    let mut path = || {
        (0..20_000)
            .map(|_| [Up, Down, Left, Right][rng.usize(..4)])
            .collect()
    };
    let paths: Vec<Vec<Move>> = (0..4).map(|_| path()).collect();
    let is_turn = |window: &&[Move]| matches!(window, [Up, Right, Down]);
    Inputs::new(paths, |path| {
        find_all!(path, [Up, Right, Down] => ()).count()
    })
    .against(Peer::Hand, move |path| {
        path.windows(3).filter(is_turn).count()
    })
    .contest()
}

#[rustfmt::skip]
pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Searches, name, prepare);
    vec![
        add("name-latin", || contest(prose(Latin, LATIN), latin_name, LATIN[0])),
        add("name-cyrillic", || contest(prose(Cyrillic, CYRILLIC), cyrillic_name, CYRILLIC[0])),
        add("name-han", || contest(prose(Han, HAN), han_name, HAN[0])),
        add("nocase-latin", || contest(prose(Latin, SHOUTED), latin_name_in_any_case, "(?i)Mara Lindqvist")),
        add("nocase-cyrillic", || contest(prose(Cyrillic, SHOUTED), cyrillic_name_in_any_case, "(?i)Вера Соколова")),
        add("names-latin", || contest(prose(Latin, LATIN), latin_names, &LATIN.join("|"))),
        add("names-cyrillic", || contest(prose(Cyrillic, CYRILLIC), cyrillic_names, &CYRILLIC.join("|"))),
        add("names-han", || contest(prose(Han, HAN), han_names, &HAN.join("|"))),
        add("long-words", || dictionary(words::LONG_WORDS, long_words)),
        add("short-words", || dictionary(words::SHORT_WORDS, short_words)),
        add("letters-latin", || contest(prose(Latin, &[]), latin_letters, "[a-zA-Z]{8,13}")),
        add("letters-cyrillic", || contest(prose(Cyrillic, &[]), any_letters, r"\p{Alphabetic}{8,13}")),
        add("words-latin", || contest(prose(Latin, &[]), whole_words, r"\b\w+\b")),
        add("words-cyrillic", || contest(prose(Cyrillic, &[]), whole_words, r"\b\w+\b")),
        add("links", || contest(code(&["https://a.example/b", "ftp://example"]), links, r"[a-z]+://[^ \n]+")),
        add("remarks", || contest(code(&[" # skip", "# skipped", "# keep"]), remarks, r"[ \t]*# skip")),
        add("addresses", || contest(code(&["192.0.2.17", "1.2.3"]), addresses, r"(?:[0-9]{1,3}\.){3}[0-9]{1,3}")),
        add("lines", || contest(code(&["# TODO", "# DONE"]), lines_with, ".*TODO.*")),
        add("dates", || contest(prose(Latin, &["2031-04-09", "9:30 PM", "Friday", "June 3", "21st"]), dates, DATES)),
        add("keys", || contest(code(&["a-1.tokens.example", "Oak-123456789012", "secret_key=123456789012", "elm_12"]), keys, KEYS)),
        add("needle-text", || Ok(needle(|text, needle| find_all!(text, text({needle}) => ()).count()))),
        add("needle-slice", || Ok(needle(|text, needle| find_all!(text.as_bytes(), [{..needle.as_bytes()}] => ()).count()))),
        add("windows", || Ok(windows())),
    ]
}
