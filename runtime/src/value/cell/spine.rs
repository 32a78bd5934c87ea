//! Nested lists built from the outside in.

use std::ptr::NonNull;

use super::{Held, Pair, Value};

/// Lists inside one another, with a hole where the innermost element will go.
#[derive(Default)]
pub struct Spine {
    outermost: Value,
    /// The pair whose car is the hole. `outermost` holds it, and nobody else has seen it.
    hole: Option<NonNull<Pair>>,
}

impl Spine {
    /// Fills the hole with the list of `items`. The one at `hole`, which is `()`, is the new hole.
    ///
    /// # Panics
    /// If there is no such item.
    #[inline]
    pub fn wrap<const N: usize>(&mut self, items: [Value; N], hole: usize) {
        let (list, cells) = Value::array_with_cells(items, Value::nil());
        let pair = cells[hole];
        self.fill(list);
        self.hole = Some(pair);
    }

    /// Fills the hole with `list`, of `N` elements, and gives the one at `hole`, whose place is the
    /// new hole. The list's own cells are used, if no one else holds them.
    ///
    /// # Panics
    /// If there is no such element.
    #[inline]
    #[must_use]
    pub fn carry<'v, const N: usize>(&mut self, list: Held<'v>, hole: usize) -> Held<'v> {
        match list.open(hole) {
            Ok((list, pair, element)) => {
                self.fill(list);
                self.hole = Some(pair);
                element
            }
            Err(list) => {
                let mut elements = list.get().iter();
                let mut copy = |index| elements.next().filter(|_| index != hole).cloned();
                self.wrap::<N>(
                    std::array::from_fn(|index| copy(index).unwrap_or_default()),
                    hole,
                );
                list.shared_element(hole)
            }
        }
    }

    /// The whole, with `innermost` in the hole.
    #[inline]
    #[must_use]
    pub fn finish(mut self, innermost: Value) -> Value {
        self.fill(innermost);
        self.outermost
    }

    #[inline]
    fn fill(&mut self, value: Value) {
        match self.hole {
            // SAFETY: the pair is alive and ours alone, and its length does not depend on its car.
            Some(pair) => unsafe { (&raw mut (*pair.as_ptr()).car).write(value) },
            // It is `()` so far, which needs no dropping.
            None => std::mem::forget(std::mem::replace(&mut self.outermost, value)),
        }
    }
}
