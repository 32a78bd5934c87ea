//! What list formats are made of.

use super::column::Column;
use crate::{Leftover, Segment, Sequence, Value};

/// What `?x` and `{expr}` take in a list format.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an element of a list",
    note = "a format takes a `Value`, `&Value`, `Segment`, integer, float or string"
)]
pub trait Element {
    fn to_value(&self) -> Value;

    #[inline]
    fn into_value(self) -> Value
    where
        Self: Sized,
    {
        self.to_value()
    }
}

#[inline]
pub fn value(element: impl Element) -> Value {
    element.into_value()
}

impl Element for Value {
    #[inline]
    fn to_value(&self) -> Value {
        self.clone()
    }

    #[inline]
    fn into_value(self) -> Value {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<E: Element + ?Sized> Element for &E {
    #[inline]
    fn to_value(&self) -> Value {
        E::to_value(self)
    }
}

macro_rules! elements {
    ($($($element:ty)|+ => |$this:ident| $value:expr;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl Element for $element {
            #[inline]
            fn to_value(&self) -> Value {
                let $this = self;
                $value
            }
        }
    )+)*};
}
elements! {
    i8 | i16 | i32 | i64 | i128 | isize | u8 | u16 | u32 | u64 | u128 | usize | f32 | f64 => |n| Value::from(*n);
    str | String => |text| Value::string(text);
    Segment<'_> => |segment| segment.to_list();
}

#[diagnostic::do_not_recommend]
impl<'a, S: Sequence<Item = &'a Value>, const N: usize> Element for Leftover<S, N> {
    fn to_value(&self) -> Value {
        self.to_list()
    }
}

/// A run that can be spliced without being used up.
pub trait Run {
    fn values(&self) -> impl Iterator<Item = Value>;

    /// The list that has just these elements, if there is one to share.
    #[inline]
    fn shared(&self) -> Option<&Value> {
        None
    }

    /// As [`Splice::onto`], always in new cells.
    #[inline]
    fn copied_onto(&self, tail: Value) -> (Value, usize) {
        copy_onto(self.values(), tail)
    }
}

impl Run for Segment<'_> {
    #[expect(clippy::inline_always, reason = "a segment must stay in registers")]
    #[inline(always)]
    fn copied_onto(&self, tail: Value) -> (Value, usize) {
        let list = match (self.items(), self.first()) {
            (Some(list), _) => list.front_onto(self.len(), tail),
            (None, Some(lone)) => Value::cons(lone.clone(), tail),
            (None, None) => tail,
        };
        (list, self.len())
    }

    #[inline]
    fn values(&self) -> impl Iterator<Item = Value> {
        self.iter().cloned()
    }

    #[inline]
    fn shared(&self) -> Option<&Value> {
        self.as_tail()
    }
}

/// What splicing `list` puts in: an atom, or the tail of a dotted list, is an element too.
pub(crate) fn spliced(list: &Value) -> impl Iterator<Item = &Value> {
    let mut rest = Some(list);
    std::iter::from_fn(move || {
        let list = rest.take()?;
        let Some((first, next)) = list.as_pair() else {
            return (!list.is_nil()).then_some(list);
        };
        rest = Some(next);
        Some(first)
    })
}

impl Run for Value {
    #[inline]
    fn values(&self) -> impl Iterator<Item = Value> {
        spliced(self).cloned()
    }

    #[inline]
    fn shared(&self) -> Option<&Value> {
        self.is_list().then_some(self)
    }
}

impl<R: Run + ?Sized> Run for &R {
    #[inline]
    fn values(&self) -> impl Iterator<Item = Value> {
        R::values(self)
    }

    #[inline]
    fn shared(&self) -> Option<&Value> {
        R::shared(self)
    }

    #[expect(clippy::inline_always, reason = "a segment must stay in registers")]
    #[inline(always)]
    fn copied_onto(&self, tail: Value) -> (Value, usize) {
        R::copied_onto(self, tail)
    }
}

macro_rules! collections {
    ($([$($generics:tt)*] $run:ty;)*) => {$(
        impl<$($generics)*> Run for $run {
            #[inline]
            fn values(&self) -> impl Iterator<Item = Value> {
                self.iter().map(value)
            }
        }
    )*};
}
collections! {
    [E: Element] [E];
    [E: Element] Vec<E>;
    [E: Element] Option<E>;
    [const DEPTH: usize] Column<'_, DEPTH>;
    [E: Element, const N: usize] [E; N];
    [S: Sequence<Item: Element>, const N: usize] Leftover<S, N>;
}

pub struct AsRun;
pub struct AsIterator;

/// What `??xs` and `{..expr}` take in a list format.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be spliced into a list",
    note = "a splice takes a `Segment`, a `Value`, a slice, array, `Vec` or `Option` of elements, or an expression that makes an iterator"
)]
pub trait Splice<How> {
    /// The list of these elements and then `tail`, and the number of cells that took.
    fn onto(self, tail: Value) -> (Value, usize);

    /// How many cells `onto` is known to need.
    fn least_cells(&self, tail: &Value) -> usize;

    fn add_to(self, out: &mut Vec<Value>);
}

#[inline]
fn copy_onto(values: impl Iterator<Item = Value>, tail: Value) -> (Value, usize) {
    let kept = tail.len();
    let list = Value::prepend(values, tail);
    let cells = list.len() - kept;
    (list, cells)
}

#[diagnostic::do_not_recommend]
impl<R: Run> Splice<AsRun> for R {
    #[expect(clippy::inline_always, reason = "a segment must stay in registers")]
    #[inline(always)]
    fn onto(self, tail: Value) -> (Value, usize) {
        if tail.is_nil() {
            if let Some(list) = self.shared() {
                return (list.clone(), 0);
            }
        }
        self.copied_onto(tail)
    }

    #[inline]
    fn least_cells(&self, tail: &Value) -> usize {
        if tail.is_nil() && self.shared().is_some() {
            0
        } else {
            self.values().size_hint().0
        }
    }

    #[inline]
    fn add_to(self, out: &mut Vec<Value>) {
        out.extend(self.values());
    }
}

#[diagnostic::do_not_recommend]
impl<I: Iterator<Item: Element>> Splice<AsIterator> for I {
    #[inline]
    fn onto(self, tail: Value) -> (Value, usize) {
        copy_onto(self.map(value), tail)
    }

    #[inline]
    fn least_cells(&self, _: &Value) -> usize {
        self.size_hint().0
    }

    #[inline]
    fn add_to(self, out: &mut Vec<Value>) {
        out.extend(self.map(value));
    }
}

#[expect(clippy::inline_always, reason = "a segment must stay in registers")]
#[inline(always)]
pub fn splice<How>(run: impl Splice<How>, tail: Value) -> Value {
    run.onto(tail).0
}

#[inline]
#[must_use]
pub fn list<const N: usize>(items: [Value; N]) -> Value {
    Value::prepend_array(items, Value::nil())
}

#[inline]
pub fn extend<How>(out: &mut Vec<Value>, run: impl Splice<How>) {
    run.add_to(out);
}
