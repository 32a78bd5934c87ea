//! `patterns!`. Each definition is an empty type with a function `search`: a type, so that no
//! variable of the same name can hide it.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::handed::bound_in_place;
use super::{Library, here, search};
use crate::check::recursion::Calls;
use crate::plan::Plan;
use crate::tree::input::{Body, Definition, Signature};
use crate::tree::{Kind, Literal, Notation, Pat, Primitive};

/// The sequence that a definition matches, and the type parameter that it needs for it.
struct Subject {
    sequence: TokenStream,
    parameter: Option<TokenStream>,
}

pub fn all(library: &Library, definitions: &[Definition], calls: &Calls) -> TokenStream {
    let generic = fit_any_text(definitions, calls);
    definitions
        .iter()
        .zip(generic)
        .map(|(definition, is_generic)| one(library, definition, is_generic))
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
    item(
        library,
        signature,
        &subject,
        &quote!(let _ = (#(#names,)* start, rest); #path::Flow::Continue(())),
    )
}

/// Which definitions can match `str` and bytes alike: those of text that hold no Rust code and
/// call only others of the kind.
fn fit_any_text(definitions: &[Definition], calls: &Calls) -> Vec<bool> {
    let has_bytes =
        |pat: &Pat| matches!(pat.kind, Kind::Text(Primitive::Literal(Literal::Bytes(_))));
    let is_plain = |it: &Definition| {
        it.notation == Notation::Text
            && it.signature.subject.is_none()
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

fn one(library: &Library, definition: &Definition, is_generic: bool) -> TokenStream {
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

    let plan = Plan::of_definition(definition);
    let yielded = if let Body::Rust(code) = &definition.arm.body {
        Some(&code.tokens)
    } else {
        None
    };
    let go_on = |_, values: Vec<TokenStream>| {
        let Some(yielded) = yielded else {
            return quote!(__fm::proceed(rest, #(#values)*, ())?;);
        };
        let names = bound_in_place(&plan.handed[0], &values);
        quote!(#names __fm::proceed(rest, to, #yielded)?;)
    };
    let (import, search) = (
        library.import(),
        search::flow(&plan, &go_on, yielded.is_none()),
    );
    let names = signature.parameters.iter().map(|(name, _)| name);
    let grow = definition.arm.has_calls().then(|| {
        quote!(if __fm::stack_is_low() { return __fm::grown(|| Self::search(#(#names,)* start, rest)); })
    });
    item(
        library,
        signature,
        &Subject {
            sequence,
            parameter,
        },
        &quote!(#import #grow #search),
    )
}

fn item(
    library: &Library,
    signature: &Signature,
    subject: &Subject,
    body: &TokenStream,
) -> TokenStream {
    let Signature {
        attributes,
        visibility,
        name,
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
    // As a name of ours, it is not held to Rust's conventions for types.
    let mut name: Ident = name.clone();
    name.set_span(here(name.span()));
    let conditions = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("cfg"));
    let (types, bounds) = (generics.params.iter(), &generics.where_clause);
    let (names, parameter_types): (Vec<_>, Vec<_>) = parameters.iter().cloned().unzip();
    let yields = yields.as_ref().map_or(quote!(()), |yields| quote!(#yields));
    quote! {
        #(#attributes)*
        #visibility enum #name {}
        #(#conditions)*
        impl #name {
            #[doc(hidden)]
            #visibility fn search<'s, #(#types,)* #parameter>(
                #(#names: #parameter_types,)*
                start: #path::Position<#sequence>,
                rest: #path::Rest<'_, #sequence, #yields>,
            ) -> #path::Flow #bounds {
                #body
            }
        }
    }
}
