use flipmatch::rules;

struct Circle;
rules! {
    impl Circle {
        transform there: (f (g ?x)) with g[back] => (f ?x);
        transform back: (g (f ?x)) with f[there] => (g ?x);
    }
}

struct TooDeep;
rules! {
    impl TooDeep {
        transform t0: (f ?x) => (f (g ?x));
        transform t1: (f ?x) with f[t0] => (f (g ?x));
        transform t2: (f ?x) with f[t1] => (f (g ?x));
        transform t3: (f ?x) with f[t2] => (f (g ?x));
        transform t4: (f ?x) with f[t3] => (f (g ?x));
        transform t5: (f ?x) with f[t4] => (f (g ?x));
        transform t6: (f ?x) with f[t5] => (f (g ?x));
        transform t7: (f ?x) with f[t6] => (f (g ?x));
        transform t8: (f ?x) with f[t7] => (f (g ?x));
    }
}

struct TooWide;
rules! {
    impl TooWide {
        transform t0: (f ?x) => (f (g ?x));
        transform t1: (f (f (f (f ?x)))) with f[t0] => (f ?x);
        transform t2: (f (f (f (f ?x)))) with f[t1] => (f ?x);
        transform t3: (f (f (f (f ?x)))) with f[t2] => (f ?x);
        transform t4: (f (f (f (f ?x)))) with f[t3] => (f ?x);
    }
}

struct Unknown;
rules! {
    impl Unknown {
        transform swap: (+ ?a ?b) => (+ ?b ?a);
        transform negated: (- (+ ?a ?b)) with +[swop] => (- ?a ?b);
        transform elsewhere: (- ?a) with +[swap] => (- 0 ?a);
    }
}

fn main() {}
