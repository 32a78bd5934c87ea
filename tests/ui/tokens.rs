use flipmatch::{list, match_pat};

fn main() {
    let s = list!(a b c);
    match_pat!(s, (a $ 2));
    match_pat!(s, (a - b));
    match_pat!(s, (a . b));
    match_pat!(s, (a : key));
    match_pat!(s, (-1 a));
    match_pat!(s, (a - 1));
    match_pat!(s, (set! a b));
    match_pat!(s, (null? a));
    match_pat!(s, (1+ a));
    match_pat!(s, (&rest a));
    match_pat!(s, (#t a));
    match_pat!(s, (a, b));
    list!(a - b);
}
