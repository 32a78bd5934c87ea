use flipmatch::{Rules, list, rules};

struct Hidden;
rules! {
    impl Hidden {
        transform swap: (+ ?a ?b) => (+ ?b ?a);
        right: (+ ?a 0) with +[swap] => ?a;
        left: (+ 0 ?a) => ?a;
    }
}

struct Unknown;
rules! {
    impl Unknown {
        transform swap: (+ ?a ?b) => (+ ?b ?a);
        (+ ?a 0) with +[swop] => ?a;
        (* ?a 1) with +[swap] => ?a;
    }
}

struct Unfinished;
rules! {
    impl Unfinished {
        (f ?a) => ?a
        (g ?a) => ?a;
    }
}

struct Unbound;
rules! {
    impl Unbound {
        (f ?a) => (g ?b);
    }
}

struct Misspelt;
rules! {
    impl Misspelt {
        operator +: associative, comutative;
        operator *: associative commutative;
        operator and: identity ?x;
        operator or;
        (f ?a) where ?b => ?a;
        (g ?a) if a.is_nil() where ?b = ?a => ?a;
        (h ?a) where ?b = ?a with h[swap] => ?a;
        transform swap: (h ?a) where ?b = ?a => ?a;
    }
}

struct Lawless;
rules! {
    impl Lawless {
        operator +: associative, commutative;
        operator +: identity 0;
        (+ ??a 0 ??b) => 0;
        (f (+ ?a . ?rest)) => ?a;
        (+ 1 _) => #3;
        (g ?a) where ??b = (h ?a) => ?a;
        (h ?a) where ?b = (h ?c) => ?a;
    }
}

fn main() {
    let _ = Hidden.apply(&list!(+ 0 x));
}
