//! The text between two nodes, which holds only blanks, brackets, dots and comments.

use std::ops::Range;

use flipmatch::read::{Dialect, Reader};

/// A comment, or a form that `#;` comments out.
#[derive(Clone, Debug)]
pub struct Comment {
    pub span: Range<usize>,
    /// Whether it runs to the end of its line.
    pub ends_line: bool,
}

pub fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r' | '\u{feff}')
}

pub fn has_line_break(text: &str) -> bool {
    text.contains(['\n', '\r'])
}

/// The comments in `gap`, which the reader has passed over in `text`.
pub fn comments(text: &str, gap: Range<usize>, dialect: Dialect) -> impl Iterator<Item = Comment> {
    let mut at = gap.start;
    std::iter::from_fn(move || {
        // Every comment starts with `;` or `#`, but for the `(;` of WAT.
        let mut start = at + text[at..gap.end].find([';', '#'])?;
        if dialect == Dialect::Wat && text[at..start].ends_with('(') {
            start -= 1;
        }
        let rest = &text[start..gap.end];
        let block_len = match (rest.as_bytes(), dialect) {
            ([b'#', b'|', ..], Dialect::Lisp) => Some(nested_len(rest, "#|", "|#")),
            ([b'(', b';', ..], Dialect::Wat) => Some(nested_len(rest, "(;", ";)")),
            ([b'#', b';', ..], Dialect::Lisp) => {
                let mut reader = Reader::new(&rest[2..], dialect);
                reader.next();
                Some(2 + reader.offset())
            }
            _ => None,
        };
        at = start
            + block_len
                .or_else(|| rest.find(['\n', '\r']))
                .unwrap_or(rest.len());
        Some(Comment {
            span: start..at,
            ends_line: block_len.is_none(),
        })
    })
}

/// The length of the block comment that `text` starts with.
pub fn nested_len(text: &str, open: &str, close: &str) -> usize {
    let (mut at, mut depth) = (open.len(), 1_usize);
    while depth > 0 && at < text.len() {
        let rest = &text.as_bytes()[at..];
        if rest.starts_with(open.as_bytes()) {
            (at, depth) = (at + open.len(), depth + 1);
        } else if rest.starts_with(close.as_bytes()) {
            (at, depth) = (at + close.len(), depth - 1);
        } else {
            at += 1;
        }
    }
    at
}

/// Whether a node with this text is the `'` of `'x`, or one of its kin.
pub fn is_quote_mark(text: &str, dialect: Dialect) -> bool {
    dialect == Dialect::Lisp && matches!(text, "'" | "`" | "," | ",@" | "#'")
}
