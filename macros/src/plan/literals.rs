//! Many literal alternatives, which the runtime matches by one walk down a trie.

use std::rc::Rc;

use super::fields::constants;
use crate::tree::Literal;

pub struct Literals {
    /// Tells the sets of one search apart.
    pub number: u32,
    pub all: Vec<Literal>,
}

impl PartialEq for Literals {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

constants! {
    Rc<Literals>: |set| format!("{} literals", set.all.len());
}
