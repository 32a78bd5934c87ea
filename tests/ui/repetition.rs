use flipmatch::{find_all, flip, list, match_pat, replace};

fn main() {
    let mut s = list!(a b c);
    match_pat!(s, (#many($) c));
    match_pat!([1], [#many(#opt(1))]);
    match_pat!("a", text(#many1(#break(","))));
    match_pat!(s, (#many(?x) ?x));
    match_pat!(s, (#any_order(a $ ??rest)));
    match_pat!(s, (#any_order(a $2)));
    flip!(s, (#many(?x)) => (?x));
    flip!(s, (?x $) => (#each(?x)));
    find_all!(s, (a . ?rest) => rest);
    replace!(s, (#many(?x)) => ?x = b);
    replace!(s, (?whole @ (?part)) => ?whole = a, ?part = b);
    s = list!();
    drop(s);
}
