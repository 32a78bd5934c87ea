//! Which whole atoms are numbers. All others are symbols, and so keep their spelling.

use std::fmt;

use super::Dialect;
use crate::Value;

const INFINITY: &str = "+inf.0";
const NEG_INFINITY: &str = "-inf.0";
const NAN: &str = "+nan.0";

/// The number that `atom` spells, if it spells one exactly.
#[inline]
pub(super) fn parse(atom: &str, dialect: Dialect) -> Option<Value> {
    let unsigned = atom.strip_prefix(['+', '-']).unwrap_or(atom);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return non_finite(atom)
            .filter(|_| dialect == Dialect::Lisp)
            .map(Value::from);
    }
    if !is_numeral_in(dialect, atom, unsigned) {
        None
    } else if unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
        atom.parse::<i64>().ok().map(Value::from)
    } else {
        let x = atom.parse().ok()?;
        is_faithful(x, atom, dialect).then(|| x.into())
    }
}

fn non_finite(atom: &str) -> Option<f64> {
    match atom {
        INFINITY => Some(f64::INFINITY),
        NEG_INFINITY => Some(f64::NEG_INFINITY),
        NAN => Some(f64::NAN),
        _ => None,
    }
}

/// Rules out what Rust would parse as a number but the dialect uses for something else.
fn is_numeral_in(dialect: Dialect, atom: &str, unsigned: &str) -> bool {
    let decorated =
        || atom.starts_with('+') || matches!(unsigned.as_bytes(), [b'0', b'0'..=b'9', ..]);
    match dialect {
        Dialect::Lisp => true,
        // `0603` and `+5` are names, and `5E12` is a timestamp; but `1e-06` is a length.
        Dialect::KiCad => {
            !decorated() && (!has_exponent(atom) || unsigned.contains(['.', '-', '+']))
        }
        Dialect::SmtLib => {
            !decorated()
                && !has_exponent(atom)
                && !unsigned.starts_with('.')
                && !atom.ends_with('.')
        }
        // As the operand of `f32.const`, `-0` is not `0`.
        Dialect::Wat => atom != "-0" && !unsigned.starts_with('.'),
    }
}

fn has_exponent(atom: &str) -> bool {
    atom.bytes().any(|byte| byte.eq_ignore_ascii_case(&b'e'))
}

/// Whether `x` may stand for `atom`: it has neither overflowed nor underflowed, and in SMT-LIB,
/// whose decimals are exact, it prints with the same digits.
fn is_faithful(x: f64, atom: &str, dialect: Dialect) -> bool {
    if dialect == Dialect::SmtLib {
        x.to_string() == atom.trim_end_matches('0').trim_end_matches('.')
    } else if x == 0.0 {
        let mut mantissa = atom
            .bytes()
            .take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
        !mantissa.any(|byte| matches!(byte, b'1'..=b'9'))
    } else {
        x.is_finite()
    }
}

/// Writes `x` so that it reads back as the same float, if it is finite or the dialect is Lisp.
pub(super) fn write_float(out: &mut impl fmt::Write, x: f64, dialect: Dialect) -> fmt::Result {
    if x.is_nan() {
        out.write_str(NAN)
    } else if x.is_infinite() {
        out.write_str(if x > 0.0 { INFINITY } else { NEG_INFINITY })
    } else if matches!(dialect, Dialect::Lisp | Dialect::Wat) {
        write!(out, "{x:?}")
    } else if x.fract() == 0.0 {
        write!(out, "{x}.0")
    } else {
        write!(out, "{x}")
    }
}
