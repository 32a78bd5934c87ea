//! The built-in functions. An exported rule set gets a copy of those it uses, cut from this file at
//! its blank lines, so they name nothing but `flipmatch`, `std` and one another.

use flipmatch::{RuleError, Value};

/// The symbol `true` or `false`.
#[must_use]
pub fn truth(holds: bool) -> Value {
    Value::symbol(if holds { "true" } else { "false" })
}

/// Whether a value passes as a condition. All do but the symbol `false`.
#[must_use]
pub fn is_true(value: &Value) -> bool {
    !value.is_symbol_named("false")
}

pub fn is_atom(value: &Value) -> bool {
    value.is_atom()
}

pub fn is_list(value: &Value) -> bool {
    value.is_list()
}

pub fn is_pair(value: &Value) -> bool {
    value.is_pair()
}

pub fn is_nil(value: &Value) -> bool {
    value.is_nil()
}

pub fn is_empty(value: &Value) -> bool {
    value.is_nil() || text(value) == Some("")
}

pub fn is_symbol(value: &Value) -> bool {
    value.as_symbol().is_some()
}

pub fn is_string(value: &Value) -> bool {
    value.as_str().is_some()
}

pub fn is_number(value: &Value) -> bool {
    value.is_number()
}

pub fn is_int(value: &Value) -> bool {
    value.as_int().is_some()
}

pub fn is_float(value: &Value) -> bool {
    value.as_float().is_some()
}

pub fn is_some(value: &Value) -> bool {
    is_true(value)
}

pub fn is_none(value: &Value) -> bool {
    !is_true(value)
}

pub fn as_int(value: &Value) -> Value {
    value.as_int().map_or_else(|| truth(false), Value::from)
}

pub fn as_float(value: &Value) -> Value {
    value.as_float().map_or_else(|| truth(false), Value::from)
}

pub fn eq(a: &Value, b: &Value) -> bool {
    a == b
}

pub fn ne(a: &Value, b: &Value) -> bool {
    a != b
}

/// Numbers have an order, and so have two symbols or two strings.
fn order(a: &Value, b: &Value) -> Option<std::cmp::Ordering> {
    if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) {
        return Some(a.cmp(&b));
    }
    match (a.as_symbol().zip(b.as_symbol())).or(a.as_str().zip(b.as_str())) {
        Some((a, b)) => Some(a.cmp(b)),
        None => real(a)?.partial_cmp(&real(b)?),
    }
}

pub fn lt(a: &Value, b: &Value) -> bool {
    order(a, b).is_some_and(std::cmp::Ordering::is_lt)
}

pub fn le(a: &Value, b: &Value) -> bool {
    order(a, b).is_some_and(std::cmp::Ordering::is_le)
}

pub fn gt(a: &Value, b: &Value) -> bool {
    lt(b, a)
}

pub fn ge(a: &Value, b: &Value) -> bool {
    le(b, a)
}

pub fn same_number(a: &Value, b: &Value) -> bool {
    a.is_number() && order(a, b).is_some_and(std::cmp::Ordering::is_eq)
}

pub fn min(a: &Value, b: &Value) -> Result<Value, RuleError> {
    let comparison = order(a, b).ok_or_else(|| RuleError::other("these have no order"))?;
    Ok(if comparison.is_le() { a } else { b }.clone())
}

pub fn max(a: &Value, b: &Value) -> Result<Value, RuleError> {
    Ok(if min(a, b)? == *a { b } else { a }.clone())
}

#[expect(
    clippy::cast_precision_loss,
    reason = "beside a float, an integer is rounded to one"
)]
fn real(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_int().map(|n| n as f64))
}

/// Shows only the start of the value, which may be of any size.
fn unexpected(wanted: &str, found: &Value) -> RuleError {
    match found.car() {
        None => RuleError::other(format!("expected {wanted}, found `{found}`")),
        Some(head) if head.is_atom() => {
            RuleError::other(format!("expected {wanted}, found `({head} …)`"))
        }
        Some(_) => RuleError::other(format!("expected {wanted}, found `((…) …)`")),
    }
}

fn arithmetic(
    (a, sign, b): (&Value, &str, &Value),
    on_integers: fn(i64, i64) -> Option<i64>,
    on_floats: fn(f64, f64) -> f64,
) -> Result<Value, RuleError> {
    let number = |value| real(value).ok_or_else(|| unexpected("a number", value));
    let (result, kind) = if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) {
        (on_integers(a, b).map(Value::from), "an `i64`")
    } else {
        let result = on_floats(number(a)?, number(b)?);
        (result.is_finite().then(|| result.into()), "a finite number")
    };
    result.ok_or_else(|| RuleError::other(format!("{a} {sign} {b} is not {kind}")))
}

pub fn add(a: &Value, b: &Value) -> Result<Value, RuleError> {
    arithmetic((a, "+", b), i64::checked_add, |a, b| a + b)
}

pub fn sub(a: &Value, b: &Value) -> Result<Value, RuleError> {
    arithmetic((a, "-", b), i64::checked_sub, |a, b| a - b)
}

pub fn mul(a: &Value, b: &Value) -> Result<Value, RuleError> {
    arithmetic((a, "*", b), i64::checked_mul, |a, b| a * b)
}

pub fn div(a: &Value, b: &Value) -> Result<Value, RuleError> {
    arithmetic((a, "/", b), i64::checked_div, |a, b| a / b)
}

pub fn rem(a: &Value, b: &Value) -> Result<Value, RuleError> {
    arithmetic((a, "%", b), i64::checked_rem, |a, b| a % b)
}

pub fn pow(a: &Value, b: &Value) -> Result<Value, RuleError> {
    arithmetic(
        (a, "^", b),
        |a, b| a.checked_pow(b.try_into().ok()?),
        f64::powf,
    )
}

pub fn neg(value: &Value) -> Result<Value, RuleError> {
    sub(&0.into(), value)
}

pub fn abs(value: &Value) -> Result<Value, RuleError> {
    if gt(value, &0.into()) {
        Ok(value.clone())
    } else {
        neg(value)
    }
}

pub fn round(value: &Value, places: &Value) -> Result<Value, RuleError> {
    let digits = places.as_int().and_then(|n| u8::try_from(n).ok());
    let digits = usize::from(digits.ok_or_else(|| unexpected("0 to 255 places", places))?);
    match value.as_float() {
        Some(x) => Ok((format!("{x:.digits$}").parse().unwrap_or(x) + 0.0).into()),
        None if value.is_number() => Ok(value.clone()),
        None => Err(unexpected("a number", value)),
    }
}

pub fn checked_add(a: &Value, b: &Value) -> Value {
    add(a, b).unwrap_or_else(|_| truth(false))
}

pub fn checked_sub(a: &Value, b: &Value) -> Value {
    sub(a, b).unwrap_or_else(|_| truth(false))
}

pub fn checked_mul(a: &Value, b: &Value) -> Value {
    mul(a, b).unwrap_or_else(|_| truth(false))
}

pub fn checked_div(a: &Value, b: &Value) -> Value {
    div(a, b).unwrap_or_else(|_| truth(false))
}

pub fn checked_rem(a: &Value, b: &Value) -> Value {
    rem(a, b).unwrap_or_else(|_| truth(false))
}

pub fn checked_pow(a: &Value, b: &Value) -> Value {
    pow(a, b).unwrap_or_else(|_| truth(false))
}

fn elements(list: &Value) -> Result<flipmatch::Iter<'_>, RuleError> {
    list.is_list()
        .then(|| list.iter())
        .ok_or_else(|| unexpected("a proper list", list))
}

pub fn len(value: &Value) -> Result<Value, RuleError> {
    match text(value) {
        Some(text) => Ok(text.chars().count().into()),
        None if value.is_number() => Err(unexpected("a list, symbol or string", value)),
        None => Ok(value.len().into()),
    }
}

pub fn first(list: &Value) -> Result<Value, RuleError> {
    list.car()
        .cloned()
        .ok_or_else(|| unexpected("a list with an element", list))
}

pub fn rest(list: &Value) -> Result<Value, RuleError> {
    list.cdr()
        .cloned()
        .ok_or_else(|| unexpected("a list with an element", list))
}

pub fn last(list: &Value) -> Result<Value, RuleError> {
    list.iter()
        .last()
        .cloned()
        .ok_or_else(|| unexpected("a list with an element", list))
}

pub fn nth(list: &Value, index: &Value) -> Result<Value, RuleError> {
    let element = index
        .as_int()
        .and_then(|n| list.iter().nth(n.try_into().ok()?));
    element
        .cloned()
        .ok_or_else(|| unexpected(&format!("an index below {}", list.len()), index))
}

pub fn reverse(list: &Value) -> Result<Value, RuleError> {
    Ok(elements(list)?.fold(Value::nil(), |tail, element| {
        Value::cons(element.clone(), tail)
    }))
}

pub fn append(front: &Value, back: &Value) -> Result<Value, RuleError> {
    Ok(Value::prepend(
        elements(front)?.cloned(),
        elements(back)?.rest().clone(),
    ))
}

pub fn contains(whole: &Value, part: &Value) -> bool {
    match text(whole) {
        Some(whole) => text(part).is_some_and(|part| whole.contains(part)),
        None => whole.iter().any(|element| element == part),
    }
}

/// Tells a list from all others that are alive, once a walk has entered so many that it may be
/// meeting shared ones again.
fn cell_of(list: &Value, entered: usize) -> Option<*const Value> {
    list.car().filter(|_| entered > 256).map(std::ptr::from_ref)
}

/// Whether `part` occurs nowhere in `term`.
pub fn free(part: &Value, term: &Value) -> bool {
    let (mut waiting, mut entered) = (vec![term], 0);
    let mut seen = std::collections::BTreeSet::new();
    while let Some(term) = waiting.pop() {
        if cell_of(term, entered).is_some_and(|cell| !seen.insert(cell)) {
            continue;
        }
        if term == part {
            return false;
        }
        entered += usize::from(term.is_pair());
        let mut inside = term.iter();
        waiting.extend(&mut inside);
        if term.is_pair() && !term.is_list() {
            waiting.push(inside.rest());
        }
    }
    true
}

/// `term` with `new` wherever `old` occurs in it, as an element or as the atom after a dot.
#[must_use]
pub fn subst(new: &Value, old: &Value, term: &Value) -> Value {
    let whole = |part: &Value| if part == old { new } else { part }.clone();
    let (mut open, mut next, mut entered) = (Vec::new(), term, 0);
    let mut known = std::collections::BTreeMap::new();
    loop {
        let cell = cell_of(next, entered);
        let mut done = (cell.and_then(|cell| known.get(&cell)).cloned())
            .or_else(|| (next == old || next.is_atom()).then(|| whole(next)));
        entered += usize::from(done.is_none());
        open.extend(done.is_none().then(|| (Vec::new(), next.iter(), cell)));
        next = loop {
            let Some((elements, waiting, cell)) = open.last_mut() else {
                return done.unwrap_or_default();
            };
            elements.extend(done);
            if let Some(element) = waiting.next() {
                break element;
            }
            let tail = Some(waiting.rest()).filter(|tail| !tail.is_nil());
            done = Some(Value::prepend(
                elements.drain(..),
                tail.map_or_else(Value::nil, whole),
            ));
            known.extend(cell.and_then(|cell| Some((cell, done.clone()?))));
            open.pop();
        };
    }
}

pub fn flatten(tree: &Value) -> Value {
    tree.flatten()
}

pub fn unflatten(flat: &Value) -> Result<Value, RuleError> {
    flat.unflatten().map_err(RuleError::other)
}

pub fn text(value: &Value) -> Option<&str> {
    value.as_symbol().or(value.as_str())
}

pub fn starts_with(whole: &Value, part: &Value) -> bool {
    text(whole)
        .zip(text(part))
        .is_some_and(|(whole, part)| whole.starts_with(part))
}

pub fn ends_with(whole: &Value, part: &Value) -> bool {
    text(whole)
        .zip(text(part))
        .is_some_and(|(whole, part)| whole.ends_with(part))
}

fn spelling(atom: &Value) -> Result<String, RuleError> {
    match text(atom) {
        Some(text) => Ok(text.to_owned()),
        None if atom.is_number() => Ok(atom.to_string()),
        None => Err(unexpected("a symbol, string or number", atom)),
    }
}

pub fn to_symbol(atom: &Value) -> Result<Value, RuleError> {
    Ok(Value::symbol(&spelling(atom)?))
}

pub fn to_string(atom: &Value) -> Result<Value, RuleError> {
    Ok(spelling(atom)?.into())
}

/// A symbol if `front` is one, and otherwise a string.
pub fn concat(front: &Value, back: &Value) -> Result<Value, RuleError> {
    let joined = spelling(front)? + &spelling(back)?;
    Ok(if is_symbol(front) {
        Value::symbol(&joined)
    } else {
        joined.into()
    })
}
