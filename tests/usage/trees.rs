//! List patterns on other crates' trees.

use flipmatch::{find_all, match_pat};
use serde_json::json;

#[test]
fn json_arrays_are_lists_and_a_string_is_a_symbol_too() {
    let rule = json!(["and", ["==", "size", 2], ["in", "tag", "a", 1.5, "a"]]);
    assert_eq!(
        match_pat!(rule, (and $ (== ?key 2) $) => key),
        Some(&json!("size"))
    );
    assert!(match_pat!(rule, ("and" $ (in _ ?x 1.5 ?x))));
    assert_eq!(match_pat!(rule, #deep((in ??rest)) => rest.len()), Some(4));
    assert!(!match_pat!(json!({"and": 1}), ($)));
}

#[test]
fn lexpr_lists_have_tails() {
    let form = lexpr::from_str(r#"(define (f x . rest) "doc" x)"#).unwrap();
    let found = match_pat!(form, (define (?name ?x . ?tail) "doc" ?x) => (name.to_string(), tail.to_string()));
    assert_eq!(found, Some(("f".into(), "rest".into())));
    assert!(!match_pat!(form, (define (f $) $)));
    assert_eq!(find_all!(form, (x) => ()).count(), 1);
}
