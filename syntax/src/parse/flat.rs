//! `#flat( … )`: a list as `flatten` writes it, which is FLIP's EDIT mode. It becomes plain atoms.

use super::Parser;
use crate::tree::format::{List, Piece, PieceKind};
use crate::tree::{Kind, Pat};
use crate::{Checked, Host};

const OPEN: &str = "L*";
const CLOSE: &str = "R*";
const DOT: &str = ".";

/// A symbol that looks like a bracket gains a star, as in `flatten`.
fn escaped<H: Host>(atom: H::Atom) -> H::Atom {
    let is_like = |name: &&str| {
        let mut rests = [OPEN, CLOSE, DOT]
            .into_iter()
            .filter_map(|it| name.strip_prefix(it));
        rests.any(|rest| rest.bytes().all(|byte| byte == b'*'))
    };
    match H::atom(&atom).as_symbol().filter(is_like) {
        Some(name) => H::symbol(&format!("{name}*")),
        None => atom,
    }
}

/// Adds the pieces of `list` to `flat`. Marks, names and code put in what they would anywhere.
pub(super) fn pieces<H: Host>(span: H::Span, list: List<H>, flat: &mut Vec<Piece<H>>) {
    let symbol = |name| Piece {
        span,
        kind: PieceKind::Atom(H::symbol(name)),
    };
    flat.push(symbol(OPEN));
    let mut rest = Some(list);
    while let Some(List { pieces, tail, .. }) = rest.take() {
        for piece in pieces {
            put(piece, flat);
        }
        match tail.map(|tail| *tail) {
            Some(Piece {
                kind: PieceKind::List(more),
                ..
            }) => rest = Some(more),
            Some(tail) => {
                flat.extend(tail.is_element().then(|| symbol(DOT)));
                put(tail, flat);
            }
            None => {}
        }
    }
    flat.push(symbol(CLOSE));
}

fn put<H: Host>(Piece { span, kind }: Piece<H>, flat: &mut Vec<Piece<H>>) {
    let kind = match kind {
        PieceKind::List(list) => return pieces(span, list, flat),
        PieceKind::Atom(atom) => PieceKind::Atom(escaped::<H>(atom)),
        PieceKind::Each(body, names) => {
            let mut round = Vec::new();
            for piece in body {
                put(piece, &mut round);
            }
            PieceKind::Each(round, names)
        }
        other => other,
    };
    flat.push(Piece { span, kind });
}

impl<H: Host> Parser<H> {
    /// What the brackets of a pattern's `#flat` hold, as a group.
    pub(super) fn flat_pattern(
        &mut self,
        span: H::Span,
        inside: &mut H::Tokens<'_>,
    ) -> Checked<Kind<H>, H> {
        let mut flat = Vec::new();
        let list = self.sub_list(inside)?;
        pieces(span, constant(span, list)?, &mut flat);
        let atoms = flat.into_iter().filter_map(|piece| match piece.kind {
            PieceKind::Atom(atom) => Some(self.node(piece.span, Kind::Atom(atom))),
            _ => None,
        });
        atoms.collect::<Checked<_, H>>().map(Kind::Seq)
    }
}

/// Anything but a constant would take single brackets too.
fn constant<H: Host>(span: H::Span, list: Kind<H>) -> Checked<List<H>, H> {
    let Kind::List(elements, tail) = list else {
        return H::refuse(
            span,
            "in a pattern, `#flat` holds only atoms and lists; match a flattened value with `{..x}`, or a part and then `#balanced(1)`",
        );
    };
    let piece = |Pat { span, kind, .. }| {
        let kind = match kind {
            Kind::Atom(atom) => PieceKind::Atom(atom),
            other => PieceKind::List(constant(span, other)?),
        };
        Ok(Piece { span, kind })
    };
    Ok(List {
        tail: tail.map(|tail| piece(*tail).map(Box::new)).transpose()?,
        ..List::of(elements.into_iter().map(piece).collect::<Checked<_, H>>()?)
    })
}
