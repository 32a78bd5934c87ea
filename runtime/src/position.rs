//! The seam between generated code and a subject: a place in a sequence, and how to move it.

/// What is left of a list, slice or text. Sealed: trees of your own come in through [`Tree`].
///
/// [`Tree`]: crate::Tree
pub trait Sequence: Copy + Sealed {
    /// One element.
    type Item: Copy;
    /// The elements between two positions.
    type Run: Copy;
    /// This sequence as a [`Matcher`](crate::Matcher) sees it.
    type Public: Sequence<Item = Self::Item, Run = Self::Run>;

    #[doc(hidden)]
    fn split(self) -> Option<(Self::Item, Self)>;
    #[doc(hidden)]
    fn remaining(self) -> usize;
    #[doc(hidden)]
    fn skip(self, count: usize) -> Option<Self>;
    #[doc(hidden)]
    #[must_use]
    fn end(self) -> Self;
    #[doc(hidden)]
    fn until(self, end: Self) -> Self::Run;
    #[doc(hidden)]
    fn publish(self) -> Self::Public;
    #[doc(hidden)]
    #[must_use]
    fn resume(self, public: Self::Public) -> Self;

    /// Whether to skip elements is to walk over them.
    #[doc(hidden)]
    const IS_LINKED: bool = false;

    /// What tells it from every other sequence that one search can meet, if anything does.
    #[doc(hidden)]
    #[inline]
    fn place(self) -> Option<Place> {
        None
    }

    /// The later part of it for which [`remaining`](Self::remaining) gives `count`.
    #[doc(hidden)]
    #[inline]
    fn leaving(self, count: usize) -> Option<Self> {
        self.skip(self.remaining().checked_sub(count)?)
    }

    #[doc(hidden)]
    #[inline]
    fn is_end(self) -> bool {
        self.remaining() == 0
    }

    #[doc(hidden)]
    #[inline]
    fn is_proper(self) -> bool {
        true
    }

    /// The position `count` elements before `end`, unless that lies before `self`.
    #[doc(hidden)]
    #[inline]
    fn before(self, end: Self, count: usize) -> Option<Self> {
        self.skip(
            self.remaining()
                .checked_sub(end.remaining())?
                .checked_sub(count)?,
        )
    }
}

/// The address of the next element, how much is left, and where the subject around it starts or ends.
pub type Place = [usize; 3];

pub trait Sealed {}

/// A place between two elements of a subject.
///
/// `S` is [`Segment`](crate::Segment) for lists, `&[T]` for slices and [`Text`](crate::Text) for text.
#[derive(Clone, Copy, Debug)]
pub struct Position<S>(pub(crate) S);

impl<S: Sequence> Position<S> {
    /// The next element and the position after it.
    #[inline]
    pub fn split(self) -> Option<(S::Item, Self)> {
        self.0.split().map(|(item, next)| (item, Self(next)))
    }

    /// The position `count` elements on, if there are so many.
    #[inline]
    pub fn skip(self, count: usize) -> Option<Self> {
        self.0.skip(count).map(Self)
    }

    /// How much lies ahead: elements of a list or slice, bytes of text.
    #[inline]
    pub fn remaining(self) -> usize {
        self.0.remaining()
    }

    /// Whether nothing lies ahead. The tail of a dotted list is something.
    #[inline]
    pub fn is_end(self) -> bool {
        self.0.is_end()
    }

    /// The position after the last element.
    #[inline]
    #[must_use]
    pub fn end(self) -> Self {
        Self(self.0.end())
    }

    /// The position that has `count` elements left, unless it lies before this one.
    #[inline]
    pub fn last(self, count: usize) -> Option<Self> {
        self.0.before(self.0.end(), count).map(Self)
    }

    /// The elements from here up to `end`, a later position in the same subject.
    #[inline]
    pub fn until(self, end: Self) -> S::Run {
        self.0.until(end.0)
    }

    /// All the elements that lie ahead.
    #[inline]
    pub fn rest(self) -> S::Run {
        self.0.until(self.0.end())
    }

    /// Whether `other`, in the same subject, is the same place.
    #[inline]
    pub fn is_at(self, other: Self) -> bool {
        self.remaining() == other.remaining()
    }

    /// Whether `other`, in the same subject, lies before this place.
    #[inline]
    pub fn is_past(self, other: Self) -> bool {
        self.remaining() < other.remaining()
    }
}

#[doc(hidden)]
impl<S: Sequence> Position<S> {
    pub(crate) fn place(self) -> Option<Place> {
        self.0.place()
    }

    pub(crate) fn leaving(self, count: usize) -> Option<Self> {
        self.0.leaving(count).map(Self)
    }

    #[inline]
    pub fn before(self, end: Self, count: usize) -> Option<Self> {
        self.0.before(end.0, count).map(Self)
    }

    #[inline]
    #[must_use]
    pub fn earlier(self, other: Self) -> Self {
        if self.is_past(other) {
            other
        } else {
            self
        }
    }

    #[inline]
    pub fn is_proper(self) -> bool {
        self.0.is_proper()
    }

    #[inline]
    pub fn up_to(self, later: Self) -> Option<Self> {
        (!self.is_past(later)).then_some(later)
    }

    #[inline]
    pub fn distance_to(self, later: Self) -> usize {
        self.remaining().saturating_sub(later.remaining())
    }

    /// The start of the elements up to `end`, in a list that ends there.
    #[inline]
    pub fn part_until(self, end: Self) -> Position<S::Run> {
        Position(self.until(end))
    }

    #[inline]
    pub fn publish(self) -> Position<S::Public> {
        Position(self.0.publish())
    }

    #[inline]
    #[must_use]
    pub fn resume(self, public: Position<S::Public>) -> Self {
        Self(self.0.resume(public.0))
    }
}
