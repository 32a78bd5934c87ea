use flipmatch::{list, match_pat, patterns, replace};

patterns! {
    after_one: [u8] = [#behind(1), _];
    again = text(#ahead(#again()) "a");
}

fn main() {
    let (mut s, l) = (String::new(), list!(a));
    match_pat!(s, text(#repeat("a")));
    match_pat!(s, text(#repeat("a", 3)));
    match_pat!(s, text(#repeat(3)));
    match_pat!(s, text(#repeat(3,)));
    match_pat!(s, text(#repeat(-1, "a")));
    match_pat!(s, text(#repeat(4..=2, "a")));
    match_pat!(s, text(#repeat(2, #opt("a"))));
    match_pat!(s, text(#repeat(1.5, "a")));
    match_pat!(s, text(#repeet(2, #any("a"))));
    match_pat!(s, text(#sep("a")));
    match_pat!([1], [#sep1(1, 2, 3)]);
    match_pat!(s, text(#sep($, #opt(","))));
    match_pat!(s, text(#sep(x @ "a", x @ ",")));
    match_pat!(s, text(#ahead()));
    match_pat!(s, text(#behind("a" #span("b")) $));
    match_pat!(s, text(#not_behind("a" | "bc") $));
    match_pat!(s, text(#not_ahead(x @ "a") x));
    match_pat!(l, (_ #behind(a)));
    match_pat!(s, text(#within($)));
    match_pat!(s, text(#word_edge("get")));
    match_pat!([1], [#word_edge()]);
    match_pat!(l, (#nocase(a)));
    match_pat!(s, text(#expect(number, "1")));
    match_pat!(s, text(#expect("a number")));
    match_pat!(s, text((x @ "a" | "b") x));
    replace!(s, text(#sep(x @ "a", ",")) => x = "b");
    replace!(s, text(#ahead(x @ "a") $) => x = "b");
    replace!(s, text(#within($, x @ "a")) => x = "b");
    s.clear();
}
