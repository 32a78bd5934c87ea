//! Expands Scheme's `let` and `cond` into `lambda` and `if`: `cargo run --example expand`.

use std::iter::zip;

use flipmatch::{Value, flip, list, match_pat};

fn main() {
    let program = list!(
        let next ((n 10) (total 0))
            (cond ((= n 0) total)
                  (else (let ((square (* n n))) (next (- n 1) (+ total square)))))
    );
    println!("{program}\n{}", expand(&program));
}

/// `#many` collects each name inside it into a `Vec`, and `#each` walks those in step.
fn expand_once(form: &Value) -> Option<Value> {
    flip!(form, {
        (let (#many((?name ?value))) ??body) => ((lambda (#each(?name)) ??body) #each(?value)),
        (let ?again (#many((?name ?value))) ??body)
            => ((letrec ((?again (lambda (#each(?name)) ??body))) ?again) #each(?value)),
        (cond (else #many1(?step))) => (begin #each(?step)),
        (cond (?test #many1(?step))) => (if ?test (begin #each(?step))),
        (cond (?test #many1(?step)) ??clauses) => (if ?test (begin #each(?step)) (cond ??clauses)),
        (begin ?only) => ?only,
    })
}

/// Expands from the outside in, and leaves data and names alone.
fn expand(form: &Value) -> Value {
    if let Some(simpler) = expand_once(form) {
        return expand(&simpler);
    }
    match_pat!(form, {
        (quote _) => form.clone(),
        (lambda ?names ??body) => list!(lambda ?names {..body.iter().map(expand)}),
        (letrec (#many((?name ?value))) ??body) => {
            let bindings = zip(name, value).map(|(name, value)| list!(?name {expand(value)}));
            list!(letrec {bindings.collect::<Value>()} {..body.iter().map(expand)})
        },
        (??parts) => parts.iter().map(expand).collect(),
        _ => form.clone(),
    })
}

#[test]
fn expands_let_and_cond() -> Result<(), flipmatch::ReadError> {
    for (form, expected) in [
        (
            "(let ((a 1) (b 2)) (f a) b)",
            "((lambda (a b) (f a) b) 1 2)",
        ),
        ("(let () 1)", "((lambda () 1))"),
        (
            "(let go ((n 3)) (go n))",
            "((letrec ((go (lambda (n) (go n)))) go) 3)",
        ),
        (
            "(cond (p 1) (q 2 3) (else 4))",
            "(if p 1 (if q (begin 2 3) 4))",
        ),
        (
            "(let ((a (cond (p 1)))) (let () a))",
            "((lambda (a) ((lambda () a))) (if p 1))",
        ),
        (
            "(f '(let () 1) (lambda (begin x) x))",
            "(f '(let () 1) (lambda (begin x) x))",
        ),
        ("(let ((a 1) (b)) a)", "(let ((a 1) (b)) a)"),
    ] {
        assert_eq!(expand(&form.parse()?), expected.parse::<Value>()?);
    }
    Ok(())
}
