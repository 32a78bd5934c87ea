//! Lengths, positions and mark numbers that Rust code computes.

use crate::Value;

/// A whole number of any type.
#[diagnostic::on_unimplemented(message = "a length or position must be an integer, not `{Self}`")]
pub trait Count {
    /// `None` if it is no `isize`, and so no length that a subject can have.
    fn signed(&self) -> Option<isize>;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Count for $integer {
            #[inline]
            fn signed(&self) -> Option<isize> {
                isize::try_from(*self).ok()
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

#[diagnostic::do_not_recommend]
impl Count for Value {
    #[inline]
    fn signed(&self) -> Option<isize> {
        self.as_int()?.signed()
    }
}

#[diagnostic::do_not_recommend]
impl<C: Count + ?Sized> Count for &C {
    #[inline]
    fn signed(&self) -> Option<isize> {
        C::signed(self)
    }
}

#[inline]
pub fn signed(count: &impl Count) -> Option<isize> {
    count.signed()
}

#[inline]
pub fn count(count: &impl Count) -> Option<usize> {
    usize::try_from(count.signed()?).ok()
}

/// The segment that the computed mark `number` stands for.
#[inline]
pub fn mark<R: Copy>(number: &impl Count, segments: &[R]) -> Option<R> {
    let number = number.signed()?;
    let index = if number < 0 {
        segments.len().checked_sub(number.unsigned_abs())?
    } else {
        number.unsigned_abs().checked_sub(1)?
    };
    segments.get(index).copied()
}

/// As [`mark`], where there is no match left to fail.
///
/// # Panics
/// If the mark is out of range, as indexing does.
#[track_caller]
pub fn existing_mark<R: Copy>(number: &impl Count, segments: &[R]) -> R {
    let Some(segment) = mark(number, segments) else {
        let shown = number
            .signed()
            .map_or("that is no integer".into(), |n| format!("#{n}"));
        let last = segments.len();
        panic!("computed mark {shown} is out of range: marks here run from 1 to {last}, or -1 to -{last}");
    };
    segment
}
