//! The steps of a search that have at most one result.
//!
//! A new one needs a row in the table below, and an arm in `emit/search/ops.rs`.

use std::rc::Rc;

use proc_macro2::{Span, TokenStream};

use super::Mode;
use super::expected::Expected;
use super::fields::{constants, operations};
use super::grammar::advice::Run;
use super::literals::Literals;
use super::operand::{Amount, Chars, Format, Operand, Rust, Var, Vars};
use super::step::Step;
use crate::tree::{Atom, Function, Template};

#[derive(Clone)]
pub struct Op {
    pub kind: OpKind,
    pub memo: Option<Var>,
    /// Where a type error belongs.
    pub span: Option<Span>,
}

impl PartialEq for Op {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.memo == other.memo
    }
}

/// What the passes must know of an operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Property {
    Fallible,
    /// It matters how often the search passes here, or the search can move backward.
    Effectful,
    /// It runs even if nothing reads its outputs, though it cannot change a result.
    Visible,
    /// Its time may grow with the subject.
    Walking,
}

operations! {
    pub enum OpKind: Property {
        Enter { item: Var } -> { start: Var } [Fallible],
        /// To the slice that the item derefs to.
        EnterSlice { item: Var } -> { start: Var } [],
        /// To the text that the item derefs to.
        EnterText { item: Var } -> { start: Var } [],
        /// To a run of the item alone.
        Only { item: Var } -> { start: Var } [],
        /// To the elements between two positions, as a subject of their own.
        EnterPart { from: Var, to: Var } -> { start: Var } [],
        Deref { item: Var } -> { pointee: Var } [],
        Split { at: Var } -> { item: Var, next: Var } [Fallible],
        Skip { at: Var, count: Amount } -> { next: Var } [Fallible, Walking],
        End { at: Var } -> { end: Var } [],
        /// To the position with `count` elements left.
        Last { at: Var, count: Amount } -> { next: Var } [Fallible, Walking],
        /// To the position `count` before `later`.
        Back { at: Var, later: Var, count: Amount } -> { next: Var } [Walking],
        /// To the position `count` before `at`. A slice, unlike text, must be told its `start`.
        Behind { at: Var, start: Option<Var>, count: usize } -> { next: Var } [Fallible],
        /// To `later`, unless `at` is past it.
        Reach { at: Var, later: Var } -> { next: Var } [Fallible],
        Earlier { at: Var, other: Var } -> { earlier: Var } [],
        /// The rest of the list, as an item.
        Tail { at: Var } -> { tail: Var } [Fallible],
        Bracketed { start: Var, at: Var, levels: Amount } -> { from: Var, to: Var } [Fallible, Walking],
        IsEnd { at: Var } [Fallible],
        IsProper { at: Var } [Fallible],
        HasRoom { at: Var, count: usize } [Fallible],
        HasLength { at: Var, count: usize } [Fallible],
        SamePlace { at: Var, other: Var } [Fallible],
        OtherPlace { at: Var, other: Var } [Fallible],
        Advanced { from: Var, to: Var } [Fallible],

        IsAtom { item: Var, atom: Atom } [Fallible],
        Destructure { item: Var, template: Template } -> { holes: Vec<Var> } [Fallible],
        /// In a map.
        ValueAt { item: Var, key: Rust } -> { value: Var } [Fallible],
        Extract { item: Var, extractor: Rust, template: Template } -> { values: Vec<Var> } [Fallible],
        Equals { item: Var, value: Operand } [Fallible],
        SameCell { item: Var, value: Rust } [Fallible],
        SameValue { value: Operand, earlier: Operand } [Fallible],
        SameRun { run: Operand, earlier: Operand } [Fallible, Walking],
        SameInAnyOrder { run: Operand, earlier: Operand } [Fallible, Walking],
        StripRun { at: Var, run: Operand } -> { next: Var } [Fallible, Walking],
        /// `value` is Rust's, or literal text.
        StripValue { at: Var, value: Operand } -> { next: Var } [Fallible],
        PickMark { number: Rust, runs: Operand } -> { run: Var } [Fallible],

        FirstByte { at: Var, byte: u8 } [Fallible],
        /// Over `text`, which is known to come next.
        Past { at: Var, text: Operand } -> { next: Var } [],
        One { at: Var, set: Chars, side: Side } -> { next: Var } [Fallible],
        /// Past `count` characters on one side of `set`.
        Exactly { at: Var, set: Chars, side: Side, count: usize } -> { next: Var } [Fallible],
        /// Past as many as come next, but no more than `most`.
        UpTo { at: Var, set: Chars, side: Side, most: usize } -> { end: Var } [],
        /// Past the first literal of `set` that comes next, with how many do.
        Listed { at: Var, set: Rc<Literals> } -> { next: Var, found: Var } [Fallible],
        /// Past the one that is listed after `nth` others that do.
        ListedLater { at: Var, set: Rc<Literals>, found: Var, nth: usize } -> { next: Var } [Fallible],
        /// Past all the characters on one side of `set`.
        Stretch { at: Var, set: Chars, side: Side, need: Need } -> { end: Var } [Fallible, Walking],
        /// To the closing bracket that nothing after `at` has opened.
        BeforeUnmatched { at: Var, opening: Chars, either: Chars, cache: Option<Var> } -> { next: Var } [Fallible, Walking],
        LiesAhead { at: Var, text: Operand, cache: Option<Var> } [Fallible, Walking],
        Tab { at: Var, count: Amount } -> { next: Var } [Fallible, Walking],
        IsPos { at: Var, count: Amount } [Fallible, Walking],
        IsRPos { at: Var, count: Amount } [Fallible, Walking],
        Move { at: Var, count: Amount } -> { next: Var } [Fallible, Effectful, Walking],
        IsWordEdge { at: Var } [Fallible],
        /// As `StripValue`, in any case.
        StripCaseless { at: Var, value: Operand } -> { next: Var } [Fallible],
        /// Whether the subject is a `str`.
        IsStr { at: Var } [Fallible],
        /// In bytes.
        Offset { at: Var } -> { offset: Var } [],

        /// A definition with one result.
        Call { at: Var, function: Function, arguments: Rust, mode: Mode } -> { next: Var, yielded: Var } [Fallible],
        CountYields { yields: Var } -> { count: Var } [],
        /// Keeps a yield after the first `count`. It is a plain value if a call at `made_at` made it.
        Keep { yields: Var, count: Option<Var>, yielded: Var, matched: Operand, made_at: Option<Var> } -> { kept: Var } [],
        /// Fails inside a run of blanks, if the callee that follows would only skip the rest of it.
        WholeRun { at: Var, run: Run } [Fallible],
        /// Fails unless the caller's match succeeds from `at`.
        Offer { at: Var } [Fallible],
        If { code: Rust } [Fallible],
        IfLet { code: Rust, pattern: Pattern } -> { names: Vec<Var> } [Fallible],
        Let { code: Rust, pattern: Pattern } -> { names: Vec<Var> } [Visible],
        Do { code: Rust } [Effectful],
        /// The term of a `where`.
        Rewrite { format: Format } -> { item: Var } [Effectful],
        /// The same, in a rule whose search may run inside a pattern that it calls.
        RewriteInCall { format: Format } -> { item: Var } [Effectful],
        Evaluate { code: Rust } -> { reference: Var } [],
        Count { code: Rust, sign: Sign } -> { count: Var } [Fallible],
        Copy { value: Operand } -> { copy: Var } [],
        AddRound { log: Var, rounds: Var, fields: Operand, nesting: Nesting } -> { next: Var } [],

        /// The bounds of a `#repeat` whose count is a number or a range.
        Times { code: Rust } -> { least: Var, most: Var } [Fallible],
        /// Counts a round, unless there have been the `most`.
        NextRound { count: Var, least: Amount, most: Amount } -> { next: Var } [Fallible],
        /// Counts a round, up to `least`: later ones need not be told apart.
        CountTo { count: Var, least: Amount } -> { next: Var } [],
        Enough { count: Var, least: Amount } [Fallible],
        IsFirst { count: Var } [Fallible],

        NewMemo { start: Var } -> { memo: Var } [],
        /// Fails if the memo of its [`Op`] has seen `at`.
        Visit { at: Var } [Fallible],
        /// As `Visit`, where the rounds so far matter too.
        VisitCounted { at: Var, counts: Vec<Var> } [Fallible],
        /// For an `#any_order`. It `asks_chart` whether the patterns that it calls have effects.
        NewOrders { from: Var, to: Var, patterns: usize, asks_chart: bool } -> { orders: Var } [],
        /// Notes whether a pattern of an `#any_order` has refused the element at `at`.
        Refusal { orders: Var, pattern: usize, from: Var, at: Var, is_refused: bool } [Visible],
        /// Fails if the later patterns cannot all find elements, now that this one has taken `at`.
        LeavesEnough { orders: Var, pattern: usize, from: Var, at: Var } [Fallible],
        CutUnless { gate: Var, code: Rust } [Fallible, Effectful],
        Pass { gate: Var } [Effectful],
        CutIfPassed { gate: Var, count: Amount } [Fallible, Effectful],
        /// Passes `count` times, then cuts.
        Tally { gate: Var, count: usize } [Fallible, Effectful],
        /// An empty slot for a later mark.
        Watch {} -> { slot: Var } [Effectful],
        Note { slot: Var, run: Operand } [Effectful],
        Abort {} [Fallible, Effectful],
        Fail {} [Fallible],
        /// The names of `#expect` that the caller has passed on.
        Inherit {} -> { naming: Var } [],
        PassOn { naming: Var } [Visible],
        Expecting { naming: Var, at: Var, name: String } -> { inner: Var } [],
        /// Into an optional part that starts at `at`.
        Sparing { naming: Var, at: Var } -> { inner: Var } [],
        /// Into the part of a `#within` that lies before `end`.
        InPart { naming: Var, end: Var } -> { inner: Var } [],
        /// Notes a failure, unless `Matched` comes next.
        Trying { naming: Var, at: Var, expected: Expected } -> { ticket: Var } [Visible],
        TryingText { naming: Var, at: Var, text: Operand } -> { ticket: Var } [Visible],
        Matched { ticket: Var } [Visible],
        TraceLine { line: String } [Visible],
        TraceElement { start: Var, from: Var, to: Var, element: String } [Visible],
    }
}

constants! {
    Mode: |mode| if *mode == Mode::Noting { "noting" } else { "" };
    Expected: |expected| expected.shown.join(" ");
    u8: |byte| byte.escape_ascii();
    bool: |it| it;
    usize: |count| count;
    String: |text| text;
    Atom: |atom| atom;
    Template: |template| template.text;
    Function: |function| function.name;
    Run: |run| run.set;
    Pattern: |pattern| pattern.0;
    Side: |side| format!("{side:?}");
    Need: |need| format!("{need:?}");
    Sign: |sign| format!("{sign:?}");
    Nesting: |nesting| format!("{nesting:?}");
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Signed,
    Unsigned,
    /// The end of a range, which may be beyond any length.
    UpTo,
    /// As `UpTo`, less one.
    Below,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Members,
    Others,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Nothing,
    AtLeastOne,
    /// A character from the other side must end the stretch.
    Stopper,
}

/// Whether a repetition stands inside another, which may still need earlier entries of its log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nesting {
    Outermost,
    /// As `Outermost`, in a plain function, whose rounds seldom come to nothing.
    Plain,
    Inner,
}

/// The left side of a `let`.
#[derive(Clone)]
pub struct Pattern(pub TokenStream);

impl PartialEq for Pattern {
    fn eq(&self, _: &Self) -> bool {
        false
    }
}

impl From<OpKind> for Op {
    fn from(kind: OpKind) -> Self {
        Self {
            kind,
            memo: None,
            span: None,
        }
    }
}

impl From<OpKind> for Step {
    fn from(kind: OpKind) -> Self {
        Self::Op(kind.into())
    }
}

impl Op {
    /// The position or item that it works on.
    pub fn subject(&self) -> Option<Var> {
        self.kind.subject()
    }

    pub fn outputs(&self) -> Vec<Var> {
        self.kind.outputs()
    }

    /// What it reads in its inputs after the first.
    pub fn other_reads(&self) -> Vars {
        let (mut vars, mut is_first) = (Vars::new(), true);
        self.kind.each_input(&mut |input| {
            if !std::mem::take(&mut is_first) {
                input.add_vars(&mut vars);
            }
        });
        vars
    }

    /// Whether it works on a field that `text( … )` matches.
    pub fn is_in_text_field(&self) -> bool {
        match &self.kind {
            OpKind::SameRun { run, .. } => run.vars().iter().any(|it| it.is_in_text_field()),
            _ => self.subject().is_some_and(Var::is_in_text_field),
        }
    }

    pub fn can_fail(&self) -> bool {
        match self.kind {
            OpKind::Stretch {
                need: Need::Nothing,
                ..
            } => self.memo.is_some(),
            _ => self.kind.is(Property::Fallible),
        }
    }

    pub fn has_effect(&self) -> bool {
        self.kind.is(Property::Effectful)
    }

    pub fn is_trace(&self) -> bool {
        matches!(
            self.kind,
            OpKind::TraceLine { .. } | OpKind::TraceElement { .. }
        )
    }
}
