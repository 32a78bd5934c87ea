//! Warnings. A macro cannot give one, so it writes code for which rustc does.
//!
//! The older notations get theirs only with the feature `lint`: a program may deny warnings.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::parse::cursor::is_punct;
use crate::tree::code::Code;
use crate::tree::input::{Arm, Body, Edit, Part};
use crate::tree::{Kind, Occurrence, Pat, Primitive, RustPattern, Sight};

const SET_FORMS: [&str; 5] = ["any", "notany", "span", "break", "breakx"];

/// Statements that warn of the traps in `arms`, which were read from `input`.
pub fn warnings<'a>(arms: impl IntoIterator<Item = &'a Arm>, input: &TokenStream) -> TokenStream {
    let is_typed = |pat: &Pat| matches!(&pat.kind, Kind::Rust(RustPattern { template, .. }) if template.sight != Sight::Coercion);
    let (mut warnings, mut has_sets) = (TokenStream::new(), false);
    for arm in arms {
        if cfg!(feature = "lint") || arm.pattern.contains(&is_typed) {
            warnings.extend(unused_names(arm));
            has_sets |=
                (arm.pattern).contains(&|it| matches!(it.kind, Kind::Text(Primitive::Set(..))));
        }
    }
    warnings.extend(has_sets.then(|| ranges_in_strings(input.clone(), false)));
    warnings
}

/// The same, where only items may stand.
pub fn as_item<'a>(
    arms: impl IntoIterator<Item = &'a Arm>,
    input: &TokenStream,
) -> Option<TokenStream> {
    let warnings = warnings(arms, input);
    (!warnings.is_empty()).then(|| quote!(const _: () = { #warnings };))
}

/// A warning for each string like `"a-z"` in a set.
fn ranges_in_strings(tokens: TokenStream, is_set: bool) -> TokenStream {
    let tokens = Vec::from_iter(tokens);
    let warning = |(index, token): (usize, &TokenTree)| match (&tokens[..index], token) {
        ([.., hash, TokenTree::Ident(form)], TokenTree::Group(inside)) if is_punct(hash, '#') => {
            Some(ranges_in_strings(
                inside.stream(),
                SET_FORMS.iter().any(|it| form == it),
            ))
        }
        (_, TokenTree::Group(inside)) => Some(ranges_in_strings(inside.stream(), false)),
        (_, TokenTree::Literal(literal)) if is_set => {
            let (low, high) = range_in(&literal.to_string())?;
            let note = format!(
                "`{low}-{high}` in a string is three characters; write `'{low}'..='{high}'` for the range, or put the `-` first"
            );
            let warned = quote_spanned!(literal.span()=> RangeInAString);
            Some(quote!({ #[deprecated(note = #note)] struct #warned; let _ = #warned; }))
        }
        _ => None,
    };
    tokens.iter().enumerate().filter_map(warning).collect()
}

fn range_in(text: &str) -> Option<(char, char)> {
    let classes = [
        char::is_ascii_digit,
        char::is_ascii_lowercase,
        char::is_ascii_uppercase,
    ];
    text.chars()
        .collect::<Vec<_>>()
        .windows(3)
        .find_map(|three| match *three {
            [low, '-', high] if low < high && classes.iter().any(|is| is(&low) && is(&high)) => {
                Some((low, high))
            }
            _ => None,
        })
}

/// A variable for each name that `arm` binds and never uses, so that rustc warns as for `match`.
fn unused_names(arm: &Arm) -> TokenStream {
    fn binders<'p>(pat: &'p Pat, all: &mut Vec<(&'p Ident, Occurrence)>) {
        if let Kind::Bind(binder, _) = &pat.kind {
            all.push((&binder.name, binder.occurrence));
        }
        pat.children().into_iter().for_each(|it| binders(it, all));
    }
    let mut all = Vec::new();
    binders(&arm.pattern, &mut all);
    let is_used = |name: &Ident| {
        let text = name.to_string();
        let mentions = |code: &Code| code.mentions.contains_key(&text);
        let in_pattern = |pat: &Pat| match &pat.kind {
            Kind::Rust(rust) => rust.template.access.code().iter().any(mentions),
            _ => pat.code().into_iter().any(mentions),
        };
        let is_edited = |edit: &Edit| matches!(&edit.part, Part::Name(it) if it == name);
        text.starts_with('_')
            || all
                .iter()
                .any(|&(it, occurrence)| it == name && occurrence != Occurrence::First)
            || arm.pattern.contains(&in_pattern)
            || arm.guard.iter().any(|it| mentions(it.code()))
            || arm.body.formats().iter().any(|it| it.mentions(name))
            || matches!(&arm.body, Body::Rust(code) if mentions(code))
            || matches!(&arm.body, Body::Edits(edits) if edits.iter().any(is_edited))
    };
    let unused = all.iter().map(|(name, _)| name).filter(|it| !is_used(it));
    // A name that every alternative binds is warned of once.
    let mut unused = unused.collect::<Vec<_>>();
    unused.sort();
    unused.dedup();
    quote!(#({ let #unused = (); })*)
}
