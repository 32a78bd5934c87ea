//! What `#any_order` leaves to its segment.

use std::fmt;

use crate::list::segment::write_list;
use crate::{Position, Sequence, Value};

/// The elements of an `#any_order` that its `TAKEN` element patterns did not take, in order.
///
/// They need not be neighbours, so this view stands in for a [`Segment`](crate::Segment) or `&[T]`.
///
/// ```
/// use flipmatch::{list, match_pat};
///
/// let product = list!(* x 0 y);
/// let others = match_pat!(product, (* #any_order(0 ??others)) => others.to_list());
/// assert_eq!(others, Some(list!(x y)));
/// ```
#[derive(Clone, Copy)]
pub struct Leftover<S, const TAKEN: usize> {
    from: Position<S>,
    extent: usize,
    taken: [usize; TAKEN],
}

#[inline]
pub fn leftover<S: Sequence, const TAKEN: usize>(
    from: Position<S>,
    to: Position<S>,
    taken: [Position<S>; TAKEN],
) -> Leftover<S, TAKEN> {
    Leftover {
        from,
        extent: from.distance_to(to),
        taken: taken.map(|at| from.distance_to(at)),
    }
}

/// Whether two runs of one length hold equal elements, in any order. With only `==` to go by, that
/// takes quadratic time unless the order is the same too.
pub fn is_permutation<T: PartialEq>(
    one: impl Iterator<Item = T> + Clone,
    other: impl Iterator<Item = T> + Clone,
) -> bool {
    let pairs = one.zip(other).skip_while(|(a, b)| a == b);
    pairs.clone().all(|(wanted, _)| {
        let (here, there) = pairs.clone().fold((0_usize, 0), |(here, there), (a, b)| {
            (
                here + usize::from(a == wanted),
                there + usize::from(b == wanted),
            )
        });
        // An element that is not equal to itself, such as a NaN, has no partner.
        here > 0 && here == there
    })
}

impl<S: Sequence, const TAKEN: usize> Leftover<S, TAKEN> {
    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.extent - TAKEN
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// All of the subject's list that follows the last element taken.
    #[inline]
    pub(crate) fn after_taken(&self) -> Option<S::Run> {
        let reach = self.taken.iter().max().map_or(0, |last| last + 1);
        let is_to_the_end = self.extent == self.from.remaining();
        Some(self.from.skip(reach).filter(|_| is_to_the_end)?.rest())
    }

    /// The elements in order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = S::Item> + Clone + use<S, TAKEN> {
        let taken = self.taken;
        (self.from.elements().take(self.extent).enumerate())
            .filter(move |(index, _)| !taken.contains(index))
            .map(|(_, (_, item, _))| item)
    }
}

impl<'a, T: Clone + 'a, S: Sequence<Item = &'a T>, const TAKEN: usize> Leftover<S, TAKEN> {
    /// Copies of the elements.
    pub fn to_vec(&self) -> Vec<T> {
        self.iter().cloned().collect()
    }
}

impl<'a, S: Sequence<Item = &'a Value>, const TAKEN: usize> Leftover<S, TAKEN> {
    /// The elements as a list.
    pub fn to_list(&self) -> Value {
        self.iter().cloned().collect()
    }
}

impl<'a, T: fmt::Display + 'a, S: Sequence<Item = &'a T>, const TAKEN: usize> fmt::Display
    for Leftover<S, TAKEN>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_list(f, self.iter(), fmt::Display::fmt)
    }
}

impl<S: Sequence<Item: fmt::Debug>, const TAKEN: usize> fmt::Debug for Leftover<S, TAKEN> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
