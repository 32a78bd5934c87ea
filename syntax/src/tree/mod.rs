//! The one tree that all three notations parse to.

pub mod arms;
pub mod case;
pub mod chars;
pub mod code;
pub mod format;
mod print;

use chars::CharSet;
use code::{Clause, Count, Mark, Most, Times};

use crate::{Host, HostCode};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    List,
    Slice,
    Text,
}

impl Notation {
    pub fn brackets(self) -> &'static str {
        match self {
            Self::List => "`( … )`",
            Self::Slice => "`[ … ]`",
            Self::Text => "`text( … )`",
        }
    }
}

/// Tells the elements that one parser has read apart, so that marks can point at them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    /// The subject, which no element stands for.
    pub const SUBJECT: Self = Self(0);
    /// An element that the user did not write.
    pub const UNMARKED: Self = Self(u32::MAX);
}

#[derive(Clone)]
pub struct Pat<H: Host> {
    pub id: NodeId,
    pub span: H::Span,
    pub kind: Kind<H>,
}

#[derive(Clone)]
pub enum Kind<H: Host> {
    // One element.
    Any,
    Atom(H::Atom),
    Rust(RustPattern<H>),
    Equal(H::Code),
    Same(H::Code),
    Not(Box<Pat<H>>),
    Deep(Box<Pat<H>>),
    Deref(Box<Pat<H>>),
    /// A sub-list with its dotted tail, or a nested slice.
    List(Vec<Pat<H>>, Option<Box<Pat<H>>>),

    // Segments.
    Gap(Growth),
    Len(Count<H>),
    EqualRun(H::Code),
    /// With the code of its last step, if that is computed.
    Mark(Mark<H>, Option<H::Code>),
    /// A copy of the segment that this name is bound to.
    Again(H::Name),
    Guarded(Box<Guarded<H>>),
    Balanced(Count<H>),
    Text(Primitive<H>),

    // Nothing.
    Clauses(Vec<Clause<H>>),
    Tail(Box<Pat<H>>),
    Peek(Peek, Box<Pat<H>>),
    Fence,
    Abort,
    Fail,

    // Patterns made of patterns.
    Bind(Binder<H>, Box<Pat<H>>),
    Seq(Vec<Pat<H>>),
    Or(Vec<Pat<H>>),
    And(Vec<Pat<H>>),
    Repeat(Repetition, Box<Pat<H>>),
    Counted(Times<H>, Box<Pat<H>>),
    Separated(Box<Separated<H>>),
    /// A part, and the pattern that has it as its whole subject.
    Within(Box<[Pat<H>; 2]>),
    /// A pattern, after its name in a `ParseError`.
    Expect(String, Box<Pat<H>>),
    AnyOrder(Vec<Pat<H>>),
    Limit(Count<H>, Box<Pat<H>>),
    /// A pattern of the user's, and its arguments or its matcher.
    Call(H::Callee, H::Code),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    Symbol(String),
    Int(i64),
    Float(f64),
    Str(String),
}

impl Atom {
    pub fn as_symbol(&self) -> Option<&str> {
        match self {
            Self::Symbol(name) => Some(name),
            _ => None,
        }
    }

    /// Whether a `Value` holds it in its own word, and so can be a Rust constant.
    pub fn is_constant(&self) -> bool {
        match self {
            Self::Symbol(name) => name.len() <= 7,
            Self::Int(number) => i32::try_from(*number).is_ok(),
            Self::Float(_) | Self::Str(_) => false,
        }
    }

    /// Whether no node of any tree matches both. In JSON a string is a symbol too.
    pub fn excludes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Symbol(a) | Self::Str(a), Self::Symbol(b) | Self::Str(b)) => a != b,
            (Self::Int(_), Self::Float(_)) | (Self::Float(_), Self::Int(_)) => false,
            _ => self != other,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Growth {
    ShortestFirst,
    LongestFirst,
    /// `$!`
    Committed,
}

/// A segment with `{while}` or `{retry if}` after it.
#[derive(Clone)]
pub struct Guarded<H: Host> {
    pub segment: Pat<H>,
    pub grow_while: Option<H::Code>,
    pub retry_if: Option<H::Code>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repetition {
    Opt,
    Many,
    Many1,
    Arbno,
}

/// `#sep` or `#sep1`.
#[derive(Clone)]
pub struct Separated<H: Host> {
    pub item: Pat<H>,
    pub separator: Pat<H>,
    pub needs_one: bool,
}

/// `#ahead`, `#behind`, or the negation of one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Peek {
    pub direction: Direction,
    pub is_negated: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Ahead,
    Behind,
}

impl Peek {
    pub const AHEAD: Self = Self {
        direction: Direction::Ahead,
        is_negated: false,
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Element,
    Segment,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occurrence {
    First,
    /// The name is bound already, so this is a comparison.
    Later,
    /// As `Later`, where this place or the first is the gap of an `#any_order`.
    LaterInAnyOrder,
}

#[derive(Clone)]
pub struct Binder<H: Host> {
    pub name: H::Name,
    pub extent: Extent,
    /// The check stage sets it.
    pub occurrence: Occurrence,
    /// `mut`, in a Rust pattern.
    pub is_mutable: bool,
}

impl<H: Host> Binder<H> {
    pub fn is_first(&self) -> bool {
        self.occurrence == Occurrence::First
    }

    pub fn new(name: H::Name, extent: Extent) -> Self {
        Self {
            name,
            extent,
            occurrence: Occurrence::First,
            is_mutable: false,
        }
    }
}

/// A Rust pattern in which each name, and each form that Rust lacks, has become a hole.
#[derive(Clone)]
pub struct RustPattern<H: Host> {
    pub template: H::Template,
    pub holes: Vec<Pat<H>>,
}

/// What stands for hole number `index` in a template.
pub fn hole(index: usize) -> String {
    format!("__hole{index}_")
}

/// Literal text. It is `Bytes` only if a byte literal goes beyond ASCII.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Str(String),
    Bytes(Vec<u8>),
}

impl Literal {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Str(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }

    /// Whether the two cannot both come next.
    pub fn excludes(&self, other: &Self) -> bool {
        !self.bytes().starts_with(other.bytes()) && !other.bytes().starts_with(self.bytes())
    }
}

#[derive(Clone)]
pub struct Set<H: Host> {
    pub listed: CharSet,
    pub computed: Vec<H::Code>,
}

/// What `#find` and `#look` search for.
#[derive(Clone)]
pub enum Wanted<H: Host> {
    Literal(Literal),
    Computed(H::Code),
}

/// The forms that only text has.
#[derive(Clone)]
pub enum Primitive<H: Host> {
    Literal(Literal),
    Set(SetForm, Set<H>),
    Place(PlaceForm, Count<H>),
    Bal {
        open: CharSet,
        close: CharSet,
    },
    Cursor(Binder<H>),
    Find(Wanted<H>),
    Look(Wanted<H>),
    WordEdge,
    /// Text under `#nocase`.
    Caseless(Wanted<H>),
    /// A set under `#nocase`, as written, that no listed set can stand for in a `str` and in bytes.
    CaselessSet(SetForm, Set<H>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetForm {
    Any,
    NotAny,
    Span,
    Break,
    BreakX,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PlaceForm {
    Tab,
    RTab,
    Pos,
    RPos,
    Move,
    Step,
}

/// One body for `children` and `children_mut`.
macro_rules! children {
    ($kind:expr, $iter:ident, $as_deref:ident $(, $mut:tt)?) => {
        match $kind {
            Kind::Not(inner)
            | Kind::Deep(inner)
            | Kind::Deref(inner)
            | Kind::Tail(inner)
            | Kind::Bind(_, inner)
            | Kind::Repeat(_, inner)
            | Kind::Counted(_, inner)
            | Kind::Peek(_, inner)
            | Kind::Expect(_, inner)
            | Kind::Limit(_, inner) => vec![inner],
            Kind::Separated(form) => vec![&$($mut)? form.item, &$($mut)? form.separator],
            Kind::Within(both) => both.$iter().collect(),
            Kind::Guarded(guarded) => vec![&$($mut)? guarded.segment],
            Kind::List(all, tail) => all.$iter().chain(tail.$as_deref()).collect(),
            Kind::Rust(RustPattern { holes: all, .. })
            | Kind::Seq(all)
            | Kind::Or(all)
            | Kind::And(all)
            | Kind::AnyOrder(all) => all.$iter().collect(),
            _ => Vec::new(),
        }
    };
}

impl<H: Host> Pat<H> {
    /// Whether marks count it.
    pub fn is_counted(&self) -> bool {
        !matches!(self.kind, Kind::Clauses(_))
    }

    /// The pattern under any `name @`.
    pub fn unnamed(&self) -> &Self {
        match &self.kind {
            Kind::Bind(_, inner) => inner.unnamed(),
            _ => self,
        }
    }

    /// Its text, if it is an alternative that is one literal and not empty.
    pub fn lone_literal(&self) -> Option<&Literal> {
        match &self.kind {
            Kind::Seq(all) if all.len() == 1 => all[0].lone_literal(),
            Kind::Text(Primitive::Literal(literal)) if !literal.bytes().is_empty() => Some(literal),
            _ => None,
        }
    }

    /// The pattern without its `{while}` and `{retry if}`.
    pub fn unguarded(&self) -> &Self {
        match &self.kind {
            Kind::Guarded(guarded) => &guarded.segment,
            _ => self,
        }
    }

    pub fn is_gap(&self) -> bool {
        matches!(self.unnamed().kind, Kind::Gap(_))
    }

    /// Whether, in a list or slice, it tests one element and needs to see no other.
    pub fn is_element(&self) -> bool {
        match &self.kind {
            Kind::Any
            | Kind::Atom(_)
            | Kind::Rust(_)
            | Kind::Equal(_)
            | Kind::Same(_)
            | Kind::Deep(_)
            | Kind::Deref(_)
            | Kind::List(..) => true,
            Kind::Bind(binder, _) => binder.extent == Extent::Element,
            Kind::Not(inner) | Kind::Expect(_, inner) => inner.is_element(),
            Kind::Or(all) | Kind::And(all) => all.iter().all(Self::is_element),
            _ => false,
        }
    }

    pub fn children(&self) -> Vec<&Self> {
        children!(&self.kind, iter, as_deref)
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        children!(&mut self.kind, iter_mut, as_deref_mut, mut)
    }

    /// Whether `test` holds of this pattern or of one inside it.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.contains(test))
    }

    /// The Rust code of this element, without that of the elements inside it.
    pub fn code_mut(&mut self) -> Vec<&mut H::Code> {
        own_code!(&mut self.kind, iter_mut, code_mut, as_mut)
    }

    pub fn code(&self) -> Vec<&H::Code> {
        own_code!(&self.kind, iter, code, as_ref)
    }

    /// Whether what it matches cannot depend on what the others of `all` have matched.
    pub fn stands_apart_among(&self, all: &[Self]) -> bool {
        let uses = |name: &H::Name| {
            self.contains(&|pat| {
                matches!(&pat.kind, Kind::Bind(binder, _) if binder.name == *name)
                    || pat.code().iter().any(|code| code.mentions(name))
            })
        };
        let binds_one = |pat: &Self| match &pat.kind {
            Kind::Bind(binder, _) => binder.occurrence == Occurrence::First && uses(&binder.name),
            Kind::Clauses(clauses) => clauses.iter().any(|clause| match clause {
                Clause::Let(binding) | Clause::IfLet(binding) => binding.names.iter().any(uses),
                Clause::If(_) | Clause::Do(_) => false,
            }),
            _ => false,
        };
        let has_marks = |pat: &Self| {
            matches!(pat.kind, Kind::Mark(..))
                || pat.code().iter().any(|code| !code.marks().is_empty())
        };
        let mut others = all.iter().filter(|other| !std::ptr::eq(*other, self));
        !self.contains(&has_marks) && !others.any(|other| other.contains(&binds_one))
    }

    /// The symbol that a sub-list starts with.
    pub fn head(&self) -> Option<&str> {
        let Kind::List(elements, _) = &self.kind else {
            return None;
        };
        match &elements.first()?.unguarded().kind {
            Kind::Atom(atom) => H::atom(atom).as_symbol(),
            _ => None,
        }
    }

    /// What follows the head of a proper list whose length the pattern fixes, clauses included.
    pub fn arguments(&self) -> Option<&[Self]> {
        let (Kind::List(elements, None), Some(_)) = (&self.kind, self.head()) else {
            return None;
        };
        elements
            .iter()
            .all(|it| it.is_element() || !it.is_counted())
            .then(|| &elements[1..])
    }

    pub fn arity(&self) -> Option<usize> {
        Some(
            self.arguments()?
                .iter()
                .filter(|it| it.is_counted())
                .count(),
        )
    }
}

macro_rules! own_code {
    ($kind:expr, $iter:ident, $code:ident, $borrow:ident) => {
        match $kind {
            Kind::Equal(code)
            | Kind::Same(code)
            | Kind::EqualRun(code)
            | Kind::Mark(_, Some(code))
            | Kind::Call(_, code)
            | Kind::Len(Count::Computed(code))
            | Kind::Balanced(Count::Computed(code))
            | Kind::Limit(Count::Computed(code), _)
            | Kind::Text(
                Primitive::Place(_, Count::Computed(code))
                | Primitive::Find(Wanted::Computed(code))
                | Primitive::Caseless(Wanted::Computed(code))
                | Primitive::Look(Wanted::Computed(code)),
            ) => vec![code],
            Kind::Text(Primitive::Set(_, set) | Primitive::CaselessSet(_, set)) => {
                set.computed.$iter().collect()
            }
            Kind::Counted(Times::Computed(code), _) => vec![code],
            Kind::Counted(Times::Range(least, most), _) => {
                let mut all = Vec::new();
                if let Count::Computed(code) = least {
                    all.push(code);
                }
                if let Most::UpTo(Count::Computed(code)) | Most::Below(code) = most {
                    all.push(code);
                }
                all
            }
            Kind::Clauses(clauses) => clauses.$iter().map(Clause::$code).collect(),
            Kind::Guarded(guarded) => {
                let Guarded {
                    grow_while,
                    retry_if,
                    ..
                } = guarded.$borrow();
                grow_while.$iter().chain(retry_if).collect()
            }
            _ => Vec::new(),
        }
    };
}
use own_code;
