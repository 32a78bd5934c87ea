//! The steps of a search that are a loop with one result a round.
//!
//! A new one needs a row in the table below, an arm in `emit/search/scans.rs`, and its words in
//! `explain.rs`.

use super::fields::{Field, constants, operations};
use super::filter::{Filter, Test};
use super::op::{Op, Side};
use super::operand::{Amount, Chars, Named, Operand, Var, Vars};
use crate::tree::Template;

#[derive(Clone)]
pub struct Scan {
    pub kind: ScanKind,
    pub memo: Option<Var>,
    /// The element as written.
    pub source: String,
}

/// What the passes must know of a scan.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScanProperty {
    /// Its one output is a position, and later results lie further on unless it has an effect.
    Ascending,
}

operations! {
    pub enum ScanKind: ScanProperty {
        /// Every position.
        Gap { from: Var } -> { at: Var } [Ascending],
        Elements { from: Var } -> { at: Var, item: Var, next: Var } [],
        /// As `Elements`, with a position that keeps step from `behind`.
        ElementsAhead { from: Var, behind: Var } -> { at: Var, item: Var, next: Var, trailing: Var } [],
        /// As `Elements`, copying those that it passes over to the result of `replace_all!`.
        Keeping { from: Var } -> { at: Var, item: Var, next: Var } [],
        /// As `Elements`, in chunks, where the item passes `test`.
        ElementsWhere { from: Var, test: ItemTest } -> { at: Var, item: Var, next: Var } [],
        /// The same for several items side by side, some of which have a test.
        WindowsWhere { from: Var, tests: Vec<ItemTest> } -> { at: Var, items: Vec<Var>, next: Var } [],
        BeforeMembers { from: Var, set: Chars } -> { at: Var } [],
        /// The positions of text that `filter` lets through.
        Filtered { from: Var, filter: Filter } -> { at: Var } [],
        /// The two ends of each span of `set`, from the first position in it that `filter` lets through.
        Spans { from: Var, set: Chars, filter: Option<Filter> } -> { at: Var, end: Var } [],
        /// The two ends of each span of `set` at whose end `follower` passes. It looks for that first.
        SpansBefore { from: Var, set: Chars, follower: Test } -> { at: Var, end: Var } [],
        /// The two ends of each copy of a run that Rust code gives.
        Occurrences { from: Var, needle: Needle } -> { at: Var, next: Var } [],
        /// After up to `most` characters on one side of `set`, most first, where one of `next` may follow.
        Longest { from: Var, set: Chars, side: Side, most: Option<usize>, next: Option<Chars> } -> { at: Var } [],
        /// The elements of an `#any_order`, up to `to` or else the end.
        Within { from: Var, to: Option<Var> } -> { at: Var, item: Var, next: Var } [],
        Strides { from: Var, stride: Amount } -> { at: Var } [Ascending],
        Balanced { from: Var, opening: Chars, either: Chars, cache: Option<Var> } -> { at: Var } [Ascending],
        /// The arguments of an operator for the first pattern of its `rule`th rule. A `key` is the
        /// one that can match, or an array of the elements that it must start with.
        Firsts { rule: usize, recall: Recall, key: Option<Operand> } -> { place: Var, item: Var } [],
        /// Those for a later pattern, which the `earlier` ones have not taken.
        Partners { earlier: Vec<Var>, key: Option<Operand> } -> { place: Var, item: Var } [],
        /// Each with its number in pre-order.
        Subtrees { root: Var } -> { number: Var, item: Var } [],
        /// The same in a typed tree, of the type that `template` says.
        Nodes { root: Var, template: Template } -> { number: Var, item: Var } [],
    }
}

/// The runtime's `Recall`: how a rule can use what has failed before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recall {
    Nothing,
    One,
    Twins,
    Two,
    Many,
}

constants! {
    Recall: |recall| format!("{recall:?}");
}

/// A test of the item that its scan sets.
#[derive(Clone, PartialEq)]
pub struct ItemTest(pub Op);

impl Field for ItemTest {
    fn add_vars(&self, vars: &mut Vars) {
        vars.extend(self.0.other_reads());
    }

    #[cfg(test)]
    fn show(&self) -> String {
        self.0.kind.show()
    }
}

#[derive(Clone)]
pub struct Needle {
    pub value: Operand,
    /// Where a type error belongs.
    pub span: Option<proc_macro2::Span>,
}

impl PartialEq for Needle {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Field for Needle {
    fn add_vars(&self, vars: &mut Vars) {
        self.value.add_vars(vars);
    }

    fn add_names<'f>(&'f self, names: &mut Vec<&'f Named>) {
        self.value.add_names(names);
    }

    #[cfg(test)]
    fn show(&self) -> String {
        self.value.show()
    }
}

impl Scan {
    pub fn new(kind: ScanKind, source: String) -> Self {
        Self {
            kind,
            memo: None,
            source,
        }
    }

    /// The output that tells its results apart: a position, or the number of a subtree.
    pub fn at(&self) -> Var {
        self.kind.outputs()[0]
    }
}
