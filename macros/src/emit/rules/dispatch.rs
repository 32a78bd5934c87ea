//! The methods of `Rules`, and the set's operators.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::passing::Passing;
use super::{Emitter, stem};
use crate::emit::formats::{Lists, atom};
use crate::emit::ident;
use crate::emit::search::variable;
use crate::plan::rules::{Terms, arguments};
use crate::tree::Atom;

impl Emitter<'_> {
    pub(super) fn trait_methods(&self) -> TokenStream {
        let (this, dispatch) = (&self.this, self.dispatch());
        let labels = self.set.rules.iter().map(|rule| &rule.label);
        let (is_pure_at, is_associative) = (self.is_pure_at(), self.is_associative());
        quote! {
            fn rewrite(&#this, term: &__fm::Value, run: __fm::Rewriter<'_>) -> __fm::Rewritten<__fm::Option<__fm::Value>> {
                #dispatch
            }
            fn label(&#this, rule: __fm::RuleId) -> __fm::String {
                __fm::label(&[#(#labels),*], rule)
            }
            #is_pure_at
            #is_associative
        }
    }

    fn dispatch(&self) -> TokenStream {
        let this = &self.this;
        let whole = |group: usize| {
            let name = self.name(group);
            quote!(#this.#name(run, term))
        };
        if let Some(all) = self.group(&Terms::All) {
            return whole(all);
        }
        let atoms = (self.group(&Terms::Atoms)).map_or(quote!(__fm::Ok(__fm::None)), whole);
        let heads = self.heads.iter().map(|(head, groups)| {
            let body = if let Terms::Headed(_) = self.groups[groups[0]].terms {
                let call = whole(groups[0]);
                quote!(return #call;)
            } else {
                let calls = groups.iter().map(|&group| self.call_with_arguments(group));
                quote!(#(#calls)* return __fm::Ok(run.leave(term));)
            };
            quote!(if __fm::is_symbol(head, #head) { #body })
        });
        quote! {
            let __fm::Some((head, arguments)) = term.as_pair() else { return #atoms };
            #(#heads)*
            __fm::Ok(__fm::None)
        }
    }

    fn call_with_arguments(&self, group: usize) -> TokenStream {
        let (this, name, passing) = (&self.this, self.name(group), &self.passing[group]);
        let items: Vec<_> = arguments(passing.len()).into_iter().map(variable).collect();
        let pass = |(item, passing): (&Ident, &Passing)| passing.of_reference(quote!(#item));
        let passed = items.iter().zip(passing).map(pass);
        quote!(if let __fm::Some([#(#items),*]) = __fm::arguments(arguments) {
            return #this.#name(run, #(#passed),*).map(__fm::Some);
        })
    }

    fn is_pure_at(&self) -> Option<TokenStream> {
        let (effects, this) = (&self.effects, &self.this);
        let heads = effects.on_heads.iter();
        let (term, test) = match effects {
            _ if effects.on_any_term => return None,
            _ if effects.is_empty() => (quote!(_), quote!(true)),
            _ => {
                let is_list = effects.on_atoms.then(|| quote!(term.is_pair() &&));
                (
                    quote!(term),
                    quote!(#is_list !__fm::has_head(term, &[#(#heads),*])),
                )
            }
        };
        Some(quote!(fn __is_pure_at(&#this, #term: &__fm::Value) -> bool { #test }))
    }

    fn is_associative(&self) -> Option<TokenStream> {
        let (this, operators) = (&self.this, self.set.operators.iter());
        let heads: Vec<_> = (operators.filter(|it| it.is_associative).map(|it| &it.head)).collect();
        (!heads.is_empty()).then(|| {
            quote!(fn __is_associative(&#this, head: &__fm::Value) -> bool {
                #(__fm::is_symbol(head, #heads))||*
            })
        })
    }

    /// An expression for the laws of `head`, if it has any.
    pub(super) fn operator(&self, head: &str) -> Option<TokenStream> {
        let index = self.set.operators.iter().position(|it| it.head == head)?;
        let name = self.operator_name(index);
        Some(quote!(Self::#name()))
    }

    fn operator_name(&self, index: usize) -> Ident {
        let stem = stem(&self.set.operators[index].head);
        ident(format_args!("__operator{index}_{stem}"))
    }

    pub(super) fn operator_function(&self, index: usize) -> TokenStream {
        let (name, operator) = (self.operator_name(index), &self.set.operators[index]);
        let head = atom(&Atom::Symbol(operator.head.clone()));
        let associative = operator.is_associative.then(|| quote!(.associative()));
        let commutative = operator.is_commutative.then(|| quote!(.commutative()));
        let identity = (operator.identity.iter()).map(|it| Lists::plain(&[]).value(it));
        quote! {
            fn #name() -> __fm::Operator {
                __fm::Operator::new(#head) #associative #commutative #(.identity(#identity))*
            }
        }
    }
}
