//! Whether the definitions that a pattern calls have effects, across macro calls and at compile time.

/// The definitions that are waiting for the answer, so that one in a circle is asked only once.
#[derive(Clone, Copy)]
pub struct Asking<'a>(Option<(&'static str, &'a Asking<'a>)>);

impl<'a> Asking<'a> {
    pub const NONE: Self = Self(None);

    #[must_use]
    pub const fn and(&'a self, definition: &'static str) -> Self {
        Self(Some((definition, self)))
    }

    #[must_use]
    pub const fn has(&self, definition: &str) -> bool {
        match self.0 {
            Some((ours, others)) => {
                are_equal(ours.as_bytes(), definition.as_bytes()) || others.has(definition)
            }
            None => false,
        }
    }
}

const fn are_equal(mut one: &[u8], mut other: &[u8]) -> bool {
    while let ([front @ .., ours], [other_front @ .., theirs]) = (one, other) {
        if *ours != *theirs {
            return false;
        }
        (one, other) = (front, other_front);
    }
    one.len() == other.len()
}
