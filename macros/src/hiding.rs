//! Whether `#sep(…)` is the form, or a pattern of the user's that [hides](Form::can_be_hidden) it.
//!
//! A macro cannot see what is in scope, so it has the compiler look. A definition with such a name
//! brings a macro of that name, `own_pattern!`, wherever it is imported. A call that could be either
//! expands first to blocks in which an import of that macro, if there is one, hides `no_own_pattern!`:
//!
//! ```text
//! { use no_own_pattern as __ask0; { use a_function as sep; use sep as __ask0; { __ask0! { … } } } }
//! ```
//!
//! The function only keeps the import from failing. Whichever macro runs goes on with the call, in
//! which `#sep(…)` has become `#sep::<>(…)` if it is the user's.

use flipmatch_syntax::forms::Form;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use crate::emit::Library;
use crate::expand::Entry;
use crate::parse::cursor::{Tokens, as_group, is_punct};
use crate::parse::is_argument_list;
use crate::tree::input::Signature;

fn can_be_hidden(name: &str) -> bool {
    name == "via" || Form::hidden_by(name).is_some()
}

/// The macros that a definition brings with it, if it hides a form.
pub fn announce(library: &Library, signature: &Signature) -> Option<TokenStream> {
    let name = signature.name.to_string();
    can_be_hidden(&name).then_some(())?;
    let (path, visibility) = (&library.path, &signature.visibility);
    let conditions: Vec<_> = signature.conditions().collect();
    let aliases = [Ident::new(&name, Span::call_site()), private_alias(&name)];
    let announce = |alias| quote!(#(#conditions)* #[doc(hidden)] #visibility use #path::__private::compile::own_pattern as #alias;);
    Some(aliases.into_iter().map(announce).collect())
}

fn private_alias(name: &str) -> Ident {
    format_ident!("__flipmatch_own_{name}")
}

/// The name and arguments of a form that comes next, if the user's pattern could take them too.
fn doubtful(tokens: &[TokenTree]) -> Option<&Ident> {
    let [hash, TokenTree::Ident(name), arguments, ..] = tokens else {
        return None;
    };
    (is_punct(hash, '#') && can_be_hidden(&name.to_string())).then_some(())?;
    let arguments = Tokens::of(as_group(arguments, Delimiter::Parenthesis)?);
    is_argument_list(&arguments.cursor()).then_some(name)
}

/// Calls `replace` on each doubtful name. It gives the tokens to put after the name, if any.
fn visit(
    entry: Entry,
    input: TokenStream,
    replace: &mut impl FnMut(&Ident) -> Option<TokenStream>,
) -> Option<TokenStream> {
    let tokens = Vec::from_iter(input);
    // Most calls change nothing, and then no token is copied.
    let mut replacements = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let is_in_macro =
            || matches!(&tokens[..index], [.., TokenTree::Ident(_), bang] if is_punct(bang, '!'));
        let changed = match token {
            TokenTree::Group(group) if !is_in_macro() || entry.looks_into_macros() => {
                visit(entry, group.stream(), replace).map(|inside| {
                    let mut changed = Group::new(group.delimiter(), inside);
                    changed.set_span(group.span());
                    quote!(#changed)
                })
            }
            TokenTree::Ident(_) if index > 0 => doubtful(&tokens[index - 1..])
                .and_then(&mut *replace)
                .map(|after| quote!(#token #after)),
            _ => None,
        };
        if let Some(changed) = changed {
            replacements.push((index, changed));
        }
    }
    if replacements.is_empty() {
        return None;
    }
    let mut output: Vec<_> = tokens.into_iter().map(TokenStream::from).collect();
    for (index, changed) in replacements {
        output[index] = changed;
    }
    Some(output.into_iter().collect())
}

/// Whether `name` may stand for a variable or function somewhere in `input`.
fn is_mentioned(name: &str, input: &TokenStream) -> bool {
    let mut after_hash = false;
    input.clone().into_iter().any(|token| {
        let is_form = std::mem::replace(&mut after_hash, is_punct(&token, '#'));
        match &token {
            TokenTree::Group(group) => is_mentioned(name, &group.stream()),
            TokenTree::Ident(word) => word == name && !is_form,
            TokenTree::Literal(format) => format.to_string().contains(name),
            TokenTree::Punct(_) => false,
        }
    })
}

/// Imports, each of which is the user's macro under the name that it is given, if there is one.
fn questions(
    path: &TokenStream,
    name: &str,
    input: &TokenStream,
) -> Vec<(TokenStream, TokenStream)> {
    let in_scope = |name: Ident| (quote!(use #path::__private::never as #name;), quote!(#name));
    let word = Ident::new(name, Span::call_site());
    // The function would hide a variable, and `use expect` is taken for the attribute.
    if name != "expect" && !is_mentioned(name, input) {
        return vec![in_scope(word)];
    }
    let module = format_ident!("__flipmatch_module_{name}");
    let in_module =
        quote!(mod #module { pub use super::*; pub use #path::__private::never as #word; });
    vec![
        in_scope(private_alias(name)),
        (in_module, quote!(#module::#word)),
    ]
}

/// A block that asks which forms in `input` are hidden and then expands it, unless none can be.
pub fn ask(entry: Entry, library: &Library, input: &TokenStream) -> Option<TokenStream> {
    let mut names = Vec::new();
    visit(entry, input.clone(), &mut |name| {
        names.push(name.to_string());
        None
    });
    names.first()?;
    names.sort_unstable();
    names.dedup();
    let path = &library.path;
    let (mut defaults, mut imports, mut pending) = (Vec::new(), Vec::new(), Vec::new());
    for name in &names {
        for (helper, found) in questions(path, name, input) {
            let answer = format_ident!("__ask{}", pending.len());
            defaults.push(quote!(use #path::__private::compile::no_own_pattern as #answer;));
            imports.push(quote!(#helper use #found as #answer;));
            let name = Ident::new(name, Span::call_site());
            pending.push(quote!(#answer #name));
        }
    }
    let entry = Ident::new(entry.name(), Span::call_site());
    let mut path = Group::new(Delimiter::Bracket, path.clone());
    path.set_span(library.span);
    let call = quote!(__ask0! { [#(#pending)*] #entry #path #input });
    Some(quote_spanned!(library.span=> { #(#defaults)* { #(#imports)* { #call } } }))
}

pub enum Answered {
    /// The call that answers the next question.
    Partly(TokenStream),
    /// The macro, and its input from the library's path on.
    Fully(Entry, TokenStream),
}

/// Takes the answer to the first question that `input` still lists.
pub fn answer(is_hidden: bool, input: TokenStream) -> Option<Answered> {
    let mut tokens = input.into_iter();
    let pending: Vec<_> = as_group(&tokens.next()?, Delimiter::Bracket)?
        .stream()
        .into_iter()
        .collect();
    let ([_, asked, later @ ..], entry_name) = (&pending[..], tokens.next()?) else {
        return None;
    };
    let (entry, mut rest) = (
        Entry::named(&entry_name.to_string())?,
        tokens.collect::<TokenStream>(),
    );
    if is_hidden {
        let mut mark =
            |name: &Ident| (*name == asked.to_string()).then(|| quote_spanned!(name.span()=> ::<>));
        rest = visit(entry, rest.clone(), &mut mark).unwrap_or(rest);
    }
    Some(match later.first() {
        Some(next) => Answered::Partly(quote!(#next! { [#(#later)*] #entry_name #rest })),
        None => Answered::Fully(entry, rest),
    })
}
