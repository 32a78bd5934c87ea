//! The checks of the forms that count or separate rounds, or look around a place.

use super::Checker;
use super::length::{Length, Unit};
use super::names::Name;
use crate::tree::{Direction, Kind, Pat, Peek, Separated};
use crate::{Checked, Host, HostName};

impl<H: Host> Checker<H> {
    pub(super) fn separated(&mut self, form: &mut Separated<H>, span: H::Span) -> Checked<(), H> {
        // A separator comes before the item of its round, so neither sees the other's names.
        let known = self.names.all.len();
        self.collected(&mut form.item)?;
        let of_item = self.names.all.split_off(known);
        self.collected(&mut form.separator)?;
        let is_shared = |name: &&Name<H>| of_item.iter().any(|it| it.ident == name.ident);
        if let Some(shared) = self.names.all[known..].iter().find(is_shared) {
            return H::refuse(
                shared.ident.span(),
                format!(
                    "the item collects `{}` already; give the separator a name of its own",
                    shared.ident
                ),
            );
        }
        self.names.all.extend(of_item);
        if Length::of(&form.item).is_nullable && Length::of(&form.separator).is_nullable {
            return H::refuse(
                span,
                "both the item and the separator can match nothing, so they would repeat for ever; make one take at least one element",
            );
        }
        Ok(())
    }

    pub(super) fn within(&mut self, [part, inner]: &mut [Pat<H>; 2]) -> Checked<(), H> {
        self.pattern(part)?;
        self.choices_around += 1;
        self.pattern(inner)?;
        self.choices_around -= 1;
        own_tail(inner).map_or(Ok(()), |tail| {
            H::refuse(tail.span, "the part of a `#within` is no list, so it has no tail; bind its rest with `??rest`")
        })
    }

    pub(super) fn peek(&mut self, peek: Peek, inner: &mut Pat<H>, span: H::Span) -> Checked<(), H> {
        let known = self.names.all.len();
        self.choices_around += 1;
        self.pattern(inner)?;
        self.choices_around -= 1;
        if peek.is_negated {
            self.names.all.truncate(known);
        }
        if peek.direction == Direction::Ahead || has_fixed_length(inner) {
            return Ok(());
        }
        let name = peek.name();
        let advice = match (&inner.kind, peek.is_negated) {
            (Kind::Or(_), false) => {
                "give each alternative its own, as in `#behind(a) | #behind(b)`"
            }
            (Kind::Or(_), true) => {
                "give each alternative its own, as in `#not_behind(a) #not_behind(b)`"
            }
            _ => "match this part before it, under a name",
        };
        H::refuse(
            varying_part(inner).map_or(span, |part| part.span),
            format!("`#{name}` takes a pattern of a fixed length, and this has none; {advice}"),
        )
    }
}

/// A `#tail` of the list that `pat` stands in.
fn own_tail<H: Host>(pat: &Pat<H>) -> Option<&Pat<H>> {
    match pat.kind {
        Kind::Tail(_) => Some(pat),
        Kind::List(..) => None,
        _ => pat.children().into_iter().find_map(own_tail),
    }
}

fn has_fixed_length<H: Host>(pat: &Pat<H>) -> bool {
    Length::in_unit(pat, Unit::Characters).fixed().is_some()
}

fn varying_part<H: Host>(pat: &Pat<H>) -> Option<&Pat<H>> {
    let Kind::Seq(all) = &pat.kind else {
        return None;
    };
    all.iter().find(|one| !has_fixed_length(one))
}

/// In a definition on slices, refuses a `#behind` that may reach before where the definition was
/// called. `matched` elements are known to lie between there and `pat`.
pub fn refuse_blind_behind<H: Host>(pat: &Pat<H>, mut matched: usize) -> Checked<(), H> {
    match &pat.kind {
        Kind::List(..) | Kind::Rust(_) | Kind::Deref(_) => return Ok(()),
        Kind::Within(both) => return refuse_blind_behind(&both[0], matched),
        Kind::Peek(peek, inner) if peek.direction == Direction::Behind => {
            let Some(before) = matched.checked_sub(Length::of(inner).least) else {
                return H::refuse(
                    pat.span,
                    format!(
                        "a definition on a slice cannot see what lies before its start; put this `#{}` where the definition is called",
                        peek.name()
                    ),
                );
            };
            matched = before;
        }
        _ => {}
    }
    for child in pat.children() {
        refuse_blind_behind(child, matched)?;
        if matches!(pat.kind, Kind::Seq(_)) {
            matched = matched.saturating_add(Length::of(child).least);
        }
    }
    Ok(())
}
