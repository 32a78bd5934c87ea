use flipmatch::{flip, list, match_pat};

fn main() {
    let s = list!(a b c);
    flip!(s, (a $ c) => (#4));
    flip!(s, (a $ c) => (#-4));
    match_pat!(s, (#2 $ c));
    match_pat!(s, (a #2));
    flip!(s, (a $ c) => (#2.1));
    flip!(s, (a (b)) => (#2.2));
    match_pat!(s, (a #..1));
    match_pat!(s, (a {if #2.len() > 1} $));
    flip!(s, ($ $1 $) => (3 2 1));
    list!(a #1);
    flip!(s, (a (b)) => (#0.1));
    flip!(s, (a (b)) => (#1.0));
    flipmatch::replace!(s, (a (b)) => #2.0 = c);
}
