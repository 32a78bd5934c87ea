//! `serde_json::Value` as a tree: arrays are lists, and a string is also the symbol of that name.

use serde_json::Value;

impl super::Tree for Value {
    type Items<'a> = &'a [Value];

    #[inline]
    fn items(&self) -> Option<&[Value]> {
        self.as_array().map(Vec::as_slice)
    }

    #[inline]
    fn object_value(&self, key: &str) -> Option<&Value> {
        self.as_object()?.get(key)
    }

    #[inline]
    fn object_values(&self) -> impl DoubleEndedIterator<Item = &Value> {
        self.as_object().into_iter().flat_map(|it| it.values())
    }

    #[inline]
    fn as_symbol(&self) -> Option<&str> {
        match self {
            Value::String(name) => Some(name),
            Value::Bool(true) => Some("true"),
            Value::Bool(false) => Some("false"),
            Value::Null => Some("null"),
            _ => None,
        }
    }

    #[inline]
    fn as_int(&self) -> Option<i64> {
        self.as_i64()
    }

    #[inline]
    fn as_float(&self) -> Option<f64> {
        self.as_f64().filter(|_| self.is_f64())
    }

    #[inline]
    fn as_str(&self) -> Option<&str> {
        self.as_str()
    }
}
