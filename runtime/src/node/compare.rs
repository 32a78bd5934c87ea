//! Comparing two values through as few pointers as it takes.

use std::ops::Deref;

use super::view::{Itself, Pointee};

type Once = Pointee<Itself>;
type Twice = Pointee<Once>;

/// Comparing with a value behind as many pointers as `Way` says.
pub trait EqualsBehind<B: ?Sized, Way> {
    fn equals_behind(&self, other: &B) -> bool;
}

impl<A: PartialEq<B> + ?Sized, B: ?Sized> EqualsBehind<B, Itself> for A {
    #[inline]
    fn equals_behind(&self, other: &B) -> bool {
        self == other
    }
}

impl<A: EqualsBehind<B::Target, W> + ?Sized, B: Deref + ?Sized, W> EqualsBehind<B, Pointee<W>>
    for A
{
    #[inline]
    fn equals_behind(&self, other: &B) -> bool {
        <A as EqualsBehind<B::Target, W>>::equals_behind(self, other)
    }
}

/// The same with pointers on both sides: `Way` is a pair.
#[diagnostic::on_unimplemented(
    message = "cannot compare `{Self}` with `{B}`",
    label = "a repeated name or `{{ … }}` compares with `==`, through pointers",
    note = "both must lead to one type, which needs `#[derive(PartialEq)]`"
)]
pub trait Equals<B: ?Sized, Way> {
    fn equals(&self, other: &B) -> bool;
}

#[diagnostic::do_not_recommend]
impl<A: EqualsBehind<B, W> + ?Sized, B: ?Sized, W> Equals<B, (Itself, W)> for A {
    #[inline]
    fn equals(&self, other: &B) -> bool {
        self.equals_behind(other)
    }
}

#[diagnostic::do_not_recommend]
impl<A, B: ?Sized, V, W> Equals<B, (Pointee<V>, W)> for A
where
    A: Deref<Target: Equals<B, (V, W)>> + ?Sized,
{
    #[inline]
    fn equals(&self, other: &B) -> bool {
        <A::Target as Equals<B, (V, W)>>::equals(self, other)
    }
}

/// Each level derefs to the next, so method lookup stops at the first whose types compare.
macro_rules! levels {
    ($level:ident, $next:ident: $way:ty $(, $later:ident: $ways:ty)*) => {
        levels!($level => $next);
        impl<A: Equals<B, $way> + ?Sized, B: ?Sized> $next<'_, A, B> {
            #[inline]
            #[must_use]
            pub fn are_equal(&self) -> bool {
                self.one.equals(self.other)
            }
        }
        levels!($next $(, $later: $ways)*);
    };
    ($level:ident) => {
        levels!($level => Pair);
    };
    ($level:ident => $next:ident) => {
        pub struct $level<'c, A: ?Sized, B: ?Sized>($next<'c, A, B>);

        impl<'c, A: ?Sized, B: ?Sized> $level<'c, A, B> {
            #[inline]
            fn new(one: &'c A, other: &'c B) -> Self {
                Self($next::new(one, other))
            }
        }

        impl<'c, A: ?Sized, B: ?Sized> Deref for $level<'c, A, B> {
            type Target = $next<'c, A, B>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
    };
}

levels!(
    Compared,
    Second: (Itself, Once),
    First: (Once, Itself),
    Both: (Once, Once),
    SecondTwice: (Itself, Twice),
    BothThenSecond: (Once, Twice),
    BothThenFirst: (Twice, Once),
    BothTwice: (Twice, Twice)
);

pub struct Pair<'c, A: ?Sized, B: ?Sized> {
    one: &'c A,
    other: &'c B,
}

impl<'c, A: ?Sized, B: ?Sized> Pair<'c, A, B> {
    #[inline]
    fn new(one: &'c A, other: &'c B) -> Self {
        Self { one, other }
    }

    /// Through any number of pointers, where only one choice of them compares.
    #[inline]
    #[must_use]
    pub fn are_equal<Way>(&self) -> bool
    where
        A: Equals<B, Way>,
    {
        self.one.equals(self.other)
    }
}

impl<A: PartialEq<B> + ?Sized, B: ?Sized> Compared<'_, A, B> {
    #[inline]
    #[must_use]
    pub fn are_equal(&self) -> bool {
        self.one == self.other
    }
}

#[inline]
pub fn compare<'c, A: ?Sized, B: ?Sized>(one: &'c A, other: &'c B) -> Compared<'c, A, B> {
    Compared::new(one, other)
}
