use flipmatch::{Rules, Value, list, rules};

// Needs the method `fn tag(&self, arguments: &[Value]) -> Result<Value, RuleError>`.
pub struct Sample;

rules! {
    impl Sample {
        transform swap: (+ ?a ?b) => (+ ?b ?a);
        transform unit: ?a if builtin::is_atom(a) => (* 1 ?a);
        transform halve: ?n if builtin::is_int(n) && builtin::eq(&builtin::rem(n, &Value::from(2))?, &Value::from(0)) => (* 2 {builtin::div(n, &Value::from(2))?});
        zero: (+ ?a 0) with +[swap] => ?a;
        fold: (+ ?a ?b) if let (Some(a), Some(b)) = (builtin::unless_false(builtin::as_int(&builtin::bound(&a))), builtin::unless_false(builtin::as_int(&builtin::bound(&b)))) => {builtin::add(&builtin::bound(&a), &builtin::bound(&b))?};
        (+ (* ?a ?x) (* ?b ?x)) with *[unit, halve] => (* (+ ?a ?b) ?x);
        (* #any_order(0 $)) => 0;
        (* #any_order(1 ??others)) if builtin::gt(&builtin::len(&builtin::bound(&others))?, &Value::from(1)) => (* ??others);
        quotient: (/ ?a ?b) if builtin::is_number(a) && let Some(q) = builtin::unless_false(builtin::checked_div(a, b)) && (builtin::gt(&builtin::bound(&q), &Value::from(0)) || builtin::eq(b, &Value::from(-1))) => {builtin::bound(&q)};
        (/ ?a ?b) if builtin::is_int(a) && builtin::is_int(b) => (remainder {builtin::rem(a, b)?});
        type_: ("set!"sym ?type_ ?fn_ . ?n_0000e9_00005f_) => ({-1} "-"sym 1 "x.y"sym "a\n" 1.5 9007199254740993 ?type_ ?fn_ #1 . ?n_0000e9_00005f_);
        ("set!"sym $ {1} $ . "a"sym) => #quote(let-values #2 b . "c"sym);
        (gap $! a ??x {while builtin::lt(&builtin::len(&builtin::bound(&x))?, &Value::from(3))} b $) => (#4 {builtin::reverse(&builtin::bound(&x))?});
        (gap $ {retry if builtin::is_none(&builtin::marked(#3))} b #not(a) #longest($)) => (#-1 #quote(#0));
        (gap ?n #len(n) ??rest {let size = builtin::len(&builtin::bound(&rest))?} {do drop(builtin::bound(&size))}) if builtin::gt(n, &Value::from(0)) => ({builtin::bound(&size)} ?size {..builtin::bound(&rest)} {..builtin::marked(#{builtin::step(n, 4)?})});
        (loop #many1((?key #opt(?value))) #arbno(?more) a) => (#each((?key {builtin::bound(&value)})) {builtin::truth(builtin::is_empty(&builtin::bound(&more)))});
        (loop #or(a, b _) ?x @ #and(#not(()), #not(0)) #limit(2, $) {x} #tail(?t) $) => ({builtin::truth(builtin::free(&Value::symbol("a"), t))} {builtin::truth(!builtin::is_true(x))} {..t});
        (loop $ #seq(?y #.1) #fence() {if let Some(z) = builtin::unless_false(builtin::as_int(y))} $) => {list!(?z {list!(a ({-2}) . "b"sym)} #2)};
        (deep $ #deep((b ?x)) #or(#fail(), $2, b #abort())) => {self.normalize(&list!(+ ?x 0))?};
        (deep $ a #balanced(1) $) => (#4);
        (deep ?x #same(x) {..x}) => {self.tag(&[x.clone(), Value::from("twice"), Value::symbol("y"), Value::from(2.5)])?};
        (text ?x) if !builtin::is_number(x) && builtin::eq(&builtin::len(x)?, &Value::from(1)) => {builtin::len(x)?};
        (text #or(#seq(a b)) #opt("-"sym 1)) => seen;
        (text ?x {let y = x.clone()} ?y @ #and(#not(a), {builtin::bound(&y)}) $) => ({..y});
        (text #or(_ #.1, {if builtin::eq(&builtin::len(&builtin::marked(#..1))?, &Value::from(1))} b) $) => (#0 . "done"sym);
        (pick ?n (_ _) ?x) => ({..builtin::marked(#{builtin::step(n, 4)?})} {..#3.2} . 1);
        (pick ?n _) if builtin::is_int(n) => {builtin::len(&builtin::marked(#{builtin::step(&builtin::mul(n, &Value::from(2))?, 3)?}))?};
        (pick ?a 0 $) with pick[flip] => (got #0 "/"sym #2);
        transform flip: (pick ?a ??r) => (pick ??r ?a);
        (round #within(??part @ $2, #seq($ b $)) #expect("the rest", #sep(?x, ?y))) => (??part "/"sym {..x} "/"sym {..y});
        (round #repeat(2, #seq(?x @ a)) #repeat(1..=2, #seq(?y @ #not(a)))) => ({..y} {..x});
        (round ?n {if builtin::is_int(n)} #repeat(n, #seq(_)) #repeat(2.., #seq(?more))) => ({..more});
        (round #sep1(?x @ #not(a), a) 0) => (joined {..x});
        (round ??front #ahead(#seq(?x @ (b $))) _ #not_ahead(#seq(a)) $) => (?x ??front);
        (a #many(?x) {retry if false} {let x = builtin::len(&builtin::bound(&x))?}) if builtin::eq(&builtin::bound(&x), &Value::from(2)) => {builtin::bound(&x)};
        (a #many1(?x @ #not(b))) => #quote({..x});
        (a ?x ?y ?z) if true => "text"sym; // hides `hidden`
        hidden: (a 1 b b) => never;
    }
}

mod builtin {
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

    pub fn is_empty(value: &Value) -> bool {
        value.is_nil() || text(value) == Some("")
    }

    pub fn is_number(value: &Value) -> bool {
        value.is_number()
    }

    pub fn is_int(value: &Value) -> bool {
        value.as_int().is_some()
    }

    pub fn is_none(value: &Value) -> bool {
        !is_true(value)
    }

    pub fn as_int(value: &Value) -> Value {
        value.as_int().map_or_else(|| truth(false), Value::from)
    }

    pub fn eq(a: &Value, b: &Value) -> bool {
        a == b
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

    pub fn gt(a: &Value, b: &Value) -> bool {
        lt(b, a)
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

    pub fn mul(a: &Value, b: &Value) -> Result<Value, RuleError> {
        arithmetic((a, "*", b), i64::checked_mul, |a, b| a * b)
    }

    pub fn div(a: &Value, b: &Value) -> Result<Value, RuleError> {
        arithmetic((a, "/", b), i64::checked_div, |a, b| a / b)
    }

    pub fn rem(a: &Value, b: &Value) -> Result<Value, RuleError> {
        arithmetic((a, "%", b), i64::checked_rem, |a, b| a % b)
    }

    pub fn checked_div(a: &Value, b: &Value) -> Value {
        div(a, b).unwrap_or_else(|_| truth(false))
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

    pub fn reverse(list: &Value) -> Result<Value, RuleError> {
        Ok(elements(list)?.fold(Value::nil(), |tail, element| {
            Value::cons(element.clone(), tail)
        }))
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

    pub fn text(value: &Value) -> Option<&str> {
        value.as_symbol().or(value.as_str())
    }

    /// What a name is bound to: a segment, or the rounds of a repetition, as a list.
    pub fn bound(name: &impl Bound) -> Value {
        name.to_value()
    }

    pub trait Bound {
        fn to_value(&self) -> Value;
    }

    impl Bound for Value {
        fn to_value(&self) -> Value {
            self.clone()
        }
    }

    impl Bound for flipmatch::Segment<'_> {
        fn to_value(&self) -> Value {
            self.to_list()
        }
    }

    impl<S: flipmatch::Sequence<Item: Bound>, const N: usize> Bound for flipmatch::Leftover<S, N> {
        fn to_value(&self) -> Value {
            self.iter().map(|element| element.to_value()).collect()
        }
    }

    impl<T: Bound> Bound for &T {
        fn to_value(&self) -> Value {
            T::to_value(self)
        }
    }

    impl<T: Bound> Bound for Vec<T> {
        fn to_value(&self) -> Value {
            self.iter().map(T::to_value).collect()
        }
    }

    impl<T: Bound> Bound for Option<T> {
        fn to_value(&self) -> Value {
            self.iter().map(T::to_value).collect()
        }
    }

    /// A mark as a list, or `false` for one that a failed attempt did not reach.
    pub fn marked<'s>(mark: impl Into<Option<flipmatch::Segment<'s>>>) -> Value {
        mark.into().map_or_else(|| truth(false), Value::from)
    }

    pub fn unless_false(value: Value) -> Option<Value> {
        is_true(&value).then_some(value)
    }

    /// The computed step of a mark that chooses among `count` elements.
    pub fn step(step: &Value, count: u64) -> Result<i64, RuleError> {
        step.as_int()
            .filter(|step| (1..=count).contains(&step.unsigned_abs()))
            .ok_or_else(|| RuleError::other(format!("there is no element {step}")))
    }
}
