//! Simplifies and differentiates. A result holds only sorted sums, sorted products, powers,
//! fractions and functions, so that equal terms look the same and cancel.

use flipmatch::{RuleError, Value, match_pat, rules};

use crate::fraction;

pub struct Algebra;

rules! {
    impl Algebra {
        operator +: associative, commutative, identity 0;
        operator *: associative, commutative, identity 1;

        transform one_times: ?a => (* 1 ?a);
        transform one_more: (* ??factors) => (* 1 ??factors);
        transform first_power: ?a => (^ ?a 1);

        (- ?a) => (* -1 ?a);
        (- ?a ?b) => (+ ?a (* -1 ?b));
        ?quotient @ (/ _ _) if let Some(lowest) = fraction::read(quotient).and_then(fraction::write)
            => {lowest};
        (/ ?a ?b) => (* ?a (^ ?b -1));
        (sqrt ?a) => (^ ?a (/ 1 2));

        (+ ?a ?b) if let Some(sum) = fraction::sum(a, b) => {sum};
        (+ (* ?m ??same) (* ?n ??same)) with *[one_more, one_times]
            if let Some(sum) = fraction::sum(m, n)
            => (* {sum} ??same);

        (* 0 $) => 0;
        (* ?a ?b) if let Some(product) = fraction::product(a, b) => {product};
        (* ?n (+ #many(?term))) if fraction::read(n).is_some() => (+ #each((* ?n ?term)));
        (* (^ ?a ?m) (^ ?a ?n)) with ^[first_power] => (^ ?a (+ ?m ?n));

        (^ _ 0) => 1;
        (^ ?a 1) => ?a;
        (^ 0 ?n) if n.as_int().is_some_and(i64::is_negative) => {division_by_zero()?};
        (^ ?a ?n) if let Some(power) = fraction::power(a, n) => {power};
        (^ (^ ?a ?m) ?n) if n.as_int().is_some() => (^ ?a (* ?m ?n));
        (^ (* #many(?factor)) ?n) if n.as_int().is_some() => (* #each((^ ?factor ?n)));

        (d ?u ?x) if is_free(u, x) => 0;
        (d ?x ?x) => 1;
        (d (+ #many(?u)) ?x) => (+ #each((d ?u ?x)));
        (d (* ?u ??rest) ?x) => (+ (* (d ?u ?x) ??rest) (* ?u (d (* ??rest) ?x)));
        (d (^ ?u ?n) ?x) if is_free(n, x) => (* ?n (^ ?u (- ?n 1)) (d ?u ?x));
        (d (^ ?u ?v) ?x) => (* (^ ?u ?v) (d (* ?v (log ?u)) ?x));
        (d (exp ?u) ?x) => (* (exp ?u) (d ?u ?x));
        (d (log ?u) ?x) => (/ (d ?u ?x) ?u);
        (d (sin ?u) ?x) => (* (cos ?u) (d ?u ?x));
        (d (cos ?u) ?x) => (* -1 (sin ?u) (d ?u ?x));
        (d (tan ?u) ?x) => (/ (d ?u ?x) (^ (cos ?u) 2));
        (d (arctan ?u) ?x) => (/ (d ?u ?x) (+ 1 (^ ?u 2)));
    }
}

pub fn is_free(term: &Value, x: &Value) -> bool {
    !match_pat!(term, #deep({x}))
}

fn division_by_zero() -> Result<Value, RuleError> {
    Err(RuleError::other("division by zero"))
}
