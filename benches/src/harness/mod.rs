//! What every benchmark shares: contests, their timing and the table.

mod answer;
mod contest;
mod maude;
mod peer;
mod process;
mod report;
mod timing;

pub use answer::{Answer, Tally};
pub use contest::{Contest, Inputs};
pub use peer::{Group, Peer};
pub use report::{Amount, Report, Row};
pub use timing::{InProcess, Side};

use anyhow::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Check the answers and time nothing.
    Check,
    /// Check the answers, then keep each side's best of this many turns.
    Time { rounds: u32 },
}

pub struct Benchmark {
    pub group: Group,
    pub name: &'static str,
    pub run: Box<dyn Fn(Mode) -> Result<Vec<Row>>>,
}

impl Benchmark {
    pub fn new(
        group: Group,
        name: &'static str,
        run: impl Fn(Mode) -> Result<Vec<Row>> + 'static,
    ) -> Self {
        let run = Box::new(run);
        Self { group, name, run }
    }

    pub fn contest(group: Group, name: &'static str, prepare: fn() -> Result<Contest>) -> Self {
        Self::new(group, name, move |mode| prepare()?.run(mode))
    }

    pub fn full_name(&self) -> String {
        format!("{}/{}", self.group.name(), self.name)
    }
}

/// The same inputs on every run.
pub fn seeded() -> fastrand::Rng {
    fastrand::Rng::with_seed(1965)
}

pub fn pick<T: Copy>(rng: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
