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
pub use maude::Agreement;
pub use peer::{Group, Peer};
pub use report::{Amount, Report, Row};
pub use timing::{InProcess, Side};

use anyhow::{Result, anyhow};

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
    run: Box<dyn Fn(Mode) -> Result<Vec<Row>> + Sync>,
}

impl Benchmark {
    pub fn new(
        group: Group,
        name: &'static str,
        run: impl Fn(Mode) -> Result<Vec<Row>> + Sync + 'static,
    ) -> Self {
        let run = Box::new(run);
        Self { group, name, run }
    }

    pub fn contest(group: Group, name: &'static str, prepare: fn() -> Result<Contest>) -> Self {
        Self::new(group, name, move |mode| prepare()?.run(mode))
    }

    pub fn run(&self, mode: Mode) -> Result<Vec<Row>> {
        apart(|| (self.run)(mode))
    }

    pub fn full_name(&self) -> String {
        format!("{}/{}", self.group.name(), self.name)
    }
}

/// Does `work` on a thread of its own. A thread keeps its free cells in the order they were freed,
/// so what ran before would decide how later lists lie in memory.
pub fn apart<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(8 << 20);
        let ended = thread.spawn_scoped(scope, work)?.join();
        ended.map_err(|_| anyhow!("it panicked"))?
    })
}

/// The same inputs on every run.
pub fn seeded() -> fastrand::Rng {
    fastrand::Rng::with_seed(1965)
}

pub fn pick<T: Copy>(rng: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
