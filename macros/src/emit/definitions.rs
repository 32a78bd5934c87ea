//! `patterns!`. Each definition is an empty type with a function `search`: a type, so that no
//! variable of the same name can hide it. One with at most one result also has `find`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::{GenericParam, Generics};

use super::handed::{bound_in_place, match_first};
use super::{Library, entry, here, search};
use crate::check::recursion::Calls;
use crate::plan::{Mode, Plan};
use crate::tree::input::{Body, Definition, Signature};
use crate::tree::{Kind, Literal, Notation, Pat, Primitive};

/// The sequence that a definition matches, and the type parameter that it needs for it.
struct Subject {
    sequence: TokenStream,
    parameter: Option<TokenStream>,
}

pub fn all(
    library: &Library,
    definitions: &[Definition],
    plans: &[Vec<Plan>],
    calls: &Calls,
) -> TokenStream {
    let generic = fit_any_text(definitions, calls);
    definitions
        .iter()
        .zip(plans)
        .zip(generic)
        .flat_map(|((definition, plans), is_generic)| {
            let has_find = plans[0].has_one_result();
            plans
                .iter()
                .map(move |plan| one(library, definition, plan, is_generic, has_find))
        })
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
    let search = quote!(let _ = (#(#names,)* start, rest); #path::Flow::Continue(()));
    let copy = |mode| item(library, signature, &subject, &search, None, mode);
    [Mode::Matching, Mode::Noting]
        .into_iter()
        .map(copy)
        .collect()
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
            && !it.arm.has_code()
            && !it.arm.pattern.contains(&has_bytes)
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
            .map(|(it, &was)| was && !it.arm.pattern.contains(&calls_other))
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
    plan: &Plan,
    is_generic: bool,
    has_find: bool,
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
    let import = library.import();
    let names: Vec<_> = signature.parameters.iter().map(|(name, _)| name).collect();
    let turbofish = turbofish(&signature.generics);
    let grow = |again: TokenStream| {
        let has_calls = definition.arm.has_calls();
        has_calls.then(|| quote!(if __fm::stack_is_low() { return __fm::grown(move || #again); }))
    };
    let yielded = match &definition.arm.body {
        Body::Rust(code) => Some(&code.tokens),
        _ => None,
    };
    let [find_name, search_name] =
        ["find", "search"].map(|it| entry(it, plan.mode, Span::call_site()));
    if has_find {
        let yielded = yielded.map_or(quote!(()), Clone::clone);
        let find = match_first(
            plan,
            &[quote!(__fm::Some((to, #yielded)))],
            &quote!(__fm::None),
        );
        let call = quote!(Self::#find_name #turbofish(#(#names,)* start));
        let search = quote!(#path::__private::proceed_if(rest, #call));
        let grow = grow(call);
        return item(
            library,
            signature,
            &subject,
            &search,
            Some(quote!(#import #grow #find)),
            plan.mode,
        );
    }
    let go_on = |_, values: Vec<TokenStream>| {
        let Some(yielded) = yielded else {
            return quote!(__fm::proceed(rest, #(#values)*, ())?;);
        };
        let names = bound_in_place(&plan.handed[0], &values);
        quote!(#names __fm::proceed(rest, to, #yielded)?;)
    };
    let search = search::flow(plan, &go_on, yielded.is_none());
    let grow = grow(quote!(Self::#search_name #turbofish(#(#names,)* start, rest)));
    item(
        library,
        signature,
        &subject,
        &quote!(#import #grow #search),
        None,
        plan.mode,
    )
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

fn item(
    library: &Library,
    signature: &Signature,
    subject: &Subject,
    search: &TokenStream,
    find: Option<TokenStream>,
    mode: Mode,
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
    let (types, bounds) = (generics.params.iter(), &generics.where_clause);
    let generics = quote!(<'s, #(#types,)* #parameter>);
    let (names, parameter_types): (Vec<_>, Vec<_>) = parameters.iter().cloned().unzip();
    let yields = yields.as_ref().map_or(quote!(()), |yields| quote!(#yields));
    let parameters = quote!(#(#names: #parameter_types,)* start: #path::Position<#sequence>);
    let [find_name, search_name] = ["find", "search"].map(|it| entry(it, mode, Span::call_site()));
    // Compiled only in a crate whose `parse!` reaches it.
    let lazily = (mode == Mode::Noting).then(|| quote!(#[inline]));
    let find = find.map(|body| quote! {
        #[inline]
        fn #find_name #generics(#parameters) -> #path::__private::Found<#sequence, #yields> #bounds { #body }
    });
    quote! {
        #(#conditions)*
        impl #name {
            #[doc(hidden)]
            #lazily
            #visibility fn #search_name #generics(#parameters, rest: #path::Rest<'_, #sequence, #yields>) -> #path::Flow #bounds {
                #search
            }
            #find
        }
    }
}
