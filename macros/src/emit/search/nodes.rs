//! The steps into a typed value: Rust patterns behind pointers and ids, keys and extractors.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::Search;
use super::ops::Form;
use crate::emit::{atomic, here, ident};
use crate::plan::operand::{Role, Var};
use crate::tree::code::Code;
use crate::tree::levels::Level;
use crate::tree::{Access, Against, Sight, Target, Template, is_untyped_closure};

/// `item` at the user's place, so that a type error in it points there.
fn placed(item: &Ident, span: Span) -> Ident {
    let mut placed = item.clone();
    placed.set_span(item.span().located_at(span));
    placed
}

/// `item`, seen as whatever type the code around it asks for.
pub fn viewed(item: &Ident, sight: &Sight, span: Span) -> TokenStream {
    let item = placed(item, span);
    match sight {
        Sight::Arena(arena) => quote_spanned!(here(span)=> __fm::view_in(#item, #arena)),
        Sight::Coercion | Sight::Pointers => quote_spanned!(here(span)=> __fm::view(#item)),
    }
}

/// A reference to `item` as the type of `witness`.
pub fn pointee(item: &Ident, witness: &TokenStream, template: &Template) -> TokenStream {
    let span = Template::span_of(witness);
    match &template.sight {
        _ if template.is_exact => quote!(#item),
        Sight::Coercion => {
            let item = placed(item, span);
            quote!(__fm::pointee!(#item, #witness))
        }
        Sight::Pointers if matches!(Level::of(witness), Level::Fields(it) if it.path.is_empty()) => {
            let item = placed(item, span);
            quote_spanned!(here(span)=> __fm::view_tuple(#item))
        }
        sight => viewed(item, sight, span),
    }
}

/// What to match `pattern` against, unless it must meet `item` as it stands.
fn scrutinee(item: &Ident, pattern: &TokenStream, template: &Template) -> Option<TokenStream> {
    let levels = match Level::of(pattern) {
        Level::Either(all) => all.iter().map(Level::of).collect(),
        level => vec![level],
    };
    let has = |test: fn(&Level) -> bool| levels.iter().any(test);
    let span = Template::span_of(pattern);
    let blamed = placed(item, span);
    let value = match (&template.sight, &levels[..]) {
        _ if has(|it| matches!(it, Level::Native)) => return None,
        _ if has(|it| matches!(it, Level::Bytes)) => quote_spanned!(here(span)=> &#blamed[..]),
        (Sight::Coercion, _) if has(|it| matches!(it, Level::Str)) => {
            quote!(__fm::as_str(__fm::maybe_str(#blamed).entry()))
        }
        (sight, _) if has(|it| matches!(it, Level::Str)) => viewed(item, sight, span),
        // The commonest case needs no witness, which takes time to write.
        (sight @ (Sight::Pointers | Sight::Arena(_)), [Level::Fields(fields)])
            if !template.is_exact && !fields.path.is_empty() =>
        {
            viewed(item, sight, span)
        }
        _ => pointee(item, &Level::witness(pattern)?, template),
    };
    // A constant sees through no reference.
    let is_text = has(|it| matches!(it, Level::Str | Level::Bytes));
    Some(if has(|it| matches!(it, Level::Path)) && !is_text {
        quote!(*#value)
    } else {
        value
    })
}

/// The outer level of a pattern with no holes, and the tests of the levels inside it.
pub fn outer_level(
    pattern: &TokenStream,
    template: &Template,
    stem: &str,
) -> (TokenStream, Vec<TokenStream>) {
    let Level::Fields(fields) = Level::of(pattern) else {
        return (pattern.clone(), Vec::new());
    };
    let inner = Template {
        is_exact: false,
        against: Against::Slice,
        ..template.clone()
    };
    let mut tests = Vec::new();
    let outer = fields.with(|field| {
        let is_in_slice = template.sight == Sight::Coercion;
        if Level::of(field).is_inline() || (is_in_slice && fields.matches_in_place(field)) {
            return field.clone();
        }
        let name = match tests.len() {
            0 => ident(stem),
            count => ident(format_args!("{stem}_{count}")),
        };
        tests.push(test(&name, field, &inner, true));
        quote!(#name)
    });
    (outer, tests)
}

/// Whether `item` matches a pattern with no holes.
fn test(item: &Ident, pattern: &TokenStream, template: &Template, is_sized: bool) -> TokenStream {
    let level = Level::of(pattern);
    if let Level::Either(all) = &level
        && !level.is_flat()
    {
        let each = all.iter().map(|one| test(item, one, template, is_sized));
        return quote!((#(#each)||*));
    }
    let (outer, tests) = match level {
        Level::Fields(_) => outer_level(pattern, template, "field"),
        _ => (pattern.clone(), Vec::new()),
    };
    let (outer, value) = against(item, outer, template, is_sized);
    let guard = (!tests.is_empty()).then(|| quote!(if #(#tests)&&*));
    quote!(__fm::matches!(#value, #outer #guard))
}

/// One level of a pattern, and what to match it against.
fn against(
    item: &Ident,
    pattern: TokenStream,
    template: &Template,
    is_sized: bool,
) -> (TokenStream, TokenStream) {
    match (scrutinee(item, &pattern, template), template.against) {
        (Some(value), _) => (pattern, value),
        (None, Against::Slice) if is_sized => (quote!([#pattern]), quote!(__fm::from_ref(#item))),
        (None, Against::Element) => (pattern, quote!(*#item)),
        (None, Against::Slice | Against::Reference) => (pattern, quote!(#item)),
    }
}

/// A reference to the value of `code`, which may be one already.
fn reference(code: &TokenStream, span: Span) -> TokenStream {
    let value = atomic(code, span);
    quote_spanned!(here(span)=> #value.node_pattern_subject())
}

/// The nodes at and below `root`.
pub fn nodes_below(root: &Ident, target: &Target, sight: &Sight, span: Span) -> TokenStream {
    let (root, span) = (placed(root, span), here(span));
    let (witness, nodes) = match target {
        Target::Of(pattern) => (
            quote!(__fm::pattern_type!(#pattern)),
            quote_spanned!(span=> pre_order),
        ),
        Target::Inferred => (quote!(__fm::None), quote_spanned!(span=> pre_order)),
        Target::Own => (quote!(__fm::None), quote_spanned!(span=> own_pre_order)),
    };
    if let Sight::Arena(arena) = sight {
        quote_spanned!(span=> __fm::nodes_in(#root, #arena, #witness).#nodes())
    } else {
        quote_spanned!(span=> __fm::nodes(#root, #witness).#nodes())
    }
}

impl Search<'_> {
    /// The pattern of `template`, with a name in each hole, or `_` if nothing reads it.
    pub(super) fn filled(&self, template: &Template, holes: &[Var]) -> TokenStream {
        let needs_names = template.text.contains("ref ") || template.text.contains('@');
        let hole = |&hole: &_| {
            let is_named = needs_names || self.read.contains(&hole);
            TokenTree::from(if is_named { self.var(hole) } else { ident("_") })
        };
        Template::fill(
            template.tokens.clone(),
            &holes.iter().map(hole).collect::<Vec<_>>(),
        )
    }

    pub(super) fn destructure(
        &self,
        item: Var,
        template: &Template,
        holes: &[Var],
        span: Span,
    ) -> Form {
        let (is_sized, item) = (item.role != Role::Pointee, self.var(item));
        match (&template.access, &template.sight) {
            (Access::Pointee, sight) => return Form::Always(viewed(&item, sight, span)),
            (Access::Entry, Sight::Arena(arena)) => {
                return Form::Always(
                    quote!({ use __fm::IsId as _; __fm::lookup(#item, #arena).entry() }),
                );
            }
            (Access::Borrow, _) => {
                let value = reference(&quote!(#item), span);
                return Form::Always(quote!({ use __fm::NodeSubject as _; #value }));
            }
            _ if holes.is_empty() => {
                return Form::Holds(test(&item, &template.tokens, template, is_sized));
            }
            _ => {}
        }
        let (pattern, value) = against(&item, self.filled(template, holes), template, is_sized);
        Form::Matches(pattern, value)
    }

    pub(super) fn nodes(&self, root: Var, template: &Template, number: Var) -> TokenStream {
        let Access::Deep(target) = &template.access else {
            return TokenStream::new();
        };
        let span = Template::span_of(&template.tokens);
        let nodes = nodes_below(&self.var(root), target, &template.sight, span);
        let numbered = self.read.contains(&number).then(|| quote!(.enumerate()));
        quote!(#nodes #numbered)
    }

    pub(super) fn value_at(&self, item: Var, key: &Code) -> Form {
        let (item, tokens, span) = (
            placed(&self.var(item), key.span),
            &key.tokens,
            here(key.span),
        );
        Form::Maybe(if matches!(Level::of(tokens), Level::Str) {
            quote_spanned!(span=> __fm::field(#item, #tokens))
        } else {
            let key = reference(tokens, key.span);
            quote_spanned!(span=> ({ use __fm::NodeSubject as _; __fm::field(#item, #key) }))
        })
    }

    pub(super) fn extract(&self, item: Var, extractor: &Code, template: &Template) -> Form {
        let (item, function) = (placed(&self.var(item), extractor.span), &extractor.tokens);
        let is_path = (function.clone().into_iter()).all(|it| match it {
            TokenTree::Punct(punct) => ":<>,".contains(punct.as_char()),
            other => matches!(other, TokenTree::Ident(_)),
        });
        // A plain call sees through pointers by itself, and takes a generic function.
        let sees = is_path && !matches!(template.sight, Sight::Arena(_));
        let value = if sees || template.is_exact || is_untyped_closure(extractor) {
            quote!(#item)
        } else {
            viewed(&item, &template.sight, extractor.span)
        };
        Form::Maybe(if is_path {
            quote_spanned!(here(extractor.span)=> #function(#value))
        } else {
            quote_spanned!(here(extractor.span)=> __fm::via(#value, #function))
        })
    }
}
