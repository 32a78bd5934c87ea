//! Generated code neither sees nor hides the user's names.

use flipmatch::{list, match_pat};

#[expect(dead_code, reason = "these only stand in the way")]
mod shadowed {
    use flipmatch::{
        Rules, find_all, flip, flip_repeat, list, match_all, match_pat, patterns, replace,
        replace_all, rules,
    };

    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Option;
    struct Result;
    struct Vec;
    struct String;
    struct Default;
    struct Clone;
    struct Iterator;
    struct Sized;
    struct Value;
    mod core {}
    mod std {}

    patterns! { digits = text(#span('0'..='9') #opt("." #digits())); }

    struct Set;
    rules! { impl Set { (twice ??xs) => (??xs ??xs); (one) => 1; } }

    #[test]
    fn prelude_names() {
        let mut s = list!(a b a);
        assert!(match_pat!(s, { (#many(#or(?x, (?x))) a) => x.len() == 2, _ => false }));
        assert_eq!(
            match_all!("1.2", text(number @ #digits() $) => number),
            ["1.2", "1"]
        );
        assert_eq!(find_all!(s, (a) => ()).count(), 2);
        assert_eq!(flip!([1, 2], [x, ..] => [x, x]).unwrap(), [1, 1]);
        assert_eq!(flip_repeat!(s, (?x $) => (?x), (#2)).0, 3);
        assert_eq!(replace_all!("aba", text("a") => text("c")), "cbc");
        assert!(replace!(s, (?x $ ?x) => ?x = c));
        assert_eq!(Set.apply(&list!(twice a)).unwrap(), list!(a a));
    }
}

#[test]
fn the_variables_of_generated_code_are_its_own() {
    let (subject, start, found, out, at1, item2, from, rest) = (1, 2, 3, 4, 5, 6, 7, 8);
    let sum = match_pat!([0, 9], [.., x, {if *x > at1}] => subject + start + found + out + item2 + from + rest + x);
    assert_eq!(sum, Some(40));
    assert_eq!(
        flipmatch::replace_all!([0], [_] => [out, start, from]),
        [4, 2, 7]
    );
}

#[test]
fn inside_macro_rules() {
    macro_rules! value_of {
        ($table:expr, $key:ident) => {
            match_pat!($table, (.. ($key ?value) ..) => value.clone())
        };
    }
    macro_rules! has_double {
        ($items:expr, $half:expr) => {
            match_pat!($items, [.., { $half * 2 }, ..])
        };
    }
    macro_rules! after {
        ($items:expr, $first:pat, $name:ident => $body:expr) => {
            match_pat!($items, [.., $first, $name, ..] => $body)
        };
    }
    macro_rules! passed_on {
        ($($tokens:tt)*) => { match_pat!($($tokens)*) };
    }
    macro_rules! pair {
        ($a:literal, $b:literal) => { list!(pair $a $b) };
    }
    assert_eq!(value_of!(list!((a 1) (b 2)), b), Some(2.into()));
    assert!(has_double!([4], 1 + 1));
    assert_eq!(
        after!([Some(1), None, Some(3)], None | Some(0), next => *next),
        Some(Some(3))
    );
    assert!(passed_on!(list!(a b c d), ($! b $2)));
    assert_eq!(pair!(-1, "x").to_string(), r#"(pair -1 "x")"#);
}

#[test]
fn a_name_hides_the_users_variable_only_where_the_pattern_has_bound_it() {
    let (x, form) = (7, list!(f 1 2));
    let in_another_arm = match_pat!(form, {
        (f ?x 0) if x.is_number() => 0,
        (f ?y _) if x == 7 && y.is_number() => x,
        _ => -1,
    });
    assert_eq!(in_another_arm, 7);
    let in_a_finished_lookahead =
        match_pat!([1, 2], [#not(#seq(_, x, {if *x > 5})), _, {if x == 7}]);
    assert!(in_a_finished_lookahead);
    let rebound = match_pat!([1, 1], [n, {let m = n + x}, n, {if m > *n}] => (n, m));
    assert_eq!(rebound, Some((&1, 8)));
}

#[test]
fn a_pattern_may_use_the_names_of_generated_code() {
    flipmatch::patterns! { second -> flipmatch::Value = (?start ?rest $ ?to $) if start != to => rest.clone(); }
    let form = list!((a b) c d);
    let listed =
        match_pat!(form, ((?element ?subject) $ ?found ?list) => (list, found, subject, element));
    assert_eq!(
        listed.map(|(a, b, c, d)| format!("{a}{b}{c}{d}")).unwrap(),
        "dcba"
    );
    assert_eq!(
        flipmatch::match_all!(form, ($ ?results ?head $) => list!({head} {results})),
        [list!(c (a b)), list!(d c)]
    );
    assert_eq!(flipmatch::match_all!(form, ?subject => subject.len()), [3]);
    assert_eq!(
        match_pat!(form, ?got @ #second() => got),
        Some(crate::read("c"))
    );
}

#[test]
fn a_condition_may_be_a_reference_to_a_bool() {
    let flags = [(false, 1), (true, 2)];
    assert_eq!(match_pat!(flags, [.., (on, n), {if on}, ..] => n), Some(&2));
    assert_eq!(
        match_pat!(flags, [.., (on, n), {if !on}, ..] => n),
        Some(&1)
    );
    assert_eq!(
        match_pat!(flags, [#many(#seq((on, _), {if !on})), rest @ ..] => rest.len()),
        Some(1)
    );
}

#[test]
fn a_borrow_in_a_pattern_ends_before_the_body() {
    let ending = std::cell::RefCell::new(String::from("b"));
    let found = flipmatch::match_all!("ab", text("a" tail @ {ending.borrow().as_str()}) => ending.replace(tail.repeat(2)));
    assert_eq!(
        (found, ending.take()),
        (vec!["b".to_owned()], "bb".to_owned())
    );
}
