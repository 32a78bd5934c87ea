//! Rules that compile to loops and to moves give what plain recursion would.

use flipmatch::{Limit, Limits, Rules, Value, list, rules};

struct Set;
rules! {
    impl Set {
        transform swap: (or ?a ?b) => (or ?b ?a);

        (twice z) => z;
        (twice (s ?n)) => (s (s (twice ?n)));
        (twice (stop ?n)) => (or no ?n);
        (map nil ?tag) => (end ?tag);
        (map (cons ?h ?t) ?tag) => (node (twice ?h) (map ?t (s ?tag)) ?h);
        (or ?a no) with or[swap] => ?a;
        (both ?a ?b) => (or (twice ?a) (or (pair ?b ?b) (twice ?b)));
        (keep ?whole @ (s ?part)) => (pair ?whole ?part);
        (wrap ?x) => (keep (s ?x));

        (append nil ?y) => ?y;
        (append (skip _ ?t) ?y) => (append ?t ?y);
        (append (cons ?h ?t) ?y) => (cons ?h (append ?t ?y));
        (onto ?x ?y) => (append (cons new (skip (a) (cons (b) ?x))) ?y);
        (again ?x) => (pair (append (append ?x nil) end) (append ?x nil));
        (head (cons ?h ?t)) => (found (cons ?h ?t) (1 (2 3) "four" (5 6)) (1 (2 3) 4 (5 6)));
    }
}

fn numeral(n: usize) -> Value {
    (0..n).fold(Value::symbol("z"), |less, _| list!(s ?less))
}

fn applied(term: &str) -> String {
    Set.apply(&term.parse().unwrap()).unwrap().to_string()
}

#[test]
fn the_innermost_result_lands_in_the_hole() {
    assert_eq!(applied("(twice (s z))"), "(s (s z))");
    assert_eq!(applied("(twice (s x))"), "(s (s (twice x)))");
    assert_eq!(applied("(twice (s (stop (y))))"), "(s (s (y)))");
    assert_eq!(
        applied("(map (cons (s z) (cons z nil)) t)"),
        "(node (s (s z)) (node z (end (s (s t))) z) (s z))"
    );
}

#[test]
fn an_argument_can_be_kept_whole_twice_or_in_parts() {
    assert_eq!(applied("(or (a) no)"), "(a)");
    assert_eq!(applied("(or no (b))"), "(b)");
    assert_eq!(applied("(wrap (a))"), "(pair (s (a)) (a))");
    assert_eq!(
        applied("(both (stop no) (stop (b)))"),
        "(or (pair (stop (b)) (stop (b))) (b))"
    );
}

#[test]
fn cells_are_reused_only_where_no_one_else_holds_them() {
    let text = "(cons a (skip b (cons c nil)))";
    let shared: Value = text.parse().unwrap();
    assert_eq!(
        Set.apply(&list!(onto ?shared end)).unwrap().to_string(),
        "(cons new (cons (b) (cons a (cons c end))))"
    );
    assert_eq!(
        Set.apply(&list!(again ?shared)).unwrap().to_string(),
        "(pair (cons a (cons c end)) (cons a (cons c nil)))"
    );
    assert_eq!(shared.to_string(), text);
    assert_eq!(
        applied("(onto (x) y)"),
        "(cons new (cons (b) (append (x) y)))"
    );
}

#[test]
fn a_list_that_was_matched_or_is_constant_is_not_built_again() {
    let list = list!(cons a nil);
    let parts = || {
        Set.apply(&list!(head ?list))
            .unwrap()
            .iter()
            .cloned()
            .collect::<Vec<_>>()
    };
    let (first, second) = (parts(), parts());
    assert_eq!(
        first[2..],
        [list!(1 (2 3) "four" (5 6)), list!(1 (2 3) 4 (5 6))]
    );
    assert!(first[1].ptr_eq(&list) && first[3].ptr_eq(&second[3]));
}

#[test]
fn each_round_inside_a_list_is_a_level() {
    let twice = |n, depth| {
        let limits = Limits {
            depth,
            ..Limits::default()
        };
        Set.with_limits(limits).apply(&list!(twice {numeral(n)}))
    };
    assert_eq!(twice(99, 100), Ok(numeral(198)));
    assert_eq!(
        twice(100, 100).unwrap_err().limit(),
        Some(Limit::Depth(100))
    );
}
