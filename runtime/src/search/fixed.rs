//! Steps that often come together, as one: entering a list, and a fixed number of elements.

use crate::list::{enter, Enter};
use crate::{Position, Sequence};

type Item<N> = <<N as Enter>::Inside as Sequence>::Item;

#[doc(hidden)]
#[expect(clippy::inline_always, reason = "the loop must unroll")]
impl<S: Sequence> Position<S> {
    /// The next `N` elements, which is at least one, and the position after them.
    #[inline(always)]
    pub fn split_many<const N: usize>(self) -> Option<([S::Item; N], Self)> {
        let (first, mut at) = self.split()?;
        let (mut items, mut index) = ([first; N], 1);
        while index < N {
            (items[index], at) = at.split()?;
            index += 1;
        }
        Some((items, at))
    }

    /// The elements ahead, if there are just `N`.
    #[inline(always)]
    pub fn exactly<const N: usize>(self) -> Option<[S::Item; N]> {
        let (items, end) = self.split_many()?;
        end.is_end().then_some(items)
    }

    /// Each element ahead.
    #[inline]
    pub fn items(self) -> impl Iterator<Item = S::Item> + Clone {
        self.elements().map(|(_, item, _)| item)
    }
}

/// The start of `list`, if it is a list with no dotted tail.
#[inline]
pub fn proper_list<L: Enter>(list: L) -> Option<Position<L::Inside>> {
    let start = enter(list)?;
    start.is_proper().then_some(start)
}

/// The first element of `list`, and the position after it.
#[inline]
pub fn split<L: Enter>(list: L) -> Option<(Item<L>, Position<L::Inside>)> {
    enter(list)?.split()
}

/// The first `N` elements of `list`, and the position after them.
#[inline]
#[expect(clippy::type_complexity, reason = "it is as `split`")]
pub fn split_many<L: Enter, const N: usize>(
    list: L,
) -> Option<([Item<L>; N], Position<L::Inside>)> {
    enter(list)?.split_many()
}

/// The elements of `list`, if it is a list of just `N`.
#[inline]
pub fn exactly<L: Enter, const N: usize>(list: L) -> Option<[Item<L>; N]> {
    enter(list)?.exactly()
}
