//! One rule finds `a` and `b` in all nine spellings of `a*x + b`, as in section 3.5 of
//! F. V. McBride's *Computer Aided Manipulation of Symbols*: `cargo run --example linear`.

use anyhow::Result;
use flipmatch::{Rules, Value, match_pat, rules};

struct Linear;

rules! {
    impl Linear {
        transform swap: (+ ?a ?b) => (+ ?b ?a);
        transform plus_zero: ?a => (+ ?a 0);
        transform turn: (* ?a ?b) => (* ?b ?a);
        transform one_times: ?a => (* 1 ?a);

        (linear ?x (+ (* ?a ?x) ?b)) with +[swap, plus_zero], *[turn, one_times]
            if is_free(a, x) && is_free(b, x)
            => (slope ?a offset ?b);
    }
}

fn is_free(term: &Value, x: &Value) -> bool {
    !match_pat!(term, #deep({x}))
}

const APPENDIX_D2: [&str; 9] = [
    "(linear z z)",
    "(linear z (* 6 z))",
    "(linear x (* x 3))",
    "(linear y (+ y z))",
    "(linear y (+ 4 y))",
    "(linear x (+ (* 3 x) (* 2 z)))",
    "(linear y (+ (* y (* 3 z)) (* 4 z)))",
    "(linear x (+ (* 3 z) (* 2 x)))",
    "(linear x (+ 4 (* x (+ y 2))))",
];

fn main() -> Result<()> {
    for question in APPENDIX_D2 {
        println!("{question:38}{}", answer(question)?);
    }
    Ok(())
}

fn answer(question: &str) -> Result<String> {
    Ok(Linear.apply(&question.parse()?)?.to_string())
}

#[test]
fn gives_the_results_of_the_appendix() {
    let expected = [
        "(slope 1 offset 0)",
        "(slope 6 offset 0)",
        "(slope 3 offset 0)",
        "(slope 1 offset z)",
        "(slope 1 offset 4)",
        "(slope 3 offset (* 2 z))",
        "(slope (* 3 z) offset (* 4 z))",
        "(slope 2 offset (* 3 z))",
        "(slope (+ y 2) offset 4)",
    ];
    assert_eq!(
        APPENDIX_D2.map(|question| answer(question).unwrap()),
        expected
    );
}

#[test]
fn leaves_other_terms_as_they_are() {
    for question in [
        "(linear x (* x x))",
        "(linear x (+ x (sin x)))",
        "(linear x y)",
    ] {
        assert_eq!(answer(question).unwrap(), question);
    }
}
