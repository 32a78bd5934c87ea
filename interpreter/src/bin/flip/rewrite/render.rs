//! Writes a draft out, copying from the old text wherever it can.

use super::comments::{Comments, Place};
use super::draft::{Draft, Item, List, Makeup, Part};
use super::plan::plan;
use super::writer::Writer;
use crate::language::sealed;
use crate::read::gap::{Comment, has_line_break};
use crate::read::{NodeId, Outline};

/// Gives the offset of each quote mark that stood after a dot and has had to be written as a word.
pub fn render<'t>(mut draft: Draft<'_, 't>, root: Part, writer: &mut Writer<'t>) -> Vec<usize> {
    let root = Item {
        part: root,
        slot: Some(NodeId::ROOT),
    };
    let uses = plan(&mut draft, root);
    let comments = Comments::new(draft.outline, &uses);
    let renderer = Renderer {
        outline: draft.outline,
        draft: &draft,
        comments: &comments,
    };
    let mut steps = vec![Step::Item(root)];
    let mut split_tails = Vec::new();
    while let Some(step) = steps.pop() {
        if let Step::Part(Part::Old(node)) = step
            && renderer.is_mark_of_tail(node)
        {
            split_tails.push(draft.outline.span(node).start);
        }
        match step {
            Step::Text(text) => writer.push(text),
            Step::QuoteMark(mark) => writer.push_quote_mark(mark),
            Step::Seam => writer.seam(),
            Step::EndInPlaceOf(old) => writer.end_in_place_of(old),
            Step::Comment(comment) => renderer.comment(comment, writer),
            Step::Hoisted(comment, slot) => renderer.hoisted(comment, slot, writer),
            Step::Part(part) => renderer.part(part, writer, &mut steps),
            Step::Item(item) => renderer.item(item, writer, &mut steps),
        }
    }
    split_tails
}

/// What is still to be written. These wait on a stack, the next one last.
#[derive(Clone, Copy)]
enum Step<'r> {
    Text(&'r str),
    QuoteMark(&'r str),
    Seam,
    EndInPlaceOf(&'r str),
    Comment(&'r Comment),
    Hoisted(&'r Comment, NodeId),
    Item(Item),
    Part(Part),
}

struct Renderer<'r, 't> {
    outline: &'r Outline<'t>,
    draft: &'r Draft<'r, 't>,
    comments: &'r Comments<'t>,
}

impl<'r, 't> Renderer<'r, 't> {
    /// Whether it is the `,` of `(a . ,b)`, which is the list `(a unquote b)`.
    fn is_mark_of_tail(&self, node: NodeId) -> bool {
        self.outline.is_quote_mark(node) && self.outline.previous_sibling(node).is_some()
    }

    fn item(&self, item: Item, writer: &mut Writer<'t>, steps: &mut Vec<Step<'r>>) {
        let is_pair = self.draft.value(item.part).is_pair();
        match item.slot {
            Some(slot) if item.part == Part::Old(slot) => {}
            Some(slot) if is_pair == self.outline.value(slot).is_pair() => {
                writer.start_in_place_of(self.outline.spelling(slot));
                steps.push(Step::EndInPlaceOf(self.outline.spelling(slot)));
            }
            _ => {
                writer.seam();
                steps.push(Step::Seam);
            }
        }
        steps.push(Step::Part(item.part));
        if let Some(slot) = item.slot {
            let hoisted = self.comments.at(Place::Hoisted(slot)).iter().rev();
            steps.extend(hoisted.map(|comment| Step::Hoisted(comment, slot)));
        }
    }

    fn part(&self, part: Part, writer: &mut Writer<'t>, steps: &mut Vec<Step<'r>>) {
        let value = self.draft.value(part);
        match (part, self.draft.makeup(part)) {
            (Part::Old(node), _) if !self.outline.is_quote_mark(node) => {
                writer.push(self.outline.spelling(node));
            }
            (Part::Old(_), _) => writer.push(&self.outline.language.display(value)),
            (_, Some(Makeup::Spelled(spelling))) => writer.push(spelling),
            (_, Some(Makeup::List(list))) => {
                let is_dotted = !value.is_list();
                let first = steps.len();
                match list
                    .mould
                    .filter(|&mould| self.fills(list, is_dotted, mould))
                {
                    Some(mould) => self.between_old_gaps(list, mould, steps),
                    None => self.between_new_gaps(list, is_dotted, steps),
                }
                steps[first..].reverse();
            }
            _ => writer.push(&self.outline.language.display_new(value)),
        }
    }

    /// Whether `list` has one item in the place of each child of `mould`, and no other.
    fn fills(&self, list: &List, is_dotted: bool, mould: NodeId) -> bool {
        let children = self.outline.children(mould);
        let fits = |(item, child): (&Item, NodeId)| {
            let is_mark = self.outline.is_quote_mark(child) || self.outline.is_seal(child);
            let is_new_mark = matches!(self.draft.makeup(item.part), Some(Makeup::QuoteMark(_)));
            item.slot == Some(child) && !is_new_mark && (!is_mark || item.part == Part::Old(child))
        };
        is_dotted != self.outline.value(mould).is_list()
            && list.items.len() == children.len()
            && list.items.iter().zip(children).all(fits)
    }

    fn between_old_gaps(&self, list: &List, mould: NodeId, steps: &mut Vec<Step<'r>>) {
        let outline = self.outline;
        for (&item, child) in list.items.iter().zip(outline.children(mould)) {
            steps.push(Step::Text(&outline.text[outline.gap_before(child)]));
            steps.push(if sealed::is_end(outline.value(child)) {
                Step::Text(outline.spelling(child))
            } else if outline.is_quote_mark(child) || outline.is_seal(child) {
                Step::QuoteMark(outline.spelling(child))
            } else {
                Step::Item(item)
            });
        }
        steps.push(Step::Text(&outline.text[outline.closing_gap(mould)]));
    }

    /// The index and text of the item that is written as a mark, and touches the item after it.
    fn mark(&self, list: &List, is_dotted: bool) -> Option<(usize, &'r str)> {
        let first = list.items.first()?.part;
        if let Some(opener) = sealed::opener(self.draft.value(first)) {
            return Some(match first {
                Part::Old(node) => (0, self.outline.spelling(node)),
                Part::New(_) => (0, opener),
            });
        }
        let index = list.items.len().checked_sub(2).filter(|_| !is_dotted)?;
        let part = list.items[index].part;
        match (part, self.draft.makeup(part)) {
            (Part::Old(node), _) if index == 0 && self.outline.is_quote_mark(node) => {
                Some((index, self.outline.spelling(node)))
            }
            (Part::Old(node), _)
                if self.is_mark_of_tail(node) && self.outline.language.is_source() =>
            {
                Some((index, self.outline.spelling(node)))
            }
            (_, Some(Makeup::QuoteMark(mark))) => Some((index, mark)),
            _ => None,
        }
    }

    fn between_new_gaps(&self, list: &List, is_dotted: bool, steps: &mut Vec<Step<'r>>) {
        let outline = self.outline;
        let mark = self.mark(list, is_dotted);
        let old_open = list
            .mould
            .and_then(|mould| outline.spelling(mould).get(..1));
        let (open, close) = match (mark, old_open) {
            (Some((0, opener)), _) => ("", sealed::closer(opener)),
            (_, Some(open @ ("[" | "{"))) => (open, sealed::closer(open)),
            _ => ("(", ")"),
        };
        let mut stayers = list
            .mould
            .map_or(&[][..], |mould| self.comments.at(Place::Within(mould)));
        let is_own = |item: &Item| {
            list.mould.is_some() && item.slot.and_then(|slot| outline.parent(slot)) == list.mould
        };
        // Items that have only changed places leave the line breaks where they were.
        let permuted = list.mould.filter(|&mould| {
            list.items.len() == outline.children(mould).len() && list.items.iter().all(is_own)
        });

        steps.push(Step::Text(open));
        let mut blanks = "";
        for (index, item) in list.items.iter().enumerate() {
            if let Some(slot) = item.slot.filter(|_| is_own(item)) {
                let start = outline.span(slot).start;
                let due;
                (due, stayers) =
                    stayers.split_at(stayers.partition_point(|comment| comment.span.start < start));
                steps.extend(due.iter().map(Step::Comment));
            }
            let is_end = sealed::is_end(self.draft.value(item.part));
            let as_mark = mark.filter(|&(at, _)| at == index).map(|(_, text)| text);
            if is_dotted && index + 1 == list.items.len() && !is_end
                || as_mark.is_some() && index > 0
            {
                steps.push(Step::Text(" ."));
            }
            let leading = item
                .slot
                .map_or(&[][..], |slot| self.comments.at(Place::Leading(slot)));
            steps.extend(leading.iter().map(Step::Comment));
            blanks = match (
                item.slot,
                permuted.and_then(|mould| outline.child(mould, index)),
            ) {
                (Some(slot), _) if !leading.is_empty() => self.blanks_before(slot),
                (Some(slot), _) if is_end && self.outline.is_seal(slot) => self.blanks_before(slot),
                _ if is_end || as_mark.is_some() && index == 0 => "",
                _ if as_mark.is_some() => " ",
                _ if mark.is_some_and(|(at, _)| at + 1 == index) => {
                    mark.map_or("", |(_, opener)| sealed::spacer(opener))
                }
                (_, Some(child)) if index > 0 => or_space(self.blanks_before(child)),
                _ => self.separator(list, index, blanks),
            };
            steps.push(Step::Text(blanks));
            if !is_end {
                steps.extend([
                    Step::Seam,
                    as_mark.map_or(Step::Item(*item), Step::QuoteMark),
                ]);
            }
            let trailing = item
                .slot
                .map_or(&[][..], |slot| self.comments.at(Place::Trailing(slot)));
            steps.extend(trailing.iter().map(Step::Comment));
        }
        steps.extend(stayers.iter().map(Step::Comment));
        if let Some(gap) = list
            .mould
            .map(|mould| outline.closing_gap(mould))
            .filter(|gap| !gap.is_empty() && !open.is_empty())
        {
            steps.push(Step::Text(
                self.comments.final_blanks(gap.start..gap.end - 1),
            ));
        }
        steps.push(Step::Text(close));
    }

    /// The blanks before an item, given those before the one that it follows.
    fn separator(&self, list: &List, index: usize, previous_blanks: &'t str) -> &'t str {
        let (outline, items) = (self.outline, &list.items);
        if index == 0 {
            let first = list.mould.and_then(|mould| outline.children(mould).next());
            let is_bare = |first: &NodeId| {
                outline.gap_before(*first).len() == 1 + self.blanks_before(*first).len()
            };
            return first
                .filter(is_bare)
                .map_or("", |first| self.blanks_before(first));
        }
        if let Some(slot) = items[index].slot {
            return match outline.previous_sibling(slot) {
                Some(old) if items[index - 1].slot == Some(old) && !outline.is_quote_mark(old) => {
                    self.blanks_before(slot)
                }
                Some(_) => or_space(self.blanks_before(slot)),
                None => " ",
            };
        }
        // A new item goes on a line of its own if a neighbour of its kind does.
        let is_pair = |item: &Item| self.draft.value(item.part).is_pair();
        let is_kin = |other: &&Item| is_pair(other) == is_pair(&items[index]);
        let before = Some(&items[index - 1])
            .filter(|_| index > 1)
            .filter(is_kin)
            .map(|_| previous_blanks);
        let after = || Some(self.blanks_before(items.get(index + 1).filter(is_kin)?.slot?));
        before
            .or_else(after)
            .and_then(last_line_break)
            .unwrap_or(" ")
    }

    fn blanks_before(&self, node: NodeId) -> &'t str {
        self.comments.final_blanks(self.outline.gap_before(node))
    }

    fn comment(&self, comment: &Comment, writer: &mut Writer<'t>) {
        let (before, after) = self.comments.blanks_around(comment);
        writer.push(before);
        self.comment_text(comment, after, writer);
    }

    /// Writes a comment in the place of an item, and the blanks that part it from the item.
    fn hoisted(&self, comment: &Comment, slot: NodeId, writer: &mut Writer<'t>) {
        let (before, after) = self.comments.blanks_around(comment);
        let line_start = &self.outline.text[..self.outline.span(slot).start];
        let own_line = last_line_break(self.comments.final_blanks(0..line_start.len()));
        // In KiCad's files, `#` starts a comment only at the start of a line.
        if has_line_break(before) && !writer.is_at_line_start() {
            writer.push(before);
        }
        let after = match (comment.ends_line, own_line, last_line_break(after)) {
            (true, Some(line_break), _) => line_break,
            (true, None, Some(line_break)) if line_start.is_empty() => {
                line_break.trim_end_matches([' ', '\t'])
            }
            (true, None, _) => after,
            (false, ..) => " ",
        };
        self.comment_text(comment, after, writer);
        writer.push(after);
    }

    fn comment_text(&self, comment: &Comment, blanks_after: &'t str, writer: &mut Writer<'t>) {
        writer.seam();
        writer.push(&self.outline.text[comment.span.clone()]);
        if let Some(line_break) = last_line_break(blanks_after).filter(|_| comment.ends_line) {
            writer.end_line(line_break);
        }
        // `#;x` ends in an atom, which the next one must not touch.
        writer.seam();
    }
}

fn or_space(blanks: &str) -> &str {
    if blanks.is_empty() { " " } else { blanks }
}

/// The last line break of some blanks, with the indentation after it.
fn last_line_break(blanks: &str) -> Option<&str> {
    let at = blanks.rfind(['\n', '\r'])?;
    Some(&blanks[at - usize::from(blanks[..=at].ends_with("\r\n"))..])
}
