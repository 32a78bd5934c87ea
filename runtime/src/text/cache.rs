//! What a search learns once about a text, so that asking from many positions stays linear.

use std::cell::{Cell, OnceCell, RefCell};

use memchr::memmem;
use smallvec::SmallVec;

use super::set::Set;
use super::{Characters, Piece, Text};
use crate::Position;

type At<'a, T> = Position<Text<'a, T>>;

/// Where brackets close. It counts them afresh until that has cost a few passes over the text,
/// and only then builds a table.
#[derive(Default)]
pub struct Brackets {
    counted: Cell<usize>,
    /// For each offset, that of the first unmatched closing bracket from there on, or of the end.
    closers: OnceCell<Vec<usize>>,
}

impl Brackets {
    #[inline]
    fn closer<'a, T: Characters + ?Sized>(
        &self,
        at: At<'a, T>,
        open: impl Set,
        either: impl Set,
    ) -> At<'a, T> {
        if self.counted.get() / 4 > at.subject().bytes().len() {
            let closers = self.closers.get_or_init(|| closers(at, open, either));
            return at.at_offset(closers[at.offset()]).unwrap_or(at.end());
        }
        let closer = at.closer(open, either);
        self.counted
            .set(self.counted.get() + at.distance_to(closer));
        closer
    }

    /// As the method of a position.
    #[inline]
    pub fn before_unmatched<'a, T: Characters + ?Sized>(
        &self,
        at: At<'a, T>,
        open: impl Set,
        either: impl Set,
    ) -> Option<At<'a, T>> {
        Some(self.closer(at, open, either)).filter(|closer| closer.is_past(at) && !closer.is_end())
    }

    /// As the method of a position.
    #[inline]
    pub fn balanced<'a, 'b, T: Characters + ?Sized, O: Set, E: Set>(
        &'b self,
        at: At<'a, T>,
        open: O,
        either: E,
    ) -> impl Iterator<Item = At<'a, T>> + Clone + use<'a, 'b, T, O, E> {
        at.balanced_by(open, either, move |inside| {
            self.closer(inside, open, either)
        })
    }
}

#[cold]
fn closers<T: Characters + ?Sized>(
    text: At<'_, T>,
    open: impl Set,
    either: impl Set,
) -> Vec<usize> {
    let end = text.end().offset();
    let mut closers = vec![end; end + 1];
    for at in (0..end).rev().filter_map(|offset| text.at_offset(offset)) {
        let after = |at: At<'_, T>| at.skip(1).map_or(end, |next| closers[next.offset()]);
        closers[at.offset()] = if at.strip_any(open).is_some() {
            text.at_offset(after(at)).map_or(end, after)
        } else if at.strip_any(either).is_some() {
            at.offset()
        } else {
            after(at)
        };
    }
    closers
}

/// Where the text that one `#look` wants last occurs.
#[derive(Default)]
pub struct LastPlace(RefCell<Option<Sought>>);

/// Rust code may ask for another text each time.
struct Sought {
    text: SmallVec<[u8; 32]>,
    last: Option<usize>,
}

impl LastPlace {
    #[inline]
    pub fn lies_ahead<T: Characters + ?Sized>(
        &self,
        at: At<'_, T>,
        wanted: &(impl Piece<T> + ?Sized),
    ) -> bool {
        let (mut known, subject) = (self.0.borrow_mut(), at.subject().bytes());
        let last = wanted.with_bytes(|wanted| {
            known.take_if(|it| *it.text != *wanted);
            let seek = || {
                crate::steps::add(subject.len());
                Sought {
                    text: wanted.into(),
                    last: memmem::rfind(subject, wanted),
                }
            };
            known.get_or_insert_with(seek).last
        });
        last.is_some_and(|last| at.offset() <= last)
    }
}
