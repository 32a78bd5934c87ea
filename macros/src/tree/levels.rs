//! One level of a Rust pattern. A pointer or an id may stand before each, so each is matched alone.

use flipmatch_syntax::tree::hole;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::parse::cursor::{Cursor, Tokens, is_punct, is_word};
use crate::parse::separated;

pub enum Level {
    Wild,
    Rest,
    Hole(usize),
    /// It must meet the value as it stands: `& …`, a macro, or a tuple with `..` in it.
    Native,
    Str,
    Bytes,
    /// Any other literal, or a range.
    Literal,
    /// A unit variant or a constant.
    Path,
    Either(Vec<TokenStream>),
    Fields(Fields),
}

/// A variant, struct or tuple.
pub struct Fields {
    /// Empty for a tuple.
    pub path: Vec<TokenTree>,
    group: Group,
}

/// `span` is that of the field which the hole stands for.
pub fn hole_token(index: usize, span: Span) -> TokenStream {
    TokenTree::from(Ident::new(&hole(index), span)).into()
}

pub fn hole_number(word: &Ident) -> Option<usize> {
    let text = word.to_string();
    let [b'_', b'_', ..] = text.as_bytes() else {
        return None;
    };
    text.strip_prefix("__hole")?.strip_suffix('_')?.parse().ok()
}

pub fn has_holes(pattern: &TokenStream) -> bool {
    pattern.clone().into_iter().any(|token| match token {
        TokenTree::Group(group) => has_holes(&group.stream()),
        TokenTree::Ident(word) => hole_number(&word).is_some(),
        _ => false,
    })
}

impl Level {
    pub fn of(pattern: &TokenStream) -> Self {
        let tokens = Vec::from_iter(pattern.clone());
        match &tokens[..] {
            [TokenTree::Ident(word)] => match word.to_string().as_bytes() {
                b"_" => Self::Wild,
                b"true" | b"false" => Self::Literal,
                _ => hole_number(word).map_or(Self::Path, Self::Hole),
            },
            [first, second] if is_punct(first, '.') && is_punct(second, '.') => Self::Rest,
            [first, ..] if is_punct(first, '&') || is_punct(first, '#') => Self::Native,
            [.., before, TokenTree::Group(_)]
                if is_punct(before, '!') || is_word(before, "const") =>
            {
                Self::Native
            }
            [path @ .., TokenTree::Group(group)] => Self::of_group(path, group),
            [TokenTree::Literal(literal)] => match literal.to_string().as_bytes() {
                [b'"' | b'r', ..] => Self::Str,
                [b'b', b'"' | b'r', ..] => Self::Bytes,
                [b'c', ..] => Self::Native,
                _ => Self::Literal,
            },
            _ if tokens
                .iter()
                .any(|it| is_punct(it, '.') || is_punct(it, '-')) =>
            {
                Self::Literal
            }
            _ => Self::Path,
        }
    }

    fn of_group(path: &[TokenTree], group: &Group) -> Self {
        if path.is_empty() {
            let inside = Tokens::of(group);
            let has_comma = inside
                .cursor()
                .rest
                .last()
                .is_some_and(|it| is_punct(it, ','));
            let alternatives = separated(inside.cursor(), '|');
            if alternatives.len() > 1 && !has_comma && separated(inside.cursor(), ',').len() == 1 {
                return Self::Either(alternatives.iter().map(Cursor::stream).collect());
            }
        }
        Self::Fields(Fields {
            path: path.to_vec(),
            group: group.clone(),
        })
    }

    /// Whether it stays in the pattern around it.
    pub fn is_inline(&self) -> bool {
        matches!(self, Self::Wild | Self::Rest | Self::Native)
    }

    /// Whether it holds no level of its own.
    pub fn is_flat(&self) -> bool {
        match self {
            Self::Either(all) => all.iter().all(|it| Self::of(it).is_flat()),
            Self::Fields(fields) => fields.all().iter().all(|(_, it)| Self::of(it).is_inline()),
            _ => true,
        }
    }

    /// A pattern that has the type of `pattern` and binds nothing, if `pattern` says what that is.
    pub fn witness(pattern: &TokenStream) -> Option<TokenStream> {
        match Self::of(pattern) {
            Self::Literal | Self::Path => Some(pattern.clone()),
            Self::Either(all) => all.iter().find_map(Self::witness),
            Self::Fields(fields) if !fields.path.is_empty() => Some(fields.around(fields.any())),
            Self::Fields(fields) => {
                let has_rest =
                    (fields.all().iter()).any(|(_, it)| matches!(Self::of(it), Self::Rest));
                (!has_rest).then(|| fields.with(|_| quote!(_)))
            }
            _ => None,
        }
    }

    /// As [`Self::witness`], for a pattern that names a variant or a struct.
    pub fn named_type(pattern: &TokenStream) -> Option<TokenStream> {
        match Self::of(pattern) {
            Self::Either(all) => all.iter().find_map(Self::named_type),
            Self::Fields(fields) if fields.path.is_empty() => None,
            Self::Fields(_) | Self::Path => Self::witness(pattern),
            _ => None,
        }
    }
}

impl Fields {
    /// Whether the path shows that this is a variant or a tuple, and so no struct.
    fn is_no_struct(&self) -> bool {
        let is_upper = |word: &Ident| word.to_string().starts_with(char::is_uppercase);
        match &self.path[..] {
            [] => true,
            [TokenTree::Ident(only)] => only == "Some" || only == "Ok" || only == "Err",
            [.., TokenTree::Ident(owner), _, _, TokenTree::Ident(_)] => is_upper(owner),
            _ => false,
        }
    }

    /// Fields that match anything. A pattern of a union names one field, and takes no `..`.
    fn any(&self) -> TokenStream {
        if self.group.delimiter() == Delimiter::Brace
            && !self.is_no_struct()
            && let inside = Tokens::of(&self.group)
            && let [only] = &separated(inside.cursor(), ',')[..]
            && let (Some(name @ TokenTree::Ident(_)), Some(last)) = (only.peek(), only.rest.last())
        {
            // Placed as the field is, so that rustc reports a missing one once.
            return quote_spanned!(last.span()=> #name: _);
        }
        quote!(..)
    }

    /// Whether in a plain slice pattern `field` is left to Rust. A packed struct lends no reference
    /// to a field, so a literal or constant in what may be one is matched in place.
    pub fn matches_in_place(&self, field: &TokenStream) -> bool {
        let is_constant = |last: TokenTree| !last.to_string().contains(char::is_lowercase);
        !self.is_no_struct()
            && match Level::of(field) {
                Level::Literal => true,
                Level::Path => field.clone().into_iter().last().is_some_and(is_constant),
                Level::Either(all) => all.iter().all(|it| self.matches_in_place(it)),
                _ => false,
            }
    }

    /// Each with its `name:`, if it has one.
    pub fn all(&self) -> Vec<(Option<TokenStream>, TokenStream)> {
        let has_names = self.group.delimiter() == Delimiter::Brace;
        let field = |mut field: Cursor| {
            let is_named = has_names && field.rest.get(1).is_some_and(|it| is_punct(it, ':'));
            let name = is_named.then(|| field.take(2).stream());
            (name, field.stream())
        };
        let inside = Tokens::of(&self.group);
        separated(inside.cursor(), ',')
            .into_iter()
            .map(field)
            .collect()
    }

    fn around(&self, inside: TokenStream) -> TokenStream {
        let (path, mut group) = (&self.path, Group::new(self.group.delimiter(), inside));
        group.set_span(self.group.span());
        quote!(#(#path)* #group)
    }

    /// The pattern, with what `field` gives for each field.
    pub fn with(&self, mut field: impl FnMut(&TokenStream) -> TokenStream) -> TokenStream {
        let fields = self.all();
        let all = fields.iter().map(|(name, pattern)| {
            let pattern = field(pattern);
            match name {
                Some(name) => quote!(#name #pattern),
                None => pattern,
            }
        });
        let is_one_tuple = self.path.is_empty() && fields.len() == 1;
        let comma = is_one_tuple.then(|| quote!(,));
        self.around(quote!(#(#all),* #comma))
    }
}
