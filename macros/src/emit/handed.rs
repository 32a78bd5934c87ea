//! How the values of a match get from the search to the arm's body.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::{ident, search, tuple};
use crate::plan::grammar::advice::Chart;
use crate::plan::operand::Named;
use crate::plan::{Handed, Plan};
use crate::tree::code::Mention;

pub fn binder(named: &Named) -> TokenStream {
    let (name, mutable) = (&named.name, named.is_mutable.then(|| quote!(mut)));
    quote!(#mutable #name)
}

/// Keeps the compiler from warning of a name that the code turns out not to use.
pub fn silencer(named: &Named) -> Option<TokenStream> {
    let Named { name, links, .. } = named;
    if !links.is_empty() {
        return Some(quote!(let _ = (#(&#links),*);));
    }
    (named.mention == Mention::Possible).then(|| quote!(let _ = &#name;))
}

pub fn silencers(handed: &Handed) -> TokenStream {
    handed.names.iter().filter_map(silencer).collect()
}

/// A pattern for each value: `from` and `to`, `site0` and on, then the user's names.
pub fn binders(handed: &Handed) -> Vec<TokenStream> {
    let positions = ["from", "to"][2 - handed.positions..].iter().map(ident);
    let ours =
        positions.chain((0..handed.sites.len()).map(|index| ident(format_args!("site{index}"))));
    ours.map(|name| quote!(#name))
        .chain(handed.names.iter().map(binder))
        .collect()
}

/// `let` statements, for a body that runs where the match is accepted.
pub fn bound_in_place(handed: &Handed, values: &[TokenStream]) -> TokenStream {
    let unbound = binders(handed)
        .into_iter()
        .zip(values)
        .filter(|(_, value)| !value.is_empty());
    let (binders, values): (Vec<_>, Vec<_>) = unbound.unzip();
    let silencers = silencers(handed);
    if values.is_empty() {
        return silencers;
    }
    let (pattern, values) = (tuple(binders), tuple(values));
    quote!(let #pattern = #values; #silencers)
}

/// Whether `body` only lists names of the pattern and literals, so that it means the same inside
/// the search as after it.
pub fn is_listing(body: TokenStream, handed: &Handed) -> bool {
    let mut is_due = true;
    body.into_iter().all(|token| {
        let is_comma = matches!(&token, TokenTree::Punct(it) if it.as_char() == ',');
        std::mem::replace(&mut is_due, is_comma) != is_comma
            && match token {
                TokenTree::Ident(word) => handed.names.iter().any(|named| named.name == word),
                TokenTree::Group(group) => {
                    group.delimiter() != Delimiter::Brace && is_listing(group.stream(), handed)
                }
                TokenTree::Literal(_) => true,
                TokenTree::Punct(_) => is_comma,
            }
    })
}

/// Searches, then runs the body of the arm that matched, outside the search's loops and labels.
pub fn match_first(plan: &Plan, bodies: &[TokenStream], otherwise: &TokenStream) -> TokenStream {
    first_or_noted(plan, None, bodies, otherwise)
}

/// As [`match_first`]. If it finds nothing, `noting` runs, and `otherwise` has its `misses`.
pub fn first_or_noted(
    plan: &Plan,
    noting: Option<&Plan>,
    bodies: &[TokenStream],
    otherwise: &TokenStream,
) -> TokenStream {
    let is_single = plan.handed.len() == 1;
    let arm = |index: usize, parts: Vec<TokenStream>| {
        let (variant, has_parts, parts) = (
            ident(format_args!("Arm{}", index + 1)),
            !parts.is_empty(),
            tuple(parts),
        );
        match (is_single, has_parts) {
            (true, _) => quote!(__fm::Some(#parts)),
            (false, true) => quote!(__Found::#variant(#parts)),
            (false, false) => quote!(__Found::#variant),
        }
    };
    let none = if is_single {
        quote!(__fm::None)
    } else {
        quote!(__Found::None)
    };
    // A definition that offers its ends to a chart makes its yield only when it is asked to.
    let accept = |index, parts| match (&plan.locals.advice.chart, arm(index, parts)) {
        (Some(Chart::Callers), found) => quote!(if walk.wants_yield() { #found } else { #none }),
        (_, found) => found,
    };
    // A definition that yields nothing has no body to run after its search.
    let gives = |result: TokenStream| {
        let is =
            |tokens: &TokenStream, other: &TokenStream| tokens.to_string() == other.to_string();
        is_single
            && noting.is_none()
            && is(otherwise, &none)
            && plan.handed[0].names.is_empty()
            && bodies.iter().all(|body| is(body, &result))
    };
    match plan.handed.first().map(|it| binders(it).len()) {
        Some(0) if gives(quote!(__fm::Some(()))) => return search::first(plan, &accept, &none),
        Some(1) if gives(quote!(__fm::Some((to, ())))) => {
            return search::first(
                plan,
                &|index, to| accept(index, [to, vec![quote!(())]].concat()),
                &none,
            );
        }
        _ => {}
    }
    let found = search::first(plan, &accept, &none);
    let cases = plan
        .handed
        .iter()
        .zip(bodies)
        .enumerate()
        .map(|(index, (handed, body))| {
            let (pattern, silencers) = (arm(index, binders(handed)), silencers(handed));
            if silencers.is_empty() {
                quote!(#pattern => #body,)
            } else {
                quote!(#pattern => { #silencers #body })
            }
        });
    let otherwise = noting.map_or_else(
        || otherwise.clone(),
        |noting| {
            let again = search::first(noting, &arm, &none);
            // Nothing but the first search's body may tell what type a call yields.
            quote!({ let misses = __fm::Misses::start(); __fm::alike(found_type, #again); #otherwise })
        },
    );
    let witness = noting.map(|_| quote!(let found_type = __fm::type_of(&found);));
    let kinds = (!is_single).then(|| found_type(plan));
    quote!({
        #kinds
        let found = #found;
        #witness
        match found { #(#cases)* #none => #otherwise }
    })
}

fn found_type(plan: &Plan) -> TokenStream {
    let (mut parameters, mut variants) = (Vec::new(), Vec::new());
    for (index, handed) in plan.handed.iter().enumerate() {
        let variant = ident(format_args!("Arm{}", index + 1));
        let parameter =
            (!binders(handed).is_empty()).then(|| ident(format_args!("T{}", index + 1)));
        variants.push(parameter.as_ref().map_or_else(
            || quote!(#variant),
            |parameter| quote!(#variant(#parameter)),
        ));
        parameters.extend(parameter);
    }
    let parameters = (!parameters.is_empty()).then(|| quote!(<#(#parameters),*>));
    quote!(enum __Found #parameters { #(#variants,)* None })
}
