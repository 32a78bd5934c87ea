//! The instructions that count the rounds of `#repeat` and `#sep`.

use super::{Around, Machine};
use crate::error::Error;
use crate::program::{Bounds, Op, SlotId};
use crate::state::{Count, Slot};

impl Machine {
    pub(super) fn step_with_count(
        &mut self,
        op: &Op,
        around: &mut Around<'_, '_>,
    ) -> Result<bool, Error> {
        match *op {
            Op::StartCount(slot, ref bounds) => {
                let Some(count) = self.first_count(bounds, around)? else {
                    return Ok(false);
                };
                self.set(slot, Slot::Count(count));
            }
            Op::ScopeOfCount { count, entry } => {
                let state = (self.next, self.saved(entry).scope, self.counted(count));
                self.cursor.scope = self.memos.scope(state, around.context.now());
            }
            Op::MayGoOn(slot) => {
                let count = self.counted(slot);
                return Ok(count.most != Some(count.done));
            }
            Op::Enough(slot) => {
                let count = self.counted(slot);
                return Ok(count.done >= count.least);
            }
            Op::CountRound(slot) => {
                let mut count = self.counted(slot);
                // With no limit, the rounds past the least are all alike.
                count.done = (count.done + 1).min(count.most.unwrap_or(count.least.max(1)));
                self.set(slot, Slot::Count(count));
            }
            Op::JumpIfFirst(slot, to) if self.counted(slot).done == 0 => self.next = to,
            Op::JumpIfFirst(..) => {}
            _ => return self.step_with_code(op, around),
        }
        Ok(true)
    }

    fn first_count(
        &mut self,
        bounds: &Bounds,
        around: &mut Around<'_, '_>,
    ) -> Result<Option<Count>, Error> {
        let (Bounds::Exactly(least)
        | Bounds::AtLeast(least)
        | Bounds::UpTo(least, _)
        | Bounds::Below(least, _)) = bounds;
        let Some(least) = self.count(least, around)? else {
            return Ok(None);
        };
        let most = match bounds {
            Bounds::AtLeast(_) => {
                return Ok(Some(Count {
                    done: 0,
                    least,
                    most: None,
                }));
            }
            Bounds::Exactly(_) => Some(least),
            Bounds::UpTo(_, most) => self.count(most, around)?,
            Bounds::Below(_, end) => self.count(end, around)?.and_then(|end| end.checked_sub(1)),
        };
        Ok(most.map(|_| Count {
            done: 0,
            least,
            most,
        }))
    }

    fn counted(&self, id: SlotId) -> Count {
        match self.state[id] {
            Slot::Count(count) => count,
            ref other => unreachable!("a count is started before it is used, yet found {other:?}"),
        }
    }
}
