//! Expands polynomials and collects their terms, with associative and commutative operators.
//!
//! `cargo run --example polynomial -- '(^ (- x y) 3)'`

use std::env;

use anyhow::Result;
use flipmatch::{RuleError, Rules, Value, list, rules};

/// A polynomial is a `sum` of `(term monomial coefficient)`, and a monomial a `product` of names.
struct Polynomial;

rules! {
    impl Polynomial {
        pure;
        operator sum: associative, commutative, identity zero;
        operator product: associative, commutative, identity 1;

        // The monomial comes first, so like terms are neighbours and are found by the order.
        (sum (term ?m ?a) (term ?m ?b)) => (scaled ?m {arithmetic(i64::checked_add, a, b)?});
        (scaled _ 0) => zero;
        (scaled ?m ?a) => (term ?m ?a);

        (times zero _) => zero;
        (times _ zero) => zero;
        (times (sum ?p ??more) ?q) => (sum (times ?p ?q) (times (sum ??more) ?q));
        (times ?p (sum ?q ??more)) => (sum (times ?p ?q) (times ?p (sum ??more)));
        (times (term ?m ?a) (term ?n ?b))
            => (term (product ?m ?n) {arithmetic(i64::checked_mul, a, b)?});

        (power _ 0) => (term 1 1);
        (power ?p ?n) if let Some(n) = n.as_int() => (times ?p (power ?p {n - 1}));

        (expand (+ #many(?e))) => (sum #each((expand ?e)));
        (expand (- ?e ?f)) => (sum (expand ?e) (times (term 1 -1) (expand ?f)));
        (expand (*)) => (term 1 1);
        (expand (* ?e ??more)) => (times (expand ?e) (expand (* ??more)));
        (expand (^ ?e ?n)) if n.as_int() >= Some(0) => (power (expand ?e) ?n);
        (expand ?n) if n.as_int().is_some() => (scaled 1 ?n);
        (expand ?name) => (term ?name 1);
    }
}

/// Writes a polynomial in the usual way.
struct Written;

rules! {
    impl Written {
        operator +: associative, commutative, identity 0;
        operator *: associative, commutative, identity 1;

        zero => 0;
        (sum ??terms) => (+ ??terms);
        (term ?monomial ?coefficient) => (* ?coefficient ?monomial);
        (product ??names) => (* ??names);
        (* ?x ?x) if x.is_atom() => (^ ?x 2);
        (* (^ ?x ?n) ?x) if let Some(n) = n.as_int() => (^ ?x {n + 1});
        (* (^ ?x ?m) (^ ?x ?n)) => (^ ?x {arithmetic(i64::checked_add, m, n)?});
    }
}

fn arithmetic(
    operation: fn(i64, i64) -> Option<i64>,
    a: &Value,
    b: &Value,
) -> Result<i64, RuleError> {
    let result = a
        .as_int()
        .zip(b.as_int())
        .and_then(|(a, b)| operation(a, b));
    result.ok_or_else(|| RuleError::other("a coefficient does not fit in 64 bits"))
}

fn expand(expression: &Value) -> Result<Value, RuleError> {
    Written.normalize(&Polynomial.apply(&list!(expand ?expression))?)
}

fn main() -> Result<()> {
    let expression = env::args().nth(1);
    let expression = expression.as_deref().unwrap_or("(^ (+ 1 x y) 3)").parse()?;
    println!("{expression}\n  = {}", expand(&expression)?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expanded(text: &str) -> String {
        expand(&text.parse().unwrap()).unwrap().to_string()
    }

    #[test]
    fn collects_and_cancels() {
        assert_eq!(
            expanded("(* (+ x y) (- x y))"),
            "(+ (* -1 (^ y 2)) (^ x 2))"
        );
        assert_eq!(
            expanded("(^ (+ x 1) 3)"),
            "(+ 1 (* 3 x) (* 3 (^ x 2)) (^ x 3))"
        );
        assert_eq!(expanded("(- (* a b) (* b a))"), "0");
    }

    #[test]
    fn a_power_has_the_multinomial_terms() {
        let power = expand(&list!(^ (+ 1 x y z) 8)).unwrap();
        assert_eq!(power.len() - 1, 165);
        assert!(
            power
                .iter()
                .any(|term| *term == list!(* 2520 (^ x 2) (^ y 2) (^ z 2)))
        );
    }

    #[test]
    fn a_coefficient_that_is_too_large_is_an_error() {
        let error = expand(&list!(^ (+ x 1000) 7)).unwrap_err();
        assert_eq!(error.to_string(), "a coefficient does not fit in 64 bits");
    }
}
