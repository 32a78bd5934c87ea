use flipmatch::{list, match_pat};

fn main() {
    let s = list!(a b c);
    match_pat!(s, (#mnay(a) c));
    match_pat!(s, (#anyorder(a b c)));
    match_pat!(s, (#alt(?x a, b) c));
    match_pat!(s, (#ort(?x) c));
    match_pat!(s, (#span("a") c));
    match_pat!(s, (#each(?x)));
    match_pat!(s, (#fail(a)));
    match_pat!(s, (#longest(a) c));
    match_pat!(s, (a {while true} $));
    match_pat!("a", text(#span(a)));
    match_pat!("a", text('z'..='a'));
    match_pat!("a", text(#span('a'..'z')));
}
