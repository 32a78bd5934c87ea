//! Turns infix arithmetic into prefix form: `cargo run --example prefix ['a*(b+1)' …]`.
//!
//! The problem and its samples are from section 10.1 of R. E. Griswold's
//! *Models of String Pattern Matching*.

use std::env;

use anyhow::{Result, bail};
use flipmatch::match_pat;

const SAMPLES: [&str; 7] = [
    "x",
    "x+1",
    "((x+(1)))",
    "x-y-z",
    "3*delta+2",
    "2^2^n",
    "(x^n)/(z+1)",
];

fn main() -> Result<()> {
    let mut formulas: Vec<String> = env::args().skip(1).collect();
    if formulas.is_empty() {
        formulas.extend(SAMPLES.map(String::from));
    }
    for formula in formulas {
        println!("{formula:14} {}", prefix(&formula)?);
    }
    Ok(())
}

/// Splits at the operator that binds least: the last `+ -`, the last `* /` or the first `^`.
fn split(infix: &str) -> Option<(&str, &str, &str)> {
    match_pat!(infix, {
        text(left @ #longest($) op @ #any("+-") right @ #bal()) => Some((left, op, right)),
        text(left @ #longest($) op @ #any("*/") right @ #bal()) => Some((left, op, right)),
        text(left @ #bal() op @ "^" right @ $) => Some((left, op, right)),
        _ => None,
    })
}

enum Task<'a> {
    Convert(&'a str),
    Write(char),
}

/// Keeps its own stack, so no depth of brackets overflows the real one.
fn prefix(infix: &str) -> Result<String> {
    use Task::{Convert, Write};
    let mut output = String::new();
    let mut tasks = vec![Convert(infix)];
    while let Some(task) = tasks.pop() {
        match task {
            Write(punctuation) => output.push(punctuation),
            Convert(part) => match_pat!(part.trim(), {
                text(name @ #span({char::is_alphanumeric})) => output.push_str(name),
                text("(" inner @ #bal() ")") => tasks.push(Convert(inner)),
                text(whole @ $) if let Some((left, op, right)) = split(whole) => {
                    output.push_str(op);
                    tasks.extend([Write(')'), Convert(right), Write(','), Convert(left), Write('(')]);
                },
                _ => bail!("expected an operand in `{infix}`, found `{part}`"),
            }),
        }
    }
    Ok(output)
}

#[test]
fn gives_the_table_of_the_report() {
    let expected = [
        "x",
        "+(x,1)",
        "+(x,1)",
        "-(-(x,y),z)",
        "+(*(3,delta),2)",
        "^(2,^(2,n))",
        "/(^(x,n),+(z,1))",
    ];
    assert_eq!(SAMPLES.map(|infix| prefix(infix).unwrap()), expected);
}

#[test]
fn allows_blanks_around_operands() {
    assert_eq!(prefix(" ( a - b ) / c * π ").unwrap(), "*(/(-(a,b),c),π)");
}

#[test]
fn refuses_what_is_not_a_formula() {
    for infix in ["", "a+", "*a", "(a+b", "a+b)", "()", "a b", "a+,"] {
        let error = prefix(infix).unwrap_err().to_string();
        assert!(error.starts_with("expected an operand"), "{error}");
    }
}
