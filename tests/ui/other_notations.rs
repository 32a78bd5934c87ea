use flipmatch::{list, match_pat, rules};

struct Set;
rules! {
    impl Set {
        transform swap: (+ ?a ?b) => (+ ?b ?a);
        add-zero: (+ ?a 0) => ?a;
        (+ ?a 1) if a.is_atom() with +[swap] => ?a;
    }
}

fn main() {
    let s = list!(f a);
    match_pat!(s, (f #or(a | b)));
    match_pat!(s, (f ?xs..));
    match_pat!(s, (f $x));
    match_pat!(s, (f) | (g) => 1);
    match_pat!(s, (f {let xs = 1} #any_order(??xs)));
    match_pat!("m", text('a'..'z'));
    match_pat!("m", text("m"+));
    match_pat!("m", text(['a'..='z']));
}
