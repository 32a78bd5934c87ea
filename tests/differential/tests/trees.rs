//! Random node patterns, compiled by the macros, on a boxed tree and on an arena.

use flipmatch_differential::SEED;
use flipmatch_model::trees::{case, subjects};

// Every other lint stays on, so that a warning in generated code fails the build under clippy.
#[allow(
    unused_imports,
    unused_variables,
    clippy::wildcard_imports,
    reason = "random code names much that it never uses"
)]
mod generated {
    use flipmatch::*;
    use flipmatch_differential::typed::*;

    pub const CASES: &[Compiled] = include!(concat!(env!("OUT_DIR"), "/Trees.rs"));
}

const SUBJECTS: usize = 60;
const FORMS: &str =
    "match_pat! match_all! find_all! flip! replace! replace_all! children( #or( #and(
    #not( #deep( #via( #addend( #any_order( #many( text( boxed arena";

#[test]
fn the_macros_agree_with_the_naive_search() {
    let (mut matched, mut exercised) = (0, String::new());
    for &(index, compiled) in generated::CASES {
        let (case, before) = (case(SEED, index), matched);
        let mut all = subjects(&case, index as u64, SUBJECTS);
        all.sort_by_cached_key(|subject| subject.to_string().len());
        for subject in &all {
            let expected = case.answer(subject);
            assert_eq!(
                compiled(subject),
                expected,
                "case {index} on {subject}: {}",
                case.source()
            );
            matched += usize::from(!expected.is_empty());
        }
        exercised.extend((matched > before).then(|| case.source()));
    }
    let compared = generated::CASES.len() * SUBJECTS;
    assert!(
        (compared / 4..compared * 9 / 10).contains(&matched),
        "{matched} of {compared} match"
    );
    let missing = FORMS
        .split_whitespace()
        .filter(|it| !exercised.contains(it))
        .collect::<Vec<_>>();
    assert!(
        missing.is_empty() || generated::CASES.len() < 100,
        "no match used {missing:?}"
    );
}
