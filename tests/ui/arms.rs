use flipmatch::{flip, list, match_pat};

fn main() {
    let s = list!(a b c);
    match_pat!(s, { (a $) => 1, (a ?x c) => 2, _ => 3 });
    match_pat!([1, 2], { [.., x] => 1, [1, 2] => 2, _ => 3 });
    match_pat!("ab", { text("a" $) => 1, text("ab") => 2, _ => 3 });
    flip!(s, { ?x => ?x, (a) => b });
    match_pat!(s, { _ => 1, (a) => 2 });
    match_pat!(s, { (a) => 1 });
    match_pat!(s, { (a) => 1, [b] => 2, _ => 3 });
}
