//! How a search that wants its first match calls a definition, and what each side tells the other.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::here;
use crate::check::recursion::argument_count;
use crate::plan::grammar::Purity;
use crate::plan::grammar::advice::{Chart, Life};
use crate::plan::grammar::arguments::Origin;
use crate::plan::step::Call;
use crate::tree::{Callee, Notation};

/// If there is no such pattern as `callee`, the compiler suggests this item in its place.
pub fn decoy(callee: &Callee) -> Option<TokenStream> {
    let Callee::Named {
        resembles: Some(form),
        path,
        ..
    } = callee
    else {
        return None;
    };
    let form = Ident::new_raw(form, here(path.clone().into_iter().last()?.span()));
    Some(quote!(enum #form {}))
}

/// The type of the definition at `path`, if it takes the subject and the arguments of `call`.
pub fn checked(path: &TokenStream, call: &Call) -> TokenStream {
    let span = here(call.span);
    let mut count = super::number(argument_count(&call.code.source));
    count.set_span(span);
    match call.notation {
        Notation::List => quote_spanned!(span=> __fm::InList::<#path, #count>),
        Notation::Slice => quote_spanned!(span=> __fm::InSlice::<#path, #count>),
        Notation::Text => quote_spanned!(span=> __fm::InText::<#path, #count>),
    }
}

/// Something that the type of a definition has.
pub fn member(callee: &Callee, member: &TokenStream) -> TokenStream {
    let Callee::Named { path, .. } = callee else {
        return TokenStream::new();
    };
    let span = path
        .clone()
        .into_iter()
        .last()
        .map_or_else(proc_macro2::Span::call_site, |it| it.span());
    let member = quote_spanned!(here(span)=> <#path>::#member);
    decoy(callee).map_or(member.clone(), |decoy| quote!(({ #decoy #member })))
}

fn are_pure(callees: &[Callee], asking: &TokenStream) -> TokenStream {
    let mut all: Vec<_> = callees
        .iter()
        .map(|it| member(it, &quote!(is_pure(#asking))))
        .collect();
    all.sort_by_cached_key(ToString::to_string);
    all.dedup_by_key(|it| it.to_string());
    quote!(#(#all)&&*)
}

/// Whether none of the definitions that the search of `chart` calls has an effect.
pub fn is_pure(chart: &Chart) -> TokenStream {
    let Chart::Own(callees, _) = chart else {
        return quote!(true);
    };
    let are_pure = are_pure(callees, &quote!(__fm::Asking::NONE));
    quote!(const { #are_pure })
}

/// Names the chart of a search that starts at `from`.
pub fn chart(chart: &Chart, from: &Ident) -> TokenStream {
    match (chart, is_pure(chart)) {
        (Chart::Callers, _) => quote!(let chart = walk.chart();),
        (Chart::Own(_, Life::OneSearch), is_pure) => {
            quote!(let chart = &__fm::Chart::new(#is_pure);)
        }
        (Chart::Own(_, Life::AllSearches), _) => quote!(let chart = lasting_chart.resumed(#from);),
    }
}

/// The origins of a call's arguments and a comma, if it has any.
pub fn origins(all: &[Origin]) -> Option<TokenStream> {
    let key = |&index: &usize| {
        let index = super::number(index);
        quote!(walk.key(#index))
    };
    let origin = |origin: &Origin| match origin {
        Origin::Passed(index) => {
            let key = key(index);
            quote!(__fm::Origin::Passed(#key))
        }
        Origin::Computed { text, from } => {
            let from = from.iter().map(key);
            quote!(__fm::Origin::Computed(&__SITE, #text, &[#(#from),*]))
        }
        Origin::Outside { text } => {
            quote!(__fm::Origin::Computed(&__SITE, #text, &[chart.surroundings()]))
        }
        Origin::Varying => quote!(__fm::Origin::Varying),
    };
    let each = all.iter().map(origin);
    (!all.is_empty()).then(|| quote!([#(#each),*],))
}

/// The pattern for the parameter of `is_pure`, and its body.
pub fn purity(purity: &Purity, name: &Ident, import: &TokenStream) -> (TokenStream, TokenStream) {
    match purity {
        Purity::HasEffects => (quote!(_), quote!(false)),
        Purity::Unless(others) if others.is_empty() => (quote!(_), quote!(true)),
        Purity::Unless(others) => {
            let (name, are_pure) = (
                name.to_string(),
                are_pure(others, &quote!(asking.and(this))),
            );
            let body = quote! {
                #import
                let this = ::core::concat!(::core::module_path!(), ::core::line!(), #name);
                asking.has(this) || (#are_pure)
            };
            (quote!(asking), body)
        }
    }
}
