//! Exact numbers, written as an integer or as `(/ integer integer)`.

use flipmatch::{Value, list, match_pat};

/// Wide enough that the sum or product of two that were read cannot overflow.
pub type Fraction = num_rational::Ratio<i128>;

pub fn read(term: &Value) -> Option<Fraction> {
    let integer = |term: &Value| term.as_int().map(i128::from);
    match_pat!(term, {
        (/ ?above ?below @ #not(0)) => Some(Fraction::new(integer(above)?, integer(below)?)),
        _ => integer(term).map(Fraction::from),
    })
}

/// `None` if a part does not fit in an `i64`.
pub fn write(number: Fraction) -> Option<Value> {
    let above = i64::try_from(*number.numer()).ok()?;
    let below = i64::try_from(*number.denom()).ok()?;
    Some(if below == 1 {
        above.into()
    } else {
        list!(/ ?above ?below)
    })
}

pub fn sum(a: &Value, b: &Value) -> Option<Value> {
    write(read(a)? + read(b)?)
}

pub fn product(a: &Value, b: &Value) -> Option<Value> {
    write(read(a)? * read(b)?)
}

pub fn power(base: &Value, exponent: &Value) -> Option<Value> {
    let (base, exponent) = (read(base)?, exponent.as_int()?);
    let times = u32::try_from(exponent.unsigned_abs()).ok()?;
    let (above, below) = (
        base.numer().checked_pow(times)?,
        base.denom().checked_pow(times)?,
    );
    let (above, below) = if exponent < 0 {
        (below, above)
    } else {
        (above, below)
    };
    write(read(&list!(/ ?above ?below))?)
}
