//! Typed formats: Rust expressions whose constructors have each field fitted to its type.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::Parser as _;
use syn::punctuated::Punctuated;

use super::here;
use crate::parse::cursor::{Cursor, Tokens, is_punct, is_word, starts_with};
use crate::plan::operand::Named;

/// Methods whose result takes its type from the place where it goes, so it has none to be fitted.
const INFERRED: [&str; 8] = [
    "into", "try_into", "collect", "parse", "default", "sum", "product", "as_ref",
];

/// Which values a format fits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fitting {
    All,
    /// Names of the match, strings, nodes and `[ … ]` of those. In a slice format any other
    /// expression may rely on being coerced to its field, which no function can pass on.
    Parts,
}

#[derive(Clone, Copy)]
pub struct Builder<'b> {
    pub names: &'b [Named],
    pub fitting: Fitting,
}

/// What an expression is to a format.
pub enum Written {
    Node(Vec<TokenTree>, Group),
    Elements(Group),
    Name(Ident),
    Str,
    Other,
}

/// The expressions or fields in a group. Only Rust's parser can tell a comma inside `<…>` or `|…|`.
pub fn separated(group: &Group) -> Option<Vec<TokenStream>> {
    let inside = Tokens::of(group);
    let has = |wanted: char| inside.cursor().rest.iter().any(|it| is_punct(it, wanted));
    if has(';') {
        return None;
    }
    if !has('<') && !has('|') {
        return Some(
            inside
                .cursor()
                .separated(",")
                .iter()
                .map(Cursor::stream)
                .collect(),
        );
    }
    let each = |input: syn::parse::ParseStream| {
        if group.delimiter() == Delimiter::Brace && !input.peek(syn::Token![..]) {
            input
                .parse::<syn::FieldValue>()
                .map(ToTokens::into_token_stream)
        } else {
            input.parse::<syn::Expr>().map(ToTokens::into_token_stream)
        }
    };
    let all = |input: syn::parse::ParseStream| {
        let mut all = Punctuated::<TokenStream, syn::Token![,]>::new();
        while !input.is_empty() {
            all.push(each(input)?);
            input.parse::<Option<syn::Token![,]>>()?;
        }
        Ok(all.into_iter().collect())
    };
    all.parse2(group.stream()).ok()
}

pub fn is_constructor(path: &[TokenTree]) -> bool {
    let mut depth = 0_usize;
    let mut outside = path.iter().filter(|token| {
        let was_outside = depth == 0;
        depth = (depth + usize::from(is_punct(token, '<')))
            .saturating_sub(usize::from(is_punct(token, '>')));
        was_outside && depth == 0
    });
    let mut last = None;
    let is_path = outside.all(|token| {
        if let TokenTree::Ident(word) = token {
            last.replace((word, false))
                .is_none_or(|(_, is_ended)| is_ended)
        } else {
            last = last.map(|(word, _)| (word, true));
            is_punct(token, ':')
        }
    });
    is_path
        && depth == 0
        && last.is_some_and(|(word, _)| word.to_string().starts_with(char::is_uppercase))
}

fn is_inferred(tokens: &[TokenTree]) -> bool {
    match tokens {
        [front @ .., last] if is_punct(last, '?') => is_inferred(front),
        [front @ .., _, name, TokenTree::Group(_)]
            if is_word(name, "unwrap") || is_word(name, "expect") =>
        {
            is_inferred(front)
        }
        [.., name, TokenTree::Group(_)] => INFERRED.iter().any(|it| is_word(name, it)),
        _ => false,
    }
}

pub fn span_of(tokens: &TokenStream) -> Span {
    here(
        tokens
            .clone()
            .into_iter()
            .next()
            .map_or_else(Span::call_site, |it| it.span()),
    )
}

fn regrouped(group: &Group, all: &[TokenStream]) -> Group {
    let mut new = Group::new(group.delimiter(), quote!(#(#all),*));
    new.set_span(group.span());
    new
}

/// `None`, as an `Option` of the type that a constructor makes.
fn shape(path: &[TokenTree], fields: &Group) -> TokenStream {
    let node = if fields.delimiter() == Delimiter::Brace {
        quote!(match __fm::impossible() { node @ #(#path)* { .. } => node, _ => __fm::impossible() })
    } else {
        let all = separated(fields).unwrap_or_default();
        let unknown = vec![quote!(__fm::impossible()); all.len()];
        let fields = regrouped(fields, &unknown);
        quote!(#(#path)* #fields)
    };
    quote!(if __fm::never() { __fm::Some(#node) } else { __fm::None })
}

impl Builder<'_> {
    pub fn written(self, tokens: &TokenStream) -> Written {
        match &Vec::from_iter(tokens.clone())[..] {
            [TokenTree::Ident(name)] if self.names.iter().any(|it| it.name == *name) => {
                Written::Name(name.clone())
            }
            [TokenTree::Literal(it)] if it.to_string().starts_with(['"', 'r']) => Written::Str,
            [TokenTree::Group(it)] if it.delimiter() == Delimiter::Bracket => {
                Written::Elements(it.clone())
            }
            [path @ .., TokenTree::Group(it)]
                if it.delimiter() != Delimiter::Bracket && is_constructor(path) =>
            {
                Written::Node(path.to_vec(), it.clone())
            }
            _ => Written::Other,
        }
    }

    /// Whether a name is a value that the format owns, and so must not use up.
    fn is_owned(self, name: &Ident) -> bool {
        let named = self.names.iter().find(|it| it.name == *name);
        self.fitting == Fitting::All && named.is_some_and(|it| it.extent.is_none())
    }

    /// `tokens` as a value of the type that they have.
    pub fn value(self, tokens: &TokenStream) -> TokenStream {
        self.value_in(tokens, span_of(tokens))
    }

    /// `format` is where the whole format starts.
    fn value_in(self, tokens: &TokenStream, format: Span) -> TokenStream {
        match self.written(tokens) {
            Written::Node(path, group) => {
                let Some(all) = separated(&group) else {
                    return tokens.clone();
                };
                let field = |it: &TokenStream| match group.delimiter() {
                    Delimiter::Brace => self.named_field(it, format),
                    _ => self.fitted_in(it, format),
                };
                let fields = regrouped(&group, &all.iter().map(field).collect::<Vec<_>>());
                quote!(#(#path)* #fields)
            }
            Written::Name(name) if self.is_owned(&name) => quote_spanned!(span_of(tokens)=> &#name),
            _ => tokens.clone(),
        }
    }

    fn named_field(self, field: &TokenStream, format: Span) -> TokenStream {
        let (name, value) = match &Vec::from_iter(field.clone())[..] {
            [name @ TokenTree::Ident(_)] => (name.clone(), field.clone()),
            [name, colon, value @ ..] if is_punct(colon, ':') => (name.clone(), quote!(#(#value)*)),
            [_, _, base @ ..]
                if self.fitting == Fitting::All && field.to_string().starts_with("..") =>
            {
                let base = self.fitted_in(&quote!(#(#base)*), format);
                return quote!(..#base);
            }
            _ => return field.clone(),
        };
        let value = self.fitted_in(&value, format);
        if value.to_string() == name.to_string() {
            return field.clone();
        }
        quote!(#name: #value)
    }

    /// `tokens` as a value of the type that the code around them asks for.
    pub fn fitted(self, tokens: &TokenStream) -> TokenStream {
        self.fitted_in(tokens, span_of(tokens))
    }

    fn fitted_in(self, tokens: &TokenStream, format: Span) -> TokenStream {
        let (span, value) = (span_of(tokens), self.value_in(tokens, format));
        let cloning = quote_spanned!(format=> __fm::Cloning);
        let is_standard = |name| ["Some", "Ok", "Err"].iter().any(|it| is_word(name, it));
        match (self.written(tokens), self.fitting) {
            (Written::Elements(group), _) => self.elements(&group, format).unwrap_or(value),
            // These are generic, and hand the type that is asked for on to their field.
            (Written::Node(path, _), Fitting::Parts) if path.last().is_some_and(is_standard) => {
                value
            }
            (Written::Node(path, group), Fitting::Parts) if self.may_be_coerced(tokens) => {
                let shape = shape(&path, &group);
                quote_spanned!(span=> __fm::fit_node(__fm::None, #shape, #value))
            }
            (Written::Node(..), _) | (Written::Str, Fitting::All) => {
                quote_spanned!(span=> __fm::fit(#value))
            }
            (Written::Name(_) | Written::Str, Fitting::Parts) => {
                quote_spanned!(span=> match __fm::slot(&#value) {
                    slot if __fm::never() => slot.wanted(),
                    slot => slot.fit(#value, #cloning),
                })
            }
            (Written::Other, Fitting::Parts) => value,
            (Written::Other, _) if is_inferred(&Vec::from_iter(tokens.clone())) => value,
            (Written::Name(_) | Written::Other, Fitting::All) => {
                quote_spanned!(span=> __fm::fit_part(#value, #cloning))
            }
        }
    }

    /// Whether `tokens` hold what may take its type from its field: any name or Rust code.
    fn may_be_coerced(self, tokens: &TokenStream) -> bool {
        match self.written(tokens) {
            Written::Node(_, group) | Written::Elements(group) => separated(&group)
                .is_some_and(|fields| fields.iter().any(|it| self.may_be_coerced(it))),
            Written::Name(_) | Written::Str => true,
            Written::Other => {
                !(tokens.clone().into_iter()).all(|it| matches!(it, TokenTree::Literal(_)))
            }
        }
    }

    fn elements(self, group: &Group, format: Span) -> Option<TokenStream> {
        let (all, span) = (separated(group)?, here(group.span()));
        let run = |it: &TokenStream| {
            let tokens = Vec::from_iter(it.clone());
            let is_run =
                starts_with(&tokens, "..") && tokens.len() > 2 && !starts_with(&tokens, "..=");
            is_run.then(|| tokens[2..].iter().cloned().collect::<TokenStream>())
        };
        let is_plain = |it: &TokenStream| {
            matches!(self.written(&run(it).unwrap_or(it.clone())), Written::Other)
        };
        if all.iter().all(|it| run(it).is_none()) {
            let elements = all.iter().map(|it| self.fitted_in(it, format));
            return Some(quote_spanned!(span=> __fm::array(__fm::None, [#(#elements),*])));
        }
        // `..5` is a range to Rust.
        if self.fitting == Fitting::Parts && all.iter().filter(|it| run(it).is_some()).all(is_plain)
        {
            return None;
        }
        let pushes = all
            .iter()
            .map(|it| match (run(it), run(it).map(|it| self.written(&it))) {
                (_, Some(Written::Name(name))) => {
                    quote_spanned!(span_of(it)=> __fm::push_all(&mut elements, #name.iter());)
                }
                (Some(run), _) => {
                    quote_spanned!(span_of(it)=> __fm::push_all(&mut elements, #run);)
                }
                (None, _) => {
                    let element = self.fitted_in(it, format);
                    quote!(elements.push(#element);)
                }
            });
        Some(quote_spanned!(span=> __fm::collection({
            let mut elements = __fm::Vec::new();
            #(#pushes)*
            elements
        })))
    }
}
