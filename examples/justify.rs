//! Widens the gaps between words to make an even right margin: `cargo run --example justify`.
//!
//! The problem is from section 10.1 of R. E. Griswold's *Models of String Pattern Matching*.

use flipmatch::{find_all, replace_all};

const PARAGRAPH: &str = "\
A pattern says what to look for and leaves the search
to the compiler, which turns it into the loop that you
would have written by hand, had you had the time, and
checks it for mistakes before the program ever runs.";

fn main() {
    for line in PARAGRAPH.lines() {
        println!("{}", justify(line, 60));
    }
}

/// Shares the missing blanks among the gaps. Those on the left get the odd ones.
fn justify(line: &str, width: usize) -> String {
    let mut missing = width.saturating_sub(line.chars().count());
    let mut gaps = find_all!(line, text(#span(" ")) => ()).count();
    let mut next_share = || {
        let share = missing.div_ceil(gaps);
        missing -= share;
        gaps -= 1;
        " ".repeat(share)
    };
    replace_all!(line, text(gap @ #span(" ")) => text(gap {next_share()}))
}

#[test]
fn fills_the_width_and_keeps_the_words() {
    for line in PARAGRAPH.lines() {
        let justified = justify(line, 60);
        assert_eq!(justified.len(), 60);
        assert!(justified.split_whitespace().eq(line.split_whitespace()));
    }
}

#[test]
fn widens_from_the_left() {
    assert_eq!(justify("a b c d", 9), "a  b  c d");
    assert_eq!(justify("é b  c", 11), "é    b    c");
}

#[test]
fn leaves_a_long_line_or_a_lone_word() {
    assert_eq!(justify("too long", 4), "too long");
    assert_eq!(justify("word", 9), "word");
}
