//! Small functional programs on constructors, of the kinds in the Rewrite Engines Competition.

use flipmatch::{Value, list, rules};

use super::{Prepare, chain_of, contest, numeral};
use crate::harness::seeded;

struct Sorting;
rules! {
    impl Sorting {
        (le z _) => yes;
        (le (s _) z) => no;
        (le (s ?x) (s ?y)) => (le ?x ?y);

        (isort nil) => nil;
        (isort (cons ?x ?l)) => (insert ?x (isort ?l));
        (insert ?x nil) => (cons ?x nil);
        (insert ?x (cons ?y ?l)) where yes = (le ?x ?y) => (cons ?x (cons ?y ?l));
        (insert ?x (cons ?y ?l)) => (cons ?y (insert ?x ?l));

        (msort nil) => nil;
        (msort (cons ?x nil)) => (cons ?x nil);
        (msort ?l) => (merge (msort (left (deal ?l))) (msort (right (deal ?l))));
        (deal nil) => (pair nil nil);
        (deal (cons ?x ?l)) => (pair (cons ?x (right (deal ?l))) (left (deal ?l)));
        (left (pair ?l _)) => ?l;
        (right (pair _ ?l)) => ?l;
        (merge nil ?m) => ?m;
        (merge ?l nil) => ?l;
        (merge (cons ?x ?l) (cons ?y ?m)) where yes = (le ?x ?y) => (cons ?x (merge ?l (cons ?y ?m)));
        (merge ?l (cons ?y ?m)) => (cons ?y (merge ?l ?m));
    }
}

struct Unary;
rules! {
    impl Unary {
        (plus z ?y) => ?y;
        (plus (s ?x) ?y) => (s (plus ?x ?y));
        (times z _) => z;
        (times (s ?x) ?y) => (plus ?y (times ?x ?y));
        (fact z) => (s z);
        (fact (s ?x)) => (times (s ?x) (fact ?x));

        (primes ?n) => (sieve (range (s (s z)) ?n));
        (range _ z) => nil;
        (range ?x (s ?n)) => (cons ?x (range (s ?x) ?n));
        (sieve nil) => nil;
        (sieve (cons ?x ?l)) => (cons ?x (sieve (strike ?x ?l)));
        (strike _ nil) => nil;
        (strike ?x (cons ?y ?l)) where z = (gap ?y z ?x) => (strike ?x ?l);
        (strike ?x (cons ?y ?l)) => (cons ?y (strike ?x ?l));
        (gap z ?left _) => ?left;
        (gap (s ?y) (s ?left) ?x) => (gap ?y ?left ?x);
        (gap ?y z ?x) => (gap ?y ?x ?x);

        (score ?n) => (value (grow ?n z));
        (grow z ?x) => (leaf ?x);
        (grow (s ?n) ?x) => (node (grow ?n (next ?x)) (grow ?n (next (next (next ?x)))));
        (next (s (s (s (s (s (s z))))))) => z;
        (next ?x) => (s ?x);
        (value (leaf ?x)) => ?x;
        (value (node ?l ?r)) => (turn (value ?l) (next (value ?r)));
        (turn z ?y) => ?y;
        (turn (s ?x) ?y) => (next (turn ?x ?y));
    }
}

// The lowest bit is outermost, and `e` is zero.
struct Binary;
rules! {
    impl Binary {
        (inc e) => (i e);
        (inc (o ?x)) => (i ?x);
        (inc (i ?x)) => (o (inc ?x));
        (add e ?y) => ?y;
        (add ?x e) => ?x;
        (add (o ?x) (o ?y)) => (o (add ?x ?y));
        (add (o ?x) (i ?y)) => (i (add ?x ?y));
        (add (i ?x) (o ?y)) => (i (add ?x ?y));
        (add (i ?x) (i ?y)) => (o (inc (add ?x ?y)));
        (mul e _) => e;
        (mul (o ?x) ?y) => (o (mul ?x ?y));
        (mul (i ?x) ?y) => (add ?y (o (mul ?x ?y)));
        (cube ?x) => (mul ?x (mul ?x ?x));
    }
}

pub const ALL: [(&str, Prepare); 6] = [
    ("insertion sort", || {
        let calls = [100, 150].map(|length| list!(isort {numerals(length)}));
        contest(Sorting, "SORTING", calls.into(), None)
    }),
    ("merge sort", || {
        let calls = [100, 500].map(|length| list!(msort {numerals(length)}));
        contest(Sorting, "SORTING", calls.into(), None)
    }),
    ("factorial", || {
        let calls = [6, 7].map(|n| list!(fact {numeral(n)}));
        contest(Unary, "UNARY", calls.into(), None)
    }),
    ("sieve", || {
        let calls = [100, 200].map(|n| list!(primes {numeral(n)}));
        contest(Unary, "UNARY", calls.into(), None)
    }),
    ("tree", || {
        let calls = [10, 11, 12].map(|n| list!(score {numeral(n)}));
        contest(Unary, "UNARY", calls.into(), None)
    }),
    ("binary", || {
        let calls = [100, 200].map(|length| list!(cube {bits(length)}));
        contest(Binary, "BINARY", calls.into(), None)
    }),
];

fn numerals(length: usize) -> Value {
    let mut rng = seeded();
    chain_of((0..length).map(|_| numeral(rng.usize(..30))))
}

fn bits(length: usize) -> Value {
    let mut rng = seeded();
    (1..length).fold(list!(i e), |higher, _| {
        if rng.bool() {
            list!(i ?higher)
        } else {
            list!(o ?higher)
        }
    })
}
