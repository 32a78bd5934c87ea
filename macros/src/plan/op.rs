//! The steps of a search that have at most one result.

use proc_macro2::{Span, TokenStream};

use super::operand::{Operand, Var};
use crate::tree::{Atom, Function, Template};

#[derive(Clone)]
pub struct Op {
    pub kind: OpKind,
    pub inputs: Vec<Operand>,
    pub outputs: Vec<Var>,
    pub memo: Option<Var>,
    /// Where a type error belongs.
    pub span: Option<Span>,
}

impl PartialEq for Op {
    fn eq(&self, other: &Self) -> bool {
        (&self.kind, &self.inputs, &self.outputs, self.memo)
            == (&other.kind, &other.inputs, &other.outputs, other.memo)
    }
}

/// Each is shown as `inputs → outputs`.
#[derive(Clone, PartialEq)]
pub enum OpKind {
    /// item → start
    Enter,
    /// item → start of the slice that it derefs to
    EnterSlice,
    /// item → start of a run of it alone
    Only,
    /// item → pointee
    Deref,
    /// at → item, next
    Split,
    /// at, count → next
    Skip,
    /// at → end
    End,
    /// at, count → the position with `count` elements left
    Last,
    /// at, later, count → the position `count` before `later`
    Back,
    /// at, later → later, unless `at` is past it
    Reach,
    /// at, other → the earlier one
    Earlier,
    /// at → the rest of the list as an item
    Tail,
    /// start, at, levels → from, to
    Bracketed,
    /// at
    IsEnd,
    /// at
    IsProper,
    /// at, count
    HasRoom,
    /// at, count
    HasLength,
    /// at, at
    SamePlace,
    /// at, at
    OtherPlace,
    /// earlier, at
    Advanced,

    /// item
    IsAtom(Atom),
    /// item → an item for each hole
    Destructure(Template),
    /// item, Rust value
    Equals,
    /// item, Rust value
    SameCell,
    /// value, value
    SameValue,
    /// run, run
    SameRun,
    /// run, run
    SameInAnyOrder,
    /// at, run → next
    StripRun,
    /// at, Rust value or literal text → next
    StripValue,
    /// number, runs → run
    PickMark,

    /// at
    FirstByte(u8),
    /// at, set → next
    One(Side),
    /// at, set → the position after all of them
    Stretch(Side, Need),
    /// at, opening set, either set, perhaps a cache → the position before the unmatched closing bracket
    BeforeUnmatched,
    /// at, text, perhaps a cache
    LiesAhead,
    /// at, count → next
    Tab,
    /// at, count
    IsPos,
    /// at, count
    IsRPos,
    /// at, count → next
    Move,
    /// at → byte offset
    Offset,

    /// at, arguments → next, what it yields
    Call(Function),
    /// code
    If,
    /// code → its names
    Let(Pattern),
    /// code
    Do,
    /// code → a reference to its value
    Evaluate,
    /// Rust value → count
    Count(Sign),
    /// value → the same
    Copy,
    /// log, rounds, fields → rounds
    AddRound(Nesting),

    /// start → memo
    NewMemo,
    /// at
    Visit,
    /// gate, code
    CutUnless,
    /// gate
    Pass,
    /// gate, count
    CutIfPassed,
    /// gate, count: passes that many times, then cuts
    Tally,
    /// → an empty slot for a later mark
    Watch,
    /// slot, run
    Note,
    Abort,
    Fail,
    /// from, to; or with no inputs, a line of its own
    Trace(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Members,
    Others,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Nothing,
    AtLeastOne,
    /// A character from the other side must end the stretch.
    Stopper,
}

/// Whether a repetition stands inside another, which may still need earlier entries of its log.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nesting {
    Outermost,
    Inner,
}

#[derive(Clone)]
pub struct Pattern {
    pub tokens: TokenStream,
    pub is_refutable: bool,
}

impl PartialEq for Pattern {
    fn eq(&self, _: &Self) -> bool {
        false
    }
}

impl Op {
    pub fn new(kind: OpKind, inputs: Vec<Operand>, outputs: Vec<Var>) -> Self {
        Self {
            kind,
            inputs,
            outputs,
            memo: None,
            span: None,
        }
    }

    /// The position or item that it works on.
    pub fn subject(&self) -> Option<Var> {
        self.inputs.first()?.as_var()
    }

    pub fn can_fail(&self) -> bool {
        use OpKind as K;
        match &self.kind {
            K::Let(pattern) => pattern.is_refutable,
            K::Stretch(_, Need::Nothing) => self.memo.is_some(),
            K::EnterSlice
            | K::Only
            | K::Deref
            | K::End
            | K::Back
            | K::Earlier
            | K::Offset
            | K::Do
            | K::Evaluate
            | K::Copy
            | K::AddRound(_)
            | K::NewMemo
            | K::Pass
            | K::Watch
            | K::Note
            | K::Trace(_) => false,
            _ => true,
        }
    }

    /// Whether it matters how often the search passes here, or the search can move backward.
    pub fn has_effect(&self) -> bool {
        use OpKind as K;
        matches!(
            self.kind,
            K::Do
                | K::CutUnless
                | K::Pass
                | K::CutIfPassed
                | K::Tally
                | K::Watch
                | K::Note
                | K::Abort
                | K::Move
        )
    }
}
