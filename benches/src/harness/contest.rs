//! flipmatch and its peers on the same inputs.

use std::fmt::Display;

use anyhow::{Context, Result, ensure};
use flipmatch::Value;

use super::maude::{Agreement, Maude};
use super::process::Script;
use super::timing::least_times;
use super::{Amount, Answer, InProcess, Mode, Peer, Row, Side};

/// A contest being set up. Inputs are leaked, so that answers can borrow from them.
pub struct Inputs<I: 'static> {
    inputs: &'static [I],
    contest: Contest,
}

pub struct Contest {
    inputs: usize,
    ours: Box<dyn Side>,
    /// `None` for a peer that is not installed.
    peers: Vec<(Peer, Option<Box<dyn Side>>)>,
}

impl<I> Inputs<I> {
    pub fn new<A: Answer>(inputs: Vec<I>, work: impl FnMut(&'static I) -> A + 'static) -> Self {
        let inputs = &*inputs.leak();
        let contest = Contest {
            inputs: inputs.len(),
            ours: Box::new(InProcess { inputs, work }),
            peers: Vec::new(),
        };
        Self { inputs, contest }
    }

    pub fn against<A: Answer>(
        self,
        peer: Peer,
        work: impl FnMut(&'static I) -> A + 'static,
    ) -> Self {
        let inputs = self.inputs;
        self.with(peer, Some(InProcess { inputs, work }))
    }

    /// Adds the function `case` of the peer's script in `peers/`.
    pub fn against_script(self, peer: Peer, case: &str) -> Result<Self>
    where
        I: Display,
    {
        let lines: Vec<_> = self.inputs.iter().map(I::to_string).collect();
        let script = Script::start(peer, case, &lines).context(peer.name())?;
        Ok(self.with(peer, script))
    }

    fn with(mut self, peer: Peer, side: Option<impl Side + 'static>) -> Self {
        let side = side.map(|side| Box::new(side) as Box<dyn Side>);
        self.contest.peers.push((peer, side));
        self
    }

    pub fn contest(self) -> Contest {
        self.contest
    }
}

impl Inputs<Value> {
    /// Adds a module of `peers/rules.maude`.
    pub fn against_maude(self, module: &'static str, agreement: Agreement) -> Result<Self> {
        let maude = Maude::start(module, self.inputs, agreement).context("Maude")?;
        Ok(self.with(Peer::Maude, maude))
    }
}

impl Contest {
    pub fn run(mut self, mode: Mode) -> Result<Vec<Row>> {
        let ours = self.ours.answers()?;
        ensure!(
            ours.iter().any(|answer| *answer != ours[0]),
            "every input has the same answer, so agreeing would prove little"
        );
        let mut sides = vec![&mut *self.ours as &mut dyn Side];
        for (peer, side) in &mut self.peers {
            if let Some(side) = side {
                let theirs = side.answers().context(peer.name())?;
                compare(&ours, &theirs).with_context(|| format!("{} disagrees", peer.name()))?;
                sides.push(&mut **side);
            }
        }
        let times = match mode {
            Mode::Check => Vec::new(),
            Mode::Time { rounds } => least_times(&mut sides, rounds)?,
        };
        let inputs = f64::from(u32::try_from(self.inputs)?);
        let mut times = times.iter().map(|pass| Amount::Seconds(pass / inputs));
        let our_time = times.next();
        let rows = self.peers.iter().map(|&(peer, ref side)| {
            if side.is_none() {
                return Row::Skipped(peer);
            }
            match our_time.zip(times.next()) {
                Some((ours, theirs)) => Row::Compared { peer, ours, theirs },
                None => Row::Agreed(peer),
            }
        });
        Ok(rows.collect())
    }
}

fn compare(ours: &[String], theirs: &[String]) -> Result<()> {
    ensure!(
        ours.len() == theirs.len(),
        "it gave {} answers for {} inputs",
        theirs.len(),
        ours.len()
    );
    for (index, (ours, theirs)) in ours.iter().zip(theirs).enumerate() {
        ensure!(
            ours == theirs,
            "on input {index} it gave `{theirs:.200}` and flipmatch gave `{ours:.200}`"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(peer: fn(&usize) -> usize) -> Result<Vec<Row>> {
        let inputs = Inputs::new(vec![1, 2, 3], |n: &usize| n * 2);
        inputs.against(Peer::Hand, peer).contest().run(Mode::Check)
    }

    #[test]
    fn a_wrong_answer_stops_the_contest() {
        assert!(matches!(check(|n| n + n).unwrap()[..], [Row::Agreed(_)]));
        assert_eq!(
            format!("{:#}", check(|n| n * n).unwrap_err()),
            "hand-written disagrees: on input 0 it gave `1` and flipmatch gave `2`"
        );
    }
}
