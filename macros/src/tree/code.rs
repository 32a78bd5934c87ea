//! Rust code inside a pattern or format, and the marks inside both.

use std::collections::HashMap;

use proc_macro2::{Ident, Span, TokenStream};

use super::NodeId;

#[derive(Clone)]
pub struct Code {
    /// The code, with each mark turned into its [`Mark::variable`].
    pub tokens: TokenStream,
    /// As the user wrote it.
    pub written: TokenStream,
    pub span: Span,
    pub marks: Vec<Mark>,
    /// Each word that may be a variable.
    pub mentions: HashMap<String, Mention>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mention {
    Certain,
    /// It may be a field, a word in a macro, or a variable of the code's own.
    Possible,
}

impl Code {
    pub fn variable(name: &Ident) -> Self {
        let tokens = TokenStream::from(proc_macro2::TokenTree::from(name.clone()));
        Self {
            written: tokens.clone(),
            tokens,
            span: name.span(),
            marks: Vec::new(),
            mentions: HashMap::from([(name.to_string(), Mention::Certain)]),
        }
    }

    /// The variable that is all of this code.
    pub fn as_variable(&self) -> Option<Ident> {
        let mut tokens = self.tokens.clone().into_iter();
        match (tokens.next()?, tokens.next()) {
            (proc_macro2::TokenTree::Ident(name), None) => Some(name),
            _ => None,
        }
    }
}

/// One test, binding or statement of a braced form or of the `if` after a pattern.
#[derive(Clone)]
pub enum Clause {
    If(Code),
    IfLet(Binding),
    Let(Binding),
    Do(Code),
}

#[derive(Clone)]
pub struct Binding {
    pub pattern: TokenStream,
    pub names: Vec<Ident>,
    pub value: Code,
}

impl Clause {
    pub fn code(&self) -> &Code {
        match self {
            Self::If(code) | Self::Do(code) => code,
            Self::IfLet(binding) | Self::Let(binding) => &binding.value,
        }
    }

    pub fn code_mut(&mut self) -> &mut Code {
        match self {
            Self::If(code) | Self::Do(code) => code,
            Self::IfLet(binding) | Self::Let(binding) => &mut binding.value,
        }
    }
}

#[derive(Clone)]
pub enum Count {
    Fixed(isize),
    Computed(Code),
}

impl Count {
    pub fn known(&self) -> Option<usize> {
        match self {
            Self::Fixed(count) => usize::try_from(*count).ok(),
            Self::Computed(_) => None,
        }
    }
}

#[derive(Clone)]
pub struct Mark {
    pub span: Span,
    pub written: String,
    /// What generated code calls its segment.
    pub variable: Ident,
    pub start: Start,
    pub steps: Vec<isize>,
    /// Whether one more step follows, which Rust code computes.
    pub is_computed: bool,
    /// The check stage sets it.
    pub target: Target,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Top,
    /// This many levels above the one that holds the mark.
    Up(usize),
}

#[derive(Clone, PartialEq, Eq)]
pub enum Target {
    /// All that the pattern matched.
    Match,
    /// All the elements of this sub-list, or of the subject.
    Row(NodeId),
    Element(NodeId),
    /// In `{retry if}`: an element that the failed attempt may have matched.
    Later(NodeId),
    /// What a computed step chooses from.
    Among(Vec<NodeId>),
}
