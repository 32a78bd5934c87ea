use std::panic::catch_unwind;

use flipmatch::Value;

use crate::{hash, read};

#[test]
fn a_value_is_one_word_even_in_an_option() {
    assert_eq!(size_of::<Option<Value>>(), 8);
}

#[test]
fn integers_survive_on_both_sides_of_every_power_of_two() {
    let near_powers = (0..63).flat_map(|bit| [(1_i64 << bit) - 1, 1 << bit, (1 << bit) + 1]);
    for n in near_powers
        .flat_map(|n| [n, -n])
        .chain([i64::MIN, i64::MAX])
    {
        let value = Value::from(n);
        assert_eq!(value.as_int(), Some(n));
        assert!(value.is_int(n) && !value.is_int(n ^ 1) && !value.is_int(n ^ i64::MIN));
        assert_eq!(value, Value::from(n));
        assert_ne!(value, Value::from(n ^ 1));
    }
}

#[test]
fn integers_outside_i64_become_symbols_as_when_read() {
    assert_eq!(
        Value::from(u64::MAX).as_symbol(),
        Some("18446744073709551615")
    );
    assert_eq!(Value::from(i128::MIN), read(&i128::MIN.to_string()));
    assert_eq!(Value::from(7_usize).as_int(), Some(7));
}

#[test]
fn symbols_and_strings_keep_text_of_every_length() {
    for unit in ["a", "\0", "é", "語"] {
        for len in 0..20 {
            let name = unit.repeat(len);
            let symbol = Value::symbol(&name);
            assert_eq!((symbol.as_symbol(), symbol.as_str()), (Some(&*name), None));
            assert!(symbol.is_symbol_named(&name));
            assert!(!symbol.is_symbol_named(&format!("{name}\0")));
            let string = Value::string(&name);
            assert_eq!((string.as_symbol(), string.as_str()), (None, Some(&*name)));
            assert!(!string.is_symbol_named(&name));
        }
    }
}

#[test]
fn constants_equal_the_ordinary_values() {
    let one: &'static Value = const { &Value::small_int(-1) };
    let plus: &'static Value = const { &Value::short_symbol("+") };
    assert_eq!((one, plus), (&read("-1"), &read("+")));
    for name in [&"short", &"longer-than-a-word"] {
        let (fixed, ordinary) = (Value::static_symbol(name), Value::symbol(name));
        assert_eq!(fixed.clone(), ordinary);
        assert_eq!(hash(&fixed), hash(&ordinary));
        assert!(fixed.is_symbol_named(name));
    }
}

#[test]
fn values_equal_and_hash_alike_only_if_written_alike() {
    let texts = r#"() (()) 1 1.0 |1| "1" 0.0 -0.0 +nan.0 a A "a" a-long-name "a-long-name" (a) (a a)
        ((a) a) ((a a)) (a (a)) (a . a) (a a . a) ((1.5) x) ((1.5) y) ((2.5) x) 9223372036854775807"#;
    let (left, right) = (
        Value::read_all(texts).unwrap(),
        Value::read_all(texts).unwrap(),
    );
    for (i, a) in left.iter().enumerate() {
        for (j, b) in right.iter().enumerate() {
            assert_eq!(a == b, i == j, "{a} and {b}");
            assert_eq!(hash(a) == hash(b), i == j, "{a} and {b}");
        }
    }
    assert_eq!(Value::from(-f64::NAN), read("+nan.0"));
}

#[test]
fn lists_know_their_length_and_their_end() {
    for (text, len, is_list, is_atom) in [
        ("()", 0, true, true),
        ("a", 0, false, true),
        ("1.5", 0, false, true),
        ("(a (b c) d)", 3, true, false),
        ("(a b . c)", 2, false, false),
    ] {
        let value = read(text);
        assert_eq!(
            (value.len(), value.is_list(), value.is_atom()),
            (len, is_list, is_atom)
        );
        assert_eq!(
            (value.iter().len(), value.iter().fold(0, |n, _| n + 1)),
            (len, len)
        );
    }
}

#[test]
fn building_shares_the_tail() {
    let tail = read("(c . d)");
    let items = || [read("a"), read("(b)")];
    let [a, b] = items();
    for list in [
        Value::cons(a, Value::cons(b, tail.clone())),
        Value::prepend(items(), tail.clone()),
        Value::prepend_array(items(), tail.clone()),
    ] {
        assert_eq!(list.to_string(), "(a (b) c . d)");
        assert_eq!(
            (list.len(), list.cdr().unwrap().len(), list.is_list()),
            (3, 2, false)
        );
        assert!(list.cdr().unwrap().cdr().unwrap().ptr_eq(&tail));
    }
    assert!(Value::prepend_array([], tail.clone()).ptr_eq(&tail));
    assert!(!tail.ptr_eq(&read("(c . d)")));
}

/// Yields 0, 1 and 2, whatever it claims.
struct Claims(usize, std::ops::Range<i32>);

impl Iterator for Claims {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        self.1.next().map(Value::from)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0, Some(self.0))
    }
}

#[test]
fn lengths_are_right_when_the_iterator_is_wrong_about_its_own() {
    for claimed in [0, 2, 3, 4, 1 << 31, usize::MAX] {
        let list = Value::prepend(Claims(claimed, 0..3), read("(x)"));
        let lengths = std::iter::successors(Some(&list), |rest| rest.cdr()).map(Value::len);
        assert_eq!(lengths.collect::<Vec<_>>(), [4, 3, 2, 1, 0]);
        assert_eq!(list, read("(0 1 2 x)"));
    }
}

#[test]
fn a_panic_while_building_leaves_shared_parts_whole() {
    let shared = read("(a 1.5)");
    let items = (0..5).map(|n| {
        if n < 3 {
            shared.clone()
        } else {
            panic!("no more")
        }
    });
    assert!(catch_unwind(|| Value::prepend(items, shared.clone())).is_err());
    let reuses_freed_cells: Value = (0..20).map(Value::from).collect();
    assert_eq!(
        (shared.to_string().as_str(), reuses_freed_cells.len()),
        ("(a 1.5)", 20)
    );
}

#[test]
fn display_takes_a_width() {
    assert_eq!(
        format!("{:>6}|{:4}|", read("(a 1)"), read("b")),
        " (a 1)|b   |"
    );
}
