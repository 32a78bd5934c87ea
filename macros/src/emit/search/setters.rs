//! The parts of a typed tree that `replace!` changes.
//!
//! The match borrows the tree, so each part becomes a closure that borrows nothing: it goes the same
//! way again, through `&mut`, and stores a new value there.

use proc_macro2::{TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::Search;
use super::nodes::nodes_below;
use crate::emit::{here, ident};
use crate::plan::operand::{Index, Site, SitePart, Turn};
use crate::tree::levels::Level;
use crate::tree::{Access, Template};

impl Search<'_> {
    pub(super) fn setter(&self, site: &Site) -> TokenStream {
        let mut numbers = Vec::new();
        let mut number = |value: TokenStream| {
            let name = ident(format_args!("index{}", numbers.len()));
            numbers.push(quote!(let #name = #value;));
            name
        };
        let index = |Index { start, at }| rust!(self, #start.distance_to(#at));
        let store = match site.part {
            SitePart::Run(from, at) => {
                let (to, from) = (number(index(Index { at, ..from })), number(index(from)));
                quote!(__fm::splice_field(at, #from..#to, new);)
            }
            SitePart::Node | SitePart::Tail(_) => quote!(*at = new;),
        };
        let body = site.path.iter().rfold(store, |inside, turn| match *turn {
            Turn::Element(at) => {
                let at = number(index(at));
                quote!(let at = &mut at[#at]; #inside)
            }
            Turn::Typed(way, None) => {
                let (template, hole) = &self.plan.locals.ways[way];
                let step = into_field(template, *hole);
                quote!(#step #inside)
            }
            Turn::Typed(way, Some(node)) => {
                let node = number(rust!(self, #node));
                let nodes = nodes_of(&self.plan.locals.ways[way].0);
                quote!(let sought = __fm::type_of_nodes(#nodes); __fm::change_node(at, sought, #node, |at| { #inside });)
            }
            Turn::Subtree(_) => inside,
        });
        quote!({ #(#numbers)* __fm::setter(subject, move |at, new| { #body }) })
    }
}

fn into_field(template: &Template, hole: usize) -> TokenStream {
    let holes = (0..template.text.matches("__hole").count())
        .map(|index| TokenTree::from(ident(if index == hole { "at" } else { "_" })));
    let pattern = Template::fill(template.tokens.clone(), &holes.collect::<Vec<_>>());
    let value = if template.is_exact || Level::witness(&template.tokens).is_none() {
        quote!(at)
    } else {
        quote_spanned!(here(Template::span_of(&template.tokens))=> __fm::view_mut(at))
    };
    quote!(let #pattern = #value else { return __fm::impossible() };)
}

fn nodes_of(deep: &Template) -> TokenStream {
    let Access::Deep(target) = &deep.access else {
        return TokenStream::new();
    };
    let nodes = nodes_below(
        &ident("root"),
        target,
        &deep.sight,
        Template::span_of(&deep.tokens),
    );
    quote!({ let root = &*at; #nodes })
}
