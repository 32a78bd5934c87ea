//! Taking a matched node apart by value.
//!
//! The search has found each name by reference. Where alternatives or `#any_order` leave open which
//! field that is, each possible way to the names is followed, and the addresses tell. A name that no
//! plain way leads to, as under `#deep`, is cloned. So is one in a `[ … ]`, unless its place there
//! is fixed and there is only one way.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::formats::count_clone;
use crate::emit::{ident, tuple};
use crate::tree::levels::{Fields, Level};
use crate::tree::{Access, Kind, Occurrence, Pat};

/// A match that has taken any further way clones its parts.
const MOST_WAYS: usize = 16;

/// Constructors, down to names.
#[derive(Clone)]
enum Way {
    Nowhere,
    Name(Ident),
    Fields(Rc<Fields>, Vec<Way>),
    /// The elements of a `[ … ]`, and which of them is its gap.
    Elements(Vec<Way>, Option<usize>),
}

#[derive(Clone, Copy)]
struct Wanted<'w> {
    names: &'w [Ident],
    enters_runs: bool,
}

pub struct Ways {
    /// The names that move.
    pub names: Vec<Ident>,
    all: Vec<Way>,
    /// Whether every match takes the first.
    is_certain: bool,
}

/// Each way to choose one of each.
fn combinations(each: Vec<Vec<Way>>) -> Vec<Vec<Way>> {
    each.into_iter().fold(vec![Vec::new()], |front, next| {
        let longer = front.iter().flat_map(|front| {
            next.iter()
                .map(move |way| [&front[..], std::slice::from_ref(way)].concat())
        });
        longer.take(MOST_WAYS).collect()
    })
}

fn orders(mut left: Vec<Way>) -> Vec<Vec<Way>> {
    let Some(last) = left.pop() else {
        return vec![Vec::new()];
    };
    let with_last = |order: Vec<Way>| {
        let last = last.clone();
        (0..=order.len()).rev().map(move |place| {
            [
                &order[..place],
                std::slice::from_ref(&last),
                &order[place..],
            ]
            .concat()
        })
    };
    orders(left)
        .into_iter()
        .flat_map(with_last)
        .take(MOST_WAYS)
        .collect()
}

/// One way stands for any number that lead to no name.
fn simplest(all: impl IntoIterator<Item = Way>) -> Vec<Way> {
    let all: Vec<_> = all.into_iter().take(MOST_WAYS).collect();
    if all.iter().all(|way| way.names().is_empty()) {
        vec![Way::Nowhere]
    } else {
        all
    }
}

fn of_pattern(pat: &Pat, wanted: Wanted) -> Vec<Way> {
    match &pat.kind {
        Kind::Bind(binder, _)
            if binder.occurrence == Occurrence::First && wanted.names.contains(&binder.name) =>
        {
            vec![Way::Name(binder.name.clone())]
        }
        Kind::Bind(_, inner) => of_pattern(inner, wanted),
        Kind::Or(all) => simplest(all.iter().flat_map(|it| of_pattern(it, wanted))),
        Kind::And(all) => {
            let mut each = all.iter().map(|it| of_pattern(it, wanted));
            each.find(|ways| !matches!(ways[..], [Way::Nowhere]))
                .unwrap_or(vec![Way::Nowhere])
        }
        Kind::List(all, None) if wanted.enters_runs => {
            let all: Vec<_> = all.iter().filter(|it| it.is_counted()).collect();
            let gap = all.iter().position(|it| it.is_gap());
            if (all.iter().enumerate()).any(|(index, it)| !it.is_element() && Some(index) != gap) {
                return vec![Way::Nowhere];
            }
            let each = all.iter().map(|it| of_pattern(it, wanted)).collect();
            simplest(
                combinations(each)
                    .into_iter()
                    .map(|it| Way::Elements(it, gap)),
            )
        }
        Kind::Rust(rust) => match (
            &rust.template.access,
            of_level(&rust.template.tokens, &rust.holes, wanted),
        ) {
            (Access::Pattern, ways) => ways,
            (Access::AnyOrder, ways) => simplest(ways.into_iter().flat_map(|way| {
                match way {
                    Way::Fields(fields, inner) => orders(inner)
                        .into_iter()
                        .map(|it| Way::Fields(fields.clone(), it))
                        .collect(),
                    other => vec![other],
                }
            })),
            _ => vec![Way::Nowhere],
        },
        _ => vec![Way::Nowhere],
    }
}

fn of_level(pattern: &TokenStream, holes: &[Pat], wanted: Wanted) -> Vec<Way> {
    match Level::of(pattern) {
        Level::Hole(index) if index < holes.len() => of_pattern(&holes[index], wanted),
        Level::Either(all) => simplest(all.iter().flat_map(|it| of_level(it, holes, wanted))),
        Level::Fields(fields) => {
            let each = fields
                .all()
                .iter()
                .map(|(_, it)| of_level(it, holes, wanted))
                .collect();
            let fields = Rc::new(fields);
            simplest(
                combinations(each)
                    .into_iter()
                    .map(|it| Way::Fields(fields.clone(), it)),
            )
        }
        _ => vec![Way::Nowhere],
    }
}

impl Way {
    fn names(&self) -> Vec<Ident> {
        match self {
            Self::Nowhere => Vec::new(),
            Self::Name(name) => vec![name.clone()],
            Self::Fields(_, inner) | Self::Elements(inner, _) => {
                inner.iter().flat_map(Self::names).collect()
            }
        }
    }

    /// The pattern of one level, and the variable for each field that leads to a name.
    fn level<'w>(
        fields: &Fields,
        inner: &'w [Self],
        outer: &str,
    ) -> (TokenStream, Vec<(Ident, &'w Self)>) {
        let (mut inner, mut leading) = (inner.iter(), Vec::new());
        let pattern =
            fields.with(
                |written| match inner.next().filter(|way| !way.names().is_empty()) {
                    Some(way) => {
                        let name = ident(format_args!("{outer}{}", leading.len() + 1));
                        leading.push((name.clone(), way));
                        quote!(#name)
                    }
                    None if matches!(Level::of(written), Level::Rest) => written.clone(),
                    None => quote!(_),
                },
            );
        (pattern, leading)
    }

    /// Whether this way leads from `field`, a reference, to the very parts that matched.
    fn was_taken(&self, field: &Ident, stem: &str) -> TokenStream {
        match self {
            Self::Nowhere => quote!(true),
            Self::Elements(..) => quote!(false),
            Self::Name(name) => quote!(__fm::is_same_place(#field, #name)),
            Self::Fields(fields, inner) => {
                let (pattern, leading) = Self::level(fields, inner, stem);
                let tests = leading
                    .iter()
                    .map(|(field, way)| way.was_taken(field, &format!("{field}_")));
                quote!(__fm::matches!(__fm::view(#field), #pattern if #(#tests)&&*))
            }
        }
    }

    /// Statements that take `field` apart. Notes the variable that holds each name's part.
    fn take(&self, field: &Ident, stem: &str, taken: &mut Vec<(Ident, Ident)>) -> TokenStream {
        match self {
            Self::Nowhere => TokenStream::new(),
            Self::Name(name) => {
                taken.push((name.clone(), field.clone()));
                TokenStream::new()
            }
            Self::Fields(fields, inner) => {
                let (pattern, leading) = Self::level(fields, inner, stem);
                let inner: Vec<_> = leading
                    .iter()
                    .map(|(field, way)| way.take(field, &format!("{field}_"), taken))
                    .collect();
                quote!(let #pattern = __fm::unpack(#field) else { return __fm::impossible() }; #(#inner)*)
            }
            Self::Elements(all, gap) => {
                let gap = gap.unwrap_or(all.len());
                let order = (0..gap).chain((gap..all.len()).rev());
                let each = order.map(|index| {
                    let element = ident(format_args!("{stem}{}", index + 1));
                    let next = ident(if index < gap { "next" } else { "next_back" });
                    let inner = all[index].take(&element, &format!("{element}_"), taken);
                    if index == gap {
                        return quote!(let #element = #field;);
                    }
                    quote!(let __fm::Some(#element) = #field.#next() else { return __fm::impossible() }; #inner)
                });
                quote! {
                    let mut #field = __fm::TypedRun::elements(#field, |all| __fm::elements_of(all).start().items().cloned().collect()).each();
                    #(#each)*
                }
            }
        }
    }
}

impl Ways {
    pub fn of(pattern: &Pat, wanted: &[Ident]) -> Self {
        let ways = |enters_runs| {
            of_pattern(
                pattern,
                Wanted {
                    names: wanted,
                    enters_runs,
                },
            )
        };
        let mut all = Some(ways(true))
            .filter(|it| it.len() == 1)
            .unwrap_or_else(|| ways(false));
        let names = all
            .iter()
            .rev()
            .map(Way::names)
            .max_by_key(Vec::len)
            .unwrap_or_default();
        let is_certain = all.len() == 1;
        all.retain(|way| {
            way.names().len() == names.len() && names.iter().all(|it| way.names().contains(it))
        });
        Self {
            names,
            all,
            is_certain,
        }
    }

    /// Statements that use up `term`, and make each of the names an owned value.
    pub fn take(&self) -> TokenStream {
        let names = &self.names;
        if names.is_empty() {
            return TokenStream::new();
        }
        let taking = |way: &Way| {
            let mut taken = Vec::new();
            let statements = way.take(&ident("term"), "field", &mut taken);
            let field = |name| {
                taken
                    .iter()
                    .find(|(it, _)| it == name)
                    .map(|(_, field)| field)
            };
            let values = tuple(names.iter().filter_map(field));
            quote!({ #statements #values })
        };
        let owned = tuple(names);
        if self.is_certain {
            let values = taking(&self.all[0]);
            return quote!(let #owned = #values;);
        }
        let tests = self
            .all
            .iter()
            .map(|way| way.was_taken(&ident("subject"), "field"));
        let (takes, counts) = (self.all.iter().map(taking), names.iter().map(count_clone));
        let clones = tuple(names.iter().map(|name| quote!(__fm::owned(#name))));
        quote!(let #owned = #(if #tests #takes else)* { #(#counts)* #clones };)
    }
}
