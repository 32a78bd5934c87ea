//! Timing sides in turn, by the processor time that each uses.

use std::hint::black_box;
use std::time::Duration;

use anyhow::Result;
use nix::time::ClockId;

use super::Answer;

/// One program for a benchmark. A pass runs it on every input.
pub trait Side {
    /// The answer for each input.
    fn answers(&mut self) -> Result<Vec<String>>;

    fn time(&mut self, passes: u32) -> Result<Duration>;

    /// Long enough to drown the cost of starting a turn, short enough to fall between disturbances.
    fn turn(&self) -> Duration {
        Duration::from_millis(2)
    }
}

pub struct InProcess<I: 'static, F> {
    pub inputs: &'static [I],
    pub work: F,
}

impl<I, A: Answer, F: FnMut(&'static I) -> A> Side for InProcess<I, F> {
    fn answers(&mut self) -> Result<Vec<String>> {
        let inputs = self.inputs.iter();
        Ok(inputs.map(|input| self.call(input).text()).collect())
    }

    fn time(&mut self, passes: u32) -> Result<Duration> {
        let now = || ClockId::CLOCK_THREAD_CPUTIME_ID.now().map(Duration::from);
        let start = now()?;
        for _ in 0..passes {
            for input in self.inputs {
                black_box(&self.call(black_box(input)));
            }
        }
        Ok(now()?.saturating_sub(start))
    }
}

impl<I, A, F: FnMut(&'static I) -> A> InProcess<I, F> {
    /// Every side pays for one call, and the code that is timed is the code that was checked.
    #[inline(never)]
    fn call(&mut self, input: &'static I) -> A {
        (self.work)(input)
    }
}

/// The least seconds that a pass of each side took, over `rounds` in which they take turns.
pub fn least_times(sides: &mut [&mut dyn Side], rounds: u32) -> Result<Vec<f64>> {
    let mut turns = Vec::new();
    for side in sides.iter_mut() {
        let mut passes = 1;
        while side.time(passes)? < side.turn() {
            passes *= 2;
        }
        turns.push(passes);
    }
    let mut least = vec![f64::INFINITY; sides.len()];
    for _ in 0..rounds {
        for ((side, &passes), least) in sides.iter_mut().zip(&turns).zip(&mut least) {
            *least = least.min(side.time(passes)?.as_secs_f64() / f64::from(passes));
        }
    }
    Ok(least)
}
