//! The list benchmarks as tuned Rust: no allocation but the result, shared tails, symbols compared
//! as words. Each gives the pattern's answer on any value, dotted lists included.

use flipmatch::Value;

fn proper(list: &Value) -> Option<&Value> {
    list.is_list().then_some(list)
}

fn copy_onto(list: &Value, count: usize, tail: Value) -> Value {
    Value::prepend(list.iter().take(count).cloned(), tail)
}

pub fn comit(words: &Value) -> Option<Value> {
    let mut ahead = proper(words)?.cdr()?.cdr()?.cdr()?.iter();
    let (mut three, mut front) = (words, 0);
    while !ahead.next()?.is_symbol_named("A") {
        (three, front) = (three.cdr()?, front + 1);
    }
    let (middle, mut between) = (ahead.rest(), 0);
    let mut before_b = ahead.next()?;
    loop {
        let word = ahead.next()?;
        if word.is_symbol_named("B") {
            break;
        }
        (before_b, between) = (word, between + 1);
    }
    let built = Value::cons(Value::symbol("C"), ahead.rest().clone());
    let built = copy_onto(middle, between, copy_onto(three, 3, built));
    Some(copy_onto(
        words,
        front,
        Value::cons(before_b.clone(), built),
    ))
}

pub fn memb(list: &Value) -> bool {
    list.is_list() && list.iter().any(|element| element.is_symbol_named("K"))
}

pub fn assoc(properties: &Value) -> Option<&Value> {
    proper(properties)?.iter().find_map(|entry| {
        let [width] = elements(after(entry, "width")?)?;
        Some(width)
    })
}

/// On lists this short, two loops beat a hash set.
pub fn first_repeat(list: &Value) -> Option<&Value> {
    let mut rest = proper(list)?;
    loop {
        let first;
        (first, rest) = rest.as_pair()?;
        if rest.iter().any(|later| later == first) {
            return Some(first);
        }
    }
}

/// The elements of a list that has exactly `N`.
#[inline]
fn elements<const N: usize>(mut list: &Value) -> Option<[&Value; N]> {
    let mut elements = [list; N];
    for element in &mut elements {
        (*element, list) = list.as_pair()?;
    }
    list.is_nil().then_some(elements)
}

#[expect(clippy::inline_always, reason = "the name must fold to one word")]
#[inline(always)]
fn after<'v>(form: &'v Value, name: &str) -> Option<&'v Value> {
    let (head, rest) = form.as_pair()?;
    head.is_symbol_named(name).then_some(rest)
}

pub fn dispatch(form: &Value) -> (usize, &Value) {
    arm(form).unwrap_or((0, form))
}

/// The tests of the head compile to a switch on one word, which beats a `match` on its name.
fn arm(form: &Value) -> Option<(usize, &Value)> {
    let (head, rest) = proper(form)?.as_pair()?;
    let (first, rest) = rest.as_pair()?;
    let count = form.len() - 1;
    if head.is_symbol_named("quote") {
        (count == 1).then_some((1, first))
    } else if head.is_symbol_named("if") {
        match count {
            3 => Some((2, first)),
            2 => Some((3, first)),
            _ => None,
        }
    } else if head.is_symbol_named("define") {
        match first.car() {
            Some(name) if count >= 2 && first.is_list() => Some((4, name)),
            _ => (count == 2).then_some((5, first)),
        }
    } else if head.is_symbol_named("lambda") {
        (count >= 2).then_some((6, first))
    } else if head.is_symbol_named("let") {
        (count >= 2).then_some((7, first))
    } else if head.is_symbol_named("setq") {
        elements(rest).map(|[value]| (8, value))
    } else if head.is_symbol_named("begin") {
        Some((9, first))
    } else if head.is_symbol_named("while") {
        Some((10, first))
    } else if head.is_symbol_named("not") {
        rest.is_nil()
            .then(|| match after(first, "not").and_then(elements) {
                Some([x]) => (11, x),
                None => (12, first),
            })
    } else if head.is_symbol_named("+") {
        elements(rest).map(|[y]| if y.is_int(0) { (13, first) } else { (14, y) })
    } else if head.is_symbol_named("-") {
        if count == 1 {
            return Some((15, first));
        }
        elements(rest).map(|[y]| (16, y))
    } else if head.is_symbol_named("*") {
        elements(rest).map(|[y]| {
            if first.is_int(1) {
                (17, y)
            } else {
                (18, first)
            }
        })
    } else if head.is_symbol_named("car") && count == 1 {
        elements(after(first, "cons")?).map(|[x, _]| (19, x))
    } else if head.is_symbol_named("cdr") && count == 1 {
        elements(after(first, "cons")?).map(|[_, y]| (20, y))
    } else {
        None
    }
}

pub fn expand_let(form: &Value) -> Option<Value> {
    let (bindings, body) = after(proper(form)?, "let")?.as_pair()?;
    let is_binding = |binding| elements::<2>(binding).is_some();
    if !proper(bindings)?.iter().all(is_binding) {
        return None;
    }
    let column = |index| -> Value {
        let part = |binding: &Value| binding.iter().nth(index).cloned().unwrap_or_default();
        bindings.iter().map(part).collect()
    };
    let lambda = Value::prepend_array([Value::symbol("lambda"), column(0)], body.clone());
    Some(Value::cons(lambda, column(1)))
}

pub fn any_order(list: &Value) -> bool {
    list.is_list()
        && list.iter().any(|element| element.is_symbol_named("A"))
        && list.iter().any(|element| element.is_symbol_named("B"))
}
