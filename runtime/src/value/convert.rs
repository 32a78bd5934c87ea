//! Values from Rust's numbers, strings and iterators.

use super::Value;

macro_rules! from_narrow_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Value {
            #[inline]
            fn from(n: $integer) -> Self {
                Self::int(n.into())
            }
        }
    )*};
}

macro_rules! from_wide_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Value {
            /// A number outside `i64` becomes the symbol of its digits, as it does when read.
            #[inline]
            fn from(n: $integer) -> Self {
                i64::try_from(n).map_or_else(|_| Self::symbol(&n.to_string()), Self::int)
            }
        }
    )*};
}

from_narrow_integers!(i8 i16 i32 i64 u8 u16 u32);
from_wide_integers!(isize i128 usize u64 u128);

impl From<f64> for Value {
    /// Every NaN becomes the same one, so that it prints and reads back equal.
    #[inline]
    fn from(x: f64) -> Self {
        Self::float(if x.is_nan() { f64::NAN } else { x })
    }
}

impl From<f32> for Value {
    #[inline]
    fn from(x: f32) -> Self {
        f64::from(x).into()
    }
}

impl From<&str> for Value {
    /// A string. For a symbol there is [`Value::symbol`].
    #[inline]
    fn from(text: &str) -> Self {
        Self::string(text)
    }
}

impl From<String> for Value {
    /// A string. For a symbol there is [`Value::symbol`].
    #[inline]
    fn from(text: String) -> Self {
        Self::string(&text)
    }
}

impl From<&Value> for Value {
    #[inline]
    fn from(value: &Value) -> Self {
        value.clone()
    }
}

impl FromIterator<Value> for Value {
    /// The proper list of the items.
    #[inline]
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Self {
        Self::prepend(items, Self::nil())
    }
}
