//! Peers that run in a process of their own.
//!
//! A script in `peers/` takes the name of a case as its argument. It reads a count and that many
//! inputs, one a line, and prints an answer for each. Then for each number it reads, it makes that
//! many passes and prints a line. So starting up, reading and printing are never timed.

use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use nix::time::ClockId;
use nix::unistd::Pid;

use super::{Peer, Side};

pub const TURN: Duration = Duration::from_millis(20);

pub fn peer_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("peers")
        .join(name)
}

pub struct Process {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Process {
    /// `None` if the program is not installed.
    pub fn start(command: &mut Command) -> Result<Option<Self>> {
        let mut child = match command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn() {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            started => started?,
        };
        Ok(Some(Self {
            input: child.stdin.take().expect("it is piped"),
            output: BufReader::new(child.stdout.take().expect("it is piped")),
            child,
        }))
    }

    pub fn send(&mut self, line: &str) -> Result<()> {
        Ok(self.input.write_all(format!("{line}\n").as_bytes())?)
    }

    pub fn receive(&mut self) -> Result<String> {
        let mut line = String::new();
        self.output.read_line(&mut line)?;
        ensure!(line.pop() == Some('\n'), "it stopped before answering");
        Ok(line)
    }

    /// The processor time that the process uses during `exchange`.
    pub fn time(&mut self, exchange: impl FnOnce(&mut Self) -> Result<()>) -> Result<Duration> {
        let clock = ClockId::pid_cpu_clock_id(Pid::from_raw(self.child.id().try_into()?))?;
        let start = Duration::from(clock.now()?);
        exchange(self)?;
        Ok(Duration::from(clock.now()?).saturating_sub(start))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

pub struct Script {
    process: Process,
    inputs: usize,
}

impl Script {
    /// `None` if the peer is not installed.
    pub fn start(peer: Peer, case: &str, inputs: &[String]) -> Result<Option<Self>> {
        let Some(mut command) = command(peer)? else {
            return Ok(None);
        };
        let Some(mut process) = Process::start(command.arg(case))? else {
            return Ok(None);
        };
        let count = inputs.len();
        process.send(&format!("{count}\n{}", inputs.join("\n")))?;
        Ok(Some(Self {
            process,
            inputs: count,
        }))
    }
}

fn command(peer: Peer) -> Result<Option<Command>> {
    let mut command;
    match peer {
        Peer::Sbcl => {
            command = Command::new("sbcl");
            command.arg("--script").arg(peer_file("lists.lisp"));
        }
        Peer::MatchPy => {
            let import = Command::new("python3")
                .args(["-c", "import matchpy"])
                .output();
            if !import.is_ok_and(|import| import.status.success()) {
                return Ok(None);
            }
            command = Command::new("python3");
            command.arg(peer_file("terms.py"));
        }
        Peer::Icon => {
            let program = std::env::current_exe()?.with_file_name("icon-peer");
            let mut icont = Command::new("icont");
            icont.current_dir(program.with_file_name(""));
            icont.args(["-s", "-u", "-o"]).arg(&program);
            match icont.arg(peer_file("text.icn")).status() {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
                status => ensure!(status?.success(), "text.icn does not compile"),
            }
            command = Command::new("iconx");
            command.arg(program);
        }
        _ => bail!("it has no script"),
    }
    Ok(Some(command))
}

impl Side for Script {
    fn answers(&mut self) -> Result<Vec<String>> {
        (0..self.inputs).map(|_| self.process.receive()).collect()
    }

    fn time(&mut self, passes: u32) -> Result<Duration> {
        self.process.time(|process| {
            process.send(&passes.to_string())?;
            process.receive().map(drop)
        })
    }

    fn turn(&self) -> Duration {
        TURN
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_program_is_not_an_error() {
        let mut command = Command::new(peer_file("absent"));
        assert!(Process::start(&mut command).unwrap().is_none());
    }
}
