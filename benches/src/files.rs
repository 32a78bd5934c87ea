//! `flip grep` on made-up `KiCad` files: its wall time beside `rg`'s, and its memory.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::harness::{Amount, Benchmark, Group, Mode, Peer, Row};

/// A pattern, and the regular expression that finds the first line of each of its matches.
type Search = (&'static str, &'static str);

const COMMON: Search = ("(pad ?n smd $)", r#"\(pad "[^"]*" smd "#);
const RARE: Search = ("(net 7 $)", r"\(net 7[ )]");

/// Fills a folder.
type Layout = fn(&Programs, &Path) -> Result<()>;

pub fn benchmarks() -> Vec<Benchmark> {
    let timed = |name, measure: fn(u32) -> Result<Row>| {
        Benchmark::new(Group::Files, name, move |mode| match mode {
            Mode::Check => Ok(Vec::new()),
            Mode::Time { rounds } => Ok(vec![measure(rounds)?]),
        })
    };
    vec![
        timed("footprints-common", |n| race(footprints, COMMON, n)),
        timed("footprints-rare", |n| race(footprints, RARE, n)),
        timed("boards-common", |n| race(boards, COMMON, n)),
        timed("boards-rare", |n| race(boards, RARE, n)),
        timed("memory", |_| memory(COMMON.0)),
        timed("memory-no-head", |_| memory("($ (at ?x _) $) if x > 4")),
        timed("memory-atoms", |_| memory(r#"?x if x.starts_with("U1")"#)),
    ]
}

struct Programs {
    /// Where Cargo has put them.
    folder: PathBuf,
}

impl Programs {
    fn build() -> Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let status = Command::new(env!("CARGO"))
            .args([
                "build",
                "--quiet",
                "--release",
                "-p",
                "flipmatch-interpreter",
            ])
            .args(["--bin", "flip", "--example", "board"])
            .current_dir(&root)
            .env("CARGO_TARGET_DIR", root.join("target"))
            .status()?;
        ensure!(status.success(), "flip does not build");
        let folder = root.join("target/release");
        Ok(Self { folder })
    }

    fn board(&self, megabytes: u32) -> Result<String> {
        let mut board = Command::new(self.folder.join("examples/board"));
        Ok(String::from_utf8(
            board.arg(megabytes.to_string()).output()?.stdout,
        )?)
    }
}

/// A library: 5,000 files of a few kB.
fn footprints(programs: &Programs, folder: &Path) -> Result<()> {
    let board = programs.board(50)?;
    let parts: Vec<_> = board.split("\t(footprint ").skip(1).collect();
    ensure!(parts.len() > 5000, "the board has too few footprints");
    for (number, part) in parts[..5000].iter().enumerate() {
        let library = folder.join(format!("{}.pretty", number / 100));
        fs::create_dir_all(&library)?;
        let text = format!("(module (footprint {part})\n");
        fs::write(library.join(format!("{number}.kicad_mod")), text)?;
    }
    Ok(())
}

/// 20 files of 2 MB.
fn boards(programs: &Programs, folder: &Path) -> Result<()> {
    let board = programs.board(2)?;
    (0..20).try_for_each(|number| {
        Ok(fs::write(
            folder.join(format!("{number}.kicad_pcb")),
            &board,
        )?)
    })
}

/// Runs `work` on an empty folder, with a file beside it for output. Both are then removed.
fn in_scratch<T>(work: impl FnOnce(&Path, &Path) -> Result<T>) -> Result<T> {
    let scratch = std::env::temp_dir().join(format!("flipmatch-files-{}", std::process::id()));
    fs::create_dir_all(scratch.join("in"))?;
    let result = work(&scratch.join("in"), &scratch.join("out"));
    fs::remove_dir_all(scratch)?;
    result
}

fn is_installed(program: &str) -> bool {
    let tried = Command::new(program).arg("--version").output();
    !tried.is_err_and(|error| error.kind() == ErrorKind::NotFound)
}

fn race(layout: Layout, (pattern, regex): Search, rounds: u32) -> Result<Row> {
    if !is_installed("rg") {
        return Ok(Row::Skipped(Peer::Ripgrep));
    }
    let programs = Programs::build()?;
    in_scratch(|folder, out| {
        layout(&programs, folder)?;
        let (mut flip, mut rg) = (
            Command::new(programs.folder.join("flip")),
            Command::new("rg"),
        );
        flip.args(["grep", pattern]).arg(folder);
        rg.args(["--no-config", "--line-number", regex]).arg(folder);
        let (mut least, mut answers) = ([f64::INFINITY; 2], [Vec::new(), Vec::new()]);
        for round in 0..rounds {
            for (side, command) in [&mut flip, &mut rg].into_iter().enumerate() {
                command.stdout(File::create(out)?);
                let start = Instant::now();
                ensure!(command.status()?.success(), "{command:?} failed");
                least[side] = least[side].min(start.elapsed().as_secs_f64());
                if round == 0 {
                    answers[side] = places(&fs::read_to_string(out)?);
                }
            }
        }
        ensure!(answers[0] == answers[1], "rg finds other lines");
        let [ours, theirs] = least.map(Amount::Seconds);
        let peer = Peer::Ripgrep;
        Ok(Row::Compared { peer, ours, theirs })
    })
}

/// The file and line of each match, sorted.
fn places(output: &str) -> Vec<String> {
    let place = |line: &str| line.split(':').take(2).collect::<Vec<_>>().join(":");
    let mut places: Vec<_> = output.lines().map(place).collect();
    places.sort();
    places
}

/// The peak on one board of 100 MB, as GNU `time` reports it.
fn memory(pattern: &str) -> Result<Row> {
    if !is_installed("time") {
        return Ok(Row::Note("skipped: GNU time is not installed"));
    }
    let programs = Programs::build()?;
    in_scratch(|folder, out| {
        let (path, board) = (folder.join("a.kicad_pcb"), programs.board(100)?);
        fs::write(&path, &board)?;
        let output = Command::new("time")
            .args(["--format", "%M"])
            .arg(programs.folder.join("flip"))
            .args(["grep", pattern])
            .arg(path)
            .stdout(File::create(out)?)
            .output()?;
        ensure!(output.status.success(), "`{pattern}` found nothing");
        let kibibytes = String::from_utf8(output.stderr)?.trim().parse::<f64>();
        Ok(Row::Compared {
            peer: Peer::FileSize,
            ours: Amount::Bytes(1024.0 * kibibytes.context("`time` gave no size")?),
            theirs: Amount::Bytes(u32::try_from(board.len())?.into()),
        })
    })
}
