//! Wang's algorithm decides whether a propositional formula is a theorem, and shows its steps.
//!
//! `cargo run --example wang ['(implies (and p q) (or q r))' …]`

use std::env;

use anyhow::Result;
use flipmatch::{Event, RuleError, Rules, Value, list, rules};

/// `(sequent (if …) (then …))` claims that if all of the first hold, then one of the second does.
struct Wang;

// Each of Wang's rules, under his label, removes one connective from one side.
rules! {
    impl Wang {
        p2a: (sequent (if ??l) (then #any_order((not ?p) ??r))) => (sequent (if ?p ??l) (then ??r));
        p2b: (sequent (if #any_order((not ?p) ??l)) (then ??r)) => (sequent (if ??l) (then ?p ??r));

        p3a: (sequent ?left (then #any_order((and ?p ?q) ??r)))
            => (both (sequent ?left (then ?p ??r)) (sequent ?left (then ?q ??r)));
        p3b: (sequent (if #any_order((and ?p ?q) ??l)) ?right) => (sequent (if ?p ?q ??l) ?right);

        p4a: (sequent ?left (then #any_order((or ?p ?q) ??r))) => (sequent ?left (then ?p ?q ??r));
        p4b: (sequent (if #any_order((or ?p ?q) ??l)) ?right)
            => (both (sequent (if ?p ??l) ?right) (sequent (if ?q ??l) ?right));

        p5a: (sequent (if ??l) (then #any_order((implies ?p ?q) ??r)))
            => (sequent (if ?p ??l) (then ?q ??r));
        p5b: (sequent (if #any_order((implies ?p ?q) ??l)) (then ??r))
            => (both (sequent (if ?q ??l) (then ??r)) (sequent (if ??l) (then ?p ??r)));

        p6a: (sequent (if ??l) (then #any_order((equiv ?p ?q) ??r)))
            => (both (sequent (if ?p ??l) (then ?q ??r)) (sequent (if ?q ??l) (then ?p ??r)));
        p6b: (sequent (if #any_order((equiv ?p ?q) ??l)) (then ??r))
            => (both (sequent (if ?p ?q ??l) (then ??r)) (sequent (if ??l) (then ?p ?q ??r)));

        malformed: (sequent $ ($ ?p $) $) if p.as_symbol().is_none() => {refuse(p)?};
        valid: (sequent (if $ ?p $) (then $ ?p $)) => valid;
        invalid: (sequent _ _) => invalid;

        (both valid ?second) => ?second;
        (both invalid _) => invalid;
    }
}

fn refuse(part: &Value) -> Result<Value, RuleError> {
    Err(RuleError::other(format!(
        "{part} is not a name, (not p), (and p q), (or p q), (implies p q) or (equiv p q)"
    )))
}

/// Tells `show` the label of each step and the sequent it worked on.
fn is_theorem(formula: &Value, mut show: impl FnMut(&str, &Value)) -> Result<bool, RuleError> {
    let mut prover = Wang.watched(|event| {
        if let Event::Step { label, before, .. } = event
            && before
                .car()
                .is_some_and(|head| head.is_symbol_named("sequent"))
        {
            show(label, before);
        }
    });
    Ok(prover
        .apply(&list!(sequent (if) (then ?formula)))?
        .is_symbol_named("valid"))
}

/// The formulas of appendix D.1.2 in F. V. McBride's *Computer Aided Manipulation of Symbols*.
const SAMPLES: [&str; 4] = [
    "(implies p (or p q))",
    "(implies (not (or p q)) (not p))",
    "(implies p (and p q))",
    "(implies (and (not p) (not q)) (equiv p q))",
];

fn main() -> Result<()> {
    let mut formulas: Vec<String> = env::args().skip(1).collect();
    if formulas.is_empty() {
        formulas.extend(SAMPLES.map(String::from));
    }
    for formula in formulas {
        let show = |label: &str, sequent: &Value| println!("{label:>9}  {sequent}");
        let verdict = if is_theorem(&formula.parse()?, show)? {
            "a theorem"
        } else {
            "not a theorem"
        };
        println!("{formula} is {verdict}\n");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use flipmatch::match_pat;

    #[test]
    fn takes_the_steps_of_the_appendix() {
        let proofs = SAMPLES.map(|formula| {
            let mut steps = Vec::new();
            let verdict = is_theorem(&formula.parse().unwrap(), |label, _| {
                steps.push(label.to_owned());
            });
            format!("{}: {}", steps.join(" "), verdict.unwrap())
        });
        let expected = [
            "p5a p4a valid: true",
            "p5a p2a p2b p4a valid: true",
            "p5a p3a valid invalid: false",
            "p5a p3b p2b p2b p6a valid valid: true",
        ];
        assert_eq!(proofs, expected);
    }

    #[test]
    fn refuses_an_unknown_connective() {
        let error = is_theorem(&list!(implies p (xor p q)), |_, _| {}).unwrap_err();
        assert!(error.to_string().starts_with("(xor p q) is not"), "{error}");
    }

    const LETTERS: [&str; 3] = ["p", "q", "r"];

    fn random_formula(random: &mut fastrand::Rng, depth: u8) -> Value {
        if depth == 0 || random.u8(..6) == 0 {
            return Value::symbol(random.choice(LETTERS).unwrap());
        }
        let [p, q] = [(); 2].map(|()| random_formula(random, depth - 1));
        match random
            .choice(["not", "and", "or", "implies", "equiv"])
            .unwrap()
        {
            "not" => list!(not ?p),
            connective => list!({Value::symbol(connective)} ?p ?q),
        }
    }

    /// A column of the truth table, one bit a row.
    fn column(formula: &Value) -> u8 {
        match_pat!(formula, {
            p => 0b1111_0000,
            q => 0b1100_1100,
            r => 0b1010_1010,
            (not ?p) => !column(p),
            (and ?p ?q) => column(p) & column(q),
            (or ?p ?q) => column(p) | column(q),
            (implies ?p ?q) => !column(p) | column(q),
            (equiv ?p ?q) => !(column(p) ^ column(q)),
            _ => panic!("not a formula: {formula}"),
        })
    }

    #[test]
    fn agrees_with_truth_tables() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut theorems = 0;
        for _ in 0..500 {
            let formula = random_formula(&mut random, 4);
            let verdict = is_theorem(&formula, |_, _| {}).unwrap();
            assert_eq!(verdict, column(&formula) == u8::MAX, "{formula}");
            theorems += usize::from(verdict);
        }
        assert!((25..475).contains(&theorems), "{theorems} theorems");
    }
}
