//! Random grammars: their results against the naive search, and their steps against `explain!`.

use flipmatch_differential::{SEED, growth};
use flipmatch_model::grammars::{grammar, outcome};

/// A grammar's number, what `explain!` says of it, and what one of its callers makes of a text.
type Compiled = (usize, &'static str, fn(usize, &str) -> Option<String>);

mod generated {
    use flipmatch::{explain, match_pat, patterns};

    /// What a name holds: a text, or any nest of `Option`s and `Vec`s of them.
    trait Held {
        fn each(&self) -> String;
    }

    impl Held for &str {
        fn each(&self) -> String {
            format!("<{self}>")
        }
    }

    impl Held for String {
        fn each(&self) -> String {
            self.as_str().each()
        }
    }

    impl<T: Held> Held for Option<T> {
        fn each(&self) -> String {
            self.iter().map(T::each).collect()
        }
    }

    impl<T: Held> Held for Vec<T> {
        fn each(&self) -> String {
            self.iter().map(T::each).collect()
        }
    }

    fn listed(label: &str, names: &[&dyn Held]) -> String {
        format!(
            "{label}{{{}}}",
            names
                .iter()
                .map(|it| it.each())
                .collect::<Vec<_>>()
                .join("/")
        )
    }

    pub const CASES: &[super::Compiled] = include!(concat!(env!("OUT_DIR"), "/Grammars.rs"));
}
use generated::CASES;

fn on_a_deep_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(256 << 20);
    thread.spawn(test).unwrap().join().unwrap();
}

#[test]
fn the_macros_agree_with_the_naive_search() {
    on_a_deep_stack(|| {
        let (mut compared, mut matched) = (0, 0);
        for &(index, _, compiled) in CASES {
            let grammar = grammar(SEED, index);
            let mut subjects = grammar.subjects(index as u64, 120);
            subjects.sort_by_key(String::len);
            for text in subjects.iter().filter(|it| it.len() < 60) {
                for (caller, expected) in outcome(&grammar, text).into_iter().flatten().enumerate()
                {
                    let source = || grammar.source();
                    assert_eq!(
                        compiled(caller, text),
                        expected,
                        "caller {caller} on {text:?} of grammar {index}: {}",
                        source()
                    );
                    (compared, matched) = (compared + 1, matched + usize::from(expected.is_some()));
                }
            }
        }
        let plain = CASES
            .iter()
            .filter(|it| it.1.starts_with("d1: a plain function"))
            .count();
        println!(
            "seed {SEED}: {} grammars ({plain} plain functions), {compared} subjects ({matched} match)",
            CASES.len()
        );
        assert!(
            compared > 100 * CASES.len() && matched * 10 > compared,
            "too few subjects were compared, or match"
        );
        assert!(
            CASES.len() < 30 || (plain * 6 > CASES.len() && plain * 6 < 5 * CASES.len()),
            "too few grammars are of one kind"
        );
    });
}

#[test]
fn steps_stay_within_the_stated_bound() {
    on_a_deep_stack(|| {
        let mut checked = 0;
        for &(index, explained, compiled) in CASES {
            let (grammar, Some(exponent)) = (grammar(SEED, index), growth::exponent(explained))
            else {
                continue;
            };
            let short: Vec<Vec<_>> = grammar
                .subjects(index as u64, 40)
                .iter()
                .map(|it| it.chars().collect())
                .collect();
            let search = |letters: &[char]| drop(compiled(0, &String::from_iter(letters)));
            if let Err(subject) = growth::check(exponent, &short, &|_| 1, &search) {
                panic!(
                    "too many steps on the likes of {:?} by grammar {index}: {}\n{explained}",
                    String::from_iter(subject),
                    grammar.patterns()
                );
            }
            checked += 1;
        }
        assert!(
            checked * 2 >= CASES.len(),
            "only {checked} grammars have a bound to check"
        );
    });
}
