//! The choices that a repetition or an alternative can come back to.

use smallvec::SmallVec;

struct Choice<State> {
    resume_at: u32,
    /// How many results have passed, if this entry is a gate.
    passed: usize,
    state: State,
}

/// A stack of choices. It stays off the heap until it holds more than `INLINE`.
pub struct Choices<State, const INLINE: usize>(SmallVec<[Choice<State>; INLINE]>);

/// An entry that the stack can be cut back to.
#[derive(Clone, Copy)]
pub struct Gate(usize);

impl<State, const INLINE: usize> Default for Choices<State, INLINE> {
    #[inline]
    fn default() -> Self {
        Self(SmallVec::new())
    }
}

impl<State, const INLINE: usize> Choices<State, INLINE> {
    #[inline]
    pub fn push(&mut self, resume_at: u32, state: State) {
        self.0.push(Choice {
            resume_at,
            passed: 0,
            state,
        });
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(u32, State)> {
        self.0.pop().map(|choice| (choice.resume_at, choice.state))
    }

    /// Makes the latest entry a gate.
    #[inline]
    pub fn gate(&self) -> Gate {
        Gate(self.0.len() - 1)
    }

    #[inline]
    pub fn passed(&mut self, gate: Gate) -> &mut usize {
        &mut self.0[gate.0].passed
    }

    /// Drops every choice made since `gate`.
    #[inline]
    pub fn cut(&mut self, gate: Gate) {
        self.0.truncate(gate.0);
    }
}

/// A variable of the search that an earlier step has set.
///
/// # Panics
/// If none has, which is a fault of the planner.
#[inline]
pub fn saved<T: Clone>(slot: &Option<T>) -> T {
    slot.clone()
        .expect("the plan sets each variable before it is read")
}
