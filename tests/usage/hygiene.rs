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
