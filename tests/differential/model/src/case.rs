//! A case: one call of a macro, or one set of rules.

use crate::pattern::{Arg, Code, Mark, Pat, Piece, Var};
use crate::term::{Notation, Term};

#[derive(Clone, Debug)]
pub struct Case {
    pub notation: Notation,
    /// Its subject is a tree of the user's own, and not a `Value`.
    pub is_foreign: bool,
    /// It calls `parse!`, and logs the offset of an error.
    pub is_parse: bool,
    /// The atoms that its patterns mention.
    pub alphabet: Vec<Term>,
    pub definitions: Vec<Definition>,
    pub transforms: Vec<Arm>,
    pub usage: Usage,
    pub arms: Vec<Arm>,
    pub laws: Laws,
}

/// What a set of rules declares.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Laws {
    pub is_pure: bool,
    pub operators: Vec<Operator>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operator {
    pub head: char,
    pub is_associative: bool,
    pub is_commutative: bool,
    pub identity: Option<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// `match_pat!`, `flip!` or `replace!`, as the arms' bodies say: the first result.
    First,
    MatchAll,
    FindAll,
    ReplaceAll,
    FlipRepeat,
    /// `rules!`, with a rule for each arm.
    Rules,
}

impl Usage {
    /// Whether its patterns match runs inside the subject, and not the whole of it.
    #[must_use]
    pub fn finds_runs(self) -> bool {
        matches!(self, Self::FindAll | Self::ReplaceAll)
    }
}

#[derive(Clone, Debug)]
pub struct Arm {
    /// The outer brackets are a [`Pat::List`].
    pub pattern: Pat,
    /// In a rule, the transforms of each head, by index.
    pub with: Vec<(char, Vec<usize>)>,
    pub guard: Guard,
    pub body: Body,
}

impl Arm {
    /// Whether the search runs any Rust code of the user's.
    #[must_use]
    pub fn has_code(&self) -> bool {
        let test = match &self.guard {
            Guard::Where(_, test) => test,
            test => test,
        };
        !matches!(test, Guard::None) || self.pattern.contains(&Pat::is_code)
    }
}

#[derive(Clone, Debug)]
pub enum Guard {
    None,
    /// `if true`, which keeps an arm from provably hiding a later one.
    True,
    Code(Code),
    /// Patterns with the formats that they must match, and then the `if`.
    Where(Vec<(Pat, Piece)>, Box<Guard>),
}

#[derive(Clone, Debug)]
pub enum Body {
    None,
    Show(Vec<Arg>),
    Build(Piece),
    /// The two formats of `flip_repeat!`.
    BuildAndGoOn(Piece, Piece),
    Replace(Vec<(Target, Vec<Piece>)>),
}

#[derive(Clone, Debug)]
pub enum Target {
    Name(Var),
    Mark(Mark),
}

/// One entry of `patterns!`.
#[derive(Clone, Debug)]
pub struct Definition {
    pub parameter: Option<Var>,
    pub pattern: Pat,
    pub guard: Guard,
    pub yields: Option<Vec<Arg>>,
}

/// All that can be seen of a case's run on one subject.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// Empty if nothing matched.
    pub results: Vec<Term>,
    /// What each `{do}` saw, or the index of each rule that fired, in order.
    pub log: Vec<Term>,
}
