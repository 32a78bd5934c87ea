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

fn main() {
    let _ = Hidden.apply(&list!(+ 0 x));
}
