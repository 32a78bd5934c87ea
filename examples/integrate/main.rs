//! A symbolic integrator, after chapter VI of F. V. McBride's *Computer Aided Manipulation of Symbols*.
//!
//! `cargo run --example integrate` does the chapter's integrals. Given terms such as
//! `'(int x (* x (exp x)))'`, it does those, and asks before each guess.

mod algebra;
mod fraction;
mod integrator;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::collections::HashSet;
use std::{env, io};

use anyhow::Result;
use flipmatch::{RuleError, Rules, Value, list};

use integrator::Integrator;

const CHAPTER_VI: [&str; 13] = [
    // By the table.
    "(^ x (/ 3 2))",
    "(+ (exp x) (sin x))",
    // By derivative-divides.
    "(cos (+ (* 2 x) 3))",
    "(* (sin x) (cos x))",
    "(* x (exp (^ x 2)))",
    "(* x (sqrt (+ 1 (^ x 2))))",
    "(/ (exp x) (+ 1 (exp x)))",
    "(* x (cos (^ x 2)) (exp (sin (^ x 2))))",
    // By EDGE.
    "(* x (exp x))",
    "(* (+ x (/ 1 x)) (log x))",
    "(/ x (+ 1 (^ x 4)))",
    "(* (^ x 2) (sin x))",
    "(* (exp x) (sin x))",
];

fn main() -> Result<()> {
    if env::args().len() == 1 {
        for integrand in CHAPTER_VI {
            let (integral, _) = integrate(&integrand.parse()?)?;
            println!("(int x {integrand})\n  = {integral}");
        }
    }
    for term in env::args().skip(1) {
        let integrator = Integrator { may_guess: &ask };
        println!("{}", integrator.normalize(&term.parse()?)?);
    }
    Ok(())
}

fn ask(integrand: &Value) -> bool {
    eprint!("Guess at the integral of {integrand}? [y/N] ");
    let answer = io::stdin().lines().next();
    matches!(answer, Some(Ok(line)) if line.starts_with(['y', 'Y']))
}

/// Integrates over `x`, with one guess at most for each integrand. Also gives the number of guesses.
fn integrate(integrand: &Value) -> Result<(Value, usize), RuleError> {
    let tried = RefCell::new(HashSet::new());
    let may_guess = &|integrand: &Value| tried.borrow_mut().insert(integrand.clone());
    let integral = Integrator { may_guess }.normalize(&list!(int x ?integrand))?;
    Ok((integral, tried.into_inner().len()))
}
