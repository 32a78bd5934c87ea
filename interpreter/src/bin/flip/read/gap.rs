//! The text between two nodes, which holds only blanks, brackets, dots and comments.

use std::ops::Range;

use super::{Nowhere, Place, Reader};
use crate::language::Language;
use crate::language::lexer::{Lexer, Token};

/// A comment, a directive, or a datum that `#;` or `#_` discards.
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
    text.bytes().any(|byte| matches!(byte, b'\n' | b'\r'))
}

/// The comments in `gap`, which the reader has passed over in `text`.
pub fn comments<'t>(
    text: &'t str,
    gap: Range<usize>,
    language: &'static Language,
) -> impl Iterator<Item = Comment> + use<'t> {
    let text = &text[..gap.end];
    let mut lexer = Lexer::new(text, language);
    // Every kind of comment has one of these in its opener.
    let has_any = text[gap.start..]
        .bytes()
        .any(|it| matches!(it, b';' | b'#'));
    lexer.at = if has_any { gap.start } else { gap.end };
    std::iter::from_fn(move || {
        loop {
            let token = lexer.token().ok()?;
            match token {
                Token::End => return None,
                Token::LineComment | Token::Comment => {}
                Token::Discard => {
                    let mut reader = Reader::new(text, language);
                    let (offset, case) = (lexer.at, lexer.case);
                    reader.go_to(Place { offset, case });
                    lexer.at = reader.datum(&mut Nowhere).ok()??.end;
                }
                _ => continue,
            }
            return Some(Comment {
                span: lexer.span(),
                ends_line: token == Token::LineComment,
            });
        }
    })
}
