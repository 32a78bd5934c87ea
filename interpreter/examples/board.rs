//! Prints a made-up `KiCad` board of a given size, for measuring `flip` on large files.
//!
//! `cargo run --release -p flipmatch-interpreter --example board -- 100 > board.kicad_pcb`
//!
//! As in a real board, the whole file is one list. The same size always gives the same bytes.

use std::fmt::{self, Write as _};
use std::io::{self, Write as _};

use anyhow::{Context, Result};
use fastrand::Rng;

const NETS: u32 = 500;

fn main() -> Result<()> {
    let size = std::env::args()
        .nth(1)
        .and_then(|size| size.parse::<usize>().ok());
    let megabytes = size.context("give the size as a whole number of megabytes")?;

    let mut board = Board {
        random: Rng::with_seed(1),
        text: String::new(),
        parts: 0,
    };
    let (mut out, mut written) = (io::stdout().lock(), 0);
    board.header()?;
    while written < megabytes.saturating_mul(1_000_000) {
        board.footprint()?;
        for _ in 0..12 {
            board.track()?;
        }
        out.write_all(board.text.as_bytes())?;
        written += board.text.len();
        board.text.clear();
    }
    Ok(writeln!(out, "{})", board.text)?)
}

struct Board {
    random: Rng,
    /// What has not been printed yet.
    text: String,
    parts: u32,
}

impl Board {
    fn header(&mut self) -> fmt::Result {
        writeln!(
            self.text,
            "(kicad_pcb\n\t(version 20240108)\n\t(generator \"flipmatch\")"
        )?;
        (0..NETS).try_for_each(|net| writeln!(self.text, "\t(net {net} \"Net-{net}\")"))
    }

    fn footprint(&mut self) -> fmt::Result {
        self.parts += 1;
        let (part, pads) = (self.parts, 2 * self.random.u32(1..=8));
        let (at, uuid) = (self.point(300), self.uuid());
        writeln!(
            self.text,
            "\t(footprint \"Package:SO-{pads}\"\n\t\t(layer \"F.Cu\")"
        )?;
        writeln!(self.text, "\t\t(uuid \"{uuid}\")\n\t\t(at {at})")?;
        writeln!(self.text, "\t\t(property \"Reference\" \"U{part}\"")?;
        writeln!(
            self.text,
            "\t\t\t(effects (font (size 1 1) (thickness 0.15)))\n\t\t)"
        )?;
        (1..=pads).try_for_each(|pad| self.pad(pad))?;
        writeln!(self.text, "\t)")
    }

    fn pad(&mut self, number: u32) -> fmt::Result {
        let kind = if self.random.u8(..5) == 0 {
            "thru_hole circle"
        } else {
            "smd roundrect"
        };
        let (at, net, uuid) = (self.point(5), self.random.u32(..NETS), self.uuid());
        writeln!(self.text, "\t\t(pad \"{number}\" {kind}\n\t\t\t(at {at})")?;
        writeln!(
            self.text,
            "\t\t\t(size 1.95 0.60)\n\t\t\t(layers \"F.Cu\" \"F.Mask\")"
        )?;
        writeln!(
            self.text,
            "\t\t\t(net {net} \"Net-{net}\")\n\t\t\t(uuid \"{uuid}\")\n\t\t)"
        )
    }

    fn track(&mut self) -> fmt::Result {
        let width = ["0.127", "0.2", "0.25", "0.50"][self.random.usize(..4)];
        let (start, end) = (self.point(300), self.point(300));
        let (net, uuid) = (self.random.u32(..NETS), self.uuid());
        writeln!(
            self.text,
            "\t(segment\n\t\t(start {start})\n\t\t(end {end})"
        )?;
        writeln!(
            self.text,
            "\t\t(width {width})\n\t\t(layer \"B.Cu\")\n\t\t(net {net})"
        )?;
        writeln!(self.text, "\t\t(uuid \"{uuid}\")\n\t)")
    }

    /// Two coordinates below `extent` millimetres.
    fn point(&mut self, extent: u32) -> String {
        let [x, y] = [(); 2].map(|()| f64::from(self.random.u32(..extent * 1000)) / 1000.0);
        format!("{x} {y}")
    }

    fn uuid(&mut self) -> String {
        let group = |digits| {
            (0..digits)
                .map(|_| self.random.digit(16))
                .collect::<String>()
        };
        [8, 4, 4, 4, 12].map(group).join("-")
    }
}
