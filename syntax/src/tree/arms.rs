//! What stands around a pattern: its condition and its body, and the rest of a rule.

use super::code::{Clause, Mark};
use super::format::Piece;
use super::{Kind, Pat};
use crate::rules::{Operator, Part as RulePart};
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
    pub conditions: Vec<Condition<H>>,
}

/// What a set says of itself.
#[derive(Clone)]
pub enum Declaration<H: Host> {
    Pure,
    Operator(Operator<H>),
}

/// One `pattern = format` of a `where`.
#[derive(Clone)]
pub struct Condition<H: Host> {
    pub pattern: Pat<H>,
    pub format: Piece<H>,
}

#[derive(Clone)]
pub struct RuleSet<H: Host> {
    pub is_pure: bool,
    pub operators: Vec<Operator<H>>,
    pub transforms: Vec<Transform<H>>,
    pub rules: Vec<Rule<H>>,
}

#[derive(Clone)]
pub struct Transform<H: Host> {
    pub name: H::Name,
    pub arm: Arm<H>,
    pub with: Vec<With<H>>,
}

#[derive(Clone)]
pub struct Rule<H: Host> {
    pub label: String,
    pub arm: Arm<H>,
    pub with: Vec<With<H>>,
    pub conditions: Vec<Condition<H>>,
    /// Set by [`arrange`](crate::rules::arrange), if it may match some of an operator's arguments.
    pub part: Option<RulePart<H>>,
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
            is_pure: false,
            operators: Vec::new(),
            transforms: Vec::new(),
            rules: Vec::new(),
        }
    }
}

impl<H: Host> RuleSet<H> {
    pub fn add(&mut self, statement: Statement<H>) {
        let number = self.rules.len() + 1;
        match statement.label.clone().filter(|_| statement.is_transform) {
            Some(name) => self.transforms.push(Transform {
                name,
                arm: statement.arm,
                with: statement.with,
            }),
            None => self.rules.push(statement.into_rule(number)),
        }
    }

    pub fn declare(&mut self, declaration: Declaration<H>) {
        match declaration {
            Declaration::Pure => self.is_pure = true,
            Declaration::Operator(operator) => self.operators.push(operator),
        }
    }

    /// Whether code has a say in whether `rule` matches.
    pub fn tests_by_code(&self, rule: &Rule<H>) -> bool {
        let has_code = |pat: &Pat<H>| matches!(pat.kind, Kind::Call(..)) || !pat.code().is_empty();
        let mut transforms = self.all_transforms(&rule.with).into_iter();
        !rule.arm.guard.is_empty()
            || rule.patterns().any(|pattern| pattern.contains(&has_code))
            || rule.conditions.iter().any(|it| it.format.has_code())
            || transforms.any(|it| it.arm.has_code() || it.arm.has_calls())
    }

    pub fn runs_code(&self, rule: &Rule<H>) -> bool {
        self.tests_by_code(rule) || rule.arm.has_code()
    }

    /// Each transform that `with` brings in, itself or through those that it lists.
    pub fn all_transforms(&self, with: &[With<H>]) -> Vec<&Transform<H>> {
        let listed = with
            .iter()
            .flat_map(|it| self.transforms_at(with, &it.head));
        listed
            .flat_map(|it| [vec![it], self.all_transforms(&it.with)].concat())
            .collect()
    }

    /// The transforms that are tried on the whole of a term for `arm`, and can give what it needs.
    pub fn transforms_at_root(&self, arm: &Arm<H>, with: &[With<H>]) -> Vec<&Transform<H>> {
        let root = arm.pattern.unnamed();
        let Some(head) = root.head() else {
            return Vec::new();
        };
        let mut listed = self.transforms_at(with, head);
        listed.retain(|transform| !transform.cannot_make(head, root.arity()));
        listed
    }

    /// The transforms that `with` lists for `head`, in order.
    pub fn transforms_at(&self, with: &[With<H>], head: &str) -> Vec<&Transform<H>> {
        let listed = with
            .iter()
            .filter(|with| with.head == head)
            .flat_map(|with| &with.transforms);
        listed
            .filter_map(|name| self.transforms.iter().find(|known| known.name == *name))
            .collect()
    }
}

impl<H: Host> Statement<H> {
    /// With no label, it is called by its `number`.
    pub fn into_rule(self, number: usize) -> Rule<H> {
        Rule {
            label: (self.label).map_or_else(|| format!("rule {number}"), |it| it.to_string()),
            arm: self.arm,
            with: self.with,
            conditions: self.conditions,
            part: None,
        }
    }
}

impl<H: Host> Rule<H> {
    /// Its own, then those of its `where`.
    pub fn patterns(&self) -> impl Iterator<Item = &Pat<H>> {
        let conditions = self.conditions.iter().map(|it| &it.pattern);
        std::iter::once(&self.arm.pattern).chain(conditions)
    }

    /// Those of its `where`, then its own.
    pub fn formats(&self) -> Vec<&Piece<H>> {
        let conditions = self.conditions.iter().map(|it| &it.format);
        conditions.chain(self.arm.body.formats()).collect()
    }

    pub fn has_marks(&self) -> bool {
        self.arm.has_marks() || self.conditions.iter().any(|it| it.format.has_marks())
    }

    /// Whether it has a use for this name.
    pub fn knows(&self, name: &H::Name) -> bool {
        let is_known = |pat: &Pat<H>| {
            matches!(&pat.kind, Kind::Bind(binder, _) if binder.name == *name)
                || pat.code().iter().any(|code| code.mentions(name))
        };
        self.patterns().any(|pattern| pattern.contains(&is_known))
            || self.arm.guard.iter().any(|it| it.code().mentions(name))
            || self.formats().iter().any(|format| format.mentions(name))
    }
}

impl<H: Host> Transform<H> {
    /// Whether its result is plainly not a list with this head and, if given, this many arguments.
    pub fn cannot_make(&self, head: &str, arity: Option<usize>) -> bool {
        (self.arm.body.formats().iter()).any(|format| format.cannot_be(head, arity))
    }
}
