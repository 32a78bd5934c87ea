//! Inputs that make a naive search blow up, each at two sizes.

use std::fs;
use std::iter::repeat_n;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use flipmatch::{Rules, Value, find_all, list, match_pat, patterns, replace_all};

use crate::harness::{Amount, Benchmark, Group, InProcess, Mode, Peer, Row, Side};
use crate::rules::{Peano, numeral};
use Letter::{A, B};

const SIZES: [usize; 2] = [1_000_000, 100_000];
const CHECKED_SIZE: usize = 20_000;

/// Less than this is lost among the pages that any run touches.
const LEAST_MEMORY: f64 = 1e6;

#[derive(Clone, Copy, PartialEq)]
enum Letter {
    A,
    B,
}

/// Makes the side for a size. It has two inputs: one that fails to match, and one that matches.
type Case = fn(usize) -> Box<dyn Side>;

const CASES: &[(&str, Case)] = &[
    ("list-gaps", |size| {
        side(size, list, |list| match_pat!(list, ($ A $ A $ A $ B $)))
    }),
    ("list-many", |size| {
        side(
            size,
            list,
            |list| match_pat!(list, (#many(#or(A, #seq(A A))) B $)),
        )
    }),
    ("list-deep", |size| {
        side(size, nest, |tree| match_pat!(tree, #deep(B)))
    }),
    ("slice-many-or", |size| {
        side(
            size,
            slice,
            |items| match_pat!(items, [#many(#or(A, #seq(A, A))), B, ..]),
        )
    }),
    ("slice-many-many", |size| {
        side(
            size,
            slice,
            |items| match_pat!(items, [#many(#many1(A)), B, ..]),
        )
    }),
    ("slice-replace-all", |size| {
        side(size, slice, |items| {
            replace_all!(items, [#many1(A), B] => [B]).len() == 1
        })
    }),
    ("text-find-all", |size| {
        side(size, text, |text| {
            find_all!(text, text(#span("A") $ "B") => ()).count() == 1
        })
    }),
    ("text-many-many", |size| {
        side(
            size,
            text,
            |text| match_pat!(text, text($ #many1(#many1("A")) "B")),
        )
    }),
    ("text-recursion", |size| {
        side(size, text, |text| match_pat!(text, text(#ends_in_b())))
    }),
    ("rules-depth", |size| {
        let sum = |size, last| list!(plus {numeral(size)} {symbol(last)});
        side(size, sum, |sum| {
            Peano.apply(sum).is_ok_and(|sum| match_pat!(sum, #deep(B)))
        })
    }),
];

patterns! {
    ends_in_b = text("A" #ends_in_b() | "B");
}

fn side<I: 'static>(
    size: usize,
    make: fn(usize, Letter) -> I,
    work: fn(&I) -> bool,
) -> Box<dyn Side> {
    let inputs = vec![make(size, A), make(size, B)].leak();
    Box::new(InProcess { inputs, work })
}

fn name(letter: Letter) -> &'static str {
    if letter == A { "A" } else { "B" }
}

fn symbol(letter: Letter) -> Value {
    Value::symbol(name(letter))
}

fn letters(size: usize, last: Letter) -> impl Iterator<Item = Letter> {
    repeat_n(A, size).chain([last])
}

fn slice(size: usize, last: Letter) -> Vec<Letter> {
    letters(size, last).collect()
}

fn list(size: usize, last: Letter) -> Value {
    letters(size, last).map(symbol).collect()
}

fn text(size: usize, last: Letter) -> String {
    letters(size, last).map(name).collect()
}

fn nest(size: usize, last: Letter) -> Value {
    (0..size).fold(symbol(last), |inner, _| list!(A ?inner A))
}

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |&(name, case): &(&'static str, Case)| {
        Benchmark::new(Group::Scaling, name, move |mode| run(name, case, mode))
    };
    CASES.iter().map(add).collect()
}

fn run(name: &str, case: Case, mode: Mode) -> Result<Vec<Row>> {
    let Mode::Time { rounds } = mode else {
        check(&mut *case(CHECKED_SIZE))?;
        return Ok(vec![Row::Note("right answers")]);
    };
    let mut least = [(f64::INFINITY, f64::INFINITY); 2];
    for _ in 0..rounds.div_ceil(4) {
        for (size, least) in SIZES.into_iter().zip(&mut least) {
            let (seconds, bytes) = cost(name, size)?;
            *least = (least.0.min(seconds), least.1.min(bytes));
        }
    }
    let [(seconds, bytes), (tenth_seconds, tenth_bytes)] = least;
    let time = Row::Compared {
        peer: Peer::TenthTime,
        ours: Amount::Seconds(seconds),
        theirs: Amount::Seconds(tenth_seconds),
    };
    let memory = if bytes < LEAST_MEMORY {
        Row::Note("under 1 MB of memory")
    } else {
        Row::Compared {
            peer: Peer::TenthMemory,
            ours: Amount::Bytes(bytes),
            theirs: Amount::Bytes(tenth_bytes),
        }
    };
    Ok(vec![time, memory])
}

fn check(side: &mut dyn Side) -> Result<()> {
    let answers = side.answers()?;
    ensure!(answers == ["false", "true"], "it gave {answers:?}");
    Ok(())
}

/// The seconds and bytes of a pass in a new process, where both sizes pay for fresh pages.
fn cost(name: &str, size: usize) -> Result<(f64, f64)> {
    let mut command = Command::new(std::env::current_exe()?);
    let output = command
        .args(["--cost-of", name, &size.to_string()])
        .output()?;
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let printed = String::from_utf8(output.stdout)?;
    let (seconds, bytes) = printed
        .trim()
        .split_once(' ')
        .context("it printed no cost")?;
    Ok((seconds.parse()?, bytes.parse()?))
}

/// The bytes are how far a pass raises the peak of resident memory: stack as well as heap.
pub fn print_cost(name: &str, size: usize) -> Result<()> {
    let (_, case) = CASES
        .iter()
        .find(|case| case.0 == name)
        .context("no such benchmark")?;
    // A tiny run first brings in the pages of the code.
    case(100).time(1)?;
    let mut measured = case(size);
    let before = peak_memory()?;
    let seconds = measured.time(1)?.as_secs_f64();
    println!("{seconds} {}", peak_memory()?.saturating_sub(before));
    check(&mut *measured)
}

fn peak_memory() -> Result<u64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let kibibytes = match_pat!(status, text($ "VmHWM:" #span(" \t") n @ #span('0'..='9') $) => n);
    Ok(1024
        * kibibytes
            .context("the kernel reports no peak")?
            .parse::<u64>()?)
}
