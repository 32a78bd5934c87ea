//! Everything that generated code names, under one path. Not part of the API.

pub use core::clone::Clone;
pub use core::cmp::PartialEq;
pub use core::iter::{zip, IntoIterator};
pub use core::marker::Sized;
pub use core::matches;
pub use core::ops::ControlFlow::{Break, Continue};
pub use core::option::Option::{self, None, Some};
pub use core::ptr::eq as is_same_place;
pub use core::result::Result::{self, Err, Ok};
pub use core::slice::from_ref;
pub use std::string::String;
pub use std::vec::Vec;

pub use flipmatch_macros as compile;

pub use crate::__nodes_of as nodes_of;
pub use crate::count::{count, existing_mark, mark, signed};
pub use crate::filter::cases::Cases;
pub use crate::filter::class::ByteClass;
pub use crate::filter::landmark::{landmark, Stretch};
pub use crate::filter::run::RunOf;
pub use crate::filter::sieve::{Lead, Sieve};
pub use crate::filter::{passing, Anywhere};
pub use crate::grammar::argument::{first_of, given, matching, yielding, Argument};
pub use crate::grammar::callable::{
    InList, InSlice, InText, MatchesLists, MatchesSlices, MatchesText, Takes,
};
pub use crate::grammar::chart::{first_then_others, Called, Chart, LastingChart};
pub use crate::grammar::front::{Front, GivenBack};
pub use crate::grammar::keys::{probe, probe_of, Key as ArgumentKey, Origin, Unable};
pub use crate::grammar::purity::Asking;
pub use crate::grammar::walk::Walk;
pub use crate::grammar::yields::{eager, hand_over, made, take, Onward, OrMatched, Yields};
pub use crate::leftover::{is_permutation, leftover};
pub use crate::list::build::{extend, list, splice, value};
pub use crate::list::column::column;
pub use crate::list::compare::{equals, is_int, is_same, is_symbol};
pub use crate::list::edit::{site, Part, Turn};
pub use crate::list::nested::subtrees;
pub use crate::list::{elements, enter, only};
pub use crate::matcher::{
    at_least_once, join, proceed, proceed_if, repeat, search_with, Found, Prefer, Run, Yielded,
    YieldedValue,
};
pub use crate::node::compare::compare;
pub use crate::node::edit::{
    change, change_node, make_changes, setter, splice_field, type_of_nodes,
};
pub use crate::node::fields::{field, text_of, via};
pub use crate::node::fit::{
    array, collection, fit, fit_node, fit_part, like, owned, push, push_all, slot, Cloning,
};
pub use crate::node::indexed::elements_of;
pub use crate::node::term::derived::prelude as derived;
pub use crate::node::term::rebuild::replace_nodes;
pub use crate::node::term::walk::{nodes, nodes_in};
pub use crate::node::view::{
    as_str, coerced, lookup, maybe_str, view, view_in, view_mut, view_tuple, IsId, NodeSubject,
};
pub use crate::parse::misses::{alike, type_of, Misses, Naming};
pub use crate::replace::{apply, at_each, at_one, edits_for, extent, present};
pub use crate::rules::operator::{
    normal_form, Key, Operands, Operator, Recall, Replacement, Searcher,
};
pub use crate::rules::support::{
    arguments, counted_splice, has_head, label, settle, Others, Outcome, Rewritten, Scratch,
};
pub use crate::rules::template::{Constant, Rule};
pub use crate::rules::typed::moves::{fit_taken, unpack};
pub use crate::rules::typed::pending::Pending;
pub use crate::rules::typed::{
    rewrite as rewrite_typed, Kept, OtherNode, Rewritable, Run as TypedRun,
};
pub use crate::search::backtrack::{saved, Choices};
pub use crate::search::find::{after_match, find_all};
pub use crate::search::fixed::{exactly, proper_list, split, split_many};
pub use crate::search::log::{Log, Rounds};
pub use crate::search::memo::{Seen, Tried, Visited};
pub use crate::search::order::Orders;
pub use crate::search::rounds::{below, count_to, next_round, times, up_to, SeenCounted};
pub use crate::slice::slice;
pub use crate::stack::{grown, is_low as stack_is_low, with_room};
pub use crate::subject::{
    EditedSubject, ListPattern, ListSubject, SlicePattern, SliceSubject, TextPattern, TextSubject,
};
pub use crate::text::build::{push_literal, push_part, write};
pub use crate::text::cache::{Brackets, LastPlace};
pub use crate::text::case::{any_ascii_case, any_case};
pub use crate::text::literals::Literals;
pub use crate::text::set::{all_but, chars, few, is_member, mixed, predicate, tabled, CharTable};
pub use crate::text::text;
#[cfg(feature = "trace")]
pub use crate::trace;
pub use crate::value::{Held, Spine};
pub use crate::{__argument as argument, __argument_noting as argument_noting};
pub use crate::{__pattern_type as pattern_type, __pointee as pointee, __referent as referent};
pub use crate::{
    Characters, Flow, Position, Rest, Rewriter, RuleError, RuleId, Rules, Segment, Text, Tree,
    Value,
};

/// `#fail()`. A call, so that the code after it still counts as reachable and is type-checked.
#[inline]
#[must_use]
pub fn never() -> bool {
    false
}

pub fn must_be_rewritable<T: Rewritable>() {}

/// The other branch of a test of [`never`]. It has any type, where a body that never returns has none.
///
/// # Panics
/// Always.
#[cold]
#[must_use]
pub fn impossible<T>() -> T {
    unreachable!("`never` is never true")
}
