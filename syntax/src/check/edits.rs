//! The parts that `replace!` changes.

use super::Checker;
use super::names::Meaning;
use crate::tree::arms::{Edit, Part};
use crate::tree::code::Target;
use crate::tree::format::PieceKind;
use crate::tree::{Kind, Notation, Pat, Peek, Repetition};
use crate::{Checked, Host, HostName};

/// An element that is replaced, after all the elements that hold it.
type Path<'p, H> = Vec<&'p Pat<H>>;

fn paths<'p, H: Host>(
    pat: &'p Pat<H>,
    is_wanted: &impl Fn(&Pat<H>) -> bool,
    above: &mut Path<'p, H>,
    found: &mut Vec<Path<'p, H>>,
) {
    above.push(pat);
    found.extend(is_wanted(pat).then(|| above.clone()));
    // The names of a `#not` are its own.
    if !matches!(
        pat.kind,
        Kind::Not(_)
            | Kind::Peek(
                Peek {
                    is_negated: true,
                    ..
                },
                _
            )
    ) {
        pat.children()
            .into_iter()
            .for_each(|child| paths(child, is_wanted, above, found));
    }
    above.pop();
}

/// Whether the element at the end of `path` stands for the rest of a list.
fn is_tail<H: Host>(path: &Path<H>) -> bool {
    let holder = path
        .windows(2)
        .rfind(|pair| !matches!(pair[0].kind, Kind::Bind(..) | Kind::Or(_) | Kind::And(_)));
    holder.is_some_and(|pair| match &pair[0].kind {
        Kind::List(_, Some(tail)) => tail.id == pair[1].id,
        kind => matches!(kind, Kind::Tail(_)),
    })
}

impl<H: Host> Checker<H> {
    pub(super) fn edits(&mut self, pattern: &Pat<H>, edits: &mut [Edit<H>]) -> Checked<(), H> {
        let mut earlier: Vec<Path<H>> = Vec::new();
        for edit in edits {
            let (span, found) = self.parts(pattern, &mut edit.part)?;
            let refuse = |problem: &str| H::refuse(span, problem);
            if let Some(problem) = found.iter().find_map(|path| self.why_not_replaced(path)) {
                return refuse(problem);
            }
            let holds = |outer: &Path<H>, inner: &Path<H>| {
                outer
                    .last()
                    .is_some_and(|last| inner.iter().any(|pat| pat.id == last.id))
            };
            if found.iter().any(|path| {
                earlier
                    .iter()
                    .any(|other| holds(path, other) || holds(other, path))
            }) {
                return refuse(
                    "this part overlaps one that is changed already; change only the larger",
                );
            }
            self.format(&mut edit.new)?;
            if found.iter().any(is_tail) {
                if !found.iter().all(is_tail) {
                    return refuse(
                        "this name is both a tail and an element; change each by its mark",
                    );
                }
                // As with a whole format, one element is that element and not a list of it.
                if let PieceKind::List(list) = &mut edit.new.kind
                    && let Some(only) = list
                        .pieces
                        .first()
                        .filter(|only| list.pieces.len() == 1 && only.is_element())
                {
                    edit.new = only.clone();
                }
            }
            earlier.extend(found);
        }
        Ok(())
    }

    fn parts<'p>(
        &self,
        pattern: &'p Pat<H>,
        part: &mut Part<H>,
    ) -> Checked<(H::Span, Vec<Path<'p, H>>), H> {
        let mut found = Vec::new();
        match part {
            Part::Name(name) => {
                let known = self
                    .names
                    .get(name)
                    .ok_or_else(|| self.names.unbound(name, "bind it to the part to change"))?;
                let is_bound_here = |pat: &Pat<H>| matches!(&pat.kind, Kind::Bind(binder, _) if binder.name == *name);
                paths(pattern, &is_bound_here, &mut Vec::new(), &mut found);
                if known.meaning == Meaning::Value && found.is_empty() {
                    return H::refuse(
                        name.span(),
                        format!("`{name}` is a Rust value and no part of the subject; name a part"),
                    );
                }
                Ok((name.span(), found))
            }
            Part::Mark(mark) => {
                self.mark(mark)?;
                let wanted = match mark.target {
                    Target::Element(node) => node,
                    Target::Row(_) => {
                        let message = "`replace!` changes a sub-list as one element; drop the `.0`";
                        return H::refuse(mark.span, message);
                    }
                    _ => pattern.id,
                };
                paths(
                    pattern,
                    &|pat| pat.id == wanted,
                    &mut Vec::new(),
                    &mut found,
                );
                Ok((mark.span, found))
            }
        }
    }

    fn why_not_replaced(&self, path: &Path<H>) -> Option<&'static str> {
        let (last, above) = path.split_last()?;
        // A node pattern is one element, where a slice pattern is a sequence.
        let is_in_slice = self.notation == Notation::Slice && !path[0].is_element();
        above.iter().find_map(|pat| match &pat.kind {
            Kind::Repeat(Repetition::Opt, _) => None,
            Kind::Peek(..) => Some("`replace!` changes only what the pattern takes; match this part outside the `#ahead` or `#behind`"),
            Kind::Within(both) if path.iter().any(|pat| pat.id == both[1].id) => {
                Some("`replace!` changes nothing in the second pattern of `#within`; name the whole `#within`, and rebuild it")
            }
            Kind::Repeat(..) | Kind::Counted(..) | Kind::Separated(_) => {
                Some("`replace!` changes nothing inside a repetition; name the whole of it, and rebuild it with `#each`")
            }
            Kind::AnyOrder(all) if all.iter().any(|one| one.id == last.id) && !last.is_element() => {
                Some("what `#any_order` leaves is not one part of the subject; name the whole `#any_order`")
            }
            Kind::Rust(_) | Kind::List(..) | Kind::Deref(_) if is_in_slice => {
                Some("in a slice, `replace!` changes whole elements; name the element, as in `op @ Push(x)`")
            }
            _ => None,
        })
    }
}
