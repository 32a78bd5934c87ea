//! What must come after a point of a pattern, as far as the search may rely on it.

use crate::check::length::Length;
use crate::tree::code::{Clause, Count};
use crate::tree::heads::Heads;
use crate::tree::{Callee, Kind, Pat, PlaceForm, Primitive, Separated};

#[derive(Clone)]
pub struct Follow {
    /// The elements left, up to the end of the list. It has a `most` only if the list must end there.
    pub length: Length,
    pub heads: Heads,
    /// Whether the list must be a proper one.
    pub is_closed: bool,
}

impl Follow {
    /// Nothing is known, or the search must get there whatever follows.
    pub const OPEN: Self = Self {
        length: Length::UNKNOWN,
        heads: Heads::ANY,
        is_closed: false,
    };

    pub fn end() -> Self {
        Self {
            length: Length::exactly(0),
            heads: Heads::end(),
            is_closed: true,
        }
    }

    /// What must come from the start of `pat`, when `self` follows it.
    pub fn before(&self, pat: &Pat) -> Self {
        if has_effect(pat) {
            return Self::OPEN;
        }
        Self {
            length: Length::of(pat).then(self.length),
            heads: Heads::of(pat, &self.heads),
            is_closed: self.is_closed,
        }
    }

    /// What follows an item, when `self` follows the `#sep`.
    pub fn after_item(&self, form: &Separated) -> Self {
        if has_effect(&form.item) || has_effect(&form.separator) {
            return Self::OPEN;
        }
        let round = Heads::of(&form.separator, &Heads::of(&form.item, &Heads::ANY));
        Self {
            heads: round.or(&self.heads),
            ..self.after_round(&form.item)
        }
    }

    /// What follows a round of `body`, when `self` follows the repetition.
    pub fn after_round(&self, body: &Pat) -> Self {
        if has_effect(body) {
            return Self::OPEN;
        }
        Self {
            length: Length {
                most: None,
                ..self.length
            },
            heads: Heads::of(body, &Heads::ANY).or(&self.heads),
            ..*self
        }
    }
}

/// Whether it matters how often the search passes through `pat`, or `pat` can move backward.
pub fn has_effect(pat: &Pat) -> bool {
    pat.contains(&|inner| match &inner.kind {
        Kind::Clauses(clauses) => clauses.iter().any(|clause| matches!(clause, Clause::Do(_))),
        Kind::Text(Primitive::Place(PlaceForm::Move | PlaceForm::Step, count)) => {
            !matches!(count, Count::Fixed(0..))
        }
        Kind::Call(callee, _) => !matches!(callee, Callee::Direct { .. }),
        Kind::Guarded(_) | Kind::Fence | Kind::Abort => true,
        _ => false,
    })
}
