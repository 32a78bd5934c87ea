//! The three stages: a table, derivative-divides, and guessing the form of the answer (EDGE).

use flipmatch::{RuleError, Rules, Value, list, rules};

use crate::algebra::{Algebra, is_free};

/// Rewrites `(int x integrand)`, and leaves it standing where it finds no answer.
pub struct Integrator<'a> {
    /// Asked before each guess at an integrand, since guessing can go on for ever.
    pub may_guess: &'a dyn Fn(&Value) -> bool,
}

rules! {
    impl Integrator<'_> {
        transform plus_zero: ?a => (+ ?a 0);
        transform one_times: ?a => (* 1 ?a);
        transform first_power: ?a => (^ ?a 1);
        transform as_square: (^ ?a ?n) if let Some(half) = half(n) => (^ (^ ?a {half}) 2);

        // The table.
        (int ?x ?c) if is_free(c, x) => (* ?c ?x);
        (int ?x (^ ?x ?n @ #not({-1}))) with ^[first_power] if is_free(n, x)
            => (/ (^ ?x (+ ?n 1)) (+ ?n 1));
        (int ?x (log ?x)) => (* ?x (- (log ?x) 1));
        (int ?x (sin ?x)) => (- (cos ?x));
        (int ?x (cos ?x)) => (sin ?x);
        (int ?x (tan ?x)) => (- (log (cos ?x)));
        (int ?x (exp ?x)) => (exp ?x);
        (int ?x (+ #many(?term))) => (+ #each((int ?x ?term)));
        (int ?x (* #any_order(?c ??rest))) if is_free(c, x) => (* ?c (int ?x (* ??rest)));

        // Derivative-divides: one factor is a function of u, and the rest are c times du/dx.
        (int ?x (* #any_order((?f @ #or(log, sin, cos, tan, exp) ?u) ??rest))) with *[one_times]
            if let Some(c) = constant_ratio(&rest.to_list(), u, x)?
            => (* {c} (int ?u (?f ?u)));
        (int ?x (* #any_order((^ ?u -1) ??rest))) with *[one_times]
            if let Some(c) = constant_ratio(&rest.to_list(), u, x)?
            => (* {c} (log ?u));
        (int ?x (* #any_order((^ ?u ?n {if is_free(n, x)}) ??rest))) with *[one_times], ^[first_power]
            if let Some(c) = constant_ratio(&rest.to_list(), u, x)?
            => (* {c} (/ (^ ?u (+ ?n 1)) (+ ?n 1)));
        (int ?x (* #any_order((^ ?base {if is_free(base, x)} ?u) ??rest))) with *[one_times]
            if let Some(c) = constant_ratio(&rest.to_list(), u, x)?
            => (* {c} (/ (^ ?base ?u) (log ?base)));

        // EDGE: the outstanding factor suggests the form of the answer.
        (int ?x ?e) if (self.may_guess)(e) => (transpose ?x ?e (edge ?x ?e));
        (edge ?x (* #any_order((exp ?g) ??h))) => (by_parts ?x (/ (* ??h) (d ?g ?x)) (exp ?g));
        (edge ?x (* #any_order((log ?g) ??h))) => (with_log ?x ?g (int ?x (* ??h)));
        (edge ?x (* #any_order((^ (+ 1 (^ ?g 2)) -1) ??h))) with *[one_times], ^[as_square]
            if let Some(c) = constant_ratio(&h.to_list(), g, x)?
            => (* {c} (arctan ?g));
        (edge ?x (* #any_order((sin ?g) ??h))) => (by_parts ?x (/ (* -1 ??h) (d ?g ?x)) (cos ?g));
        (edge ?x (* #any_order((cos ?g) ??h))) => (by_parts ?x (/ (* ??h) (d ?g ?x)) (sin ?g));
        (edge ?x ?e) => #quote(int ?x ?e);

        // The integral of u dv.
        (by_parts ?x ?u ?v) => (- (* ?u ?v) (int ?x (* (d ?u ?x) ?v)));

        // The integral of log(g) dv, where a multiple of log(g) in v gives a square.
        (with_log ?x ?g (+ #any_order((* ?c (log ?g)) ??v))) with +[plus_zero], *[one_times]
            if is_free(c, x)
            => (+ (* (/ ?c 2) (^ (log ?g) 2)) (by_parts ?x (log ?g) (+ ??v)));
        (with_log ?x ?g ?v) => (by_parts ?x (log ?g) ?v);

        // An answer that holds its own question is an equation to solve.
        (transpose ?x ?e (+ #any_order((* ?c (int ?x ?e)) ??rest))) if is_free(c, x)
            => (/ (+ ??rest) (- 1 ?c));
        (transpose _ _ ?answer) => ?answer;

        // One set of rules can hand a term to another.
        ?term => {Algebra.apply(term)?};
    }
}

/// The product of `factors` over du/dx, if that does not depend on `x`.
fn constant_ratio(factors: &Value, u: &Value, x: &Value) -> Result<Option<Value>, RuleError> {
    let slope = Algebra.apply(&list!(d ?u ?x))?;
    if slope.as_int() == Some(0) {
        return Ok(None);
    }
    let ratio = Algebra.normalize(&list!(/ (* ??factors) ?slope))?;
    Ok(is_free(&ratio, x).then_some(ratio))
}

fn half(n: &Value) -> Option<i64> {
    n.as_int().filter(|n| n % 2 == 0).map(|n| n / 2)
}
