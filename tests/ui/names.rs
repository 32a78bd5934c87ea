use flipmatch::{flip, list, match_pat};

fn main() {
    let s = list!(a b c);
    flip!(s, (?first $) => (?frist));
    flip!(s, (?first $) => (?first ??rest));
    match_pat!(s, (?x ??x));
    match_pat!([1, 2], [x, x @ ..]);
    flip!(s, (??xs) => (f ?xs));
    match_pat!(s, (#or(?x, ?y) ?x));
    match_pat!(s, (#or(?x, ??x) c));
    match_pat!(s, (?x @ $2 c));
    match_pat!(s, (?type $));
    match_pat!("ab", text(word "b"));
    flip!("ab", text(front @ $ "b") => text(back));
}
