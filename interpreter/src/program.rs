//! A pattern as instructions for the machine.

use std::fmt;
use std::sync::Arc;

use flipmatch::Value;

use crate::Syntax;
use crate::filter::Filter;
use crate::tree::{Checker, Expr, Extent, Piece};

/// An index into the machine's slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SlotId(pub usize);

/// An index into [`Program::ops`].
pub(crate) type Address = usize;

pub(crate) struct Program {
    pub ops: Vec<Op>,
    pub slots: usize,
    pub levels: Vec<Level>,
    pub names: Vec<Binding>,
    /// What a format sees.
    pub end: Site,
    /// Rejects most subjects that cannot match.
    pub filter: Filter,
    /// Whether a `{retry if}` needs to know which elements a failed attempt matched.
    pub retries: bool,
    /// How many lists deep it can go into a subject, transforms aside.
    pub reach: usize,
    /// What a format may use.
    pub scope: Checker,
    /// For reading the values given to `#with`.
    pub syntax: Syntax,
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ops.fmt(f)
    }
}

/// A sub-list or a group, as marks see it.
#[derive(Debug)]
pub(crate) struct Level {
    /// Holds the list that this level is in.
    pub list: SlotId,
    pub elements: Vec<Counted>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Counted {
    pub slot: SlotId,
    pub inside: Inside,
}

/// What a mark finds when it enters an element.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Inside {
    Nothing,
    Level(usize),
    /// The parsing of a `#with`.
    Parsing(SlotId),
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub name: Arc<str>,
    pub slot: SlotId,
    /// The name in scope that was bound before it.
    pub previous: Option<usize>,
    pub origin: Origin,
}

/// What decides the fate of a name that only some alternatives bind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// It becomes a collection of one value or none.
    Pattern,
    /// It is such a collection already.
    SomeAlternatives,
    /// It is local to them.
    Let,
}

/// How many rounds a repetition takes.
#[derive(Debug)]
pub(crate) enum Bounds {
    Exactly(Box<Code>),
    AtLeast(Box<Code>),
    UpTo(Box<Code>, Box<Code>),
    Below(Box<Code>, Box<Code>),
}

/// The names in scope, newest first.
pub(crate) fn in_scope(names: &[Binding], newest: Option<usize>) -> impl Iterator<Item = &Binding> {
    std::iter::successors(newest.map(|index| &names[index]), |binding| {
        binding.previous.map(|index| &names[index])
    })
}

/// A place in a pattern, and so the names and marks that can be used there.
#[derive(Clone, Debug, Default)]
pub(crate) struct Site {
    /// Each level around the place, outermost first, and how many of its elements are complete.
    pub levels: Vec<(usize, usize)>,
    pub newest_name: Option<usize>,
}

pub(crate) struct Code {
    pub expr: Expr,
    pub site: Site,
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the expression at {}", self.expr.at)
    }
}

/// The format of a `where`.
pub(crate) struct Rewrite {
    pub format: Piece,
    pub site: Site,
}

impl fmt::Debug for Rewrite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the format at {}", self.format.span)
    }
}

#[derive(Debug)]
pub(crate) enum Op {
    /// Steps over this many elements.
    Skip(usize),
    Literal(Value),
    /// Binds the next element.
    Take(SlotId),
    /// Matches a name's value again.
    Again(SlotId, Extent),
    Equal(Extent, Box<Code>),
    Mark(Box<Code>),
    Same(Box<Code>),
    Len(Box<Code>),
    Gap(Box<Gap>),
    /// A gap with this many elements after it, which needs no search.
    GapLeaving(usize),

    Save(SlotId),
    /// Turns a saved position into the run from there to here.
    Close(SlotId),
    Bind {
        run: SlotId,
        name: SlotId,
        extent: Extent,
    },
    Compare {
        run: SlotId,
        name: SlotId,
        extent: Extent,
    },
    CompareInAnyOrder {
        run: SlotId,
        name: SlotId,
    },

    /// Goes into the next element, which must be a list of `least..=most` elements.
    Enter {
        after: SlotId,
        list: SlotId,
        least: usize,
        most: usize,
    },
    /// Goes into the rest of this list as if it were one element.
    EnterRest {
        after: SlotId,
        rest: SlotId,
        consumes: bool,
    },
    /// Goes to the next element and then to each of its sub-trees.
    EnterDeep {
        after: SlotId,
        filter: Box<Filter>,
    },
    /// Goes to the next element and then to each of its transforms.
    EnterVariants {
        after: SlotId,
        form: Box<Variants>,
    },
    /// Goes to the term that a `where` makes.
    EnterRewritten {
        after: SlotId,
        term: Box<Rewrite>,
    },
    /// Goes back to a saved position, in a list that ends at the present one.
    EnterPart(SlotId),
    /// Comes out of a list, which must be used up and proper.
    Leave(SlotId),
    /// Comes out of a single element or a part, which must be used up.
    Return(SlotId),

    /// Goes on; on failure, goes to the address.
    OrElse(Address),
    /// Goes to the address; on failure, goes on.
    Prefer(Address),
    Jump(Address),
    /// Fails if the search has been here, at this position, and found nothing.
    Memo(Option<SlotId>),
    /// Starts a part whose outcome depends on more than the position, and so shares no memos.
    Isolate,
    /// Ends such a part.
    Rejoin(SlotId),
    Rewind(SlotId),
    EndsAt(SlotId),
    /// Fails a round that has taken nothing since the saved position.
    Advanced(SlotId),

    StartRounds(Vec<SlotId>),
    /// Adds each name of a round to its collection.
    EndRound(Vec<(SlotId, SlotId)>),
    /// Ends an alternative: each of these names becomes a collection, of its value or of nothing.
    Optional {
        bound: Vec<SlotId>,
        unbound: Vec<SlotId>,
    },
    StartCount(SlotId, Bounds),
    /// Lets a round share memos only with those that have the same count.
    ScopeOfCount {
        count: SlotId,
        entry: SlotId,
    },
    MayGoOn(SlotId),
    JumpIfFirst(SlotId, Address),
    CountRound(SlotId),
    Enough(SlotId),

    /// Notes the height of the stack of choices.
    Height(SlotId),
    /// Drops the choices above a height, and fails.
    Refute(SlotId),
    /// Stops the gap whose choice is at a height from growing.
    Commit(SlotId),
    StartLimit(SlotId, Box<Code>),
    CountResult(SlotId),

    AnyOrder(Box<AnyOrder>),
    /// Goes to each element of the extent that no earlier pattern has taken.
    Pick {
        extent: SlotId,
        earlier: Box<[SlotId]>,
        picked: SlotId,
    },
    /// Starts a table of the elements that the patterns of an `#any_order` refuse.
    NewOrders {
        extent: SlotId,
        patterns: usize,
        into: SlotId,
    },
    Order(Order, Progress),
    Leftover {
        extent: SlotId,
        picked: Box<[SlotId]>,
        into: SlotId,
    },
    /// As `Memo`, and drops the choices above a height too: they all lead here again.
    Settle(SlotId, Option<SlotId>),
    Balanced {
        count: Box<Code>,
        list: SlotId,
        clipped: Box<[SlotId]>,
    },
    With {
        extent: Extent,
        pattern: Box<Code>,
        parsing: SlotId,
    },

    If(Box<Code>, Option<SlotId>),
    Let(Box<Code>, SlotId),
    Do(Box<Code>),
    While(Box<Code>, SlotId),
    Retry(Box<Code>, SlotId),

    Fence,
    Abort,
    Fail,
    /// Records the run that a search for runs has found.
    Found {
        start: SlotId,
        into: SlotId,
    },
    Accept,
}

#[derive(Debug)]
pub(crate) struct Gap {
    /// What the element after the gap must pass, if one must follow.
    pub next: Option<Filter>,
    /// How many elements must remain after it.
    pub leaves: usize,
    pub isolates: bool,
    /// The innermost `#limit` around it.
    pub limit: Option<SlotId>,
}

/// A sub-pattern whose head has transforms.
#[derive(Debug)]
pub(crate) struct Variants {
    pub head: String,
    /// How many arguments it has, if it fixes that.
    pub arity: Option<usize>,
    pub transforms: Vec<Arc<str>>,
}

#[derive(Debug)]
pub(crate) struct AnyOrder {
    /// One for each pattern that takes an element.
    pub filters: Vec<Filter>,
    pub reach: Reach,
    pub extent: SlotId,
    pub after: SlotId,
}

/// One pattern of an `#any_order` that keeps a table of refusals.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Order {
    pub orders: SlotId,
    pub extent: SlotId,
    pub picked: SlotId,
    pub pattern: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Progress {
    /// The element counts as refused unless `Matched` follows.
    Trying,
    /// It fails if the later patterns cannot all find elements now.
    Matched,
}

/// How far an `#any_order` extends.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reach {
    /// One element for each pattern.
    Exact,
    /// That many and more.
    Growing,
    /// Up to this many elements before the end.
    Leaving(usize),
}
