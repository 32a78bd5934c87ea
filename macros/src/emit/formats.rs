//! List formats, as expressions that make a `Value`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{quote, quote_spanned};

use super::{borrowed, here};
use crate::plan::operand::{Named, Operand};
use crate::tree::code::Code;
use crate::tree::format::{List, Piece, PieceKind};
use crate::tree::{Atom, Extent};

/// Makes a rule's list, rewritten, if any rule could apply to it.
pub type Rewrite<'f> = &'f dyn Fn(&Lists, &List) -> Option<TokenStream>;

/// Gives the statements that make what one round of a rule's `#each` shares, and the round's pieces then.
pub type Share<'f> = &'f dyn Fn(&Lists, &[Piece]) -> (TokenStream, Vec<Piece>);

pub struct Lists<'f> {
    pub names: &'f [Named],
    /// The names that the format may use up, each with the expression that takes its value.
    pub moves: &'f [(Ident, TokenStream)],
    pub rewrite: Option<Rewrite<'f>>,
    pub share: Option<Share<'f>>,
}

pub fn atom(atom: &Atom) -> TokenStream {
    match atom {
        Atom::Symbol(name) => quote!(__fm::Value::static_symbol(&#name)),
        Atom::Int(number) if atom.is_constant() => {
            let number = Literal::i64_unsuffixed(*number);
            quote!(__fm::Value::small_int(#number))
        }
        Atom::Int(number) => quote!(__fm::value(#number)),
        Atom::Float(number) => quote!(__fm::value(#number)),
        Atom::Str(text) => quote!(__fm::Value::string(#text)),
    }
}

/// A `&Value`, which is `'static` for an atom that [`Atom::is_constant`].
pub fn constant(constant: &Atom) -> TokenStream {
    if !constant.is_constant() {
        let value = atom(constant);
        return quote!(&#value);
    }
    let value = if let Atom::Symbol(name) = constant {
        quote!(__fm::Value::short_symbol(#name))
    } else {
        atom(constant)
    };
    quote!(const { &#value })
}

/// A variable is borrowed, so that a format does not use it up.
pub fn argument(code: &Code) -> TokenStream {
    if code.as_variable().is_some() {
        borrowed(code)
    } else {
        code.tokens.clone()
    }
}

/// The head of a loop that binds each of `names` to its part in each round.
pub fn each_round(names: &[Ident], known: &[Named]) -> TokenStream {
    let all = names.iter().map(|name| {
        let is_column = |it: &Named| it.name == *name && matches!(it.value, Operand::Column(..));
        let cloned = (!known.iter().any(is_column)).then(|| quote!(.cloned()));
        (quote!(#name), quote!(#name.iter() #cloned))
    });
    let (pattern, rounds) = all
        .reduce(|(a, all_a), (b, all_b)| (quote!((#a, #b)), quote!(__fm::zip(#all_a, #all_b))))
        .unwrap_or_default();
    quote!(for #pattern in #rounds)
}

impl<'f> Lists<'f> {
    pub fn plain(names: &'f [Named]) -> Self {
        Self {
            names,
            moves: &[],
            rewrite: None,
            share: None,
        }
    }

    /// Whether `name` is bound to an element of the subject, and so is a reference.
    pub fn is_item(&self, name: &Ident) -> bool {
        self.names
            .iter()
            .any(|named| named.name == *name && named.extent == Some(Extent::Element))
    }

    /// One element is that element; a run is the list of its elements.
    pub fn value(&self, piece: &Piece) -> TokenStream {
        if let PieceKind::Name(name, Extent::Element) = &piece.kind
            && let Some((_, owner)) = self.moves.iter().find(|(moved, _)| moved == name)
        {
            return quote!(#owner);
        }
        let span = here(piece.span);
        match &piece.kind {
            PieceKind::Atom(literal) => atom(literal),
            PieceKind::Name(name, Extent::Element) if self.is_item(name) => {
                quote_spanned!(span=> __fm::value(#name))
            }
            PieceKind::Name(name, Extent::Element) => quote_spanned!(span=> __fm::value(&#name)),
            PieceKind::Computed(code, Extent::Element) => {
                let argument = argument(code);
                quote_spanned!(here(code.span)=> __fm::value(#argument))
            }
            PieceKind::List(list) => self.list(list),
            _ => self.list(&List::of(vec![piece.clone()])),
        }
    }

    fn list(&self, list: &List) -> TokenStream {
        self.rewrite
            .and_then(|rewrite| rewrite(self, list))
            .unwrap_or_else(|| self.built(list))
    }

    /// `list` itself as it is written, whatever happens to the lists inside it.
    pub fn built(&self, list: &List) -> TokenStream {
        let tail = list.tail.as_ref().map(|tail| {
            if tail.is_element() {
                self.value(tail)
            } else {
                self.spliced(tail, None)
            }
        });
        self.onto(&list.pieces, tail)
    }

    fn onto(&self, pieces: &[Piece], tail: Option<TokenStream>) -> TokenStream {
        let runs = pieces.chunk_by(|a, b| a.is_element() && b.is_element());
        let built = runs.rev().fold(tail, |tail, run| {
            if !run[0].is_element() {
                return Some(self.spliced(&run[0], tail));
            }
            let elements = run.iter().map(|piece| self.value(piece));
            Some(if let Some(tail) = tail {
                quote!(__fm::Value::prepend_array([#(#elements),*], #tail))
            } else {
                quote!(__fm::list([#(#elements),*]))
            })
        });
        built.unwrap_or_else(|| quote!(__fm::Value::nil()))
    }

    fn spliced(&self, piece: &Piece, tail: Option<TokenStream>) -> TokenStream {
        let (run, tail) = (
            self.run(piece),
            tail.unwrap_or_else(|| quote!(__fm::Value::nil())),
        );
        let span = here(if let PieceKind::Computed(code, _) = &piece.kind {
            code.span
        } else {
            piece.span
        });
        if self.rewrite.is_some() {
            quote_spanned!(span=> __fm::counted_splice(run, #run, #tail))
        } else {
            quote_spanned!(span=> __fm::splice(#run, #tail))
        }
    }

    /// What a piece that is not one element splices.
    pub fn run(&self, piece: &Piece) -> TokenStream {
        let is_leftover = |name: &Ident| {
            let mut names = self.names.iter();
            names.any(|it| it.name == *name && matches!(it.value, Operand::Leftover { .. }))
        };
        match &piece.kind {
            PieceKind::Name(name, _) if self.rewrite.is_some() && is_leftover(name) => {
                quote!(__fm::Others(#name))
            }
            PieceKind::Name(name, _) => quote_spanned!(here(piece.span)=> &#name),
            PieceKind::Computed(code, _) => argument(code),
            PieceKind::Mark(mark) => quote::ToTokens::to_token_stream(&mark.variable),
            PieceKind::Each(pieces, names) => {
                let (shared, pieces) = (self.share).map_or_else(
                    || (TokenStream::new(), pieces.clone()),
                    |share| share(self, pieces),
                );
                let (each, round) = (each_round(names, self.names), self.onto(&pieces, None));
                quote!({
                    let mut elements = __fm::Vec::new();
                    #each { #shared __fm::extend(&mut elements, #round); }
                    elements.into_iter()
                })
            }
            _ => self.value(piece),
        }
    }
}
