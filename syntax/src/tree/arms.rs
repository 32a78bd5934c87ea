//! What stands around a pattern: its condition and its body, and the rest of a rule.

use super::code::{Clause, Mark};
use super::format::{Piece, PieceKind};
use super::{Kind, Pat};
use crate::{Host, HostCode};

#[derive(Clone)]
pub struct Arm<H: Host> {
    pub pattern: Pat<H>,
    pub guard: Vec<Clause<H>>,
    pub body: Body<H>,
}

#[derive(Clone)]
pub enum Body<H: Host> {
    None,
    Rust(H::Code),
    Format(Piece<H>),
    /// `flip_repeat!`: what to keep, and what to go on with.
    Round(Piece<H>, Piece<H>),
    Edits(Vec<Edit<H>>),
}

#[derive(Clone)]
pub struct Edit<H: Host> {
    pub part: Part<H>,
    /// A list of the new elements, or a new tail.
    pub new: Piece<H>,
}

#[derive(Clone)]
pub enum Part<H: Host> {
    Name(H::Name),
    Mark(Mark<H>),
}

impl<H: Host> Body<H> {
    pub fn formats(&self) -> Vec<&Piece<H>> {
        match self {
            Self::None | Self::Rust(_) => Vec::new(),
            Self::Format(format) => vec![format],
            Self::Round(kept, rest) => vec![kept, rest],
            Self::Edits(edits) => edits.iter().map(|edit| &edit.new).collect(),
        }
    }
}

impl<H: Host> Arm<H> {
    pub fn has_marks(&self) -> bool {
        let in_pattern = |pat: &Pat<H>| {
            matches!(pat.kind, Kind::Mark(..) | Kind::Balanced(_))
                || pat.code().iter().any(|code| !code.marks().is_empty())
        };
        self.pattern.contains(&in_pattern)
            || self
                .guard
                .iter()
                .any(|clause| !clause.code().marks().is_empty())
            || self.body.formats().iter().any(|format| format.has_marks())
    }

    pub fn has_code(&self) -> bool {
        !self.guard.is_empty()
            || matches!(self.body, Body::Rust(_))
            || self
                .pattern
                .contains(&|pat| pat.code().iter().any(|code| !code.is_empty()))
            || self.body.formats().iter().any(|format| format.has_code())
    }

    pub fn has_calls(&self) -> bool {
        self.pattern
            .contains(&|pat| matches!(pat.kind, Kind::Call(..)))
    }
}

/// A rule or a transform, as it is read.
#[derive(Clone)]
pub struct Statement<H: Host> {
    /// A transform always has one.
    pub label: Option<H::Name>,
    pub is_transform: bool,
    pub arm: Arm<H>,
    pub with: Vec<With<H>>,
}

#[derive(Clone)]
pub struct RuleSet<H: Host> {
    pub transforms: Vec<Transform<H>>,
    pub rules: Vec<Rule<H>>,
}

#[derive(Clone)]
pub struct Transform<H: Host> {
    pub name: H::Name,
    pub arm: Arm<H>,
}

#[derive(Clone)]
pub struct Rule<H: Host> {
    pub label: String,
    pub arm: Arm<H>,
    pub with: Vec<With<H>>,
}

/// `head[transform, …]`
#[derive(Clone)]
pub struct With<H: Host> {
    pub head: String,
    pub span: H::Span,
    pub transforms: Vec<H::Name>,
}

impl<H: Host> Default for RuleSet<H> {
    fn default() -> Self {
        Self {
            transforms: Vec::new(),
            rules: Vec::new(),
        }
    }
}

impl<H: Host> RuleSet<H> {
    pub fn add(&mut self, statement: Statement<H>) {
        let Statement { arm, with, .. } = statement;
        match statement.label {
            Some(name) if statement.is_transform => self.transforms.push(Transform { name, arm }),
            label => {
                let number = || format!("rule {}", self.rules.len() + 1);
                let label = label.map_or_else(number, |label| label.to_string());
                self.rules.push(Rule { label, arm, with });
            }
        }
    }

    /// The transforms that `rule` lists for `head`, in order.
    pub fn transforms_at(&self, rule: &Rule<H>, head: &str) -> Vec<&Transform<H>> {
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

impl<H: Host> Transform<H> {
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
