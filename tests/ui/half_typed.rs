use flipmatch::{flip, flip_repeat, list, match_all, match_pat, replace};

fn main() {
    let mut s = list!(a b c);
    match_pat!(s);
    match_pat!(s,);
    match_pat!(s, (a ?));
    match_pat!(s, (a ?x @));
    match_pat!(s, (a #));
    match_pat!(s, (a #or));
    match_pat!(s, (a #or()));
    match_pat!(s, (a .));
    match_pat!(s, (a {}));
    match_pat!(s, (?x {if x.len() >}));
    match_pat!(s, (?x {let y}));
    match_pat!(s, (?x) if);
    match_pat!(s, (?x) =>);
    match_pat!(s, a b);
    match_pat!(s, { (a) => 1 (b) => 2, _ => 3 });
    match_pat!([1], [1 2]);
    match_pat!("a", text("a" |));
    match_all!(s, (?x));
    flip!(s, (?x) =>);
    flip_repeat!(s, (?x $) => (?x));
    replace!(s, (?x $) => ?x);
    s = list!();
    drop(s);
}
