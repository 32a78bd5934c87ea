//! Finds every comment of a changed form a place in the new text.
//!
//! A comment belongs to the element that it follows on the same line, or else to the next element,
//! and moves with it. If that element is gone, the comment stays in the nearest list that remains.

use std::collections::HashMap;
use std::ops::Range;

use super::plan::Use;
use crate::read::gap::{self, Comment, has_line_break, is_blank};
use crate::read::{ByNode, NodeId, Outline};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// Before the item in this slot, in the gap that separates it from its neighbour.
    Leading(NodeId),
    /// After the item in this slot.
    Trailing(NodeId),
    /// In the list with this mould, as near to where it was as can be.
    Within(NodeId),
    /// Directly before the item in this slot. It was inside the list that the item replaces.
    Hoisted(NodeId),
}

pub struct Comments<'t> {
    text: &'t str,
    placed: HashMap<Place, Vec<Comment>>,
    /// Where each comment ends, in ascending order.
    ends: Vec<usize>,
}

impl<'t> Comments<'t> {
    pub fn new(outline: &Outline<'t>, uses: &ByNode<Use>) -> Self {
        let text = outline.text;
        let mut comments = Self {
            text,
            placed: HashMap::new(),
            ends: Vec::new(),
        };
        // For each list, where its ownerless comments go. `None`: they are copied with its text.
        let mut homes = outline.table(None);
        for list in outline.nodes().filter(|&node| outline.is_list(node)) {
            let outer = outline.parent(list).map(|parent| homes[parent]);
            homes[list] = match uses[list] {
                Use { is_mould: true, .. } => Some(Place::Within(list)),
                Use {
                    is_copied: true, ..
                } => None,
                Use { is_slot: true, .. } if outer != Some(None) => Some(Place::Hoisted(list)),
                _ => outer.flatten(),
            };
            let mut previous = None;
            for next in outline.children(list).map(Some).chain([None]) {
                let span = next.map_or_else(
                    || outline.closing_gap(list),
                    |next| outline.gap_before(next),
                );
                let shares_line = next.is_some() && !has_line_break(&text[span.clone()]);
                let (mut at, mut is_on_first_line) = (span.start, true);
                for comment in gap::comments(text, span, outline.language) {
                    is_on_first_line &= !has_line_break(&text[at..comment.span.start]);
                    at = comment.span.end;
                    let owner = match previous {
                        Some(node) if is_on_first_line && !shares_line => {
                            Some((node, Place::Trailing(node)))
                        }
                        _ => next.map(|node| (node, Place::Leading(node))),
                    };
                    let with_owner = owner.filter(|&(node, _)| uses[node].is_slot);
                    comments.ends.push(at);
                    if let Some(home) = homes[list] {
                        let place = with_owner.map_or(home, |(_, place)| place);
                        comments.placed.entry(place).or_default().push(comment);
                    }
                }
                previous = next;
            }
        }
        comments.ends.sort_unstable();
        for list in comments.placed.values_mut() {
            list.sort_unstable_by_key(|comment| comment.span.start);
        }
        comments
    }

    pub fn at(&self, place: Place) -> &[Comment] {
        self.placed.get(&place).map_or(&[], Vec::as_slice)
    }

    /// The blanks at the end of `gap`, but for any that are part of a comment.
    pub fn final_blanks(&self, gap: Range<usize>) -> &'t str {
        let earlier = &self.ends[..self.ends.partition_point(|&end| end <= gap.end)];
        let start = earlier.last().map_or(gap.start, |&end| end.max(gap.start));
        let rest = &self.text[start..gap.end];
        &rest[rest.trim_end_matches(is_blank).len()..]
    }

    /// The blanks before and after a comment.
    pub fn blanks_around(&self, comment: &Comment) -> (&'t str, &'t str) {
        let rest = &self.text[comment.span.end..];
        let after = &rest[..rest.len() - rest.trim_start_matches(is_blank).len()];
        (self.final_blanks(0..comment.span.start), after)
    }
}
