//! `#[derive(Term)]`: how to walk a type's fields, and how to copy it with its nodes changed.
//! `runtime/src/node/term` has the traits, and says why there are so many.

mod field_type;

use std::collections::BTreeMap;

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, Error, Fields, GenericParam, Generics, Item, Member, Result, Type};

use field_type::{FieldType, has_word};

struct Derived {
    visibility: syn::Visibility,
    name: Ident,
    generics: Generics,
    variants: Vec<Variant>,
}

struct Variant {
    path: TokenStream,
    fields: Vec<Field>,
}

impl Variant {
    fn pattern(&self) -> TokenStream {
        let (path, members) = (&self.path, self.fields.iter().map(|it| &it.member));
        let variables = self.fields.iter().map(|it| &it.variable);
        quote!(#path { #(#members: ref #variables),* })
    }
}

struct Field {
    member: Member,
    variable: Ident,
    ty: Type,
    is_skipped: bool,
}

pub fn derive(input: TokenStream) -> Result<TokenStream> {
    let (attributes, visibility, name, generics, variants) = match syn::parse2(input)? {
        Item::Struct(it) => {
            let only = variant(quote!(Self), it.fields)?;
            (it.attrs, it.vis, it.ident, it.generics, vec![only])
        }
        Item::Enum(it) => {
            let each = it.variants.into_iter().map(|it| {
                let name = it.ident;
                variant(quote!(Self::#name), it.fields)
            });
            (
                it.attrs,
                it.vis,
                it.ident,
                it.generics,
                each.collect::<Result<_>>()?,
            )
        }
        _ => {
            let message = "`Term` is derived for an enum or a struct";
            return Err(Error::new(Span::call_site(), message));
        }
    };
    let library = library(&attributes)?;
    let derived = Derived {
        visibility,
        name,
        generics,
        variants,
    };
    let (own, shared) = (derived.unbounded(), derived.with_one_lifetime());
    Ok(quote!(const _: () = { use #library::__private::derived::*; #own #shared };))
}

fn options(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|it| it.path().is_ident("term"))
}

fn library(attributes: &[Attribute]) -> Result<TokenStream> {
    let mut path = quote!(::flipmatch);
    for attribute in options(attributes) {
        attribute.parse_nested_meta(|option| {
            if !option.path.is_ident("crate") {
                return Err(option.error("expected `#[term(crate = path)]`"));
            }
            path = option.value()?.parse::<syn::Path>()?.into_token_stream();
            Ok(())
        })?;
    }
    Ok(path)
}

fn variant(path: TokenStream, fields: Fields) -> Result<Variant> {
    let field = |(index, field): (usize, syn::Field)| {
        let mut is_skipped = false;
        for attribute in options(&field.attrs) {
            attribute.parse_nested_meta(|option| {
                is_skipped = option.path.is_ident("skip");
                (is_skipped.then_some(())).ok_or_else(|| option.error("expected `#[term(skip)]`"))
            })?;
        }
        Ok(Field {
            member: field.ident.map_or(index.into(), Member::Named),
            variable: format_ident!("__field{index}"),
            ty: field.ty,
            is_skipped,
        })
    };
    let fields = fields.into_iter().enumerate().map(field);
    Ok(Variant {
        path,
        fields: fields.collect::<Result<_>>()?,
    })
}

/// `tokens` with each of `lifetimes` made `'__tree`.
fn one_lifetime(tokens: TokenStream, lifetimes: &[&Ident]) -> TokenStream {
    let mut follows_tick = false;
    let each = |token: TokenTree| {
        let is_tick = matches!(&token, TokenTree::Punct(it) if it.as_char() == '\'');
        match (std::mem::replace(&mut follows_tick, is_tick), token) {
            (true, TokenTree::Ident(name)) if lifetimes.contains(&&name) => {
                Ident::new("__tree", Span::call_site()).into()
            }
            (_, TokenTree::Group(group)) => {
                let inside = one_lifetime(group.stream(), lifetimes);
                let mut changed = Group::new(group.delimiter(), inside);
                changed.set_span(group.span());
                TokenTree::from(changed)
            }
            (_, token) => token,
        }
    };
    tokens.into_iter().map(each).collect()
}

impl Derived {
    fn types(&self) -> Vec<&Ident> {
        self.generics.type_params().map(|it| &it.ident).collect()
    }

    fn lifetimes(&self) -> Vec<&Ident> {
        let all = self.generics.lifetimes();
        all.map(|it| &it.lifetime.ident).collect()
    }

    fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|it| &it.fields)
    }

    /// A `match` on `self`, with every field bound.
    fn each_variant(&self, body: impl Fn(&Variant) -> TokenStream) -> TokenStream {
        let arms = self.variants.iter().map(|variant| {
            let (pattern, body) = (variant.pattern(), body(variant));
            quote!(#pattern => { #body })
        });
        quote!(match *self { #(#arms)* })
    }

    /// `visit` for each field that is not skipped, last first. Variants with the same fields share
    /// an arm, so that a walk takes a branch or two where it would take a jump that is hard to guess.
    fn each_field(&self, visit: impl Fn(&FieldType, &TokenStream) -> TokenStream) -> TokenStream {
        let mut alike = BTreeMap::<_, Vec<&Variant>>::new();
        for variant in &self.variants {
            let field = |it: &Field| (it.ty.to_token_stream().to_string(), it.is_skipped);
            let fields: Vec<_> = variant.fields.iter().map(field).collect();
            alike.entry(fields).or_default().push(variant);
        }
        let arms = alike.values().map(|variants| {
            let patterns = variants.iter().map(|it| it.pattern());
            let fields = variants[0].fields.iter().rev().filter(|it| !it.is_skipped);
            let visits =
                fields.map(|it| visit(&FieldType::of(&it.ty), &it.variable.to_token_stream()));
            quote!(#(#patterns)|* => { #(#visits)* })
        });
        quote!(match *self { #(#arms)* })
    }

    /// The impls that ask nothing of the type's parameters.
    fn unbounded(&self) -> TokenStream {
        let (name, types) = (&self.name, self.types());
        let (generics, arguments, bounds) = self.generics.split_for_impl();
        let own = quote!(#name #arguments).to_string();
        let is_own = |ty: &Type| ["Self", &own].contains(&&*ty.to_token_stream().to_string());
        let holds_no_node = |ty: &Type| {
            let text = ty.to_token_stream().to_string();
            let is_parameter = types.iter().any(|&it| *it == text);
            let is_marker = text.contains("PhantomData");
            is_parameter || is_marker || !has_word(ty, &|it| types.contains(&it) || it == "Self")
        };
        let mut leaves = (self.fields().filter(|it| !it.is_skipped))
            .flat_map(|field| FieldType::of(&field.ty).leaves());
        let is_recursive = !types.is_empty() && leaves.all(|it| is_own(it) || holds_no_node(it));
        let recursive = is_recursive.then(|| {
            let push = |ty: &Type, value: &TokenStream| is_own(ty).then(|| quote!(__push(#value);));
            let body = self.each_field(|field_type, value| field_type.each_leaf(value, &push, false));
            quote! {
                #[automatically_derived]
                impl #generics __Recursive for #name #arguments #bounds {
                    #[inline]
                    fn push_children<'__t>(&'__t self, __push: &mut impl ::core::ops::FnMut(&'__t Self)) { #body }
                }
            }
        });
        quote! {
            #[automatically_derived]
            impl #generics __Term for #name #arguments #bounds {
                type Parameters = (#(::core::marker::PhantomData<#types>,)*);
            }
            #recursive
        }
    }

    /// Walks one value whose type the derive cannot see into.
    fn walk_leaf(&self, ty: &Type, value: &TokenStream) -> TokenStream {
        let parameters = [self.types(), self.lifetimes()].concat();
        let walk = quote!((&&&&&&__Field(#value)).__walk(__walker););
        if !parameters.is_empty() && has_word(ty, &|it| parameters.contains(&it) || it == "Self") {
            return walk;
        }
        quote!(if !(&&&__Field(#value)).__follow_ids(__walker) { #walk })
    }

    fn walk(&self, field_type: &FieldType, value: &TokenStream) -> TokenStream {
        field_type.each_leaf(value, &|ty, value| Some(self.walk_leaf(ty, value)), true)
    }

    fn rebuilt(&self, variant: &Variant) -> TokenStream {
        let leaf = |ty: &Type, value: &TokenStream| {
            let walk = self.walk(&FieldType::of(ty), value);
            // A node of a longer lifetime than the tree's cannot take the place of one of the tree.
            let text = ty
                .to_token_stream()
                .to_string()
                .replace("Cow < 'static", "");
            let field = if text.contains("< 'static") {
                quote!(__Field(#value))
            } else {
                quote!((&&__Field(#value)))
            };
            quote!(#field.__copy(__mapper, |__walker| { #walk })?)
        };
        let (path, members) = (&variant.path, variant.fields.iter().map(|it| &it.member));
        let copies = variant.fields.iter().map(|field| {
            let value = field.variable.to_token_stream();
            if field.is_skipped {
                quote!(__Field(#value).__copy(__mapper, |_| {})?)
            } else {
                FieldType::of(&field.ty).rebuilt(&value, &leaf)
            }
        });
        quote!(::core::result::Result::Ok(#path { #(#members: #copies),* }))
    }

    /// The impls for trees of several types, all of whose lifetimes are taken as one.
    fn with_one_lifetime(&self) -> TokenStream {
        let (name, types, visibility) = (&self.name, self.types(), &self.visibility);
        let (_, arguments, _) = self.generics.split_for_impl();
        let parameters = self.generics.params.iter().filter_map(|it| match it {
            GenericParam::Lifetime(_) => None,
            GenericParam::Type(syn::TypeParam { ident, bounds, .. }) => {
                Some(quote!(#ident: #bounds))
            }
            GenericParam::Const(syn::ConstParam { ident, ty, .. }) => {
                Some(quote!(const #ident: #ty))
            }
        });
        let generics = quote!('__tree, #(#parameters,)*);
        let bounds = (self.generics.where_clause.iter()).flat_map(|it| &it.predicates);
        // A field such as `&'a T` implies it, which these impls cannot see.
        let outliving = types.iter().filter(|_| !self.lifetimes().is_empty());
        let bounds = quote!(#(#outliving: '__tree,)* #(#bounds,)*);
        let names: Vec<_> = types.iter().map(|it| format_ident!("__{it}")).collect();
        let (constants, constant_types): (Vec<_>, Vec<_>) =
            (self.generics.const_params().map(|it| (&it.ident, &it.ty))).unzip();
        let follow = (self.generics.params.is_empty()).then(|| {
            quote!(if __walker.follow(self) {
                return;
            })
        });
        let walk = self.each_field(|field_type, value| self.walk(field_type, value));
        let copy = self.each_variant(|variant| self.rebuilt(variant));
        let part = quote!(#(#types: __Part<'__tree>,)* #bounds);
        let rebuild = quote!(#(#types: __Rebuild<'__tree> + ::core::clone::Clone,)* #part);
        let result = quote!(::core::result::Result<Self, __M::Error>);
        let items = quote! {
            #visibility struct __Named<__Types, #(const #constants: #constant_types),*>(::core::marker::PhantomData<__Types>);
            #[automatically_derived]
            impl<#generics #(#names: __Name<'__tree, Of = #types>),*> __Name<'__tree> for __Named<(#(#names,)*), #(#constants),*> where #bounds {
                type Of = #name #arguments;
            }
            #[automatically_derived]
            impl<#generics> __Part<'__tree> for #name #arguments where #part {
                type Name = __Named<(#(<#types as __Part<'__tree>>::Name,)*), #(#constants),*>;
                type Outermost = Self;
                #[inline]
                fn push<'__t>(&'__t self, __walker: &mut impl __Walker<'__t, '__tree>) { #follow __walker.node(self); }
            }
            #[automatically_derived]
            impl<#generics> __Node<'__tree> for #name #arguments where #part {
                #[inline]
                fn push_fields<'__t>(&'__t self, __walker: &mut impl __Walker<'__t, '__tree>) { #walk }
            }
            #[automatically_derived]
            impl<#generics> __Rebuild<'__tree> for #name #arguments where #rebuild {
                #[inline]
                fn rebuilt<__M: __Mapper<'__tree>>(&self, __mapper: &mut __M) -> #result { __mapper.node(self) }
            }
            #[automatically_derived]
            impl<#generics> __RebuildFields<'__tree> for #name #arguments where #rebuild {
                #[inline]
                fn with_fields<__M: __Mapper<'__tree>>(&self, __mapper: &mut __M) -> #result { #copy }
            }
        };
        one_lifetime(items, &self.lifetimes())
    }
}
