//! What holds the host's code in a pattern or format, and the marks inside all three.

use super::NodeId;
use crate::Host;

/// One test, binding or statement of a braced form or of the `if` after a pattern.
#[derive(Clone)]
pub enum Clause<H: Host> {
    If(H::Code),
    IfLet(Binding<H>),
    Let(Binding<H>),
    Do(H::Code),
}

#[derive(Clone)]
pub struct Binding<H: Host> {
    pub pattern: H::LetPattern,
    pub names: Vec<H::Name>,
    pub value: H::Code,
}

impl<H: Host> Clause<H> {
    pub fn code(&self) -> &H::Code {
        match self {
            Self::If(code) | Self::Do(code) => code,
            Self::IfLet(binding) | Self::Let(binding) => &binding.value,
        }
    }

    pub fn code_mut(&mut self) -> &mut H::Code {
        match self {
            Self::If(code) | Self::Do(code) => code,
            Self::IfLet(binding) | Self::Let(binding) => &mut binding.value,
        }
    }
}

#[derive(Clone)]
pub enum Count<H: Host> {
    Fixed(isize),
    Computed(H::Code),
}

impl<H: Host> Count<H> {
    pub fn known(&self) -> Option<usize> {
        match self {
            Self::Fixed(count) => usize::try_from(*count).ok(),
            Self::Computed(_) => None,
        }
    }
}

/// The count of a `#repeat`.
#[derive(Clone)]
pub enum Times<H: Host> {
    Range(Count<H>, Most<H>),
    /// A number or a range.
    Computed(H::Code),
}

#[derive(Clone)]
pub enum Most<H: Host> {
    UpTo(Count<H>),
    Below(H::Code),
    Unlimited,
}

impl<H: Host> Times<H> {
    /// The fewest rounds, if that is known.
    pub fn least(&self) -> Option<usize> {
        match self {
            Self::Range(least, _) => least.known(),
            Self::Computed(_) => None,
        }
    }

    /// The most rounds, if there is a known limit.
    pub fn most(&self) -> Option<usize> {
        match self {
            Self::Range(_, Most::UpTo(most)) => most.known(),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct Mark<H: Host> {
    pub span: H::Span,
    pub written: String,
    /// What the host's code calls its segment.
    pub variable: H::Name,
    pub start: Start,
    pub steps: Vec<isize>,
    /// Whether one more step follows, which code computes.
    pub is_computed: bool,
    /// The check stage sets it.
    pub target: Target,
}

impl<H: Host> Mark<H> {
    /// `dots` stand between the `#` and the steps. `computed` is the text of one more step.
    pub fn new(
        span: H::Span,
        variable: H::Name,
        dots: usize,
        steps: Vec<isize>,
        computed: Option<String>,
    ) -> Self {
        let mut parts: Vec<_> = steps.iter().map(ToString::to_string).collect();
        parts.extend(computed.map(|step| format!("{{{step}}}")));
        Self {
            span,
            written: format!("#{}{}", ".".repeat(dots), parts.join(".")),
            variable,
            start: dots.checked_sub(1).map_or(Start::Top, Start::Up),
            is_computed: parts.len() > steps.len(),
            steps,
            target: Target::Match,
        }
    }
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
