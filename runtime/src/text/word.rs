//! The edges of words, as `\b` has them.

use super::{Characters, Text};
use crate::Position;

#[inline]
fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Unicode's `\w`: letters, marks, decimal digits, connectors and joiners. The characters of
/// identifiers are nearly the same, and their table is one that every user of a macro builds anyway.
fn is_word(character: char) -> bool {
    if unicode_ident::is_xid_continue(character) {
        return !matches!(
            character,
            '\u{B7}' | '\u{387}' | '\u{1369}'
                ..='\u{1371}' | '\u{19DA}' | '\u{2118}' | '\u{212E}' | '\u{30FB}' | '\u{FF65}'
        );
    }
    let encloses = matches!(
        character,
        '\u{488}' | '\u{489}' | '\u{1ABE}' | '\u{20DD}'..='\u{20E4}' | '\u{A670}'..='\u{A672}'
    );
    encloses || character.is_alphabetic()
}

#[doc(hidden)]
impl<T: Characters + ?Sized> Position<Text<'_, T>> {
    #[inline]
    #[must_use]
    pub fn is_word_edge(self) -> bool {
        let before = self.0.whole.bytes()[..self.offset()].last().copied();
        let bytes = [before, self.next_byte()].map(|byte| byte.unwrap_or(b' '));
        if T::IS_UTF8 && !(bytes[0] | bytes[1]).is_ascii() {
            return self.is_decoded_word_edge();
        }
        is_word_byte(bytes[0]) != is_word_byte(bytes[1])
    }

    #[inline(never)]
    fn is_decoded_word_edge(self) -> bool {
        self.moved(-1).is_some_and(Self::starts_with_word) != self.starts_with_word()
    }

    fn starts_with_word(self) -> bool {
        self.split().is_some_and(|(next, _)| is_word(next))
    }
}
