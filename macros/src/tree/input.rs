//! What stands around the patterns in a macro call.

use proc_macro2::{Ident, Span, TokenStream};

use super::code::{Clause, Code, Mark};
use super::format::{Piece, PieceKind};
use super::{Kind, Notation, Pat};

/// The macros that match a subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Macro {
    MatchPat,
    MatchAll,
    FindAll,
    Flip,
    FlipRepeat,
    ReplaceAll,
    Replace,
}

impl Macro {
    pub const ALL: [Self; 7] = [
        Self::MatchPat,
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
    pub notation: Notation,
    pub arms: Vec<Arm>,
    /// The `move` of a `find_all!` whose iterator takes over what its Rust code uses.
    pub capture: Option<Ident>,
    /// The body of `match_pat!`'s last arm, `_`.
    pub otherwise: Option<Code>,
}

#[derive(Clone)]
pub struct Arm {
    pub pattern: Pat,
    pub guard: Vec<Clause>,
    pub body: Body,
}

#[derive(Clone)]
pub enum Body {
    None,
    Rust(Code),
    Format(Piece),
    /// `flip_repeat!`: what to keep, and what to go on with.
    Round(Piece, Piece),
    Edits(Vec<Edit>),
}

#[derive(Clone)]
pub struct Edit {
    pub part: Part,
    /// A list of the new elements, or a new tail.
    pub new: Piece,
}

#[derive(Clone)]
pub enum Part {
    Name(Ident),
    Mark(Mark),
}

impl Body {
    pub fn formats(&self) -> Vec<&Piece> {
        match self {
            Self::None | Self::Rust(_) => Vec::new(),
            Self::Format(format) => vec![format],
            Self::Round(kept, rest) => vec![kept, rest],
            Self::Edits(edits) => edits.iter().map(|edit| &edit.new).collect(),
        }
    }
}

impl Arm {
    pub fn has_marks(&self) -> bool {
        let in_pattern = |pat: &Pat| {
            matches!(pat.kind, Kind::Mark(..) | Kind::Balanced(_))
                || pat.code().iter().any(|code| !code.marks.is_empty())
        };
        self.pattern.contains(&in_pattern)
            || self
                .guard
                .iter()
                .any(|clause| !clause.code().marks.is_empty())
            || self.body.formats().iter().any(|format| format.has_marks())
    }

    pub fn has_code(&self) -> bool {
        !self.guard.is_empty()
            || matches!(self.body, Body::Rust(_))
            || self
                .pattern
                .contains(&|pat| pat.code().iter().any(|code| !code.tokens.is_empty()))
            || self.body.formats().iter().any(|format| format.has_code())
    }

    pub fn has_calls(&self) -> bool {
        self.pattern
            .contains(&|pat| matches!(pat.kind, Kind::Call(..)))
    }
}

/// One item of `patterns!`.
#[derive(Clone)]
pub struct Definition {
    pub signature: Signature,
    pub notation: Notation,
    pub arm: Arm,
}

#[derive(Clone)]
pub struct Signature {
    pub attributes: Vec<syn::Attribute>,
    pub visibility: syn::Visibility,
    pub name: Ident,
    pub generics: syn::Generics,
    pub parameters: Vec<(Ident, syn::Type)>,
    pub subject: Option<syn::Type>,
    pub yields: Option<syn::Type>,
}

/// The `impl` line of `rules!`.
pub struct Implementor {
    pub impl_span: Span,
    pub generics: syn::Generics,
    pub self_type: syn::Type,
}

#[derive(Default)]
pub struct RuleSet {
    pub transforms: Vec<Transform>,
    pub rules: Vec<Rule>,
}

pub struct Transform {
    pub name: Ident,
    pub arm: Arm,
}

pub struct Rule {
    pub label: String,
    pub arm: Arm,
    pub with: Vec<With>,
}

/// `head[transform, …]`
pub struct With {
    pub head: String,
    pub span: Span,
    pub transforms: Vec<Ident>,
}

impl RuleSet {
    /// The transforms that `rule` lists for `head`, in order.
    pub fn transforms_at(&self, rule: &Rule, head: &str) -> Vec<&Transform> {
        let listed = rule
            .with
            .iter()
            .filter(|with| with.head == head)
            .flat_map(|with| &with.transforms);
        listed
            .filter_map(|name| self.transforms.iter().find(|known| known.name == *name))
            .collect()
    }
}

impl Transform {
    /// Whether its result is plainly not a list with this head and, if given, this many arguments.
    pub fn cannot_make(&self, head: &str, arity: Option<usize>) -> bool {
        match &self.arm.body {
            Body::Format(Piece {
                kind: PieceKind::List(list),
                ..
            }) => {
                list.head().is_some_and(|made| made != head)
                    || list
                        .arguments()
                        .zip(arity)
                        .is_some_and(|(made, arity)| made.len() != arity)
            }
            Body::Format(Piece {
                kind: PieceKind::Atom(_),
                ..
            }) => true,
            _ => false,
        }
    }
}

impl Signature {
    pub fn conditions(&self) -> impl Iterator<Item = &syn::Attribute> {
        self.attributes
            .iter()
            .filter(|it| it.path().is_ident("cfg"))
    }
}
