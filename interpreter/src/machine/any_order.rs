//! `#any_order`: its extents, and the elements that its patterns take.

use std::collections::HashMap;
use std::sync::Arc;

use flipmatch::__private::Orders;
use flipmatch::Value;

use super::Machine;
use crate::context::Context;
use crate::error::Error;
use crate::program::{AnyOrder, Order, Progress, Reach, SlotId};
use crate::state::{Cursor, Leftover, Run, Slot};

/// With fewer patterns than this, trying every order is quicker than thinking first.
const WORTH_ASSIGNING: usize = 3;

impl AnyOrder {
    /// Moves `end` to the end of the next extent that is worth trying.
    pub(super) fn next_extent(
        &self,
        start: &Cursor,
        end: &mut Option<Cursor>,
        context: &mut Context<'_>,
    ) -> Result<Option<Run>, Error> {
        let least = self.filters.len();
        loop {
            let growth = match (&end, self.reach) {
                (None, Reach::Leaving(count)) => start.remaining().saturating_sub(count).max(least),
                (None, _) => least,
                (Some(_), Reach::Growing) => 1,
                (Some(_), _) => return Ok(None),
            };
            let end = end.get_or_insert_with(|| start.clone());
            if !end.skip(growth) {
                return Ok(None);
            }
            context.spend(growth)?;
            let extent = Run::between(&start.rest, &end.rest);
            if least < WORTH_ASSIGNING || self.can_assign(&extent, context)? {
                return Ok(Some(extent));
            }
        }
    }

    /// Whether each pattern can have an element of its own that passes its filter: a bipartite
    /// matching, grown by one augmenting path for each pattern.
    fn can_assign(&self, extent: &Run, context: &mut Context<'_>) -> Result<bool, Error> {
        let patterns = self.filters.len();
        // A pattern with as many candidates as there are patterns needs no more.
        let mut candidates: Vec<Vec<usize>> = Vec::new();
        for filter in &self.filters {
            let passing = extent
                .iter()
                .enumerate()
                .filter(|(_, element)| filter.admits(element));
            candidates.push(passing.map(|(index, _)| index).take(patterns).collect());
            context.spend(extent.len)?;
        }
        let mut owner: Vec<Option<usize>> = vec![None; extent.len];
        let mut held: Vec<Option<usize>> = vec![None; patterns];
        for pattern in 0..patterns {
            let mut wanted_by: Vec<Option<usize>> = vec![None; extent.len];
            let mut asking = vec![pattern];
            let mut free = None;
            while let Some(asker) = asking.pop().filter(|_| free.is_none()) {
                context.spend(candidates[asker].len())?;
                for &element in &candidates[asker] {
                    if wanted_by[element].is_none() {
                        wanted_by[element] = Some(asker);
                        asking.extend(owner[element]);
                        free = free.or(owner[element].is_none().then_some(element));
                    }
                }
            }
            if free.is_none() {
                return Ok(false);
            }
            while let Some(element) = free {
                owner[element] = wanted_by[element];
                free = wanted_by[element].and_then(|taker| held[taker].replace(element));
            }
        }
        Ok(true)
    }
}

impl Machine {
    /// The lengths of the cells that these slots hold.
    fn taken<'a>(&'a self, picked: &'a [SlotId]) -> impl Iterator<Item = usize> + 'a {
        picked.iter().filter_map(|&slot| match &self.state[slot] {
            Slot::Element(cell) => Some(cell.len()),
            _ => None,
        })
    }

    /// The cell of the next element of `untried` that no earlier pattern holds.
    pub(super) fn pick(&self, untried: &mut Run, earlier: &[SlotId]) -> Option<Value> {
        let is_free = |cell: &&Value| self.taken(earlier).all(|taken| taken != cell.len());
        let cell = untried.cells().find(is_free)?.clone();
        let start = cell.cdr()?.clone();
        *untried = Run {
            len: untried.len - (untried.start.len() - start.len()),
            start,
        };
        Some(cell)
    }

    pub(super) fn new_orders(&mut self, extent: SlotId, patterns: usize, into: SlotId) {
        let orders = Orders::new(patterns, self.closed(extent).len, true);
        self.set(into, Slot::Orders(orders));
    }

    pub(super) fn follow_order(&self, order: Order, progress: Progress) -> bool {
        let (Slot::Orders(orders), Slot::Element(cell)) =
            (&self.state[order.orders], &self.state[order.picked])
        else {
            return true;
        };
        let element = self.closed(order.extent).start.len() - cell.len();
        let is_trying = matches!(progress, Progress::Trying);
        orders.set_refused(order.pattern, element, is_trying);
        is_trying || orders.leaves_enough(order.pattern, element)
    }

    pub(super) fn is_permutation(
        &self,
        one: SlotId,
        other: SlotId,
        context: &mut Context<'_>,
    ) -> Result<bool, Error> {
        let [one, other] = [one, other].map(|slot| self.state.run(&self.state[slot]));
        if one.len != other.len {
            return Ok(false);
        }
        context.spend(one.len)?;
        let mut surplus = HashMap::new();
        for (added, taken) in one.iter().zip(other.iter()) {
            *surplus.entry(added).or_insert(0_isize) += 1;
            *surplus.entry(taken).or_insert(0) -= 1;
        }
        Ok(surplus.values().all(|&count| count == 0))
    }

    pub(super) fn leftover(&mut self, extent: SlotId, picked: &[SlotId], into: SlotId) {
        let left = Leftover {
            extent: self.closed(extent).clone(),
            taken: self.taken(picked).collect(),
        };
        self.set(into, Slot::Leftover(Arc::new(left)));
    }
}
