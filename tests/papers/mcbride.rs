//! Transformations that have a t-list of their own, as `trans` in appendix B of the thesis allows.

use flipmatch::{Rules, explain, rules};

use crate::read;

struct Factors;
rules! {
    impl Factors {
        transform t4: (* ?a ?b) => (* ?b ?a);
        transform t5: ?a => (* 1 ?a);
        transform factor: (+ (* ?a ?x) (* ?b ?x)) with *[t4, t5] => (* (+ ?a ?b) ?x);

        (/ (* ?a ?x) ?x) with *[factor] => ?a;
    }
}

#[test]
fn a_transformation_is_matched_with_its_own() {
    let apply = |term| Factors.apply(&read(term)).unwrap().to_string();
    assert_eq!(apply("(/ (+ (* 2 y) (* 3 y)) y)"), "(+ 2 3)");
    assert_eq!(apply("(/ (+ y (* y 3)) y)"), "(+ 1 3)");
    // The rule itself has not listed `t4`.
    assert_eq!(apply("(/ (* y 3) y)"), "(/ (* y 3) y)");
}

#[test]
fn the_table_of_forms_shows_both() {
    let table = explain! {
        transform t4: (* ?a ?b) => (* ?b ?a);
        transform double: (* 2 ?a) with *[t4] => (+ ?a ?a);
        r: (half (+ ?x _)) with +[double] => ?x;
    };
    let forms = [
        "(half (* 2 ?x))  by double(-)",
        "(half (* ?x 2))  by double(t4)",
    ];
    assert!(forms.iter().all(|form| table.contains(form)), "{table}");
}
