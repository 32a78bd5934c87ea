//! Differentiation that simplifies as it goes, after section 2.6.1 of F. V. McBride's
//! *Computer Aided Manipulation of Symbols*.
//!
//! `cargo run --example differentiate ['(d (* x (sin x)) x)' …]`

use std::env;

use anyhow::Result;
use flipmatch::{Rules, Value, rules};

struct Calculus;

rules! {
    impl Calculus {
        transform swap: (+ ?a ?b) => (+ ?b ?a);
        transform turn: (* ?a ?b) => (* ?b ?a);

        (d ?x ?x) => 1;
        (d ?constant _) if constant.is_atom() => 0;
        (d (neg ?u) ?x) => (neg (d ?u ?x));
        (d (+ ?u ?v) ?x) => (+ (d ?u ?x) (d ?v ?x));
        (d (- ?u ?v) ?x) => (- (d ?u ?x) (d ?v ?x));
        (d (* ?u ?v) ?x) => (+ (* ?u (d ?v ?x)) (* ?v (d ?u ?x)));
        (d (/ ?u ?v) ?x) => (/ (- (* ?v (d ?u ?x)) (* ?u (d ?v ?x))) (^ ?v 2));
        (d (^ ?u ?n) ?x) if n.is_number() => (* (* ?n (^ ?u (- ?n 1))) (d ?u ?x));
        (d (sin ?u) ?x) => (* (d ?u ?x) (cos ?u));
        (d (cos ?u) ?x) => (* (d ?u ?x) (neg (sin ?u)));

        (neg (neg ?a)) => ?a;

        (+ ?a ?b) if let Some(sum) = fold(i64::checked_add, a, b) => {sum};
        (+ ?a 0) with +[swap] => ?a;
        (+ ?a (neg ?b)) with +[swap] => (- ?a ?b);
        (+ (^ (cos ?a) 2) (^ (sin ?a) 2)) with +[swap] => 1;

        (- ?a ?b) if let Some(difference) = fold(i64::checked_sub, a, b) => {difference};
        (- ?a 0) => ?a;
        (- 0 ?a) => (neg ?a);
        (- (- ?a ?b) ?a) => (neg ?b);
        (- ?a (neg ?b)) => (+ ?a ?b);

        (* ?a ?b) if let Some(product) = fold(i64::checked_mul, a, b) => {product};
        (* _ 0) with *[turn] => 0;
        (* ?a 1) with *[turn] => ?a;
        (* ?a (* ?b ?c)) with *[turn] if let Some(product) = fold(i64::checked_mul, a, b)
            => (* {product} ?c);
        (* ?a (neg ?b)) with *[turn] => (neg (* ?a ?b));
        (* ?a ?a) => (^ ?a 2);

        (/ (neg ?a) ?b) if !a.is_number() => (neg (/ ?a ?b));
        (/ (* ?a ?b) (^ ?b ?n)) with *[turn] => (/ ?a (^ ?b (- ?n 1)));

        (^ ?a 1) => ?a;
        (^ (^ ?a ?m) ?n) if n.as_int().is_some() => (^ ?a (* ?m ?n));
    }
}

/// `None` for what is not an integer, or would overflow, so the term stays as it is.
fn fold(operation: fn(i64, i64) -> Option<i64>, a: &Value, b: &Value) -> Option<i64> {
    operation(a.as_int()?, b.as_int()?)
}

const APPENDIX_D1: [&str; 8] = [
    "(d (+ (neg (* 7 z)) 3) z)",
    "(d (+ (* 6 (^ z 3)) (* 2 z)) z)",
    "(d (/ t (- t 1)) t)",
    "(d (+ (* 8 (^ x 2)) (/ 8 (^ x 2))) x)",
    "(d (+ (neg (cos x)) (sin x)) x)",
    "(d (sin (* 4 y)) y)",
    "(d (* (sin x) (cos x)) x)",
    "(d (/ (sin t) (cos t)) t)",
];

fn main() -> Result<()> {
    let mut terms: Vec<String> = env::args().skip(1).collect();
    if terms.is_empty() {
        terms.extend(APPENDIX_D1.map(String::from));
    }
    for term in terms {
        println!("{term} = {}", simplify(&term)?);
    }
    Ok(())
}

/// `apply` takes the arguments as they are written. What the rules build is simplified in turn.
fn simplify(term: &str) -> Result<String> {
    Ok(Calculus.apply(&term.parse()?)?.to_string())
}

#[test]
fn gives_the_results_of_the_appendix() {
    let expected = [
        "(neg 7)",
        "(+ (* 18 (^ z 2)) 2)",
        "(/ (neg 1) (^ (- t 1) 2))",
        "(- (* 16 x) (/ 16 (^ x 3)))",
        "(+ (sin x) (cos x))",
        "(* 4 (cos (* 4 y)))",
        "(- (^ (cos x) 2) (^ (sin x) 2))",
        "(/ 1 (^ (cos t) 2))",
    ];
    assert_eq!(APPENDIX_D1.map(|term| simplify(term).unwrap()), expected);
}

#[test]
fn leaves_what_it_cannot_do() -> Result<()> {
    assert_eq!(simplify("(d (+ y (f x)) x)")?, "(d (f x) x)");
    assert_eq!(
        simplify("(* 2 9223372036854775807)")?,
        "(* 2 9223372036854775807)"
    );
    Ok(())
}
