//! The pattern compiler behind the `flipmatch` crate, which documents and exports its macros.
//!
//! A pattern goes through four stages: `parse`, `check`, `plan` and `emit`.

mod check;
mod editor;
mod emit;
mod expand;
#[cfg(test)]
mod fuzz;
mod hiding;
mod inspect;
mod manual;
mod parse;
mod plan;
mod term;
mod tree;

use expand::Entry;
use proc_macro::TokenStream;
use tree::input::Macro;

macro_rules! entries {
    ($($name:ident => $entry:expr,)*) => {$(
        #[doc(hidden)]
        #[proc_macro]
        pub fn $name(input: TokenStream) -> TokenStream {
            expand::with_library($entry, input.into()).into()
        }
    )*};
}

entries! {
    match_pat => Entry::Call(Macro::MatchPat),
    parse => Entry::Call(Macro::Parse),
    match_all => Entry::Call(Macro::MatchAll),
    find_all => Entry::Call(Macro::FindAll),
    flip => Entry::Call(Macro::Flip),
    flip_repeat => Entry::Call(Macro::FlipRepeat),
    replace_all => Entry::Call(Macro::ReplaceAll),
    replace => Entry::Call(Macro::Replace),
    list => Entry::List,
    patterns => Entry::Patterns,
    argument => Entry::Argument(plan::Mode::Matching),
    argument_noting => Entry::Argument(plan::Mode::Noting),
    rules => Entry::Rules,
    explain => Entry::Explain,
    expansion => Entry::Expansion,
}

#[doc(hidden)]
#[proc_macro]
pub fn page(input: TokenStream) -> TokenStream {
    let text = manual::page(input.into());
    text.unwrap_or_else(syn::Error::into_compile_error).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn own_pattern(input: TokenStream) -> TokenStream {
    expand::with_answer(true, input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn no_own_pattern(input: TokenStream) -> TokenStream {
    expand::with_answer(false, input.into()).into()
}

/// Makes a type a node of a tree that `#deep` can search.
#[proc_macro_derive(Term, attributes(term))]
pub fn term(input: TokenStream) -> TokenStream {
    let derived = term::derive(input.into());
    derived
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
