//! Respells the atoms, names and code of a checked tree, so that it prints as the macros read it.

use flipmatch_syntax::HostCode;

use super::Translator;
use super::atoms::{Place, atom, identifier};
use crate::tree::{Code, Count, Extent, Growth, Kind, Mark, Name, Pat, Piece, PieceKind};

fn rename(name: &mut Name) {
    name.text = identifier(&name.text).into();
}

/// After `#1.2`, a dot would be read as one more step.
fn keep_from_dot(mark: &mut Mark) {
    if mark.written.contains('.') && !mark.is_computed {
        mark.written = format!("{{..{}}}", mark.written);
    }
}

impl Translator {
    pub(super) fn pattern(&mut self, pat: &mut Pat, place: Place) {
        match &mut pat.kind {
            Kind::Atom(literal) => literal.spelling = Some(atom(&literal.value, place).into()),
            Kind::Bind(binder, _) => rename(&mut binder.name),
            Kind::Same(code) => code.written = self.borrowed(&code.expr),
            Kind::Clauses(clauses) => self.clauses(clauses),
            Kind::Mark(mark, Some(step)) => {
                let step = self.element(&step.expr);
                mark.written = Self::computed_mark(mark, &step);
            }
            Kind::Len(Count::Fixed(count)) if i32::try_from(*count).is_err() => {
                self.refusal = Some(format!("`${count}` is longer than the macros allow"));
            }
            Kind::Guarded(_) => {
                for code in pat.code_mut() {
                    code.written = self.test(&code.expr);
                }
            }
            _ => {
                for code in pat.code_mut() {
                    code.written = self.element(&code.expr);
                }
            }
        }
        let (is_list, tail) = match &mut pat.kind {
            Kind::List(elements, Some(_)) => {
                if let Some(Kind::Mark(mark, _)) = elements.last_mut().map(|last| &mut last.kind) {
                    keep_from_dot(mark);
                }
                (true, Some(elements.len()))
            }
            kind => (matches!(kind, Kind::List(..)), None),
        };
        let mut follows_gap = false;
        for (index, inner) in pat.children_mut().into_iter().enumerate() {
            let place = match index {
                _ if Some(index) == tail => Place::Tail,
                0 if is_list => Place::First,
                _ if follows_gap => Place::AfterGap,
                _ => Place::Later,
            };
            self.pattern(inner, place);
            follows_gap = matches!(inner.kind, Kind::Gap(Growth::ShortestFirst));
        }
    }

    /// `mark`, with Rust code for its computed step.
    pub(super) fn computed_mark(mark: &Mark, step: &str) -> String {
        let fixed = mark.written.split('{').next().unwrap_or_default();
        format!("{fixed}{{{step}}}")
    }

    pub(super) fn piece(&mut self, piece: &mut Piece, place: Place) {
        match &mut piece.kind {
            PieceKind::Atom(literal) => literal.spelling = Some(atom(&literal.value, place).into()),
            PieceKind::Name(name, Extent::Segment) if !self.segments.contains(&name.text) => {
                rename(name);
                piece.kind = PieceKind::Computed(Code::variable(name), Extent::Segment);
            }
            PieceKind::Name(name, _) => rename(name),
            PieceKind::Computed(code, _) => code.written = self.element(&code.expr),
            PieceKind::Each(pieces, _) => {
                for inner in pieces {
                    self.piece(inner, Place::Later);
                }
            }
            PieceKind::List(list) => {
                // A tail that is written as a list, or is a segment, only goes on with this list.
                while let Some(tail) = list
                    .tail
                    .take_if(|it| !it.is_element() || matches!(it.kind, PieceKind::List(_)))
                {
                    match tail.kind {
                        PieceKind::List(more) => {
                            list.pieces.extend(more.pieces);
                            list.tail = more.tail;
                        }
                        _ => list.pieces.push(*tail),
                    }
                }
                for (index, inner) in list.pieces.iter_mut().enumerate() {
                    self.piece(inner, Place::at(index));
                }
                if let Some(tail) = &mut list.tail {
                    self.piece(tail, Place::Tail);
                    if let Some(PieceKind::Mark(mark)) =
                        list.pieces.last_mut().map(|it| &mut it.kind)
                    {
                        keep_from_dot(mark);
                    }
                }
            }
            PieceKind::Text(_) | PieceKind::Mark(_) => {}
        }
    }
}
