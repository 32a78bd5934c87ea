//! What the rounds of a repetition bound, kept so that giving a round back costs nothing.

use std::cell::RefCell;

use smallvec::SmallVec;

/// The rounds so far on one path of the search.
#[derive(Clone, Copy, Default)]
pub struct Rounds {
    /// How many entries of the log there were after the latest of them.
    end: usize,
    count: usize,
}

/// Every round's bindings, each linked to the round before it.
pub type Linked<T> = SmallVec<[Entry<T>; 8]>;

/// The method that adds rounds says whether they are `Linked`, or in the `Vec` that the name gets.
#[derive(Default)]
pub struct Log<Entries>(RefCell<Entries>);

/// The rounds before this one, and its bindings until they are moved out.
type Entry<T> = (Rounds, Option<T>);

impl<T> Log<Vec<T>> {
    /// Adds a round to the outermost repetition of a plain function.
    #[inline]
    pub fn push(&self, earlier: Rounds, round: T) -> Rounds {
        let mut all = self.0.borrow_mut();
        all.truncate(earlier.count);
        all.push(round);
        Rounds {
            end: all.len(),
            count: all.len(),
        }
    }

    #[inline]
    pub fn collect<U>(&self, rounds: Rounds, name: impl Fn(T) -> U) -> Vec<U>
    where
        T: Clone,
    {
        self.0.borrow()[..rounds.count]
            .iter()
            .cloned()
            .map(name)
            .collect()
    }

    #[inline]
    pub fn drain<U>(&self, rounds: Rounds, name: impl Fn(T) -> U) -> Vec<U> {
        let mut all = self.0.take();
        all.truncate(rounds.count);
        all.into_iter().map(name).collect()
    }
}

impl<T> Log<Linked<T>> {
    /// Adds a round after `earlier`. Inside another repetition, entries past it may still be in use.
    #[inline]
    pub fn add(&self, earlier: Rounds, round: T) -> Rounds {
        let mut entries = self.0.borrow_mut();
        entries.push((earlier, Some(round)));
        Rounds {
            end: entries.len(),
            count: earlier.count + 1,
        }
    }

    /// As `add`, dropping the entries past `earlier`: the search has backed out of them.
    #[inline]
    pub fn replace_after(&self, earlier: Rounds, round: T) -> Rounds {
        self.0.borrow_mut().truncate(earlier.end);
        self.add(earlier, round)
    }

    /// What `name` takes from each of `rounds`, first round first.
    #[inline]
    pub fn collect<U>(&self, rounds: Rounds, name: impl Fn(T) -> U) -> Vec<U>
    where
        T: Clone,
    {
        self.gather(rounds, |round| round.clone().map(&name))
    }

    /// As `collect`, where the search ends: the rounds are moved out.
    #[inline]
    pub fn drain<U>(&self, rounds: Rounds, name: impl Fn(T) -> U) -> Vec<U> {
        self.gather(rounds, |round| round.take().map(&name))
    }

    #[inline]
    fn gather<U>(&self, mut rounds: Rounds, take: impl Fn(&mut Option<T>) -> Option<U>) -> Vec<U> {
        let mut entries = self.0.borrow_mut();
        let mut collected = Vec::with_capacity(rounds.count);
        while rounds.count > 0 {
            let (earlier, round) = &mut entries[rounds.end - 1];
            collected.extend(take(round));
            rounds = *earlier;
        }
        collected.reverse();
        collected
    }
}
