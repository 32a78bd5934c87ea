use flipmatch::{Value, match_pat};

fn main() {
    let subject = Value::nil();
    match_pat!(subject, ($ $1 ($1 $ F) $ ($1 $ $2 ($ ($1 P #2.1))) $));
    match_pat!(subject, ($ $1 ($1 $ F) $ ($1 $ $2 ($ ($1 P #6))) $));
    match_pat!(subject, ($ $1 ($1 $ F) $ ($1 $ $2 ($ ($1 P #.....0))) $));
}
