//! Formats that add to a growing result, `out`: all those of slices and text, and those of lists
//! that a macro joins.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::built::{Builder, Fitting};
use super::formats::{Lists, each_round};
use super::{borrowed, here, text_literal};
use crate::plan::operand::Named;
use crate::tree::format::{Piece, PieceKind};
use crate::tree::{Extent, Literal, Notation};

#[derive(Clone, Copy)]
pub struct Output(pub Notation);

impl Output {
    /// Declares `out`, with room for `room` elements or bytes.
    pub fn open(self, room: &TokenStream) -> TokenStream {
        if self.0 == Notation::List {
            quote!(let mut out = __fm::Vec::new();)
        } else {
            quote!(let mut out = start.output(#room);)
        }
    }

    /// Adds a run of the subject.
    pub fn keep(self, run: &TokenStream) -> TokenStream {
        match self.0 {
            Notation::List => quote!(__fm::extend(&mut out, #run);),
            Notation::Slice => quote!(__fm::push_all(&mut out, #run);),
            Notation::Text => quote!(__fm::push_part(&mut out, #run);),
        }
    }

    /// An expression: a new subject.
    pub fn new_subject(self, format: &Piece, names: &[Named], room: &TokenStream) -> TokenStream {
        if self.0 == Notation::List {
            return Lists::plain(names).value(format);
        }
        let (open, add) = (self.open(room), self.add(format, names));
        quote!({ #open #add out })
    }

    /// Adds the elements of a whole format.
    pub fn add(self, format: &Piece, names: &[Named]) -> TokenStream {
        match &format.kind {
            PieceKind::List(list) if list.tail.is_some() => {
                self.keep(&Lists::plain(names).value(format))
            }
            PieceKind::List(list) => list
                .pieces
                .iter()
                .map(|piece| self.piece(piece, names))
                .collect(),
            _ => self.piece(format, names),
        }
    }

    fn piece(self, piece: &Piece, names: &[Named]) -> TokenStream {
        let span = here(piece.span);
        match (self.0, &piece.kind) {
            (_, PieceKind::Each(pieces, walked)) => {
                let (each, round) = (
                    each_round(walked, names),
                    pieces.iter().map(|piece| self.piece(piece, names)),
                );
                quote!(#each { #(#round)* })
            }
            (Notation::List, _) if piece.is_element() => {
                let element = Lists::plain(names).value(piece);
                quote!(out.push(#element);)
            }
            (Notation::List, _) => self.keep(&Lists::plain(names).run(piece)),
            (_, PieceKind::Mark(mark)) => {
                self.keep(&quote::ToTokens::to_token_stream(&mark.variable))
            }
            (Notation::Slice, PieceKind::Computed(code, extent)) => {
                let tokens = &code.tokens;
                match (extent, code.as_variable()) {
                    (Extent::Element, _) => {
                        let fitting = Fitting::Parts;
                        let element = Builder { names, fitting }.value(tokens);
                        quote_spanned!(span=> __fm::push(&mut out, #element);)
                    }
                    (Extent::Segment, Some(name)) => {
                        quote_spanned!(span=> __fm::push_all(&mut out, #name.iter());)
                    }
                    (Extent::Segment, None) => {
                        quote_spanned!(span=> __fm::push_all(&mut out, #tokens);)
                    }
                }
            }
            (_, PieceKind::Computed(code, _)) => {
                let value = borrowed(code);
                quote_spanned!(here(code.span)=> __fm::write(&mut out, #value);)
            }
            (_, PieceKind::Name(name, _))
                if names
                    .iter()
                    .any(|named| named.name == *name && named.extent.is_some()) =>
            {
                self.keep(&quote!(#name))
            }
            (_, PieceKind::Name(name, _)) => quote_spanned!(span=> __fm::write(&mut out, &#name);),
            (_, PieceKind::Text(Literal::Str(text))) => {
                quote!(__fm::push_literal(&mut out, #text);)
            }
            (_, PieceKind::Text(bytes)) => {
                let bytes = text_literal(bytes);
                quote_spanned!(span=> __fm::write(&mut out, #bytes);)
            }
            (_, PieceKind::Atom(_) | PieceKind::List(_)) => TokenStream::new(),
        }
    }
}
