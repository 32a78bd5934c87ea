//! Seeded random tests. `FLIPMATCH_FUZZ_SECONDS=300` runs each for that long, on new seeds.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use fastrand::Rng;
use flipmatch::read::Dialect;
use flipmatch::{Limits, Rules, Value};
use flipmatch_interpreter::{Format, Pattern, Syntax, SyntaxError};

use crate::read;

/// `case` tells whether it reached what it is there to test, and one in `rarity` must.
fn for_seeds(count: u64, rarity: u64, case: fn(&mut Rng) -> bool) {
    let seconds = std::env::var("FLIPMATCH_FUZZ_SECONDS").ok();
    let end = seconds.map(|seconds| Instant::now() + Duration::from_secs(read(&seconds)));
    let first = if end.is_some() {
        fastrand::u64(..u64::MAX / 2)
    } else {
        0
    };
    let (mut tried, mut reached) = (0, 0);
    while tried < count || end.is_some_and(|end| Instant::now() < end) {
        let seed = first + tried;
        let outcome = catch_unwind(AssertUnwindSafe(|| case(&mut Rng::with_seed(seed))));
        reached += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed} fails")));
        tried += 1;
    }
    println!("{reached} of {tried} cases reached their goal");
    assert!(reached * rarity >= tried);
}

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

fn subject(rng: &mut Rng, depth: usize) -> String {
    let element = |rng: &mut Rng| match rng.u8(..6) {
        0 if depth > 0 => subject(rng, depth - 1),
        _ => pick(rng, "a a a a b b 1 L* R*").to_owned(),
    };
    let elements: Vec<_> = (0..rng.usize(..6)).map(|_| element(rng)).collect();
    let tail = if !elements.is_empty() && rng.u8(..12) == 0 {
        " . a"
    } else {
        ""
    };
    format!("({}{tail})", elements.join(" "))
}

const PLAIN: &str =
    "a a b _ _ $ $ $ $! $1 $2 ?x ?y ??s #longest($) #fence() #fail() #tail(?t) {if\ttrue}";
const MARKED: &str = "#1 #-1 #.1 #2.1 #0 #{x} #balanced(1) #with(x) #with(..s) {..s} {x} #same(x) #len(x) \
    {while\tlen(#-1)<2} {retry\tif\t#.3} {do\t#.0} {let\tz=#1} #abort() .\t?r";

/// Follows each element, where a test may be put.
const BETWEEN: &str = "\n";

fn elements(rng: &mut Rng, words: &str, depth: usize) -> String {
    let element = |rng: &mut Rng| {
        if depth == 0 || rng.u8(..3) > 0 {
            return pick(rng, words).to_owned();
        }
        let opener = "( ( #seq( #or( #or( #and( #not( #opt( #many(_\t #many1(a\t #arbno(_\t \
            #limit(2, #any_order( #deep( ??g@#seq(";
        let opener = pick(rng, opener);
        let count = if matches!(opener, "#or(" | "#and(") {
            2
        } else {
            1
        };
        let arguments: Vec<_> = (0..count)
            .map(|_| elements(rng, words, depth - 1))
            .collect();
        format!("{opener}{})", arguments.join(", "))
    };
    (0..rng.usize(1..4))
        .map(|_| element(rng) + BETWEEN)
        .collect()
}

/// Reads the text as everything it might be, and runs whatever reads.
fn read_and_run(rng: &mut Rng, text: &str) -> bool {
    let dialects = [Dialect::Lisp, Dialect::KiCad, Dialect::SmtLib, Dialect::Wat];
    let syntax = dialects
        .get(rng.usize(..8))
        .map_or_else(Syntax::new, |&it| Syntax::new().dialect(it));
    let in_text = |error: &SyntaxError| assert!(text.is_char_boundary(error.offset()), "{text}");
    let subject: Value = read(&subject(rng, 2));
    let pattern = syntax.pattern(text).inspect_err(in_text);
    if let Ok(pattern) = pattern.clone().map(|pattern| pattern.with_step_limit(2000)) {
        for parsing in pattern
            .match_all(&subject)
            .take(4)
            .chain(pattern.find_all(&subject))
            .flatten()
        {
            drop(format!("{parsing:?}"));
        }
        drop(pattern.replace_all(&subject, &read("#0")));
    }
    if let Ok(format) = syntax.format(text).inspect_err(in_text) {
        let parsing = read::<Pattern>("(#opt(?x) ??s . ?r)")
            .first_match(&subject)
            .unwrap()
            .unwrap();
        let traced = format.trace(&parsing).map(|traced| traced.value);
        assert_eq!(traced.ok(), format.build(&parsing).ok(), "{text}");
    }
    let rules = syntax.rules(text).inspect_err(in_text);
    if let Ok(rules) = rules.clone().map(|rules| rules.with_step_limit(2000)) {
        drop(
            rules
                .with_limits(Limits {
                    steps: 20,
                    depth: 10,
                    cells: 1000,
                })
                .normalize(&subject),
        );
        let printed = rules.to_string();
        assert_eq!(
            syntax.rules(&printed).map(|again| again.to_string()),
            Ok(printed),
            "{text}"
        );
    }
    if let Ok(value) = text.parse::<Value>() {
        drop((
            syntax.pattern_from(&value),
            syntax.format_from(&value),
            syntax.rules_from(&value),
        ));
    }
    pattern.is_ok() || rules.is_ok()
}

#[test]
fn random_bytes_never_panic() {
    for_seeds(20_000, 20, |rng| {
        let notation = b"(){}[]#$?@!.,;:'\"|\\/*-=>~&_ \n019erx";
        let byte = |rng: &mut Rng| {
            if rng.u8(..4) == 0 {
                rng.u8(..)
            } else {
                *rng.choice(notation).unwrap()
            }
        };
        let bytes: Vec<_> = (0..rng.usize(..16)).map(|_| byte(rng)).collect();
        read_and_run(rng, &String::from_utf8_lossy(&bytes))
    });
}

#[test]
fn damaged_patterns_and_rules_never_panic() {
    for_seeds(20_000, 10, |rng| {
        let mut text = format!(
            "({})",
            elements(rng, &format!("{PLAIN} {PLAIN} {MARKED}"), 2)
        );
        if rng.bool() {
            let format = pick(
                rng,
                "(#1\t.\t#0) #quote(#-1) {-1.5e3%2} #each(?x) r#\"a\"# \"\\u{e9}\"sym",
            );
            text = format!(
                "transform t: ?v => (a ?v); r: #or((a $), _) with a[t] if !true => b; {text} => {format};"
            );
        }
        let mut characters: Vec<_> = text.chars().collect();
        for _ in 0..rng.usize(..3) {
            let at = rng.usize(..characters.len());
            let noise = pick(
                rng,
                " ( ) { } # . , ; ' \" | \\ é /* // => 99999999999999999999 - 0 ? $ @",
            );
            characters.splice(at..at + rng.usize(..2), noise.chars());
        }
        read_and_run(rng, &characters.into_iter().collect::<String>())
    });
}

/// A `{do}` turns off every filter and length test, and one that calls a function outdates every
/// memo. Padding makes the other search long enough to keep memos.
#[test]
fn shortcuts_change_no_result() {
    for_seeds(4000, 5, |rng| {
        let (body, subject) = (elements(rng, PLAIN, 2), subject(rng, 2));
        let Ok(quick) = format!("($300 ({body}))").parse::<Pattern>() else {
            return false;
        };
        let noticed = body.replace(BETWEEN, " {do abs(0)} ");
        // `#fail()` may stand for one element, but not with a test beside it.
        let Ok(naive) = format!("(({noticed}))").parse::<Pattern>() else {
            return false;
        };
        let results = |pattern: &Pattern, subject: String| -> Vec<_> {
            let all = pattern
                .match_all(&read(&subject))
                .take(200)
                .map(Result::unwrap);
            let shown = |it: flipmatch_interpreter::Parsing| {
                let marks: Vec<_> = (1..).map_while(|mark| it.mark(&[-1, mark])).collect();
                (
                    marks,
                    it.names()
                        .into_iter()
                        .map(|name| it.get(name))
                        .collect::<Vec<_>>(),
                )
            };
            all.map(shown).collect()
        };
        let expected = results(&naive, format!("({subject})"));
        let found = results(&quick, format!("({}{subject})", "p ".repeat(300)));
        assert_eq!(found, expected, "({body}) on {subject}");
        !expected.is_empty()
    });
}

#[test]
fn a_format_of_all_marks_gives_the_subject_back() {
    for_seeds(2000, 5, |rng| {
        let Ok(pattern) = format!("($ #seq({}) $)", elements(rng, PLAIN, 2)).parse::<Pattern>()
        else {
            return false;
        };
        let subject: Value = read(&subject(rng, 2));
        let rebuilt = pattern
            .flip(&subject, &read::<Format>("(#1 #2 #3)"))
            .unwrap();
        rebuilt
            .inspect(|rebuilt| assert_eq!(*rebuilt, subject, "{pattern}"))
            .is_some()
    });
}
