//! The variables of a search, and the values that are worked out from them where needed.

use std::collections::{BTreeSet, HashSet};
use std::fmt;
use std::rc::Rc;

use proc_macro2::Ident;

use super::grammar::advice::Advice;
use crate::tree::chars::CharSet;
use crate::tree::code::{Code, Mention};
use crate::tree::format::Piece;
use crate::tree::{Atom, Extent, Literal, Notation, Set, Template};

/// Set once, by one step. Arms number theirs alike, so that equal steps compare equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    pub role: Role,
    pub id: u32,
    /// Of a position or an item: the `id` of the position where its list starts.
    pub row: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    At,
    Item,
    /// What `#deref` gives, which may be unsized.
    Pointee,
    /// Any other `Copy` value.
    Part,
    /// A value that may have to be cloned. Its `id` is an index into [`Locals::owned`].
    Owned,
    Rounds,
    /// The rounds of a `#repeat` so far.
    Counter,
    /// 1 once a `#sep` has had a round, and 0 before.
    Begun,
    /// Where one call keeps its yields. Logs point into it, so it is made before them.
    Yields,
    Log,
    /// A memo that holds any set of positions.
    Seen,
    /// As `Seen`, with the counters around each position.
    SeenCounted,
    /// As `Seen`, in a search with calls.
    Visited,
    /// As `SeenCounted`, in a search with calls.
    VisitedCounted,
    /// A memo that holds one stretch of them.
    Tried,
    /// A cache of where brackets close.
    Brackets,
    /// A cache of where some text last occurs.
    LastPlace,
    Gate,
    Reached,
    Scan,
}

/// The rows of text inside a typed tree are numbered from here.
const TEXT_FIELDS: u32 = 1 << 20;

pub type Vars = BTreeSet<Var>;

impl Role {
    pub fn word(self) -> &'static str {
        match self {
            Self::At => "at",
            Self::Item | Self::Pointee => "item",
            Self::Part => "value",
            Self::Owned => "owned",
            Self::Rounds => "rounds",
            Self::Counter => "count",
            Self::Begun => "begun",
            Self::Log => "log",
            Self::Seen | Self::Visited => "seen",
            Self::SeenCounted | Self::VisitedCounted => "seen_rounds",
            Self::Yields => "yields",
            Self::Tried => "tried",
            Self::Brackets => "brackets",
            Self::LastPlace => "last_place",
            Self::Gate => "gate",
            Self::Reached => "reached",
            Self::Scan => "scan",
        }
    }

    pub fn is_counter(self) -> bool {
        matches!(self, Self::Counter | Self::Begun)
    }

    pub fn is_cache(self) -> bool {
        matches!(self, Self::Brackets | Self::LastPlace)
    }
}

impl Var {
    pub const SUBJECT: Self = Self {
        role: Role::Item,
        id: 0,
        row: 0,
    };
    pub const START: Self = Self {
        role: Role::At,
        id: 0,
        row: 0,
    };

    /// Whether it is a position in a field that `text( … )` matches.
    pub fn is_in_text_field(self) -> bool {
        self.role == Role::At && self.row > TEXT_FIELDS
    }

    /// The notation of its row, in a pattern whose own is `whole`.
    pub fn notation_in(self, whole: Notation) -> Notation {
        if self.is_in_text_field() {
            Notation::Text
        } else {
            whole
        }
    }

    pub fn row_start(self) -> Self {
        Self {
            role: Role::At,
            id: self.row,
            row: self.row,
        }
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::SUBJECT => f.write_str("subject"),
            Self::START => f.write_str("start"),
            _ => write!(f, "{}{}", self.role.word(), self.id),
        }
    }
}

/// The variables that are numbered across all the arms of a search.
#[derive(Default)]
pub struct Locals {
    pub advice: Advice,
    pub owned: Vec<Ident>,
    /// The logs and caches, which are made before the search starts.
    pub stores: Vec<Var>,
    /// The templates, each with one of its holes, through which `replace!` reaches a part.
    pub ways: Vec<(Template, usize)>,
    pub uses_scratch: bool,
    /// Whether list formats are all that use the names, so that a collected one need not be a `Vec`.
    pub only_formats_see_names: bool,
    /// The words in Rust code that are not names of the pattern there.
    pub outer_words: HashSet<String>,
    numbered: Vec<Role>,
}

impl Locals {
    pub fn numbered(&mut self, role: Role) -> Var {
        self.numbered.push(role);
        let count = self.numbered.iter().filter(|&&it| it == role).count();
        Var {
            role,
            id: u32::try_from(count).unwrap_or(u32::MAX),
            row: 0,
        }
    }

    /// The start of a field that `text( … )` matches.
    pub fn text_field(&mut self) -> Var {
        let id = TEXT_FIELDS + self.numbered(Role::At).id;
        Var {
            role: Role::At,
            id,
            row: id,
        }
    }

    pub fn owned(&mut self, name: Ident) -> Var {
        self.owned.push(name);
        Var {
            role: Role::Owned,
            id: u32::try_from(self.owned.len() - 1).unwrap_or(u32::MAX),
            row: 0,
        }
    }
}

/// A name that Rust code or a format uses, and what it stands for there.
#[derive(Clone, PartialEq)]
pub struct Named {
    pub name: Ident,
    /// For an editor: everywhere that the name is written.
    pub links: Vec<Ident>,
    pub value: Operand,
    /// `None` for a value that Rust code made.
    pub extent: Option<Extent>,
    pub mention: Mention,
    pub is_mutable: bool,
}

/// Rust code or a format, with the names that it uses.
pub struct Snippet<T> {
    pub source: T,
    pub names: Vec<Named>,
}

/// Two pieces of Rust code are never the same test.
impl<T> PartialEq for Snippet<T> {
    fn eq(&self, _: &Self) -> bool {
        false
    }
}

/// The user's Rust code.
pub type Rust = Rc<Snippet<Code>>;

pub type Format = Rc<Snippet<Piece>>;

/// A length, a position or a number of times.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Amount {
    Fixed(isize),
    Computed(Var),
}

impl Amount {
    pub fn of(count: usize) -> Self {
        Self::Fixed(isize::try_from(count).unwrap_or(isize::MAX))
    }
}

/// The characters that are listed or pass one of the tests.
#[derive(Clone, PartialEq)]
pub struct Chars {
    pub listed: CharSet,
    pub tests: Vec<Rust>,
}

impl Chars {
    /// The set, if no Rust code adds to it.
    pub fn known(&self) -> Option<&CharSet> {
        self.tests.is_empty().then_some(&self.listed)
    }
}

impl From<CharSet> for Chars {
    fn from(listed: CharSet) -> Self {
        Self {
            listed,
            tests: Vec::new(),
        }
    }
}

impl fmt::Display for Chars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let computed = self.tests.iter().map(|test| test.source.clone()).collect();
        Set {
            listed: self.listed.clone(),
            computed,
        }
        .fmt(f)
    }
}

#[derive(Clone, PartialEq)]
pub enum Operand {
    Var(Var),
    Number(usize),
    Code(Rust),
    Literal(Literal),
    /// The elements between two positions.
    Run(Var, Var),
    /// The elements from a position on.
    Rest(Var),
    /// A run of this one item.
    Lone(Var),
    /// The elements of this item, which is a list.
    Inside(Var),
    Leftover {
        from: Var,
        to: Var,
        taken: Vec<Var>,
    },
    Array(Vec<Operand>),
    Tuple(Vec<Var>),
    Some(Box<Operand>),
    None,
    NoRounds,
    /// `each` for every round, of the `fields` that were logged.
    Collected {
        log: Var,
        rounds: Var,
        fields: Vec<Var>,
        each: Box<Operand>,
    },
    /// What lies at these indices inside each element between two positions.
    Column(Var, Var, Vec<usize>),
    /// `each` of the `fields` in `option`, if it holds them.
    Optional {
        option: Var,
        fields: Vec<Var>,
        each: Box<Operand>,
    },
    /// What a call yielded or, if that is nothing, what it matched.
    Yielded(Var, Box<Operand>),
    /// The yields that this stands for.
    Taken(Box<Operand>),
    /// An atom that a transform supplies.
    Constant(Atom),
    /// A term that a transform has to build.
    Built(Format),
    Site(Site),
}

/// A part of the subject that `replace!` changes.
#[derive(Clone, PartialEq)]
pub struct Site {
    pub path: Vec<Turn>,
    pub part: SitePart,
}

/// A position, and the one where its list starts.
#[derive(Clone, Copy, PartialEq)]
pub struct Index {
    pub start: Var,
    pub at: Var,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    Element(Index),
    Subtree(Var),
    /// By this entry of [`Locals::ways`]: into a field, or to the node of this number.
    Typed(usize, Option<Var>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum SitePart {
    Node,
    Run(Index, Var),
    Tail(Index),
}

impl From<Var> for Operand {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

impl Operand {
    pub fn as_var(&self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(*var),
            _ => None,
        }
    }

    pub fn vars(&self) -> Vars {
        let mut vars = Vars::new();
        self.add_vars(&mut vars);
        vars
    }

    fn logs(&self) -> impl Iterator<Item = Var> {
        self.vars().into_iter().filter(|var| var.role == Role::Log)
    }

    /// The variables to keep if it is to be worked out later. Logs last for the whole search.
    pub fn fields(&self) -> Vec<Var> {
        self.vars()
            .into_iter()
            .filter(|var| var.role != Role::Log)
            .collect()
    }

    pub fn add_vars(&self, vars: &mut Vars) {
        let of_names = |names: &[Named], vars: &mut Vars| {
            for named in names {
                named.value.add_vars(vars);
            }
        };
        match self {
            Self::Var(var) | Self::Rest(var) | Self::Lone(var) | Self::Inside(var) => {
                vars.extend([var]);
            }
            Self::Run(from, to) | Self::Column(from, to, _) => vars.extend([from, to]),
            Self::Code(code) => of_names(&code.names, vars),
            Self::Built(format) => of_names(&format.names, vars),
            Self::Leftover { from, to, taken } => vars.extend(taken.iter().chain([from, to])),
            Self::Array(all) => all.iter().for_each(|one| one.add_vars(vars)),
            Self::Tuple(all) => vars.extend(all),
            Self::Some(inner) | Self::Taken(inner) => inner.add_vars(vars),
            Self::Collected {
                rounds, log, each, ..
            } => vars.extend([*rounds, *log].into_iter().chain(each.logs())),
            Self::Optional { option, each, .. } => {
                vars.extend([*option].into_iter().chain(each.logs()));
            }
            Self::Yielded(value, matched) => {
                vars.insert(*value);
                matched.add_vars(vars);
            }
            Self::Site(site) => site.add_vars(vars),
            Self::Number(_)
            | Self::Literal(_)
            | Self::None
            | Self::NoRounds
            | Self::Constant(_) => {}
        }
    }

    /// Whether working it out allocates, so that it should wait until the match has succeeded.
    pub fn is_collected(&self) -> bool {
        matches!(
            self,
            Self::Collected { .. } | Self::Optional { .. } | Self::Taken(_)
        )
    }
}

impl Site {
    fn add_vars(&self, vars: &mut Vars) {
        for turn in &self.path {
            match turn {
                Turn::Element(index) => vars.extend([index.start, index.at]),
                Turn::Subtree(number) => vars.extend([number]),
                Turn::Typed(_, number) => vars.extend(number),
            }
        }
        match self.part {
            SitePart::Node => {}
            SitePart::Run(index, to) => vars.extend([index.start, index.at, to]),
            SitePart::Tail(index) => vars.extend([index.start, index.at]),
        }
    }
}
