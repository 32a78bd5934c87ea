//! The stack of a walk.

use smallvec::SmallVec;

/// A pile allocates only if it holds more than this.
pub const WAITING: usize = 48;
/// The slots that a new pile clears, and that then need only an index.
const NEAR: usize = 32;

type Far<S> = SmallVec<[S; WAITING - NEAR]>;

/// A stack whose top can stay in a register, since a walk mostly takes next what it put last.
/// A slot that is `None` marks the place of something that is no `T`, which the walk keeps itself.
// In this order the optimizer can tell that a store to a slot changes no other field.
#[repr(C)]
pub struct Pile<'t, T> {
    top: Option<&'t T>,
    /// How many lie under the top.
    depth: usize,
    far: Far<Option<&'t T>>,
    near: [Option<&'t T>; NEAR],
}

pub enum Taken<'t, T> {
    Node(&'t T),
    Marker,
}

impl<'t, T> Pile<'t, T> {
    #[inline]
    pub fn new() -> Self {
        Self {
            top: None,
            depth: 0,
            far: Far::new(),
            near: [None; NEAR],
        }
    }

    #[inline]
    pub fn push(&mut self, node: &'t T) {
        if let under @ Some(_) = self.top {
            self.bury(under);
        }
        self.top = Some(node);
    }

    #[inline]
    pub fn push_marker(&mut self) {
        if let under @ Some(_) = self.top.take() {
            self.bury(under);
        }
        self.bury(None);
    }

    #[inline]
    fn bury(&mut self, slot: Option<&'t T>) {
        let depth = self.depth;
        match self.near.get_mut(depth) {
            Some(free) => *free = slot,
            None => push_far(&mut self.far, slot),
        }
        self.depth = depth + 1;
    }

    /// Gives `None` too in place of a node that is not allowed.
    #[inline]
    pub fn pop(&mut self, allow: impl FnOnce(&T) -> bool) -> Option<Taken<'t, T>> {
        let node = match self.top {
            Some(node) => node,
            None => match self.unbury()? {
                Taken::Node(node) => node,
                Taken::Marker => return Some(Taken::Marker),
            },
        };
        let is_allowed = allow(node);
        // After any call that `allow` makes, so that the next push is known to find no top.
        self.top = None;
        is_allowed.then_some(Taken::Node(node))
    }

    #[inline]
    fn unbury(&mut self) -> Option<Taken<'t, T>> {
        let depth = self.depth.wrapping_sub(1);
        let slot = match self.near.get(depth) {
            Some(&slot) => slot,
            None => self.far.pop()?,
        };
        self.depth = depth;
        Some(slot.map_or(Taken::Marker, Taken::Node))
    }
}

#[cold]
#[inline(never)]
fn push_far<S>(far: &mut Far<S>, slot: S) {
    far.push(slot);
}

impl<T> Clone for Pile<'_, T> {
    fn clone(&self) -> Self {
        Self {
            far: self.far.clone(),
            ..*self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Pile, Taken, WAITING};

    #[test]
    fn is_a_stack_at_every_depth() {
        let numbers: Vec<_> = (0..4000).collect();
        let (mut rng, mut pile, mut plain) = (fastrand::Rng::with_seed(3), Pile::new(), Vec::new());
        let (mut deepest, mut times_empty) = (0, 0);
        for number in &numbers {
            let pushes_in_ten = if number / 200 % 2 == 0 { 7 } else { 2 };
            if rng.u8(..10) >= pushes_in_ten {
                let taken = pile.pop(|_| true).map(|it| match it {
                    Taken::Node(node) => Some(node),
                    Taken::Marker => None,
                });
                times_empty += usize::from(taken.is_none());
                assert_eq!(taken, plain.pop());
            } else if rng.u8(..4) == 0 {
                pile.push_marker();
                plain.push(None);
            } else {
                pile.push(number);
                plain.push(Some(number));
            }
            deepest = deepest.max(plain.len());
            pile = pile.clone();
        }
        assert!(deepest > WAITING && times_empty > 0);
    }
}
