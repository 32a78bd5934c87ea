//! Patterns, formats and expressions as they were written. Every `at` is a byte offset in the text.

use std::sync::Arc;

use flipmatch::Value;

use crate::function::Function;

pub(crate) type Name = Arc<str>;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub at: usize,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Any,
    Literal(Value),
    Gap(GapOrder),
    Len(Expr),
    /// `?x` is `?x @ _`, and `??x` is `??x @ $`.
    Bind(Name, Extent, Box<Node>),
    Mark(Mark),
    Equal(Extent, Expr),
    Same(Expr),
    With(Extent, Expr),
    If(Condition),
    Let(Name, Expr),
    Do(Expr),
    While(Expr),
    Retry(Expr),
    List(Vec<Node>),
    /// Only as the last element of a list.
    Dotted(Box<Node>),
    Tail(Box<Node>),
    Seq(Vec<Node>),
    Or(Vec<Node>),
    And(Vec<Node>),
    Not(Box<Node>),
    Repeat(Repetition, Vec<Node>),
    Limit(Expr, Box<Node>),
    AnyOrder(Vec<Node>),
    Deep(Box<Node>),
    Balanced(Expr),
    Fence,
    Abort,
    Fail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Element,
    Segment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GapOrder {
    Shortest,
    Longest,
    /// `$!`
    Committing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repetition {
    Opt,
    Many,
    Many1,
    Arbno,
}

impl Repetition {
    pub fn name(self) -> &'static str {
        match self {
            Self::Opt => "opt",
            Self::Many => "many",
            Self::Many1 => "many1",
            Self::Arbno => "arbno",
        }
    }
}

/// How many elements a pattern can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Width {
    pub least: usize,
    pub fixed: bool,
}

impl Width {
    pub const fn exactly(least: usize) -> Self {
        Self { least, fixed: true }
    }

    const fn at_least(least: usize) -> Self {
        Self {
            least,
            fixed: false,
        }
    }

    pub fn then(self, next: Self) -> Self {
        Self {
            least: self.least.saturating_add(next.least),
            fixed: self.fixed && next.fixed,
        }
    }

    pub fn of(nodes: &[Node]) -> Self {
        nodes
            .iter()
            .map(Node::width)
            .fold(Self::exactly(0), Self::then)
    }
}

impl Node {
    pub fn width(&self) -> Width {
        match &self.form {
            Form::Any
            | Form::Literal(_)
            | Form::Equal(Extent::Element, _)
            | Form::With(Extent::Element, _)
            | Form::Same(_)
            | Form::List(_)
            | Form::Not(_)
            | Form::Deep(_)
            | Form::Bind(_, Extent::Element, _) => Width::exactly(1),
            Form::If(_)
            | Form::Let(..)
            | Form::Do(_)
            | Form::While(_)
            | Form::Retry(_)
            | Form::Tail(_)
            | Form::Fence
            | Form::Fail
            | Form::Abort => Width::exactly(0),
            Form::Gap(_)
            | Form::Mark(_)
            | Form::Equal(Extent::Segment, _)
            | Form::With(Extent::Segment, _)
            | Form::Dotted(_)
            | Form::Repeat(Repetition::Opt | Repetition::Many | Repetition::Arbno, _) => {
                Width::at_least(0)
            }
            Form::Balanced(count) => Width::at_least(count.as_count().unwrap_or(0).min(1)),
            Form::Len(count) => count.as_count().map_or(Width::at_least(0), Width::exactly),
            Form::Bind(_, _, inner) | Form::Limit(_, inner) => inner.width(),
            Form::Seq(nodes) | Form::AnyOrder(nodes) => Width::of(nodes),
            Form::Repeat(Repetition::Many1, body) => Width::at_least(Width::of(body).least),
            Form::Or(options) => options
                .iter()
                .map(Self::width)
                .reduce(|a, b| Width {
                    least: a.least.min(b.least),
                    fixed: a.fixed && a == b,
                })
                .unwrap_or(Width::exactly(1)),
            Form::And(all) => all
                .iter()
                .map(Self::width)
                .max_by_key(|width| (width.fixed, width.least))
                .unwrap_or(Width::exactly(1)),
        }
    }

    pub fn is_one_element(&self) -> bool {
        self.width() == Width::exactly(1)
    }

    /// Whether this may stand where one element must. The width of a mark is tested when it
    /// matches.
    pub fn fits_one_element(&self) -> bool {
        self.is_one_element() || matches!(self.unnamed().form, Form::Mark(_) | Form::Fail)
    }

    /// Whether marks count this element.
    pub fn is_counted(&self) -> bool {
        !matches!(
            self.form,
            Form::If(_) | Form::Let(..) | Form::Do(_) | Form::While(_) | Form::Retry(_)
        )
    }

    /// The pattern under any `name @`.
    pub fn unnamed(&self) -> &Self {
        let mut node = self;
        while let Form::Bind(_, _, inner) = &node.form {
            node = inner;
        }
        node
    }

    /// The atom that a sub-pattern starts with.
    pub fn head(&self) -> Option<&Value> {
        match &self.unnamed().form {
            Form::List(elements) => head_of(elements),
            _ => None,
        }
    }

    pub fn children(&self) -> &[Self] {
        match &self.form {
            Form::Bind(_, _, inner)
            | Form::Dotted(inner)
            | Form::Tail(inner)
            | Form::Not(inner)
            | Form::Limit(_, inner)
            | Form::Deep(inner) => std::slice::from_ref(inner),
            Form::List(nodes)
            | Form::Seq(nodes)
            | Form::Or(nodes)
            | Form::And(nodes)
            | Form::Repeat(_, nodes)
            | Form::AnyOrder(nodes) => nodes,
            _ => &[],
        }
    }

    /// How many lists deep this can go into a subject.
    pub fn reach(&self) -> usize {
        let inside = || with_stack(|| self.children().iter().map(Self::reach).max().unwrap_or(0));
        match self.form {
            Form::Deep(_) | Form::With(..) => usize::MAX,
            Form::List(_) => inside().saturating_add(1),
            _ => inside(),
        }
    }

    /// This node and all inside it.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            waiting
                .pop()
                .inspect(|node| waiting.extend(node.children()))
        })
    }

    pub fn contains(&self, test: fn(&Form) -> bool) -> bool {
        self.descendants().any(|node| test(&node.form))
    }
}

pub(crate) fn head_of(elements: &[Node]) -> Option<&Value> {
    match &elements.first()?.form {
        Form::Literal(atom) => Some(atom),
        _ => None,
    }
}

/// `P` or `P if condition`.
#[derive(Clone, Debug)]
pub(crate) struct Guarded {
    pub root: Node,
    pub guard: Option<Condition>,
    /// Whether a mark stands anywhere in it.
    pub has_marks: bool,
}

/// Clauses joined by `&&`.
pub(crate) type Condition = Vec<Clause>;

#[derive(Clone, Debug)]
pub(crate) enum Clause {
    Test(Expr),
    /// `let Some(a) = x` or `let (Some(a), Some(b)) = (x, y)`. Binds values that are not false.
    Let(Vec<(Name, Expr)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub at: usize,
    /// 0 starts at the top level, 1 at this level, 2 one level up.
    pub dots: usize,
    pub steps: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub at: usize,
    pub term: Term,
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Constant(Value),
    Name(Name),
    Mark(Mark),
    Call(Function, Vec<Expr>),
    Not(Box<Expr>),
    All(Vec<Expr>),
    AnyOf(Vec<Expr>),
    /// `list!(…)`: always a [`Shape::List`].
    List(Box<Part>),
}

impl Expr {
    pub fn as_int(&self) -> Option<i64> {
        match &self.term {
            Term::Constant(value) => value.as_int(),
            _ => None,
        }
    }

    pub fn as_count(&self) -> Option<usize> {
        self.as_int()?.try_into().ok()
    }
}

/// An element of a format.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub at: usize,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// With its spelling, if a data file could spell it the same way.
    Literal(Value, Option<Arc<str>>),
    Name(Name, Extent),
    Mark(Mark),
    Computed(Extent, Expr),
    List {
        items: Vec<Part>,
        tail: Option<Box<Part>>,
        quoted: bool,
    },
    /// The body, and every name that it mentions.
    Each(Vec<Part>, Vec<Name>),
}

impl Part {
    pub fn is_one_element(&self) -> bool {
        matches!(
            self.shape,
            Shape::Literal(..)
                | Shape::Name(_, Extent::Element)
                | Shape::Computed(Extent::Element, _)
                | Shape::List { .. }
        )
    }
}

/// Runs one level of a recursion over a pattern. The nesting limit bounds such recursion; this
/// makes it safe on a thread with a small stack too.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    flipmatch::__private::with_room(level)
}
