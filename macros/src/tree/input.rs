//! What stands around the arms in a macro call.

use flipmatch_syntax::tree::arms;
use proc_macro2::{Ident, Span, TokenStream};

use super::code::Code;
use super::{Notation, Rust, Sight};

pub type Arm = arms::Arm<Rust>;
pub type Body = arms::Body<Rust>;
pub type Edit = arms::Edit<Rust>;
pub type Part = arms::Part<Rust>;
pub type Rule = arms::Rule<Rust>;
pub type RuleSet = arms::RuleSet<Rust>;
pub type Transform = arms::Transform<Rust>;
pub type With = arms::With<Rust>;

/// The macros that match a subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Macro {
    MatchPat,
    Parse,
    MatchAll,
    FindAll,
    Flip,
    FlipRepeat,
    ReplaceAll,
    Replace,
}

impl Macro {
    pub const ALL: [Self; 8] = [
        Self::MatchPat,
        Self::Parse,
        Self::MatchAll,
        Self::FindAll,
        Self::Flip,
        Self::FlipRepeat,
        Self::ReplaceAll,
        Self::Replace,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::MatchPat => "match_pat",
            Self::Parse => "parse",
            Self::MatchAll => "match_all",
            Self::FindAll => "find_all",
            Self::Flip => "flip",
            Self::FlipRepeat => "flip_repeat",
            Self::ReplaceAll => "replace_all",
            Self::Replace => "replace",
        }
    }

    /// Whether its patterns match runs inside the subject, and not the whole of it.
    pub fn finds_runs(self) -> bool {
        matches!(self, Self::FindAll | Self::ReplaceAll)
    }
}

pub struct Call {
    pub of: Macro,
    pub subject: TokenStream,
    pub subject_span: Span,
    /// What follows `in`.
    pub arena: Option<Code>,
    pub notation: Notation,
    /// Whether each pattern is one element of a slice pattern, and the subject that element.
    pub is_node: bool,
    pub arms: Vec<Arm>,
    /// The `move` of a `find_all!` whose iterator takes over what its Rust code uses.
    pub capture: Option<Ident>,
    /// The body of `match_pat!`'s last arm, `_`.
    pub otherwise: Option<Code>,
}

impl Call {
    pub fn sight(&self) -> Sight {
        Sight::of_call(self.is_node, self.arena.is_some())
    }
}

/// One item of `patterns!`.
#[derive(Clone)]
pub struct Definition {
    pub signature: Signature,
    pub notation: Notation,
    /// Alternatives, at least one.
    pub arms: Vec<Arm>,
}

#[derive(Clone)]
pub enum Parameter {
    Value(syn::Type),
    /// `#name`, with the type that it yields.
    Pattern(Option<syn::Type>),
}

impl Definition {
    pub fn has_calls(&self) -> bool {
        self.arms.iter().any(Arm::has_calls)
    }
}

#[derive(Clone)]
pub struct Signature {
    pub attributes: Vec<syn::Attribute>,
    pub visibility: syn::Visibility,
    pub name: Ident,
    pub generics: syn::Generics,
    pub parameters: Vec<(Ident, Parameter)>,
    pub subject: Option<syn::Type>,
    /// The parameter that follows `in`.
    pub arena: Option<Ident>,
    pub yields: Option<syn::Type>,
}

/// The `impl` line of `rules!`.
pub struct Implementor {
    pub impl_span: Span,
    pub generics: syn::Generics,
    pub self_type: syn::Type,
    /// The `T` of `impl Rules<T> for`.
    pub term: Option<syn::Type>,
}

impl Signature {
    pub fn borrows_mutably(&self) -> bool {
        (self.parameters.iter()).any(|(_, it)| matches!(it, Parameter::Value(syn::Type::Reference(to)) if to.mutability.is_some()))
    }

    pub fn conditions(&self) -> impl Iterator<Item = &syn::Attribute> {
        self.attributes
            .iter()
            .filter(|it| it.path().is_ident("cfg"))
    }
}
