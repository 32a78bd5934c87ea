//! Plans and formats to Rust.
//!
//! Every macro reaches this crate through a `macro_rules!` in `flipmatch`, so the variables and
//! labels written here cannot meet the user's. Library items are named through `__fm`.

mod built;
pub mod calls;
pub mod definitions;
mod first;
mod formats;
mod fronts;
mod grammar;
mod handed;
pub mod lints;
mod nodes;
mod output;
pub mod rules;
mod search;
pub mod typed_rules;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::plan::Mode;
use crate::tree::code::Code;
use crate::tree::format::Piece;

/// The `flipmatch` crate.
pub struct Library {
    /// Whatever the user calls it.
    pub path: TokenStream,
    /// A place in its source, and so in its edition.
    pub span: Span,
}

impl Library {
    fn import(&self) -> TokenStream {
        let path = &self.path;
        quote!(use #path::__private as __fm;)
    }

    /// A block of edition 2021, whose temporaries outlive it: an iterator may borrow its subject.
    fn block(&self, body: &TokenStream) -> TokenStream {
        let import = self.import();
        quote_spanned!(self.span=> { #import #body })
    }
}

pub fn list(library: &Library, format: &Piece) -> TokenStream {
    library.block(&formats::Lists::plain(&[]).value(format))
}

/// Our hygiene at the user's place, so that a type error points there.
fn here(span: Span) -> Span {
    Span::call_site().located_at(span)
}

fn ident(name: impl std::fmt::Display) -> Ident {
    Ident::new(&name.to_string(), Span::call_site())
}

/// A function of a definition, in one of its two copies.
fn entry(name: &str, mode: Mode, span: Span) -> Ident {
    match mode {
        Mode::Matching => Ident::new(name, span),
        Mode::Noting => Ident::new(&format!("{name}_noting"), span),
    }
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// One part alone, or any other number as a tuple.
fn tuple<T: quote::ToTokens>(parts: impl IntoIterator<Item = T>) -> TokenStream {
    match &Vec::from_iter(parts)[..] {
        [only] => quote!(#only),
        parts => quote!((#(#parts),*)),
    }
}

/// `tokens` in brackets, unless they bind as tightly as a method call does.
fn atomic(tokens: &TokenStream, span: Span) -> TokenStream {
    let is_plain = |token: &TokenTree| match token {
        TokenTree::Punct(punct) => matches!(punct.as_char(), '.' | ':'),
        TokenTree::Ident(word) => !["as", "if", "match", "unsafe", "return", "break", "continue"]
            .iter()
            .any(|keyword| word == keyword),
        TokenTree::Group(group) => group.delimiter() != proc_macro2::Delimiter::Brace,
        TokenTree::Literal(_) => true,
    };
    if tokens.clone().into_iter().all(|token| is_plain(&token))
        && !tokens.to_string().contains("..")
    {
        tokens.clone()
    } else {
        quote_spanned!(here(span)=> (#tokens))
    }
}

fn borrowed(code: &Code) -> TokenStream {
    let value = atomic(&code.tokens, code.span);
    quote_spanned!(here(code.span)=> &#value)
}

fn text_literal(literal: &crate::tree::Literal) -> Literal {
    match literal {
        crate::tree::Literal::Str(text) => Literal::string(text),
        crate::tree::Literal::Bytes(bytes) => Literal::byte_string(bytes),
    }
}
