//! A match on one line, with its atoms spelled as in the file.

use std::ops::Range;

use flipmatch_interpreter::{Origin, Traced};

use crate::language::sealed;
use crate::notation;
use crate::read::{NodeId, Outline, gap};

/// A format's result. This recurses by the depth of the format, which is limited, and not by that
/// of the file.
pub fn formatted(outline: &Outline<'_>, subject: NodeId, traced: &Traced) -> String {
    let computed = || outline.language.display_new(&traced.value);
    match &traced.origin {
        Origin::Subject(path) => {
            let follow = |list, &index| outline.element(list, index);
            let node = path.iter().try_fold(subject, follow);
            node.map_or_else(computed, |node| one_line(outline, node))
        }
        Origin::Literal(spelling) => {
            notation::spelling(outline.language, spelling, &traced.value).unwrap_or_else(computed)
        }
        Origin::Computed => computed(),
        Origin::List { items, tail, .. } => list(outline, subject, items, tail.as_deref()),
    }
}

fn list(outline: &Outline<'_>, subject: NodeId, items: &[Traced], tail: Option<&Traced>) -> String {
    let part = |traced| formatted(outline, subject, traced);
    let opener = items.first().and_then(|first| sealed::opener(&first.value));
    let items = &items[usize::from(opener.is_some())..];
    let own = items.iter().take_while(|it| !sealed::is_seal(&it.value));
    let mut parts: Vec<_> = own.map(part).collect();
    if let (Some(Origin::Literal(mark)), [_, quoted], None) =
        (items.first().map(|first| &first.origin), &parts[..], tail)
        && let Some(mark) = notation::quote_mark(outline.language, mark)
    {
        return mark + quoted;
    }
    let tail = match &items[parts.len()..] {
        [] => tail.filter(|it| !sealed::is_end(&it.value)).map(part),
        sealed_tail => Some(list(outline, subject, sealed_tail, tail)),
    };
    parts.extend(tail.map(|tail| format!(". {tail}")));
    let opener = opener.unwrap_or("(");
    let (spacer, closer) = (sealed::spacer(opener), sealed::closer(opener));
    format!("{opener}{spacer}{}{closer}", parts.join(" "))
}

pub fn one_line(outline: &Outline<'_>, node: NodeId) -> String {
    let written = outline.spelling(node);
    if outline.is_quote_mark(node) {
        return outline.language.display(outline.value(node));
    }
    if !gap::has_line_break(written) {
        return written.to_owned();
    }
    if let Some(line) = plain_one_line(written) {
        return line;
    }
    let mut line = String::with_capacity(written.len());
    let mut at = outline.span(node).start;
    for leaf in outline.preorder(node) {
        let value = outline.value(leaf);
        if value.is_pair() || value.is_nil() || sealed::is_end(value) {
            continue;
        }
        push_gap(outline, at..outline.span(leaf).start, &mut line);
        match (outline.spelling(leaf), sealed::opener(value)) {
            (atom, _) if !gap::has_line_break(atom) => line.push_str(atom),
            (_, Some(opener)) => line.push_str(opener),
            _ => line.push_str(&outline.language.display(value)),
        }
        at = outline.span(leaf).end;
    }
    push_gap(outline, at..outline.span(node).end, &mut line);
    line
}

/// The same in one pass, for a text of parentheses and of atoms that every language delimits alike.
fn plain_one_line(written: &str) -> Option<String> {
    let mut line = Vec::with_capacity(written.len());
    let mut bytes = written.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b' ' | b'\t'..=b'\r' => {
                if !matches!(line.last(), Some(b' ' | b'(')) {
                    line.push(b' ');
                }
                continue;
            }
            b')' => drop(line.pop_if(|last| *last == b' ')),
            b'"' if matches!(line.last(), Some(b' ' | b'(')) => {
                line.push(byte);
                loop {
                    match bytes.next()? {
                        b'"' => break,
                        b'\\' | b'\n' | b'\r' => return None,
                        inside => line.push(inside),
                    }
                }
            }
            b'"' | b'#' | b';' | b'?' | b'['..=b']' | b'{'.. => return None,
            _ => {}
        }
        line.push(byte);
    }
    String::from_utf8(line).ok()
}

/// Keeps a gap's brackets and dots, and one space for each run of blanks and comments.
fn push_gap(outline: &Outline<'_>, span: Range<usize>, line: &mut String) {
    let text = outline.text;
    if &text.as_bytes()[span.clone()] == b" " {
        return line.push(' ');
    }
    let (mut space_is_due, mut is_after_opening) = (false, false);
    let mut push = |character: char| {
        if gap::is_blank(character) {
            space_is_due = !is_after_opening;
            return;
        }
        if space_is_due && !matches!(character, ')' | ']' | '}') {
            line.push(' ');
        }
        line.push(character);
        (space_is_due, is_after_opening) = (false, matches!(character, '(' | '[' | '{'));
    };
    let mut at = span.start;
    for comment in gap::comments(text, span.clone(), outline.language) {
        text[at..comment.span.start].chars().for_each(&mut push);
        push(' ');
        at = comment.span.end;
    }
    text[at..span.end].chars().for_each(push);
    if space_is_due {
        line.push(' ');
    }
}
