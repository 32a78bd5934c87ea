//! The positions at which a segment can end.

use smallvec::SmallVec;

use crate::{Position, Sequence};

#[doc(hidden)]
impl<S: Sequence> Position<S> {
    /// This position and each later one, the end included.
    #[inline]
    pub fn onward(self) -> Onward<S> {
        Onward(Some(self))
    }

    /// Each element ahead, between its two positions.
    #[inline]
    pub fn elements(self) -> Between<S> {
        Between(self)
    }

    /// As `elements`, each with a position that starts at `behind` and keeps step.
    #[inline]
    pub fn elements_ahead_of(
        self,
        mut behind: Self,
    ) -> impl Iterator<Item = (Self, S::Item, Self, Self)> + Clone {
        self.elements().map(move |(at, item, next)| {
            let after = behind.split().map_or(behind, |(_, after)| after);
            (at, item, next, std::mem::replace(&mut behind, after))
        })
    }

    /// The positions from `end` back to this one, `stride` elements apart.
    #[inline]
    pub fn steps_back(self, end: Self, stride: usize) -> StepsBack<S> {
        StepsBack {
            start: self,
            next: Some(end),
            stride,
        }
    }

    /// As [`steps_back`](Self::steps_back), for a list, where each step would be a walk.
    #[inline]
    pub fn back_from(self, end: Self, stride: usize) -> Backward<S> {
        Backward {
            start: self,
            last: end,
            started: false,
            stride,
            waypoints: SmallVec::new(),
        }
    }
}

#[derive(Clone)]
pub struct Onward<S>(Option<Position<S>>);

impl<S: Sequence> Iterator for Onward<S> {
    type Item = Position<S>;

    #[inline]
    fn next(&mut self) -> Option<Position<S>> {
        let at = self.0?;
        self.0 = at.skip(1);
        Some(at)
    }
}

#[derive(Clone)]
pub struct Between<S>(Position<S>);

impl<S: Sequence> Iterator for Between<S> {
    type Item = (Position<S>, S::Item, Position<S>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let at = self.0;
        let (item, next) = at.split()?;
        self.0 = next;
        Some((at, item, next))
    }
}

#[derive(Clone)]
pub struct StepsBack<S> {
    start: Position<S>,
    next: Option<Position<S>>,
    stride: usize,
}

impl<S: Sequence> Iterator for StepsBack<S> {
    type Item = Position<S>;

    #[expect(clippy::inline_always, reason = "the stride must fold to a constant")]
    #[inline(always)]
    fn next(&mut self) -> Option<Position<S>> {
        let at = self.next?;
        self.next = self.start.0.before(at.0, self.stride).map(Position);
        Some(at)
    }
}

/// A list has no links back, so the way to a position is cut into this many legs, and the last
/// leg again. Eight rounds reach any of 2³² elements: at most eight passes, and no allocation.
const LEGS: usize = 16;

pub struct Backward<S> {
    start: Position<S>,
    last: Position<S>,
    started: bool,
    stride: usize,
    waypoints: SmallVec<[Position<S>; 8 * LEGS]>,
}

impl<S: Sequence> Backward<S> {
    fn walk_to(&mut self, remaining: usize) -> Option<Position<S>> {
        while self
            .waypoints
            .last()
            .is_some_and(|at| at.remaining() < remaining)
        {
            self.waypoints.pop();
        }
        let mut at = self.waypoints.last().copied().unwrap_or(self.start);
        let mut distance = at.remaining().checked_sub(remaining)?;
        while distance > 0 {
            let leg = distance.div_ceil(LEGS);
            while distance >= leg {
                let last_leg = distance == leg && leg > 1;
                if last_leg {
                    break;
                }
                at = at.skip(leg)?;
                distance -= leg;
                self.waypoints.push(at);
            }
        }
        Some(at)
    }
}

impl<S: Sequence> Iterator for Backward<S> {
    type Item = Position<S>;

    #[inline]
    fn next(&mut self) -> Option<Position<S>> {
        if std::mem::replace(&mut self.started, true) {
            self.last = self.walk_to(self.last.remaining() + self.stride)?;
        }
        Some(self.last)
    }
}
