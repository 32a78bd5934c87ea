//! Rust code inside a pattern or format.

use std::collections::HashMap;
use std::fmt;

use flipmatch_syntax::HostCode;
use flipmatch_syntax::check::Checker;
use flipmatch_syntax::tree::code as shared;
pub use flipmatch_syntax::tree::code::*;
use proc_macro2::{Ident, Span, TokenStream};

use super::Rust;

pub type Binding = shared::Binding<Rust>;
pub type Clause = shared::Clause<Rust>;
pub type Count = shared::Count<Rust>;
pub type Mark = shared::Mark<Rust>;
pub type Times = shared::Times<Rust>;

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
    pub fn is_untyped_closure(&self) -> bool {
        let written = self.tokens.to_string();
        written.trim_start_matches("move ").starts_with('|')
            && !written.split('|').nth(1).is_some_and(|it| it.contains(':'))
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

impl HostCode<Rust> for Code {
    fn variable(name: &Ident) -> Self {
        let tokens = TokenStream::from(proc_macro2::TokenTree::from(name.clone()));
        Self {
            written: tokens.clone(),
            tokens,
            span: name.span(),
            marks: Vec::new(),
            mentions: HashMap::from([(name.to_string(), Mention::Certain)]),
        }
    }

    fn span(&self) -> Span {
        self.span
    }

    fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    fn marks(&self) -> Vec<&Mark> {
        self.marks.iter().collect()
    }

    fn mentions(&self, name: &Ident) -> bool {
        self.mentions.contains_key(&name.to_string())
    }

    fn check(&mut self, checker: &mut Checker<Rust>) -> syn::Result<()> {
        (self.marks.iter_mut()).try_for_each(|mark| checker.mark(mark))
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The compiler breaks long token streams into lines.
        let text = self.written.to_string();
        f.write_str(&text.lines().map(str::trim).collect::<Vec<_>>().join(" "))
    }
}
