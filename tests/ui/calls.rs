use flipmatch::{list, match_pat, patterns};

patterns! {
    word = text(#span('a'..='z'));
    quoted(quote: char) = text({quote} #break({quote}) _);
    token(#inner) = text(#inner() #opt(" "));
    too_many = text(#word(1));
    in_a_list = (f #word());
}

fn main() {
    match_pat!("a", text(#quoted()));
    match_pat!(list!(a), (#word()));
    match_pat!([1], [#word()]);
    match_pat!("a", text(#token(1)));
}
