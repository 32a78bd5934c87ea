//! The names and marks of a format.

use super::Checker;
use super::names::Meaning;
use crate::tree::format::{Piece, PieceKind};
use crate::tree::{Atom, Extent, Notation};
use crate::{Checked, Engine, Host, HostCode, HostName};

impl<H: Host> Checker<H> {
    pub fn format(&mut self, piece: &mut Piece<H>) -> Checked<(), H> {
        match &mut piece.kind {
            PieceKind::Atom(_) | PieceKind::Text(_) => Ok(()),
            PieceKind::Name(name, extent) => self.name_in_format(name, *extent),
            PieceKind::Computed(code, _) => self.code(code),
            PieceKind::Mark(mark) => self.mark(mark),
            PieceKind::List(list) => list
                .pieces
                .iter_mut()
                .chain(list.tail.as_deref_mut())
                .try_for_each(|piece| self.format(piece)),
            PieceKind::Each(pieces, walked) => {
                let is_current = |index: usize| {
                    !self.names.all[index + 1..]
                        .iter()
                        .any(|later| later.ident == self.names.all[index].ident)
                };
                let is_walked = |&index: &usize| {
                    let name = &self.names.all[index];
                    name.depth > 0
                        && is_current(index)
                        && pieces.iter().any(|piece| piece.mentions(&name.ident))
                };
                let indices: Vec<_> = (0..self.names.all.len()).filter(is_walked).collect();
                if indices.is_empty() {
                    return H::refuse(
                        piece.span,
                        "`#each` has nothing to walk; use a name from a `#many` or `#opt` inside it",
                    );
                }
                *walked = (indices.iter())
                    .map(|&index| self.names.all[index].ident.clone())
                    .collect();
                for &index in &indices {
                    self.names.all[index].depth -= 1;
                }
                let checked = pieces.iter_mut().try_for_each(|piece| self.format(piece));
                for &index in &indices {
                    self.names.all[index].depth += 1;
                }
                checked
            }
        }
    }

    fn name_in_format(&self, name: &H::Name, extent: Extent) -> Checked<(), H> {
        let Some(known) = self.names.get(name) else {
            let dots = if self.notation == Notation::List && extent == Extent::Segment {
                ".."
            } else {
                ""
            };
            let advice = match H::ENGINE {
                Engine::Compiler => {
                    format!("bind it there, or write `{{{dots}{name}}}` for a Rust variable")
                }
                Engine::Interpreter => "bind it there".into(),
            };
            return Err(self.names.unbound(name, &advice));
        };
        let is_list = self.notation == Notation::List;
        let problem = match (known.meaning, known.depth, extent) {
            (Meaning::Part(Extent::Element) | Meaning::Value, 1, Extent::Segment) if is_list => {
                return Ok(());
            }
            (_, 1.., _) => {
                format!("a repetition or `#opt` has collected `{name}`; walk it with `#each( … )`")
            }
            (Meaning::Part(Extent::Segment), 0, Extent::Element) => {
                format!(
                    "`{name}` is a segment; splice it with `??{name}`, or make it one element with `(??{name})`"
                )
            }
            (Meaning::Part(Extent::Element), 0, Extent::Segment)
                if H::ENGINE == Engine::Compiler =>
            {
                format!(
                    "`{name}` is one element; put it in with `?{name}`, or splice its elements with `{{..{name}}}`"
                )
            }
            _ => return Ok(()),
        };
        H::refuse(name.span(), problem)
    }
}

/// FLIP writes marks as bare numbers, which here would quietly build a list of numbers.
pub fn refuse_bare_marks<H: Host>(format: &Piece<H>, elements: usize) -> Checked<(), H> {
    let all = format.all();
    let is_constant = all
        .iter()
        .all(|piece| matches!(piece.kind, PieceKind::Atom(_) | PieceKind::List(_)));
    let atoms = all
        .iter()
        .filter(|piece| matches!(piece.kind, PieceKind::Atom(_)))
        .count();
    let integers: Vec<_> = all
        .iter()
        .filter_map(|piece| match &piece.kind {
            PieceKind::Atom(atom) => match H::atom(atom) {
                Atom::Int(number) => Some((piece.span, *number)),
                _ => None,
            },
            _ => None,
        })
        .collect();
    let could_be_mark = |&(_, number): &(_, i64)| {
        usize::try_from(number).is_ok_and(|number| (1..=elements).contains(&number))
    };
    let look_like_marks =
        integers.len() == atoms || (integers.len() > 1 && integers.iter().all(could_be_mark));
    match integers.first() {
        Some((span, number)) if is_constant && look_like_marks && all.len() > 1 => H::refuse(
            *span,
            format!(
                "this format uses nothing from the match; write `#{number}` for the mark, or `{{{number}}}` for the number"
            ),
        ),
        _ => Ok(()),
    }
}

/// `list!` has no match to take marks or collected names from.
pub fn without_match<H: Host>(format: &Piece<H>) -> Checked<(), H> {
    for piece in format.all() {
        let span = match &piece.kind {
            PieceKind::Mark(mark) => mark.span,
            PieceKind::Computed(code, _) if !code.marks().is_empty() => code.marks()[0].span,
            PieceKind::Each(..) => piece.span,
            _ => continue,
        };
        return H::refuse(
            span,
            "`list!` has no match here to take this from; use `?name`, `??name` or `{..expr}`",
        );
    }
    Ok(())
}
