//! `rules!` for a tree or a `Vec` of the user's. All the rules are one search, as the arms of a
//! `match_pat!` are, inside a loop that goes on until none matches.
//!
//! The search borrows the node. A rule then works out its Rust code and its clones (`formats`),
//! takes the node apart by value for the other names (`parts`), and builds.

mod formats;
mod parts;

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::handed::match_first;
use super::output::Output;
use super::search::{memo, variable};
use super::{Library, here, number};
use crate::check::length::Length;
use crate::parse::typed_rules::TypedSet;
use crate::plan::{FROM, Handed, Plan};
use crate::tree::code::Code;
use crate::tree::input::{Arm, Body, Implementor};
use crate::tree::{Direction, Kind, Notation, Pat, Target};
use formats::{Format, Scope};

fn this(implementor: &Implementor) -> Ident {
    Ident::new("self", implementor.impl_span)
}

/// The extractor that gives what the right side of a `where` is rewritten to.
pub fn extractor(
    implementor: &Implementor,
    term: &syn::Type,
    set: &TypedSet,
    format: &Code,
) -> TokenStream {
    let (this, scope) = (
        this(implementor),
        Scope {
            names: None,
            is_pure: set.is_pure,
        },
    );
    let format = Format::new(&format.tokens, scope, &[]);
    let (parts, cells, value) = (
        &format.before,
        number(format.nodes),
        format.rewritten(&this),
    );
    let result = if set.is_of_runs {
        quote!(let built: #term = #value; run.rewriter.spend(built.len())?; run.built(built).rewritten(#this))
    } else {
        quote!(__fm::Ok(#value))
    };
    quote!(|_| run.keep(&conditions, || { run.rewriter.spend(#cells)?; #parts #result }))
}

/// With no `plan`, the set has no rule that can run.
pub fn rule_set(
    library: &Library,
    implementor: &Implementor,
    term: &syn::Type,
    set: &TypedSet,
    plan: Option<&Plan>,
) -> TokenStream {
    let (import, this, labels) = (library.import(), this(implementor), &set.labels);
    let (mut generics, self_type) = (implementor.generics.clone(), &implementor.self_type);
    // The impl assumes the derives, so that this alone reports their lack.
    let check = generics.type_params().next().is_none().then(|| {
        let bounds = &generics.where_clause;
        quote!(fn _check #generics() #bounds { __fm::must_be_rewritable::<#term>(); })
    });
    let assumed = syn::parse_quote!(for<'__any> #term: __fm::Rewritable);
    generics.make_where_clause().predicates.push(assumed);
    let (generics, _, bounds) = generics.split_for_impl();
    let body = match plan {
        None => quote!(__fm::Ok(term)),
        Some(plan) => {
            let has_code = set.arms.iter().any(Arm::has_code);
            let prepare = has_code.then(|| quote!(run.rewriter.before_rust_code();));
            let matching = transforms(library, term, set);
            let rounds = if set.is_of_runs {
                of_runs(set, plan, &matching)
            } else {
                of_nodes(&this, set, plan, &matching)
            };
            quote!(#prepare #rounds)
        }
    };
    let (is_pure, compares_parts) = (set.is_pure, set.compares_parts());
    let rules = quote_spanned!(here(term.span())=> __fm::Rules<#term>);
    quote! {
        const _: () = {
            #import
            use __fm::OtherNode as _;
            #check
            impl #generics #rules for #self_type #bounds {
                fn rewrite(&#this, term: &#term, run: __fm::Rewriter<'_>) -> __fm::Rewritten<__fm::Option<#term>> {
                    __fm::rewrite_typed::<Self, #term>(#this, term, run)
                }
                fn label(&#this, rule: __fm::RuleId) -> __fm::String { __fm::label(&[#(#labels),*], rule) }
                #[inline]
                fn __is_pure(&#this) -> bool { #is_pure }
                #[inline]
                fn __compares_parts(&#this) -> bool { #compares_parts }
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn __settled(&#this, mut term: #term, run: __fm::TypedRun<'_, #term>) -> __fm::Rewritten<#term> { #body }
            }
        };
    }
}

/// What one match needs for its transforms and its `where`s.
fn transforms(library: &Library, term: &syn::Type, set: &TypedSet) -> TokenStream {
    let path = &library.path;
    let node = if set.is_of_runs {
        quote!(<#term as __fm::IntoIterator>::Item)
    } else {
        quote!(#term)
    };
    let kept = (set.transforms.iter().any(|it| it.is_called))
        .then(|| quote!(let kept = __fm::Kept::<#node>::default();));
    let functions = set.transforms.iter().filter(|it| it.is_called).map(|it| {
        let (function, arm) = (it.function(), &it.arm);
        quote!(let #function = |node: &#node| kept.keep(#path::flip!(*node, #arm));)
    });
    let conditions = set
        .has_where
        .then(|| quote!(let conditions = __fm::Kept::<#term>::default();));
    quote!(#kept #conditions #(#functions)*)
}

fn of_nodes(this: &Ident, set: &TypedSet, plan: &Plan, matching: &TokenStream) -> TokenStream {
    let fire = |(index, (arm, handed)): (usize, (&Arm, &Handed))| {
        let Body::Rust(code) = &arm.body else {
            return TokenStream::new();
        };
        let ways = parts::Ways::of(
            &arm.pattern,
            &formats::part_names(&code.tokens, &handed.names),
        );
        let format = Format::new(
            &code.tokens,
            Scope {
                names: Some(&handed.names),
                is_pure: set.is_pure,
            },
            &ways.names,
        );
        let (rule, cells, before) = (number(index), number(format.nodes), &format.before);
        let (shown, take) = (format.shown(), ways.take());
        let finish = if let Some(node) = format.root_node(this) {
            quote!(term = #node;)
        } else {
            let value = format.rewritten(this);
            quote!(return __fm::Ok(#value);)
        };
        quote!({ run.step(#rule, #cells)?; #before run.show(#rule, subject, || #shown); #take #finish })
    };
    let bodies: Vec<_> = set
        .arms
        .iter()
        .zip(&plan.handed)
        .enumerate()
        .map(fire)
        .collect();
    let mut variants: Vec<TokenStream> = Vec::new();
    for arm in &set.arms {
        if let Target::Of(variant) = Target::of(&arm.pattern)
            && !variants
                .iter()
                .any(|it| it.to_string() == variant.to_string())
        {
            variants.push(variant);
        }
    }
    let has_rules = if variants.is_empty() {
        quote!(|_| false)
    } else {
        quote!(|node| #(__fm::matches!(*node, #variants))||*)
    };
    let round = match_first(
        plan,
        &bodies,
        &quote!(return __fm::Ok(run.left_alone(term, #has_rules))),
    );
    quote!(loop { #matching let subject = &term; #round })
}

/// How many elements before a change a match of `pattern` can start, and still see the change.
fn reach(pattern: &Pat) -> usize {
    let sees_further = |pat: &Pat| match &pat.kind {
        Kind::Not(inner) => !inner.is_element(),
        Kind::Peek(peek, _) => peek.direction == Direction::Ahead,
        kind => matches!(kind, Kind::Call(..) | Kind::Text(_) | Kind::Tail(_)),
    };
    let most = Length::of(pattern)
        .most
        .filter(|_| !outside_elements(pattern, &sees_further));
    most.map_or(usize::MAX, |most| most.saturating_sub(1))
}

fn outside_elements(pat: &Pat, test: &impl Fn(&Pat) -> bool) -> bool {
    test(pat)
        || (!matches!(pat.kind, Kind::Rust(_) | Kind::List(..))
            && pat
                .children()
                .into_iter()
                .any(|it| outside_elements(it, test)))
}

fn of_runs(set: &TypedSet, plan: &Plan, matching: &TokenStream) -> TokenStream {
    let fire = |(index, (arm, handed)): (usize, (&Arm, &Handed))| {
        let formats = arm.body.formats().into_iter();
        let add = formats.map(|format| Output(Notation::Slice).add(format, &handed.names));
        let rule = number(index);
        quote!({ #(#add)* (#rule, from, to) })
    };
    let bodies: Vec<_> = set
        .arms
        .iter()
        .zip(&plan.handed)
        .enumerate()
        .map(fire)
        .collect();
    let found = match_first(plan, &bodies, &quote!(break));
    let memos = plan.lasting.iter().map(|&var| {
        let (name, empty) = (variable(var), memo(var, &quote!(start)));
        quote!(let mut #name = #empty;)
    });
    let reach = match set.arms.iter().map(|arm| reach(&arm.pattern)).max() {
        Some(usize::MAX) => quote!(usize::MAX),
        reach => quote::ToTokens::into_token_stream(number(reach.unwrap_or(0))),
    };
    let from = variable(FROM);
    quote! {
        let mut pending = __fm::Pending::new(term);
        let mut out = __fm::slice(pending.ahead()).output(0);
        loop {
            let matched = {
                #matching
                let start = __fm::slice(pending.ahead());
                let #from = start;
                #(#memos)*
                let (rule, from, to) = #found;
                run.step(rule, out.len())?;
                run.show_run(rule, from.until(to), &out);
                (start.distance_to(from), start.distance_to(to))
            };
            pending.replace(matched, &mut out, #reach);
        }
        __fm::Ok(pending.finish())
    }
}
