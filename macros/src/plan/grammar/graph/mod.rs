//! Text definitions as one graph of characters and calls, with a list of the choices in it.
//!
//! The graph has a path for every way in which the patterns can match, and may have more. Each part
//! is built from its end backward, given the node that follows it.

mod ahead;
mod build;
mod elements;
mod repetitions;

use crate::tree::NodeId;
use crate::tree::chars::CharSet;
pub use build::one_character;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub usize);

/// A member of each set in turn. There is at least one.
pub type Prefix = Vec<CharSet>;

pub enum Node {
    Take(CharSet, Id),
    /// The text ahead does not start so.
    Unless(Prefix, Id),
    /// As `Unless`, but no test: a repetition would have taken that as another round.
    Exhausted(Prefix, Id),
    /// It takes all that is left of the subject.
    Leap(Id),
    Fork(Vec<Id>),
    /// It may fail, whatever the position.
    Test(Id),
    /// Something that the search depends on sees this position.
    Pin(Id),
    /// The start of a round that the pattern would match as well without.
    Optional(Blank, Id),
    Call(usize, Id),
    Return,
}

#[derive(Clone)]
pub enum Blank {
    /// One or more of these characters.
    Run(CharSet),
    /// Whatever the round at this node takes, such as a comment or an `else`.
    Round(Id),
}

/// An element of one definition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Element {
    pub definition: usize,
    /// `None` for the choice among its arms.
    pub pat: Option<NodeId>,
}

/// An option of a choice, and those that the search would try after it.
pub struct Rivals {
    pub choice: Element,
    /// The node at which the choice is made.
    pub entry: Id,
    pub first: Id,
    pub first_end: Id,
    pub others: Id,
    pub blank: Option<Blank>,
    pub stake: Stake,
    /// The end of the `#limit(1, …)` that it stands in.
    pub limit: Option<Id>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stake {
    Plain,
    /// `others` takes nothing, and no test can tell that from a `first` that takes nothing.
    AlikeIfEmpty,
    /// The naive search tries `others` first, as in `#arbno`.
    Reversed,
}

pub struct Site {
    pub call: Element,
    pub callee: usize,
    pub next: Id,
    pub limit: Option<Id>,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// For each definition.
    pub entries: Vec<Id>,
    pub rivals: Vec<Rivals>,
    pub sites: Vec<Site>,
    /// The elements that have several results in a way that `rivals` do not describe.
    pub unsettled: Vec<Element>,
    /// The definitions with a part that may read far ahead and then come back.
    pub rereading: Vec<usize>,
    /// Whether it counts on alternatives that start alike to share that work.
    pub has_shared: bool,
}
