//! `patterns!`. Each definition is an empty type with functions: a type, so that no variable of the
//! same name can hide it.
//!
//! Other macro calls use `search`, which gives every result, or `first`, which picks the quickest
//! search that gives all they need. `plan/grammar` describes `find` and `walk`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::{GenericParam, Generics, WhereClause};

use super::first::Searches;
use super::handed::{bound_in_place, match_first};
use super::{Library, entry, fronts, grammar, here, search};
use crate::check::recursion::Calls;
use crate::check::yields;
use crate::plan::grammar::advice::Next;
use crate::plan::grammar::{Frame, Planned, Purity, Tested};
use crate::plan::{Mode, Plan};
use crate::tree::input::{Arm, Body, Definition, Parameter, Signature};
use crate::tree::{Kind, Literal, Notation, Pat, Primitive};

/// The bodies of the functions of one definition.
struct Functions {
    mode: Mode,
    search: TokenStream,
    first: TokenStream,
    tested: TokenStream,
    last: Option<TokenStream>,
    find: Option<TokenStream>,
    frame: Frame,
    walk: Option<TokenStream>,
}

/// The sequence that a definition matches, and the type parameter that it needs for it.
struct Subject {
    sequence: TokenStream,
    parameter: Option<TokenStream>,
}

pub fn all(
    library: &Library,
    definitions: &[Definition],
    plans: &[Vec<Planned>],
    calls: &Calls,
) -> TokenStream {
    let generic = fit_any_text(definitions, calls);
    definitions
        .iter()
        .zip(plans)
        .zip(generic)
        .map(|((definition, copies), is_generic)| one(library, definition, copies, is_generic))
        .collect()
}

/// Stands in for a definition with a mistake, so that its callers add no errors.
pub fn stand_in(library: &Library, signature: &Signature) -> TokenStream {
    let path = &library.path;
    let subject = Subject {
        sequence: quote!(__S),
        parameter: Some(quote!(__S)),
    };
    let names = signature.parameters.iter().map(|(name, _)| name);
    let body = quote!(let _ = (#(#names,)* start, rest); #path::Flow::Continue(()));
    let functions = |mode| Functions {
        mode,
        search: body.clone(),
        first: body.clone(),
        tested: body.clone(),
        last: None,
        find: None,
        frame: Frame::Plain,
        walk: None,
    };
    let copies = [Mode::Matching, Mode::Noting]
        .map(|mode| item(library, signature, &subject, &functions(mode)));
    let facts = facts(
        library,
        signature,
        &[Notation::List, Notation::Slice, Notation::Text],
        (&Next::Any, &Purity::HasEffects),
    );
    quote!(#(#copies)* #facts)
}

/// A pattern that is passed to a definition, which is called `at` some position.
pub fn argument(
    library: &Library,
    at: &TokenStream,
    arm: &Arm,
    [every, ends]: &[Plan; 2],
) -> TokenStream {
    let arms = std::slice::from_ref(arm);
    let front = match every.notation {
        Notation::Text => fronts::next(&Next::of_arms(arms, &[Tested::of(arm)])),
        _ => fronts::next(&Next::Any),
    };
    let (search, walk) = (every_result(arms, every, None), each_end(arms, ends));
    library
        .block(&quote!(__fm::given(#at, || #front, |start, rest| { #search }, |start, walk| #walk)))
}

fn bodies(arms: &[Arm], body: impl Fn(TokenStream) -> TokenStream) -> Vec<TokenStream> {
    let of_arm = |arm| body(yielded(arm).map_or(quote!(()), Clone::clone));
    arms.iter().map(of_arm).collect()
}

/// An expression that offers each end to `walk`.
fn each_end(arms: &[Arm], plan: &Plan) -> TokenStream {
    match_first(
        plan,
        &bodies(arms, |it| quote!(__fm::Some(#it))),
        &quote!(__fm::None),
    )
}

fn yielded(arm: &Arm) -> Option<&TokenStream> {
    match &arm.body {
        Body::Rust(code) => Some(&code.tokens),
        _ => None,
    }
}

/// Statements that hand each result to `rest`.
fn every_result(arms: &[Arm], plan: &Plan, yields: Option<&syn::Type>) -> TokenStream {
    let go_on = |arm: usize, values: Vec<TokenStream>| {
        let Some(yielded) = yielded(&arms[arm]) else {
            return quote!(__fm::proceed(rest, #(#values)*, ())?;);
        };
        let names = bound_in_place(&plan.handed[arm], &values);
        let Some(code) = yields::failing(&arms[arm]) else {
            return quote!(#names __fm::proceed(rest, to, #yielded)?;);
        };
        let attempt = yields::attempt(code, yields);
        quote!(#names if let __fm::Some(made) = #attempt { __fm::proceed(rest, to, made)?; })
    };
    search::flow(plan, &go_on, yielded(&arms[0]).is_none())
}

/// Which definitions can match `str` and bytes alike: those of text that hold no Rust code and
/// call only others of the kind.
fn fit_any_text(definitions: &[Definition], calls: &Calls) -> Vec<bool> {
    let has_bytes =
        |pat: &Pat| matches!(pat.kind, Kind::Text(Primitive::Literal(Literal::Bytes(_))));
    let is_plain = |it: &Definition| {
        it.notation == Notation::Text
            && it.signature.subject.is_none()
            && it.signature.generics.params.is_empty()
            && it
                .signature
                .parameters
                .iter()
                .all(|(_, it)| matches!(it, Parameter::Value(_)))
            && !(it.arms.iter()).any(|arm| arm.has_code() || arm.pattern.contains(&has_bytes))
    };
    let mut generic: Vec<_> = definitions.iter().map(is_plain).collect();
    loop {
        let calls_other = |pat: &Pat| {
            matches!(pat.kind, Kind::Call(..))
                && !calls.callee(pat).is_some_and(|callee| generic[callee])
        };
        let now: Vec<_> = definitions
            .iter()
            .zip(&generic)
            .map(|(it, &was)| was && !it.arms.iter().any(|arm| arm.pattern.contains(&calls_other)))
            .collect();
        if now == generic {
            return generic;
        }
        generic = now;
    }
}

fn one(
    library: &Library,
    definition: &Definition,
    copies: &[Planned],
    is_generic: bool,
) -> TokenStream {
    let (path, signature) = (&library.path, &definition.signature);
    let stated = |default: TokenStream| {
        signature
            .subject
            .as_ref()
            .map_or(default, |subject| quote!(#subject))
    };
    let sequence = match definition.notation {
        Notation::Text if is_generic => quote!(#path::Text<'s, __C>),
        Notation::Text => {
            let characters = stated(quote!(str));
            quote!(#path::Text<'s, #characters>)
        }
        Notation::Slice => {
            let slice = stated(TokenStream::new());
            quote!(&'s #slice)
        }
        Notation::List => {
            let tree = stated(quote!(#path::Value));
            quote!(#path::Segment<'s, #tree, <#tree as #path::Tree>::Items<'s>>)
        }
    };
    let parameter = is_generic.then(
        || quote!(__C: #path::Characters + #path::__private::PartialEq + ?#path::__private::Sized),
    );

    let subject = Subject {
        sequence,
        parameter,
    };
    let copy = |planned| {
        item(
            library,
            signature,
            &subject,
            &functions(library, definition, planned),
        )
    };
    let facts = facts(
        library,
        signature,
        &[definition.notation],
        (&copies[0].front, &copies[0].purity),
    );
    copies.iter().map(copy).chain([facts]).collect()
}

fn functions(library: &Library, definition: &Definition, planned: &Planned) -> Functions {
    let (import, signature) = (library.import(), &definition.signature);
    let names: Vec<_> = signature.parameters.iter().map(|(name, _)| name).collect();
    let turbofish = turbofish(&signature.generics);
    let grow = |is_needed: bool, again: TokenStream| {
        is_needed.then(|| quote!(if __fm::stack_is_low() { return __fm::grown(move || #again); }))
    };
    let [find, walk, search, first] =
        ["find", "walk", "search", "first"].map(|it| entry(it, planned.mode, Span::call_site()));
    let searches = Searches {
        signature,
        planned,
        find: quote!(Self::#find #turbofish(#(#names,)* start)),
        walk: quote!(Self::#walk #turbofish),
        search: quote!(Self::#search #turbofish(#(#names,)* start, &mut __fm::eager(rest))),
        is_leaf: !definition.has_calls(),
    };
    let again = quote!(Self::#search #turbofish(#(#names,)* start, rest));
    let tested = searches.tested(&import, &quote!(Self::#first #turbofish), &again);
    let search = if let Some(plan) = &planned.search {
        let (grow, search) = (
            grow(plan.has_calls() || planned.frame == Frame::Checked, again),
            every_result(&definition.arms, plan, signature.yields.as_ref()),
        );
        quote!(#import #grow #search)
    } else {
        let (path, find) = (&library.path, &searches.find);
        quote!(#path::__private::proceed_if(rest, #find))
    };
    let find = planned.find.as_ref().map(|plan| {
        let find = match_first(
            plan,
            &bodies(&definition.arms, |it| quote!(__fm::Some((to, #it)))),
            &quote!(__fm::None),
        );
        let grow = grow(planned.frame == Frame::Checked, searches.find.clone());
        quote!(#import #grow #find)
    });
    let walk = planned.walk.as_ref().map(|plan| {
        let (search, walk) = (each_end(&definition.arms, plan), &searches.walk);
        let grow = grow(
            definition.has_calls(),
            quote!(#walk((#(#names,)*), start, walk)),
        );
        quote!(#import #grow #search)
    });
    let first = searches.first();
    Functions {
        mode: planned.mode,
        search,
        first: quote!(#import #first),
        tested,
        last: searches.last().map(|body| quote!(#import #body)),
        find,
        frame: planned.frame,
        walk,
    }
}

/// The type and constant parameters as arguments, which nothing else may fix.
fn turbofish(generics: &Generics) -> Option<TokenStream> {
    let name = |parameter: &'_ GenericParam| match parameter {
        GenericParam::Type(parameter) => Some(parameter.ident.clone()),
        GenericParam::Const(parameter) => Some(parameter.ident.clone()),
        GenericParam::Lifetime(_) => None,
    };
    let names: Vec<_> = generics.params.iter().filter_map(name).collect();
    (!names.is_empty()).then(|| quote!(::<#(#names),*>))
}

/// As a name of ours, it is not held to Rust's conventions for types.
fn type_name(signature: &Signature) -> Ident {
    let mut name = signature.name.clone();
    name.set_span(here(name.span()));
    name
}

pub fn declaration(signature: &Signature) -> TokenStream {
    let (attributes, visibility) = (&signature.attributes, &signature.visibility);
    let name = type_name(signature);
    quote!(#(#attributes)* #visibility enum #name {})
}

/// The type of each parameter, and the bounds of the definition with those that they need.
fn parameter_types(
    signature: &Signature,
    sequence: &TokenStream,
    private: &TokenStream,
) -> (Vec<TokenStream>, Option<WhereClause>) {
    let (generics, parameters) = (&signature.generics, &signature.parameters);
    let mut bounds = generics.where_clause.clone();
    let taken = parameters.iter().map(|(_, kind)| match kind {
        Parameter::Value(given) => quote!(#given),
        Parameter::Pattern(None) => quote!(impl #private::Argument<#sequence>),
        Parameter::Pattern(Some(yields)) => {
            // Nothing here knows the argument, so each of its yields may have to serve several results.
            let bounds = bounds.get_or_insert_with(|| syn::parse_quote!(where));
            if generics
                .type_params()
                .any(|it| it.ident == quote!(#yields).to_string())
            {
                bounds
                    .predicates
                    .push(syn::parse_quote!(#yields: #private::Clone));
            }
            quote!(impl #private::Argument<#sequence, Yield = #yields>)
        }
    });
    (taken.collect(), bounds)
}

fn item(
    library: &Library,
    signature: &Signature,
    subject: &Subject,
    functions: &Functions,
) -> TokenStream {
    let Signature {
        visibility,
        generics,
        parameters,
        yields,
        ..
    } = signature;
    let (
        path,
        Subject {
            sequence,
            parameter,
        },
    ) = (&library.path, subject);
    let name = type_name(signature);
    let conditions = signature.conditions();
    let types = generics.params.iter();
    let private = quote!(#path::__private);
    let (names, count) = (
        parameters.iter().map(|(name, _)| name).collect::<Vec<_>>(),
        super::number(parameters.len()),
    );
    let (taken, bounds) = parameter_types(signature, sequence, &private);
    let start = quote!(start: #path::Position<#sequence>);
    let parameters = quote!(#(#names: #taken,)* #start);
    let origins = (!names.is_empty()).then(|| quote!(origins: [#private::Origin<'_>; #count],));
    let next = if names.is_empty() {
        quote!(next: #private::Front)
    } else {
        quote!((origins, next): ([#private::Origin<'_>; #count], #private::Front))
    };
    let (walked, onward) = (
        quote!(walk: &#private::Walk<'_, #sequence>),
        quote!(#private::Onward),
    );
    let generics = quote!(<'s, #(#types,)* #parameter>);
    let yields = yields.as_ref().map_or(quote!(()), |yields| quote!(#yields));
    let Functions {
        mode,
        search,
        first,
        tested,
        last,
        find,
        frame,
        walk,
    } = functions;
    let [
        find_name,
        walk_name,
        search_name,
        first_name,
        last_name,
        tested_name,
    ] = ["find", "walk", "search", "first", "last", "tested"]
        .map(|it| entry(it, *mode, Span::call_site()));
    // A debug build shares no slots of a frame, which would grow with each call.
    let inline = if *frame == Frame::Inlined {
        quote!(#[cfg_attr(debug_assertions, inline)] #[cfg_attr(not(debug_assertions), inline(always))])
    } else {
        quote!(#[inline])
    };
    let find = find.as_ref().map(|body| quote! {
        #inline
        fn #find_name #generics(#parameters) -> #private::Found<#sequence, #yields> #bounds { #body }
    });
    let walk = walk.as_ref().map(|body| quote! {
        #[inline]
        fn #walk_name #generics((#(#names,)*): (#(#taken,)*), #start, #walked) -> #private::Option<#yields> #bounds { #body }
    });
    let last = last.as_ref().map(|body| quote! {
        #[inline]
        fn #last_name #generics(#parameters, #origins #walked, rest: #onward<'_, #sequence, #yields>) -> #path::Flow #bounds { #body }
    });
    // With `#[inline]`, each is compiled only in a crate that uses it.
    quote! {
        #(#conditions)*
        impl #name {
            #find
            #walk
            #last
            #[doc(hidden)]
            #[inline]
            #visibility fn #search_name #generics(#parameters, rest: #path::Rest<'_, #sequence, #yields>) -> #path::Flow #bounds {
                #search
            }
            #[doc(hidden)]
            #[inline]
            #visibility fn #first_name #generics(
                #parameters, #next, chart: &#private::Chart, rest: #onward<'_, #sequence, #yields>
            ) -> #path::Flow #bounds {
                #first
            }
            #[doc(hidden)]
            #[inline]
            #visibility fn #tested_name #generics(
                #parameters, #next, chart: &#private::Chart, rest: #path::Rest<'_, #sequence, #yields>
            ) -> #path::Flow #bounds {
                #tested
            }
        }
    }
}

/// What the macros of other callers ask of a definition at compile time.
fn facts(
    library: &Library,
    signature: &Signature,
    notations: &[Notation],
    (front, purity): (&Next, &Purity),
) -> TokenStream {
    let (path, name, visibility) = (&library.path, type_name(signature), &signature.visibility);
    let names: Vec<_> = signature.parameters.iter().map(|(name, _)| name).collect();
    let (front, conditions) = (fronts::of_definition(front, &names), signature.conditions());
    let import = library.import();
    let (conditions, count) = (
        quote!(#(#conditions)*),
        super::number(signature.parameters.len()),
    );
    let matches = notations.iter().map(|notation| match notation {
        Notation::List => quote!(MatchesLists),
        Notation::Slice => quote!(MatchesSlices),
        Notation::Text => quote!(MatchesText),
    });
    let traits = matches.chain([quote!(Takes<#count>)]);
    let (asking, is_pure) = grammar::purity(purity, &name, &import);
    quote! {
        #(#conditions impl #path::__private::#traits for #name { type Same = Self; })*
        #conditions
        impl #name {
            #[doc(hidden)]
            #visibility const fn front(depth: usize, passed: &[#path::__private::Front]) -> #path::__private::Front { #import #front }
            #[doc(hidden)]
            #visibility const fn is_pure(#asking: #path::__private::Asking<'_>) -> bool { #is_pure }
        }
    }
}
