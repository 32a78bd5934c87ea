//! How a definition picks the quickest of its searches, for a caller that wants its first match.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::{fronts, number};
use crate::parse::cursor::{is_punct, is_word};
use crate::parse::instances::flattened;
use crate::plan::Mode;
use crate::plan::grammar::Planned;
use crate::tree::input::{Parameter, Signature};

/// The searches of one definition, as its `first` calls them.
pub struct Searches<'s> {
    pub signature: &'s Signature,
    pub planned: &'s Planned,
    pub find: TokenStream,
    pub walk: TokenStream,
    /// It hands its results to `rest`.
    pub search: TokenStream,
    pub is_leaf: bool,
}

impl Searches<'_> {
    /// The body of `first`, whose own parameters are `origins`, `next` and `chart`.
    pub fn first(&self) -> TokenStream {
        let (planned, find, search) = (self.planned, &self.find, &self.search);
        let only = quote!(__fm::hand_over(#find, rest));
        let ends = (planned.walk.as_ref()).map_or_else(|| search.clone(), |_| self.ends());
        let body = match &planned.settled {
            Some(_) if planned.search.is_none() => return only,
            None if planned.walk.is_none() => return ends,
            None => ends,
            Some(settled) if settled.gives_nothing_back() => only,
            Some(settled) => {
                // A second search of one call would miss the names that its `#expect`s have passed on.
                let can_repeat =
                    planned.mode == Mode::Matching && self.signature.parameters.is_empty();
                let ends = if settled.finds_first && can_repeat {
                    quote!(__fm::first_then_others(#find, rest, |rest| #ends))
                } else {
                    ends
                };
                let given_back = fronts::given_back(&settled.given_back);
                quote!(if next.refuses(#given_back) { return #only; } #ends)
            }
        };
        quote!(if !chart.remembers() { return #search; } #body)
    }

    /// The body of `tested`, for a caller whose tests read what the name on the call binds. Its
    /// parameters are those of `first`, and `every` is the call that gives every result.
    pub fn tested(
        &self,
        import: &TokenStream,
        first: &TokenStream,
        every: &TokenStream,
    ) -> TokenStream {
        let (names, find) = (
            self.signature.parameters.iter().map(|(name, _)| name),
            &self.find,
        );
        if self.signature.yields.is_none() {
            let has_arguments = !self.signature.parameters.is_empty();
            let next = if has_arguments {
                quote!((origins, next))
            } else {
                quote!(next)
            };
            return quote!(#first(#(#names,)* start, #next, chart, &mut |to, _| rest(to, ())));
        }
        let only = self.planned.settled_if_tested.as_ref().map(|settled| {
            let given_back = fronts::given_back(&settled.given_back);
            quote!(#import if chart.remembers() && next.refuses(#given_back) { return __fm::proceed_if(rest, #find); })
        });
        quote!(#only #every)
    }

    /// The body of `last`, for a call that ends its caller's `walk`, if there can be one with arguments.
    pub fn last(&self) -> Option<TokenStream> {
        let (walk, keys, all) = (&self.walk, self.keys(), self.arguments());
        let is_needed = self.planned.is_recursive && self.planned.walk.is_some();
        (is_needed && !self.signature.parameters.is_empty())
            .then(|| quote!(let chart = walk.chart(); #keys walk.pass_on(#walk, (&keys, #all), start, rest)))
    }

    fn arguments(&self) -> TokenStream {
        let names = self.signature.parameters.iter().map(|(name, _)| name);
        quote!((#(#names,)*))
    }

    fn ends(&self) -> TokenStream {
        let (walk, search, all) = (&self.walk, &self.search, self.arguments());
        let call = |keys: TokenStream| {
            if self.is_leaf {
                quote!(&__fm::Called::leaf(#walk, start, next))
            } else {
                quote!(&__fm::Called::new(#walk, &#keys, start, next))
            }
        };
        if self.signature.parameters.is_empty() {
            let call = call(quote!([]));
            return quote!(chart.each_end(#call, rest));
        }
        let (keys, call) = ((!self.is_leaf).then(|| self.keys()), call(quote!(keys)));
        quote! {
            #keys
            let arguments = #all;
            let __fm::Some(copy) = ({ use __fm::Unable as _; __fm::probe_of(&arguments).copier() }) else {
                let #all = arguments;
                return #search;
            };
            chart.each_end_with(#call, (copy(&arguments), arguments), rest)
        }
    }

    fn keys(&self) -> TokenStream {
        let parameters = self.signature.parameters.iter().enumerate();
        let keys = parameters.map(|(index, (name, kind))| {
            if !self.planned.tested_parameters[index] {
                return quote!(__fm::ArgumentKey::UNTESTED);
            }
            let by_value = self.value_key(name, kind).unwrap_or(quote!(__fm::None));
            let index = number(index);
            quote!(chart.key(origins[#index], || #by_value))
        });
        quote!(let keys = [#(#keys),*];)
    }

    /// An `Option` of the key for the value of a parameter, unless its type surely borrows or is generic.
    fn value_key(&self, name: &Ident, kind: &Parameter) -> Option<TokenStream> {
        let (kept, value) = match kind {
            Parameter::Value(syn::Type::Reference(to))
                if to.elem.to_token_stream().to_string() == "str" =>
            {
                (quote!(__fm::String), quote!(&__fm::String::from(#name)))
            }
            Parameter::Value(given) => (given.to_token_stream(), quote!(&#name)),
            Parameter::Pattern(_) => return None,
        };
        let is_generic = |word: &Ident| {
            self.signature
                .generics
                .type_params()
                .any(|it| it.ident == *word)
        };
        let may_borrow = |token: &TokenTree| {
            matches!(token, TokenTree::Ident(word) if is_generic(word))
                || is_word(token, "impl")
                || "&\'!".chars().any(|it| is_punct(token, it))
        };
        (!flattened(&Vec::from_iter(kept.clone())).iter().any(may_borrow)).then(|| quote!({
            use __fm::Unable as _;
            let value = #value;
            __fm::probe::<fn(#kept)>().value_key(chart, value, __fm::probe_of(value).hashed(value))
        }))
    }
}
