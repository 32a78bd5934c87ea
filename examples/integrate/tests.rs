//! Each integral is differentiated numerically, so no rule has a part in checking itself.

use flipmatch::{Rules, Value, list, match_pat};

use crate::{CHAPTER_VI, Integrator, integrate};

fn evaluate(term: &Value, x: f64) -> f64 {
    let value = |term| evaluate(term, x);
    match_pat!(term, {
        x => x,
        (+ ??terms) => terms.iter().map(value).sum(),
        (* ??factors) => factors.iter().map(value).product(),
        (- ?a ?b) => value(a) - value(b),
        (/ ?a ?b) => value(a) / value(b),
        (^ ?a ?b) => value(a).powf(value(b)),
        (sqrt ?a) => value(a).sqrt(),
        (exp ?a) => value(a).exp(),
        (log ?a) => value(a).ln(),
        (sin ?a) => value(a).sin(),
        (cos ?a) => value(a).cos(),
        (tan ?a) => value(a).tan(),
        (arctan ?a) => value(a).atan(),
        _ => term.to_string().parse().unwrap_or_else(|_| panic!("{term} has no value")),
    })
}

/// Gives the number of guesses that the integral took.
fn check(integrand: &str) -> usize {
    const STEP: f64 = 1e-5;
    let integrand = integrand.parse().unwrap();
    let (integral, guesses) = integrate(&integrand).unwrap();
    for x in [0.3, 0.7, 1.1, 1.4] {
        let slope = (evaluate(&integral, x + STEP) - evaluate(&integral, x - STEP)) / (2.0 * STEP);
        let expected = evaluate(&integrand, x);
        assert!(
            (slope - expected).abs() < 1e-6 * expected.abs().max(1.0),
            "{integral} is not the integral of {integrand} at {x}"
        );
    }
    guesses
}

#[test]
fn does_the_integrals_of_the_chapter_with_as_many_guesses() {
    assert_eq!(
        CHAPTER_VI.map(check),
        [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 2]
    );
}

#[test]
fn does_others_of_the_same_kinds() {
    for integrand in [
        "7",
        "(- (* 3 x) (/ 2 x))",
        "(+ (log x) (tan x))",
        "(* x (^ 2 (^ x 2)))",
        "(/ (log x) x)",
        "(/ (tan x) (^ (cos x) 2))",
        "(/ (arctan x) (+ 1 (^ x 2)))",
        "(/ 1 (+ (^ x 2) 1))",
        "(* (^ x 2) (log x))",
        "(* (^ x 3) (exp (* 2 x)))",
        "(* x (cos (* 3 x)))",
        "(* (exp (* 2 x)) (cos (* 3 x)))",
    ] {
        check(integrand);
    }
}

#[test]
fn leaves_the_integral_when_it_may_not_or_cannot_guess() {
    let problem = list!(int x (* x (exp x)));
    let cautious = Integrator {
        may_guess: &|_| false,
    };
    assert_eq!(cautious.normalize(&problem).unwrap(), problem);
    assert_eq!(integrate(&list!(f x)).unwrap(), (list!(int x (f x)), 1));
}

#[test]
fn refuses_to_divide_by_zero() {
    let error = integrate(&list!(/ x (- x x))).unwrap_err();
    assert_eq!(error.to_string(), "division by zero");
}
