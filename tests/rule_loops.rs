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
