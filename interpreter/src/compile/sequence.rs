//! Lists, and the elements in them that act on their neighbours: gaps, `{while}` and `{retry if}`.

use flipmatch_syntax::check::length::Length;
use flipmatch_syntax::tree::NodeId;

use super::{Compiler, Row, Setting};
use crate::error::Checked;
use crate::program::{Counted, Gap, Inside, Level, Op, SlotId, Variants};
use crate::tree::{Growth, Kind, Pat, Repetition, is_one_element, length_of_list, length_of_tail};

/// A `$!` that waits for the next element to match.
struct Uncommitted {
    height: SlotId,
    start: SlotId,
}

impl Compiler<'_> {
    pub(super) fn list(
        &mut self,
        variants: Option<Box<Variants>>,
        elements: &[Pat],
        tail: Option<&Pat>,
        setting: Setting<'_>,
    ) -> Checked<usize> {
        let after_variants = variants.map(|form| {
            let after = self.slot();
            self.ops.push(Op::EnterVariants { after, form });
            after
        });

        let (after, list) = (self.slot(), self.slot());
        let Length { least, most, .. } = if self.may_prune {
            length_of_list(elements, tail)
        } else {
            Length::UNKNOWN
        };
        self.ops.push(Op::Enter {
            after,
            list,
            least,
            most: most.unwrap_or(usize::MAX),
        });
        let start = self.ops.len();
        let outer = std::mem::replace(
            &mut self.row,
            Row {
                list: Some(list),
                segments: vec![],
            },
        );
        let rest = self.may_prune.then_some(length_of_tail(tail));
        let level = self.level(elements, tail, rest, setting.is_reachable)?;
        self.row = outer;
        let branches = |op: &Op| matches!(op, Op::Memo(_) | Op::Gap(_) | Op::Settle(..));
        let has_choices = self.ops[start..].iter().any(branches);
        self.ops.push(Op::Leave(after));
        self.ops.extend(after_variants.map(Op::Return));
        if has_choices || after_variants.is_some() {
            self.memo();
        }
        Ok(level)
    }

    /// A sequence that marks count from 1. `beyond` is the length of what follows `all` in its list.
    pub(super) fn level(
        &mut self,
        all: &[Pat],
        tail: Option<&Pat>,
        beyond: Option<Length>,
        is_reachable: bool,
    ) -> Checked<usize> {
        let level = self.levels.len();
        let list = self.row.list.unwrap_or_else(|| self.slot());
        self.levels.push(Level {
            list,
            elements: Vec::new(),
        });
        self.site.levels.push((level, 0));

        let mut rests = vec![beyond; all.len()];
        for index in (1..all.len()).rev() {
            rests[index - 1] = rests[index].map(|rest| Length::of(&all[index]).then(rest));
        }
        let mut waiting: Option<Uncommitted> = None;
        for (index, whole) in all.iter().enumerate() {
            if !whole.is_counted() {
                self.element(whole, Setting::default())?;
                continue;
            }
            let (pat, grow_while, retry_if) = match &whole.kind {
                Kind::Guarded(it) => (&it.segment, it.grow_while.as_ref(), it.retry_if.as_ref()),
                _ => (whole, None, None),
            };
            let (following, is_steered) = (&all[index + 1..], grow_while.or(retry_if).is_some());
            let commits = matches!(pat.unnamed().kind, Kind::Gap(Growth::Committed))
                && following.iter().any(settles_commitment);
            let height = (commits || is_steered).then(|| self.note(Op::Height));
            let start = commits.then(|| self.note(Op::Save));
            // What a `$!` commits to must not depend on what comes after it.
            let is_free = height.is_none() && waiting.is_none();
            let setting = Setting {
                rest: rests[index].filter(|_| is_free),
                next: following
                    .first()
                    .filter(|_| waiting.is_none() && !is_steered),
                is_reachable,
                commits,
            };
            self.counted(level, pat, setting)?;

            if let Some((test, height)) = grow_while.zip(height) {
                self.ops.push(Op::While(self.code(&test.expr), height));
            }
            if settles_commitment(pat) {
                waiting = self.commit(waiting, height.zip(start));
            }
            if let Some((test, height)) = retry_if.zip(height) {
                self.ops.push(Op::Retry(self.code(&test.expr), height));
            }
        }
        if let Some(tail) = tail {
            let slot = self.slot();
            self.rest(tail.span, tail, Some(slot))?;
            self.complete(level, slot, Inside::Nothing);
        }
        self.site.levels.pop();
        Ok(level)
    }

    /// Commits the `$!` before the element just compiled, which may be a `$!` itself.
    fn commit(
        &mut self,
        waiting: Option<Uncommitted>,
        next: Option<(SlotId, SlotId)>,
    ) -> Option<Uncommitted> {
        self.ops
            .extend(waiting.as_ref().map(|gap| Op::Commit(gap.height)));
        let outermost = waiting.map(|gap| gap.start);
        if let Some((height, start)) = next {
            return Some(Uncommitted {
                height,
                start: outermost.unwrap_or(start),
            });
        }
        self.ops.push(Op::Rejoin(outermost?));
        self.memo();
        None
    }

    fn counted(&mut self, level: usize, pat: &Pat, setting: Setting<'_>) -> Checked<()> {
        let slot = self.slot();
        let inside = if setting.is_reachable || self.records_all {
            self.row.segments.push(slot);
            self.ops.push(Op::Save(slot));
            let inside = self.element(pat, setting)?;
            self.ops.push(Op::Close(slot));
            inside
        } else {
            self.element(pat, setting)?
        };
        self.complete(level, slot, inside);
        Ok(())
    }

    fn complete(&mut self, level: usize, slot: SlotId, inside: Inside) {
        self.levels[level].elements.push(Counted { slot, inside });
        if let Some((_, complete)) = self.site.levels.last_mut() {
            *complete += 1;
        }
    }

    pub(super) fn gap(&mut self, growth: Growth, setting: Setting<'_>) -> Checked<()> {
        if let Some(least) = setting.rest.and_then(Length::fixed) {
            self.ops.push(Op::GapLeaving(least));
            self.memo();
        } else if growth == Growth::LongestFirst {
            let any = Pat {
                id: NodeId::SUBJECT,
                span: 0,
                kind: Kind::Any,
            };
            self.repeat(Repetition::Many, &any)?;
        } else {
            let next = setting
                .next
                .filter(|next| self.may_prune && is_one_element(next));
            self.ops.push(Op::Gap(Box::new(Gap {
                next: next.map(|next| self.filter(next)),
                leaves: setting.rest.map_or(0, |rest| rest.least),
                isolates: setting.commits,
                limit: self.limit,
            })));
        }
        Ok(())
    }

    /// `#tail(p)`, or a dotted tail, which has a slot of its own and uses the list up.
    pub(super) fn rest(&mut self, at: usize, inner: &Pat, dotted: Option<SlotId>) -> Checked<()> {
        self.current_list(at, "#tail")?;
        let (after, rest) = (self.slot(), dotted.unwrap_or_else(|| self.slot()));
        self.ops.push(Op::EnterRest {
            after,
            rest,
            consumes: dotted.is_some(),
        });
        self.alone(inner, after)?;
        self.memo();
        Ok(())
    }

    /// Matches the one element that the instruction before has gone to, and comes back.
    pub(super) fn alone(&mut self, pat: &Pat, after: SlotId) -> Checked<()> {
        let outer = std::mem::take(&mut self.row);
        self.element(pat, Setting::default())?;
        self.row = outer;
        self.ops.push(Op::Return(after));
        Ok(())
    }
}

/// Whether a `$!` before it commits once it has matched. What only binds the position does not.
fn settles_commitment(pat: &Pat) -> bool {
    pat.is_counted() && !matches!(pat.unguarded().unnamed().kind, Kind::Tail(_))
}
