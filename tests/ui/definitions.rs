use flipmatch::{match_pat, patterns};

patterns! {
    sum = text(#term() "+" "1" | "1");
    term = text(#opt("-") #sum());
}

patterns! {
    number = text(digits @ #span('0'..='9')) => digits.len();
    pair = [_, _];
    span = text("a");
    word -> usize = text(letters @ #span('a'..='z') #3) => letters.len();
}

fn main() {
    match_pat!("a", text(length @ #word()) => length + 1);
}
