//! What the macros refuse as another notation's spelling. Here each has a meaning, so it is only
//! pointed out.

use flipmatch::read::Dialect;

use super::scanner::{continues_identifier, starts_identifier};
use crate::error::{Mistake, SyntaxError};
use crate::tree::{Growth, Kind, Pat, on_large_stack};

/// The hints for `pat`, which was read from `text`.
pub(crate) fn hints(pat: &Pat, text: &str, dialect: Option<Dialect>) -> Vec<SyntaxError> {
    let found = on_large_stack(|| inside(pat, text, dialect));
    let mut all: Vec<_> = found.into_iter().map(|hint| hint.locate(text)).collect();
    all.sort_by_key(SyntaxError::offset);
    all
}

fn inside(pat: &Pat, text: &str, dialect: Option<Dialect>) -> Vec<Mistake> {
    let mut found = Vec::from_iter(
        dollar_name(pat, text).filter(|_| !matches!(dialect, Some(Dialect::Wat | Dialect::SmtLib))),
    );
    if let Kind::List(all, _) | Kind::Seq(all) | Kind::AnyOrder(all) = &pat.kind {
        found.extend((all.windows(2)).filter_map(|pair| neighbours(&pair[0], &pair[1], text)));
    }
    found.extend((pat.children().iter()).flat_map(|inner| inside(inner, text, dialect)));
    found
}

/// FLIP's `$N`, and the names of other tools. In WebAssembly and SMT-LIB such symbols are everywhere.
fn dollar_name(pat: &Pat, text: &str) -> Option<Mistake> {
    let Kind::Atom(literal) = &pat.kind else {
        return None;
    };
    let name = literal.spelling.as_deref()?.strip_prefix('$')?;
    let is_name = name.starts_with(starts_identifier) && name.chars().all(continues_identifier);
    (is_name && text[pat.span..].starts_with('$')).then(|| {
        Mistake::new(pat.span, format!("`${name}` is a symbol here")).help(format!(
            "write `?{name}` or `??{name}` for a name, or `'${name}` for the symbol"
        ))
    })
}

fn neighbours(first: &Pat, second: &Pat, text: &str) -> Option<Mistake> {
    let (before, written) = (&text[..second.span], &text[second.span..]);
    match (&first.kind, &second.kind) {
        // FLIP writes a mark as a bare number.
        (Kind::Gap(Growth::ShortestFirst), Kind::Atom(literal))
            if text[first.span..].starts_with('$')
                && written.starts_with(|c: char| c.is_ascii_digit()) =>
        {
            let n = literal.value.as_int().filter(|&n| n > 0)?;
            Some(Mistake::new(second.span, format!("`$ {n}` is a gap and the number {n}")).help(format!(
                "write `$ #{n}` for the mark, `${n}` for a segment of that length, or `.. {n}` for the number"
            )))
        }
        (Kind::Bind(binder, _), _)
            if written.starts_with("..") && before.ends_with(continues_identifier) =>
        {
            let name = &binder.name;
            Some(
                Mistake::new(second.span, format!("the dots are no part of `?{name}`")).help(
                    format!("write `??{name}` for a segment, or put a space before them"),
                ),
            )
        }
        _ => None,
    }
}
