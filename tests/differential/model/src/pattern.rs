//! Patterns and formats as trees, the same for all three notations.

use crate::term::Term;

#[derive(Clone, Debug)]
pub enum Pat {
    // One element.
    Any,
    Literal(Term),
    /// `#any(set)`, a range, or a Rust or-pattern.
    OneOf(Vec<char>),
    NoneOf(Vec<char>),
    /// `{expr}`, with a computed letter.
    Computed(Code),
    Same(Var),
    Not(Box<Pat>),
    Deep(Box<Pat>),
    /// A sub-list, with its dotted tail if it has one.
    List(Vec<Pat>, Option<Box<Pat>>),
    Pair(Box<[Pat; 2]>),

    // Segments.
    Gap,
    Longest,
    /// `$!`
    Commit,
    Len(Count),
    /// A gap, perhaps named, with `{while}` or `{retry if}` after it.
    Guarded {
        gap: Box<Pat>,
        go_on: Option<Code>,
        retry: Option<Code>,
    },
    Mark(Mark),
    ComputedMark(Code),
    Balanced(usize),
    /// `#with` on a matcher that tries the lengths 2, 0 and 1, in that order.
    With,

    // Names.
    /// `name @ p`, which is a comparison if the name is bound already.
    Bind(Var, Box<Pat>),
    /// A name used again, bare.
    Again(Var),
    /// `{name}` or `{..name}`.
    Equal(Var),
    Tail(Var),

    // Rust code that matches nothing.
    If(Code),
    IfLet(Var, Code),
    Let(Var, Code),
    Do(Code),

    // Structure and control.
    Seq(Vec<Pat>),
    /// Several elements as one argument of a form, written without `#seq`.
    Bare(Vec<Pat>),
    Or(Vec<Pat>),
    And(Box<[Pat; 2]>),
    /// A repetition, its body, and the names first bound in the body.
    Repeat(Repetition, Vec<Pat>, Vec<Var>),
    /// `#repeat`, `#sep` or `#sep1`.
    Rounds(Box<Rounds>),
    /// Alternatives, and the names that only one of them binds.
    Either(Vec<Pat>, Vec<Var>),
    Peek(Box<Peek>),
    Within(Box<[Pat; 2]>),
    Expect(Box<Pat>),
    /// The elements, and the gap, perhaps named, that takes what is left.
    AnyOrder(Vec<Pat>, Option<Box<Pat>>),
    Limit(usize, Box<Pat>),
    Fence,
    Abort,
    Fail,
    Call(Call),

    // Text.
    Text(String),
    Span(Vec<char>),
    Break(Vec<char>),
    BreakX(Vec<char>),
    Tab(Count),
    RTab(Count),
    Pos(Count),
    RPos(Count),
    /// The opening brackets and the closing ones.
    Bal(&'static str, &'static str),
    Cursor(Var),
    Find(String),
    Look(String),
    Move(isize),
    Step(usize),
    WordEdge,
    NoCase(Box<Pat>),
}

#[derive(Clone, Debug)]
pub struct Rounds {
    pub times: Times,
    pub body: Pat,
    pub separator: Option<Pat>,
    /// The names first bound in the body or the separator.
    pub names: Vec<Var>,
}

#[derive(Clone, Debug)]
pub enum Times {
    Exactly(Count),
    AtLeast(Count),
    Between(Count, Count),
}

/// `#ahead`, `#behind` or the negation of one.
#[derive(Clone, Debug)]
pub struct Peek {
    pub direction: Direction,
    pub is_negated: bool,
    pub inner: Pat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Ahead,
    Behind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    Opt,
    Many,
    Many1,
    Arbno,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Var {
    pub id: usize,
    pub kind: Kind,
    /// How many repetitions have collected it.
    pub depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Element,
    Segment,
    /// A list from some point on: used as an element, but not one of the subject's.
    Tail,
    Leftover,
    Number,
    Yielded,
}

/// A call of one of the case's definitions, and the name for what it yields.
#[derive(Clone, Debug)]
pub struct Call {
    pub definition: usize,
    pub argument: Option<Count>,
    pub yielded: Option<Var>,
}

#[derive(Clone, Debug)]
pub struct Mark {
    /// How many levels above the current one it starts, or `None` for the top level.
    pub up: Option<usize>,
    pub steps: Vec<isize>,
}

/// A call of one of the functions in [`crate::code`]; where it stands decides which.
#[derive(Clone, Debug)]
pub struct Code {
    pub salt: u8,
    pub args: Vec<Arg>,
}

#[derive(Clone, Debug)]
pub enum Arg {
    Name(Var),
    Mark(Mark),
    /// In a `{retry if}`: did this later element of the same level match in the failed attempt?
    Reached(usize),
}

#[derive(Clone, Debug)]
pub enum Count {
    Fixed(usize),
    Name(Var),
    Computed(Code),
}

/// One element of a format.
#[derive(Clone, Debug)]
pub enum Piece {
    Literal(Term),
    Text(String),
    Computed(Code),
    Element(Var),
    Splice(Var),
    Mark(Mark),
    List(Vec<Piece>, Option<Var>),
    Quote(Vec<Piece>),
    Each(Vec<Piece>),
}

impl Pat {
    /// Whether marks count it.
    #[must_use]
    pub fn is_counted(&self) -> bool {
        !matches!(
            self,
            Self::If(_) | Self::IfLet(..) | Self::Let(..) | Self::Do(_)
        )
    }

    /// Whether it runs Rust code of the user's, leaving aside the patterns inside it.
    #[must_use]
    pub fn is_code(&self) -> bool {
        match self {
            Self::Len(count)
            | Self::Tab(count)
            | Self::RTab(count)
            | Self::Pos(count)
            | Self::RPos(count) => !matches!(count, Count::Fixed(_)),
            Self::Rounds(rounds) => !matches!(
                rounds.times,
                Times::Exactly(Count::Fixed(_))
                    | Times::AtLeast(Count::Fixed(_))
                    | Times::Between(Count::Fixed(_), Count::Fixed(_))
            ),
            Self::Computed(_)
            | Self::ComputedMark(_)
            | Self::Same(_)
            | Self::Equal(_)
            | Self::Guarded { .. }
            | Self::With
            | Self::Call(_) => true,
            other => !other.is_counted(),
        }
    }

    #[must_use]
    pub fn children(&self) -> Vec<&Pat> {
        match self {
            Self::Not(inner)
            | Self::Deep(inner)
            | Self::Bind(_, inner)
            | Self::Limit(_, inner)
            | Self::Expect(inner)
            | Self::NoCase(inner)
            | Self::Guarded { gap: inner, .. } => vec![inner],
            Self::List(all, last) | Self::AnyOrder(all, last) => {
                all.iter().chain(last.as_deref()).collect()
            }
            Self::Seq(all)
            | Self::Bare(all)
            | Self::Or(all)
            | Self::Either(all, _)
            | Self::Repeat(_, all, _) => all.iter().collect(),
            Self::And(both) | Self::Pair(both) | Self::Within(both) => both.iter().collect(),
            Self::Rounds(rounds) => [&rounds.body]
                .into_iter()
                .chain(&rounds.separator)
                .collect(),
            Self::Peek(peek) => vec![&peek.inner],
            _ => Vec::new(),
        }
    }

    /// Whether `test` holds of this pattern or of any inside it.
    pub fn contains(&self, test: &dyn Fn(&Pat) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.contains(test))
    }
}
