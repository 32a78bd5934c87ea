use flipmatch::match_pat;

fn main() {
    match_pat!("a", text(#spn("a")));
}
