//! The `trace` feature.

use flipmatch::trace::capture;
use flipmatch::{list, match_pat};

#[test]
fn tells_each_element_that_matches() {
    let (found, lines) = capture(|| match_pat!(list!(x A y), ($ A ?last) => last.clone()));
    assert_eq!(found, Some("y".parse().unwrap()));
    assert_eq!(
        lines,
        [
            "trying ($ A ?last)",
            "  $ takes 0..1",
            "  A takes 1..2",
            "  ?last takes 2..3",
            "  matched"
        ]
    );
}

#[test]
fn tells_each_try_of_a_search_that_fails() {
    let (found, lines) = capture(|| match_pat!([1, 2], [.., x, .., x, ..]));
    assert!(!found);
    assert_eq!(
        lines
            .iter()
            .filter(|line| line.starts_with("  x takes"))
            .count(),
        2
    );
    assert!(!lines.contains(&"  matched".to_owned()));
}

#[test]
fn tells_which_arms_were_tried() {
    let (arm, lines) = capture(|| match_pat!("b", { text("a") => 1, text("b") => 2, _ => 3 }));
    assert_eq!(arm, 2);
    assert_eq!(lines[..2], [r#"trying text("a")"#, r#"trying text("b")"#]);
}
