//! How a [`Template`] gets from a value to its holes. The forms of typed trees are all templates:
//! each takes one value apart, which is all that the shared checker needs to know of them.

use proc_macro2::{Ident, Span, TokenStream};

use super::code::Code;
use super::levels::{Level, hole_token};
use super::{Against, Callee, Kind, Pat, Template};

#[derive(Clone)]
pub enum Access {
    /// By its Rust pattern.
    Pattern,
    /// The same, with the fields in any order.
    AnyOrder,
    /// `#fields`: by these keys.
    Keys(Vec<Code>),
    /// `#via`.
    Extractor(Code),
    /// `#deep`: to each node below.
    Deep(Target),
    /// `text( … )`, whose elements are those of a list in the one hole.
    Text,
    /// To a run of the value alone, for the call that is all of a list in the one hole.
    Alone,
    /// To what the value leads to, of the type that the hole's pattern has.
    Pointee,
    /// To the entry of an id. Any other value is its own.
    Entry,
    /// To a reference to a value that an extractor gave.
    Borrow,
}

/// The type of the nodes that a search of a tree looks for.
#[derive(Clone)]
pub enum Target {
    /// That of this pattern.
    Of(TokenStream),
    /// The one that a call or an extractor takes.
    Inferred,
    /// That of the tree's own nodes.
    Own,
}

/// How patterns see through what stands before their value.
#[derive(Clone, PartialEq)]
pub enum Sight {
    /// Through pointers, by coercion, so that a slice pattern infers all that `match` does.
    Coercion,
    /// Through pointers, by the runtime's `View`, whose errors say more.
    Pointers,
    /// Through pointers, and the ids of this arena.
    Arena(Ident),
}

impl Access {
    pub fn code(&self) -> &[Code] {
        match self {
            Self::Keys(keys) => keys,
            Self::Extractor(code) => std::slice::from_ref(code),
            _ => &[],
        }
    }
}

impl Template {
    pub fn new(tokens: TokenStream, against: Against) -> Self {
        Self {
            text: tokens.to_string(),
            tokens,
            against,
            access: Access::Pattern,
            sight: Sight::Coercion,
            is_exact: false,
        }
    }

    /// `text` is how it is written, with its holes.
    pub fn form(access: Access, text: String) -> Self {
        Self {
            text,
            access,
            ..Self::new(hole_token(0, Span::call_site()), Against::Reference)
        }
    }

    /// Another way into a value, seen as this template sees.
    pub fn step(&self, access: Access, text: &str) -> Self {
        Self {
            sight: self.sight.clone(),
            ..Self::form(access, text.into())
        }
    }

    pub fn is_pattern(&self) -> bool {
        matches!(self.access, Access::Pattern)
    }

    /// Of a pattern's last word before any fields: the variant, in `Expr::Add( … )`.
    pub fn span_of(pattern: &TokenStream) -> Span {
        let tokens = Vec::from_iter(pattern.clone());
        match &tokens[..] {
            [.., name, proc_macro2::TokenTree::Group(_)] | [.., name] => name.span(),
            [] => Span::call_site(),
        }
    }
}

/// Whether `code` is a closure whose parameter gets its type from the value.
pub fn is_untyped_closure(code: &Code) -> bool {
    let text = code.tokens.to_string();
    text.trim_start_matches("move ").starts_with('|')
        && !text.split('|').nth(1).is_some_and(|it| it.contains(':'))
}

impl Sight {
    /// How the patterns of a macro call see.
    pub fn of_call(is_node: bool, has_arena: bool) -> Self {
        match (has_arena, is_node) {
            (true, _) => Self::Arena(Ident::new("arena", Span::call_site())),
            (false, true) => Self::Pointers,
            (false, false) => Self::Coercion,
        }
    }
}

impl Target {
    /// The type that `pat` says its value has.
    pub fn of(pat: &Pat) -> Self {
        match &pat.kind {
            Kind::Rust(rust) => match &rust.template.access {
                Access::Pattern | Access::AnyOrder => {
                    Level::named_type(&rust.template.tokens).map_or(Self::Own, Self::Of)
                }
                Access::Extractor(code) if !is_untyped_closure(code) => Self::Inferred,
                Access::Alone => {
                    let is_closure = |it: &Pat| matches!(it.kind, Kind::Call(Callee::Closure, _));
                    if pat.contains(&is_closure) {
                        Self::Own
                    } else {
                        Self::Inferred
                    }
                }
                _ => Self::Own,
            },
            Kind::Bind(..) | Kind::Not(_) | Kind::Or(_) | Kind::And(_) => {
                Self::of_any(pat.children())
            }
            _ => Self::Own,
        }
    }

    /// The same for patterns on one value.
    pub fn of_any<'p>(all: impl IntoIterator<Item = &'p Pat>) -> Self {
        let surest = all.into_iter().map(Self::of).min_by_key(|it| match it {
            Self::Of(_) => 0,
            Self::Inferred => 1,
            Self::Own => 2,
        });
        surest.unwrap_or(Self::Own)
    }

    pub fn is_stated(&self) -> bool {
        !matches!(self, Self::Own)
    }
}
