//! How Rust's tokens read as the atoms of a list.

use flipmatch::{Value, list, match_pat};

use crate::read;

#[test]
fn joined_words_and_operators_are_symbols() {
    assert_eq!(
        list!(let-values i32.add :key <= -> r#fn "set!"sym),
        read("(let-values i32.add :key <= -> fn set!)")
    );
    assert_eq!(list!(a - 'b), read("(a - b)"));
    assert_eq!(list!(a . 'b), read("(a . b)"));
}

#[test]
fn a_minus_is_a_sign_except_first_in_a_list() {
    assert_eq!(list! { - 1 -2 -0.5 - {3} }, read("(- 1 -2 -0.5 - 3)"));
    assert_eq!(list!({-1} x), read("(-1 x)"));
    assert_eq!(
        list!(x -9223372036854775808 9223372036854775808),
        read("(x -9223372036854775808 9223372036854775808)")
    );
}

#[test]
fn a_number_after_a_dollar_is_a_length() {
    let form = list!(a b 2);
    assert!(match_pat!(form, ($2 _)) && match_pat!(form, (..2)) && match_pat!(form, ($ {2})));
}

#[test]
fn kinds_of_atom_stay_apart() {
    assert!(match_pat!(read(r#"(a "a" 1 1.0 ())"#), (a "a" 1 1.0 ())));
    assert!(!match_pat!(read(r#"("a")"#), (a)) && !match_pat!(read("(1.0)"), (1)));
    assert!(match_pat!(Value::from(0), 0) && match_pat!(Value::nil(), ()));
}

#[test]
fn only_a_dotted_pattern_matches_a_dotted_list() {
    let dotted = read("(a b . c)");
    assert!(!match_pat!(dotted, (a $)) && !match_pat!(dotted, ($ b)));
    assert_eq!(match_pat!(dotted, ($ b . ?tail) => tail), Some(&read("c")));
}
