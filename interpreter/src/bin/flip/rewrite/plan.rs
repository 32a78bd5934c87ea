//! Lines a draft up with the old text: gives new lists their moulds and new items their slots.
//!
//! Only layout depends on what is decided here. Any plan gives the same value and keeps every comment.

use std::collections::HashSet;

use flipmatch::Value;

use super::draft::{Draft, Item, Makeup, Part};
use crate::language::sealed;
use crate::read::{ByNode, NodeId};

/// How far ahead a new item looks for an old one like it.
const LOOKAHEAD: usize = 16;

/// How the new text uses an old node.
#[derive(Clone, Copy, Default)]
pub struct Use {
    /// Its text is copied whole.
    pub is_copied: bool,
    /// An item stands in its place.
    pub is_slot: bool,
    /// A list takes its layout.
    pub is_mould: bool,
}

pub fn plan(draft: &mut Draft<'_, '_>, root: Item) -> ByNode<Use> {
    let uses = draft.outline.table(Use::default());
    let mut planner = Planner { draft, uses };
    planner.uses[NodeId::ROOT].is_slot = true;
    // What is known comes first, so that no guess takes a node from its owner.
    planner.each_list(root, Planner::claim_known);
    planner.each_list(root, Planner::claim_source_of_items);
    planner.each_list(root, Planner::claim_vacant);
    planner.note_copy(root);
    planner.uses
}

struct Planner<'p, 'f, 't> {
    draft: &'p mut Draft<'f, 't>,
    uses: ByNode<Use>,
}

/// A list of the draft, taken out while it is worked on.
struct Subject {
    slot: Option<NodeId>,
    items: Vec<Item>,
    mould: Option<NodeId>,
}

impl Planner<'_, '_, '_> {
    /// Visits each list that is part of `root` once, outermost first.
    fn each_list(&mut self, root: Item, visit: fn(&mut Self, &mut Subject)) {
        let mut seen = HashSet::new();
        let mut waiting = vec![root];
        while let Some(Item { part, slot }) = waiting.pop() {
            let Some(list) = self.draft.as_list_mut(part).filter(|_| seen.insert(part)) else {
                continue;
            };
            let mut subject = Subject {
                slot,
                items: std::mem::take(&mut list.items),
                mould: list.mould,
            };
            visit(self, &mut subject);
            waiting.extend(
                subject
                    .items
                    .iter()
                    .rev()
                    .filter(|item| matches!(item.part, Part::New(_))),
            );
            if let Some(list) = self.draft.as_list_mut(part) {
                (list.items, list.mould) = (subject.items, subject.mould);
            }
        }
    }

    fn note_copy(&mut self, item: Item) {
        if let Part::Old(node) = item.part {
            self.uses[node].is_copied = true;
        }
    }

    /// Of a part that is used twice, the first use gets the comments around it.
    fn claim_known(&mut self, list: &mut Subject) {
        if let Some(mould) = list.mould {
            self.uses[mould].is_mould = true;
        }
        for item in &mut list.items {
            self.note_copy(*item);
            item.slot = item
                .slot
                .filter(|&slot| !std::mem::replace(&mut self.uses[slot].is_slot, true));
        }
    }

    /// The list that it replaces, if they share a head or an item; or else the list that its last
    /// carried item comes from.
    fn claim_source_of_items(&mut self, list: &mut Subject) {
        let outline = self.draft.outline;
        let mut sources = list
            .items
            .iter()
            .rev()
            .filter_map(|item| outline.parent(item.slot?));
        let head = list.items.first().map(|item| self.draft.value(item.part));
        let replaced = list.slot.filter(|&slot| {
            outline.value(slot).car() == head || sources.clone().any(|source| source == slot)
        });
        let source = sources.find(|&source| !self.uses[source].is_mould);
        self.claim_mould(list, replaced);
        self.claim_mould(list, source);
    }

    fn claim_mould(&mut self, list: &mut Subject, candidate: Option<NodeId>) {
        let head = list.items.first().map(|item| self.draft.value(item.part));
        if let (None, Some(node)) = (list.mould, candidate)
            && self.draft.outline.is_list(node)
            && sealed::is_sealed(self.draft.outline.value(node))
                == head.is_some_and(sealed::is_seal)
            && !self.uses[node].is_mould
        {
            self.uses[node].is_mould = true;
            list.mould = Some(node);
        }
    }

    /// Puts each new item where an old child was dropped, between the same neighbours.
    fn claim_vacant(&mut self, list: &mut Subject) {
        let outline = self.draft.outline;
        self.claim_mould(list, list.slot);
        let Some(mould) = list.mould else { return };
        let mut next_child = outline.children(mould).next();
        for index in 0..list.items.len() {
            if list.items[index].slot.is_none() {
                let children =
                    std::iter::successors(next_child, |&child| outline.next_sibling(child));
                let vacant: Vec<_> = children
                    .take(LOOKAHEAD)
                    .take_while(|&child| !self.uses[child].is_slot)
                    .collect();
                if let Some(slot) = self.choose(&vacant, &list.items[index..]) {
                    self.occupy(slot, &mut list.items[index]);
                }
            }
            if let Some(slot) = list.items[index]
                .slot
                .filter(|&slot| outline.parent(slot) == Some(mould))
            {
                next_child = outline.next_sibling(slot);
            }
        }
    }

    /// For the first of `items`: a node like it, or else the first unless a later item is like that.
    fn choose(&self, vacant: &[NodeId], items: &[Item]) -> Option<NodeId> {
        let is_like = |item: &Item, node| {
            are_alike(self.draft.value(item.part), self.draft.outline.value(node))
        };
        let mut later = items[1..]
            .iter()
            .take(LOOKAHEAD)
            .take_while(|item| item.slot.is_none());
        let like = vacant.iter().find(|&&node| is_like(&items[0], node));
        like.or(vacant
            .first()
            .filter(|&&first| !later.any(|item| is_like(item, first))))
            .copied()
    }

    fn occupy(&mut self, slot: NodeId, item: &mut Item) {
        self.uses[slot].is_slot = true;
        item.slot = Some(slot);
        // The format repeats what the pattern matched: `0.10` stays `0.10`.
        let (new, old) = (self.draft.value(item.part), self.draft.outline.value(slot));
        let is_mark_for_word = matches!(self.draft.makeup(item.part), Some(Makeup::QuoteMark(_)))
            && !self.draft.outline.is_quote_mark(slot);
        let is_same_atom = new.is_atom() && !new.is_nil() && new == old && !is_mark_for_word;
        if matches!(item.part, Part::New(_)) && is_same_atom {
            item.part = Part::Old(slot);
        }
    }
}

fn are_alike(new: &Value, old: &Value) -> bool {
    match (new.car(), old.car()) {
        (Some(new), Some(old)) => new.is_atom() && new == old,
        _ => new == old,
    }
}
