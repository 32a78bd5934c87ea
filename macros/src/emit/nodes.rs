//! The macros that do more with a node pattern than test it.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::built::{Builder, Fitting};
use super::calls::as_argument;
use super::handed::match_first;
use super::search::{nodes_below, viewed};
use super::{atomic, here, ident};
use crate::parse::nodes::matched;
use crate::plan::operand::Named;
use crate::plan::{Handed, Plan};
use crate::tree::code::Code;
use crate::tree::format::{Piece, PieceKind};
use crate::tree::input::{Body, Call, Edit, Macro};
use crate::tree::{Sight, Target};

fn code(format: &Piece) -> Option<&Code> {
    match &format.kind {
        PieceKind::Computed(code, _) => Some(code),
        _ => None,
    }
}

/// The name that is all of `format`, if it stands for a part of the subject.
fn lone_part(format: &Piece, names: &[Named]) -> Option<Ident> {
    let is_part = |name: &Ident| {
        names
            .iter()
            .any(|it| it.name == *name && it.extent.is_some())
    };
    code(format)?.as_variable().filter(is_part)
}

/// What `format` builds, of the type of the node that was matched.
fn node(format: &Piece, names: &[Named], sight: &Sight) -> TokenStream {
    let (matched, span) = (matched(), here(format.span));
    let builder = Builder {
        names,
        fitting: Fitting::All,
    };
    let value = match (lone_part(format, names), sight, code(format)) {
        (Some(id), Sight::Arena(_), _) => {
            let entry = viewed(&id, sight, format.span);
            quote_spanned!(span=> __fm::fit(__fm::coerced(__fm::Some(#matched), #entry)))
        }
        (_, _, code) => code
            .map(|it| builder.fitted(&it.tokens))
            .unwrap_or_default(),
    };
    quote_spanned!(span=> __fm::like(#matched, #value))
}

/// `search`, where it sees `value` as `name`, and the arena of `call`.
pub fn with_subject(
    call: &Call,
    (name, value): (TokenStream, TokenStream),
    search: &TokenStream,
) -> TokenStream {
    // `match` keeps a temporary subject alive, which `let` would not.
    let Some(arena) = &call.arena else {
        return quote!(match #value { #name => #search });
    };
    let (span, arena) = (here(arena.span), atomic(&arena.tokens, arena.span));
    let import = (!call.is_node).then(|| {
        quote!(
            use __fm::NodeSubject as _;
        )
    });
    let arena = quote_spanned!(span=> #arena.node_pattern_subject());
    quote!(#import match (#value, #arena) { (#name, arena) => #search })
}

/// `search`, where it sees the subject of `call`.
pub fn around(call: &Call, search: &TokenStream) -> TokenStream {
    let (span, subject) = (
        here(call.subject_span),
        atomic(&call.subject, call.subject_span),
    );
    let subject = if call.of == Macro::Replace {
        quote_spanned!(span=> #subject.node_pattern_place())
    } else {
        quote_spanned!(span=> #subject.node_pattern_subject())
    };
    let search = with_subject(call, (quote!(subject), subject), search);
    quote!(use __fm::NodeSubject as _; #search)
}

/// The search of `call` for `subject`, for any macro but `match_pat!` and `match_all!`.
pub fn search(call: &Call, plan: &Plan) -> TokenStream {
    let sight = call.sight();
    let bodies = call.arms.iter().zip(&plan.handed).map(|(arm, handed)| {
        let value = match &arm.body {
            Body::Rust(code) => as_argument(code),
            Body::Format(format) => node(format, &handed.names, &sight),
            Body::Edits(edits) => changes(edits, handed),
            Body::None | Body::Round(..) => TokenStream::new(),
        };
        quote!(__fm::Some(#value))
    });
    let first = || match_first(plan, &bodies.collect::<Vec<_>>(), &quote!(__fm::None));
    let target = Target::of_any(call.arms.iter().map(|arm| &arm.pattern));
    let (subject, capture) = (ident("subject"), &call.capture);
    let nodes = nodes_below(&subject, &target, &sight, call.subject_span);
    match (call.of, &call.arms[0].body) {
        (Macro::FindAll, _) => {
            let first = first();
            // The closure takes the arena with it, and borrows the rest unless told to move.
            let (with, arena) = match &sight {
                Sight::Arena(arena) => (quote!(#arena), quote!(#arena)),
                _ => (quote!(()), quote!(())),
            };
            quote!(#nodes.outermost(#with, #capture |subject, #arena| #first))
        }
        (Macro::ReplaceAll, _) => {
            let first = first();
            quote_spanned!(here(call.subject_span)=> __fm::replace_nodes(subject, #nodes, |subject| #first))
        }
        (Macro::Replace, _) => {
            let first = first();
            quote!({ let changes = { let subject = &*subject; #first }; __fm::make_changes(subject, changes) })
        }
        (_, Body::Round(kept, rest)) => flip_repeat(plan, kept, rest, &sight),
        _ => first(),
    }
}

/// A change for each site that the match passed through. A name's fields may differ in type, so
/// its format is built for each.
fn changes(edits: &[Edit], handed: &Handed) -> TokenStream {
    let builder = Builder {
        names: &handed.names,
        fitting: Fitting::All,
    };
    let each = handed.sites.iter().enumerate().map(|(index, &edit)| {
        let site = ident(format_args!("site{index}"));
        let new = code(&edits[edit].new).map(|it| builder.fitted(&it.tokens));
        quote!(if let __fm::Some(set) = #site { changes.push(__fm::change(set, #new)); })
    });
    quote!({ let mut changes = __fm::Vec::new(); #(#each)* changes })
}

/// Gives the nodes that were kept, and the one that no longer matched.
fn flip_repeat(plan: &Plan, kept: &Piece, rest: &Piece, sight: &Sight) -> TokenStream {
    let (names, matched) = (&plan.handed[0].names, matched());
    let (kept, subject) = (node(kept, names, sight), ident("subject"));
    let whole = viewed(&subject, sight, rest.span);
    // To go on with a part needs no copy of it.
    let (start, next, last) = match lone_part(rest, names) {
        Some(part) => {
            let next = viewed(&part, sight, rest.span);
            let next = quote!(__fm::coerced(__fm::Some(#matched), #next));
            (whole, next, quote!(__fm::Clone::clone(rest)))
        }
        None => (
            quote!(__fm::owned(#whole)),
            node(rest, names, sight),
            quote!(rest),
        ),
    };
    let borrow = lone_part(rest, names).is_none().then(|| quote!(&));
    let round = match_first(plan, &[quote!({ out.push(#kept); #next })], &quote!(break));
    quote!({
        let (mut out, mut rest) = (__fm::Vec::new(), #start);
        loop {
            let subject = #borrow rest;
            let next = #round;
            rest = next;
        }
        let count = out.len();
        out.push(#last);
        (count, out)
    })
}
