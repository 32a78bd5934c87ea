//! The worked examples of the papers, in this crate's notation. docs/notations.md credits them.

use flipmatch::Value;

/// Asserts what `flip!` makes of a subject. Both ends are text, so only the reader builds them.
macro_rules! assert_flips {
    ($subject:expr, $pattern:tt => $format:tt, $expected:expr) => {
        assert_eq!(
            flipmatch::flip!(crate::read($subject), $pattern => $format),
            Some(crate::read($expected))
        )
    };
}

/// Asserts that a pattern matches each subject of the first group and none of the second.
macro_rules! assert_accepts {
    ($pattern:tt, $accepted:expr, not $rejected:expr) => {{
        let matches = |subject| flipmatch::match_pat!(crate::read(subject), $pattern);
        for subject in $accepted {
            assert!(matches(subject), "{subject} should match");
        }
        for subject in $rejected {
            assert!(!matches(subject), "{subject} should not match");
        }
    }};
}

mod comit;
mod flip_editing;
mod flip_marks;
mod flip_patterns;
mod flip_search;
mod interlisp;
mod mcbride;

fn read(text: &str) -> Value {
    text.parse().unwrap()
}
