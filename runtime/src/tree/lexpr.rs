//! `lexpr::Value` as a tree.

use lexpr::Value;

use super::{Items, Pairs, Tree};

/// A place in a `lexpr` list. Its cells keep no length, so the list is measured on entry.
#[derive(Clone, Copy, Debug)]
pub struct Measured<'a> {
    tail: &'a Value,
    remaining: usize,
    last: &'a Value,
}

impl Tree for Value {
    type Items<'a> = Measured<'a>;

    fn items(&self) -> Option<Measured<'_>> {
        let (mut last, mut remaining) = (self, 0);
        while let Value::Cons(pair) = last {
            last = pair.cdr();
            remaining += 1;
        }
        (remaining > 0 || self.is_null()).then_some(Measured {
            tail: self,
            remaining,
            last,
        })
    }

    #[inline]
    fn as_symbol(&self) -> Option<&str> {
        self.as_symbol()
    }

    #[inline]
    fn is_symbol_named(&self, name: &str) -> bool {
        match self {
            Value::Symbol(symbol) => &**symbol == name,
            Value::Keyword(keyword) => name.strip_prefix(':') == Some(keyword),
            _ => false,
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

impl<'a> Items<'a, Value> for Measured<'a> {
    #[inline]
    fn split(self) -> Option<(&'a Value, Self)> {
        let (first, tail) = self.tail.as_pair()?;
        Some((
            first,
            Self {
                tail,
                remaining: self.remaining - 1,
                ..self
            },
        ))
    }

    #[inline]
    fn remaining(self) -> usize {
        self.remaining
    }

    #[inline]
    fn end(self) -> Self {
        Self {
            tail: self.last,
            remaining: 0,
            ..self
        }
    }

    #[inline]
    fn is_proper(self) -> bool {
        self.last.is_null()
    }
}

impl<'a> Pairs<'a, Value> for Measured<'a> {
    #[inline]
    fn tail(self) -> &'a Value {
        self.tail
    }
}
