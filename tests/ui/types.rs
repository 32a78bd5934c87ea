use flipmatch::{flip, list, match_pat};

fn main() {
    let s = list!(a b c);
    match_pat!(s, (a {true} $));
    match_pat!(s, (?x {if x.len()} $));
    match_pat!(s, (#len("two") $));
    flip!(s, (?x $) => (?x {x.is_atom()}));
    match_pat!("a", text({1.5}));
    match_pat!("a", text(#span({3})));
    match_pat!("a", (a $));
    match_pat!(s, text("a"));
    match_pat!(s, [_]);
    match_pat!("abc", "abc");
    match_pat!(s.car(), (f));
}
