//! Text in any case: by Unicode's simple folding in a `str`, and by ASCII's in bytes.
//!
//! The compiler folds literals and listed sets. What Rust code computes is folded here.

use super::set::{is_member, Members};
use super::{Characters, Piece, Text};
use crate::Position;

/// The characters that are neither [`folded`] nor the upper case of what is.
const THIRD_CASES: &str = "µſǅǈǋǲ\u{345}ςϐϑϕϖϰϱϴϵᲀᲁᲂᲃᲄᲅᲆᲇᲈẛẞᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾼ\u{1FBE}ῌ\u{1FD3}\u{1FE3}ῼ\u{2126}\u{212A}\u{212B}\u{FB05}";

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    (characters.len() == 1).then(|| characters.next())?
}

/// One character for all that differ only in case.
fn folded(character: char) -> char {
    match character {
        // Its upper case is that of `i`, which only Turkish keeps apart.
        'ı' => 'ı',
        '\u{1FD3}' => '\u{390}',
        '\u{1FE3}' => '\u{3B0}',
        '\u{FB05}' => '\u{FB06}',
        _ => {
            let upper = only(character.to_uppercase()).unwrap_or(character);
            only(upper.to_lowercase()).unwrap_or(upper)
        }
    }
}

/// A test for the members of a set, in any case.
#[inline]
pub fn any_case<How, M: Members<How> + ?Sized>(
    members: &M,
) -> impl Fn(char) -> bool + use<'_, How, M> {
    move |character| {
        let lower = folded(character);
        let upper = only(lower.to_uppercase()).unwrap_or(lower);
        let has_third = !lower.is_ascii() || matches!(lower, 'k' | 's');
        let others = if has_third { THIRD_CASES } else { "" }.chars();
        let mut cases = [lower, upper].into_iter().chain(others);
        cases.any(|case| folded(case) == lower && is_member(members, case))
    }
}

/// As [`any_case`], for a subject of bytes.
#[inline]
pub fn any_ascii_case<How, M: Members<How> + ?Sized>(
    members: &M,
) -> impl Fn(char) -> bool + use<'_, How, M> {
    move |character| {
        is_member(members, character.to_ascii_lowercase())
            || is_member(members, character.to_ascii_uppercase())
    }
}

#[doc(hidden)]
impl<T: Characters + ?Sized> Position<Text<'_, T>> {
    /// The position after `wanted` in any case, if that comes next.
    #[inline]
    pub fn strip_caseless(self, wanted: &(impl Piece<T> + ?Sized)) -> Option<Self> {
        wanted.with_bytes(|wanted| {
            let mut rest = self.0.rest.iter();
            for byte in wanted {
                let next = rest.next()?;
                if !next.eq_ignore_ascii_case(byte) {
                    let may_fold = T::IS_UTF8 && !(next | byte).is_ascii();
                    return may_fold.then(|| self.strip_folded(wanted))?;
                }
            }
            Some(Self(self.0.with_rest(rest.as_slice())))
        })
    }

    fn strip_folded(self, wanted: &[u8]) -> Option<Self> {
        let mut wanted = std::str::from_utf8(wanted).ok()?.chars();
        wanted.try_fold(self, |at, wanted| {
            let (character, next) = at.split()?;
            (character == wanted || folded(character) == folded(wanted)).then_some(next)
        })
    }

    /// As `strip_caseless`, with the cases of each character worked out already.
    #[inline]
    #[must_use]
    pub fn strip_cases(self, wanted: &str, cases: &[&[char]]) -> Option<Self> {
        if !T::IS_UTF8 {
            return self.strip_caseless(wanted);
        }
        cases.iter().try_fold(self, |at, cases| {
            let (character, next) = at.split()?;
            cases.contains(&character).then_some(next)
        })
    }

    /// Whether the subject is a `str`.
    #[inline]
    #[must_use]
    pub fn is_in_str(self) -> bool {
        T::IS_UTF8
    }
}
