//! A field's type, as far as its spelling shows. The standard containers are opened here, so that
//! a node is found beside a value of a type that knows nothing of `Term`, as in `Vec<(Span, Expr)>`.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{GenericArgument, PathArguments, Type};

pub struct FieldType<'t> {
    ty: &'t Type,
    kind: Kind<'t>,
}

enum Kind<'t> {
    Leaf,
    Tuple(Vec<FieldType<'t>>),
    Holder(Holder, Box<FieldType<'t>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holder {
    Reference,
    /// `Box`, `Rc` or `Arc`.
    Pointer,
    Option,
    Vec,
    /// An array, a slice or a `VecDeque`.
    Sequence,
    Map,
}

/// Statements for one value of a type, or none.
type Visit<'v> = &'v dyn Fn(&Type, &TokenStream) -> Option<TokenStream>;

pub fn has_word(ty: &Type, is_wanted: &dyn Fn(&Ident) -> bool) -> bool {
    fn search(tokens: TokenStream, is_wanted: &dyn Fn(&Ident) -> bool) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Ident(word) => is_wanted(&word),
            TokenTree::Group(group) => search(group.stream(), is_wanted),
            _ => false,
        })
    }
    search(ty.to_token_stream(), is_wanted)
}

fn holder(path: &syn::Path) -> Option<(Holder, &Type)> {
    let last = path.segments.last()?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else {
        return None;
    };
    let (holder, count) = match last.ident.to_string().as_str() {
        "Box" | "Rc" | "Arc" => (Holder::Pointer, 1),
        "Option" => (Holder::Option, 1),
        "Vec" => (Holder::Vec, 1),
        "VecDeque" => (Holder::Sequence, 1),
        "HashMap" | "BTreeMap" => (Holder::Map, 2),
        _ => return None,
    };
    match arguments.args.last()? {
        GenericArgument::Type(inner) if arguments.args.len() == count => Some((holder, inner)),
        _ => None,
    }
}

impl<'t> FieldType<'t> {
    pub fn of(ty: &'t Type) -> Self {
        let holding = |(holder, inner)| Kind::Holder(holder, Box::new(Self::of(inner)));
        let kind = match ty {
            Type::Group(it) => return Self::of(&it.elem),
            Type::Paren(it) => return Self::of(&it.elem),
            Type::Tuple(it) => Kind::Tuple(it.elems.iter().map(Self::of).collect()),
            Type::Reference(it) => holding((Holder::Reference, &it.elem)),
            Type::Array(it) => holding((Holder::Sequence, &it.elem)),
            Type::Slice(it) => holding((Holder::Sequence, &it.elem)),
            Type::Path(it) => holder(&it.path).map_or(Kind::Leaf, holding),
            _ => Kind::Leaf,
        };
        Self { ty, kind }
    }

    pub fn leaves(&self) -> Vec<&'t Type> {
        match &self.kind {
            Kind::Leaf => vec![self.ty],
            Kind::Tuple(all) => all.iter().flat_map(Self::leaves).collect(),
            Kind::Holder(_, inner) => inner.leaves(),
        }
    }

    /// `visit` for a reference to each leaf in `value`, last first. With `has_walker`, a `Vec` of
    /// known parts goes to the walker whole.
    pub fn each_leaf(&self, value: &TokenStream, visit: Visit, has_walker: bool) -> TokenStream {
        let (holder, inner) = match &self.kind {
            Kind::Leaf => return visit(self.ty, value).unwrap_or_default(),
            Kind::Tuple(all) => {
                let member = |(index, one): (usize, &Self)| {
                    let index = syn::Index::from(index);
                    one.each_leaf(&quote!((&#value.#index)), visit, has_walker)
                };
                return all.iter().enumerate().rev().map(member).collect();
            }
            Kind::Holder(holder, inner) => (*holder, inner),
        };
        if let Holder::Reference | Holder::Pointer = holder {
            return inner.each_leaf(&quote!((&**#value)), visit, has_walker);
        }
        let body = inner.each_leaf(&quote!(__inner), visit, has_walker);
        let each = quote!(for __inner in #value.iter().rev() { #body });
        match holder {
            _ if body.is_empty() => body,
            Holder::Option => {
                quote!(if let ::core::option::Option::Some(__inner) = #value { #body })
            }
            Holder::Map => quote!(for __inner in __last_first(#value.values()) { #body }),
            Holder::Vec if has_walker => {
                quote!(if !(&&__Field(#value)).__walk_whole(__walker) { #each })
            }
            _ => each,
        }
    }

    /// Whether it is copied part by part: a tuple, or a container that holds one.
    fn is_opened(&self) -> bool {
        match &self.kind {
            Kind::Tuple(_) => true,
            Kind::Holder(Holder::Pointer | Holder::Option | Holder::Vec, inner) => {
                inner.is_opened()
            }
            Kind::Leaf | Kind::Holder(..) => false,
        }
    }

    /// A copy of `value`, of the parts that `copy` gives.
    pub fn rebuilt(
        &self,
        value: &TokenStream,
        copy: &dyn Fn(&Type, &TokenStream) -> TokenStream,
    ) -> TokenStream {
        match &self.kind {
            Kind::Tuple(all) => {
                let members = all.iter().enumerate().map(|(index, one)| {
                    let index = syn::Index::from(index);
                    one.rebuilt(&quote!((&#value.#index)), copy)
                });
                quote!((#(#members,)*))
            }
            Kind::Holder(Holder::Pointer, inner) if self.is_opened() => {
                let (ty, inner) = (self.ty, inner.rebuilt(&quote!((&**#value)), copy));
                quote!(<#ty>::new(#inner))
            }
            Kind::Holder(holder, inner) if self.is_opened() => {
                let inner = inner.rebuilt(&quote!(__inner), copy);
                let each = quote!(|__inner| ::core::result::Result::<_, __M::Error>::Ok(#inner));
                if *holder == Holder::Option {
                    quote!(#value.as_ref().map(#each).transpose()?)
                } else {
                    quote!(#value.iter().map(#each).collect::<::core::result::Result<_, _>>()?)
                }
            }
            _ => copy(self.ty, value),
        }
    }
}
