//! Node patterns on a typed tree, boxed and in an arena. The arena keeps each subtree once, so
//! that equal ids are equal trees and one search serves both.

mod generate;
mod naive;
mod print;
pub mod rules;

use std::fmt;

pub use generate::{case, subjects};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    Num(i64),
    Var(String),
    /// `Neg`, `Add` or `If`, for one, two or three operands.
    Operation(Vec<Tree>),
    Call(Vec<Tree>),
}

/// A name's first letter says what it binds: `x` a node, `n` a number, `s` a whole string, `t` a
/// part of one, and `r` a run of nodes.
type Name = String;

#[derive(Clone)]
enum Pat {
    Any,
    Bind(Name, Box<Pat>),
    Num(Number),
    Var(Word),
    Operation(Vec<Pat>),
    Unordered(Vec<Pat>),
    Call(Vec<Element>),
    Or(Box<[Pat; 2]>),
    And(Box<[Pat; 2]>),
    Not(Box<Pat>),
    Deep(Box<Pat>),
    /// `#via`, with an extractor that gives the operands of an `Add` in reverse.
    Via(Box<[Pat; 2]>),
    /// A definition that yields each operand of an `Add` that is a number.
    Addend(Name),
}

#[derive(Clone)]
enum Number {
    From(i64),
    Either(i64, i64),
    Bind(Name),
}

#[derive(Clone)]
enum Word {
    Is(&'static str),
    Bind(Name),
    /// What stands before some `b`.
    BeforeB(Name),
}

#[derive(Clone)]
enum Element {
    One(Pat),
    Gap(Option<Name>),
    Many(Pat),
}

#[derive(Clone)]
enum Format {
    Part(Name),
    Num(i64),
    Operation(Vec<Format>),
    Call(Vec<Format>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Usage {
    MatchPat,
    MatchAll,
    FindAll,
    Flip,
    ReplaceAll,
    Replace,
    /// `find_all!` with slice patterns, on the pointers or ids of a call's arguments.
    FindRuns,
}

struct Arm {
    pattern: Pat,
    /// Those that the body sees.
    names: Vec<Name>,
    format: Format,
}

pub struct Case {
    is_in_arena: bool,
    usage: Usage,
    arms: Vec<Arm>,
}

impl Tree {
    #[must_use]
    pub fn children(&self) -> &[Self] {
        match self {
            Self::Operation(all) | Self::Call(all) => all,
            Self::Num(_) | Self::Var(_) => &[],
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = self
            .children()
            .iter()
            .map(Self::to_string)
            .collect::<Vec<_>>()
            .join(" ");
        match self {
            Self::Num(number) => write!(f, "#{number}"),
            Self::Var(name) => write!(f, "'{name}"),
            Self::Operation(_) => write!(f, "({all})"),
            Self::Call(_) => write!(f, "[{all}]"),
        }
    }
}
