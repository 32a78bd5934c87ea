//! The same rules as Rust functions, one a head. They build no term that is rewritten at once and
//! clone only what they keep. Unlike `rules!`, they count no steps and can overflow the stack.

use flipmatch::Value;

/// The arguments of `term`, if it is `name` with `N` of them.
#[expect(clippy::inline_always, reason = "the name must fold to one word")]
#[inline(always)]
fn parts<'v, const N: usize>(term: &'v Value, name: &str) -> Option<[&'v Value; N]> {
    let (head, mut rest) = term.as_pair()?;
    if !head.is_symbol_named(name) {
        return None;
    }
    let mut parts = [term; N];
    for part in &mut parts {
        (*part, rest) = rest.as_pair()?;
    }
    rest.is_nil().then_some(parts)
}

macro_rules! term {
    ($head:ident $(, $part:expr)*) => {
        Value::prepend_array([Value::symbol(stringify!($head)) $(, $part)*], Value::nil())
    };
}

fn plus(mut x: &Value, y: Value) -> Value {
    let mut levels = 0;
    while let Some([inner]) = parts(x, "s") {
        (x, levels) = (inner, levels + 1);
    }
    let innermost = if x.is_symbol_named("z") {
        y
    } else {
        term!(plus, x.clone(), y)
    };
    (0..levels).fold(innermost, |inner, _| term!(s, inner))
}

pub fn fib(n: &Value) -> Value {
    if n.is_symbol_named("z") {
        return n.clone();
    }
    if let Some([less_one]) = parts(n, "s") {
        if less_one.is_symbol_named("z") {
            return term!(s, Value::symbol("z"));
        }
        if let Some([less_two]) = parts(less_one, "s") {
            return plus(&fib(less_one), fib(less_two));
        }
    }
    term!(fib, n.clone())
}

pub fn derivative(term: &Value) -> Value {
    if term.is_symbol_named("x") {
        Value::symbol("one")
    } else if let Some([u, v]) = parts(term, "add") {
        add(derivative(u), derivative(v))
    } else if let Some([u, v]) = parts(term, "mul") {
        add(mul(derivative(u), v.clone()), mul(u.clone(), derivative(v)))
    } else if let Some([u]) = parts(term, "neg") {
        neg(derivative(u))
    } else if let Some([u]) = parts(term, "sin") {
        mul(term!(cos, u.clone()), derivative(u))
    } else if let Some([u]) = parts(term, "cos") {
        neg(mul(term!(sin, u.clone()), derivative(u)))
    } else if let Some([u]) = parts(term, "exp") {
        mul(term!(exp, u.clone()), derivative(u))
    } else {
        Value::symbol("zero")
    }
}

fn add(u: Value, v: Value) -> Value {
    if v.is_symbol_named("zero") {
        u
    } else if u.is_symbol_named("zero") {
        v
    } else {
        term!(add, u, v)
    }
}

fn mul(u: Value, v: Value) -> Value {
    if v.is_symbol_named("zero") || u.is_symbol_named("zero") {
        Value::symbol("zero")
    } else if v.is_symbol_named("one") {
        u
    } else if u.is_symbol_named("one") {
        v
    } else {
        term!(mul, u, v)
    }
}

fn neg(u: Value) -> Value {
    if u.is_symbol_named("zero") {
        u
    } else if let Some([inner]) = parts(&u, "neg") {
        inner.clone()
    } else {
        term!(neg, u)
    }
}
