//! The Rust code inside generated patterns.
//!
//! Each function is an arbitrary but fixed function of the values it is shown, so a wrong binding
//! changes its answer and the planner can assume nothing about it.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::term::Term;

fn scramble(salt: u8, shown: &Term) -> u64 {
    let mut hasher = DefaultHasher::new();
    (salt, shown).hash(&mut hasher);
    hasher.finish()
}

/// True three times in four.
#[must_use]
pub fn holds(salt: u8, shown: &Term) -> bool {
    !scramble(salt, shown).is_multiple_of(4)
}

/// 0, 1 or 2.
#[must_use]
pub fn number(salt: u8, shown: &Term) -> usize {
    (scramble(salt, shown) / 4 % 3) as usize
}

#[must_use]
pub fn maybe(salt: u8, shown: &Term) -> Option<usize> {
    holds(salt, shown).then(|| number(salt, shown))
}

/// `a` or `b`.
#[must_use]
pub fn letter(salt: u8, shown: &Term) -> Term {
    Term::Atom(['a', 'b', 'a'][number(salt, shown)])
}

/// What a `{do}` writes in the log.
#[must_use]
pub fn entry(salt: u8, shown: Term) -> Term {
    Term::list([Term::Number(salt.into()), shown])
}
