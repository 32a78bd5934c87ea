//! How a search that wants its first match calls a definition, and what each side tells the other.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{quote, quote_spanned};

use super::here;
use crate::check::recursion::argument_count;
use crate::plan::Mode;
use crate::plan::grammar::advice::{Chart, Next, Run};
use crate::plan::grammar::{Front, GivenBack, Planned, Purity};
use crate::plan::step::Call;
use crate::tree::chars::CharSet;
use crate::tree::{Callee, Notation};

/// The set as the runtime's `Front` takes it: zero stands for all that lies past ASCII.
fn ranges(set: &CharSet) -> TokenStream {
    let wide = (!set.is_ascii()).then(|| CharSet::range('\0', '\0'));
    let set = set.union(&wide.unwrap_or_default());
    let byte = |character: char| Literal::byte_character(character.min('\x7F') as u8);
    let ranges = set
        .ranges()
        .iter()
        .filter(|(low, _)| low.is_ascii())
        .map(|&(low, high)| {
            let (low, high) = (byte(low), byte(high));
            quote!((#low, #high))
        });
    quote!(&[#(#ranges),*])
}

/// The arguments of `Front::new`.
pub fn front(front: &Front) -> TokenStream {
    let (blanks, needed, is_clear) = (ranges(&front.blanks), ranges(&front.needed), front.is_clear);
    quote!((#blanks, #needed, #is_clear))
}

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
fn member(callee: &Callee, member: &TokenStream) -> TokenStream {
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
    let Chart::Own(callees) = chart else {
        return quote!(true);
    };
    let are_pure = are_pure(callees, &quote!(__fm::Asking::NONE));
    quote!(const { #are_pure })
}

pub fn chart(chart: &Chart) -> TokenStream {
    match (chart, is_pure(chart)) {
        (Chart::Callers, _) => quote!(let chart = walk.chart();),
        (Chart::Own(_), is_pure) => quote!(let chart = &__fm::Chart::new(#is_pure);),
    }
}

pub fn next(next: &Next) -> TokenStream {
    fn value(next: &Next) -> TokenStream {
        match next {
            Next::Any => quote!(__fm::Front::ANY),
            Next::End => quote!(__fm::Front::END),
            Next::Known(known) => {
                let arguments = front(known);
                quote!(__fm::Front::new #arguments)
            }
            Next::Called(callee) => member(callee, &quote!(FRONT)),
            Next::Then(both) | Next::Or(both) => {
                let (one, other) = (value(&both[0]), value(&both[1]));
                if let Next::Then(_) = next {
                    quote!(#one.then(#other))
                } else {
                    quote!(#one.or(#other))
                }
            }
            Next::WithoutBlanks(inner) => {
                let inner = value(inner);
                quote!(#inner.without_blanks())
            }
        }
    }
    match (next, value(next)) {
        (Next::Any | Next::End, value) => value,
        (_, value) => quote!(const { #value }),
    }
}

/// Whether what follows `run` gains nothing if it gives characters back.
pub fn is_skipped(run: &Run) -> TokenStream {
    let (next, blanks) = (next(&run.next), ranges(&run.set));
    quote!(chart.remembers() && const { #next.refuses(__fm::GivenBack::new(#blanks, &[])) })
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

/// The searches of one definition, as its `first` calls them.
pub struct Searches {
    pub find: TokenStream,
    pub walk: TokenStream,
    /// It hands its results to `rest`.
    pub search: TokenStream,
    pub is_leaf: bool,
}

/// The patterns for the parameters `next` and `chart` of a definition's `first`, and its body.
pub fn first(planned: &Planned, searches: &Searches) -> ([TokenStream; 2], TokenStream) {
    let Searches {
        find,
        walk,
        search,
        is_leaf,
    } = searches;
    let only = quote!(__fm::hand_over(#find, rest));
    let ends = match (&planned.walk, is_leaf) {
        (Some(_), true) => quote!(chart.each_end_of_leaf(#walk, start, rest)),
        (Some(_), false) => quote!(chart.each_end(#walk, start, rest)),
        (None, _) => search.clone(),
    };
    let (next, body) = match &planned.settled {
        Some(_) if planned.search.is_none() => return ([quote!(_), quote!(_)], only),
        None if planned.walk.is_none() => return ([quote!(_), quote!(_)], ends),
        None => (quote!(_), ends),
        Some(settled) if settled.gives_nothing_back() => (quote!(_), only),
        Some(settled) => {
            let GivenBack { blanks, others } = &settled.given_back;
            let (blanks, others) = (ranges(blanks), ranges(others));
            // A second search of one call would miss the names that its `#expect`s have passed on.
            let ends = if settled.finds_first && planned.mode == Mode::Matching {
                quote!(__fm::first_then_others(#find, rest, |rest| #ends))
            } else {
                ends
            };
            let given_back = quote!(const { __fm::GivenBack::new(#blanks, #others) });
            (
                quote!(next),
                quote!(if next.refuses(#given_back) { return #only; } #ends),
            )
        }
    };
    (
        [next, quote!(chart)],
        quote!(if !chart.remembers() { return #search; } #body),
    )
}
