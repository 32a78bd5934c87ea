//! The last check before a new text is shown or saved: it is read again.

use anyhow::{Result, anyhow};
use flipmatch::Value;

use crate::input::Document;
use crate::language::objections;
use crate::language::table::Case;
use crate::read::{NodeId, Nowhere, Outline, Place, Reader};

const MISREAD: &str = "the new text would not read back as the new value";

/// A top-level form of the old text, and what is to become of it.
pub struct Intent {
    pub start: usize,
    pub fate: Fate,
}

pub enum Fate {
    /// Its text is copied. It must still be one datum, read with the same case as before.
    Kept {
        len: usize,
        case: Case,
    },
    Changed(Value),
}

pub fn check(document: &Document<'_>, new: &str, intents: &[Intent]) -> Result<()> {
    let language = document.language;
    let mut reader = Reader::new(new, language);
    let mut outline = Outline::new(new, language);
    for Intent { start, fate } in intents {
        let place = reader.place();
        let span = reader.datum(&mut Nowhere).ok().flatten();
        let is_as_intended = span.is_some_and(|span| match fate {
            Fate::Kept { len, case } => span.len() == *len && reader.place().case == *case,
            Fate::Changed(value) => {
                outline.read(place).is_ok()
                    && language.stands_for(outline.value(NodeId::ROOT), value)
            }
        });
        if !is_as_intended {
            let part = match fate {
                Fate::Changed(value) => language.unspellable(value),
                Fate::Kept { .. } => None,
            };
            let cause = part.map_or(MISREAD.into(), |part| {
                format!("the {} dialect has no way to write {part}", language.name())
            });
            return Err(document.error_at(*start, format_args!("not rewritten: {cause}")));
        }
        if let Fate::Changed(meant) = fate
            && let Some(why) = objection_without_names(document, *start, new, place, meant)
        {
            return Err(document.error_at(*start, format_args!("not rewritten: {why}")));
        }
    }
    match reader.datum(&mut Nowhere) {
        Ok(None) => Ok(()),
        _ => Err(anyhow!("{}: not rewritten: {MISREAD}", document.input)),
    }
}

/// Where a pattern sees `,x` as `(unquote x)`, only the text tells which of the two was written.
fn objection_without_names(
    document: &Document<'_>,
    old_start: usize,
    new_text: &str,
    new_place: Place,
    meant: &Value,
) -> Option<String> {
    let language = document.language.without_names()?;
    let read = |text: &str, offset| {
        let mut outline = Outline::new(text, language);
        let case = new_place.case;
        outline.read(Place { offset, case }).ok()?;
        Some(outline.value(NodeId::ROOT).clone())
    };
    let old = read(document.text(), old_start)?;
    let new = read(new_text, new_place.offset)?;
    objections::spelled_out_mark(meant, &old, &new)
        .or_else(|| (language.objection)(&new).filter(|_| (language.objection)(&old).is_none()))
}
