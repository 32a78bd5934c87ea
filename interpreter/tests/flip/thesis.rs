//! Sessions from `McBride`'s thesis of 1970, with its inputs and its results.

use crate::sandbox::Sandbox;

/// §2.6.1, with `neg` for unary minus and `^` for powers.
///
/// A term that no rule matches stays as it is, so the operators need no closing rule, and a `d` with
/// no match shows in the result where the thesis has `nil`.
#[test]
fn differentiation_is_built_up_rule_by_rule() {
    Sandbox::new().replay(include_str!("../fixtures/differentiation.txt"));
}

/// §5.3, with `it` for LEE.
#[test]
fn names_where_and_the_last_result() {
    let script: Vec<_> = include_str!("../fixtures/differentiation.txt")
        .lines()
        .filter_map(|line| line.strip_prefix("flip> "))
        .chain([":store d.rules"])
        .collect();
    let files = Sandbox::new();
    files.repl(&script.join("\n")).success();
    files.replay(
        "
flip> :restore d.rules
restored main: 30 rules, 0 names
flip> :name y = (* (^ x 3) (cos x))
flip> :let y = (d y x)
(- (* (cos x) (* 3 (^ x 2))) (* (^ x 3) (sin x)))
flip> :name y = (+ (^ x 2) (sin x))
flip> (d y x)
(+ (* 2 x) (cos x))
flip> (d it x)
(- 2 (sin x))
flip> :name a = (* 2 z)
flip> (d (sin a) x) where a = (* 3 (^ x 2))
(* (* 6 x) (cos (* 3 (^ x 2))))
flip> (d (sin a) z)
(* 2 (cos (* 2 z)))
",
    );
}
