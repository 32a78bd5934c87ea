//! A run of tokens, read from the front.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use syn::{Error, Result};

#[derive(Clone)]
pub struct Cursor<'t> {
    pub rest: &'t [TokenTree],
    /// The token just before `rest`.
    pub previous: Option<&'t TokenTree>,
    /// The group that holds the tokens.
    around: Span,
    /// Where to point when a token is missing.
    end: Span,
}

/// The tokens of one group, for cursors to borrow.
pub struct Tokens {
    all: Vec<TokenTree>,
    around: Span,
    end: Span,
}

/// How two tokens stand in the source. Meaning never depends on it; only errors do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Touching,
    Apart,
    /// Another macro has brought them together.
    Unknown,
}

impl Tokens {
    pub fn of_call(input: TokenStream) -> Self {
        let tokens = Vec::from_iter(input);
        let end = tokens.last().map_or_else(Span::call_site, TokenTree::span);
        Self {
            all: tokens,
            around: Span::call_site(),
            end,
        }
    }

    pub fn of(group: &Group) -> Self {
        Self {
            all: Vec::from_iter(group.stream()),
            around: group.span(),
            end: group.span_close(),
        }
    }

    /// Without the invisible groups that `macro_rules!` puts around its fragments.
    pub fn opened(mut self) -> Self {
        let is_invisible = |token: &TokenTree| as_group(token, Delimiter::None).is_some();
        while self.all.iter().any(is_invisible) {
            let open = |token: TokenTree| {
                as_group(&token, Delimiter::None)
                    .map_or_else(|| token.clone().into(), Group::stream)
            };
            self.all = self.all.into_iter().flat_map(open).collect();
        }
        self
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor {
            rest: &self.all,
            previous: None,
            around: self.around,
            end: self.end,
        }
    }
}

pub fn as_group(token: &TokenTree, delimiter: Delimiter) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

pub fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

pub fn is_word(token: &TokenTree, wanted: &str) -> bool {
    matches!(token, TokenTree::Ident(word) if word == wanted)
}

pub fn is_joint(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint)
}

/// Whether `tokens` start with the characters of `operator`, joined.
pub fn starts_with(tokens: &[TokenTree], operator: &str) -> bool {
    operator.chars().enumerate().all(|(index, wanted)| {
        let is_last = index + 1 == operator.len();
        tokens
            .get(index)
            .is_some_and(|token| is_punct(token, wanted) && (is_last || is_joint(token)))
    })
}

impl<'t> Cursor<'t> {
    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn peek(&self) -> Option<&'t TokenTree> {
        self.rest.first()
    }

    pub fn span(&self) -> Span {
        self.peek().map_or(self.end, TokenTree::span)
    }

    pub fn error<T>(&self, message: impl std::fmt::Display) -> Result<T> {
        Err(Error::new(self.span(), message))
    }

    pub fn stream(&self) -> TokenStream {
        self.rest.iter().cloned().collect()
    }

    pub fn opened(&self) -> Tokens {
        Tokens {
            all: self.rest.to_vec(),
            around: self.around,
            end: self.end,
        }
        .opened()
    }

    pub fn next(&mut self) -> Option<&'t TokenTree> {
        self.take(1).peek()
    }

    /// Splits off the first `count` tokens.
    pub fn take(&mut self, count: usize) -> Self {
        let (front, rest) = self.rest.split_at(count.min(self.rest.len()));
        let taken = Self {
            rest: front,
            end: rest.first().map_or(self.end, TokenTree::span),
            ..*self
        };
        self.previous = front.last().or(self.previous);
        self.rest = rest;
        taken
    }

    pub fn take_all(&mut self) -> Self {
        self.take(self.rest.len())
    }

    /// Splits off the tokens before the first place where `stops` holds, or all of them.
    pub fn take_until(&mut self, stops: impl Fn(&[TokenTree]) -> bool) -> Self {
        let length = self.rest.len();
        self.take(
            (0..length)
                .find(|&index| stops(&self.rest[index..]))
                .unwrap_or(length),
        )
    }

    pub fn take_until_punct(&mut self, operator: &str) -> Self {
        self.take_until(|rest| starts_with(rest, operator))
    }

    /// The runs between separators. One may end the last run.
    pub fn separated(mut self, separator: &str) -> Vec<Self> {
        let mut runs = Vec::new();
        while !self.is_empty() {
            runs.push(self.take_until_punct(separator));
            self.eat(separator);
        }
        runs
    }

    pub fn at(&self, operator: &str) -> bool {
        starts_with(self.rest, operator)
    }

    pub fn eat(&mut self, operator: &str) -> bool {
        let found = self.at(operator);
        if found {
            self.take(operator.len());
        }
        found
    }

    pub fn at_word(&self, word: &str) -> bool {
        self.peek().is_some_and(|token| is_word(token, word))
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word) && self.next().is_some()
    }

    /// Takes any identifier but `_`.
    pub fn word(&mut self) -> Option<&'t Ident> {
        match self.peek()? {
            TokenTree::Ident(word) if word != "_" => self.next().and(Some(word)),
            _ => None,
        }
    }

    pub fn group(&mut self, delimiter: Delimiter) -> Option<&'t Group> {
        let group = as_group(self.peek()?, delimiter)?;
        self.next();
        Some(group)
    }

    pub fn literal(&self) -> Option<syn::Lit> {
        match self.peek()? {
            TokenTree::Literal(literal) => Some(syn::Lit::new(literal.clone())),
            _ => None,
        }
    }

    pub fn finish(&self, message: &str) -> Result<()> {
        if self.is_empty() {
            Ok(())
        } else {
            self.error(message)
        }
    }

    /// How the next token stands to the one before it.
    pub fn layout(&self) -> Layout {
        let (Some(before), Some(after)) = (self.previous, self.peek()) else {
            return Layout::Unknown;
        };
        let (before, after) = (before.span(), after.span());
        let (end, start) = (before.end(), after.start());
        // Tokens from elsewhere lie outside the group; a macro's input has no group in the source.
        let is_inside = self.around.start() < before.start() && after.end() < self.around.end();
        if before.start() == end {
            Layout::Unknown
        } else if end == start {
            Layout::Touching
        } else if end < start && (is_inside || is_blank_between(before, after)) {
            Layout::Apart
        } else {
            Layout::Unknown
        }
    }
}

/// One column cannot hold the `$name` or the comma that would part two fragments of a macro.
fn is_blank_between(before: Span, after: Span) -> bool {
    let (end, start) = (before.end(), after.start());
    end.line == start.line && start.column == end.column + 1
}
