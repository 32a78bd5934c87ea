//! Which bare atoms are numbers. One that no `i64` or `f64` can stand for is kept as a symbol.

use flipmatch::Value;
use flipmatch::read::Dialect;

/// Whether an atom that starts so may be a number in some language.
pub fn may_start_number(byte: u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.' | b'#')
}

fn split_sign(atom: &str) -> (&str, &str) {
    atom.split_at(usize::from(atom.starts_with(['+', '-'])))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn decimal(atom: &str, dialect: Dialect) -> Option<Value> {
    // Nearly all numbers are of the kind that every dialect reads alike.
    let unsigned = atom.strip_prefix('-').unwrap_or(atom);
    let whole = unsigned.bytes().take_while(u8::is_ascii_digit).count();
    if atom.len() <= 15 && (whole == 1 || whole > 1 && !unsigned.starts_with('0')) {
        match unsigned[whole..].strip_prefix('.') {
            None if whole == unsigned.len() && atom != "-0" => {
                return atom.parse::<i64>().ok().map(Value::from);
            }
            Some(places) if is_digits(places) => return atom.parse::<f64>().ok().map(Value::from),
            _ => {}
        }
    }
    let has_digit = atom.bytes().any(|byte| byte.is_ascii_digit());
    dialect
        .read(Some(atom).filter(|_| has_digit)?)
        .ok()
        .filter(Value::is_number)
}

fn integer(sign: &str, digits: &str, radix: u32) -> Option<Value> {
    let is_valid = (2..=36).contains(&radix) && digits.chars().all(|c| c.is_digit(radix));
    let number = is_valid.then(|| i64::from_str_radix(&[sign, digits].concat(), radix).ok());
    number?.map(Value::from)
}

/// `x1F` or `3r12`, which follow a `#`.
fn with_radix(text: &str) -> Option<Value> {
    let (radix, number) = match text.as_bytes().first()?.to_ascii_lowercase() {
        b'x' => (16, &text[1..]),
        b'd' => (10, &text[1..]),
        b'o' => (8, &text[1..]),
        b'b' => (2, &text[1..]),
        _ => {
            let (radix, number) = text.split_once(['r', 'R'])?;
            (radix.parse().ok()?, number)
        }
    };
    let (sign, digits) = split_sign(number);
    integer(sign, digits, radix)
}

pub fn lisp(atom: &str) -> Option<Value> {
    decimal(atom, Dialect::Lisp)
}

pub fn kicad(atom: &str) -> Option<Value> {
    decimal(atom, Dialect::KiCad)
}

pub fn smtlib(atom: &str) -> Option<Value> {
    decimal(atom, Dialect::SmtLib)
}

pub fn scheme(atom: &str) -> Option<Value> {
    atom.strip_prefix('#')
        .map_or_else(|| lisp(atom), with_radix)
}

/// Emacs agrees: `10.` is an integer, and `+inf.0` a symbol.
pub fn common_lisp(atom: &str) -> Option<Value> {
    match atom.strip_suffix('.').map(split_sign) {
        Some((sign, digits)) => integer(sign, digits, 10),
        None => scheme(atom).filter(|number| number.as_float().is_none_or(f64::is_finite)),
    }
}

pub fn clojure(atom: &str) -> Option<Value> {
    let (sign, unsigned) = split_sign(atom);
    match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => integer(sign, &unsigned[2..], 16),
        [b'0', _, ..] if is_digits(unsigned) => integer(sign, unsigned, 8),
        [b'0'..=b'9', ..] => match unsigned.split_once(['r', 'R']) {
            Some((radix, digits)) => integer(sign, digits, radix.parse().ok()?),
            None => lisp(atom),
        },
        _ => None,
    }
}

pub fn wat(atom: &str) -> Option<Value> {
    if !atom.contains(['_', 'x']) {
        return decimal(atom, Dialect::Wat);
    }
    let is_between_digits = |(at, _): (usize, _)| {
        let is_digit = |c: char| c.is_ascii_hexdigit();
        atom[..at].ends_with(is_digit) && atom[at + 1..].starts_with(is_digit)
    };
    let plain = (atom.match_indices('_').all(is_between_digits)).then(|| atom.replace('_', ""))?;
    let (sign, unsigned) = split_sign(&plain);
    match unsigned.strip_prefix("0x") {
        None => decimal(&plain, Dialect::Wat),
        Some(digits) if digits.contains(['.', 'p', 'P']) => hexadecimal_float(sign, digits),
        // As the operand of `f32.const`, `-0x0` is not `0`.
        Some(digits) => integer(sign, digits, 16).filter(|n| sign != "-" || !n.is_int(0)),
    }
}

/// `1.8p3`, if an `f64` holds it exactly.
fn hexadecimal_float(sign: &str, text: &str) -> Option<Value> {
    let (digits, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, places) = digits.split_once('.').unwrap_or((digits, ""));
    let places = places.trim_end_matches('0');
    let mantissa = integer("", &[whole, places].concat(), 16)?.as_int()?;
    let shift = i32::try_from(places.len() * 4).ok()?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(shift)?;
    #[expect(clippy::cast_precision_loss, reason = "tested below")]
    let size = mantissa as f64 * 2_f64.powi(exponent);
    let is_exact = mantissa < 1 << f64::MANTISSA_DIGITS && (size.is_normal() || mantissa == 0);
    (is_exact && !whole.is_empty() && size.is_finite())
        .then(|| if sign == "-" { -size } else { size }.into())
}
