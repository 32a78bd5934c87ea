use flipmatch::{list, match_pat, replace};

fn main() {
    let (mut numbers, mut text, mut list) = (vec![1, 2], String::from("ab"), list!(a b));
    match_pat!(numbers.iter(), [1, ..]);
    match_pat!(text.chars().rev(), text("b" $));
    match_pat!(list.iter(), (a $));
    replace!("ab", text(x @ "a" $) => x = "c");
    replace!([1, 2], [x, _] => x = [3]);
    replace!(text, [x, _] => x = []);
    replace!(numbers, (?x _) => ?x = a);
    replace!(list, text(x @ _) => x = "c");
}
